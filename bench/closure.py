"""The closure of LUBM(50), beside a Datalog engine."""

from pathlib import Path

from bench import gringo
from bench.harness import (ONE_CORE, RHOPATH, TRIPLES, TWO_CORES, Command, check, lubm, output,
                           probe, say, scratch)
from bench.report import Report

CLOSURES = {1: 126_730, 10: 1_591_269, 50: 8_317_531}


def gringo_times() -> tuple[float, float]:
    say("the closure by gringo")
    run = gringo.ground(50, gringo.RHODF)
    visible = sum(int(line.partition(b",")[0][2:]) % 2 == 0 for line in run.derived)
    check("gringo's closure", TRIPLES[50] + visible, CLOSURES[50])
    return run.deriving, run.whole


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
