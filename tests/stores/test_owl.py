"""OWL in front of a store: what is pushed down, what is fetched, and equality."""

import re
import unittest

from answers import ONTOLOGY, PREFIXES, StoreTest, random_case, seeds
from plain import is_settled

OWL = "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"
XSD = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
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
ONE, HERE = "one rewritten query", "evaluate here"


class Owl(StoreTest):
    def check(self, data: str, query: str, mode: str, *options: str) -> int:
        """The answer must be the local one. Returns how many triples were fetched."""
        store = self.mock(data)
        rules = ["-r", "owl-rl", *options]
        rows, told = self.explained(query, "--endpoint", store.url, *rules)
        self.assertEqual(rows, self.answer(query, "-d", "data.trig", *rules))
        self.assertGreater(len(rows), 1)
        self.assertIn(mode, told)
        fetched = re.search(r"(\d+) triples", told.replace(",", ""))
        return int(fetched[1]) if fetched else 0

    def test_joins_and_plain_recursion_are_pushed_down(self) -> None:
        for pattern in ["?x :partOf ?y", "?x :feedsPart ?y", "?x a :Cooled", "?x a :Hot"]:
            with self.subTest(pattern):
                self.check(PLANT, f"SELECT * {{ {pattern} }}", ONE)

    def test_other_recursion_fetches_only_what_it_reads(self) -> None:
        for pattern in ["?x a :Wet", ":roof a ?c", ":fan ?p ?o"]:
            with self.subTest(pattern):
                self.assertLess(self.check(PLANT, f"SELECT * {{ {pattern} }}", HERE), N_NOISE)

    def test_a_key_is_pushed_down_unless_a_value_may_have_two_spellings(self) -> None:
        data = PLANT + ":Fan owl:hasKey (:code) . :fan :code 'f' . :blower a :Fan ; :code 'b' ."
        self.check(data, "SELECT * { ?x :partOf ?y }", ONE)
        data += ":blower :code 'f'^^<http://www.w3.org/2001/XMLSchema#token> ."
        self.assertLess(self.check(data, "SELECT * { :blower :partOf ?y }", HERE), N_NOISE)

    def test_a_data_range_reads_only_its_property(self) -> None:
        data = PLANT + XSD + """:Late owl:onProperty :serial ; owl:someValuesFrom [
            owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 2 ]) ] .
            :First owl:onProperty :serial ; owl:hasValue 1.0 ."""
        for name in (":Late", ":First"):
            with self.subTest(name):
                self.assertLess(self.check(data, f"SELECT * {{ ?x a {name} }}", HERE), N_NOISE)

    def test_a_refusal_names_the_rule(self) -> None:
        self.write("plant.ttl", PREFIXES + PLANT)
        message = self.failure(1, "rewrite", "-r", "owl-rl", "--schema", "plant.ttl", "-e",
                               PREFIXES + "ASK { ?x a :Wet }")
        self.assertRegex(message, "the rule `cls-.*recursion")

    def test_equal_individuals_are_found_without_the_whole_store(self) -> None:
        query = "SELECT * { :blower :partOf ?y }"
        for equality in [":blower owl:sameAs :fan .", ":blower :serial 1 .",
                         ":blower :serial 01 ."]:
            with self.subTest(equality):
                self.assertLess(self.check(PLANT + equality, query, HERE), N_NOISE)

    def test_equal_schema_terms_stay_exact(self) -> None:
        for equality, pattern in [(":in owl:sameAs :partOf . :a :in :b .", ":a :partOf ?y"),
                                  (":in owl:sameAs :on . :a :in :b .", ":a :on ?y"),
                                  (":K owl:sameAs :L . :a a :K .", "?x a :L")]:
            with self.subTest(equality):
                self.check(PLANT + equality, f"SELECT * {{ {pattern} }}", HERE)

    def test_random_ontologies(self) -> None:
        for seed in seeds(6):
            graph, queries = random_case(seed, ONTOLOGY, 3)
            store = self.mock(OWL + XSD + graph)
            simple = [f"SELECT * {{ {body} }}" for body in ("?x a :A", ":a :p ?y", ":b a ?c")]
            for query in (OWL + text for text in queries + simple):
                with self.subTest(seed=seed, query=query):
                    rows = self.explained(query, "--endpoint", store.url, "-r", "owl-rl")[0]
                    local = self.answer(query, "-d", "data.trig", "-r", "owl-rl", "-s", "rewrite")
                    self.assertEqual(len(rows), len(local))
                    if is_settled(query):
                        self.assertEqual(rows, local)

    def test_without_equality_nothing_is_probed(self) -> None:
        store = self.mock(PLANT + ":blower owl:sameAs :fan .")
        options = ["--endpoint", store.url, "-r", "owl-rl", "--without", "equality"]
        self.assertIn(ONE, self.explained("SELECT * { ?x :partOf ?y }", *options)[1])
        self.assertNotIn("sameAs", "".join(store.queries))

    def test_a_printed_query_says_what_it_assumes(self) -> None:
        command = ["rewrite", "-r", "owl-rl", "-e", PREFIXES + "ASK { ?x :partOf ?y }"]
        printed = self.output(*command, "--endpoint", self.mock(PLANT).url)
        self.assertRegex(printed, "^# Exact only if .*sameAs")
        equal = self.mock(PLANT + ":blower :serial 1 .")
        self.assertIn("are the same", self.failure(1, *command, "--endpoint", equal.url))


if __name__ == "__main__":
    unittest.main()
