"""LUBM under owl-rl: rewriting beside the closure, and beside rewriting under rhodf."""

from bench.harness import (QUERIES, RHOPATH, Command, Timing, check, checked, data_options,
                           expected_rows, fastest, in_turns, lubm, probe, say)
from bench.report import Report, mebibytes

STRATEGIES = ("rewrite", "closure")


def query_times(size: int, strategy: str) -> dict[str, Timing]:
    """The benchmark's 14 queries in one process, with checked answers."""
    rows = expected_rows(f"owl-rl{size}")
    queries = [query for query in QUERIES if query.stem in rows]
    run = probe(lubm(size), queries, "owl-rl", strategy)
    return checked(f"under owl-rl on LUBM({size}) by {strategy}", run.queries, rows)


def beside_the_closure(report: Report, size: int) -> None:
    say(f"the 14 queries on LUBM({size}) under owl-rl")
    rounds = [[query_times(size, strategy) for strategy in STRATEGIES] for _ in range(3)]
    rewritten, closed = (fastest(runs) for runs in zip(*rounds))
    report.query_ratios(f"LUBM({size}), rewriting / closure", rewritten, closed,
                        best_at_most=1.5, first_at_most=2.5)
    report.query_table({"Rewriting": rewritten, "Closure": closed})


def beside_rhodf(report: Report, size: int) -> None:
    say(f"the answers on LUBM({size}) under owl-rl")
    for strategy in STRATEGIES:
        query_times(size, strategy)
    say(f"from the text of LUBM({size}) to the answer of q09")
    query = next(path for path in QUERIES if path.stem == "q09")
    sets = ("owl-rl", "rhodf")
    commands: list[Command] = [
        [RHOPATH, "query", "-r", rules, "-s", "rewrite", *data_options(lubm(size)), query]
        for rules in sets
    ]

    def verify(index: int, text: str) -> None:
        rows = expected_rows(f"{sets[index]}{size}")["q09"]
        check(f"q09 under {sets[index]}", text.count("\n") - 1, rows)

    owl, rhodf = in_turns(commands, 7, verify)
    report.ratio(f"LUBM({size}), load and answer q09 by rewriting, owl-rl / rhodf",
                 owl.seconds, rhodf.seconds, at_most=1.25)
    report.figure("The same in peak memory", owl.peak / rhodf.peak,
                  f"{mebibytes(owl.peak)} / {mebibytes(rhodf.peak)}", at_most=1.25)


def measure(report: Report) -> None:
    beside_the_closure(report, 10)
    beside_rhodf(report, 50)
