"""LUBM in gringo, a Datalog engine, as facts t(S,P,O) over numbers."""

import os
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass

from bench.harness import TRIPLES, check, generated, lubm, scratch

UB = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
# A program can use each local name, in lower case, as a constant.
VOCABULARY = ["http://www.w3.org/1999/02/22-rdf-syntax-ns#type",
              *(RDFS + name for name in ("subClassOf", "subPropertyOf", "domain", "range")),
              *(UB + name for name in ("advisor", "takesCourse"))]
RHODF = """
t(A,subpropertyof,C) :- t(A,subpropertyof,B), t(B,subpropertyof,C).
t(X,B,Y) :- t(A,subpropertyof,B), t(X,A,Y).
t(A,subclassof,C) :- t(A,subclassof,B), t(B,subclassof,C).
t(X,type,B) :- t(A,subclassof,B), t(X,type,A).
t(X,type,B) :- t(A,domain,B), t(X,A,Y).
t(Y,type,B) :- t(A,range,B), t(X,A,Y).
"""


def facts(size: int) -> Iterator[str]:
    """A literal has an odd id."""
    ids = {f"<{iri}>": 2 * i for i, iri in enumerate(VOCABULARY)}
    for path in lubm(size):
        with path.open() as file:
            for line in filter(str.strip, file):
                terms = line.rstrip()[:-1].rstrip().split(" ", 2)
                numbers = [ids.setdefault(term, 2 * len(ids) + (term[0] == '"')) for term in terms]
                yield "t({},{},{}).\n".format(*numbers)


@dataclass
class Grounding:
    derived: list[bytes]
    deriving: float  # Seconds from the last given fact that it prints to the last derived one.
    whole: float


def ground(size: int, program: str) -> Grounding:
    data = generated(f"lubm{size}-{len(VOCABULARY)}.lp", lambda: facts(size))
    rules = scratch("rules.lp")
    rules.write_text(program + "".join(f"#const {iri.partition('#')[2].lower()}={2 * i}.\n"
                                       for i, iri in enumerate(VOCABULARY)))
    blocks = []
    n_lines = 0
    start = loaded = closed = time.perf_counter()
    with subprocess.Popen(["gringo", "--text", data, rules], stdout=subprocess.PIPE) as gringo:
        while gringo.stdout and (block := os.read(gringo.stdout.fileno(), 1 << 16)):
            closed = time.perf_counter()
            loaded = closed if n_lines + block.count(b"\n") <= TRIPLES[size] else loaded
            n_lines += block.count(b"\n")
            blocks.append(block)
    whole = time.perf_counter() - start
    lines = b"".join(blocks).split()
    given = set(lines[:TRIPLES[size]])
    check("gringo's first lines", given == set(data.read_bytes().split()), True)
    return Grounding(lines[TRIPLES[size]:], closed - loaded, whole)
