"""rhopath check, and the parts of a closure."""

import json
import unittest
from typing import Any

from command import SOURCE, CommandTest

PREFIXES = """PREFIX : <http://example.org/>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
RULES = 'prefixes: {"": "http://example.org/"}\n'
SCHOOL = str(SOURCE / "examples/school.ttl")
DISJOINT = ":A owl:disjointWith :B ."


def facts(finding: dict[str, Any]) -> list[str]:
    return [fact["text"] for fact in finding["facts"]]


class CheckTest(CommandTest):
    def turtle(self, text: str, name: str = "data.trig") -> str:
        return self.write(name, PREFIXES + text)

    def report(self, status: int, *options: str) -> Any:
        done = self.rhopath("check", "-q", "-f", "json", *options, status=status)
        self.assertEqual(done.stderr, "")
        return json.loads(done.stdout)


class Contradictions(CheckTest):
    def test_each_is_listed_with_readable_facts(self) -> None:
        for data, rule, expected in [
            ("[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :x a :A, :C .", "cax-adc",
             ["DisjointClasses(:A, :B, :C)", ":x a :A", ":x a :C"]),
            ("[] a owl:AllDifferent ; owl:distinctMembers (:a :b) . :a owl:sameAs :b .",
             "eq-diff2", ["DifferentIndividuals(:a, :b)", ":b owl:sameAs :a"]),
            ("[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b ."
             ":a :p :b .", "prp-npa1", ["not (:a :p :b)", ":a :p :b"]),
            (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 0 ] . :x a :A ; :p 1 .",
             "cls-maxc1", [":x a (:p max 0)", ":x :p 1"]),
            (":p rdfs:range <http://www.w3.org/2001/XMLSchema#integer> . :x :p 'old' .",
             "dt-not-type", [":p rdfs:range xsd:integer", ':x :p "old"']),
            (":A owl:complementOf :B . :x a :A, :B .", "cls-com",
             [":A ≡ not :B", ":x a :A", ":x a :B"]),
            (DISJOINT + ":p rdfs:range :A, :B . :x :p 1 .", "cax-dw",
             [":A owl:disjointWith :B", "1 a :A", "1 a :B"]),
        ]:
            for options in ((), ("--proofs",)):
                with self.subTest(rule, options=options):
                    report = self.report(6, "-d", self.turtle(data), *options)
                    self.assertFalse(report["consistent"])
                    [found] = report["contradictions"]
                    self.assertEqual(found["rule"], rule)
                    self.assertEqual(facts(found)[: len(expected)], expected)
                    self.assertEqual("proof" in found, bool(options))

    def test_a_proof_ends_in_asserted_triples(self) -> None:
        data = self.turtle(DISJOINT + ":x a :A ; owl:sameAs :y . :y a :C . :C rdfs:subClassOf :B .")
        [found] = self.report(6, "-d", data, "--proofs")["contradictions"]
        leaves = {line["text"] for line in found["proof"] if not line["premises"]}
        self.assertEqual(leaves, {":A owl:disjointWith :B", ":x a :A", ":x owl:sameAs :y",
                                  ":y a :C", ":C rdfs:subClassOf :B"})
        self.assertIn("└─ :y a :C  [asserted]",
                      self.rhopath("check", "-d", data, "--proofs", status=6).stdout)

    def test_own_rules_with_a_path(self) -> None:
        rules = self.write("rules.yaml", RULES + "rules: [{name: loop, if: '?x :p+ ?x . ?x a :A',"
                                                 " then: false}]")
        data = self.turtle(":a a :A ; :p :b . :b :p :a .")
        [found] = self.report(6, "-d", data, "-r", rules)["contradictions"]
        self.assertCountEqual(facts(found), [":a :p :b", ":b :p :a", ":a a :A"])

    def test_own_rules_that_count_and_compute(self) -> None:
        rules = self.write("rules.yaml", RULES + """rules:
  - {if: "?x :w ?w BIND(?w * 2 AS ?n)", then: "?x :d ?n"}
  - {if: "?x :d ?n FILTER NOT EXISTS { ?x a owl:ReflexiveProperty }", then: false}
  - {if: "{ SELECT ?x (COUNT(*) AS ?n) { ?x :p [] } GROUP BY ?x } FILTER(?n > 1)", then: false}
""")
        inputs = ["-r", rules, "-d", self.turtle(":a :p 1, 2 . :b :p 1, 2 . :g { :c :w 21 }"),
                  "--schema", self.turtle(":s a owl:ReflexiveProperty .", "schema.ttl")]
        report = self.report(6, *inputs)
        self.assertEqual([facts(found)[0].split(" :p ")[0] for found in report["contradictions"]],
                         ["2 = COUNT(*) of { :a", "2 = COUNT(*) of { :b", ":c :d 42"])
        self.assertEqual(report["ignored_axioms"], [])
        self.assertEqual(self.rhopath("check", *inputs, status=6).stderr, "")
        self.rhopath("load", *inputs, "-s", "closure", "-o", "data.rho")
        self.assertEqual(self.report(6, "-r", rules, "-d", "data.rho"), report)

    def test_named_graphs_and_snapshots(self) -> None:
        inputs = ["-d", self.turtle(":g { :x a :A, :B } :h { :x a :A } :k { :x a :B }"),
                  "--schema", self.turtle(DISJOINT + ":s a :A, :B .", "schema.ttl")]
        report = self.report(6, *inputs)
        self.assertEqual([(found["graph"], facts(found)[1]) for found in report["contradictions"]],
                         [(None, ":s a :A"), ("<http://example.org/g>", ":x a :A")])
        self.assertEqual(self.report(6, *inputs, "--limit", "2"), report)
        for options in (["-s", "rewrite"], ["-s", "closure"], ["-r", "owl-rl", "-s", "closure"]):
            with self.subTest(options):
                self.rhopath("load", *inputs, *options, "-o", "data.rho")
                self.assertEqual(self.report(6, "-d", "data.rho"), report)

    def test_graphs_clash_only_when_merged(self) -> None:
        inputs = ["-d", self.turtle(":h { :x a :A } :k { :x a :B }"),
                  "--schema", self.turtle(DISJOINT, "schema.ttl")]
        self.assertTrue(self.report(0, *inputs, "--strict")["consistent"])
        self.report(6, *inputs, "--union-default-graph")
        self.output("check", *inputs)
        self.assertRegex(self.rhopath("check", *inputs[:2], "-d", "schema.ttl").stderr,
                         "each graph is checked alone.*--schema")

    def test_the_limit_is_never_silent(self) -> None:
        data = self.turtle(DISJOINT + "".join(f":x{i} a :A, :B ." for i in range(1001)))
        for options, count in [((), 1000), (("--limit", "2"), 2), (("--limit", "1001"), 1001),
                               (("--limit", "0"), 1001)]:
            report = self.report(6, "-d", data, *options)
            self.assertEqual((len(report["contradictions"]), report["complete"]),
                             (count, count == 1001))
        self.assertIn("at least 1 contradiction,",
                      self.rhopath("check", "-d", data, "--limit", "1", status=6).stdout)

    def test_the_schema_counts_once_against_the_limit(self) -> None:
        inputs = ["-d", self.turtle(":g { :x a :A }"),
                  "--schema", self.turtle(DISJOINT + ":s a :A, :B .", "schema.ttl")]
        self.assertTrue(self.report(6, *inputs, "--limit", "1")["complete"])

    def test_rules_that_cannot_contradict_say_so(self) -> None:
        report = self.output("check", "-d", SCHOOL, "-r", "rhodf")
        self.assertIn("No rule of rhodf can find", report)

    def test_wrong_usage(self) -> None:
        self.assertIn("nothing to check", self.failure(2, "check"))
        self.assertIn("whole number", self.failure(2, "check", "-d", SCHOOL, "--limit", "-1"))
        self.assertIn("table or json", self.failure(2, "check", "-d", SCHOOL, "-f", "csv"))


class EmptyClasses(CheckTest):
    def empty(self, data: str, *options: str) -> dict[str, str | None]:
        report = self.report(0, "-d", self.turtle(data), *options)
        return {found["class"][len("<http://example.org/"):-1]: found["rule"]
                for found in report["empty_classes"]}

    def test_causes(self) -> None:
        padding = "".join(f":P{i} rdfs:subClassOf :A ." for i in range(20))
        for data, expected in [
            (":C rdfs:subClassOf :A, :B . :D rdfs:subClassOf :C .", {"C": "cax-dw", "D": None}),
            (":C rdfs:subClassOf :A, :B ; owl:equivalentClass :D .", {"C": "cax-dw", "D": None}),
            (":C rdfs:subClassOf owl:Nothing .", {"C": "cls-nothing2"}),
            (":C rdfs:subClassOf :A, :D . :D rdfs:subClassOf :B, :C .", {"C": "cax-dw", "D": None}),
            (":C rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue :v ] . :p rdfs:range :A, :B .",
             {"C": "cax-dw"}),
            (":g { :C rdfs:subClassOf :E, :F . :E owl:disjointWith :F }", {"C": "cax-dw"}),
        ]:
            with self.subTest(data):
                self.assertEqual(self.empty(DISJOINT + padding + data), expected)

    def test_members_that_clash_only_with_each_other(self) -> None:
        self.assertEqual(self.empty(DISJOINT + """:p a owl:InverseFunctionalProperty .
            :A rdfs:subClassOf _:r . :B rdfs:subClassOf _:r .
            _:r owl:onProperty :p ; owl:hasValue :v ."""), {})

    def test_own_rules(self) -> None:
        rules = self.write("rules.yaml", RULES + """include: [rhodf]
rules:
  - {name: both, if: "?x a :A, :B", then: false}
  - {name: named, if: "?x a :A FILTER isBlank(?x)", then: false}
""")
        self.assertEqual(self.empty(":C rdfs:subClassOf :A, :B .", "-r", rules).keys(), {"C"})

    def test_only_strict_fails(self) -> None:
        data = self.turtle(":C rdfs:subClassOf owl:Nothing .")
        self.assertTrue(self.report(6, "-d", data, "--strict")["consistent"])


class IgnoredAxioms(CheckTest):
    def ignored(self, data: str, *options: str) -> dict[str, int]:
        report = self.report(0, "-d", self.turtle(data), *options)
        return {found["kind"]: found["count"] for found in report["ignored_axioms"]}

    def test_positions(self) -> None:
        some = "[ owl:onProperty :p ; owl:someValuesFrom :B ]"
        only = "[ owl:onProperty :p ; owl:allValuesFrom :B ]"
        for data, kind in [
            (f"{some} rdfs:subClassOf {only} .", None),
            (f":A rdfs:subClassOf [ owl:complementOf {some} ] .", None),
            (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] .", None),
            (f":A rdfs:subClassOf {some} .", "owl:someValuesFrom in a superclass"),
            (f":x a {some} .", "owl:someValuesFrom in a superclass"),
            (f":A owl:intersectionOf (:C {only}) .", "owl:allValuesFrom in a subclass"),
            (f":A owl:disjointWith {only} .", "owl:allValuesFrom in a subclass"),
            (":p rdfs:domain [ owl:unionOf (:A :B) ] .", "owl:unionOf in a superclass"),
            (":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 2 ] .",
             "owl:maxCardinality above 1"),
            (":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ] .",
             "owl:minCardinality"),
            (":A rdfs:subClassOf [ owl:allValuesFrom :B ] .",
             "owl:allValuesFrom without exactly one owl:onProperty"),
            (":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 0 ] .", None),
            (":p a owl:ReflexiveProperty .", "owl:ReflexiveProperty"),
            (":A rdfs:subClassOf _:r . _:r owl:onProperty :p ; owl:allValuesFrom _:r .", None),
        ]:
            with self.subTest(data):
                self.assertEqual(self.ignored(data), {kind: 1} if kind else {})

    def test_parts_of_a_restriction(self) -> None:
        rules = self.write("rules.yaml", RULES + """include: [rhodf]
rules:
  - if: "?r owl:maxQualifiedCardinality 0 ; owl:onProperty ?p ; owl:onClass ?c .
         ?x a ?r ; ?p [ a ?c ]"
    then: false
""")
        for part, kind in [
            ("owl:onClass :B", None),
            ("owl:onDataRange xsd:integer", "owl:onDataRange"),
            ("owl:onClass xsd:integer", "owl:onClass with a datatype"),
            ("owl:onClass [ a rdfs:Datatype ]", "owl:onClass with a datatype"),
            ("a owl:Restriction",
             "owl:maxQualifiedCardinality without exactly one owl:onClass or owl:onDataRange"),
        ]:
            with self.subTest(part):
                data = (":A rdfs:subClassOf "
                        f"[ owl:onProperty :p ; owl:maxQualifiedCardinality 0 ; {part} ] .")
                self.assertEqual(self.ignored(data, "-r", rules), {kind: 1} if kind else {})

    def test_facets(self) -> None:
        for facet, kind in [
            ("xsd:minLength 1 ; rdfs:comment 'not empty'", None),
            (r"xsd:pattern '$+\\(\\d'", None),
            ("xsd:totalDigits 3", "xsd:totalDigits"),
            ("xsd:pattern '[a'", "xsd:pattern with an invalid value"),
            ("xsd:pattern 1", "xsd:pattern with an invalid value"),
            ("xsd:length :three", "xsd:length with an invalid value"),
        ]:
            body = f"owl:onDatatype xsd:string ; owl:withRestrictions ([xsd:maxLength 9] [{facet}])"
            for data in (f":p rdfs:range [ {body} ] .", f":D {body} ."):
                with self.subTest(data):
                    self.assertEqual(self.ignored(data), {kind: 1} if kind else {})

    def test_axioms_that_only_lead_to_axioms(self) -> None:
        data = ":A rdfs:subClassOf :B . :p rdfs:subPropertyOf :q ; rdfs:domain :A ; rdfs:range :B ."
        for rules in ("rhodf", "rdfs", "rdfs-plus", "owl-rl"):
            self.assertEqual(self.ignored(data, "-r", rules), {})
            for group, term in [("subclass", "subClassOf"), ("subproperty", "subPropertyOf"),
                                ("domain", "domain"), ("range", "range")]:
                with self.subTest(rules=rules, without=group):
                    self.assertEqual(self.ignored(data, "-r", rules, "--without", group),
                                     {f"rdfs:{term}": 1})
        self.assertEqual(self.ignored(data, "-r", "relation-graph"), {})
        rules = self.write("rules.yaml", "rules: [{then: false, if: '?p rdfs:domain ?c . ?x ?p []"
                                         " FILTER NOT EXISTS { ?x a ?c }'}]")
        self.assertEqual(self.ignored(":p rdfs:domain :A .", "-r", rules), {})

    def test_uses_through_helpers(self) -> None:
        rules = ("-r", "relation-graph")
        self.report(0, "-d", str(SOURCE / "examples/cell.ttl"), "--strict", *rules)
        self.assertEqual(self.ignored(""":A owl:equivalentClass
            [ owl:intersectionOf (:B [ owl:onProperty :p ; owl:someValuesFrom :C ]) ] .
            [ owl:unionOf (:A :B) ] rdfs:subClassOf :D .
            :E rdfs:subClassOf [ owl:unionOf (:A :B) ] .""", *rules),
                         {"owl:unionOf in a superclass": 1})

    def test_other_rules_ignore_others(self) -> None:
        data = ":p owl:inverseOf :q . :r owl:inverseOf :s . :g { :A rdfs:subClassOf :B }"
        self.assertEqual(self.ignored(data), {})
        self.assertEqual(self.ignored(data, "-r", "rhodf"), {"owl:inverseOf": 2})
        self.assertEqual(self.ignored(data, "-r", "none", "--union-default-graph"),
                         {"owl:inverseOf": 2, "rdfs:subClassOf": 1})
        self.report(6, "-d", "data.trig", "-r", "rhodf", "--strict")


class ClosureParts(CheckTest):
    DATA = """:A rdfs:subClassOf :B, [ owl:onProperty :p ; owl:allValuesFrom :B ] ;
        owl:hasKey (:p) .
        :B rdfs:label "b" . :x a :A ; :p [ :q (1) ] ; rdfs:label "x" . :g { :y a :C }"""

    def closure(self, *options: str) -> set[str]:
        output = self.output("closure", "-r", "owl-rl", "-d", self.turtle(self.DATA), *options)
        return set(output.replace("http://example.org/", "").splitlines())

    def test_the_parts_partition_the_closure(self) -> None:
        schema, instances = self.closure("--only", "schema"), self.closure("--only", "instances")
        self.assertEqual(schema | instances, self.closure())
        self.assertFalse(schema & instances)
        self.assertEqual({line.split()[0][:2] for line in instances}, {"<x", "<y", "_:"})
        self.assertEqual(len(instances), 10)
        self.assertTrue(any('"b"' in line for line in schema))
        self.assertTrue(any("#first> <p>" in line for line in schema))

    def test_only_inferred_triples_about_blank_classes_go(self) -> None:
        [gone] = self.closure() - self.closure("--no-blank-classes")
        self.assertRegex(gone, "^<x> <.*#type> _:")

    def test_wrong_usage(self) -> None:
        self.assertIn("instances or schema", self.failure(2, "closure", "--only", "abox"))


if __name__ == "__main__":
    unittest.main()
