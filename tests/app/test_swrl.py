"""SWRL rules: their atoms and built-ins, refusals, notes, snapshots, the server and a store."""

import re
import unittest

from command import SOURCE
from server import ServerTest

AGES = str(SOURCE / "examples/rules/ages.ttl")
PREFIXES = """PREFIX : <urn:x:> PREFIX var: <urn:var:> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
PREFIX swrl: <http://www.w3.org/2003/11/swrl#> PREFIX swrlb: <http://www.w3.org/2003/11/swrlb#>
PREFIX swrla: <http://swrl.stanford.edu/ontologies/3.3/swrla.owl#>
"""
UNCLES = "SELECT * { ?x :uncle ?u }"
FAMILY = ":kim :mother :eve . :eve :brother :tom . :mother rdfs:subPropertyOf :parent ."


def atom(text: str) -> str:
    """The RDF for `predicate(argument, ...)`."""
    predicate, _, rest = text.strip().partition("(?" if "(?" in text else "(")
    arguments = ("?" * ("(?" in text) + rest[:-1]).replace("?", "var:").split(", ")
    if predicate.startswith(("swrlb:", ":builtin")):
        return (f"[ a swrl:BuiltinAtom ; swrl:builtin {predicate} ; "
                f"swrl:arguments ({' '.join(arguments)}) ]")
    if predicate in ("Same", "Different"):
        kind = "SameIndividualAtom" if predicate == "Same" else "DifferentIndividualsAtom"
    elif predicate.startswith("xsd:") or "oneOf" in predicate:
        kind = f"DataRangeAtom ; swrl:dataRange {predicate}"
    elif len(arguments) == 1:
        kind = f"ClassAtom ; swrl:classPredicate {predicate}"
    else:
        kind = f"IndividualPropertyAtom ; swrl:propertyPredicate {predicate}"
    places = "".join(f" ; swrl:argument{i + 1} {term}" for i, term in enumerate(arguments))
    return f"[ a swrl:{kind}{places} ]"


def rule(text: str, more: str = "") -> str:
    """The RDF for `atom & atom -> atom & atom`."""
    body, head = (" ".join(atom(each) for each in side.split(" & ") if each.strip())
                  for side in text.split("->"))
    variables = "".join(f"var:{name} a swrl:Variable . " for name in re.findall(r"\?(\w+)", text))
    return f"{variables}[] a swrl:Imp ; swrl:body ({body}) ; swrl:head ({head}) {more} .\n"


UNCLE_RULE = rule(":parent(?x, ?p) & :brother(?p, ?u) -> :uncle(?x, ?u)")

# The operands of each built-in with a result, and that result as CSV has it.
FUNCTIONS = [
    ("equal", "5", "5"), ("add", "1, 2, 3.5", "6.5"), ("subtract", "1, -2", "3"),
    ("multiply", "2, 3, 4", "24"), ("divide", "7, 2", "3.5"), ("divide", "7, 0", None),
    ("integerDivide", "-7, 2", "-3"), ("integerDivide", f"{10 ** 30 - 1}, {10 ** 30}", "0"),
    ("mod", "-7, 2", "-1"), ("mod", "7.5, 2", "1.5"), ("pow", "2, 3", "8.0E0"),
    ("mod", "1e20, 3e0", "1.0E0"), ("mod", "2e20, 3e0", "2.0E0"),
    ("mod", "1e0, 'INF'^^xsd:double", "1.0E0"),
    ("mod", "7, -2", "1"), ("mod", "7, 0", None), ("mod", "7e0, 0", "NaN"),
    ("mod", f"{10 ** 40 - 1}, {10 ** 40}", f"{10 ** 40 - 1}"), ("mod", f"{-10 ** 40}, 3", "-1"),
    ("unaryPlus", "-2", "-2"), ("unaryMinus", "-2", "2"), ("abs", "-2", "2"),
    ("ceiling", "1.2", "2"), ("floor", "1.7", "1"), ("round", "2.5", "3"),
    ("roundHalfToEven", "2.5", "2.0"), ("roundHalfToEven", "-3.5", "-4.0"),
    ("roundHalfToEven", "2.6", "3"), ("sin", "0", "0.0E0"), ("cos", "0", "1.0E0"),
    ("tan", "0", "0.0E0"), ("booleanNot", "true", "false"), ("add", "1, 'a'", None),
    ("stringConcat", "'é\\\\', 1, '#\u2028'", "é\\1#\u2028"), ("substring", "'abcd', 2, 2", "bc"),
    ("stringLength", "'né'", "2"), ("normalizeSpace", "' a \\t b'", "a b"),
    ("upperCase", "'a'", "A"), ("lowerCase", "'A'", "a"), ("translate", "'abc', 'ab', 'x'", "xc"),
    ("substringBefore", "'a-b', '-'", "a"), ("substringAfter", "'a-b', '-'", "b"),
    ("replace", "'aXb', 'x', '$0$0', 'i'", "aXXb"),
]
# Arguments that pass, and arguments that do not.
TESTS = [
    ("equal", "1, 1.0", "1, 2"), ("notEqual", "1, 2", "1, 01"), ("lessThan", "1, 2", "2, 2"),
    ("lessThanOrEqual", "2, 2", "3, 2"), ("greaterThan", "'b', 'a'", "'a', 'a'"),
    ("greaterThanOrEqual", "2, 2", "1, 2"), ("add", "3.0, 1, 2", "4, 1, 2"),
    ("stringEqualIgnoreCase", "'A', 'a'", "'a', 'b'"), ("contains", "'abc', 'b'", "'abc', 'B'"),
    ("containsIgnoreCase", "'abc', 'B'", "'abc', 'd'"), ("startsWith", "'ab', 'a'", "'ab', 'b'"),
    ("endsWith", "'ab', 'b'", "'ab', 'a'"), ("matches", "'ab', '^a'", "'ab', '^b'"),
]


class Swrl(ServerTest):
    def data(self, text: str, name: str = "data.trig") -> str:
        return self.write(name, PREFIXES + text)

    def rows(self, query: str, *options: str) -> list[str]:
        """The rows with --swrl, which must be the same by both strategies."""
        closed, rewritten = (
            sorted(self.output("query", "--swrl", "-q", "-s", strategy, "-f", "csv", *options, "-e",
                               query).replace("urn:x:", "").split("\n")[1:-1])
            for strategy in ("closure", "rewrite"))
        self.assertEqual(closed, rewritten)
        return closed

    def test_a_rule_joins_the_chosen_set(self) -> None:
        data = ["-d", self.data(FAMILY + UNCLE_RULE + ":uncle rdfs:range :Man .")]
        self.assertEqual(self.rows(UNCLES, *data), ["kim,tom"])
        self.assertEqual(self.rows("SELECT * { ?x a :Man }", *data), ["tom"])
        self.assertEqual(self.rows(UNCLES, *data, "-r", "none"), [])
        self.assertIn("[swrl/:uncle]", self.output("why", *data, "--swrl", ":kim :uncle :tom"))

    def test_class_atoms_follow_a_renamed_type(self) -> None:
        data = self.data(":a :isA :A ." + rule(":A(?x) -> :B(?x)"))
        self.assertEqual(self.rows("SELECT * { ?x :isA :B }", "-d", data, "--term", "type=:isA"),
                         ["a"])

    def test_atoms(self) -> None:
        facts = """:a :p :b, :c, :d, :e ; :n 1, 'x', 2.5 . :b :n '01'^^xsd:int .
            :c owl:differentFrom :b . [] a owl:AllDifferent ; owl:distinctMembers (:d :e) .
            :b owl:sameAs :d ."""
        for text, expected in [
            ("[ owl:inverseOf :p ](?x, ?y) & :n(?x, ?n) -> [ owl:inverseOf :r ](?x, ?y)", ["a,b"]),
            (":n(?x, 1.0) -> :r(?x, :one) & :r(?x, 2)", ["a,2", "a,one", "b,2", "b,one"]),
            (":n(?x, ?n) & xsd:byte(?n) -> :r(?x, ?n)", ["a,1", "b,01"]),
            (":n(?x, ?n) & [ owl:oneOf ( 'x' 2.50 ) ](?n) -> :r(?x, ?n)", ["a,2.5", "a,x"]),
            (":p(?a, ?x) & :p(?a, ?y) & Different(?x, ?y) -> :r(?x, ?y)",
             ["b,c", "c,b", "d,e", "e,d"]),
            (":n(?x, ?n) & :p(:a, ?y) & Same(?x, ?y) -> :r(?x, ?y)", ["b,b", "b,d"]),
            ("swrlb:add(?k, ?m, 1) & swrlb:multiply(?m, ?n, 2) & :n(:b, ?n) -> :r(:b, ?k)",
             ["b,3"]),
            ("-> :r(:a, 7)", ["a,7"]),
        ]:
            with self.subTest(text):
                data = self.data(facts + rule(text))
                self.assertEqual(self.rows("SELECT * { ?x :r ?y }", "-d", data), expected)

    def test_equality_in_the_head(self) -> None:
        data = self.data(":a :id 1 ; :p 2 . :b :id 1 ."
                         + rule(":id(?x, ?n) & :id(?y, ?n) -> Same(?x, ?y)"))
        self.assertEqual(self.rows("SELECT * { :b :p ?n }", "-d", data, "-r", "owl-rl"), ["2"])

    def test_an_empty_head_is_a_contradiction(self) -> None:
        data = self.data(":a :p :a ." + rule(":p(?x, ?x) ->", "; rdfs:label 'no loops'"))
        self.assertIn("contradiction, by the rule no loops",
                      self.rhopath("closure", "-d", data, "--swrl").stderr)

    def test_builtins(self) -> None:
        rules = [rule(f":A(?x) & swrlb:{name}(?v, {operands}) -> :r(:f{i}, ?v)")
                 for i, (name, operands, _) in enumerate(FUNCTIONS)]
        rules += [rule(f":A(?x) & swrlb:{name}({arguments}) -> :r(:{name}, {passes})")
                  for name, *cases in TESTS for passes, arguments in zip(("1", "0"), cases)]
        expected = [f"f{i},{case[2]}" for i, case in enumerate(FUNCTIONS) if case[2]]
        expected += [f"{case[0]},1" for case in TESTS]
        data = self.data(":a a :A ." + "".join(rules))
        self.assertEqual(self.rows("SELECT * { ?x :r ?y }", "-d", data), sorted(expected))

    def test_refusals(self) -> None:
        many = " & ".join(f":p(?x, ?y{i})" for i in range(70))
        for text, reason in [
            (rule(":p(?x, ?n) & swrlb:tokenize(?t, ?n, ' ') -> :r(?x, ?t)"),
             "`swrl/:r`: the built-in swrlb:tokenize is not supported"),
            (rule(":p(?x, ?n) & :builtin(?n) -> :r(?x, ?n)"), ":builtin is not supported"),
            (rule(":p(?x, ?n) & swrlb:abs(?n) -> :r(?x, ?n)"), "cannot take 1 argument"),
            (rule(":p(?x, ?n) & swrlb:add(?n, ?k, 1) -> :r(?x, ?k)"), "?k gets no value"),
            (rule(":p(?x, ?n) -> :r(?x, ?k)"), "?k gets no value"),
            (rule(":p(?x, ?n) -> swrlb:equal(?n, 1)"), "its head has a built-in"),
            (rule("swrlb:equal(?n, 1) -> :r(:a, ?n)"), "no class or property atom"),
            (rule(":p(?x, ?n) & xsd:QName(?n) -> :A(?x)"), "xsd:QName is not supported"),
            (rule("[ owl:complementOf :B ](?x) -> :A(?x)"), "owl:equivalentClass"),
            (rule(":p(?x, []) -> :A(?x)"), "blank node"),
            (":rule a swrl:Imp ; swrl:head () .", "`:rule`: it has no swrl:body"),
            (":rule a swrl:Imp ; swrl:head (:a) .", "no type such as"),
            (":rule a swrl:Imp ; swrl:head (), (:a) .", "more than one swrl:head"),
            (":rule a swrl:Imp ; swrl:head :l . :l rdf:first :a ; rdf:rest :l .", "cyclic"),
            (rule(many + " -> :A(?x)"), "`swrl/:A`: a rule can have at most"),
        ]:
            with self.subTest(reason):
                status = 3 if "cyclic" in reason or "at most" in reason else 1
                data = self.data(text)
                self.assertIn(reason, self.failure(status, "closure", "-d", data, "--swrl"))

    def test_a_disabled_rule_is_skipped(self) -> None:
        data = self.data(":a a :A ." + rule(":A(?x) -> :B(?x)", "; swrla:isRuleEnabled false")
                         + rule(":A(?x) -> :C(?x)", "; swrla:isRuleEnabled true"))
        self.assertEqual(self.rows("SELECT * { :a a ?c }", "-d", data), ["A", "C"])

    def test_the_rules_of_all_graphs_apply_to_each(self) -> None:
        data = self.data(f":rules {{ {UNCLE_RULE} }} :facts {{ {FAMILY} }}")
        self.assertEqual(self.rows("SELECT ?g ?u { GRAPH ?g { ?x :uncle ?u } }", "-d", data),
                         ["facts,tom"])

    def test_notes(self) -> None:
        data = ["-d", self.data(FAMILY + UNCLE_RULE + ":Shape sh:rule [], [] .")]
        swrl = r"note: 1 SWRL rule .* is ignored.*\(--swrl\)"
        shacl = "note: 2 SHACL rules .* ignored"
        for command in (["query", "-e", UNCLES], ["closure"], ["why", ":kim :uncle :tom"]):
            self.assertRegex(self.rhopath(*command, *data).stderr, f"{swrl}\n.*{shacl}")
        self.assertRegex(self.rhopath("closure", *data, "--swrl").stderr, f"^rhopath: {shacl}.*\n$")
        self.output("closure", *data, "-r", "none")

    def test_check_counts_the_rules_as_ignored_only_without_the_option(self) -> None:
        self.assertIn("swrl:Imp", self.rhopath("check", "-d", AGES).stdout)
        self.output("check", "-d", AGES, "--swrl", "--strict")

    def test_a_stored_closure_is_used_only_with_the_same_rules(self) -> None:
        data = self.data(FAMILY + UNCLE_RULE)
        choices: list[list[str]] = [[], ["--swrl"]]
        for saved in choices:
            self.rhopath("load", "-d", data, "-s", "closure", *saved, "-o", "a.rho")
            for asked in choices:
                done = self.rhopath("query", "-d", "a.rho", "-s", "closure", *asked, "-e", UNCLES)
                self.assertEqual("tom" in done.stdout, bool(asked))
                self.assertEqual("holds a closure under" in done.stderr, saved != asked)

    def test_the_server_setting(self) -> None:
        server = self.serve("-c", self.write("server.yaml", f"data: {AGES}\nswrl: true\n"))
        self.assertEqual(server.rows("SELECT ?x { ?x a :Adult }"), ["<http://example.org/ann>"])

    def test_in_front_of_a_store(self) -> None:
        adult = rule(":age(?x, ?n) & swrlb:add(?k, ?n, 1) & swrlb:lessThan(18, ?k) -> :Adult(?x)")
        stored = self.data(FAMILY + ":eve :age 18 . :kim :age 17 ." + UNCLE_RULE, "store.ttl")
        store = ["--endpoint", self.serve("-r", "none", "-d", stored).url]
        self.assertRegex(self.failure(2, "query", *store, "--swrl", "-e", "ASK {}"),
                         "not read from a store.*--schema")
        schema = UNCLE_RULE + adult + ":mother rdfs:subPropertyOf :parent ."
        store += ["--schema", self.data(schema)]
        self.assertEqual(self.rows(UNCLES, *store), ["kim,tom"])
        self.assertEqual(self.rows("SELECT * { ?x a :Adult }", *store), ["eve"])
        self.assertIn("none in the store is read",
                      self.rhopath("query", *store, "--swrl", "-e", UNCLES).stderr)
        self.assertIn("2 SWRL rules", self.rhopath("query", *store, "-e", UNCLES).stderr)


if __name__ == "__main__":
    unittest.main()
