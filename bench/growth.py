"""Inputs whose closures, or whose joins in the order written, are quadratic. Each runs from its
text to its answer, at full size and at a tenth of it."""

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
    strategy: str  # Under owl-rl; or empty, for the default options.
    head: str
    line: Callable[[int], str]  # The input has one for each number below its size.
    pattern: str  # MEMBERS stands for a list of half as many numbers as the size.
    count: Callable[[int], int]  # The pattern's matches at a size.
    size: int = 200_000

    def command(self, size: int) -> Command:
        lines = (self.line(i) + "\n" for i in range(size))
        data = generated(f"{self.name}-{size}.trig",
                         lambda: itertools.chain([PREFIXES, self.head, "\n"], lines))
        pattern = self.pattern.replace("MEMBERS", ", ".join(str(20 * i) for i in range(size // 2)))
        query = generated(f"{self.name}-{size}.rq",
                          lambda: [f"{PREFIXES}SELECT (COUNT(*) AS ?count) {{ {pattern} }}\n"])
        rules = ["-r", "owl-rl", "-s", self.strategy] if self.strategy else []
        return [RHOPATH, "query", *rules, *LIMITS, "-f", "csv", "-d", data, query]


def record(i: int) -> str:
    return (f':e{i} a :T{i % 2} ; :group :g{i % 4} ; :name "Name {i}" ; :code "c{i}" ; '
            f":at {10 * i} ; :end {10 * i + 15} ; :next :e{i + 1} .")


def publication(i: int) -> str:
    return (f":h{i} {{ :np{i} a :Nanopub ; :assertion :a{i} ; :prov :p{i} }} "
            f':a{i} {{ :x{i} a :Doctor ; :knows :x{i // 2} ; :name "n{i}" }} '
            f":p{i} {{ :a{i} :author :u{i % 100} }}")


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
    Shape("key-by-value", "closure", ":P owl:hasKey (:id) .",
          lambda i: f":x{i} a :P ; :id {i} . :y{i} a :P ; :id 0{i} .", "?a owl:sameAs ?b",
          lambda n: 4 * n, size=100_000),
    Shape("chain-tail", "closure",
          ":p owl:propertyChainAxiom (:boss :member [ owl:inverseOf :member ]) . :me :boss :c0 .",
          lambda i: f":c{i} :member :org .", "?a :p ?b", lambda n: n),
    Shape("graphs-named-by-data", "", "", publication,
          "GRAPH ?h { ?n :assertion ?a ; :prov ?p } GRAPH ?a { ?x :name ?l } "
          "GRAPH ?p { ?a :author ?u }", lambda n: n, size=30_000),
    Shape("join-across-graphs", "", "", publication,
          "GRAPH ?g { ?x :knows ?y } GRAPH ?h { ?y :name ?l }", lambda n: n, size=30_000),
    Shape("equation-in-a-group", "", "", record,
          "?a :group ?g ; :name ?x . ?b :group ?g ; :name ?y FILTER(LCASE(?x) = LCASE(?y))",
          lambda n: n),
    Shape("either-equation", "", "", record,
          "?a :name ?x ; :code ?c . ?b :name ?y ; :code ?d FILTER(?x = ?y || ?c = ?d)",
          lambda n: n),
    Shape("range-join", "", "", record,
          "?a :at ?s ; :end ?e . ?b :at ?t FILTER(?t > ?s && ?t < ?e)", lambda n: n - 1),
    Shape("latest-of-each-group", "", "", record,
          "?x :group ?g ; :at ?t FILTER NOT EXISTS { ?y :group ?g ; :at ?u FILTER(?u > ?t) }",
          lambda _: 4),
    Shape("long-in-list", "", "", record, "?x :at ?t FILTER(?t IN (MEMBERS))", lambda n: n // 2,
          size=100_000),
    Shape("roots", "", "", record, "?a :next* ?b . ?a a :T0 FILTER NOT EXISTS { ?b :next ?c }",
          lambda n: n // 2),
    Shape("reached-from-a-class", "", "", record, "SELECT DISTINCT ?b { ?a a :T0 ; :next+ ?b }",
          lambda n: n),
    Shape("count-through-a-hub", "", "", record, "?a :group ?g . ?b :group ?g",
          lambda n: n * n // 4),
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
        pattern = shape.pattern.replace("MEMBERS", "0, 20, ...").replace("|", "\\|")
        rows.append([shape.name, shape.strategy, f"{shape.size:,}", f"`{pattern}`",
                     *results(report, shape)])
    report.details.append(
        table(["Input", "Strategy", "Size", "Pattern", "Time", "Peak memory", "Growth"], rows))
