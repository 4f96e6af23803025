"""OWL in front of a store: what is pushed down, what is fetched, and equality."""

import re
import unittest

from answers import HERE, ONE, OWL, PREFIXES, ROUNDS, StoreTest
from ontologies import LINKS
from server import ServerTest

N_NOISE = 200
PLANT = OWL + """
:partOf a owl:TransitiveProperty ; owl:inverseOf :hasPart .
:serial a owl:InverseFunctionalProperty .
:feedsPart owl:propertyChainAxiom (:feeds :hasPart) .
:Cooled owl:equivalentClass [ owl:intersectionOf
    (:Room [ owl:onProperty :hasPart ; owl:someValuesFrom :Fan ]) ] .
[ owl:onProperty :feeds ; owl:someValuesFrom :Hot ] rdfs:subClassOf :Hot .
[ owl:onProperty :above ; owl:someValuesFrom [ owl:intersectionOf (:Wet :Room) ] ]
    rdfs:subClassOf :Wet .
:fan a :Fan ; :partOf :unit ; :serial 1 . :lab a :Room, :Hot, :Wet ; :hasPart :unit ; :serial 2 .
:pump :feeds :duct . :duct :feeds :lab . :hall a :Room ; :above :lab . :roof :above :hall .
""" + "".join(f":noise :level {i} .\n" for i in range(N_NOISE))


class Owl(StoreTest, ServerTest):
    def check(self, data: str, query: str, mode: str, *options: str) -> int:
        """The answer must be the local one. Returns how many triples were fetched."""
        store = self.mock(data)
        rules = ["-r", "owl-rl", *options]
        rows, told = self.explained(query, "--endpoint", store.url, *rules)
        self.assertEqual(rows, self.answer(query, "-d", "data.trig", *rules))
        self.assertGreater(len(rows), 1)
        self.assertIn(mode, told)
        fetched = re.search(r"(\d+) (triples|rows)", told.replace(",", ""))
        return int(fetched[1]) if fetched else 0

    def test_joins_and_plain_recursion_are_pushed_down(self) -> None:
        for pattern in ["?x :partOf ?y", "?x :feedsPart ?y", "?x a :Cooled", "?x a :Hot"]:
            with self.subTest(pattern):
                self.check(PLANT, f"SELECT * {{ {pattern} }}", ONE)

    def test_other_recursion_fetches_only_what_it_reads(self) -> None:
        for pattern in ["?x a :Wet", ":roof a ?c", ":fan ?p ?o"]:
            with self.subTest(pattern):
                self.assertLess(self.check(PLANT, f"SELECT * {{ {pattern} }}", ROUNDS), N_NOISE)

    def test_a_key_is_pushed_down_unless_a_value_may_have_two_spellings(self) -> None:
        data = PLANT + ":Fan owl:hasKey (:code) . :fan :code 'f' . :blower a :Fan ; :code 'b' ."
        self.check(data, "SELECT * { ?x :partOf ?y }", ONE)
        data += ":blower :code 'f'^^<http://www.w3.org/2001/XMLSchema#token> ."
        self.assertLess(self.check(data, "SELECT * { :blower :partOf ?y }", ROUNDS), N_NOISE)

    def test_a_data_range_reads_only_its_property(self) -> None:
        data = PLANT + """:Late owl:onProperty :serial ; owl:someValuesFrom [
            owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 2 ]) ] .
            :First owl:onProperty :serial ; owl:hasValue 1.0 ."""
        for name, way in ((":Late", HERE), (":First", ROUNDS)):
            with self.subTest(name):
                self.assertLess(self.check(data, f"SELECT * {{ ?x a {name} }}", way), N_NOISE)

    def test_a_refusal_names_the_rule(self) -> None:
        self.write("plant.ttl", PREFIXES + PLANT)
        message = self.failure(1, "rewrite", "-r", "owl-rl", "--schema", "plant.ttl", "-e",
                               PREFIXES + "ASK { ?x a :Wet }")
        self.assertRegex(message, "the rule `cls-.*recursion")

    def test_a_few_equalities_are_part_of_the_schema(self) -> None:
        for equality, pattern in [(":blower owl:sameAs :fan .", ":blower :serial ?n"),
                                  (":blower :serial 1 .", "?x a :Fan"),
                                  (":in owl:sameAs :on . :a :in :b .", ":a :on ?y"),
                                  (":K owl:sameAs :L . :a a :K .", "?x a :L"),
                                  (":a owl:sameAs :b . :c :serial 7 . :d :serial 7 .",
                                   "?x owl:sameAs ?y")]:
            with self.subTest(equality):
                self.check(PLANT + equality, OWL + f"SELECT * {{ {pattern} }}", ONE)

    def test_recursion_over_equal_terms(self) -> None:
        for equality, start in [(":blower owl:sameAs :fan .", ":blower"),
                                (":blower :serial 1 .", ":blower"),
                                (":blower :serial 01 .", ":blower"),
                                (":in owl:sameAs :partOf . :a :in :fan .", ":a")]:
            with self.subTest(equality):
                query = f"SELECT * {{ {start} :partOf ?y }}"
                self.assertLess(self.check(PLANT + equality, query, ROUNDS), 10)

    def test_many_equalities_are_looked_up(self) -> None:
        data = PLANT + LINKS + ":vent owl:sameAs :blower, :fan . :K owl:sameAs :Fan ."
        for pattern in [":blower :partOf ?y", "?x a :K", ":there7 ?p ?o"]:
            with self.subTest(pattern):
                self.assertLess(self.check(data, f"SELECT * {{ {pattern} }}", ROUNDS), 20)

    def test_an_equal_blank_node_is_fetched_with_the_rest(self) -> None:
        self.check(PLANT + "[] :serial 1 ; :partOf :shed .", "SELECT * { :fan :partOf ?y }", HERE)

    def test_a_server_notices_that_equalities_have_changed(self) -> None:
        store = self.mock(PLANT)
        proxy = self.serve("--endpoint", store.url, "-r", "owl-rl")
        query = PREFIXES + "SELECT ?x { ?x a :Fan }"
        for added, count in [("", 1), (":blower :serial 1 .", 2), (":blower :serial 3 .", 1),
                             (":a owl:sameAs :fan .", 2), (LINKS + ":here1 owl:sameAs :fan .", 3)]:
            with self.subTest(added[:30]):
                self.write("data.trig", PREFIXES + PLANT + added)
                reply = proxy.get(query=query, headers={"Accept": "text/csv"})
                self.assertEqual(len(reply.text.splitlines()) - 1, count)

    def test_without_equality_nothing_is_probed(self) -> None:
        store = self.mock(PLANT + ":blower owl:sameAs :fan .")
        options = ["--endpoint", store.url, "-r", "owl-rl", "--without", "equality"]
        self.assertIn(ONE, self.explained("SELECT * { ?x :partOf ?y }", *options)[1])
        self.assertNotIn("sameAs", "".join(store.queries))

    def test_a_printed_query_says_what_it_assumes(self) -> None:
        command = ["rewrite", "-r", "owl-rl", "-e", PREFIXES + "ASK { ?x :partOf ?y }"]
        printed = self.output(*command, "--endpoint", self.mock(PLANT).url)
        self.assertRegex(printed, "^# Exact only if .*sameAs")
        many = self.mock(PLANT + LINKS)
        self.assertIn("too many", self.failure(1, *command, "--endpoint", many.url))

    def test_a_printed_query_compares_a_literal_by_value(self) -> None:
        values = """:a :v 5, true . :b :v 05, "1"^^xsd:boolean, "x"^^xsd:token . :c :v 5.0, "x" .
                    :d :v 5e0, "5", 1, "x"@en, "x"^^xsd:integer ."""
        store = self.mock(OWL + values)
        for value, names in [("5", "abc"), ("true", "ab"), ('"x"', "bc")]:
            with self.subTest(value):
                self.write("c.ttl", PREFIXES + OWL + f"""
                    :C owl:onProperty :v ; owl:hasValue {value} .
                    :D owl:onProperty :v ; owl:hasValue 7 .
                    :E owl:onProperty :v ; owl:hasValue 8 .""")
                printed = self.output("rewrite", "-r", "owl-rl", "--schema", "c.ttl", "-e",
                                      PREFIXES + "SELECT ?x { ?x a :C }")
                self.assertEqual(self.answer_of_store(store.url, printed),
                                 [f"<http://example.org/{name}>" for name in names] + ["?x"])

    def test_a_printed_query_has_the_equalities_of_its_schema(self) -> None:
        equations = ":Cat owl:sameAs :Chat . :tom owl:sameAs :thomas ."
        self.write("schema.ttl", PREFIXES + OWL + equations)
        printed = self.output("rewrite", "-r", "owl-rl", "--schema", "schema.ttl", "-e",
                              PREFIXES + "SELECT ?x { ?x a :Cat }")
        rows = self.answer_of_store(self.mock(":tom a :Chat .").url, printed)
        self.assertEqual(rows, ["<http://example.org/thomas>", "<http://example.org/tom>", "?x"])


if __name__ == "__main__":
    unittest.main()
