"""Debian's Virtuoso, set to cut every reply at 1,000 rows, and with nothing else said of it."""

import os
import unittest
from unittest.mock import patch

import literals
from answers import PARTS, PREFIXES, ROUNDS
from stores import Virtuoso
from updates import UpdateChecks

# Without these, GRAPH ?g would range over Virtuoso's own graphs too.
NAMED = "".join(f"&named-graph-uri=http://example.org/g{i}" for i in (1, 2))


class VirtuosoTest(UpdateChecks, literals.LiteralTest):
    store: Virtuoso
    parameters = NAMED

    @classmethod
    def setUpClass(cls) -> None:
        cls.store = cls.enterClassContext(Virtuoso(max_rows=1000))

    def test_lubm(self) -> None:
        self.load_lubm(self.store)
        self.assertEqual(len(self.store.select("SELECT * { ?s ?p ?o }")), 1000)
        modes = self.check_lubm(self.store.url)
        self.assertIn("one rewritten query", modes["q09"])
        self.assertIn("in pages", modes["r01"])
        self.assertIn(ROUNDS, modes["r06"])
        self.check_config(self.store, "virtuoso.yaml")

    def test_digest_login(self) -> None:
        self.load(self.store, PREFIXES + ":A rdfs:subClassOf :B . :a a :A .")
        url = self.store.login_url()
        query = "SELECT ?x { ?x a :B }"
        self.assertIn("answered 401", self.failure(4, "query", "--endpoint", url, "-e", "ASK {}"))
        with patch.dict(os.environ, self.store.LOGIN):
            for auth in ["auto", "digest"]:
                rows = self.answer(query, "--endpoint", url, "--endpoint-option", f"auth={auth}")
                self.assertEqual(rows, ["<http://example.org/a>", "?x"])

    def test_updates(self) -> None:
        with patch.dict(os.environ, self.store.LOGIN):
            self.check_updates(self.store, self.store.login_url())

    def test_random_ontologies(self) -> None:
        ways = self.check_ontologies(self.loader(self.store, self.store.url + NAMED), 12, 12)
        self.assertIn("Way: push down in part", ways)
        self.assertIn("Way: iterate in rounds", ways)

    def test_cases(self) -> None:
        self.check_cases(self.store, self.store.url + NAMED)

    def test_a_join_of_subqueries_is_not_sent(self) -> None:
        self.load(self.store, PREFIXES + ":p rdfs:domain :A ; rdfs:range :B . :a :p :b, :c .")
        rows, mode = self.explained("SELECT * { ?x a :A . ?y a :B }", "--endpoint", self.store.url)
        self.assertEqual(len(rows), 3)
        self.assertIn(PARTS, mode)

    def test_offset_and_limit(self) -> None:
        self.load(self.store, PREFIXES + "".join(f":a{i} :p :b, :c .\n" for i in range(20)))
        for head in ["*", "?x", "(?x AS ?z)", "DISTINCT ?x", "REDUCED ?x", "?x (COUNT(*) AS ?n)"]:
            for test, order in [("", ""), ("FILTER(isIRI(?y))", ""), ("", "ORDER BY ?x")]:
                group = "GROUP BY ?x" if "COUNT" in head else ""
                query = f"SELECT {head} {{ ?x :p ?y {test} }} {group} {order} OFFSET 3 LIMIT 5"
                with self.subTest(query):
                    self.assertEqual(len(self.answer(query, "--endpoint", self.store.url)), 6)

    def test_order_by(self) -> None:
        self.load(self.store, PREFIXES + """:q rdfs:subPropertyOf :p . :r rdfs:domain :A .
            :a :p :b, :c, "a", "x", 5, [] ; :q :d . :c :p :b . :d :p :e . :b :r :e .""")
        for query in ["SELECT ?y { ?x :p ?y } ORDER BY ?y LIMIT 6",
                      "SELECT ?x { ?x :p ?y } ORDER BY ?x LIMIT 3",
                      "SELECT DISTINCT ?x { ?x :p ?y . ?y a :A } ORDER BY DESC(?x)"]:
            with self.subTest(query):
                rows, mode = self.explained(query, "--endpoint", self.store.url)
                self.assertEqual(rows, self.answer(query, "-d", "data.trig"))
                self.assertIn(PARTS, mode)

    def test_a_pattern_without_variables(self) -> None:
        data = ":q rdfs:subPropertyOf :p . :r rdfs:subPropertyOf :p . :a :q :b . :c :r :d ."
        self.load(self.store, PREFIXES + data)
        for triple, count in ((":a :p :b", 1), (":a :p :d", 0), (":a :p :q", 0)):
            with self.subTest(triple):
                rows = self.answer(f"SELECT * {{ {triple} }}", "--endpoint", self.store.url)
                self.assertEqual(len(rows), 1 + count)

    def test_a_pattern_that_can_have_no_solution(self) -> None:
        self.load(self.store, PREFIXES + ":a :p :b . :g1 { :a :p :b . }")
        for url, dataset, pattern in [
            (self.store.url, "", "?s :p ?o FILTER(isLiteral(?s))"),
            (self.store.url, "", "?s :p ?o FILTER(isIRI(?o) && isLiteral(?o))"),
            (self.store.url, "", "GRAPH :g1 { ?s :p ?o }"),
            (self.store.url + NAMED, "", "GRAPH :g3 { ?s :p ?o }"),
            (self.store.union_url, "", "GRAPH :g3 { ?s :p ?o }"),
            (self.store.union_url, "FROM :g1", "GRAPH ?g { ?s :p ?o }"),
            (self.store.union_url, "FROM NAMED :g2", "GRAPH :g1 { ?s :p ?o }"),
            (self.store.union_url, "FROM NAMED :g1", "?s :p ?o"),
        ]:
            with self.subTest(url=url, dataset=dataset, pattern=pattern):
                rest = f"{dataset} {{ {pattern} }}"
                self.assertEqual(self.answer(f"ASK {rest}", "--endpoint", url), ["false"])
                self.assertEqual(self.answer(f"SELECT (COUNT(*) AS ?n) {rest}", "--endpoint", url),
                                 ["0", "?n"])

    def test_a_group_key_that_nothing_binds(self) -> None:
        self.load(self.store, PREFIXES + ":a :p :b, :c .")
        for query, expected in [
            ("SELECT (COUNT(*) AS ?n) { ?x :q ?y } GROUP BY ?z", ["?n"]),
            ("SELECT (COUNT(*) AS ?n) { ?x :p ?y } GROUP BY ?x ?z", ["2", "?n"]),
            ("SELECT ?z { ?x :p ?y } GROUP BY ?z", ["", "?z"]),
        ]:
            with self.subTest(query):
                rows, mode = self.explained(query, "--endpoint", self.store.url)
                self.assertEqual(rows, expected)
                self.assertIn(PARTS, mode)

    def test_doubles_that_are_rounded_alike_are_refused(self) -> None:
        self.fill(":a :p 3.14159265e0 . :b :p 3.14159266e0 .")
        self.assertEqual(self.rows("SELECT ?x { ?x :p 3.14159265e0 }"), ["a"])
        for constant in ["3.14159265e0", '"3.14159"^^xsd:double']:
            query = f"{PREFIXES}{literals.XSD}SELECT ?x {{ ?x :p {constant} }}"
            options = ["--endpoint", self.store.url, "-s", "closure", "-e", query]
            self.assertIn("rounded", self.failure(1, "query", *options))

    def test_both_forms_of_a_string_are_pushed_down(self) -> None:
        self.fill(':a :p "x" . :b :p "x"^^xsd:string . :c :p "x", "x"^^xsd:string .')
        for pattern in ['?x :p "x"', 'GRAPH ?g { ?x ?p "x" }']:
            with self.subTest(pattern):
                rows, mode = self.explained(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}",
                                            "--endpoint", self.store.url + NAMED,
                                            "--endpoint-option", "duplicates=no", "-r", "none")
                self.assertEqual(rows, ["3", "?n"])
                self.assertIn("one rewritten query", mode)

    def test_random_queries(self) -> None:
        self.check_random_queries(self.store, self.store.url + NAMED, n_graphs=5)

    def test_a_triple_in_four_graphs_matches_once(self) -> None:
        self.load(self.store, PREFIXES + "".join(f":g{i} {{ :a :p :b . }}\n" for i in range(4)))
        query = "SELECT ?o { :a :p ?o }"
        rows = self.answer(query, "--endpoint", self.store.union_url)
        self.assertEqual(rows, ["<http://example.org/b>", "?o"])

    def test_more_subclasses_than_values_can_list(self) -> None:
        data = "".join(f":c{i} rdfs:subClassOf :Top . :x{i} a :c{i} .\n" for i in range(3500))
        self.load(self.store, PREFIXES + data + ":other a :Other .")
        for strategy in ["rewrite", "closure"]:
            options = ["--endpoint", self.store.url, "-s", strategy]
            self.assertEqual(len(self.answer("SELECT ?x { ?x a :Top }", *options)), 3501)

    def test_blank_nodes_are_matched_up_between_pages(self) -> None:
        self.load(self.store, PREFIXES + ":a :p [ :q :b ] .\n" * 1200)
        query = "SELECT (COUNT(*) AS ?n) { :a (:p/:q)+ :b . :a :p [ :q :b ] }"
        self.assertEqual(self.answer(query, "--endpoint", self.store.url), ["1200", "?n"])


if __name__ == "__main__":
    unittest.main()
