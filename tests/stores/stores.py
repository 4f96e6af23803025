"""Real triple stores on free loopback ports, for tests and benchmarks.

    with Virtuoso(max_rows=1000) as store:
        store.load(Path("lubm1.nt"))
        rows = store.select("SELECT * { ?s ?p ?o }")

Virtuoso and Jena are Debian's. Oxigraph is installed from npm on first use, into
$RHOPATH_BUILD or else build/.
"""

import fcntl
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.parse
import urllib.request
import zipfile
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, TypeVar

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("RHOPATH_BUILD", HERE.parents[1] / "build"))
JARS = Path("/usr/share/java")
JENA_NEEDS = """jena-arq jena-base jena-core jena-iri commons-codec commons-compress commons-csv
    commons-io commons-lang3 dexx* gson guava httpclient httpcore jackson-core jackson-databind
    jackson-annotations jsonld-java jakarta.json* protobuf slf4j-api slf4j-nop *thrift
    titanium-json-ld"""
START_SECONDS = 120
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))

Self = TypeVar("Self", bound="Store")


def free_ports(count: int) -> list[int]:
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [held.getsockname()[1] for held in sockets]
    for held in sockets:
        held.close()
    return ports


def java_with_jena() -> list[str]:
    """Debian's build looks for Xerces' messages outside the package that holds them."""
    patch = BUILD / "jena"
    with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
        for name in jar.namelist():
            if "/ext/xerces/" in name and name.endswith(".properties"):
                copy = patch / name.partition("/ext/")[2]
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(jar.read(name))
    jars = [jar for name in JENA_NEEDS.split() for jar in JARS.glob(f"{name}.jar")]
    return ["java", "-cp", ":".join(map(str, [patch, *jars]))]


class Store(ABC):
    """A store in a process of its own, which runs until close()."""

    url: str
    process: "subprocess.Popen[bytes]"

    @abstractmethod
    def load(self, path: Path) -> None:
        """Replaces the data with a file of N-Triples, Turtle or TriG."""

    def post(self, query: str, url: str | None = None) -> bytes:
        """The reply to a query, as the store, or what is at `url`, sent it."""
        request = urllib.request.Request(
            url or self.url,
            urllib.parse.urlencode({"query": query}).encode(),
            {"Accept": "application/sparql-results+json"},
        )
        with DIRECT.open(request) as reply:
            return bytes(reply.read())

    def select(self, query: str, url: str | None = None) -> list[dict[str, Any]]:
        return list(json.loads(self.post(query, url))["results"]["bindings"])

    def close(self) -> None:
        self.process.kill()
        self.process.communicate()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Wrapped(Store):
    """A library behind a few lines of HTTP, in a program that prints its port."""

    def __init__(self, command: list[str | Path]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdout
        self.origin = f"http://127.0.0.1:{int(self.process.stdout.readline())}"
        self.url = self.origin + "/sparql"

    def load(self, path: Path) -> None:
        request = urllib.request.Request(self.origin + "/data", path.read_bytes(), method="PUT")
        DIRECT.open(request).close()


class Oxigraph(Wrapped):
    def __init__(self) -> None:
        super().__init__(["node", HERE / "oxigraph.mjs", self.install()])

    @staticmethod
    def install() -> Path:
        folder = BUILD / "npm"
        folder.mkdir(parents=True, exist_ok=True)
        wanted = (HERE / "package.json").read_bytes()
        with (folder / "installed").open("a+b") as stamp:
            fcntl.flock(stamp, fcntl.LOCK_EX)
            stamp.seek(0)
            if stamp.read() != wanted:
                (folder / "package.json").write_bytes(wanted)
                flags = ["--no-audit", "--no-fund", "--no-package-lock", "--ignore-scripts"]
                subprocess.run(
                    ["npm", "install", *flags], cwd=folder, check=True, stdout=subprocess.DEVNULL
                )
                stamp.truncate(0)
                stamp.write(wanted)
        return folder.resolve()


class Jena(Wrapped):
    def __init__(self) -> None:
        super().__init__([*java_with_jena(), HERE / "JenaStore.java"])


class Virtuoso(Store):
    """Triples go to the graph GRAPH. `url` has that as its default graph, and `union_url` the union
    of all graphs, Virtuoso's own among them."""

    GRAPH = "urn:x-test:data"
    LOGIN = {"RHOPATH_ENDPOINT_USER": "ann", "RHOPATH_ENDPOINT_PASSWORD": "sesame"}
    SETTINGS = """
        [Database]
        DatabaseFile = store.db
        [TempDatabase]
        DatabaseFile = temp.db
        [Parameters]
        ServerPort = 127.0.0.1:{sql_port}
        DisableUnixSocket = 1
        DirsAllowed = .
        NumberOfBuffers = 40000
        MaxDirtyBuffers = 30000
        CaseMode = 2
        [HTTPServer]
        ServerPort = 127.0.0.1:{http_port}
        ServerThreads = 40
        MaxKeepAlives = 40
        [SPARQL]
    """

    def __init__(self, max_rows: int | None = None) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="virtuoso-"))
        self.has_user = False
        self.sql_port, http_port = free_ports(2)
        lines = self.SETTINGS.format(sql_port=self.sql_port, http_port=http_port).split("\n")
        lines += [f"ResultSetMaxRows = {max_rows}"] if max_rows else []
        (self.folder / "store.ini").write_text("".join(line.strip() + "\n" for line in lines))
        self.union_url = f"http://127.0.0.1:{http_port}/sparql"
        self.url = self.url_of(self.GRAPH)
        with (self.folder / "output").open("wb") as output:
            self.process = subprocess.Popen(
                ["virtuoso-t", "-f", "-c", "store.ini"],
                cwd=self.folder,
                stdout=output,
                stderr=output,
            )
        self.wait_until_online()

    def url_of(self, default_graph: str) -> str:
        return f"{self.union_url}?default-graph-uri={default_graph}"

    def wait_until_online(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        while "Server online" not in (output := (self.folder / "output").read_text()):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.close()
                raise RuntimeError(f"Virtuoso did not start:\n{output}")
            time.sleep(0.05)

    def sql(self, statements: str) -> None:
        """Runs statements as the administrator that a new database has."""
        done = subprocess.run(
            ["isql-vt", f"127.0.0.1:{self.sql_port}"],
            input=statements + "\n",
            capture_output=True,
            text=True,
            check=True,
        )
        if "*** Error" in done.stdout + done.stderr:
            raise RuntimeError(done.stdout + done.stderr)

    def login_url(self) -> str:
        """As `url`, at /sparql-auth, where the user in LOGIN may read and write."""
        if not self.has_user:
            self.sql("""DB.DBA.USER_CREATE('ann', 'sesame');
                GRANT SPARQL_UPDATE TO "ann";
                DB.DBA.RDF_DEFAULT_USER_PERMS_SET('ann', 15);""")
        self.has_user = True
        return self.url.replace("/sparql", "/sparql-auth")

    def load(self, path: Path) -> None:
        """Virtuoso's own graphs stay, since their names are not example.org's."""
        self.sql(f"""
            log_enable(2);
            DELETE FROM DB.DBA.RDF_QUAD WHERE G = iri_to_id('{self.GRAPH}')
                OR id_to_iri(G) LIKE 'http://example.org/%';""")
        self.add(path, self.GRAPH)

    def add(self, path: Path, graph: str) -> None:
        """Adds a file, with its default graph in `graph`."""
        shutil.copyfile(path, self.folder / "data")
        trig = 256
        self.sql(f"""
            log_enable(2);
            DB.DBA.TTLP(file_open('data'), '', '{graph}', {trig});""")

    def close(self) -> None:
        super().close()
        shutil.rmtree(self.folder)
