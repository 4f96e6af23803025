"""A store that fails on purpose. It answers with `rhopath query -r none`, and each request first
goes to `fault`, which may take the reply over."""

import json
import re
import ssl
import subprocess
import threading
import urllib.parse
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from command import RHOPATH


class Request(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: "Mock"
    body: bytes
    form: dict[str, list[str]]
    query: str

    def do_POST(self) -> None:
        self.body = self.rfile.read(int(self.headers["Content-Length"]))
        self.form = urllib.parse.parse_qs(self.body.decode())
        self.query = self.form.get("query", [""])[0]
        self.server.requests.append(self)
        self.server.queries += self.form.get("query", [])
        self.server.updates += self.form.get("update", [])
        try:
            if not self.server.fault(self):
                self.send(200, self.answer() if self.query else b"")
        except ConnectionError:
            self.close_connection = True

    def answer(self, result_format: str = "json") -> bytes:
        command = [RHOPATH, "query", "-r", "none", "-d", str(self.server.data), "-f", result_format]
        body = subprocess.check_output([*command, "-"], input=self.query.encode(),
                                       stderr=subprocess.DEVNULL)
        return self.server.shape(body) if result_format == "json" else body

    def send(self, status: int, body: bytes = b"", **headers: str) -> bool:
        self.send_response(status)
        for name, value in {"Content_Length": str(len(body)), **headers}.items():
            if value:
                self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)
        return True

    def hang_up(self) -> bool:
        self.close_connection = True
        return True

    def stall(self) -> bool:
        self.server.closing.wait()
        return self.hang_up()

    def log_message(self, format: str, *args: Any) -> None:
        pass


class Mock(ThreadingHTTPServer):
    def __init__(self, data: Path, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(("127.0.0.1", 0), Request)
        self.data = data
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_address[1]}/sparql"
        self.fault: Callable[[Request], bool] = lambda request: False
        self.max_rows: int | None = None
        self.requests: list[Request] = []  # One object serves all requests of a connection.
        self.queries: list[str] = []
        self.updates: list[str] = []  # They are not applied.
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()

    def shape(self, body: bytes) -> bytes:
        """Cuts the rows without a word, and labels blank nodes anew for each reply."""
        document = json.loads(body)
        if "results" in document:
            document["results"]["bindings"] = document["results"]["bindings"][: self.max_rows]
        labels: dict[str, int] = {}
        return re.sub(
            r'"bnode", "value": "(\w+)"',
            lambda found: f'"bnode", "value": "b{labels.setdefault(found[1], len(labels))}"',
            json.dumps(document),
        ).encode()

    def close(self) -> None:
        self.closing.set()
        self.shutdown()
        self.server_close()
