"""What the tests of stores share: answers that can be compared, and random cases."""

import json
import os
import re
import subprocess
import urllib.parse
import urllib.request
from pathlib import Path

from command import CommandTest
from mock_store import Mock
from stores import DIRECT

PREFIXES = """PREFIX : <http://example.org/>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
OWL = """PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
# The first line of --explain for each plan.
ONE, PARTS, ROUNDS, HERE = "one rewritten query", "in part", "in rounds", "evaluate here"
TIDY, UNTIDY, RDFS, ONTOLOGY = range(4)
SCALE = float(os.environ.get("RHOPATH_RANDOM_SCALE", "1"))
FIRST_SEED = int(os.environ.get("RHOPATH_SEED", "0"))


def seeds(usual: int) -> range:
    """RHOPATH_RANDOM_SCALE gives more of them, and RHOPATH_SEED others."""
    return range(FIRST_SEED, FIRST_SEED + int(usual * SCALE))


def random_case(seed: int, style: int, n_queries: int) -> tuple[str, list[str]]:
    """A graph in Turtle and queries for it, all without their prefixes."""
    program = Path(os.environ["RHOPATH_BUILD"], "tests/stores/random-cases")
    text = subprocess.check_output([program, str(seed), str(style), str(n_queries)], text=True)
    graph, *queries = text.split("\0")
    return graph, queries


def bag(output: str) -> list[str]:
    """The lines of TSV or N-Triples in order, with no labels on blank nodes."""
    return sorted(re.sub(r"_:\w+", "_:", output).splitlines())


def term_text(term: dict[str, str]) -> str:
    """For IRIs, blank nodes, integers and simple strings."""
    if term["type"] in ("uri", "bnode"):
        return f"<{term['value']}>" if term["type"] == "uri" else "_:b"
    if "datatype" not in term:
        return json.dumps(term["value"])
    is_integer = term["datatype"].endswith("#integer")
    return term["value"] if is_integer else f'"{term["value"]}"^^<{term["datatype"]}>'


def format_for(query: str) -> list[str]:
    return ["-f", "nt" if re.search(r"(?<!FROM )\b(CONSTRUCT|DESCRIBE)\b", query) else "tsv"]


class StoreTest(CommandTest):
    def answer(self, query: str, *options: str) -> list[str]:
        done = self.rhopath("query", *options, *format_for(query), "-e", PREFIXES + query)
        self.assertNotIn("warning", done.stderr)
        return bag(done.stdout)

    def explained(self, query: str, *options: str) -> tuple[list[str], str]:
        """The answer, and the line of --explain that gives the plan."""
        arguments = ["query", "--explain", *options, *format_for(query), "-e", PREFIXES + query]
        done = self.rhopath(*arguments)
        way = next(line for line in done.stderr.splitlines() if line.startswith("Way:"))
        return bag(done.stdout), way

    def answer_of_store(self, url: str, query: str) -> list[str]:
        """As answer(), for a query that the store gets as it is."""
        request = urllib.request.Request(url, urllib.parse.urlencode({"query": query}).encode(),
                                         {"Accept": "application/sparql-results+json"})
        with DIRECT.open(request) as reply:
            document = json.load(reply)
        names = document["head"]["vars"]
        lines = ["\t".join(f"?{name}" for name in names)]
        lines += ["\t".join(term_text(row[name]) if name in row else "" for name in names)
                  for row in document["results"]["bindings"]]
        return bag("".join(line + "\n" for line in lines))

    def mock(self, trig: str) -> Mock:
        """A mock store with this data, which is also in the file data.trig."""
        store = Mock(self.folder / self.write("data.trig", PREFIXES + trig))
        self.addCleanup(store.close)
        return store
