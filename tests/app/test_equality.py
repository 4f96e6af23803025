"""owl:sameAs through the command: literals, aliases and snapshots."""

import re
import unittest

from command import CommandTest

PREFIXES = """PREFIX : <urn:>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
"""
AGES = ":age a owl:FunctionalProperty . :ann :age 11, 12 . :bob :shoeSize 11 ."
SHOE_SIZE = "SELECT ?n { :bob :shoeSize ?n }"


class EqualityTest(CommandTest):
    def data(self, text: str) -> str:
        return self.write("data.trig", PREFIXES + text)

    def rows(self, data: str, query: str, *options: str) -> list[str]:
        text = self.rhopath("query", "-d", data, "-f", "csv", *options, "-e", PREFIXES + query)
        self.assertEqual(text.returncode, 0, text.stderr)
        return sorted(text.stdout.split()[1:])


class Literals(EqualityTest):
    def test_two_values_of_a_functional_property_do_not_spread(self) -> None:
        data = self.data(AGES)
        self.assertEqual(self.rows(data, SHOE_SIZE, "-r", "owl-rl", "-s", "closure"), ["11"])
        warning = self.rhopath("closure", "-d", data, "-r", "owl-rl").stderr
        self.assertEqual(warning.count("contradiction"), 1)
        self.assertEqual(sorted(re.findall(r':ann :age "?(\d+)', warning)), ["11", "12"])

    def test_two_values_of_a_functional_property_do_not_merge_other_things(self) -> None:
        data = self.data(':code a owl:FunctionalProperty . :ssn a owl:InverseFunctionalProperty .'
                         ':box :code "1", "2" . :bob :ssn "1" . :cat :ssn "2" .')
        self.assertEqual(self.rows(data, "SELECT ?x { :bob owl:sameAs ?x }", "-r", "rdfs-plus"), [])

    def test_a_stored_closure_that_replaced_literals_is_not_served(self) -> None:
        unguarded = re.sub(r"!isLiteral\(\?\w\)", "true", self.output("rules", "owl-rl"))
        rules = self.write("unguarded.yaml", unguarded)
        self.rhopath("load", "-d", self.data(AGES), "-r", rules, "-s", "closure", "-o", "a.rho")
        self.assertEqual(self.rows("a.rho", SHOE_SIZE, "-r", rules), ["11", "12"])
        self.assertEqual(self.rows("a.rho", SHOE_SIZE, "-r", "owl-rl"), ["11"])


class Representatives(EqualityTest):
    def chain(self, length: int, more: str = "") -> str:
        links = "".join(f":a{i} owl:sameAs :a{i + 1} .\n" for i in range(length))
        return self.data(f":a0 a :C . :C rdfs:subClassOf :D . {links} {more}")

    def test_a_large_class_fits_in_little_memory(self) -> None:
        for strategy in ("closure", "rewrite"):
            rows = self.rows(self.chain(20000), "SELECT (COUNT(*) AS ?n) { ?x a :D }",
                             "-r", "owl-rl", "-s", strategy, "--max-memory", "100M")
            self.assertEqual(rows, ["20001"])

    def test_classes_that_are_the_same(self) -> None:
        data = self.data(":Power owl:sameAs :Demand . :Peak rdfs:subClassOf :Demand ."
                         ":m a :Peak . :m owl:sameAs :meter .")
        rows = self.rows(data, "SELECT ?x { ?x a :Power }", "-r", "owl-rl", "-s", "rewrite")
        self.assertEqual(rows, ["urn:m", "urn:meter"])

    def test_the_closure_and_a_snapshot_have_every_name(self) -> None:
        data = self.chain(9)
        closure = self.output("closure", "-d", data, "-r", "rdfs-plus").splitlines()
        self.assertEqual((len(closure), len(set(closure))), (10 * 10 + 2 * 10 + 1,) * 2)
        inferred = self.output("closure", "-d", data, "-r", "rdfs-plus", "--inferred-only")
        self.assertEqual(len(inferred.splitlines()), len(closure) - 11)
        self.rhopath("load", "-d", data, "-r", "rdfs-plus", "-s", "closure", "-o", "a.rho")
        stored = self.output("closure", "-d", "a.rho", "-r", "rdfs-plus").splitlines()
        self.assertEqual(sorted(stored), sorted(closure))

    def test_a_snapshot_of_too_many_names_is_refused(self) -> None:
        message = self.failure(3, "load", "-d", self.chain(70000), "-r", "rdfs-plus",
                               "-s", "closure", "-o", "a.rho")
        self.assertIn("with every name", message)

    def test_a_short_proof_in_a_large_class(self) -> None:
        data = self.chain(20000, ":a2 :p :b . :a3 :q :c . :r owl:propertyChainAxiom "
                          "([ owl:inverseOf :p ] :q) .")
        for triple in (":a3 a :D", ":a12 owl:sameAs :a9", ":b :r :c"):
            proof = self.output("why", "-d", data, "-r", "owl-rl", "--max-memory", "200M", triple)
            self.assertLess(len(proof.splitlines()), 40, proof)
            self.assertIn("owl:sameAs", proof)

    def test_a_contradiction_is_reported_once_in_the_stated_names(self) -> None:
        data = self.chain(50, ":a30 :age 1, 2 . :age a owl:FunctionalProperty .")
        warning = self.rhopath("query", "-d", data, "-r", "owl-rl", "-e", "ASK {}").stderr
        self.assertEqual(warning.count("contradiction"), 1)
        self.assertEqual(re.findall(r":a\d+", warning), [":a30", ":a30"])
        data = self.chain(50, ":a7 owl:differentFrom :a40 .")
        warning = self.rhopath("query", "-d", data, "-r", "owl-rl", "-e", "ASK {}").stderr
        self.assertIn("eq-diff1:\n  :a7 owl:sameAs :a40\n  :a7 owl:differentFrom :a40\n", warning)

    def test_equality_can_be_left_out(self) -> None:
        data = self.chain(2, ":id a owl:InverseFunctionalProperty . :a0 :id 1 . :b :id 1 .")
        for rules in ("rdfs-plus", "owl-rl"):
            self.assertEqual(len(self.rows(data, "SELECT * { ?x a :D }", "-r", rules)), 4)
            options = ("-r", rules, "--without", "equality")
            self.assertEqual(self.rows(data, "SELECT * { ?x a :D }", *options), ["urn:a0"])
            self.assertEqual(len(self.rows(data, "SELECT * { ?x owl:sameAs ?y }", *options)), 2)


if __name__ == "__main__":
    unittest.main()
