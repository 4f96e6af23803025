"""sesame:directType, directSubClassOf and directSubPropertyOf, against RDF4J's definitions."""

import os
import random
import unittest

from command import ZOO, CommandTest

PREFIXES = """PREFIX : <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
"""
SCALE = float(os.environ.get("RHOPATH_RANDOM_SCALE", "1"))
Pairs = set[tuple[str, str]]


def compose(first: Pairs, second: Pairs) -> Pairs:
    return {(a, d) for a, b in first for c, d in second if b == c}


def transitive(pairs: Pairs) -> Pairs:
    longer = pairs | compose(pairs, pairs)
    return pairs if longer == pairs else transitive(longer)


def strict(pairs: Pairs) -> Pairs:
    return {(a, b) for a, b in pairs if a != b}


class Direct(CommandTest):
    def pairs(self, data: str, pattern: str, *options: str) -> list[tuple[str, ...]]:
        """The rows, which both strategies must agree on."""
        self.write("data.trig", PREFIXES + data)
        found = []
        for strategy in ("rewrite", "closure"):
            output = self.output("query", "-q", "-d", "data.trig", "-s", strategy, *options,
                                 "-f", "csv", "-e", f"SELECT * {{ {pattern} }}")
            rows = output.replace("http://example.org/", "").splitlines()[1:]
            found.append(sorted(tuple(row.split(",")) for row in rows))
        self.assertEqual(found[0], found[1])
        return found[0]

    def test_random_hierarchies_with_cycles(self) -> None:
        for seed in range(int(8 * SCALE)):
            choose = random.Random(seed).choice
            edges = {(choose("ABCDEF"), choose("ABCDEF")) for _ in range(6)}
            stated = {(choose("xyz"), choose("ABCDEF")) for _ in range(4)}
            data = "".join(f":{a} rdfs:subClassOf :{b} ; rdfs:subPropertyOf :{b} ."
                           for a, b in edges) + "".join(f":{x} a :{c} ." for x, c in stated)
            below = strict(transitive(edges))
            types = stated | compose(stated, below)
            direct = below - compose(below, below)
            for name, expected in [("Type", types - compose(types, below)),
                                   ("SubClassOf", direct), ("SubPropertyOf", direct)]:
                with self.subTest(name, seed=seed):
                    self.assertEqual(self.pairs(data, f"?a sesame:direct{name} ?b"),
                                     sorted(expected))

    def test_constants_sequences_and_graphs(self) -> None:
        data = ":g { :x a :A . :A rdfs:subClassOf :B . :B rdfs:subClassOf :C }"
        for pattern, expected in [
            (":x sesame:directType/sesame:directSubClassOf ?c", [("B",)]),
            (":B ^sesame:directSubClassOf ?c", [("A",)]),
            ("?x a :C FILTER NOT EXISTS { :x sesame:directType :B }", [("x",)]),
            ("?c sesame:directSubClassOf ?c", []),
        ]:
            with self.subTest(pattern):
                self.assertEqual(self.pairs(data, f"GRAPH :g {{ {pattern} }}"), expected)

    def test_equivalence_under_owl(self) -> None:
        data = """:S owl:equivalentClass [ owl:intersectionOf (:P :Q) ] . :x a :P, :Q .
            :A owl:equivalentClass :B . :y a :A ."""
        self.assertEqual(self.pairs(data, "?x sesame:directType ?c FILTER(?x IN (:x, :y))",
                                    "-r", "owl-rl"), [("x", "S")])
        self.assertEqual(self.pairs(data, ":S sesame:directSubClassOf ?c", "-r", "owl-rl"),
                         [("P",), ("Q",)])

    def test_another_hierarchy(self) -> None:
        self.assertEqual(self.pairs(":a :in :b, :c . :b :in :c .", "?x sesame:directSubClassOf ?y",
                                    "--term", "subclass=:in"), [("a", "b"), ("b", "c")])

    def test_stored_triples_match_once(self) -> None:
        data = """PREFIX s: <http://www.openrdf.org/schema/sesame#>
            :x a :A ; s:directType :A, :B . :y a :A ."""
        self.assertEqual(self.pairs(data, "?x s:directType ?c"),
                         [("x", "A"), ("x", "B"), ("y", "A")])
        self.assertEqual(self.pairs(data, "?x s:directType ?c", "-r", "none"),
                         [("x", "A"), ("x", "B")])

    def test_no_other_use_is_silent(self) -> None:
        query = ["query", "-d", ZOO, "-e"]
        self.assertIn("subClassOf> there",
                      self.failure(1, *query, "ASK { ?a sesame:directSubClassOf+ ?b }"))
        done = self.rhopath(*query, "ASK { VALUES ?p { sesame:directType } ?a ?p ?b }")
        self.assertIn("only as the predicate", done.stderr)
        done = self.rhopath(*query, "ASK { ?a sesame:directType ?b }", "-r", "none")
        self.assertIn("only with reasoning", done.stderr)

    def test_other_commands(self) -> None:
        direct = "SELECT * { ?x sesame:directType ?c }"
        printed = self.output("rewrite", "--schema", ZOO, "-e", direct)
        self.assertCountEqual(self.output("query", "-q", "-r", "none", "-d", ZOO, "-e", printed)
                              .splitlines(), self.output("query", "-d", ZOO, "-e", direct)
                              .splitlines())
        report = self.output("compare", "-d", ZOO, "-e", direct)
        self.assertRegex(report, r"query +[1-9]\d* .* same")


if __name__ == "__main__":
    unittest.main()
