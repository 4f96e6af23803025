"""Rules with negation, counts and computed values in front of a store."""

import unittest

from answers import StoreTest

RULES = """include: [rhodf]
prefixes: {'': 'http://example.org/'}
rules:
  - if: ?x a :Box FILTER NOT EXISTS { ?x a :Red } MINUS { ?x :weight 0 }
    then: ?x a :Plain
  - if: "{ SELECT ?x (COUNT(?y) AS ?n) { ?x :holds ?y } GROUP BY ?x } BIND(10 - ?n AS ?left)"
    then: ?x :room ?left
"""
NEGATIONS = """include: [rhodf]
prefixes: {'': 'http://example.org/'}
rules:
  - if: ?x a :Box FILTER NOT EXISTS { ?x a :Red }
    then: ?x a :Plain
  - if: ?x a :Plain FILTER NOT EXISTS { ?x :in+ ?y . ?y a :Box MINUS { ?y a :Plain } }
    then: ?x a :Safe
"""
DATA = """:Pink rdfs:subClassOf :Red . :tint rdfs:domain :Red . :Plain rdfs:subClassOf :Cheap .
:hides rdfs:subPropertyOf :holds .
:a a :Box ; :holds :x, :y ; :hides :y, :z . :b a :Box, :Pink ; :hides :x . :c a :Box ; :tint 1 .
:d a :Box ; :weight 0 . :g { :a a :Box, :Red . :b a :Box }"""


class Stratified(StoreTest):
    def test_all_that_a_rule_negates_or_counts_is_fetched(self) -> None:
        store = self.mock(DATA)
        rules = ["-r", self.write("rules.yaml", RULES)]
        for query, rows in {
            "SELECT ?x { ?x a :Cheap }": "VALUES ?x { :a }",
            "SELECT ?x { VALUES ?x { :a :b :c :d } ?x a :Plain }": "VALUES ?x { :a }",
            "SELECT ?x { GRAPH ?g { ?x a :Plain } }": "VALUES ?x { :b }",
            "SELECT ?x { ?x :room 7 }": "VALUES ?x { :a }",
            "SELECT ?x { :b :room ?x }": "VALUES ?x { 9 }",
        }.items():
            with self.subTest(query):
                self.assertEqual(self.answer(query, *rules, "--endpoint", store.url),
                                 self.answer(f"SELECT ?x {{ {rows} }}", "-d", "data.trig"))

    def test_rounds_fetch_what_a_negation_reads(self) -> None:
        store = self.mock(DATA + " :e a :Box ; :in :f . :f :in :c . :h a :Box ; :in :a .")
        rules = ["-r", self.write("rules.yaml", NEGATIONS)]
        for pattern in ("?x a :Cheap", "?x a :Safe", ":e a ?x", ":h a ?x", "?x :in/a :Plain",
                        "GRAPH :g { ?x a :Safe }"):
            with self.subTest(pattern):
                query = f"SELECT ?x {{ {pattern} }}"
                rows, mode = self.explained(query, *rules, "--endpoint", store.url)
                self.assertIn("in rounds", mode)
                self.assertEqual(rows, self.answer(query, *rules, "-d", "data.trig"))

    def test_a_path_of_length_zero_matches_a_computed_value(self) -> None:
        options = ["-r", self.write("rules.yaml", RULES), "--endpoint", self.mock(DATA).url]
        for pattern in [":b :room ?v . ?v :none* ?y", "?v :none* ?y FILTER(?v = 9)"]:
            with self.subTest(pattern):
                self.assertEqual(self.answer(f"SELECT ?y {{ {pattern} }}", *options), ["9", "?y"])

    def test_a_cycle_in_the_schema_of_the_store_is_refused(self) -> None:
        store = self.mock(DATA + " :Cheap rdfs:subClassOf :Pink .")
        message = self.failure(1, "query", "-r", self.write("rules.yaml", RULES), "--endpoint",
                               store.url, "-e", "ASK { ?x a <http://example.org/Plain> }")
        self.assertIn("cannot be stratified", message)


if __name__ == "__main__":
    unittest.main()
