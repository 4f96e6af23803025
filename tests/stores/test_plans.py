"""Plans that split a query: what the store is sent, how much comes back, and --explain."""

import json
import unittest

from answers import HERE, PARTS, PREFIXES, ROUNDS, StoreTest
from mock_store import Mock
from server import ServerTest

WEAK = ["nested-patterns=no", "recursive-paths=no"]
N_OTHERS = 300
STAFF = """
:boss rdfs:subPropertyOf :knows . :Cook rdfs:subClassOf :Person .
:ann a :Cook ; :in :kitchen ; :boss :bob ; :name "Ann" . :bob a :Person ; :in :kitchen ; :boss :cy .
:cy :knows :dee ; :name "Cy" .
""" + "".join(f':x{i} a :Person ; :name "{i}" ; :knows :y{i} .\n' for i in range(N_OTHERS))


def settings(*names: str) -> list[str]:
    return [word for name in names for word in ("--endpoint-option", name)]


class Plans(StoreTest, ServerTest):
    store: Mock

    def check(self, data: str, query: str, way: str, *more: str) -> int:
        """The answer must be the local one. Returns how many rows or triples were fetched."""
        self.store = self.mock(data)
        rows, told = self.explained(query, "--endpoint", self.store.url, *settings(*WEAK, *more))
        self.assertEqual(rows, self.answer(query, "-d", "data.trig"))
        self.assertGreater(len(rows), 1)
        self.assertIn(way, told)
        return int(told.split("; ")[1].split()[0])

    def test_bindings_narrow_each_part(self) -> None:
        for rest in ["OPTIONAL { ?x :name ?n }", "FILTER NOT EXISTS { ?x :name ?n }",
                     "MINUS { ?x :name ?n }", "{ ?x :name ?n } UNION { ?x :knows ?n }",
                     "BIND(?x AS ?y) ?y a :Person"]:
            with self.subTest(rest):
                query = f"SELECT * {{ ?x :in :kitchen {rest} }}"
                self.assertLess(self.check(STAFF, query, PARTS), 6)
                self.assertRegex("\n".join(self.store.queries), r"VALUES \?[xy] { :ann :bob }")

    def test_a_limit_reaches_the_left_of_an_optional(self) -> None:
        query = """SELECT (COUNT(*) AS ?c)
                   { SELECT * { ?x a :Person OPTIONAL { ?x :name ?n } } LIMIT 3 }"""
        self.assertLess(self.check(STAFF, query, PARTS), 7)

    def test_an_aggregate_stays_in_the_store(self) -> None:
        query = """SELECT ?c (COUNT(*) AS ?n) { ?x a ?c } GROUP BY ?c HAVING(COUNT(*) > 1)
                   ORDER BY DESC(?n)"""
        self.assertEqual(self.check(STAFF, query, PARTS), 2)

    def test_a_path_starts_from_its_bindings(self) -> None:
        for pattern in [":ann :knows+ ?y", "?y :knows+ :dee", "?x :in :kitchen ; :knows* ?y",
                        "?x :in :kitchen OPTIONAL { ?x (:knows/^:knows)+ ?y }"]:
            with self.subTest(pattern):
                self.assertLess(self.check(STAFF, f"SELECT * {{ {pattern} }}", ROUNDS), 8)

    def test_a_path_in_a_named_graph(self) -> None:
        data = f":g {{ {STAFF} }} :ann :knows :other ."
        self.assertLess(self.check(data, "SELECT * { GRAPH :g { :ann :knows+ ?y } }", ROUNDS), 8)

    def test_a_graph_that_does_not_exist_has_no_axioms(self) -> None:
        options = ["--endpoint", self.mock(":g { :a :p :b }").url, "-r", "owl-rl"]
        for graph, found in [(":g", "true"), (":none", "false")]:
            with self.subTest(graph):
                self.assertEqual(self.answer(f"ASK {{ GRAPH {graph} {{ ?s a ?c }} }}", *options),
                                 [found])

    def test_now_has_one_value(self) -> None:
        self.check(STAFF, """SELECT ?x { { ?x a :Cook BIND(NOW() AS ?a) } FILTER(?a = ?b)
            { ?x :name ?n BIND(NOW() AS ?b) } ?x :knows+ :dee }""", ROUNDS, "nested-patterns=yes")

    def test_a_limit_inside_exists_applies_after_substitution(self) -> None:
        self.check(":a :q :b . :b :q :d .", """SELECT * { ?s :q ?o FILTER NOT EXISTS
            { ?s :q ?b MINUS { SELECT ?b ?s { ?s :q ?b } LIMIT 1 } } }""", PARTS)

    def test_a_long_chain_is_not_a_request_for_each_link(self) -> None:
        chain = "".join(f":n{i} :next :n{i + 1} .\n" for i in range(1500))
        self.check(chain, "SELECT * { :n0 :next+ ?y }", ROUNDS)
        self.assertLess(len(self.store.queries), 25)

    def test_a_path_without_constants_starts_from_its_smallest_neighbour(self) -> None:
        query = "SELECT * { ?x a :Person ; :name ?n ; :in ?room ; :knows+ ?y }"
        self.assertLess(self.check(STAFF, query, ROUNDS), 8)

    def test_keys_are_split_into_blocks(self) -> None:
        query = "SELECT * { ?x a :Person OPTIONAL { ?x :name ?n } }"
        self.check(STAFF, query, PARTS, "max-values=100")
        self.assertEqual(sum("VALUES ?x" in query and "COUNT" not in query
                             for query in self.store.queries), 4)

    def test_blank_nodes_in_two_replies_are_fetched_in_one(self) -> None:
        homes = ":ann :home [ :city :Oslo ] . :bob :home [ :city :Rome ] ; :in :kitchen ."
        self.check(homes, "SELECT * { ?x :in :kitchen OPTIONAL { ?x :home ?h } }", PARTS)
        self.check(homes, "SELECT ?x ?c { ?x :home ?h OPTIONAL { ?h :city ?c } }", HERE)

    def test_the_limit_counts_all_parts(self) -> None:
        store = self.mock(STAFF)
        query = PREFIXES + "SELECT * { ?x a :Person OPTIONAL { ?x :name ?n } }"
        options = settings(*WEAK, f"fetch-limit={N_OTHERS + 100}")
        self.assertIn("fetch-limit", self.failure(3, "query", "--endpoint", store.url, *options,
                                                  "-e", query))

    def test_a_failure_in_a_later_part_gives_no_rows(self) -> None:
        store = self.mock(STAFF)
        store.fault = lambda request: "name" in request.query and request.send(403, b"no names")
        query = PREFIXES + "SELECT * { ?x :in :kitchen OPTIONAL { ?x :name ?n } }"
        options = ["--endpoint", store.url, *settings(*WEAK)]
        self.assertIn("no names", self.failure(4, "query", *options, "-e", query))

    def test_explain_lists_each_request(self) -> None:
        store = self.mock(STAFF)
        proxy = self.serve("--endpoint", store.url, *settings(*WEAK))
        for query, way, reason in [("SELECT * { ?x a :Cook }", "store", "can run it"),
                                   ("SELECT * { :ann :knows+ ?y }", "rounds", "recursive-paths"),
                                   ("SELECT * { ?x a :Cook OPTIONAL { ?x :name ?n } }", "parts",
                                    "nested-patterns")]:
            with self.subTest(way):
                proxy.get(query=PREFIXES + query)
                store.queries.clear()
                plan = json.loads(proxy.get("/explain", {"Accept": "application/json"},
                                            query=PREFIXES + query).text)
                self.assertEqual(plan["way"], way)
                self.assertIn(reason, plan["reason"])
                requests = plan["requests"]
                self.assertEqual([request["bytes_sent"] for request in requests],
                                 [len(sent) for sent in store.queries])
                self.assertEqual(sum(request["rows"] for request in requests),
                                 {"store": 1, "rounds": 3, "parts": 2}[way])
                self.assertTrue(all(request["bytes_received"] > 0 and request["time_ms"] > 0
                                    for request in requests))
        done = self.rhopath("query", "--explain", "--endpoint", store.url, "-e", PREFIXES + query)
        self.assertRegex(done.stderr, r"rows +bytes sent +received +ms +query\n +\d+ +\d+ +\d+")


class Service(StoreTest):
    def test_it_gets_the_bindings(self) -> None:
        store = self.mock(STAFF)
        self.write("local.ttl", PREFIXES + ':ann :shift 1 . :bob :shift 2 ; :alias "Cy" .')
        for pattern, values, count in [
            ("?x :shift ?s SERVICE <{}> {{ ?x :name ?n }}", "ann> <http://example.org/bob> }", 1),
            ("?x :shift ?s OPTIONAL {{ SERVICE <{}> {{ ?x :name ?n }} }}", "VALUES ?x", 2),
            ("?x :alias ?n SERVICE <{}> {{ ?y :name ?n }}", 'VALUES ?n { "Cy" }', 1),
        ]:
            with self.subTest(pattern):
                store.queries.clear()
                rows = self.answer(f"SELECT * {{ {pattern.format(store.url)} }}", "-d", "local.ttl")
                self.assertEqual(len(rows) - 1, count)
                self.assertTrue(any(values in query for query in store.queries), store.queries)
                self.assertTrue(all("VALUES" in sent for sent in store.queries if "name" in sent))

    def test_a_variable_that_it_may_leave_unbound_is_no_key(self) -> None:
        store = self.mock(STAFF)
        query = f"""SELECT ?n {{ VALUES ?n {{ "Ann" "Al" }}
                    SERVICE <{store.url}> {{ ?x :in :kitchen OPTIONAL {{ ?x :name ?n }} }} }}"""
        self.assertEqual(self.answer(query), ['"Al"', '"Ann"', '"Ann"', "?n"])

    def test_a_failure_counts_even_if_nothing_could_match(self) -> None:
        store = self.mock(STAFF)
        store.fault = lambda request: request.send(404)
        query = "SELECT ?v {{ BIND(BNODE() AS ?s) BIND(1 AS ?v) SERVICE {} <{}> {{ ?s ?p ?o }} }}"
        self.assertEqual(self.answer(query.format("SILENT", store.url)), ["1", "?v"])
        self.failure(4, "query", "-e", query.format("", store.url))

    def test_an_endpoint_without_values_gets_the_body_alone(self) -> None:
        store = self.mock(STAFF)
        store.fault = lambda request: "VALUES" in request.query and request.send(400, b"syntax")
        query = f"SELECT ?n {{ VALUES ?x {{ :ann }} SERVICE <{store.url}> {{ ?x :name ?n }} }}"
        self.assertEqual(self.answer(query), ['"Ann"', "?n"])

    def test_a_blank_node_is_one_node_for_all_bindings(self) -> None:
        store = self.mock("".join(f":x{i} :home _:h{i % 2} .\n" for i in range(2500)))
        query = f"""SELECT (COUNT(DISTINCT ?h) AS ?n)
                    {{ ?x :home [] OPTIONAL {{ SERVICE <{store.url}> {{ ?x :home ?h }} }} }}"""
        self.assertEqual(self.answer(query, "-d", "data.trig"), ["2", "?n"])


if __name__ == "__main__":
    unittest.main()
