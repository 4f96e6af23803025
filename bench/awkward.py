"""Stress inputs that are less regular than LUBM, each at full size and at a tenth of it."""

import gzip
import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.harness import (BUILD, RHOPATH, SHARED, Probe, checked, generated, kept, lubm, output,
                           probe, say, scratch)
from bench.report import Report, duration, number, table

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SUBCLASS, SUBPROPERTY, DOMAIN = (
    f"<http://www.w3.org/2000/01/rdf-schema#{name}>"
    for name in ("subClassOf", "subPropertyOf", "domain")
)
XSD = "http://www.w3.org/2001/XMLSchema#"
Lines = Iterator[str]


def triple(*terms: str) -> str:
    return " ".join(term if term[0] in '<"' else f"<urn:x:{term}>" for term in terms) + " .\n"


def class_chain(size: int) -> Lines:
    yield from (triple(f"c{i}", SUBCLASS, f"c{i + 1}") for i in range(size))
    yield from (triple(f"c{size}", SUBCLASS, "top"), triple("x", TYPE, "c0"))


def property_chain(size: int) -> Lines:
    yield from (triple(f"p{i}", SUBPROPERTY, f"p{i + 1}") for i in range(size))
    yield from (triple(f"x{i}", f"p{i}", "y") for i in range(size))
    yield from (triple(f"p{size}", SUBPROPERTY, "top"), triple("top", DOMAIN, "c"))


def one_domain(size: int) -> Lines:
    for i in range(size):
        yield triple(f"p{i}", DOMAIN, "c") + triple(f"x{i}", f"p{i}", "y")


def hub(size: int) -> Lines:
    """Every path of two edges through the hub is a trap for a pairwise join: it has size squared of
    them, and one triangle for each hundred nodes."""
    for i in range(size // 2):
        yield triple("hub", "p", f"n{i}") + triple(f"n{i}", "p", "hub")
        if i % 100 == 0:
            yield triple(f"n{i}", "p", f"n{i + 1}")


def two_hubs(size: int) -> Lines:
    """Many nodes lead from one hub to the other, and just one leads back."""
    for i in range(size // 4):
        yield triple(f"in{i}", "p", "a") + triple("a", "p", f"mid{i}")
        yield triple(f"mid{i}", "p", "b") + triple("b", "p", f"out{i}")
    yield triple("b", "p", "back") + triple("back", "p", "a")


def numbers(size: int) -> Lines:
    """The same numbers as integers and as decimals, which are equal but are different terms."""
    for i in range(size // 2):
        yield triple(f"x{i}", "v", f'"{i}"^^<{XSD}integer>')
        yield triple(f"y{i}", "w", f'"{i}.0"^^<{XSD}decimal>')


def records(size: int) -> Lines:
    """Rings of records with 4 fields each, which are sub-properties of those that are asked for."""
    yield from (triple(f"own{field}", SUBPROPERTY, f"f{field}") for field in range(4))
    count = size // 5
    for i in range(count):
        yield triple(f"r{i}", "next", f"r{(i + 1) % count}")
        yield from (triple(f"r{i}", f"own{field}", f"v{i % (field + 7)}") for field in range(4))


def dbpedia(size: int) -> Lines:
    """The ontology, and instances whose classes, properties and objects follow a power law."""
    with gzip.open(SHARED / "ontologies" / "dbpedia.nt.gz", "rt") as file:
        ontology = list(file)
    yield from ontology
    rand = random.Random(1)

    def subjects_of(predicate: str) -> list[str]:
        terms = sorted({line.split()[0] for line in ontology if line.split()[1:2] == [predicate]})
        return rand.sample(terms, len(terms))

    def skewed(count: int) -> int:
        return int(count ** rand.random()) - 1

    classes, properties = subjects_of(SUBCLASS), subjects_of(DOMAIN)
    for i in range(size):
        if i % 10 == 0:
            yield triple(f"e{i // 10}", TYPE, classes[skewed(len(classes))])
        else:
            predicate = properties[skewed(len(properties))]
            yield triple(f"e{i // 10}", predicate, f"e{skewed(size // 10)}")


def turtle(size: int) -> Path:
    def convert(path: Path) -> None:
        part = scratch("part.nt")
        with lubm(50)[0].open() as source, part.open("w") as sink:
            sink.writelines(itertools.islice(source, size))
        prefixes = scratch("prefixes.ttl")
        prefixes.write_text("@prefix ub: <http://swat.cse.lehigh.edu/onto/univ-bench.owl#> .")
        output([RHOPATH, "closure", "-r", "none", "-d", prefixes, "-d", part, "-o", path])
        part.unlink()

    return kept(f"lubm-{size}.ttl", convert)


def file_of(lines: Callable[[int], Lines]) -> Callable[[int], Path]:
    return lambda size: generated(f"{lines.__name__}-{size}.nt", lambda: lines(size))


@dataclass
class Workload:
    name: str
    size: int
    file: Callable[[int], Path]
    # For each pattern or query, its rows at a size; or None, where the closure is the judge.
    patterns: dict[str, Callable[[int], int] | None]
    rules: str = "rhodf"


FIFTY = " ".join(
    f"?r{i} :next ?r{i + 1} ; " + " ; ".join(f":f{field} ?v{i}{field}" for field in range(4)) + " ."
    for i in range(10)
)
SQUARE = "?a :p ?b . ?b :p ?c . ?c :p ?d . ?d :p ?a"
WORKLOADS = [
    Workload("DBpedia ontology, skewed instances", 5_000_000, file_of(dbpedia),
             {"?x a dbo:Person": None, "?x a ?c": None, "?s ?p ?o": None}),
    Workload("Class chain", 300_000, file_of(class_chain),
             {"?x a :top": lambda _: 1, "?x a ?c": lambda size: size + 2}),
    Workload("Class chain, under rdfs", 300_000, file_of(class_chain),
             {"?c rdfs:subClassOf :top FILTER EXISTS { ?y a ?c }": lambda size: size + 2}, "rdfs"),
    Workload("Property chain", 300_000, file_of(property_chain),
             {"?x :top ?y": lambda size: size, "?x a :c": lambda size: size,
              "?x :top ?y ; a ?c": lambda size: size,
              "SELECT DISTINCT ?p { ?s ?p ?o }": lambda size: size + 5,
              "SELECT * { ?s ?p :y } LIMIT 10": lambda _: 10}),
    Workload("Properties with one domain", 300_000, file_of(one_domain),
             {"?x a :c": lambda size: size, "?s ?p ?o": lambda size: 3 * size}),
    Workload("Turtle file", 5_000_000, turtle, {"?x a ?c": None}),
    Workload("Cycles around a hub", 1_000_000, file_of(hub),
             {"?a :p ?b . ?b :p ?c . ?c :p ?a": lambda size: 3 * size // 200,
              SQUARE + " FILTER(?a != ?c && ?b != ?d)": lambda _: 0,
              "?a :p ?b, ?c, ?d . ?b :p ?c, ?d . ?c :p ?d": lambda _: 0}),
    Workload("Cycles through two hubs", 1_000_000, file_of(two_hubs), {SQUARE: lambda size: size}),
    Workload("Numbers", 300_000, file_of(numbers),
             {"?x :v ?a . ?y :w ?b FILTER(?a = ?b)": lambda size: size // 2,
              ":x7 :v ?a { SELECT ?a (COUNT(*) AS ?n) { ?x :v ?a } GROUP BY ?a }": lambda _: 1}),
    Workload("Records", 1_000_000, file_of(records), {FIFTY: lambda size: size // 5}),
]


def run(workload: Workload, size: int, builds: Sequence[Path] = (BUILD,)) -> list[Probe]:
    """For each build, the better of two processes with checked answers. The builds take turns."""
    queries = [scratch(f"pattern{i}.rq") for i in range(len(workload.patterns))]
    for query, pattern in zip(queries, workload.patterns):
        text = pattern if pattern.startswith("SELECT") else f"SELECT * {{ {pattern} }}"
        query.write_text(f"PREFIX : <urn:x:> PREFIX dbo: <http://dbpedia.org/ontology/> {text}")
    data = [workload.file(size)]
    formulas = dict(zip((query.stem for query in queries), workload.patterns.values()))
    rows = {name: formula(size) for name, formula in formulas.items() if formula}
    if not rows:
        judged = probe(data, queries, workload.rules, strategy="closure").queries
        rows = {name: timing.rows for name, timing in judged.items() if timing}
    rounds = [[probe(data, queries, workload.rules, build=build) for build in builds]
              for _ in range(2)]
    for each in itertools.chain(*rounds):
        checked(f"of {workload.name}", each.queries, rows)
    return [min(runs, key=total) for runs in zip(*rounds)]


def total(run: Probe) -> float:
    return run.load + run.prepare + sum(timing.first for timing in run.queries.values() if timing)


def measure(report: Report) -> None:
    rows = []
    for workload in WORKLOADS:
        say(workload.name)
        [small], [large] = run(workload, workload.size // 10), run(workload, workload.size)
        growth = total(large) / total(small)
        queries = [
            f"{'50 patterns' if pattern == FIFTY else f'`{pattern}`'}: {timing.rows:,} in "
            f"{duration(timing.best)} ({duration(timing.first)})"
            for pattern, timing in zip(workload.patterns, large.queries.values())
            if timing
        ]
        rows.append([workload.name, f"{workload.size:,}", duration(large.load),
                     "<br>".join(queries), number(growth)])
        report.goal(f"Growth of {workload.name}", growth, at_most=15)
    report.details.append(table(["Input", "Size", "Load", "Rows and time", "Growth"], rows))
