"""Literal constants in front of a real store. The oracle is the store's own answer to the single
pattern `?s :p constant`; every plan must agree with it."""

import random
import re

from answers import PREFIXES, StoreTest, seeds
from stores import Store

XSD = "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
NAMESPACE = "http://example.org/"
PLANS: list[list[str]] = [[], ["-s", "closure"], ["--endpoint-option", "nested-patterns=no"]]

# Some store takes several literals of each family for one.
# A value with no time zone differs from the rest, since Virtuoso is inconsistent on those.
FAMILIES = [
    ["true", '"1"^^xsd:boolean', "1", "1.0", "false", "0"],
    ["1.50", "1.5", "1.5e0", "15e-1", '"1.5"^^xsd:float'],
    ["007", "7", "+7", "7.0", '"7"^^xsd:int', '"07"^^xsd:nonNegativeInteger', '"7"^^xsd:byte'],
    [f'"2020-01-01T{time}"^^xsd:dateTime'
     for time in ["10:00:00Z", "10:00:00+00:00", "11:00:00+01:00", "10:00:00.0Z", "12:00:00"]],
    ['"2020-01-01Z"^^xsd:date', '"2020-01-01+00:00"^^xsd:date', '"10:00:00Z"^^xsd:time',
     '"10:00:00+00:00"^^xsd:time', '"2021"^^xsd:gYear'],
    ['"x"', '"x"^^xsd:string', '"x"@en-GB', '"x"@en-gb', '"x"@en', '"x"^^:own'],
]

# Each has one row for each subject that has the constant C under :p or its sub-property :q.
MATCHING = [
    "?x :p C",
    "?x a :T ; :p C",
    "?x :p C OPTIONAL { ?x :knows ?y }",
    "?x ?p C FILTER(?p = :p)",
    "?x a :T OPTIONAL { ?x :p C BIND(:yes AS ?y) } FILTER(bound(?y))",
    "?x a :T FILTER EXISTS { ?x :p C }",
    "?x a :T MINUS { ?x a :T MINUS { ?x :p C } }",
    "?x :p+ C",
    "C ^:p+ ?x",
    "?x :p* C FILTER(isIRI(?x))",
    "GRAPH :g1 { ?x :p C }",
    "GRAPH ?g { ?x :p C OPTIONAL { ?x :knows ?y } }",
    "{ SELECT DISTINCT ?x { VALUES ?o { C } ?x :p ?o } }",
    "{ SELECT DISTINCT ?x { BIND(C AS ?c) BIND(?c AS ?o) ?x :p ?o } }",
    "?x a :T VALUES ?o { C } FILTER EXISTS { ?x :p ?o }",
]


class LiteralTest(StoreTest):
    """A subclass sets `store`, and `parameters` if the store's URL needs more."""

    store: Store
    parameters = ""

    def fill(self, turtle: str) -> None:
        """The default graph and :g1 get the same triples."""
        self.write("data.trig", f"{PREFIXES}{XSD}{turtle}\n:g1 {{ {turtle} }}\n")
        self.store.load(self.folder / "data.trig")

    def rows(self, query: str, *options: str) -> list[str]:
        found = self.answer(XSD + query, "--endpoint", self.store.url + self.parameters, *options)
        return [row.replace(f"<{NAMESPACE}", "").replace(">", "") for row in found
                if not row.startswith("?")]

    def matched(self, constant: str) -> list[str]:
        """Strings that RDF takes for one term count as one, whatever the store does."""
        forms = next((same for same in [FAMILIES[-1][:2], FAMILIES[-1][2:4]] if constant in same),
                     [constant])
        queries = [f"SELECT ?s {{ ?s {p} {form} }}" for form in forms for p in [":p", ":q"]]
        return sorted({row["s"]["value"].removeprefix(NAMESPACE) for query in queries
                       for row in self.store.select(PREFIXES + XSD + query)})

    def test_a_constant_matches_with_and_without_optional(self) -> None:
        for stored, asked in [(literal, literal) for literal in [
            "true", "1.50", "1.5e0", "007", '"7"^^xsd:int', "3.14159265e0", '"PT60M"^^xsd:duration',
            '"2020-01-01T10:00:00+00:00"^^xsd:dateTime', '"x"@en-gb',
        ]] + [('"x"^^xsd:string', '"x"'), ('"x", "x"^^xsd:string', '"x"')]:
            self.fill(f":ann a :Person ; :value {stored} . :bob a :Person ; :value 2 .")
            for rest in ["", "OPTIONAL { ?x :knows ?y }"]:
                for plan in PLANS[:2]:
                    with self.subTest(stored=stored, rest=rest, plan=plan):
                        query = f"SELECT ?x {{ ?x a :Person ; :value {asked} {rest} }}"
                        self.assertEqual(self.rows(query, *plan), ["ann"])

    def test_random_literals(self) -> None:
        for seed in seeds(len(FAMILIES)):
            rand = random.Random(seed)
            family = FAMILIES[seed % len(FAMILIES)]
            objects = family * 3 + rand.choice(FAMILIES)
            self.fill(":q rdfs:subPropertyOf :p . " + " ".join(
                f":s{i} a :T ; :p {rand.choice(objects)} ; :q {rand.choice(objects)} ."
                for i in range(8)))
            for pattern in MATCHING:
                constant = rand.choice(family)
                query = re.sub(r"\bC\b", constant, f"SELECT ?x {{ {pattern} }}")
                expected = self.matched(constant)
                for plan in PLANS[:2] if seed % 2 else PLANS[::2]:
                    with self.subTest(seed=seed, query=query, plan=plan):
                        self.assertEqual(self.rows(query, *plan), expected)

    def test_variables_keep_the_stores_spelling(self) -> None:
        self.fill(":a :p true . :b :p 1 . :c :p 1.0 . :a :q 1 . :b :q true . :c :q 1e0 .")
        own = self.rows("SELECT ?x ?o { ?x :q ?o }")
        self.assertEqual(len({row.split()[1] for row in own}), 3)
        expected = [row for row in own if row[0] in self.rows("SELECT ?x { ?x :p true }")]
        self.assertEqual(self.rows("SELECT ?x ?o { ?x :p true ; :q ?o }", *PLANS[1]), expected)
        query = "SELECT ?x ?o { { VALUES ?o { true } ?y :p ?o FILTER(false) } UNION { ?x :q ?o } }"
        self.assertEqual(self.rows(query, *PLANS[1]), own)

    def test_no_row_is_gained(self) -> None:
        self.fill(":a :p 1.50 . :b :q 1.5e0 . :c :q 1.5 .")
        found = self.rows("SELECT ?x { ?x :p 1.50 }")
        for query, expected in [
            ("SELECT ?x { VALUES ?o { 1.50 } OPTIONAL { ?x :p ?o } OPTIONAL { :z ?q ?y } }", found),
            ("SELECT ?x { VALUES ?o { 1.50 1.50 } ?x :p ?o }", found * 2),
            ("SELECT (COUNT(*) AS ?n) { ?x (:p|:none)* 1.50 OPTIONAL { ?x :q ?y } }", ["2"]),
        ]:
            with self.subTest(query):
                self.assertEqual(self.rows(query, *PLANS[1]), expected)

    def test_many_constants(self) -> None:
        self.fill(" ".join(f":s{i} :p 0{i}, {i}.50 ." for i in range(40)))
        listed = " ".join(f"00{i}" for i in range(5, 45))
        query = f"SELECT ?x ?o {{ VALUES ?o {{ {listed} }} ?x :p ?o }}"
        direct = self.store.select(PREFIXES + query)
        self.assertEqual(len(self.rows(query, *PLANS[1])), len(direct))
        query = query.replace(" 00", " 0")
        self.assertEqual(len(self.rows(query, *PLANS[1])), 35)

    def test_constants_in_rules(self) -> None:
        self.fill(":a :p true . :b :p 1.50 . :c :p 007 ; :q true . :d :p 2 .")
        rules = "".join(f"- {{name: r{i}, if: '?x ex:p {constant}', then: '?x ex:q true'}}\n"
                        for i, constant in enumerate(["true", "1.50"]))
        self.write("own.yaml", f"prefixes: {{ex: '{NAMESPACE}'}}\nrules:\n{rules}")
        self.assertEqual(self.rows("SELECT ?x { ?x :q true }", "-r", "own.yaml"), ["a", "b", "c"])

    def test_constants_in_path_dialects_and_schemas(self) -> None:
        self.fill(":a :p 1.50 ; a :A . :b :p 2 . :A rdfs:subClassOf 1.50 . [] :r 007 .")
        query = "SELECT ?x { ?x next:::p/self::1.50 ?y }"
        self.assertEqual(self.rows(query, "--dialect", "nsparql"), ["a"])
        self.assertEqual(self.rows("SELECT ?x { ?x a 1.50 }"), ["a"])
        self.assertEqual(self.rows("SELECT ?x { ?x :r 007 }", *PLANS[1]), ["_:"])
