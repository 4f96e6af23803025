"""Logins and redirects, odd terms, and the reasons that stores give for their failures."""

import hashlib
import hmac
import json
import os
import re
import unittest
from unittest.mock import patch

from answers import PREFIXES, StoreTest
from command import SOURCE
from mock_store import Request
from server import ServerTest

DATA = ":a a :Thing ."
QUERY = "SELECT ?x { ?x a :Thing }"
ROWS = ["<http://example.org/a>", "?x"]
LOGIN = {"RHOPATH_ENDPOINT_USER": "ann", "RHOPATH_ENDPOINT_PASSWORD": "sesame"}
AWS = {"AWS_ACCESS_KEY_ID": "KEYID", "AWS_SECRET_ACCESS_KEY": "sesame",
       "AWS_SESSION_TOKEN": "session-sesame"}


def at(url: str, *settings: str) -> list[str]:
    options = [f"--endpoint-option={setting}" for setting in ("max-rows=none", *settings)]
    return ["--endpoint", url, "-r", "none", *options]


def demand_digest(request: Request, nonce: str = "n0") -> bool:
    """RFC 7616 with MD5, for the user in LOGIN."""
    def md5(*parts: str) -> str:
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    given = dict(re.findall(r'(\w+)="?([^",]*)', request.headers.get("Authorization", "")))
    expected = md5(md5("ann", "store", "sesame"), nonce, given.get("nc", ""),
                   given.get("cnonce", ""), "auth", md5("POST", request.path))
    challenge = f'Digest realm="store", nonce="{nonce}", qop="auth"'
    return given.get("response") != expected and request.send(401, b"who?",
                                                              WWW_Authenticate=challenge)


def demand_sigv4(request: Request) -> bool:
    """AWS Signature Version 4, for the keys in AWS."""
    given = dict(re.findall(r"(\w+)=([^, ]*)", request.headers["Authorization"]))
    time = request.headers["X-Amz-Date"]
    scope = [time[:8], "eu-west-1", "neptune-db", "aws4_request"]
    names = given["SignedHeaders"]
    headers = "".join(f"{name}:{request.headers[name]}\n" for name in names.split(";"))
    canonical = ["POST", request.path, "", headers, names, hashlib.sha256(request.body).hexdigest()]
    digest = hashlib.sha256("\n".join(canonical).encode()).hexdigest()
    key = b"AWS4sesame"
    for part in [*scope, "\n".join(["AWS4-HMAC-SHA256", time, "/".join(scope), digest])]:
        key = hmac.digest(key, part.encode(), "sha256")
    valid = (given["Signature"] == key.hex() and given["Credential"] == "/".join(["KEYID", *scope])
             and "x-amz-security-token" in names)
    return not valid and request.send(403, b'{"message": "bad signature"}')


class AccessTest(StoreTest):
    def setUp(self) -> None:
        super().setUp()
        self.store = self.mock(DATA)

    def fails(self, *options: str, status: int = 4) -> str:
        return self.failure(status, "query", *options, "-e", PREFIXES + QUERY)


class Logins(AccessTest, ServerTest):
    def test_digest(self) -> None:
        schemes: list[str] = []

        def fault(request: Request) -> bool:
            schemes.append(request.headers.get("Authorization", "none").split()[0])
            return demand_digest(request)

        self.store.fault = fault
        with patch.dict(os.environ, LOGIN):
            self.assertEqual(self.answer(QUERY, *at(self.store.url)), ROWS)
            self.assertEqual((schemes[0], schemes[-1]), ("Basic", "Digest"))
            schemes.clear()
            self.assertEqual(self.answer(QUERY, *at(self.store.url, "auth=digest")), ROWS)
            self.assertEqual(schemes, ["none", "Digest"])
            self.assertIn("answered 401", self.fails(*at(self.store.url, "auth=basic")))
        self.assertEqual(self.answer(QUERY, *at(self.store.url.replace("//", "//ann:sesame@"))),
                         ROWS)
        with patch.dict(os.environ, {**LOGIN, "RHOPATH_ENDPOINT_PASSWORD": "wrong"}):
            self.assertRegex(self.fails(*at(self.store.url)), r"answered 401 .*_PASSWORD.*: who\?")

    def test_digest_after_the_nonce_has_expired(self) -> None:
        self.store.fault = demand_digest
        with patch.dict(os.environ, LOGIN):
            server = self.serve(*at(self.store.url))
        for nonce in ["n0", "n1", "n2"]:
            self.store.fault = lambda request: demand_digest(request, nonce)
            self.assertEqual(server.rows(PREFIXES + QUERY), ROWS[:1])

    def test_digest_on_a_store_that_needs_no_login(self) -> None:
        with patch.dict(os.environ, LOGIN):
            self.assertEqual(self.answer(QUERY, *at(self.store.url, "auth=digest")), ROWS)
        self.assertEqual(len(self.store.queries), 1)

    def test_the_shipped_configurations_log_in(self) -> None:
        for name in ["fuseki", "virtuoso", "graphdb", "rdf4j", "stardog", "neptune"]:
            self.store.fault = lambda r: demand_sigv4(r) if name == "neptune" else demand_digest(r)
            with self.subTest(name), patch.dict(os.environ, {**LOGIN, **AWS}):
                config = str(SOURCE / f"configs/{name}.yaml")
                server = self.serve("--config", config, "--endpoint", self.store.url)
                self.assertEqual(server.rows(PREFIXES + QUERY), ROWS[:1])

    def test_sigv4(self) -> None:
        self.store.fault = demand_sigv4
        options = at(self.store.url, "aws-sigv4=eu-west-1:neptune-db")
        with patch.dict(os.environ, AWS):
            self.assertEqual(self.answer(QUERY, *options), ROWS)
        with patch.dict(os.environ, {**AWS, "AWS_SECRET_ACCESS_KEY": "wrong"}):
            self.assertIn("bad signature", self.fails(*options))
        with patch.dict(os.environ, {**AWS, "AWS_ACCESS_KEY_ID": ""}):
            self.assertIn("AWS_ACCESS_KEY_ID", self.fails(*options, status=2))

    def test_headers(self) -> None:
        options = at(self.store.url, "header=X-Key: k ${STORE_KEY}", "header=X-A: 1\nX-B: 2")
        with patch.dict(os.environ, {"STORE_KEY": "sesame"}):
            self.assertEqual(self.answer(QUERY, *options), ROWS)
        sent = self.store.requests[0].headers
        self.assertEqual([sent[name] for name in ("X-Key", "X-A", "X-B")], ["k sesame", "1", "2"])
        self.assertIn("STORE_KEY, which is not set", self.fails(*options, status=2))
        with patch.dict(os.environ, {"STORE_KEY": "a\r\nX-More: b"}):
            self.assertIn("cannot carry", self.fails(*options, status=2))
        done = self.fails(*at(self.store.url, "header=sesame"), status=2)
        self.assertIn("NAME: VALUE", done)
        self.assertNotIn("sesame", done)

    def test_parameters_go_in_the_body(self) -> None:
        url = self.store.url + "?timeout=5s&default-graph-uri=urn:g"
        self.answer(QUERY, *at(url))
        self.answer(QUERY, *at(url, "parameters=url"))
        self.assertEqual([(r.path, sorted(r.form)) for r in self.store.requests],
                         [("/sparql", ["default-graph-uri", "query", "timeout"]),
                          ("/sparql?timeout=5s", ["default-graph-uri", "query"])])

    def secret_options(self) -> list[list[str]]:
        url = self.store.url + "?key=open-sesame"
        return [at(url, "header=X-Key: ${RHOPATH_ENDPOINT_PASSWORD}", "header=X-Id: plain-sesame"),
                at(url, "aws-sigv4=eu-west-1:neptune-db")]

    def test_secrets_stay_with_the_origin(self) -> None:
        other = self.mock(DATA)
        with patch.dict(os.environ, {**LOGIN, **AWS}):
            for options in self.secret_options():
                self.store.fault = lambda request: request.send(307, Location=other.url)
                self.assertEqual(self.answer(QUERY, *options), ROWS)
                self.store.fault = lambda request: False
                self.answer(f"ASK {{ SERVICE <{other.url}> {{ :a a ?c }} }}", *options)
        self.assertGreaterEqual(len(other.requests), 4)
        for request in other.requests:
            self.assertNotRegex(f"{request.path} {request.headers} {request.form}",
                                "(?i)sesame|authorization|x-amz")

    def test_a_redirect_within_the_origin_keeps_the_login(self) -> None:
        self.store.fault = lambda r: (r.send(301, Location="/new") if r.path == "/sparql"
                                      else demand_digest(r))
        with patch.dict(os.environ, LOGIN):
            self.assertEqual(self.answer(QUERY, *at(self.store.url)), ROWS)
        self.store.fault = lambda request: request.send(302, Location="/sparql")
        self.assertIn("redirects more than 5 times", self.fails(*at(self.store.url)))

    def test_secrets_are_not_shown(self) -> None:
        def echo(request: Request) -> bool:
            own = [value for name, value in request.headers.items() if name.startswith("X-")]
            return request.send(403, f"{own} {request.form['key']}".encode())

        self.store.fault = echo
        for options in self.secret_options():
            with patch.dict(os.environ, {**LOGIN, **AWS}):
                message = self.fails(*options)
            self.assertIn("***", message)
            self.assertNotIn("sesame", message)


def java_trace(request: Request) -> bytes:
    return (f"SPARQL-QUERY: queryStr={request.query}\njava.util.concurrent.TimeoutException\n"
            "\tat java.util.concurrent.FutureTask.get(FutureTask.java:205)\n").encode()


class Reasons(AccessTest):
    def test_a_query_that_timed_out_is_sent_once(self) -> None:
        qlever = json.dumps({"query": "x" * 900, "exception": "Sort timed out"}, indent=2)
        neptune = '{"code": "TimeLimitExceededException", "detailedMessage": "A timeout"}'
        tomcat = "<html><style>h1 {}</style><h1>Query evaluation took too long</h1></html>"
        for status, body, reason in [
            (503, "Query timed out\n", "503: Query timed out\n"),
            (500, "", "500: java.util.concurrent.TimeoutException\n"),
            (429, qlever, "429: Sort timed out\n"),
            (500, neptune, "500: TimeLimitExceededException: A timeout\n"),
            (503, tomcat, "503: Query evaluation took too long\n"),
            (504, "upstream", "504: upstream\n"),
        ]:
            with self.subTest(reason):
                self.store.queries.clear()
                self.store.fault = lambda r: r.send(status, body.encode() or java_trace(r))
                self.assertIn(reason, self.fails(*at(self.store.url)))
                self.assertEqual(len(self.store.queries), 1)

    def test_a_ban_keeps_its_reason(self) -> None:
        self.store.fault = lambda request: request.send(403, b"You have been banned until noon.")
        self.assertIn("banned until noon", self.fails(*at(self.store.url)))

    def test_a_failure_after_status_200_keeps_its_reason(self) -> None:
        start = b'{"results": {"bindings": [{"x": {"type": "uri", "value": "urn:'
        trailer = b"\n !!!!>># An error occurred. The error message was:\nOut of memory"
        for tail, length, reason in [(trailer, "", ": Out of memory\n"),
                                     (trailer, "9999", ": Out of memory\n"),
                                     (b"", "", ": java.util.concurrent.TimeoutException\n"),
                                     (b"\n## Query cancelled", "", "## Query cancelled\n")]:
            with self.subTest(reason):
                self.store.fault = lambda r: r.send(200, start + (tail or java_trace(r)),
                                                    Content_Length=length) and r.hang_up()
                self.assertIn(reason, self.fails(*at(self.store.url)))


class Functions(AccessTest):
    def test_only_standard_casts_are_pushed_down(self) -> None:
        xsd = "http://www.w3.org/2001/XMLSchema#"
        for function, pushed in [(xsd + "integer", True), (xsd + "int", False),
                                 ("http://www.w3.org/2005/xpath-functions#upper-case", False)]:
            call = f"<{function}>('1')"
            for query in [f"SELECT ?x {{ ?x a :Thing FILTER EXISTS {{ FILTER(STR({call})) }} }}",
                          f"SELECT ?x {{ ?x a :Thing }} GROUP BY ?x HAVING (COUNT({call}) = 1)"]:
                with self.subTest(query):
                    self.store.queries.clear()
                    self.assertEqual(self.answer(query, *at(self.store.url)), ROWS)
                    self.assertEqual('("1")' in "".join(self.store.queries), pushed)

    def test_a_function_that_only_the_store_has_is_left_to_it(self) -> None:
        reply = {"head": {"vars": ["x"]},
                 "results": {"bindings": [{"x": {"type": "uri", "value": "http://example.org/a"}}]}}
        self.store.fault = lambda request: request.send(
            200, json.dumps(reply).encode(), Content_Type="application/sparql-results+json")
        query = "SELECT ?x { ?x a :Thing FILTER(:near(?x) && xsd:int('1')) }"
        self.assertEqual(self.answer(query, *at(self.store.url)), ROWS)
        self.assertIn("near", "".join(self.store.queries))


if __name__ == "__main__":
    unittest.main()
