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


if __name__ == "__main__":
    unittest.main()
