"""Comparison by value and data ranges, by each strategy and from a stored closure."""

import unittest

from test_rule_language import PREFIXES, RESULTS, RuleTest

SAME_VALUE = "<urn:rhopath:function:sameValue>"


class Datatypes(RuleTest):
    def test_a_rule_joins_by_value(self) -> None:
        rule = (f"?x :p ?a . ?y :q ?b FILTER({SAME_VALUE}(?a, ?b))", "?x :result ?y")
        data = """:a :p 01, :i . :b :p "x"^^xsd:token . :c :p "x"^^:t . :z :p 2 .
            :d :q 1 . :e :q 1.0 . :f :q "x" . :g :q "x"^^:t . :h :q 1e0, :i, "1" ."""
        self.check(self.given([rule], data), {RESULTS: [":a :d", ":a :e", ":b :f", ":c :g"]})

    def test_a_key_compares_computed_values(self) -> None:
        rule = ("?x :half ?h BIND(?h * 2 AS ?n)", "?x :id ?n")
        data = ":P owl:hasKey (:id) . :a a :P ; :half 1.5 . :b a :P ; :id 03 . :c a :P ; :half 2 ."
        self.check(self.given([rule], data, "owl-rl"),
                   {"SELECT ?x { :a owl:sameAs ?x }": [":a", ":b"]})

    def test_a_filter_on_a_schema_term_and_a_value_is_specialised(self) -> None:
        rule = ("?c :on ?p ; :least ?n . ?x ?p ?v FILTER(?v >= ?n)", "?x a ?c")
        data = ":Old :on :age ; :least 65 . :Adult :on :age ; :least 18 . :a :age 70 . :b :age 20 ."
        options = self.given([rule], data)
        self.check(options, {"SELECT * { ?x a ?c }": [":a :Old", ":a :Adult", ":b :Adult"]})
        printed = self.output("rewrite", *options[:2], "--schema", "data.trig",
                              "-e", PREFIXES + "SELECT * { ?x a :Old }")
        self.assertRegex(printed, r">= 65")

    def test_a_data_range_is_not_printed_for_a_store(self) -> None:
        self.write("schema.ttl", PREFIXES + ":C owl:onProperty :p ; owl:someValuesFrom xsd:int .")
        self.assertIn("a function that only rhopath has",
                      self.failure(1, "rewrite", "-r", "owl-rl", "--schema", "schema.ttl",
                                   "-e", PREFIXES + "SELECT * { ?x a :C }"))

    def test_a_stored_closure_keeps_the_contradiction(self) -> None:
        self.write("data.ttl", PREFIXES + ":age rdfs:range xsd:byte . :a :age 300 .")
        self.rhopath("load", "-d", "data.ttl", "-r", "owl-rl", "-o", "data.rho")
        self.assertRegex(self.rhopath("check", "-d", "data.rho", status=6).stdout, "dt-not-type")
        self.assertRegex(self.rhopath("closure", "-d", "data.rho", "-r", "owl-rl").stderr,
                         "dt-not-type")


if __name__ == "__main__":
    unittest.main()
