"""OWL inputs whose closures, or whose joins in the order written, are quadratic. Each runs under
owl-rl from its text to its answer, at full size and at a tenth of it."""

import itertools
import subprocess
from collections.abc import Callable
from dataclasses import dataclass

from bench.harness import RHOPATH, Command, check, generated, in_turns, say
from bench.report import Report, duration, mebibytes, number, table

PREFIXES = """PREFIX : <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
"""
EXIT_LIMIT = 3
LIMITS = ["--timeout=30", "--max-memory=4G"]  # Well past the goals, so that a miss ends soon.


@dataclass
class Shape:
    name: str
    strategy: str
    head: str
    line: Callable[[int], str]  # The input has one for each number below its size.
    pattern: str
    count: Callable[[int], int]  # The pattern's matches at a size.
    size: int = 200_000

    def command(self, size: int) -> Command:
        lines = (self.line(i) + "\n" for i in range(size))
        data = generated(f"{self.name}-{size}.ttl",
                         lambda: itertools.chain([PREFIXES, self.head, "\n"], lines))
        query = f"{PREFIXES}SELECT (COUNT(*) AS ?count) {{ {self.pattern} }}"
        return [RHOPATH, "query", "-r", "owl-rl", "-s", self.strategy, *LIMITS, "-f", "csv",
                "-d", data, "-e", query]


def same_as_link(i: int) -> str:
    return f":a{i} owl:sameAs :a{i + 1} ."


SHAPES = [
    Shape("transitive-chain", "rewrite",
          ":before a owl:TransitiveProperty ; owl:inverseOf :after .",
          lambda i: f":n{i} :before :n{i + 1} .", "?x :after :n0", lambda n: n),
    Shape("deep-taxonomy", "rewrite", ":x a :N0 .",
          lambda i: f":N{i} rdfs:subClassOf :N{i + 1}, :I{i + 1} .", ":x a ?c",
          lambda n: 2 * n + 1),
    Shape("same-as-chain", "rewrite", ":a0 a :C .", same_as_link, "?x a :C", lambda n: n + 1),
    Shape("same-as-closure", "closure", ":a0 a :C .", same_as_link, "?x a :C", lambda n: n + 1),
    Shape("equivalent-classes", "rewrite", "",
          lambda i: f":C{i} owl:equivalentClass :C{i + 1} . :x{i} a :C{i} .", "?x a :C0",
          lambda n: n),
    Shape("shared-restriction", "rewrite", ":Human a owl:Class . :x a :C0 .",
          lambda i: f":C{i} rdfs:subClassOf "
                    "[ owl:onProperty :inTaxon ; owl:someValuesFrom :Human ] .",
          "?x a :C0", lambda _: 1, size=20_000),
    Shape("key-order", "closure", ":P owl:hasKey (:id :country) .",
          lambda i: f':x{i} a :P ; :country :k{i % 3} ; :id "{i}" .', "?a owl:sameAs ?b",
          lambda _: 0),
    Shape("chain-tail", "closure",
          ":p owl:propertyChainAxiom (:boss :member [ owl:inverseOf :member ]) . :me :boss :c0 .",
          lambda i: f":c{i} :member :org .", "?a :p ?b", lambda n: n),
]


def results(report: Report, shape: Shape) -> list[str]:
    """The cells for time, peak memory and growth."""
    sizes = (shape.size // 10, shape.size)

    def verify(index: int, text: str) -> None:
        check(f"{shape.name} at {sizes[index]}", int(text.split()[1]), shape.count(sizes[index]))

    try:
        small, large = in_turns([shape.command(size) for size in sizes], 3, verify)
    except subprocess.CalledProcessError as error:
        if error.returncode != EXIT_LIMIT:
            raise
        report.record(False, f"{shape.name} within {' '.join(LIMITS)}")
        return ["stopped at a limit", "", ""]
    growth = large.seconds / small.seconds
    report.goal(f"Seconds for {shape.name}", large.seconds, at_most=10)
    report.goal(f"Peak GB for {shape.name}", large.peak / 1e9, at_most=2)
    report.goal(f"Growth of {shape.name}", growth, at_most=15)
    return [duration(large.seconds), mebibytes(large.peak), number(growth)]


def measure(report: Report) -> None:
    rows = []
    for shape in SHAPES:
        say(shape.name)
        rows.append([shape.name, shape.strategy, f"{shape.size:,}", f"`{shape.pattern}`",
                     *results(report, shape)])
    report.details.append(
        table(["Input", "Strategy", "Size", "Pattern", "Time", "Peak memory", "Growth"], rows))
