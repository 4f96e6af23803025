"""Oxigraph, as a store behind rhopath and as an independent judge of printed queries."""

import unittest

import literals
from stores import Oxigraph
from updates import UpdateChecks


class OxigraphTest(UpdateChecks, literals.LiteralTest):
    store: Oxigraph

    @classmethod
    def setUpClass(cls) -> None:
        cls.store = cls.enterClassContext(Oxigraph())

    def test_lubm(self) -> None:
        self.load_lubm(self.store)
        modes = self.check_lubm(self.store.url)
        fetched = [name for name, mode in modes.items() if "one rewritten query" not in mode]
        self.assertEqual(fetched, [])
        self.check_config(self.store, "oxigraph.yaml")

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

    def test_a_limit_stays_in_its_subquery(self) -> None:
        modes = self.check_limits_in_subqueries(self.store)
        self.assertTrue(all("one rewritten query" in mode for mode in modes), modes)

    def test_random_ontologies(self) -> None:
        start = self.loader(self.store, self.store.url)
        self.assertIn("Way: one rewritten query", self.check_ontologies(start, 8, 9))

    def test_printed_ontologies(self) -> None:
        self.check_printed_ontologies(self.loader(self.store, self.store.url), n_graphs=8)

    def test_printed_queries(self) -> None:
        self.check_printed_queries(self.store)


if __name__ == "__main__":
    unittest.main()
