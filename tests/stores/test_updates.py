"""SPARQL Update through the command and the server, against a mock that only records updates."""

import os
import signal
import socket
import threading
import unittest
from unittest.mock import patch
from urllib.parse import urlencode

from answers import PREFIXES, StoreTest
from command import ZOO
from mock_store import Request
from server import Reply, Server, ServerTest, wait_until
from test_access import LOGIN, demand_digest

DATA = """:Cat rdfs:subClassOf :Animal . :tom a :Cat . :rex a :Dog .
    :kindOf rdfs:subPropertyOf :under . :under rdfs:subPropertyOf rdfs:subClassOf ."""
INSERT = "INSERT DATA { :a :p :b }"
FEED = "INSERT { ?x :fed true } WHERE { ?x a :Animal }"
ANIMALS = PREFIXES + "SELECT ?x { ?x a :Animal } ORDER BY ?x"
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def post_update(server: Server, update: str, origin: str = "", **fields: str) -> Reply:
    named = {name.replace("_", "-"): value for name, value in fields.items()}
    return server.request("POST", "/sparql", urlencode({"update": PREFIXES + update, **named}),
                          {**FORM, "Origin": origin} if origin else FORM)


class UpdateTest(StoreTest, ServerTest):
    def setUp(self) -> None:
        super().setUp()
        self.store = self.mock(DATA)

    def last_update(self) -> str:
        return " ".join(self.store.updates[-1].replace("http://example.org/", "").split())


class Command(UpdateTest):
    def sent(self, update: str, *options: str, parameters: str = "") -> str:
        self.output("update", "--endpoint", self.store.url + parameters, *options,
                    "-e", PREFIXES + update)
        return self.last_update()

    def fails(self, update: str, *options: str, parameters: str = "", status: int = 1) -> str:
        return self.failure(status, "update", "--endpoint", self.store.url + parameters, *options,
                            "-e", PREFIXES + update)

    def test_only_the_where_is_rewritten(self) -> None:
        update = "DELETE WHERE { ?x a :Animal ; :age 99 }"
        template, where = self.sent(update).split("WHERE", 1)
        self.assertEqual(("<Cat>" in template, "<Cat>" in where), (False, True))
        self.assertNotIn("<Cat>", self.sent(update, "-r", "none"))

    def test_deleting_one_pattern_needs_no_reasoning(self) -> None:
        self.assertEqual(self.sent("DELETE WHERE { :a :p :b } ; DELETE WHERE { ?s ?p ?o }"),
                         "DELETE DATA { <a> <p> <b> . } ; DELETE { ?s ?p ?o . } WHERE { ?s ?p ?o }")
        self.assertEqual(self.store.queries, [])
        for update in ["DELETE { GRAPH :g { ?x a :Animal } } WHERE { ?x a :Animal }",
                       "DELETE { ?x a :Dog } WHERE { ?x a :Animal }"]:
            self.assertIn("<Cat>", self.sent(update))

    def test_a_dry_run_sends_nothing(self) -> None:
        command = ["update", "--endpoint", self.store.url, self.write("u.ru", PREFIXES + FEED)]
        text = self.output(*command, "--dry-run")
        self.assertEqual(self.store.updates, [])
        self.output(*command)
        self.assertEqual(self.store.updates, [text])

    def test_nothing_is_sent_of_a_refused_update(self) -> None:
        for operation, reason, *options in [
            (f"LOAD SILENT <{self.store.url}>", "LOAD is not allowed"),
            (f"INSERT {{}} WHERE {{ FILTER EXISTS {{ SERVICE <{self.store.url}> {{}} }} }}",
             "SERVICE is not allowed", "-r", "none"),
            ("INSERT { :a :p ?x } WHERE { BIND(:f() AS ?x) }", "extension functions", "-r", "none"),
            ("DELETE { ?x :p ?y } WHERE { ?x :p+ ?y }", "recursive-paths",
             "--endpoint-option", "recursive-paths=no"),
            ("CLEAR GRAPH <urn:x-arq:UnionGraph>", "read-only"),
            ("INSERT DATA { :a :p ?x }", "cannot have variables"),
        ]:
            with self.subTest(operation):
                self.assertRegex(self.fails(f"{INSERT} ;\n{operation}", *options),
                                 f"<update>:5:.*{reason}")
        self.assertEqual(self.store.updates, [])

    def test_a_where_after_a_change_of_the_schema_is_refused(self) -> None:
        for first in ["INSERT DATA { :Dog rdfs:subClassOf :Animal }", "CLEAR DEFAULT",
                      "INSERT DATA { :Dog :kindOf :Animal }", "DELETE WHERE { :Cat ?p ?o }",
                      "DELETE DATA { :p rdfs:range :Animal }"]:
            with self.subTest(first):
                self.assertIn("separate requests", self.fails(f"{first} ; {INSERT} ; {FEED}"))
        self.assertIn("separate requests", self.fails(f"{INSERT} ; {FEED}", "-r", "owl-rl"))
        self.assertEqual(self.store.updates, [])
        self.assertIn("<Cat>", self.sent(f"INSERT DATA {{ :a a :Dog }} ; {FEED} ; CLEAR ALL"))
        self.assertIn("CLEAR", self.sent(f"CLEAR ALL ; {FEED}", "-r", "none"))

    def test_graphs(self) -> None:
        change = "DELETE { ?s :p 1 } WHERE { ?s :q 2 }"
        url = "?default-graph-uri=urn:d"
        for update, parameters, expected in [
            (f"WITH :g {change}", "",
             "DELETE { GRAPH <g> { ?s <p> 1 . } } USING <g> WHERE { ?s <q> 2 }"),
            ("WITH :g DELETE { ?s :p 1 } WHERE { GRAPH :h { ?s :q 2 } }", "",
             "DELETE { GRAPH <g> { ?s <p> 1 . } } WHERE { GRAPH <g> { GRAPH <h> { ?s <q> 2 } } }"),
            ("DELETE DATA { GRAPH <urn:x-rdflib:default> { :a :p 'x'@en-GB } }", "",
             'DELETE DATA { <a> <p> "x"@en-GB . <a> <p> "x"@en-gb . }'),
            (change, url,
             "DELETE { GRAPH <urn:d> { ?s <p> 1 . } } USING <urn:d> WHERE { ?s <q> 2 }"),
            ("COPY DEFAULT TO :g ; CLEAR DEFAULT", url,
             "COPY GRAPH <urn:d> TO GRAPH <g> ; CLEAR GRAPH <urn:d>"),
        ]:
            self.assertEqual(self.sent(update, "-r", "none", parameters=parameters), expected)
        self.assertEqual(list(self.store.requests[-1].form), ["update"])
        self.assertIn("name each graph", self.fails("DROP ALL", parameters=url))
        self.assertIn("sets the dataset", self.fails(f"WITH :g {change}", parameters=url))
        self.assertIn("no single default graph",
                      self.fails(INSERT, parameters=url + "&default-graph-uri=urn:e"))

    def test_update_url_and_login(self) -> None:
        writer = self.mock(DATA)
        self.store.fault = demand_digest
        accepted: list[str] = []

        def fault(request: Request) -> bool:
            if demand_digest(request):
                return True
            accepted.append(request.path)
            return False

        writer.fault = fault
        with patch.dict(os.environ, LOGIN):
            self.output("update", "--endpoint", self.store.url, "-e", PREFIXES + FEED,
                        "--endpoint-option", f"update-url={writer.url}/update")
        self.assertEqual((self.store.updates, writer.queries, accepted),
                         ([], [], ["/sparql/update"]))

    def test_an_update_is_sent_once(self) -> None:
        unknown = "the outcome of the update is unknown"
        for fault, message in [
            (Request.hang_up, unknown),
            (Request.stall, unknown),
            (lambda r: r.send(200, b"half", Content_Length="99") and r.hang_up(), unknown),
            (lambda r: r.send(504), unknown),
            (lambda r: r.send(307, Location="/sparql"), unknown),
            (lambda r: r.send(503, b"busy"), "the update failed: .* 503: busy"),
            (lambda r: r.send(400, b"no such graph"), "the update failed: .* no such graph"),
        ]:
            self.store.updates.clear()
            self.store.fault = lambda request: not request.query and fault(request)
            self.assertRegex(self.fails(FEED, "--endpoint-option", "timeout=1", status=4), message)
            self.assertEqual(len(self.store.updates), 1)

    def test_a_connection_that_breaks_after_a_digest_challenge(self) -> None:
        self.store.fault = lambda request: demand_digest(request) or request.hang_up()
        with patch.dict(os.environ, LOGIN):
            message = self.fails(INSERT, "--endpoint-option", "auth=digest", status=4)
        self.assertIn("unknown", message)
        self.assertEqual(len(self.store.updates), 2)  # The first got the challenge.

    def test_a_store_that_is_down(self) -> None:
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            url = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
            self.assertIn("no update was sent",
                          self.failure(4, "update", "--endpoint", url, "-e", "CLEAR ALL"))

    def test_local_data(self) -> None:
        self.assertIn("SIGHUP", self.failure(2, "update", "-d", ZOO, "-e", "CLEAR ALL"))


class Protocol(UpdateTest):
    def proxy(self, *options: str) -> Server:
        return self.serve("--endpoint", self.store.url, "--allow-update", *options)

    def add_dogs(self) -> None:
        self.write("data.trig", PREFIXES + DATA + ":Dog rdfs:subClassOf :Animal .")

    def test_updates_are_off_by_default(self) -> None:
        self.assert_refused(post_update(self.serve("--endpoint", self.store.url), INSERT), 403,
                            "allow-update")
        self.assert_refused(post_update(self.serve("-d", ZOO, "--allow-update"), INSERT), 403,
                            "SIGHUP")
        self.assertEqual(self.store.updates, [])

    def test_requests(self) -> None:
        config = self.write("server.yaml", f"endpoint: {self.store.url}\nallow-update: true\n")
        server = self.serve("-c", config)
        self.assertEqual(server.post(PREFIXES + FEED, "application/sparql-update").status, 200)
        self.assertIn("<Cat>", self.last_update())
        reply = post_update(server, FEED, infer="false", using_graph_uri="urn:g")
        self.assertEqual(reply.status, 200)
        self.assertRegex(self.last_update(), r"USING <urn:g> WHERE \{ \?x a <Animal> \}$")
        self.assertEqual(server.post("", "application/sparql-update").status, 200)
        self.assert_refused(server.get(update="CLEAR ALL"), 400, "POST")
        self.assert_refused(post_update(server, INSERT, query="ASK {}"), 400, "no query")
        self.assert_refused(post_update(server, "CLEAR"), 400, "expected GRAPH")
        self.assert_refused(post_update(server, f"WITH :g {FEED}", using_graph_uri="urn:g"), 400,
                            "cannot be combined")
        self.assertEqual(len(self.store.updates), 2)

    def test_origins(self) -> None:
        server = self.proxy("--cors", "*", "--cors", "https://app.example")
        for origin in ["https://other.example", "null"]:
            self.assert_refused(post_update(server, INSERT, origin), 403, "origin")
        self.assertEqual(self.store.updates, [])
        self.assertEqual(post_update(server, INSERT, "https://app.example").status, 200)

    def test_the_next_query_sees_the_new_schema(self) -> None:
        server = self.proxy()
        self.add_dogs()
        self.assertEqual(len(server.rows(ANIMALS)), 1)
        self.assertEqual(post_update(server, INSERT).status, 200)
        self.assertEqual(len(server.rows(ANIMALS)), 2)

    def test_no_query_runs_on_a_schema_that_could_not_be_fetched_again(self) -> None:
        server = self.proxy()
        self.add_dogs()
        self.store.fault = lambda request: "subClassOf" in request.query and request.send(404)
        self.assert_refused(post_update(server, INSERT), 502, "the update was applied")
        self.assertEqual(server.get(query=ANIMALS).status, 502)
        self.store.fault = lambda request: False
        self.assertEqual(len(server.rows(ANIMALS)), 2)

    def test_a_reload_that_overlaps_an_update(self) -> None:
        server = self.proxy("--endpoint-option", "max-rows=none")
        self.store.queries.clear()
        server.process.send_signal(signal.SIGHUP)
        wait_until(lambda: server.health()["edition"] == 2)
        last_of_reload = self.store.queries[-1]
        fetched, updated = threading.Event(), threading.Event()

        def delay(request: Request) -> bool:
            if fetched.is_set() or request.query != last_of_reload:
                return False
            old_schema = request.answer()
            fetched.set()
            updated.wait()
            return request.send(200, old_schema)

        self.store.fault = delay
        self.addCleanup(updated.set)
        server.process.send_signal(signal.SIGHUP)
        wait_until(fetched.is_set)
        self.add_dogs()
        self.assertEqual(post_update(server, INSERT).status, 200)
        updated.set()
        wait_until(lambda: server.health()["edition"] == 3)
        self.assertEqual(len(server.rows(ANIMALS)), 2)


if __name__ == "__main__":
    unittest.main()
