"""rhopath check, and the direct hierarchy, in front of a store."""

import json
import unittest

from answers import PREFIXES, StoreTest

OWL = "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"
SCHEMA = OWL + """[] a owl:AllDisjointClasses ; owl:members (:A :B) .
:C rdfs:subClassOf :A, :B, [ owl:onProperty :p ; owl:someValuesFrom :A ] . :p rdfs:range :B ."""
DATA = ":x a :A . :y :p :x . :g { :z a :A, :B } :h { :z a :A }"


class Check(StoreTest):
    def report(self, *options: str) -> object:
        self.write("prefixes.ttl", PREFIXES + OWL)
        done = self.rhopath("check", "-f", "json", "--proofs", "--schema", "prefixes.ttl", *options,
                            status=6)
        report = json.loads(done.stdout)
        return {key: sorted((found.get("graph") or "", found.get("rule") or "",
                             found.get("kind") or "",
                             sorted(fact["text"] for fact in found.get("facts", [])))
                            for found in report[key])
                for key in ("contradictions", "empty_classes", "ignored_axioms")}

    def test_the_findings_are_those_of_the_files(self) -> None:
        store = self.mock(SCHEMA + DATA)
        self.assertEqual(self.report("--endpoint", store.url), self.report("-d", "data.trig"))

    def test_a_given_schema_joins_each_graph(self) -> None:
        store = self.mock(DATA)
        schema = ["--schema", self.write("schema.ttl", PREFIXES + SCHEMA)]
        report = self.report("--endpoint", store.url, *schema)
        self.assertEqual(report, self.report("-d", "data.trig", *schema))
        self.assertIn("example.org/g", str(report))

    def test_a_consistent_store(self) -> None:
        self.assertIn("0 contradictions",
                      self.output("check", "--endpoint", self.mock(":x a :A .").url))

    def test_a_large_store_is_refused(self) -> None:
        message = self.failure(3, "check", "--endpoint", self.mock(DATA).url,
                               "--endpoint-option", "fetch-limit=4")
        self.assertRegex(message, "a check reads all 5 triples.* limit is 4")

    def test_a_failing_store_is_not_consistent(self) -> None:
        store = self.mock(DATA)
        store.fault = lambda request: request.send(400, b"no")
        self.failure(4, "check", "--endpoint", store.url)


class Direct(StoreTest):
    DATA = OWL + """:A rdfs:subClassOf :B . :B rdfs:subClassOf :C, :D . :D rdfs:subClassOf :E .
        :E rdfs:subClassOf :D . :p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r ;
        rdfs:domain :B . :x a :A, :C . :y :p :x .
        :S owl:equivalentClass [ owl:intersectionOf (:C :F) ] . :z a :C, :F ."""

    def test_the_rows_are_the_local_ones(self) -> None:
        store = self.mock(self.DATA)
        for rules in ("rhodf", "owl-rl"):
            for pattern in ("?a sesame:directType ?b", "?a sesame:directSubClassOf ?b",
                            "?a sesame:directSubPropertyOf ?b", "?a sesame:directType :B"):
                with self.subTest(pattern, rules=rules):
                    query = f"SELECT * {{ {pattern} }}"
                    rows = self.answer(query, "-r", rules, "--endpoint", store.url)
                    self.assertEqual(rows, self.answer(query, "-r", rules, "-d", "data.trig"))
                    self.assertGreater(len(rows), 1)

    def test_the_where_of_an_update_is_expanded(self) -> None:
        update = PREFIXES + """PREFIX sesame: <http://www.openrdf.org/schema/sesame#>
            INSERT { ?a :is ?b } WHERE { ?a sesame:directType ?b }"""
        printed = self.output("update", "--dry-run", "--endpoint", self.mock(self.DATA).url,
                              "-e", update)
        self.assertIn("NOT EXISTS", printed)


if __name__ == "__main__":
    unittest.main()
