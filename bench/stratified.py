"""A rule with a negation and one with a count on LUBM(50), beside a Datalog engine."""

import json
from collections import Counter
from dataclasses import dataclass

from bench import gringo
from bench.harness import (RHOPATH, TWO_CORES, check, data_options, lubm, output, probe, say,
                           scratch)
from bench.report import Report


@dataclass
class Rule:
    """It derives `?x :result ?n`, and in gringo `result(X,N)`."""

    name: str
    body: str
    datalog: str


RULES = [
    Rule("A negation",
         "?x ub:takesCourse ?c FILTER NOT EXISTS { ?x ub:advisor ?a } BIND(0 AS ?n)",
         "advised(X) :- t(X,advisor,A). result(X,0) :- t(X,takescourse,C), not advised(X).\n"),
    Rule("A count",
         "{ SELECT ?x (COUNT(?s) AS ?n) { ?s ub:takesCourse ?x } GROUP BY ?x }",
         "taken(X) :- t(S,takescourse,X). "
         "result(X,N) :- taken(X), N = #count { S : t(S,takescourse,X) }.\n"),
]


def compare(report: Report, size: int, rule: Rule, under_rhodf: bool) -> None:
    what = f"{rule.name}, {'with rhodf' if under_rhodf else 'alone'}"
    say(what)
    rules = scratch("stratified.yaml")
    rules.write_text(json.dumps({
        "include": ["rhodf"] if under_rhodf else [], "prefixes": {"": "urn:", "ub": gringo.UB},
        "rules": [{"if": rule.body, "then": "?x :result ?n"}]}))
    theirs = gringo.ground(size, (gringo.RHODF if under_rhodf else "") + rule.datalog)
    values = output([RHOPATH, "query", *data_options(lubm(size)), "-r", rules, "-s", "closure",
                     "-f", "csv", "-e", "SELECT ?n { ?x <urn:result> ?n }"]).split()[1:]
    check(what, Counter(values), Counter(line.decode()[:-2].partition(",")[2]
                                         for line in theirs.derived if line.startswith(b"result")))
    ours = min(probe(lubm(size), rules=rules, strategy="closure", under=TWO_CORES).prepare
               for _ in range(5))
    report.ratio(f"{what}: `gringo --text` / rhopath", theirs.deriving, ours, at_least=20)


def measure(report: Report, size: int = 50) -> None:
    for rule in RULES:
        for under_rhodf in (True, False):
            compare(report, size, rule, under_rhodf)
