"""The SPARQL 1.1 Protocol and the other routes, as clients use them."""

import json
import unittest
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from command import ZOO
from server import ANIMAL_ROWS, ANIMALS, Server, ServerTest, product

FORM = "application/x-www-form-urlencoded"
JSON = "application/sparql-results+json"
XML = "application/sparql-results+xml"
TSV = "text/tab-separated-values"
GRAPH = "CONSTRUCT WHERE { :pip a ?class }"


class ZooTest(ServerTest):
    server: Server

    @classmethod
    def setUpClass(cls) -> None:
        cls.server = Server("-d", ZOO)
        cls.addClassCleanup(cls.server.stop)


class Protocol(ZooTest):
    def test_three_ways_to_send_a_query(self) -> None:
        query = 'SELECT ?x ?sum { ?x a :Keeper; :name "Zoë" BIND(1 + 2 AS ?sum) } # & = %'
        for reply in (self.server.get(query=query),
                      self.server.post(urlencode({"query": query}), FORM),
                      self.server.post(query.encode(), 'Application/SPARQL-Query; charset="UTF-8"'),
                      self.server.post(iter([query[:9].encode(), query[9:].encode()]))):
            [row] = reply.json()["results"]["bindings"]
            self.assertEqual([row["x"]["value"], row["sum"]["value"]],
                             ["http://example.org/zoo/zoe", "3"])

    def test_reasoning_can_be_switched_off(self) -> None:
        self.assertEqual(self.server.rows(ANIMALS), ANIMAL_ROWS)
        self.assertEqual(self.server.rows(ANIMALS, infer="true"), ANIMAL_ROWS)
        self.assertEqual(self.server.rows(ANIMALS, infer="false"), [])

    def test_dialect(self) -> None:
        query = "SELECT ?x { :zoe next:::feeds/next:::name ?x } ORDER BY ?x"
        self.assertEqual(self.server.rows(query, dialect="nsparql"), ['"Ottilie"', '"Pip"'])
        self.assertEqual(self.server.get(query=query).status, 400)

    def test_dataset_parameters_replace_those_of_the_query(self) -> None:
        server = self.serve("-d", self.write("graphs.trig", """
            <urn:a> { <urn:x> a <urn:A> . <urn:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf>
                <urn:Top> } <urn:b> { <urn:y> a <urn:A> }"""))
        query = "SELECT ?x FROM <urn:b> { ?x a <urn:Top> } ORDER BY ?x"
        self.assertEqual(server.rows(query), [])
        self.assertEqual(server.rows(query, default_graph_uri=""), [])
        self.assertEqual(server.rows(query, default_graph_uri=["urn:a", "urn:b"]),
                         ["<urn:x>", "<urn:y>"])
        self.assertEqual(server.rows("SELECT ?g { GRAPH ?g {} }", named_graph_uri="urn:b"),
                         ["<urn:b>"])

    def test_negotiation(self) -> None:
        for query, accept, expected in [
            (ANIMALS, "*/*", JSON),
            (ANIMALS, "", JSON),
            (ANIMALS, XML.upper(), XML),
            (ANIMALS, f"{JSON};q=0.5, text/csv;q=0.9, {XML}; q=0.7", "text/csv"),
            (ANIMALS, f"*/*, {XML}", XML),
            (ANIMALS, f"{JSON};q=0, */*", XML),
            (ANIMALS, "text/*", TSV),
            (ANIMALS, f'text/csv;x="a,b;q=1";q=0.1, {TSV};charset=utf-8;q=0.2', TSV),
            (ANIMALS, "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", JSON),
            (ANIMALS, "application/json", "application/json"),
            (GRAPH, "*/*", "text/turtle"),
            (GRAPH, f"{JSON}, application/n-triples;q=0.1", "application/n-triples"),
        ]:
            with self.subTest(accept):
                reply = self.server.get(query=query, headers={"Accept": accept})
                self.assertEqual((reply.status, reply.type), (200, expected))
                self.assertIn("pip", reply.text)
                self.assertIn("Accept", reply.headers["Vary"])

    def test_format_parameter_comes_before_the_header(self) -> None:
        reply = self.server.get(query=ANIMALS, format="csv", headers={"Accept": JSON})
        self.assertEqual(reply.headers["Content-Type"], "text/csv; charset=utf-8")
        reply = self.server.get(query=ANIMALS, format="other", headers={"Accept": XML})
        self.assertEqual(reply.type, XML)

    def test_refusals(self) -> None:
        get, post = self.server.get, self.server.post
        for reply, status, reason in [
            (get(query="SELECT ?x {\n ?x a }"), 400, "<query>:2:7: "),
            (get(query="ASK { ?x a nowhere:C }"), 400, "nowhere"),
            (get(query=["ASK {}", "ASK {}"]), 400, "more than once"),
            (get(query="ASK {}", infer="maybe"), 400, "true or false"),
            (get(query="ASK {}", dialect="sql"), 400, "sql"),
            (get(query="ASK {}", default_graph_uri="urn:a> <urn:b"), 400, "absolute IRI"),
            (get(query="ASK {}\0 and more"), 400, "NUL"),
            (post(b"query=ASK{}\0&infer=false", FORM), 400, "NUL"),
            (post(b'ASK { ?s ?p "\xe9" }'), 400, "UTF-8"),
            (post(b"ASK " + b"{" * 100000 + b"}" * 100000), 400, "<query>:1:"),
            (post("", FORM), 400, "'query' is missing"),
            (post("&" * 20000, FORM), 413, "parameters"),
            (get("/other"), 404, "/sparql"),
            (self.server.request("DELETE", "/sparql"), 405, "GET"),
            (get(query=ANIMALS, headers={"Accept": "text/turtle"}), 406, JSON),
            (get(query=ANIMALS, headers={"Accept": "*/*;q=0"}), 406, JSON),
            (get(query=GRAPH, format="csv"), 406, "text/turtle"),
            (post("ASK {}", "text/plain"), 415, "application/sparql-query"),
            (post("ASK {}", "application/sparql-query;charset=latin1"), 415, "UTF-8"),
        ]:
            with self.subTest(reason):
                self.assert_refused(reply, status, reason)

    def test_service_description(self) -> None:
        reply = self.server.get(headers={"Accept": "application/n-triples"})
        self.assertIn(f"sparql-service-description#endpoint> <{self.server.url}> .", reply.text)
        self.assertIn("<http://www.w3.org/ns/formats/SPARQL_Results_JSON>", reply.text)
        self.assertEqual(self.server.get().type, "text/turtle")

    def test_one_connection_serves_every_kind_of_reply(self) -> None:
        connection = self.server.connect()
        self.addCleanup(connection.close)
        connection.connect()
        first = connection.sock
        many = f"SELECT * {{ {product(2)} }}"
        for method, query, status, rows in [("GET", ANIMALS, 200, 3), ("GET", "?", 400, None),
                                            ("HEAD", ANIMALS, 200, None), ("GET", many, 200, 10000),
                                            ("GET", ANIMALS, 200, 3)]:
            connection.request(method, "/sparql?" + urlencode({"query": query}))
            response = connection.getresponse()
            body = response.read()
            self.assertEqual(response.status, status)
            if rows:
                self.assertEqual(len(json.loads(body)["results"]["bindings"]), rows)
            self.assertIs(connection.sock, first)
        reply = self.server.request("HEAD", "/sparql?" + urlencode({"query": many}))
        self.assertEqual((reply.status, reply.headers["Connection"]), (200, "close"))

    def test_many_clients_each_get_their_own_answers(self) -> None:
        def client(number: int) -> None:
            for turn in range(10):
                mark = number * 100 + turn
                query = f"SELECT ({mark} AS ?mark) ?x {{ ?x a :Animal }} ORDER BY ?x"
                self.assertEqual(self.server.rows(query), [f"{mark}\t{x}" for x in ANIMAL_ROWS])
            rows = self.server.rows(f"SELECT * {{ VALUES ?n {{ {number} }} {product(2)} }}")
            self.assertEqual(set(rows), {f"{number}\t{i // 100}\t{i % 100}" for i in range(10000)})

        with ThreadPoolExecutor(32) as pool:
            list(pool.map(client, range(32)))


class OtherRoutes(ZooTest):
    def test_rewritten_query_needs_no_reasoning(self) -> None:
        for dialect in ("sparql", "nsparql"):
            text = self.server.get("/rewrite", query=ANIMALS, to=dialect).text
            self.assertEqual(self.server.rows(text, dialect=dialect, infer="false"), ANIMAL_ROWS)

    def test_health(self) -> None:
        health = self.server.health()
        self.assertEqual((health["status"], health["edition"]), ("ok", 1))

    def test_why(self) -> None:
        steps = self.server.get("/why", triple=":pip a :Bird").json()["steps"]
        self.assertEqual(steps[0]["rule"], "subclass")
        self.assertEqual([steps[i]["rule"] for i in steps[0]["premises"]], [None, None])
        answer = self.server.get("/why", triple=":pip a :Otter").json()
        self.assertEqual(answer["steps"], [])
        self.assertEqual(answer["misses"][0][1]["text"], ":Penguin rdfs:subClassOf :Otter")

    def test_explain(self) -> None:
        self.assertIn("Plan:", self.server.get("/explain", query=ANIMALS).text)
        reply = self.server.get("/explain", query=ANIMALS, headers={"Accept": "application/json"})
        self.assertEqual(reply.json()["plan"]["rows"], 3)

    def test_compare(self) -> None:
        report = self.server.get("/compare", query=ANIMALS).json()
        self.assertEqual((report["agree"], report["queries"][0]["rows"]), (True, 3))


if __name__ == "__main__":
    unittest.main()
