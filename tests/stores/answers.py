"""What the tests of stores share: answers that can be compared, and random cases."""

import os
import re
import subprocess
from pathlib import Path

from command import CommandTest
from mock_store import Mock

PREFIXES = """PREFIX : <http://example.org/>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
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


def format_for(query: str) -> list[str]:
    return ["-f", "nt" if re.search(r"(?<!FROM )\b(CONSTRUCT|DESCRIBE)\b", query) else "tsv"]


class StoreTest(CommandTest):
    def answer(self, query: str, *options: str) -> list[str]:
        done = self.rhopath("query", *options, *format_for(query), "-e", PREFIXES + query)
        self.assertNotIn("warning", done.stderr)
        return bag(done.stdout)

    def explained(self, query: str, *options: str) -> tuple[list[str], str]:
        """The answer, and the line of --explain that gives the execution mode."""
        arguments = ["query", "--explain", *options, *format_for(query), "-e", PREFIXES + query]
        done = self.rhopath(*arguments)
        return bag(done.stdout), done.stderr.splitlines()[0]

    def mock(self, trig: str) -> Mock:
        """A mock store with this data, which is also in the file data.trig."""
        store = Mock(self.folder / self.write("data.trig", PREFIXES + trig))
        self.addCleanup(store.close)
        return store
