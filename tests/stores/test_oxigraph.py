"""Oxigraph, as a store behind rhopath and as an independent judge of printed queries."""

import json
import re
import subprocess
import unittest

from answers import PREFIXES, TIDY, random_case, seeds
from command import RHOPATH
from real import RealStoreTest
from stores import Oxigraph

ABOUT_SCHEMA = re.compile(r"\S+ rdfs:(subClassOf|subPropertyOf|domain|range) ")


def rows_of(results: str | bytes) -> list[str]:
    document = json.loads(results)
    rows = document["results"]["bindings"] if "results" in document else [document["boolean"]]
    return sorted(json.dumps(row, sort_keys=True) for row in rows)


class OxigraphTest(RealStoreTest):
    store: Oxigraph

    @classmethod
    def setUpClass(cls) -> None:
        cls.store = cls.enterClassContext(Oxigraph())

    def test_lubm(self) -> None:
        self.load_lubm(self.store)
        ways = self.check_lubm(self.store.url)
        fetched = [name for name, way in ways.items() if "one rewritten query" not in way]
        self.assertEqual(fetched, [])
        self.check_config(self.store, "oxigraph.yaml")

    def test_cases(self) -> None:
        self.check_cases(self.store, self.store.url)

    def test_random_queries(self) -> None:
        self.check_random_queries(self.store, self.store.url, n_graphs=6)

    def check_printed(self, query: str, *schema: str) -> bool:
        """Whether the query could be printed. The store alone then evaluates it."""
        command = [RHOPATH, "rewrite", *schema, "-e", PREFIXES + query]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            self.assertIn("standard SPARQL", done.stderr)
            return False
        expected = self.rhopath("query", "-s", "closure", "-d", "whole.ttl", "-f", "json", "-e",
                                PREFIXES + query).stdout
        self.assertEqual(rows_of(self.store.post(done.stdout)), rows_of(expected), done.stdout)
        return True

    def test_printed_queries(self) -> None:
        n_printed = 0
        for seed in seeds(9):
            graph, queries = random_case(100 + seed, TIDY, 25)
            lines = graph.replace("_:", ":").replace('"x"@en', '"y"').splitlines(keepends=True)
            self.write("whole.ttl", PREFIXES + "".join(lines))
            schema = self.write("schema.ttl", PREFIXES + "".join(filter(ABOUT_SCHEMA.match, lines)))
            is_given, is_in_store = [(False, True), (True, True), (True, False)][seed % 3]
            kept = [line for line in lines if is_in_store or not ABOUT_SCHEMA.match(line)]
            self.load(self.store, PREFIXES + "".join(kept))
            for query in queries:
                if not re.search("CONSTRUCT|DESCRIBE|GRAPH", query):
                    with self.subTest(seed=seed, query=query):
                        n_printed += self.check_printed(query, *(["--schema", schema] * is_given))
        self.assertGreater(n_printed, 80)


if __name__ == "__main__":
    unittest.main()
