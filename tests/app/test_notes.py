"""Notes, the union default graph, and the contradictions of a snapshot's closure."""

import unittest

from command import CommandTest

PREFIXES = """PREFIX : <urn:x:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
PETS = """:onto { :Cat rdfs:subClassOf :Animal } :pets { :tom a :Cat }
:more { :tom a :Cat . :kit a :Cat }"""
ANIMALS = "SELECT ?x { ?x a :Animal } ORDER BY ?x"
UNION = "--union-default-graph"


class NotesTest(CommandTest):
    def data(self, text: str, name: str = "data.trig") -> str:
        return self.write(name, PREFIXES + text)

    def notes(self, *arguments: str) -> list[str]:
        lines = self.rhopath(*arguments).stderr.splitlines()
        for line in lines:
            self.assertTrue(line.startswith("rhopath: note: "), line)
        return lines

    def assert_note(self, pattern: str, *arguments: str) -> None:
        """The command has exactly this note, which --quiet silences."""
        (note,) = self.notes(*arguments)
        self.assertRegex(note, pattern)
        self.output(*arguments, "--quiet")

    def rows(self, query: str, *options: str) -> list[str]:
        lines = self.output("query", *options, "-e", query).splitlines()[1:]
        return [line.replace("<urn:x:", "").replace(">", "") for line in lines]


class Notes(NotesTest):
    def test_empty_default_graph(self) -> None:
        data = ["-d", self.data(PETS)]
        schema = ["--schema", self.data(":Dog rdfs:subClassOf :Animal .", "schema.ttl")]
        for query in (ANIMALS, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", "DESCRIBE :tom",
                      "ASK { ?x a :Cat GRAPH ?g { ?x ?p ?o } }"):
            self.assert_note("is empty.*" + UNION, "query", *data, "-e", query)
        self.assert_note("only the schema", "query", *data, *schema, "-e", ANIMALS)
        self.assert_note(UNION, "compare", *data, "-e", ANIMALS)
        self.assert_note(UNION, "why", *data, ":tom a :Animal")
        for query in ("ASK { GRAPH ?g { ?x a :Dog } }", "ASK FROM :pets { ?x a :Dog }", "ASK {}",
                      "ASK { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"):
            self.output("query", *data, "-e", query)
        self.output("query", *data, *schema, "-e", "ASK { ?c rdfs:subClassOf ?d }")
        self.output("query", "-d", self.data(PETS + " :a :b :c ."), "-e", ANIMALS)

    def test_conflicting_prefix(self) -> None:
        old = self.write("old.ttl", "PREFIX b: <urn:1.0:> PREFIX c: <urn:c:> b:x a b:Fan .")
        new = self.write("new.ttl", "PREFIX b: <urn:1.1:> PREFIX c: <urn:c:> b:y a b:Fan .")
        self.output("load", "-d", new, "-o", "new.rho")
        query = ["-e", "SELECT * { ?x a b:Fan }"]
        for second in (new, "new.rho"):
            note = f"b: is taken as <urn:1.0:>, but {second} binds it to <urn:1.1:>"
            for command in ("query", "compare"):
                self.assert_note(note, command, "-d", old, "-d", second, *query)
        self.assert_note("as <urn:1.1:>, but old", "query", "-d", "new.rho", "-d", old, *query)
        self.assert_note("urn:1.0:.*urn:1.1:", "rewrite", "--schema", old, "--schema", new, *query)
        for quiet in ("PREFIX b: <urn:1.1:> ASK { ?x a b:Fan }", "ASK { ?x a c:Pump }"):
            self.output("query", "-d", old, "-d", new, "-e", quiet)

    def test_type_error(self) -> None:
        data = ["-d", self.data(':a :born "2012-06-01"^^xsd:date .')]
        self.assert_note("xsd:date.*xsd:dateTime", "query", *data,
                         "-e", "SELECT * { ?x :born ?d FILTER(?d <\n NOW()) }")
        self.output("query", *data, "-e", "SELECT * { ?x :born ?d FILTER(YEAR(?d) < 2000) }")

    def test_closure_under_other_rules(self) -> None:
        data = self.data(":a :b :c .")
        self.output("load", "-d", data, "-r", "owl-rl", "-o", "closed.rho")
        note = r"under owl-rl, .* now rhodf \(-r\)"
        self.assert_note(note, "query", "-d", "closed.rho", "-e", "ASK {}")
        self.assert_note(note, "closure", "-d", "closed.rho")
        self.output("query", "-d", "closed.rho", "-r", "owl-rl", "-e", "ASK {}")
        self.output("load", "-d", data, "-s", "closure", "--without", "range", "-o", "own.rho")
        self.assert_note("under other rules", "query", "-d", "own.rho", "-e", "ASK {}")
        self.output("query", "-d", "own.rho", "--without", "range", "-e", "ASK {}")

    def test_quiet_keeps_warnings_and_errors(self) -> None:
        data = ["-q", "-r", "owl-rl", "-d", self.data(":a a owl:Nothing .")]
        self.assertIn("contradiction", self.rhopath("query", *data, "-e", "ASK {}").stderr)
        self.assertIn("<query>:1", self.failure(1, "query", *data, "-e", "ASK {"))


class UnionDefaultGraph(NotesTest):
    def test_queries(self) -> None:
        data = self.data(PETS + " :felix a :Cat .")
        for strategy in ("rewrite", "closure"):
            options = ["-d", data, "-s", strategy, UNION]
            self.assertEqual(self.rows(ANIMALS, *options), ["felix", "kit", "tom"])
            graphs = self.rows("SELECT ?g { GRAPH ?g { :tom a ?c } } ORDER BY ?g", *options)
            self.assertEqual(graphs, ["more", "pets"])
            self.assertEqual(self.rows("SELECT ?x FROM :pets { ?x a :Cat }", *options), ["tom"])

    def test_other_commands(self) -> None:
        options = ["-d", self.data(PETS), UNION]
        self.assertIn("subclass", self.output("why", *options, ":tom a :Animal"))
        self.assertEqual(self.output("closure", *options, "--inferred-only").count("Animal> ."), 2)
        self.assertRegex(self.output("compare", *options, "-f", "json", "-e", ANIMALS),
                         r'"rows": ?2')
        self.assertIn("needs loaded data", self.failure(
            2, "query", UNION, "--endpoint", "http://127.0.0.1:9/", "-e", "ASK {}"))

    def test_snapshots(self) -> None:
        data = self.data(PETS)
        rules = ["-s", "closure"]
        self.output("load", "-d", data, *rules, "-o", "apart.rho")
        self.output("load", "-d", data, *rules, UNION, "-o", "merged.rho")
        self.output("load", "-d", "apart.rho", *rules, UNION, "-o", "again.rho")
        for options in (["merged.rho"], ["merged.rho", UNION], ["again.rho", UNION],
                        ["apart.rho", UNION, "-q"]):
            self.assertEqual(self.rows(ANIMALS, *rules, "-d", *options), ["kit", "tom"])
        self.assert_note("no closure of the merge",
                         "query", *rules, "-d", "apart.rho", UNION, "-e", ANIMALS)

    def test_aliases(self) -> None:
        data = self.data(PETS + " :felix a :Cat . :rex a :Animal .")
        union, default = "<urn:x-arq:UnionGraph>", "<urn:x-arq:DefaultGraph>"
        animals = "{ ?x a :Animal }"
        cases = {
            f"FROM {union} {animals}": "kit tom",
            f"FROM {default} {animals}": "rex",
            f"FROM {default} FROM :onto {animals}": "felix rex",
            f"FROM {default} FROM {union} FROM :onto FROM :pets {animals}": "felix kit rex tom",
            f"{{ GRAPH {union} {animals} }}": "kit tom",
            f"FROM NAMED :onto FROM NAMED :pets {{ GRAPH {union} {animals} }}": "tom",
            f"FROM :onto FROM :pets {{ GRAPH {default} {animals} }}": "tom",
            f"FROM NAMED {default} {{ GRAPH ?g {animals} }}": "rex",
            f"{{ GRAPH :pets {{ GRAPH {default} {animals} }} }}": "rex",
            f"{{ GRAPH {union} {{ :kit a :Animal }} GRAPH ?x {{ :kit a :Cat }} }}": "more",
            "FROM <urn:x-rdflib:default> { GRAPH ?x { :kit a :Cat } }": "more",
        }
        for body, expected in cases.items():
            for strategy in ("rewrite", "closure"):
                with self.subTest(body, strategy=strategy):
                    rows = self.rows(f"SELECT ?x {body} ORDER BY ?x", "-d", data, "-s", strategy)
                    self.assertEqual(rows, expected.split())

    def test_a_loaded_graph_is_no_alias(self) -> None:
        data = self.data(":a a :B . <urn:x-rdflib:default> { :b a :B }")
        self.assertEqual(
            self.rows("SELECT ?x FROM <urn:x-rdflib:default> { ?x a :B }", "-d", data), ["b"])


class StoredContradictions(NotesTest):
    def assert_as_from_text(self, count: int, text: str, query: str = "ASK { ?s ?p ?o }") -> None:
        data = self.data(text)
        self.rhopath("load", "-r", "owl-rl", "-d", data, "-o", "closed.rho")
        for command in (["query", "-e", query], ["closure"]):
            from_text, stored = (self.rhopath(*command, "-r", "owl-rl", "-d", source).stderr
                                 for source in (data, "closed.rho"))
            self.assertEqual(stored.count("contradiction"), count, stored)
            self.assertCountEqual(stored.splitlines(), from_text.splitlines())

    def test_none(self) -> None:
        self.assert_as_from_text(
            0, ':A owl:disjointWith :B . :p rdfs:range :A . :x :p "1" ; a :B .')

    def test_inferred_triples(self) -> None:
        self.assert_as_from_text(
            1, ":A owl:disjointWith :B . :C rdfs:subClassOf :A . :x a :B, :C .")

    def test_helper_facts(self) -> None:
        self.assert_as_from_text(
            1, ":all a owl:AllDisjointClasses ; owl:members (:A :B :C) . :x a :A, :C .")

    def test_literal_subjects(self) -> None:
        self.assert_as_from_text(1, """:A owl:disjointWith :B . :C rdfs:subClassOf :A .
            :D owl:intersectionOf (:C :E) ; rdfs:subClassOf :B .
            :p rdfs:range :C, :E . :x :p 1 .""")

    def test_blank_predicates(self) -> None:
        self.assert_as_from_text(1, """:x :p :x .
            :p owl:inverseOf [ owl:inverseOf [ a owl:IrreflexiveProperty ] ] .""")

    def test_equal_terms(self) -> None:
        self.assert_as_from_text(
            1, ":a owl:sameAs :b, :c ; a :A . :b a :B . :A owl:disjointWith :B .")

    def test_named_graphs(self) -> None:
        self.assert_as_from_text(1, ":a :b :c . :g { :x a owl:Nothing }", "ASK { GRAPH ?g {} }")
        self.output("query", "-r", "owl-rl", "-d", "closed.rho", "-e", "ASK { ?s ?p ?o }")


if __name__ == "__main__":
    unittest.main()
