"""Starts `rhopath serve` on a free loopback port, and talks to it."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import threading
import time
import unittest
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from email.message import Message
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from command import PATIENCE, RHOPATH, SOURCE, CommandTest

ANIMALS = "SELECT ?x { ?x a :Animal } ORDER BY ?x"
ANIMAL_ROWS = [f"<http://example.org/zoo/{name}>" for name in ("noodle", "ottilie", "pip")]


def product(factors: int) -> str:
    """A pattern with 100 to the power of `factors` solutions, on any data."""
    hundred = " ".join(map(str, range(100)))
    return " ".join(f"VALUES ?v{i} {{ {hundred} }}" for i in range(factors))


# The first finds no row in a lifetime, and the second never runs out of them.
ENDLESS = f"ASK {{ {product(7)} FILTER(?v0 + ?v1 + ?v2 + ?v3 + ?v4 + ?v5 + ?v6 < 0) }}"
FLOOD = f"SELECT * {{ {product(7)} }}"


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("what was waited for did not happen")
        time.sleep(0.01)


def shared_path(relative: str) -> Path:
    path = Path(os.environ.get("RHOPATH_SHARED", SOURCE.parent / "shared"), relative)
    if not path.exists():
        assert os.environ.get("CI") != "true", f"{path} is missing"
        print(f"SKIP: {path} is missing")
        raise unittest.SkipTest(f"{path} is missing")
    return path


@dataclass
class Reply:
    status: int
    headers: Message
    text: str

    @property
    def type(self) -> str:
        return self.headers.get_content_type()

    def json(self) -> Any:
        return json.loads(self.text)


class Server:
    def __init__(self, *arguments: str, stdin: str = "", wrapper: Sequence[str] = ()) -> None:
        self.process = subprocess.Popen(
            [*wrapper, RHOPATH, "serve", "--port", "0", *arguments],
            stdin=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", errors="replace")
        self.log = ""
        self.reader = threading.Thread(target=self.read_log, daemon=True)
        self.reader.start()
        assert self.process.stdin
        with self.process.stdin:
            self.process.stdin.write(stdin)
        wait_until(lambda: "listening on" in self.log or not self.reader.is_alive())
        address = re.search(r"listening on (http://127\.0\.0\.1:(\d+))/sparql", self.log)
        assert address, self.log
        self.origin, self.port = address[1], int(address[2])
        self.url = self.origin + "/sparql"

    def read_log(self) -> None:
        assert self.process.stderr
        with self.process.stderr:
            for line in self.process.stderr:
                self.log += line

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def send(self, text: str) -> socket.socket:
        """A connection on which exactly this has been sent."""
        connection = socket.create_connection(("127.0.0.1", self.port), PATIENCE)
        connection.sendall(text.encode())
        return connection

    def begin(self, query: str, version: str = "1.1") -> socket.socket:
        fields = urlencode({"query": query, "format": "tsv"})
        return self.send(f"GET /sparql?{fields} HTTP/{version}\r\nHost: localhost\r\n\r\n")

    def request(self, method: str, target: str, body: Any = None,
                headers: dict[str, str] | None = None) -> Reply:
        connection = self.connect()
        try:
            connection.request(method, target, body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read().decode())
        finally:
            connection.close()

    def get(self, path: str = "/sparql", headers: dict[str, str] | None = None,
            **fields: str | list[str]) -> Reply:
        named = {name.replace("_", "-"): value for name, value in fields.items()}
        return self.request("GET", f"{path}?{urlencode(named, doseq=True)}", None, headers)

    def post(self, body: Any, content_type: str = "application/sparql-query") -> Reply:
        return self.request("POST", "/sparql", body, {"Content-Type": content_type})

    def rows(self, query: str, **fields: str | list[str]) -> list[str]:
        reply = self.get("/sparql", None, query=query, format="tsv", **fields)
        assert reply.status == 200, reply.text
        return reply.text.splitlines()[1:]

    def health(self) -> Any:
        return self.get("/health").json()

    def stop(self) -> None:
        """Also checks the exit status, which is how the sanitizers report."""
        self.process.send_signal(signal.SIGTERM)
        try:
            status = self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        self.reader.join()
        assert status == 0 and "Sanitizer" not in self.log, self.log


class ServerTest(CommandTest):
    def write(self, name: str, text: str) -> str:
        """Returns the whole path, since a server does not run in the scratch folder."""
        return str(self.folder / super().write(name, text))

    def serve(self, *arguments: str, stdin: str = "", wrapper: Sequence[str] = ()) -> Server:
        server = Server(*arguments, stdin=stdin, wrapper=wrapper)
        self.addCleanup(server.stop)
        return server

    def assert_refused(self, reply: Reply, status: int, reason: str) -> None:
        self.assertEqual((reply.status, reply.type), (status, "text/plain"), reply.text)
        self.assertIn(reason, reply.text)
        self.assertNotRegex(reply.text, r"--[a-z]", "a client cannot give a flag")
