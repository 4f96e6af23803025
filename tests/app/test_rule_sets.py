"""Rule sets beyond RDFS: the strategy `auto`, the note on ignored axioms, and each command."""

import json
import unittest

from command import SOURCE
from test_notes import NotesTest

OWL = ["-r", "owl-rl"]
CLASH = ":A owl:disjointWith :B . :x a :A, :B ."
INVERSE = "rules:\n  - if: ?x <urn:x:p> ?y\n    then: ?y <urn:x:q> ?x\n"
PLANT = str(SOURCE / "examples/plant.ttl")


def chain(length: int) -> str:
    return " ".join(f":n{i} :p :n{i + 1} ." for i in range(length))


class Auto(NotesTest):
    def explain(self, *options: str) -> str:
        return self.rhopath("query", *options, "--explain", "--stats", "-e", "ASK {}").stderr

    def test_only_a_set_that_finds_contradictions_is_materialised(self) -> None:
        data = ["-d", self.data(CLASH)]
        for rules, strategy in [("rhodf", "rewrite"), ("rdfs", "rewrite"), ("owl-rl", "closure"),
                                ("rdfs-plus", "closure"),
                                (self.write("inverse.yaml", INVERSE), "rewrite")]:
            with self.subTest(rules):
                self.assertRegex(self.explain(*data, "-r", rules),
                                 rf"(?ms)^{strategy} +\d.*^Strategy: {strategy}")
                listing = self.output("rules", *([rules] if "." in rules else []))
                self.assertRegex(listing,
                                 rf"(?m)^\S*{rules.split('.')[0]}\S* .* rules? +{strategy} ")
        self.assertIn("warning: contradiction", self.explain(*data, *OWL))

    def test_load_stores_a_closure_beyond_rdfs_and_a_query_uses_it(self) -> None:
        data = self.data(":a :p :b ; a :C . :C rdfs:subClassOf :D .")
        for rules, stores in [(["-r", "rhodf"], False),
                              (["-r", "rdfs", "--without", "range"], False),
                              (["--term", "subclass=:p"], False), (OWL, True),
                              (["-r", self.write("inverse.yaml", INVERSE)], True)]:
            with self.subTest(rules):
                self.output("load", "-d", data, *rules, "-o", "data.rho")
                self.assertEqual("holds a closure" in self.explain("-d", "data.rho", "-r", "none"),
                                 stores)
                self.assertEqual("Strategy: closure" in self.explain("-d", "data.rho", *rules),
                                 stores)

    def test_a_closure_that_outgrows_the_memory_limit_gives_way(self) -> None:
        data = ["-d", self.data(":p a owl:TransitiveProperty . " + chain(3000))]
        query = ["--max-memory", "12M", "-e", "SELECT ?x { :n0 :p ?x }"]
        done = self.rhopath("query", *data, *OWL, *query, "--explain", "--stats")
        self.assertEqual(len(done.stdout.splitlines()), 3001)
        self.assertRegex(done.stderr, r"(?ms)warning: the memory limit .*prp-trp.*rewriting instead"
                                      r".*^rewrite .* 0 triples added.*^Strategy: rewrite")
        self.failure(3, "query", *data, *OWL, *query, "-s", "closure")
        self.failure(3, "load", *data, *OWL, "--max-memory", "12M", "-o", "data.rho")

    def test_the_finished_closures_of_an_attempt_are_dropped_too(self) -> None:
        graphs = "".join(f":g{i} {{ :p a owl:TransitiveProperty . {chain(300)} }}"
                         for i in range(30))
        done = self.rhopath("query", "-d", self.data(graphs), *OWL, "--max-memory", "12M",
                            "--stats", "-e", "SELECT ?x { GRAPH ?g { :n0 :p ?x } }")
        self.assertEqual(len(done.stdout.splitlines()), 30 * 300 + 1)
        added = done.stderr.split(" triples added")[0].split()[-1]
        self.assertIn("rewriting instead", done.stderr)
        self.assertLess(int(added), 300)

    def test_a_closure_of_over_ten_million_triples_gives_way(self) -> None:
        classes = " ".join(f":C rdfs:subClassOf :D{i} . :x{i} a :C ." for i in range(3300))
        done = self.rhopath("query", "-d", self.data(classes), *OWL, "-e", "SELECT * { ?x a :D7 }")
        self.assertEqual(len(done.stdout.splitlines()), 3301)
        self.assertRegex(done.stderr, "more than 10000000 triples .*rewriting instead")


class IgnoredAxioms(NotesTest):
    def test_each_kind_of_axiom_is_named(self) -> None:
        restriction = ":C owl:equivalentClass :R . :S rdfs:subClassOf :T ."
        for data, pattern, axiom in [
            (":p owl:inverseOf :q .", "?x :p ?y", ":p owl:inverseOf :q"),
            (":p owl:inverseOf :q .", "?x :r/:q+ ?y", ":p owl:inverseOf :q"),
            (":p owl:inverseOf :q .", "?x ?p ?y", ":p owl:inverseOf :q"),
            (":p a owl:SymmetricProperty .", "?x :p ?y", ":p a owl:SymmetricProperty"),
            (":p a owl:TransitiveProperty ; rdfs:subPropertyOf :q . :q rdfs:range :B . "
             ":B rdfs:subClassOf :C .", "?x a :C", ":p a owl:TransitiveProperty"),
            (":p owl:propertyChainAxiom (:q :r) .", "?x :p ?y", ":q ∘ :r ⊑ :p"),
            (restriction, "?x a :R", ":C owl:equivalentClass :R"),
            (restriction, ":S a ?c", ":C owl:equivalentClass :R"),
            ("[ owl:onProperty :p ; owl:someValuesFrom :D ] rdfs:subClassOf :C .", "?x a :C",
             ":p some :D"),
            (":C owl:unionOf (:A :B) .", "?x a :C", ":C ≡ :A or :B"),
            (":C owl:intersectionOf (:A :B :D) .", "?x a :D", ":C ≡ :A and :B and :D"),
            (":a owl:sameAs :b . :b :p :c .", ":a :p ?y", ":a owl:sameAs :b"),
            (":p a owl:FunctionalProperty . :a owl:sameAs :b .", "?x owl:sameAs ?y",
             ":p a owl:FunctionalProperty"),
        ]:
            for strategy in ("rewrite", "closure"):
                with self.subTest(data=data, pattern=pattern, strategy=strategy):
                    query = ["query", "-d", self.data(data), "-e", f"ASK {{ {pattern} }}"]
                    (note,) = self.notes(*query, "-s", strategy)
                    self.assertIn(f"rhodf ignores the axiom `{axiom}`", note)
                    self.assertTrue(note.endswith("(-r owl-rl)"))
            for options in (["--quiet"], ["-r", "none"], OWL):
                self.output(*query, *options)

    def test_no_note_for_what_adds_no_answers_or_is_out_of_reach(self) -> None:
        data = self.data(""":C a owl:Class ; owl:disjointWith :D ; owl:versionInfo "1" ;
            rdfs:subClassOf :E, [ owl:onProperty :p ; owl:someValuesFrom :D ] .
            :E owl:equivalentClass :F . :r a owl:ObjectProperty ; rdfs:subPropertyOf :p .
            :p owl:inverseOf :q ; rdfs:domain :E . :a :r :b . :c owl:sameAs :d .
            :G owl:hasKey (:r) . :g { :r a owl:TransitiveProperty }""")
        for rules in ("rhodf", "rdfs", "rdfs-plus"):
            for pattern in ("?x a :C", "?x :r ?y", ":a :r+ ?y"):
                self.output("query", "-d", data, "-r", rules, "-e", f"ASK {{ {pattern} }}")
        self.assert_note("Transitive", "query", "-d", data, "-e", "ASK { GRAPH :g { ?x :r ?y } }")

    def test_rdfs_plus_ignores_only_what_it_has_no_rule_for(self) -> None:
        data = ["-d", self.data(":C owl:equivalentClass [ owl:unionOf (:A :B) ] . "
                                ":p owl:inverseOf :q ."), "-r", "rdfs-plus"]
        self.output("query", *data, "-e", "ASK { ?x :p ?y }")
        self.assert_note("rdfs-plus ignores .*:A or :B", "query", *data, "-e", "ASK { ?x a :C }")

    def test_a_users_rule_leads_to_an_axiom(self) -> None:
        data = self.data(":p a owl:TransitiveProperty . :a :q :b .")
        self.assert_note("Transitive", "query", "-d", data, "-r", self.write("mine.yaml", INVERSE),
                         "-e", "ASK { ?x :q ?y }")

    def test_a_list_with_a_cycle(self) -> None:
        data = self.data("@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
                         ":l rdf:first :A ; rdf:rest :l . :C owl:intersectionOf (:B) .")
        self.output("query", "-d", data, "-e", "ASK { ?x a :A }")

    def test_other_commands_and_files_in_from(self) -> None:
        data = self.data(":p owl:inverseOf :q . :a :p :b .", "data.ttl")
        self.assert_note("inverseOf.*-r owl-rl", "why", "-d", data, ":b :q :a")
        self.output("why", "-d", data, ":a :p :b")
        self.assert_note("inverseOf", "compare", "-d", data, "-e", "ASK { ?x :q ?y }")
        self.assert_note("inverseOf", "query", "-e", "ASK FROM <data.ttl> { ?x <urn:x:q> ?y }")


class Commands(NotesTest):
    QUERY = "SELECT ?x ?y { ?x a :MonitoredUnit ; :hasPart ?y } ORDER BY ?x ?y"

    def test_compare(self) -> None:
        examples = SOURCE / "examples/rules"
        for data, rules in [(PLANT, "owl-rl"), (PLANT, "rdfs-plus"),
                            *((str(examples / "family.ttl"), str(path))
                              for path in sorted(examples.glob("*.yaml")))]:
            report = self.output("compare", "-q", "-d", data, "-r", rules, "-f", "json",
                                 "-e", "SELECT * { ?s ?p ?o }")
            self.assertEqual(json.loads(report)["queries"][0]["answers"], "same", rules)

    def test_a_printed_query_needs_no_rules(self) -> None:
        expected = self.output("query", "-d", PLANT, *OWL, "-e", self.QUERY)
        self.assertEqual(len(expected.splitlines()), 4)
        for dialect in ("nsparql", "psparql"):
            printed = self.output("rewrite", "--schema", PLANT, *OWL, "--to", dialect,
                                  "-e", self.QUERY)
            self.assertNotIn("_:", printed)
            self.assertEqual(self.output("query", "-d", PLANT, "-r", "none", "--dialect", dialect,
                                         "-e", printed), expected)

    def test_what_no_text_can_say_is_refused(self) -> None:
        levels = " ".join(
            f":C{i} owl:equivalentClass [ owl:unionOf ([ owl:onProperty :p ; owl:someValuesFrom "
            f":C{i + 1} ] [ owl:onProperty :q ; owl:someValuesFrom :C{i + 1} ]) ] ."
            for i in range(24))
        for schema, reason in [(":x a _:b . _:b owl:equivalentClass :C0 .", "blank node"),
                               (levels, "steps"), (":a owl:sameAs :b .", "same")]:
            message = self.failure(1, "rewrite", "--schema", self.data(schema), *OWL, "--to",
                                   "nsparql", "-e", "SELECT * { ?x a :C0 }")
            self.assertIn(reason, message)

    def test_contains(self) -> None:
        self.write("inner.rq", "SELECT ?x ?y { ?x :partOf ?z . ?y :hasPart ?z }")
        self.write("outer.rq", "SELECT ?x ?y { ?y :hasPart ?x }")
        command = ["contains", "--schema", PLANT, "inner.rq", "outer.rq"]
        self.assertRegex(self.output(*command, *OWL), "^yes")
        self.assertRegex(self.output(*command, "-q"), "^no")

    def test_why_needs_no_closure(self) -> None:
        data = ["-d", self.data(":p a owl:TransitiveProperty . " + chain(5000)), *OWL,
                "--max-memory", "20M"]
        self.assertIn("[prp-trp]", self.output("why", *data, ":n0 :p :n3"))
        self.assertRegex(self.output("why", *data, ":n3 :p :n0"), "^:n3 :p :n0 does not follow\n")


if __name__ == "__main__":
    unittest.main()
