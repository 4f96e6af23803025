"""The set relation-graph on part of the Gene Ontology."""

import unittest

from command import CommandTest
from server import shared_path

OBO = "<http://purl.obolibrary.org/obo/"
PHOTOSYNTHETIC_MEMBRANE = OBO + "GO_0034357>"


class RelationGraph(CommandTest):
    def test_the_published_part_of_pairs(self) -> None:
        published = shared_path("real/obo/go-nucleus.part_of.expected.tsv").read_text("utf-8")
        expected = {tuple(line.split()) for line in published.splitlines()}
        self.assertEqual(len(expected), 112)
        for strategy in ("closure", "rewrite"):
            with self.subTest(strategy):
                text = self.output("query", "-d", str(shared_path("real/obo/go-nucleus.owl")),
                                   "-r", "relation-graph", "-s", strategy, "-q",
                                   "-e", "SELECT ?part ?whole { ?part obo:BFO_0000050 ?whole }")
                found = [tuple(line.split()) for line in text.splitlines()[1:]]
                self.assertEqual(len(found), 431)
                # The published list keeps to GO, and lacks one stated axiom.
                in_go = {(part, whole) for part, whole in found if whole.startswith(OBO + "GO_")}
                self.assertEqual({pair for pair in in_go if pair[0] != PHOTOSYNTHETIC_MEMBRANE},
                                 expected)
                self.assertEqual(len(in_go), 116)


if __name__ == "__main__":
    unittest.main()
