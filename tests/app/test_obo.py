"""The set relation-graph on part of the Gene Ontology, and the Relation Ontology's SWRL rules."""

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


class RelationOntology(CommandTest):
    def test_its_swrl_rules_apply(self) -> None:
        # A kinase activity that directly regulates another: the first's enabler phosphorylates.
        facts = self.write("facts.ttl", """
            PREFIX : <urn:x:> PREFIX obo: <http://purl.obolibrary.org/obo/>
            :first a obo:GO_0016301 ; obo:RO_0002578 :second ; obo:RO_0002333 :kinase .
            :second obo:RO_0002333 :substrate .""")
        query = ["query", "-d", facts, "--schema", str(shared_path("real/obo/ro.owl.gz")),
                 "-e", "SELECT ?x ?y { ?x obo:RO_0002447 ?y }"]
        for rules in ("rhodf", "owl-rl"):
            ignored = self.rhopath(*query, "-r", rules)
            self.assertEqual(ignored.stdout, "?x\t?y\n")
            self.assertIn("25 SWRL rules", ignored.stderr)
            for strategy in ("closure", "rewrite"):
                with self.subTest(rules=rules, strategy=strategy):
                    rows = self.output(*query, "-r", rules, "-s", strategy, "--swrl", "-q")
                    self.assertEqual(rows, "?x\t?y\n<urn:x:kinase>\t<urn:x:substrate>\n")


if __name__ == "__main__":
    unittest.main()
