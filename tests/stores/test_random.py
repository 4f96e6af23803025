"""Random ontologies and queries under each plan, on a store that follows the standard: the server
with no rules."""

import unittest

from ontologies import OntologyChecks
from server import ServerTest

WEAK = ["--endpoint-option", "nested-patterns=no", "--endpoint-option", "recursive-paths=no"]


class RandomPlans(OntologyChecks, ServerTest):
    def start(self, text: str) -> list[str]:
        return ["--endpoint", self.serve("-r", "none", "-d", self.write("data.trig", text)).url]

    def test_a_capable_store(self) -> None:
        ways = self.check_ontologies(self.start, n_graphs=6, n_queries=9)
        self.assertIn("Way: one rewritten query", ways)

    def test_a_store_that_runs_only_plain_patterns(self) -> None:
        stable = ["--endpoint-option", "blank-labels=stable"]
        ways = self.check_ontologies(lambda text: self.start(text) + WEAK + stable, n_graphs=12,
                                     n_queries=12)
        self.assertIn("Way: push down in part", ways)
        self.assertIn("Way: iterate in rounds", ways)

    def test_printed_queries(self) -> None:
        self.check_printed_ontologies(self.start, n_graphs=8)


if __name__ == "__main__":
    unittest.main()
