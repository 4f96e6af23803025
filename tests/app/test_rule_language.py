"""Rules beyond Datalog, through the command: by each strategy, and from a stored closure."""

import json
import re
import unittest

from command import CommandTest

PREFIXES = """PREFIX : <urn:>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
STRATEGIES = ("rewrite", "closure")
Rule = tuple[str, str] | dict[str, object]

AREA = ("?r :w ?w ; :h ?h BIND(?w * ?h AS ?n)", "?r :area ?n")
PLAIN = ("?x a :Box FILTER NOT EXISTS { ?x a :Red }", "?x a :Plain")
CHILDREN = ("{ SELECT ?p (COUNT(?c) AS ?n) { ?p :child ?c } GROUP BY ?p }", "?p :children ?n")
RESULTS = "SELECT ?s ?o { ?s :result ?o }"


class RuleTest(CommandTest):
    def given(self, rules: list[Rule], data: str, include: str = "") -> list[str]:
        """Writes the files, and returns the options that name them."""
        listed = [rule if isinstance(rule, dict) else
                  {"name": f"r{number}", "if": rule[0], "then": rule[1]}
                  for number, rule in enumerate(rules, 1)]
        whole = {"prefixes": {"": "urn:"}, "include": include.split(), "rules": listed}
        return ["-r", self.write("rules.yaml", json.dumps(whole)),
                "-d", self.write("data.trig", PREFIXES + data)]

    def rows(self, query: str, *options: str) -> list[str]:
        done = self.rhopath("query", *options, "-f", "csv", "-e", PREFIXES + query)
        return sorted(done.stdout.replace("urn:", ":").replace(",", " ").splitlines()[1:])

    def check(self, options: list[str], answers: dict[str, list[str]]) -> None:
        self.rhopath("load", *options, "-s", "closure", "-o", "data.rho")
        ways = [[*options, "-s", strategy] for strategy in STRATEGIES]
        for way in [*ways, [*options[:2], "-d", "data.rho", "-s", "closure"]]:
            for query, rows in answers.items():
                with self.subTest(query, way=way):
                    self.assertEqual(self.rows(query, *way), sorted(rows))

    def check_body(self, body: str, data: str, rows: list[str], include: str = "") -> None:
        """For a body that binds ?s and ?o."""
        with self.subTest(body):
            self.check(self.given([(body, "?s :result ?o")], data, include), {RESULTS: rows})

    def refusal(self, options: list[str], status: int = 1) -> str:
        """The message that both strategies fail with, whatever the query."""
        messages = [self.failure(status, "query", *options, "-s", strategy, "-e", "ASK {}")
                    for strategy in STRATEGIES]
        self.assertEqual(messages[0], messages[1])
        return messages[0]


class Bind(RuleTest):
    def test_a_computed_value_is_a_term_like_any_other(self) -> None:
        self.check(self.given([AREA], ":a :w 4 ; :h 3 . :b :w 2 ; :h 6 . :c :w 1 ; :h 'x' ."), {
            "SELECT ?x { ?x :area 12 }": [":a", ":b"],
            "SELECT ?x { ?x :area 13 }": [],
            "SELECT ?x { :a :area/^:area ?x }": [":a", ":b"],
            "SELECT ?p { :a ?p ?n FILTER(?n > 10) }": [":area"],
            "SELECT ?x { BIND(6 + 6 AS ?n) ?x :area ?n }": [":a", ":b"],
            "SELECT ?x { ?x :none* ?x FILTER(?x = 12) }": ["12"],
        })

    def test_an_error_leaves_the_variable_unbound(self) -> None:
        rule = ("?x :n ?n BIND(1 / ?n AS ?i)", "?x :inverse ?i ; a :Seen")
        self.check(self.given([rule], ":a :n 0 . :b :n 2 ."), {
            "SELECT ?x ?i { ?x :inverse ?i }": [":b 0.5"],
            "SELECT ?x { ?x :inverse [] }": [":b"],
            "SELECT ?x { ?x a :Seen }": [":a", ":b"],
        })

    def test_a_later_pattern_joins_on_the_value(self) -> None:
        body = "?s :n ?n BIND(?n + 1 AS ?m) ?o :n ?m"
        self.check_body(body, ":a :n 1 . :b :n 2 . :c :n 4 .", [":a :b"])
        self.check_body(body, ":a :n 'x' . :b :n 2 .", [":a :a", ":a :b"])

    def test_an_expression_sees_only_its_own_group(self) -> None:
        self.check_body("{ ?s :n ?n BIND(COALESCE(?m, 7) AS ?o) } ?s :m ?m", ":a :n 1 ; :m 2 .",
                        [":a 7"])

    def test_recursion_through_a_value(self) -> None:
        rule = ("?x :depth ?n ; :next ?y BIND(?n + 1 AS ?m) FILTER(?m < 4)", "?y :depth ?m")
        self.check(self.given([rule], ":a :depth 0 ; :next :b . :b :next :a ."),
                   {"SELECT ?n { :b :depth ?n }": ["1", "3"]})

    def test_computed_classes_and_properties(self) -> None:
        rules: list[Rule] = [
            ("?x :kind ?k BIND(IRI(CONCAT('urn:', ?k)) AS ?c)",
             "?x a ?c . ?c rdfs:subClassOf :Thing . ?x ?c :yes")]
        self.check(self.given(rules, ":a :kind 'Cat' .", "rhodf"), {
            "SELECT ?x { ?x a :Cat }": [":a"],
            "SELECT ?c { :a a ?c }": [":Cat", ":Thing"],
            "SELECT ?x { ?x :Cat :yes }": [":a"],
            "SELECT ?p { ?x ?p :yes }": [":Cat"],
        })

    def test_each_graph_and_each_merge_has_its_own_values(self) -> None:
        self.check(self.given([AREA], ":g { :a :w 4 ; :h 3 } :h { :a :w 5 ; :h 7 }"), {
            "SELECT ?g ?n { GRAPH ?g { :a :area ?n } }": [":g 12", ":h 35"],
            "SELECT ?n FROM :g FROM :h { :a :area ?n }": ["12", "15", "28", "35"],
            "SELECT ?n { GRAPH <urn:x-arq:UnionGraph> { :a :area ?n } }": ["12", "15", "28", "35"],
        })

    def test_a_rule_that_never_ends_is_stopped_and_named(self) -> None:
        for rule in [("?x :n ?n BIND(CONCAT(STR(?n), 'x') AS ?m)", "?x :n ?m"),
                     ("?x :n ?n", "?x :parent _:p . _:p :n ?n")]:
            options = self.given([PLAIN, rule], ":a :n 1 .", "rhodf")
            for strategy in STRATEGIES:
                message = self.failure(3, "query", *options, "-s", strategy, "--max-memory", "4M",
                                       "-e", "ASK { ?x <urn:n> ?n }")
                self.assertIn("`r2` (rules.yaml:1)", message)


class Values(RuleTest):
    def test_it_is_a_table(self) -> None:
        data = ":a :n 1 . :b :n 2 . :c :n 3 ."
        self.check_body("?s :n ?n VALUES (?n ?o) { (1 'one') (2 'two') }", data,
                        [":a one", ":b two"])
        self.check_body("?s :n ?n VALUES (?n ?o) { (1 UNDEF) (UNDEF 'any') }", ":a :n 1 .",
                        [":a any"])
        self.check_body("VALUES ?p { :n } ?s ?p ?o FILTER(?o > 2)", data, [":c 3"])
        self.check_body("?s :n ?o VALUES ?o {}", data, [])

    def test_its_duplicates_count(self) -> None:
        self.check_body("{ SELECT ?s (COUNT(*) AS ?o) { VALUES ?s { :a :a :b } } GROUP BY ?s }", "",
                        [":a 2", ":b 1"])


class Negation(RuleTest):
    def test_it_sees_inferred_triples_under_every_set(self) -> None:
        data = (":Pink rdfs:subClassOf :Red . :Plain rdfs:subClassOf :Cheap . "
                ":tint rdfs:domain :Red . :a a :Box . :b a :Box, :Pink . :c a :Box ; :tint 1 .")
        for include in ("rhodf", "rdfs", "rdfs-plus", "owl-rl"):
            self.check(self.given([PLAIN], data, include), {
                "SELECT ?x { ?x a :Cheap }": [":a"],
                "SELECT ?c { :b a ?c FILTER(?c IN (:Plain, :Red)) }": [":Red"],
            })

    def test_forms(self) -> None:
        data = ":a :n 1 ; :m 1 . :b :n 2 ; :m 5 . :c :n 3 ."
        self.check_body("?s :n ?o MINUS { ?s :m ?m }", data, [":c 3"])
        self.check_body("?s :n ?o MINUS { ?x :m ?m }", data, [":a 1", ":b 2", ":c 3"])
        self.check_body("?s :n ?o FILTER NOT EXISTS { ?x :m ?m }", data, [])
        self.check_body("?s :n ?o FILTER NOT EXISTS { ?x :n ?m FILTER(?m > ?o) }", data, [":c 3"])
        self.check_body("?s :n ?o FILTER(?o = 1 || NOT EXISTS { ?s :m [] })", data,
                        [":a 1", ":c 3"])
        self.check_body("?s :n [] BIND(EXISTS { ?s :m 5 } AS ?o)", data,
                        [":a false", ":b true", ":c false"])
        self.check_body("?s :n ?n OPTIONAL { ?s :m ?m FILTER(?m > ?n) } "
                        "BIND(COALESCE(?m, 0) AS ?o)", data, [":a 0", ":b 5", ":c 0"])
        self.check_body("?s :n [] OPTIONAL { ?s :m ?o } [] :n ?o", data,
                        [":a 1", ":c 1", ":c 2", ":c 3"])

    def test_a_rule_can_recurse_through_exists(self) -> None:
        rule = ("?x :next [] FILTER EXISTS { ?x :next ?y . ?y a :Done }", "?x a :Done")
        self.check(self.given([rule], ":a :next :b . :b :next :c . :c a :Done . :d :next :d ."),
                   {"SELECT ?x { ?x a :Done }": [":a", ":b", ":c"]})

    def test_strata_do_not_follow_the_order_of_the_rules(self) -> None:
        rules: list[Rule] = [("?x a :Box MINUS { ?x a :Odd }", "?x a :Even"),
                             ("?x a :Box MINUS { ?x a :Plain }", "?x a :Odd"), PLAIN]
        self.check(self.given(rules, ":a a :Box . :b a :Box, :Red .", "rhodf"),
                   {"SELECT ?x { ?x a :Even }": [":a"]})

    def test_one_rule_can_be_in_several_strata(self) -> None:
        rule = ("?c :opposite ?d . ?x a :Box FILTER NOT EXISTS { ?x a ?c }", "?x a ?d")
        data = ":Red :opposite :Plain . :Plain :opposite :Odd . :a a :Box . :b a :Box, :Red ."
        self.check(self.given([rule], data, "rhodf"),
                   {"SELECT ?x ?c { ?x a ?c FILTER(?c IN (:Plain, :Odd)) }":
                    [":a :Plain", ":b :Odd"]})

    def test_a_named_graph_can_take_back_what_its_schema_implies(self) -> None:
        options = self.given([PLAIN], ":g { :a a :Red } :h { :b a :Box }", "rhodf")
        schema = self.write("schema.ttl", PREFIXES + ":a a :Box .")
        self.check([*options, "--schema", schema],
                   {"SELECT ?g ?x { GRAPH ?g { ?x a :Plain } }": [":h :a", ":h :b"]})

    def test_a_cycle_is_refused_with_its_rules_and_classes(self) -> None:
        message = self.refusal(self.given([PLAIN], ":Plain rdfs:subClassOf :Red .", "rhodf"))
        self.assertIn("cannot be stratified", message)
        self.assertIn("`?s a :Plain` needs all of `?s a :Red`, by the rule `r1`", message)
        self.assertIn("`?s a :Red` follows from `?s a :Plain`, by the rule `subclass`", message)
        message = self.refusal(self.given([CHILDREN], ":children rdfs:subPropertyOf :child .",
                                          "rhodf"))
        self.assertIn("`?s :children ?o` needs all of `?s :child ?o`", message)

    def test_a_cycle_through_derived_schema_or_equality_is_refused(self) -> None:
        link = ("?x a :Plain", ":Box rdfs:subClassOf :Red")
        self.assertIn("`r2`", self.refusal(self.given([PLAIN, link], ":a a :Box .", "rhodf")))
        merge = ("?x a :Plain", "?x owl:sameAs :b")
        self.assertIn("`r2`", self.refusal(self.given([PLAIN, merge], ":a a :Box .", "rdfs-plus")))

    def test_a_contradiction_can_be_an_absence(self) -> None:
        rule = ("?x a :Person FILTER NOT EXISTS { ?x :name ?n }", "false")
        options = self.given([rule], ":nick rdfs:subPropertyOf :name . :a a :Person ; :nick 1 . "
                                     ":b a :Person .", "rhodf")
        loaded = self.rhopath("load", *options, "-o", "data.rho").stderr
        stored = self.rhopath("query", *options[:2], "-d", "data.rho", "-e", "ASK {}").stderr
        for warnings in (loaded, stored):
            self.assertEqual(re.findall(r"(\S+) (?:a|rdf:type) :Person", warnings), [":b"])


class Aggregates(RuleTest):
    def test_a_triple_with_two_derivations_counts_once(self) -> None:
        data = ":son rdfs:subPropertyOf :child . :eve :son :tom ; :child :tom, :kim . :al :son :x ."
        self.check(self.given([CHILDREN], data, "rhodf"), {
            "SELECT ?n { :eve :children ?n }": ["2"],
            "SELECT ?p { ?p :children 1 }": [":al"],
            "SELECT ?n { :tom :children ?n }": [],
        })

    def test_functions(self) -> None:
        data = ":a :in :x ; :n 3 . :b :in :x ; :n 1 . :c :in :x ; :n 3 . :d :in :y ."
        for aggregate, values in {
            "COUNT(*)": "3 1", "COUNT(?n)": "3 0", "COUNT(DISTINCT ?n)": "2 0",
            "COUNT(DISTINCT *)": "3 1", "SUM(?n)": "7", "SUM(DISTINCT ?n * 2)": "8",
            "MIN(?n)": "1", "MAX(?n) + 1": "4", "SAMPLE(?n)": "1",
            "GROUP_CONCAT(?n; SEPARATOR='-')": "1-3-3",
        }.items():
            body = (f"{{ SELECT ?s ({aggregate} AS ?o) {{ ?i :in ?s OPTIONAL {{ ?i :n ?n }} }} "
                    "GROUP BY ?s }")
            rows = zip((":x", ":y"), values.split())
            self.check_body(body, data, [" ".join(row) for row in rows])

    def test_subqueries(self) -> None:
        data = ":a :in :x ; :n 3 . :b :in :x ; :n 1 . :c :in :y ; :n 3 ."
        self.check_body("{ SELECT (COUNT(*) AS ?o) { ?x :none ?y } } BIND(:all AS ?s)", data,
                        [":all 0"])
        self.check_body("{ SELECT ?s (MIN(?n) AS ?m) { [] :in ?s ; :n ?n } GROUP BY ?s } "
                        "?o :in ?s ; :n ?m", data, [":x :b", ":y :c"])
        self.check_body("{ SELECT ?s (:big AS ?o) { ?i :in ?s } GROUP BY ?s HAVING(COUNT(*) > 1) }",
                        data, [":x :big"])
        self.check_body("{ SELECT (:all AS ?s) (COUNT(*) AS ?o) "
                        "{ SELECT DISTINCT ?n { ?i :n ?n } } }", data, [":all 2"])
        self.check_body("?s :in [] { SELECT ?o { ?s :n ?o FILTER(?o < 2) } }", data,
                        [":a 1", ":b 1", ":c 1"])


class Equality(RuleTest):
    def test_steps_see_every_name(self) -> None:
        data = (":eve :child :tom, :kim . :tom owl:sameAs :thomas . :eva owl:sameAs :eve . "
                ":a a :Box ; owl:sameAs :b . :b a :Red . :c a :Box ; owl:sameAs :d .")
        name = ("?x a :Plain BIND(STR(?x) AS ?s) BIND(IRI('urn:thomas') AS ?t)",
                "?x :name ?s ; :likes ?t")
        self.check(self.given([PLAIN, CHILDREN, name], data, "rdfs-plus"), {
            "SELECT ?p ?n { ?p :children ?n }": [":eva 3", ":eve 3"],
            "SELECT ?x { ?x a :Plain }": [":c", ":d"],
            "SELECT ?s { :d :name ?s }": [":c", ":d"],
            "SELECT ?t { :d :likes ?t }": [":thomas", ":tom"],
        })

    def test_a_new_node_can_be_the_same_as_an_old_one(self) -> None:
        data = ":mother a owl:FunctionalProperty . :tom a :Person ; :mother :eve ."
        rule = ("?x a :Person", "?x :mother [ a :Woman ]")
        self.check(self.given([rule], data, "rdfs-plus"),
                   {"SELECT ?x { ?x a :Woman FILTER isIRI(?x) }": [":eve"],
                    "SELECT (COUNT(*) AS ?n) { :tom :mother ?x }": ["2"]})


class NewNodes(RuleTest):
    DATA = ":ann :attends :logic, :art . :bob :attends :logic ."

    def knows(self, **keys: object) -> list[str]:
        rule: Rule = {"if": "?s :attends ?l", "then": "?s :knows _:t . _:t :gives ?l", **keys}
        return self.given([rule], self.DATA)

    def test_new_says_what_a_node_depends_on(self) -> None:
        query = "SELECT (COUNT(DISTINCT ?t) AS ?n) { [] :knows ?t }"
        self.check(self.knows(), {query: ["3"]})
        self.check(self.knows(new={"t": ["l"]}), {query: ["2"]})
        self.check(self.knows(new={"_:t": ["?s"]}), {query: ["2"]})
        self.check(self.knows(new={"t": []}), {query: ["1"]})

    def test_labels_are_the_same_on_every_run_and_whatever_the_rule_is_called(self) -> None:
        query = "SELECT ?s ?t { ?s :knows ?t }"
        first = self.rows(query, *self.knows())
        self.assertRegex(first[0], r"^:ann _:n[0-9a-f]{32}$")
        self.check(self.knows(name="other"), {query: first})

    def test_two_rules_and_two_labels_make_different_nodes(self) -> None:
        rules: list[Rule] = [("?s a :A", "?s :p _:x, _:y"), ("?s a :B", "?s :p _:x, _:y")]
        self.check(self.given(rules, ":a a :A, :B ."),
                   {"SELECT (COUNT(*) AS ?n) { :a :p ?o }": ["4"]})


class Structures(RuleTest):
    def test_missing_parts_are_new_nodes(self) -> None:
        data = (":bag a rdf:Bag ; rdf:_3 :c . :seq a rdf:Seq ; rdf:_1 :a ; rdf:_2 :b . "
                ":list a rdf:List . :x :has (1 2) . :said rdf:subject :a ; rdf:object 5 .")
        self.check(self.given([], data, "structures"), {
            "SELECT (COUNT(*) AS ?n) { :bag rdf:_1 ?a ; rdf:_2 ?b ; rdfs:member ?x }": ["3"],
            "SELECT ?x { :seq rdf:_1 [ owl:sameAs ?x ] FILTER isIRI(?x) } GROUP BY ?x": [":a"],
            "SELECT ?x { ?x rdf:first [] ; rdf:rest [] FILTER isIRI(?x) }": [":list"],
            "SELECT ?x { ?x rdf:predicate [] }": [":said"],
            "SELECT ?x { :said rdf:object ?x FILTER(!isBlank(?x)) }": ["5"],
        })


class OtherCommands(RuleTest):
    def why(self, options: list[str], triple: str) -> list[str]:
        lines = self.rhopath("why", *options, triple).stdout.splitlines()
        return [line.lstrip("├└│─ ") for line in lines]

    def test_a_proof_says_what_was_absent_computed_or_counted(self) -> None:
        options = self.given([AREA, PLAIN, CHILDREN], ":a :w 4 ; :h 3 ; a :Box ; :child :b, :c .",
                             "owl-rl")
        self.assertEqual(self.why(options, ":a a :Plain"),
                         [":a a :Plain  [r2]", ":a a :Box  [asserted]",
                          "NOT EXISTS { :a a :Red }  [absent]"])
        self.assertEqual(self.why(options, ":a :area 12")[-1], "12 = 4 * 3  [computed]")
        self.assertEqual(self.why(options, ":a :children 2"),
                         [":a :children 2  [r3]", "2 = COUNT(?c) of { :a :child ?c }  [counted]"])

    def test_a_proof_never_cites_an_absence_that_a_later_round_ends(self) -> None:
        rules: list[Rule] = [("?x a :Box MINUS { ?x a :Plain }", "?x a :Seen"), PLAIN,
                             ("?x a :Box ; :w ?w ; :h ?h", "?x a :Seen")]
        proof = self.why(self.given(rules, ":a a :Box ; :w 1 ; :h 1 ."), ":a a :Seen")
        self.assertEqual(proof[0], ":a a :Seen  [r3]")

    def test_a_near_miss_shows_the_step_that_fails(self) -> None:
        misses = self.why(self.given([PLAIN], ":b a :Box, :Red ."), ":b a :Plain")
        self.assertIn("NOT EXISTS { :b a :Red }  [missing]", misses)

    def test_check_reports_an_absence_and_no_empty_class(self) -> None:
        rule = ("?x a :Person FILTER NOT EXISTS { ?x :name ?n }", "false")
        report = self.rhopath("check", *self.given([rule, AREA], ":b a :Person ."), status=6).stdout
        self.assertIn("NOT EXISTS { :b :name ?n }", report)
        self.rhopath("check", "--strict",
                     *self.given([rule, AREA], ":b a :Person ; :name 1 ; :w 2 ; :h 9 ."))

    def test_containment_is_left_open(self) -> None:
        query = self.write("query.rq", "SELECT ?x { ?x a <urn:Plain> }")
        done = self.rhopath("contains", *self.given([PLAIN], "")[:2], query, query)
        self.assertIn("`r1`", done.stdout)

    def test_printing_is_refused_only_where_the_query_needs_the_rule(self) -> None:
        schema = ":Plain rdfs:subClassOf :Cheap . :Pink rdfs:subClassOf :Red ."
        options = self.given([PLAIN], schema, "rhodf")
        for dialect in ("sparql", "nsparql"):
            command = ["rewrite", *options[:2], "--schema", options[3], "--to", dialect, "-e"]
            self.assertIn("`r1`", self.failure(1, *command, "ASK { ?x a <urn:Cheap> }"))
            self.assertIn("Red", self.output(*command, "ASK { ?x a <urn:Red> }"))


if __name__ == "__main__":
    unittest.main()
