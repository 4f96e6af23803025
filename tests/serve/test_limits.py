"""The server's limits and guards, and its life from start to end."""

import http.client
import os
import signal
import socket
import subprocess
import unittest
from contextlib import ExitStack
from pathlib import Path

from command import PATIENCE, RHOPATH, ZOO, with_faults
from server import ANIMAL_ROWS, ANIMALS, ENDLESS, FLOOD, ServerTest, product, wait_until

FORM = "application/x-www-form-urlencoded"


def response_on(connection: socket.socket) -> http.client.HTTPResponse:
    response = http.client.HTTPResponse(connection)
    response.begin()
    return response


class Guards(ServerTest):
    def test_updates_are_refused(self) -> None:
        server = self.serve("-d", ZOO)
        self.assert_refused(server.post("CLEAR ALL", "application/sparql-update"), 403, "read-only")
        self.assert_refused(server.post("update=CLEAR+ALL", FORM), 403, "read-only")
        self.assertEqual(server.post("CLEAR ALL").status, 400)
        self.assertEqual(server.rows(ANIMALS), ANIMAL_ROWS)

    def test_no_file_is_read(self) -> None:
        secret = self.write("secret.nt", '<urn:s> <urn:p> "hidden" .')
        iri = Path(secret).as_uri()
        server = self.serve("-d", ZOO)
        for reply in (server.get(query=f"SELECT * FROM <{iri}> {{ ?s ?p ?o }}"),
                      server.get(query=f"SELECT * FROM NAMED <{iri}> {{ GRAPH ?g {{?s ?p ?o}} }}"),
                      server.get(query="SELECT * { ?s ?p ?o }", default_graph_uri=iri),
                      server.get(query=f"SELECT * {{ SERVICE <{iri}> {{ ?s ?p ?o }} }}"),
                      server.get(f"/page/../..{secret}")):
            self.assertLess(reply.status, 500)
            self.assertNotIn("hidden", reply.text)

    def test_host_must_be_known(self) -> None:
        server = self.serve("--allow-host", "sparql.example")
        for host, status in [("localhost:1", 200), ("127.0.0.1", 200), ("[::1]:1", 200),
                             ("SPARQL.example:80", 200), ("rebound.example", 403),
                             ("localhost.rebound.example", 403), ("127.0.0.1.example", 403)]:
            self.assertEqual(server.get("/health", {"Host": host}).status, status, host)
        reply = self.serve().get("/", headers={"Host": "sparql.example"})
        self.assert_refused(reply, 403, "its allow-host list")

    def test_host_is_given_once(self) -> None:
        hosts = "Host: localhost\r\nhost: other.example"
        with self.serve().send(f"GET /health HTTP/1.1\r\n{hosts}\r\n\r\n") as connection:
            self.assertIn(b" 400 ", connection.recv(100))

    def test_target_may_be_a_whole_url(self) -> None:
        server = self.serve()
        self.assertIs(server.get(server.url, query="ASK {}").json()["boolean"], True)
        self.assertEqual(server.get(server.origin).type, "text/html")

    def test_cors(self) -> None:
        ours, other = "https://ours.example", "https://other.example"
        for options, expected in [("", [None, None]), (f"--cors {ours}/", [ours, None]),
                                  ("--cors *", ["*", "*"])]:
            server = self.serve(*options.split())
            for method, target in [("GET", "?query=ASK{}"), ("GET", "?query=?"), ("OPTIONS", "")]:
                replies = [server.request(method, "/sparql" + target, None, {"Origin": origin})
                           for origin in (ours, other)]
                self.assertEqual([r.headers["Access-Control-Allow-Origin"] for r in replies],
                                 expected)
        for header in ("Authorization", "Content-Type"):
            self.assertIn(header, replies[0].headers["Access-Control-Allow-Headers"])

    def test_no_page(self) -> None:
        server = self.serve("--no-page")
        for path in ("/", "/page/main.js", "/info", "/why", "/explain", "/compare", "/check"):
            self.assertEqual(server.get(path).status, 404)
        self.assertEqual(server.get(query="ASK {}").status, 200)


class Limits(ServerTest):
    def test_body(self) -> None:
        server = self.serve("--max-body", "1K")
        self.assertEqual(server.post("ASK {}".ljust(1024)).status, 200)
        for body in ("ASK {}".ljust(1025), b" " * 5000000, iter([b"ASK {}", b" " * 1024])):
            self.assert_refused(server.post(body), 413, "the server's max-body")
        for header in ("Content-Length: 2000\r\nExpect: 100-continue",
                       "Content-Length: 1000000000000"):
            with server.send(f"POST /sparql HTTP/1.1\r\nHost: localhost\r\n{header}\r\n\r\n") as s:
                self.assertIn(b" 413 ", s.recv(100))

    def test_time(self) -> None:
        server = self.serve("--timeout", "0.2")
        self.assert_refused(server.get(query=ENDLESS), 503, "time limit of 0.2 s")
        self.assert_refused(server.get(query=ENDLESS, timeout="100"), 503, "of 0.2 s")
        self.assert_refused(server.get(query=ENDLESS, timeout="0.05"), 503, "of 0.05 s")

    def test_time_has_units(self) -> None:
        server = self.serve("--timeout", "1m")
        for text, limit in [("50ms", "0.05 s"), ("0.06s", "0.06 s"), ("0.0005m", "0.03 s")]:
            self.assert_refused(server.get(query=ENDLESS, timeout=text), 503, limit)
        for text in ("s", "30x", "-1s", "1ss", "infs"):
            self.assert_refused(server.get(query="ASK {}", timeout=text), 400, "'timeout'")

    def test_empty_parameters_are_absent(self) -> None:
        server = self.serve("-d", ZOO)
        fields = "timeout=&format=&infer=&dialect=&default-graph-uri=&named-graph-uri&update="
        fields += "&query=&query=ASK{?x+a+:Animal}"
        for reply in (server.request("GET", f"/sparql?{fields}"), server.post(fields, FORM)):
            self.assertIs(reply.json()["boolean"], True)
        self.assert_refused(server.post("query=", FORM), 400, "'query' is missing")
        self.assert_refused(server.post("", "application/sparql-update"), 403, "read-only")

    def test_memory(self) -> None:
        server = self.serve("-d", ZOO, "--max-memory", "4M")
        self.assert_refused(server.get(query=FLOOD + " ORDER BY ?v3"), 503, "memory limit")
        self.assertEqual(server.rows(ANIMALS), ANIMAL_ROWS)

    def test_late_failure_breaks_the_reply(self) -> None:
        server = self.serve("--max-memory", "16M")
        query = f"SELECT DISTINCT ?v6 ?v5 ?v4 ?v3 (STR(?v0) AS ?s) {{ {product(7)} }}"
        for version, failure in [("1.1", http.client.IncompleteRead), ("1.0", ConnectionError)]:
            with server.begin(query, version) as connection, response_on(connection) as response:
                self.assertEqual(response.status, 200)
                with self.assertRaises(failure):
                    response.read()

    def test_queries_at_once(self) -> None:
        server = self.serve("--max-queries", "1", "--max-wait", "0")
        with server.begin(ENDLESS):
            wait_until(lambda: server.health()["running"])
            reply = server.get(query="ASK {}")
            self.assert_refused(reply, 503, "its max-queries")
            self.assertEqual(reply.headers["Retry-After"], "1")

    def test_client_that_leaves_gives_up_its_turn(self) -> None:
        server = self.serve("--max-queries", "1")
        for query in (ENDLESS, FLOOD):
            with server.begin(query):
                wait_until(lambda: server.health()["running"])
                waiting = server.begin("ASK {}")
                wait_until(lambda: server.health()["waiting"])
            with waiting, response_on(waiting) as response:
                self.assertEqual(response.read(), b"true\n")

    def test_idle_clients_are_dropped_but_not_slow_queries(self) -> None:
        server = self.serve("--max-idle", "1", "--timeout", "1.5")
        with server.send("GET /spa") as silent, server.begin(FLOOD):
            self.assert_refused(server.get(query=ENDLESS), 503, "time limit")
            self.assertEqual(silent.recv(100), b"")
            wait_until(lambda: not server.health()["running"])

    def test_slow_reader_loses_its_turn_after_the_time_limit(self) -> None:
        server = self.serve("--max-idle", "0", "--timeout", "1", "--max-queries", "1")
        padded = FLOOD.replace("*", f'("{"x" * 2000}" AS ?padding)')
        with server.begin(padded) as connection, response_on(connection) as response:
            self.assertEqual(server.get(query="ASK {}").status, 200)
            with self.assertRaises((ConnectionError, http.client.IncompleteRead)):
                response.read()

    def test_connections(self) -> None:
        server = self.serve("--max-connections", "1")
        with server.begin("ASK {}") as held:
            self.assertIn(b" 200 ", held.recv(1000))
            with self.assertRaises(ConnectionError):
                server.health()
            wait_until(lambda: "as max-connections allows" in server.log)

    def test_connection_without_a_thread(self) -> None:
        flag = self.folder / "no-threads"
        server = self.serve(wrapper=with_faults(f"NO_THREADS={flag}"))
        flag.touch()
        for _ in range(3):
            self.assert_refused(server.post("ASK {}"), 503, "cannot start a thread\n")
        flag.unlink()
        self.assertEqual(server.post("ASK {}").status, 200)
        server.stop()
        self.assertIn("(1 so far): the system has no thread", server.log)
        self.assertLess(server.log.count("no thread"), 3)

    def test_connections_fit_the_limit_on_open_files(self) -> None:
        for limits, room in [("20:200", 30), ("20:40", 20)]:
            server = self.serve("--max-connections", "30",
                                wrapper=["prlimit", f"--nofile={limits}"])
            with ExitStack() as held:
                for _ in range(room):
                    self.assertIn(b" 200 ", held.enter_context(server.begin("ASK {}")).recv(1000))
                with self.assertRaises(ConnectionError):
                    server.health()
            self.assertEqual("room for only 20 connections" in server.log, room == 20)

    def test_long_idle_time_does_not_wrap_around(self) -> None:
        server = self.serve("--max-idle", "115964117")  # As milliseconds in 32 bits, this is 8.
        with server.begin("ASK {}") as connection, response_on(connection) as response:
            response.read()
            connection.settimeout(0.2)
            with self.assertRaises(TimeoutError):
                connection.recv(1)


class Life(ServerTest):
    def test_port_in_use(self) -> None:
        port = str(self.serve().port)
        self.assertIn(f"cannot listen on 127.0.0.1 port {port}",
                      self.failure(1, "serve", "--port", port))

    def test_drain_lets_a_reply_finish(self) -> None:
        server = self.serve()
        query = f'SELECT ?v0 ?v1 ("{"x" * 2000}" AS ?padding) {{ {product(2)} }}'
        with server.begin(query) as connection, response_on(connection) as response:
            server.process.send_signal(signal.SIGTERM)
            wait_until(lambda: "shutting down" in server.log)
            with self.assertRaises(ConnectionRefusedError):
                server.health()
            self.assertEqual(response.read().count(b"\n"), 10001)
            self.assertEqual(server.process.wait(PATIENCE), 0)

    def test_drain_has_an_end(self) -> None:
        server = self.serve("--drain", "0.1", "--max-queries", "1")
        with server.begin(ENDLESS), server.begin(ENDLESS):
            wait_until(lambda: server.health()["waiting"])
            server.stop()

    def test_hang_up_loads_again_and_keeps_the_last_good_data(self) -> None:
        server = self.serve("-d", self.write("data.nt", "<urn:a> <urn:p> <urn:old> .\n"))
        query = "SELECT ?o { <urn:a> <urn:p> ?o }"
        with server.begin(f"SELECT * {{ ?s ?p ?o {product(7)} }}") as connection:
            with response_on(connection) as begun:
                self.write("data.nt", "<urn:a> <urn:p> <urn:new> .\n")
                server.process.send_signal(signal.SIGHUP)
                wait_until(lambda: server.health()["edition"] == 2)
                self.assertEqual(server.rows(query), ["<urn:new>"])
                self.assertIn(b"<urn:old>", begun.read(20000000)[-100:])

        self.write("data.nt", "broken\n")
        server.process.send_signal(signal.SIGHUP)
        wait_until(lambda: "data.nt:1:1" in server.log)
        self.assertEqual((server.health()["status"], server.rows(query)), ("stale", ["<urn:new>"]))

    def snapshot_of(self, word: str, count: int) -> bytes:
        text = "".join(f"<urn:s> <urn:p> <urn:{word}{i}> .\n" for i in range(count))
        self.output("load", "-d", self.write("source.nt", text), "-o", "made.rho")
        return (self.folder / "made.rho").read_bytes()

    def test_copying_over_a_snapshot_changes_nothing_until_hang_up(self) -> None:
        served, query = self.folder / "served.rho", "SELECT ?o { ?s <urn:p> ?o } ORDER BY ?o"
        served.write_bytes(self.snapshot_of("old", 2000))
        server = self.serve("-d", str(served))
        old = server.rows(query)
        with server.begin(f"SELECT * {{ ?s ?p ?o {product(7)} }}") as connection:
            with response_on(connection) as begun:
                for count in (2000, 9000, 1):
                    served.write_bytes(self.snapshot_of("new", count))
                    self.assertEqual(server.rows(query), old)
                    self.assertIn(b"<urn:old", begun.read(8000000)[-100:])
        server.process.send_signal(signal.SIGHUP)
        wait_until(lambda: server.health()["edition"] == 2)
        self.assertEqual(server.rows(query), ["<urn:new0>"])

    def test_hang_up_during_a_copy_keeps_the_old_snapshot(self) -> None:
        new = self.snapshot_of("new", 2000)
        for name, length in [("a.rho", 0), ("b.rho", 20), ("c.rho", len(new) // 2), ("d", 0)]:
            served = self.folder / name
            served.write_bytes(self.snapshot_of("old", 1))
            server = self.serve("-d", str(served))
            served.write_bytes(new[:length])
            server.process.send_signal(signal.SIGHUP)
            wait_until(lambda: "refresh" in server.log)
            self.assertIn("truncated, or still being written", server.log)
            self.assertEqual(server.rows("SELECT ?o { ?s <urn:p> ?o }"), ["<urn:old0>"])

    def test_hang_up_during_the_first_load_is_put_off(self) -> None:
        slow = self.folder / "slow.nt"
        os.mkfifo(slow)
        command = [RHOPATH, "serve", "--port", "0", "-d", str(slow)]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr
            try:
                with open(slow, "w", encoding="utf-8"):
                    process.send_signal(signal.SIGHUP)
                self.assertIn("listening", process.stderr.readline())
                self.assertTrue(any("only once" in line for line in process.stderr))
            finally:
                process.terminate()
        self.assertEqual(process.returncode, 0)

    def test_standard_input_is_not_loaded_again(self) -> None:
        server = self.serve("-d", "-", "--refresh", "0.01", stdin=Path(ZOO).read_text("utf-8"))
        wait_until(lambda: "can be read only once" in server.log)
        self.assertEqual(server.rows(ANIMALS), ANIMAL_ROWS)


if __name__ == "__main__":
    unittest.main()
