"""Which plan a query takes, what the store is asked, and SERVICE."""

import unittest

from answers import HERE, ONE, PARTS, PREFIXES, ROUNDS, StoreTest

ZOO = """
:Cat rdfs:subClassOf :Animal . :owns rdfs:range :Animal . :mother rdfs:subPropertyOf :parent .
:tom a :Cat ; :mother :kit . :kit :parent :max . :ann :owns :rex ; :home [ :city :Oslo ] .
:noise :level 1, 2, 3, 4, 5, 6, 7, 8, 9 .
"""
ANIMALS = "SELECT ?x { ?x a :Animal }"


class Modes(StoreTest):
    def check(self, data: str, query: str, mode: str, *options: str, settings: str = "") -> str:
        """The answer must be the local one. Returns all that the store was asked."""
        store = self.mock(data)
        remote = [word for one in settings.split() for word in ("--endpoint-option", one)]
        rows, told = self.explained(query, "--endpoint", store.url, *remote, *options)
        self.assertEqual(rows, self.answer(query, "-d", "data.trig", *options))
        self.assertGreater(len(rows), 1)
        self.assertIn(mode, told)
        self.mode = told
        self.assertEqual(len({request.client_address for request in store.requests}), 1)
        return "\n".join(store.queries)

    def test_one_query_goes_out(self) -> None:
        self.write("schema.ttl", PREFIXES + ZOO.split("\n")[1])
        store = self.mock(ZOO)
        settings = ["--endpoint-option", "schema=given", "--endpoint-option", "max-rows=none"]
        rows = self.answer(ANIMALS, "--endpoint", store.url, "--schema", "schema.ttl", *settings)
        self.assertEqual(len(rows), 3)
        self.assertEqual(len(store.queries), 1)

    def test_only_an_iri_or_a_blank_node_passes_for_a_subject(self) -> None:
        """A triple term of RDF 1.2 is no literal either."""
        self.assertIn("FILTER(isIRI(?x) || isBlank(?x))", self.check(ZOO, ANIMALS, ONE))

    def test_a_given_schema_joins_the_stores(self) -> None:
        self.write("schema.ttl", PREFIXES + ":Animal rdfs:subClassOf :Being . :eve a :Being .")
        self.check(ZOO, "SELECT ?x { ?x a :Being }", ONE, "--schema", "schema.ttl")

    def test_a_schema_is_left_in_the_store(self) -> None:
        for settings in ["schema=store", "schema-limit=2"]:
            self.assertIn("subClassOf+", self.check(ZOO, ANIMALS, ONE, settings=settings))
        self.check(ZOO, "SELECT * { ?x :parent+ ?y }", ROUNDS, settings="schema=store")
        kinds = ZOO + ":kind rdfs:subPropertyOf rdf:type . :bo :kind :Cat ."
        self.check(kinds, ANIMALS, ONE, settings="schema=store")

    def test_an_untidy_schema_is_not_left_there(self) -> None:
        store = self.mock(ZOO + ":kind rdfs:subPropertyOf rdfs:subClassOf .")
        query = ["query", "--endpoint", store.url, "-e", PREFIXES + ANIMALS, "--endpoint-option"]
        self.assertIn("about the terms of RDFS", self.failure(1, *query, "schema=store"))
        self.assertIn("schema-limit", self.failure(3, *query, "schema-limit=2"))

    def test_only_what_the_query_touches_is_fetched(self) -> None:
        self.check(ZOO, "SELECT * { ?x :parent+ ?y }", ROUNDS, settings="recursive-paths=no")
        self.assertIn(" 2 rows", self.mode)
        self.check(ZOO, "SELECT * { ?x :parent+ ?y }", HERE, "-s", "closure")
        self.assertIn(" 5 triples", self.mode)

    def test_the_limit_on_fetching(self) -> None:
        store = self.mock(ZOO)
        options = ["--endpoint", store.url, "--endpoint-option", "fetch-limit=4", "-s", "closure"]
        message = self.failure(3, "query", *options, "-e", PREFIXES + ANIMALS)
        self.assertIn("Raise the endpoint's fetch-limit", message)

    def test_a_blank_class_is_one_node_in_schema_and_data(self) -> None:
        data = ZOO + ":Cat rdfs:subClassOf _:r . _:r :on :tail ; rdfs:subClassOf :Odd . :bo a _:r ."
        self.check(data, "SELECT * { ?x a [ :on ?part ] }", ONE)
        self.check(data, "SELECT * { ?x a [ :on ?part ] }", HERE, "-s", "closure")
        self.check(data, "SELECT * { ?x a :Odd }", ONE)

    def test_descriptions_and_templates(self) -> None:
        self.check(ZOO, "DESCRIBE :tom", ONE)
        self.check(ZOO, "DESCRIBE ?x ?y { ?x :mother ?y }", ONE)
        self.check(ZOO, "DESCRIBE :ann", HERE)
        self.check(ZOO, "CONSTRUCT { [] :is :counted } { ?x a :Animal }", ONE)

    def test_dialects_and_other_rules(self) -> None:
        self.check(ZOO, "SELECT * { ?x (next:::parent)+ ?y }", HERE, "--dialect", "nsparql")
        data = ZOO + ":child <http://www.w3.org/2002/07/owl#inverseOf> :parent ."
        self.check(data, "SELECT * { ?x :child ?y }", ONE, "-r", "owl-rl")
        self.check(ZOO, ANIMALS, ONE, "-r", "rdfs")
        self.check(ZOO, "SELECT * { ?x a rdf:Property }", HERE, "-r", "rdfs")

    def test_rows_are_sorted_here_where_sorting_is_not_pushed_down(self) -> None:
        for query in ["SELECT ?x { ?x :level ?n } ORDER BY DESC(?n + 1) LIMIT 3",
                      "SELECT ?x (COUNT(*) AS ?n) { ?x :owns [] } GROUP BY ?x ORDER BY ?n",
                      "CONSTRUCT { ?x :is ?n } { ?x :level ?n } ORDER BY DESC(?n) LIMIT 2"]:
            asked = self.check(ZOO, query, PARTS, settings="nested-patterns=no")
            self.assertNotIn("ORDER", asked)
        by_count = "SELECT ?x { ?x :parent ?y } GROUP BY ?x ORDER BY COUNT(*) ?x LIMIT 1"
        self.check(ZOO, by_count, PARTS, settings="nested-patterns=no")
        product = "SELECT * { ?x :level ?n, ?m } ORDER BY ?n ?m LIMIT 2"
        self.check(ZOO, product, HERE, settings="nested-patterns=no fetch-limit=20")

    def test_from_construct(self) -> None:
        inner = "FROM CONSTRUCT { ?x a :Pet . :Pet rdfs:subClassOf :Friend } { ?x a :Animal }"
        homes = "FROM CONSTRUCT WHERE { ?x :home ?h } FROM CONSTRUCT WHERE { ?h :city ?c }"
        dialect = ["--dialect", "psparql"]
        self.check(ZOO, f"SELECT * {homes} {{ ?x :home [ :city ?c ] }}", HERE, *dialect)
        self.check(ZOO, f"SELECT * {inner} {{ ?x ?p ?o }}", HERE, *dialect)
        self.assertIn(" 5 triples", self.mode)
        mixed = ["query", "--endpoint", self.mock(ZOO).url, *dialect, "-e"]
        self.assertIn("GRAPH", self.failure(1, *mixed, PREFIXES + f"ASK FROM :g {inner} {{}}"))

    def test_what_a_request_carries(self) -> None:
        store = self.mock(ZOO)
        url = store.url + "?default-graph-uri=urn:a&key=1&named-graph-uri=urn%3Ab&more#part"
        self.answer("ASK {}", "--endpoint", url, "--endpoint-option", "contact=ann@example.org")
        request = store.requests[0]
        self.assertEqual(request.path, "/sparql")
        self.assertTrue(request.body.endswith(b"&key=1&more"))
        self.assertEqual(request.form["default-graph-uri"], ["urn:a"])
        self.assertEqual(request.form["named-graph-uri"], ["urn:b"])
        self.assertRegex(request.headers["User-Agent"], r"^rhopath/\S+ \(ann@example.org\)$")

    def test_own_rules_fetch_only_their_premises(self) -> None:
        rule = "{name: r, if: '?x ex:mother ?m . ?m ex:parent ?g', then: '?x ex:elder ?g'}"
        self.write("own.yaml", f"prefixes: {{ex: 'http://example.org/'}}\nrules: [{rule}]\n")
        self.check(ZOO, "SELECT * { :tom :elder ?g }", ONE, "-r", "own.yaml")
        self.check(ZOO, "SELECT * { :tom :elder ?g }", HERE, "-r", "own.yaml", "-s", "closure")
        self.assertIn(" 2 triples", self.mode)

    def test_each_graph_has_its_own_schema(self) -> None:
        data = ":g1 { :Cat rdfs:subClassOf :Animal . :tom a :Cat } :g2 { :kit a :Cat }"
        self.check(data, "SELECT * { GRAPH :g1 { ?x a :Animal } }", ONE)
        self.check(data, "SELECT * { GRAPH ?g { ?x a :Animal } }", HERE)
        self.check(data, "SELECT * FROM :g1 FROM :g2 { ?x a :Animal }", ONE)

    def test_long_lists_are_split(self) -> None:
        data = "".join(f":c{i} rdfs:subClassOf :Animal . :x{i} a :c{i} .\n" for i in range(20))
        asked = self.check(data, ANIMALS, ONE, settings="max-values=8")
        self.assertGreaterEqual(asked.count("VALUES ?class"), 3)

    def test_rewrite_uses_the_stores_schema(self) -> None:
        printed = self.output("rewrite", "--endpoint", self.mock(ZOO).url, "-e", PREFIXES + ANIMALS)
        self.assertIn("?x a :Cat", printed)

    def test_wrong_usage(self) -> None:
        at = ["query", "-e", "ASK {}", "--endpoint", self.mock(ZOO).url]
        self.assertIn("fetch-limit", self.failure(2, *at, "--endpoint-option", "fetch=1"))
        self.assertIn("seconds", self.failure(2, *at, "--endpoint-option", "timeout=soon"))
        self.assertIn("ASCII", self.failure(2, *at, "--endpoint-option", "contact=a\r\nX: b"))
        self.assertIn("-d", self.failure(2, *at, "-d", "data.trig"))
        self.assertIn("http://", self.failure(2, *at[:-1], f"file://{self.folder}/data.trig"))


class Service(StoreTest):
    def test_its_body_is_not_reasoned_over(self) -> None:
        store = self.mock(ZOO)
        query = f"SELECT ?x ?p {{ ?x a :Animal SERVICE <{store.url}> {{ ?x ?p :kit }} }}"
        rows = self.answer(query, "-d", "data.trig")
        self.assertEqual(rows, ["<http://example.org/tom>\t<http://example.org/mother>", "?x\t?p"])

    def test_a_cut_reply_is_completed(self) -> None:
        store = self.mock(ZOO)
        store.max_rows = 4
        query = f"SELECT (SUM(?n) AS ?sum) {{ SERVICE <{store.url}> {{ :noise :level ?n }} }}"
        self.assertEqual(self.answer(query), ["45", "?sum"])

    def test_failures_and_silence(self) -> None:
        store = self.mock(ZOO)
        store.fault = lambda request: request.send(404)
        self.failure(4, "query", "-e", f"ASK {{ SERVICE <{store.url}> {{ ?s ?p ?o }} }}")
        self.assertEqual(self.answer(f"ASK {{ SERVICE SILENT <{store.url}> {{}} }}"), ["true"])
        own_file = f"ASK {{ SERVICE <file://{self.folder}/data.trig> {{}} }}"
        self.assertIn("only http and https", self.failure(1, "query", "-e", own_file))


if __name__ == "__main__":
    unittest.main()
