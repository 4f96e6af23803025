"""Stores that fail, stall, lie or ask for patience."""

import base64
import json
import os
import re
import subprocess
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

from answers import PREFIXES, StoreTest
from mock_store import Request

THINGS = "".join(f":t{i} a :Thing .\n" for i in range(30))
QUERY = "SELECT ?x { ?x a :Thing }"
PLAIN = ["-r", "none", "--endpoint-option", "max-rows=none"]


def rows_as_json(count: int) -> bytes:
    rows = [{"x": {"type": "uri", "value": f"http://example.org/{i:060}"}} for i in range(count)]
    return json.dumps({"head": {"vars": ["x"]}, "results": {"bindings": rows}}).encode()


class Faults(StoreTest):
    def setUp(self) -> None:
        super().setUp()
        self.store = self.mock(THINGS)
        self.at = ["--endpoint", self.store.url]

    def fails(self, *options: str, status: int = 4) -> str:
        return self.failure(status, "query", *self.at, *PLAIN, *options, "-e", PREFIXES + QUERY)

    def test_retry_after_is_honoured(self) -> None:
        times: list[float] = []

        def fault(request: Request) -> bool:
            times.append(time.monotonic())
            return len(times) == 1 and request.send(429, Retry_After="1")

        self.store.fault = fault
        self.assertEqual(len(self.answer(QUERY, *self.at, *PLAIN)), 31)
        self.assertEqual(len(times), 2)
        self.assertGreaterEqual(times[1] - times[0], 1)

    def test_too_long_a_wait_is_a_failure(self) -> None:
        self.store.fault = lambda request: request.send(429, Retry_After="3600")
        self.assertIn("max-retry-wait", self.fails())
        self.assertEqual(len(self.store.queries), 1)

    def test_retries_are_bounded(self) -> None:
        self.store.fault = lambda request: request.send(503, b"busy\x1b[2J")
        self.assertIn("answered 503: busy?[2J", self.fails())
        self.assertEqual(len(self.store.queries), 4)

    def test_a_dropped_connection_is_tried_again(self) -> None:
        self.store.fault = lambda request: len(self.store.queries) == 1 and request.hang_up()
        self.assertEqual(len(self.answer(QUERY, *self.at, *PLAIN)), 31)

    def test_a_stall_ends_by_either_limit(self) -> None:
        self.store.fault = Request.stall
        self.assertIn("sent nothing", self.fails("--endpoint-option", "timeout=0.2"))
        self.fails("--timeout", "0.2", status=3)

    def test_a_stall_in_the_body(self) -> None:
        self.store.fault = lambda r: r.send(200, b'{"head"', Content_Length="99") and r.stall()
        self.assertIn("sent nothing", self.fails("--endpoint-option", "timeout=0.2"))

    def test_broken_bodies(self) -> None:
        whole = rows_as_json(30)
        half = whole[: whole.index(b"}}", len(whole) // 2) + 2]
        xml = b'<sparql xmlns="http://www.w3.org/2005/sparql-results#"><results><result/>'
        faults: dict[str, Callable[[Request], bool]] = {
            "broke off": lambda r: r.send(200, half, Content_Length="99999") and r.hang_up(),
            "stops in the middle": lambda r: r.send(200, half, Content_Length="") and r.hang_up(),
            "something else": lambda r: r.send(200, half + b"\n## Query cancelled: timeout"),
            "into something": lambda r: r.send(200, whole + b"java.util.TimeoutException"),
            "in the middle": lambda r: r.send(200, xml),
            "S1TAT": lambda r: r.send(200, whole, X_SQL_State="S1TAT"),
            "report of an error": lambda r: r.send(200, whole[:-1] + b', "exception": "late"}'),
            "a page": lambda r: r.send(200, b"<!DOCTYPE html><html></html>"),
            "other than SPARQL results": lambda r: r.send(200, b"{}"),
            "other than SPARQL": lambda r: r.send(200),
            "not UTF-8": lambda r: r.send(200, whole.replace(b"/0", rb"/\udc00")),
            "answered 206": lambda r: r.send(206, whole),
            "answered 404": lambda r: r.send(404),
        }
        for message, self.store.fault in faults.items():
            with self.subTest(message):
                self.assertIn(message, self.fails())

    def test_a_long_answer_streams_and_its_cut_shows(self) -> None:
        body = rows_as_json(150_000)
        query = ["query", *self.at, *PLAIN, "--max-memory", "12M", "-e", PREFIXES + QUERY]
        self.store.fault = lambda request: request.send(200, body)
        lines = self.output(*query).splitlines()
        self.assertEqual(lines[1:], [f"<http://example.org/{i:060}>" for i in range(150_000)])

        self.store.fault = lambda request: request.send(200, body[: len(body) // 4])
        shown = self.rhopath(*query, "-f", "json", status=4).stdout
        self.assertGreater(len(shown), 100_000)
        self.assertRaises(ValueError, json.loads, shown)

    def test_a_cut_that_is_found_late_is_a_failure(self) -> None:
        row = {"rhopath_rows": {"type": "literal", "value": "99999"}}
        count = json.dumps({"results": {"bindings": [row]}}).encode()
        body = rows_as_json(50_000)
        self.store.fault = lambda r: r.send(200, count if "COUNT" in r.query else body)
        done = self.rhopath("query", *self.at, "-r", "none", "-e", PREFIXES + QUERY, status=4)
        self.assertIn("cut its answer at 50000 of 99999 rows", done.stderr)

    def test_a_silent_cut_is_completed(self) -> None:
        self.store.max_rows = 7
        for query in [QUERY, QUERY + " ORDER BY ?x OFFSET 3 LIMIT 20", "SELECT ?c { ?x a ?c }",
                      "CONSTRUCT WHERE { ?x a :Thing }"]:
            with self.subTest(query):
                expected = self.answer(query, "-d", "data.trig")
                self.assertEqual(self.answer(query, *self.at), expected)

    def test_a_cut_at_one_row_is_completed(self) -> None:
        self.store.max_rows = 1
        self.assertEqual(len(self.answer(QUERY + " LIMIT 3", *self.at, "-r", "none")), 4)

    def test_a_store_that_cuts_only_where_there_is_no_limit(self) -> None:
        def cut(request: Request) -> bool:
            self.store.max_rows = None if re.search(r"LIMIT \d+\s*$", request.query) else 1
            return False

        self.store.fault = cut
        self.assertEqual(len(self.answer(QUERY, *self.at, "-r", "none")), 31)

    def test_a_store_that_cannot_count_must_send_a_longer_reply(self) -> None:
        self.store.fault = lambda r: "COUNT" in r.query and r.send(200, rows_as_json(1))
        self.assertEqual(len(self.answer(QUERY, *self.at, "-r", "none")), 31)
        self.store.max_rows = 7
        message = self.failure(4, "query", *self.at, "-r", "none", "-e", PREFIXES + QUERY)
        self.assertIn("may have cut its answer at 7 rows", message)

    def test_virtuosos_own_limit_is_not_believed(self) -> None:
        body = b'{"results": {"bindings": [' + b"{}," * (2**20 - 1) + b"{}]}}"
        row = {"rhopath_rows": {"type": "literal", "value": "2000000"}}
        count = json.dumps({"results": {"bindings": [row]}}).encode()
        self.store.fault = lambda r: r.send(200, count if "COUNT" in r.query else body)
        done = self.rhopath("query", *self.at, *PLAIN, "-e", PREFIXES + QUERY, status=4)
        self.assertIn("cut its answer at 1048576 of 2000000 rows", done.stderr)

    def test_pages_that_overlap_are_a_failure(self) -> None:
        def ignore_offset(request: Request) -> bool:
            request.query = request.query.replace("OFFSET", "#")
            return False

        self.store.max_rows = 10
        self.store.fault = ignore_offset
        message = self.failure(4, "query", *self.at, "-e", PREFIXES + QUERY)
        self.assertIn("cut its answer at 10 of 30 rows", message)

    def test_pages_of_another_answer_are_a_failure(self) -> None:
        def drop_filter(request: Request) -> bool:
            if "LIMIT" in request.query:
                request.query = request.query.replace("FILTER", "#")
            return False

        self.store.max_rows = 10
        self.store.fault = drop_filter
        query = PREFIXES + "SELECT ?x { ?x a :Thing FILTER(?x != :t0) }"
        options = ["--endpoint-option", "fetch-limit=29"]
        message = self.failure(4, "query", *self.at, *options, "-e", query)
        self.assertIn("cut its answer at 10 of 29 rows", message)

    def test_a_schema_that_is_cut_is_completed(self) -> None:
        chain = "".join(f":c{i} rdfs:subClassOf :c{i + 1} .\n" for i in range(9))
        store = self.mock(chain + ":x a :c0 .")
        store.max_rows = 4
        self.assertEqual(self.answer("ASK { :x a :c9 }", "--endpoint", store.url), ["true"])

    def test_blank_nodes_are_not_matched_up_between_pages(self) -> None:
        store = self.mock("[] a :Thing .\n" * 6)
        store.max_rows = 4
        message = self.failure(4, "query", "--endpoint", store.url, "-e", PREFIXES + QUERY)
        self.assertIn("blank-labels=stable", message)

    def test_a_rejected_query_is_answered_from_triples(self) -> None:
        self.store.fault = lambda request: "?x" in request.query and request.send(500, b"too hard")
        rows, plan = self.explained(QUERY, *self.at)
        self.assertEqual(len(rows), 31)
        self.assertIn("in rounds", plan)

    def test_terms_arrive_whole_in_both_formats(self) -> None:
        store = self.mock(r':a :p "q\"\\\né\U0001F600<&", "x"@en-GB, 1.50, "", [], :b .')
        query = "SELECT ?unbound ?o { :a :p ?o }"
        expected = self.answer(query, "-d", "data.trig")
        self.assertEqual(self.answer(query, "--endpoint", store.url), expected)
        store.fault = lambda request: request.send(200, request.answer("xml"))
        self.assertEqual(self.answer(query, "--endpoint", store.url), expected)
        self.assertEqual(self.answer("ASK { :a :p :b }", "--endpoint", store.url), ["true"])
        self.assertEqual(self.answer("ASK { :b :p :a }", "--endpoint", store.url), ["false"])

    def test_a_failed_refresh_keeps_the_last_good_schema(self) -> None:
        program = Path(os.environ["RHOPATH_BUILD"], "tests/stores/refresh")
        query = PREFIXES + "SELECT ?x { ?x a :Item }"
        with subprocess.Popen([program, self.store.url, query], text=True, bufsize=1,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as driver:

            def tell(command: str) -> str:
                assert driver.stdin and driver.stdout
                driver.stdin.write(command + "\n")
                return driver.stdout.readline().strip()

            self.assertEqual(tell("query"), "0 rows")
            self.write("data.trig", PREFIXES + THINGS + ":Thing rdfs:subClassOf :Item .")
            self.assertEqual([tell("query"), tell("refresh"), tell("query")],
                             ["0 rows", "refreshed", "30 rows"])
            self.store.fault = lambda r: "subClassOf" in r.query and r.send(404)
            self.assertIn("answered 404", tell("refresh"))
            self.assertEqual(tell("query"), "30 rows")

            # The same number of rows again is checked once more, and then no longer.
            asked = len(self.store.queries)
            self.assertEqual([tell("query"), tell("query")], ["30 rows", "30 rows"])
            self.assertEqual(len(self.store.queries) - asked, 3)
        self.assertEqual(driver.returncode, 0)


class Credentials(StoreTest):
    BASIC = {"RHOPATH_ENDPOINT_USER": "ann", "RHOPATH_ENDPOINT_PASSWORD": "sesame"}
    BEARER = {"RHOPATH_ENDPOINT_TOKEN": "sesame"}
    HEADERS = ["Basic " + base64.b64encode(b"ann:sesame").decode(), "Bearer sesame"]

    def test_they_do_not_follow_a_redirect(self) -> None:
        for environment, header in zip([self.BASIC, self.BEARER], self.HEADERS):
            first, second = self.mock(THINGS), self.mock(THINGS)
            first.fault = lambda request: request.send(307, Location=second.url)
            with patch.dict(os.environ, environment):
                self.assertEqual(len(self.answer(QUERY, "--endpoint", first.url, *PLAIN)), 31)
            self.assertEqual([r.headers["Authorization"] for r in first.requests], [header])
            self.assertEqual([r.headers["Authorization"] for r in second.requests], [None])

    def test_they_are_not_shown(self) -> None:
        store = self.mock(THINGS)
        store.fault = lambda request: request.send(404, request.headers["Authorization"].encode())
        for environment in [self.BASIC, self.BEARER]:
            with patch.dict(os.environ, environment):
                message = self.failure(4, "query", "--endpoint", store.url, "-e", "ASK { ?s ?p 1 }")
            self.assertRegex(message, r"404: \w+ \*\*\*\n")
        store.fault = lambda request: request.send(401)
        url = store.url.replace("//", "//ann:sesame@") + "?key=sesame"
        message = self.failure(4, "query", "--endpoint", url, "-e", "ASK { ?s ?p 1 }")
        self.assertIn("RHOPATH_ENDPOINT_TOKEN", message)
        self.assertNotIn("sesame", message)

    def test_service_gets_none(self) -> None:
        store, other = self.mock(THINGS), self.mock(THINGS)
        with patch.dict(os.environ, self.BEARER):
            self.answer(f"ASK {{ SERVICE <{other.url}> {{ :t1 a ?c }} }}", "--endpoint", store.url)
        self.assertEqual({r.headers["Authorization"] for r in other.requests}, {None})
        self.assertNotIn("SERVICE", "".join(store.queries))

    def test_a_token_cannot_add_a_header(self) -> None:
        store = self.mock(THINGS)
        with patch.dict(os.environ, {"RHOPATH_ENDPOINT_TOKEN": "a\r\nX-More: b"}):
            self.failure(2, "query", "--endpoint", store.url, "-e", "ASK {}")
        self.assertEqual(store.queries, [])


if __name__ == "__main__":
    unittest.main()
