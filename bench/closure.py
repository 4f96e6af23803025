"""The closure of LUBM(50), beside a Datalog engine."""

import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from bench.harness import (ONE_CORE, RHOPATH, TRIPLES, TWO_CORES, Command, check, generated, lubm,
                           output, probe, say, scratch)
from bench.report import Report

CLOSURES = {1: 126_730, 10: 1_591_269, 50: 8_317_531}
VOCABULARY = ["<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"] + [
    f"<http://www.w3.org/2000/01/rdf-schema#{name}>"
    for name in ("subClassOf", "subPropertyOf", "domain", "range")
]
# The ids of the vocabulary are 0, 2, 4, 6 and 8.
DATALOG = """
t(A,4,C) :- t(A,4,B), t(B,4,C).
t(X,B,Y) :- t(A,4,B), t(X,A,Y).
t(A,2,C) :- t(A,2,B), t(B,2,C).
t(X,0,B) :- t(A,2,B), t(X,0,A).
t(X,0,B) :- t(A,6,B), t(X,A,Y).
t(Y,0,B) :- t(A,8,B), t(X,A,Y).
"""


def facts() -> Iterator[str]:
    """A literal has an odd id."""
    ids = {term: 2 * i for i, term in enumerate(VOCABULARY)}
    for path in lubm(50):
        with path.open() as file:
            for line in filter(str.strip, file):
                terms = line.rstrip()[:-1].rstrip().split(" ", 2)
                numbers = [ids.setdefault(term, 2 * len(ids) + (term[0] == '"')) for term in terms]
                yield "t({},{},{}).\n".format(*numbers)


def gringo_times() -> tuple[float, float]:
    """From the last given fact that it prints to the last derived one; and from start to end."""
    data = generated("lubm50.lp", facts)
    rules = generated("rhodf.lp", lambda: [DATALOG])
    say("the closure by gringo")
    blocks = []
    n_lines = 0
    start = loaded = closed = time.perf_counter()
    with subprocess.Popen(["gringo", "--text", data, rules], stdout=subprocess.PIPE) as gringo:
        while gringo.stdout and (block := os.read(gringo.stdout.fileno(), 1 << 16)):
            closed = time.perf_counter()
            loaded = closed if n_lines + block.count(b"\n") <= TRIPLES[50] else loaded
            n_lines += block.count(b"\n")
            blocks.append(block)
    whole = time.perf_counter() - start
    lines = b"".join(blocks).split()
    check("gringo's first lines", set(lines[:TRIPLES[50]]) == set(data.read_bytes().split()), True)
    visible = sum(int(line.partition(b",")[0][2:]) % 2 == 0 for line in lines)
    check("gringo's closure", visible, CLOSURES[50])
    return closed - loaded, whole


def our_times(*jobs: tuple[str | Path, Command]) -> list[float]:
    """The best time for each rule set and choice of cores, which take turns."""
    rounds = [
        [probe(lubm(50), rules=rules, strategy="closure", under=under) for rules, under in jobs]
        for _ in range(10)
    ]
    for runs in rounds:
        for (rules, _), run, first in zip(jobs, runs, rounds[0]):
            size = first.triples + first.inferred if rules == "owl-rl" else CLOSURES[50]
            check(f"the closure under {rules}", run.triples + run.inferred, size)
    return [min(run.prepare for run in runs) for runs in zip(*rounds)]


def renamed_rules() -> Path:
    text = output([RHOPATH, "rules", "rhodf"]).replace("name: ", "name: my-").replace("?", "?my_")
    path = scratch("renamed.yaml")
    path.write_text(text)
    return path


def measure(report: Report) -> None:
    for size in (1, 10):
        run = probe(lubm(size), strategy="closure")
        check(f"the closure of LUBM({size})", run.triples + run.inferred, CLOSURES[size])
    say("our closures of LUBM(50)")
    ours, renamed, owl, one = our_times(
        ("rhodf", TWO_CORES), (renamed_rules(), TWO_CORES), ("owl-rl", TWO_CORES),
        ("rhodf", ONE_CORE))
    closing, whole = gringo_times()
    report.ratio("`gringo --text` / rhopath under rhodf", closing, ours, at_least=60)
    report.ratio("The same, including gringo's loading", whole, ours)
    report.ratio("A renamed copy of rhodf / rhodf", renamed, ours, at_most=1.2)
    report.ratio("owl-rl / rhodf", owl, ours, at_most=5)
    report.ratio("rhodf on one core / on two", one, ours, at_least=1.7)
