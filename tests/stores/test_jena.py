"""Jena's query engine, which is Fuseki's: as a store, and as a judge of printed queries."""

import unittest

import literals
from answers import PREFIXES
from stores import Jena
from updates import UpdateChecks

PETS = """
    :Cat rdfs:subClassOf :Pet . :tom a :Cat, :Pet ; :name "Tom", "Thomas" .
    :feeds rdfs:subPropertyOf :knows . :ann :feeds :tom ; :knows :tom ."""


class JenaTest(UpdateChecks, literals.LiteralTest):
    store: Jena

    @classmethod
    def setUpClass(cls) -> None:
        cls.store = cls.enterClassContext(Jena())

    def test_lubm(self) -> None:
        self.load_lubm(self.store)
        modes = self.check_lubm(self.store.url)
        self.assertTrue(all("one rewritten query" in mode for mode in modes.values()), modes)
        self.check_config(self.store, "fuseki.yaml")

    def test_updates(self) -> None:
        self.check_updates(self.store, self.store.url)

    def test_printed_owl_lubm(self) -> None:
        self.load_lubm(self.store)
        self.check_printed_owl_lubm(self.store)

    def test_cases(self) -> None:
        self.check_cases(self.store, self.store.url)

    def test_graph_aliases(self) -> None:
        self.check_graph_aliases(self.store)

    def test_random_queries(self) -> None:
        self.check_random_queries(self.store, self.store.url, n_graphs=6)

    def test_random_ontologies(self) -> None:
        start = self.loader(self.store, self.store.url)
        self.assertIn("Way: one rewritten query", self.check_ontologies(start, 8, 9))

    def test_printed_ontologies(self) -> None:
        self.check_printed_ontologies(self.loader(self.store, self.store.url), n_graphs=8)

    def test_printed_queries(self) -> None:
        self.check_printed_queries(self.store)

    def sent(self, query: str) -> list[str]:
        rows, mode = self.explained(query, "--endpoint", self.store.url)
        self.assertIn("one rewritten query", mode)
        return rows

    def test_repeated_rows_outlast_a_join(self) -> None:
        self.load(self.store, PREFIXES + PETS)
        for pattern in [
            "VALUES ?x { :tom :tom } ?x a :Pet",
            "VALUES ?x { :tom UNDEF } ?x a :Pet",
            "?x a :Pet VALUES ?x { :tom :tom }",
            "?x a :Pet { SELECT * { VALUES ?y { 1 1 } } }",
            "?x a :Pet VALUES (?y ?x) { (1 :tom) (1 UNDEF) }",
            "{ ?x a :Cat } UNION { ?x a :Pet } ?x a :Pet",
            "{ SELECT ?x { ?x :name ?n } } ?x a :Pet",
            "{ SELECT ?x { ?x :name ?n } } { ?x a :Pet OPTIONAL { ?y :knows ?x } }",
            "{ SELECT ?x { ?x :name ?n } } { ?x a :Pet FILTER(?x != :ann) }",
            "{ SELECT ?x { ?x :name ?n } } { SELECT DISTINCT ?x { ?y :knows ?x } }",
            "?y (:feeds|:knows)/^:knows/:knows ?x",
        ]:
            with self.subTest(pattern):
                self.assertEqual(self.sent(f"SELECT ?x {{ {pattern} }}"),
                                 ["<http://example.org/tom>"] * 2 + ["?x"])

    def test_a_limit_stays_in_its_subquery(self) -> None:
        modes = self.check_limits_in_subqueries(self.store)
        self.assertEqual(["one rewritten query" in mode for mode in modes],
                         [True] * 5 + [False] * 2)

    def test_a_table_is_not_seen_by_an_earlier_subquery(self) -> None:
        self.load(self.store, PREFIXES + PETS)
        partly_bound = "{ SELECT DISTINCT ?x ?y { { ?y :knows ?x } UNION { ?y :feeds [] } } }"
        pattern = f"{partly_bound} {{ ?x a :Cat VALUES ?x {{ :tom }} }}"
        self.assertEqual(self.sent(f"SELECT ?x {{ {pattern} }}"),
                         ["<http://example.org/tom>"] * 2 + ["?x"])
        grouped = f"SELECT (COUNT(*) AS ?n) {{ {partly_bound} }} GROUP BY ?y VALUES ?y {{ :ann }}"
        self.assertEqual(self.sent(grouped), ["2", "?n"])

    def test_a_resource_that_is_bound_late_is_described(self) -> None:
        self.load(self.store, PREFIXES + PETS)
        described = self.sent("DESCRIBE ?x { VALUES ?x { :absent UNDEF } ?x :knows ?y }")
        self.assertEqual([line.split()[1] for line in described],
                         ["<http://example.org/feeds>", "<http://example.org/knows>"])


if __name__ == "__main__":
    unittest.main()
