"""rhopath why: axioms as one line, labels, nearest misses and misspellings."""

import itertools
import json
import os
import subprocess
import unittest
from pathlib import Path
from typing import Any

from command import CommandTest

PREFIXES = """PREFIX : <http://example.org/>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
STUDENT = """:S owl:equivalentClass
    [ owl:intersectionOf (:P [ owl:onProperty :t ; owl:someValuesFrom :C ]) ] ."""


class WhyTest(CommandTest):
    def why(self, data: str, triple: str, rules: str = "owl-rl") -> Any:
        if "then:" in rules:
            rules = self.write("rules.yaml", 'prefixes: {"": "http://example.org/"}\n' + rules)
        data = self.write("data.ttl", PREFIXES + data)
        return json.loads(self.output("why", "-q", "-f", "json", "-r", rules, "-d", data, triple))


class Outlines(WhyTest):
    def test_an_axiom_is_one_line(self) -> None:
        for data, triple, premises in [
            (STUDENT + ":x a :P ; :t :c . :c a :C .", ":x a :S",
             [":S ≡ :P and :t some :C", ":x a :P", ":x :t :c", ":c a :C"]),
            (":r owl:propertyChainAxiom (:p [ owl:inverseOf :q ]) . :a :p :b . :c :q :b .",
             ":a :r :c", [":p ∘ inverse :q ⊑ :r", ":a :p :b", ":b (inverse :q) :c"]),
            (":A owl:unionOf (:B [ owl:oneOf (:x :y) ]) .", ":x a :A", [":A ≡ :B or {:x, :y}"]),
            (":A owl:onProperty :p ; owl:hasValue 1 . :x a :A .", ":x :p 1",
             [":A ≡ :p value 1", ":x a :A"]),
            (":A owl:hasKey (:p :q) . :x a :A ; :p :u ; :q :v . :y a :A ; :p :u ; :q :v .",
             ":x owl:sameAs :y", [":A owl:hasKey (:p :q)"]),
            (""":A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom [ owl:intersectionOf
                 (:B [ owl:complementOf [ owl:unionOf (:C :D) ] ] [ owl:onProperty :n ;
                  owl:minQualifiedCardinality 2 ; owl:onDataRange [ owl:onDatatype xsd:integer ;
                  owl:withRestrictions ([ xsd:minInclusive 18 ]) ] ]) ] ] . :x a :A ; :p :y .""",
             ":y a :B", [":A ⊑ :p only (:B and not (:C or :D) and :n min 2 xsd:integer[>= 18])",
                         ":x a :A", ":x :p :y"]),
        ]:
            with self.subTest(triple):
                outline = self.why(data, triple)["outline"]
                found = [outline[i]["text"] for i in outline[0]["premises"]]
                self.assertEqual(found[: len(premises)], premises)
                self.assertNotRegex("\n".join(line["text"] for line in outline), "_:|rl:")

    def test_an_optional_cites_what_it_matched(self) -> None:
        data = ":a :v 1 ; :r :b, :c . :r rdfs:subPropertyOf :p . :b :q :d . :e owl:sameAs :b ."
        proved = ["subproperty :a :p :b", "asserted :r rdfs:subPropertyOf :p", "asserted :a :r :b"]
        for body, value, expected in [
            ("OPTIONAL { ?x :p ?y }", ":b", proved),
            ("OPTIONAL { { ?x :q ?y } UNION { ?x :p ?y } }", ":b", proved),
            ("OPTIONAL { ?x :p/:q+ ?y }", ":d", [*proved, "asserted :b :q :d"]),
            ("OPTIONAL { ?x :p ?z OPTIONAL { ?z :q ?y } MINUS { ?z :v 1 } }", ":d",
             [*proved, "asserted :b :q :d", "absent NOT EXISTS { :b :v 1 }"]),
            ("OPTIONAL { ?x :q ?z } BIND(COALESCE(?z, :none) AS ?y)", ":none",
             ["absent OPTIONAL { :a :q ?z }", "computed :none = COALESCE(?z, :none)"]),
        ]:
            with self.subTest(body):
                rules = f"include: [rhodf]\nrules: [{{if: '?x :v ?v {body}', then: '?x :o ?y'}}]"
                outline = self.why(data, f":a :o {value}", rules)["outline"]
                self.assertCountEqual([f"{(line['rules'] or [line['status']])[0]} {line['text']}"
                                       for line in outline[1:]], ["asserted :a :v 1", *expected])
        rules = "include: [owl-rl]\nrules: [{if: '?x :v 1 OPTIONAL {?x :p ?y}', then: '?x :o ?y'}]"
        for value in (":b", ":e"):
            leaves = {line["text"] for line in self.why(data, f":a :o {value}", rules)["outline"]
                      if not line["premises"]}
            self.assertEqual(leaves - {":e owl:sameAs :b"},
                             {":a :v 1", ":a :r :b", ":r rdfs:subPropertyOf :p"})

    def test_the_steps_stay_unfolded(self) -> None:
        steps = self.why(STUDENT + ":x a :P ; :t :c . :c a :C .", ":x a :S")["steps"]
        self.assertEqual(steps[0].keys(), {"triple", "rule", "premises"})
        self.assertIn("list/start", [step["rule"] for step in steps])

    def test_malformed_and_circular_expressions_end(self) -> None:
        for expression in ["_:e owl:onProperty :p ; owl:allValuesFrom _:e .",
                           "_:e owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .",
                           "_:e owl:unionOf _:l . _:l rdf:first _:e ; rdf:rest rdf:nil .",
                           "_:e owl:onProperty :p, :q ; owl:hasValue 1, 2 ."]:
            with self.subTest(expression):
                data = expression + ":A rdfs:subClassOf _:e . _:e rdfs:subClassOf :Z . :x a :A ."
                outline = self.why(data, ":x a :Z")["outline"]
                self.assertIn(":x a :A", [line["text"] for line in outline])
                self.assertLess(max(len(line["text"]) for line in outline), 1000)
                self.assertEqual(self.why(data, ":y a :Z")["steps"], [])

    def test_only_opaque_iris_get_labels(self) -> None:
        data = """:Q5 rdfs:label "Mensch"@de, "human"@en . :E21_Person rdfs:label "Person" .
            :pip rdfs:label "Philippa" . :pip a :Q5, :E21_Person ."""
        self.assertEqual(self.why(data, ":pip a :Q5")["outline"][0]["text"], ":pip a :Q5 'human'")
        self.assertEqual(self.why(data, ":pip a :E21_Person")["outline"][0]["text"],
                         ":pip a :E21_Person")


class Misses(WhyTest):
    def missing(self, data: str, triple: str, rules: str = "owl-rl") -> list[list[str]]:
        return [[line["text"] for line in miss[1:] if line["status"] == "missing"]
                for miss in self.why(data, triple, rules)["misses"]]

    def test_owl(self) -> None:
        for data, triple, expected in [
            (STUDENT + ":x a :P ; :t :c .", ":x a :S", [[":c a :C"]]),
            (STUDENT + ":x :t :b, :c . :c a :D . :D rdfs:subClassOf :C .", ":x a :S",
             [[":x a :P"]]),
            (STUDENT + ":y a :P ; owl:sameAs :x .", ":x a :S", [[":x :t ?y", "?y a :C"]]),
            (":r owl:propertyChainAxiom (:p :q :s) . :a :p :b . :c :s :d .", ":a :r :d",
             [[":b :q :c"]]),
            (":p rdfs:domain :A . :B rdfs:subClassOf :A .", ":x a :A",
             [[":x :p ?y"], [":x a :B"]]),
            (":p a owl:FunctionalProperty . :x :p :a .", ":a owl:sameAs :b", [[":x :p :b"]]),
            (":A owl:hasKey (:p :q) . :a a :A ; :p 1 ; :q 2 . :b a :A ; :p 1 ; :q 3 .",
             ":a owl:sameAs :b", [[":b :q 2"]]),
            (""":A owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom [ owl:onDatatype
                xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ]) ] ] . :x :p 12 .""",
             ":x a :A", [["FILTER(12 >= 18)"]]),
            (":x a :A . :y a :B .", ":x a :B", [[":A rdfs:subClassOf :B"]]),
            (":A rdfs:subClassOf :B .", ":A rdfs:subClassOf :C", [[":B rdfs:subClassOf :C"]]),
        ]:
            with self.subTest(data):
                self.assertEqual(self.missing(data, triple), expected)

    def test_filters_paths_and_helpers(self) -> None:
        rules = """helpers: [":h"]
rules:
  - {name: adult, if: "?x :age ?n FILTER(?n >= 18)", then: "?x a :A"}
  - {name: heir, if: "?x :parent+ ?y . ?y a :King", then: "?x a :A"}
  - {name: helped, if: "?x :h ?y", then: "?x a :A"}
  - {name: help, if: "?x :q ?y", then: "?x :h ?y"}
"""
        self.assertEqual(self.missing(":x :age 12 ; :parent :y .", ":x a :A", rules),
                         [["FILTER(12 >= 18)"], [":y a :King"], [":x :h ?y"]])

    def test_the_one_step_that_fails_is_named(self) -> None:
        data = ":a :w 4 ; :h 3 ; :child :b, :c ; owl:sameAs :e . :e a :Red ."
        count = "{ SELECT ?x (COUNT(?c) AS ?n) { ?x :child ?c } GROUP BY ?x }"
        for body, expected in [
            ("?x :w ?w ; :h ?h BIND(?w * ?h AS ?n)", ["12 = 4 * 3", "! 7 = 4 * 3"]),
            ("?x :w ?w ; :d ?d BIND(?w * ?d AS ?n)", ["! :a :d ?d"]),
            ("?x :w ?w BIND(?w + 1 AS ?m) ?y :h ?m BIND(7 AS ?n)",
             ["! ?y :h 5", "5 = 4 + 1", "7 = 7"]),
            ("?x :w [] MINUS { ?x a :Blue } MINUS { ?x a :Red } BIND(7 AS ?n)",
             ["7 = 7", "NOT EXISTS { :a a :Blue }", "! NOT EXISTS { :a a :Red }"]),
            (count, ["2 = COUNT(?c) of { :a :child ?c }", "! 7 = COUNT(?c) of { :a :child ?c }"]),
            ("?x :w ?w VALUES (?w ?n) { (4 1) (5 7) }", ["! :a :w 5"]),
            ("?x :w ?w VALUES (?w ?n) { (4 1) }", ["! VALUES (?w ?n) { (4 7) }"]),
            ("?x :w ?w VALUES (?w ?n) { (5 1) }", ["! VALUES (?w ?n) { (4 7) }"]),
            ("?x :w [] VALUES (?x ?n) { (:a 1) (:b 7) }", ["! VALUES (?x ?n) { (:a 7) }"]),
        ]:
            with self.subTest(body):
                rules = f"include: [rdfs-plus]\nrules: [{{if: '{body}', then: '?x :n ?n'}}]"
                miss = self.why(data, ":a :n 7", rules)["misses"][0]
                self.assertEqual([("! " if line["status"] == "missing" else "") + line["text"]
                                  for line in miss[1:] if line["status"] != "asserted"], expected)

    def test_many_are_cut_with_a_word(self) -> None:
        data = "".join(f":C{i} rdfs:subClassOf :A ." for i in range(5))
        answer = self.why(data, ":x a :A", "rhodf")
        self.assertEqual((len(answer["misses"]), answer["more_misses"]), (3, True))
        self.assertFalse(self.why(data, ":x a :C1", "rhodf")["more_misses"])

    def test_a_triple_that_follows_has_none(self) -> None:
        self.assertEqual(self.missing(":x a :B . :B rdfs:subClassOf :A .", ":x a :A"), [])


class RandomMisses(WhyTest):
    def ask(self, data: str, triples: list[list[str]]) -> bool:
        pattern = " . ".join(" ".join(triple) for triple in triples)
        return "true" in self.rhopath("query", "-r", "owl-rl", "-s", "closure", "-f", "csv", "-d",
                                      self.write("ask.ttl", PREFIXES + data),
                                      "-e", f"ASK {{ {pattern} }}").stdout

    def check(self, data: str, goal: str, miss: list[dict[str, Any]]) -> bool:
        """What is missing does not hold, and is enough. False if no query can say it."""
        missing = [line["triple"] for line in miss[1:] if line["status"] == "missing"]
        if not all(triple and triple[0][0] != '"' and all(term[0] != "_" for term in triple)
                   for triple in missing):
            return False
        self.assertFalse(self.ask(data, missing))
        added = "".join(" ".join(triple) + " . " for triple in missing).replace("?", ":new-")
        self.assertTrue(self.ask(data + added, [goal.split()]))
        return True

    def test_adding_what_is_missing_proves_the_triple(self) -> None:
        program = Path(os.environ["RHOPATH_BUILD"], "tests/stores/random-cases")
        seeds = range(int(5 * float(os.environ.get("RHOPATH_RANDOM_SCALE", "1"))))
        n_checked = 0
        for seed, goal in itertools.product(seeds, [":a a :A", ":b a :B", ":a :p :b"]):
            data = subprocess.check_output([program, str(seed), "3", "0"], text=True).rstrip("\0")
            for miss in self.why(data, goal)["misses"][:3]:
                with self.subTest(seed=seed, miss=[line["text"] for line in miss]):
                    n_checked += self.check(data, goal, miss)
        self.assertGreater(n_checked, len(seeds))


class Misspellings(CommandTest):
    def test_did_you_mean(self) -> None:
        data = self.write("data.ttl", PREFIXES + ":room12 a :Laboratory ; rdfs:label 'lab' .")
        for triple, meant in [(":room12 a :Labratory", "Laboratory"),
                              (":room12 a :Labratroy", "Laboratory"),
                              (":rom12 a :Laboratory", "room12"),
                              (":room12 :label 'lab'", "label"),
                              (":room13 a :Laboratory", None), (":room12 a :Lavatory1", None)]:
            with self.subTest(triple):
                note = self.rhopath("why", "-d", data, triple).stderr
                self.assertRegex(note, f"did you mean <.*[/#]{meant}>" if meant else "^$")


if __name__ == "__main__":
    unittest.main()
