"""The 24 queries on LUBM(10), beside Jena, Virtuoso and our own closure."""

from collections.abc import Mapping
from pathlib import Path
from statistics import geometric_mean

from stores import Virtuoso, java_with_jena

from bench import chart
from bench.harness import (QUERIES, RHOPATH, Timing, checked, data_options, expected_rows, fetch,
                           lubm, output, say, scratch, serving, timings)
from bench.report import Report, number, table

Times = dict[str, Timing]
TSV = "text/tab-separated-values"


def ours(strategy: str) -> Times:
    say(f"the queries with -s {strategy}")
    with serving([*data_options(lubm(10)), "-s", strategy]) as (url, _):
        return checked(f"by {strategy}", fetch(url, TSV, QUERIES), expected_rows("rhodf10"))


def jena() -> dict[str, Timing | None]:
    say("the queries on Jena")
    source = Path(__file__).with_name("JenaView.java")
    java = [*java_with_jena(), "-Xmx8g"]
    return timings(output([*java, source, *lubm(10), *QUERIES]), QUERIES)


def virtuoso() -> dict[str, Timing | None]:
    say("the queries on Virtuoso")
    closure = scratch("lubm10-closure.nt")
    output([RHOPATH, "closure", *data_options(lubm(10)), "-f", "nt", "-o", closure])
    with Virtuoso() as store:
        store.load(closure)
        store.sql("checkpoint;")
        closure.unlink()
        return fetch(store.url, TSV, QUERIES)


def cell(timing: Timing | None, rows: int) -> str:
    if not timing or timing.rows != rows:
        return f"{timing.rows:,} rows" if timing else "failed"
    return f"{number(timing.best * 1000)} ({number(timing.first * 1000)})"


def measure(report: Report) -> None:
    rows = expected_rows("rhodf10")
    rewriting, closure = ours("rewrite"), ours("closure")
    peers = {"Jena": jena(), "Virtuoso": virtuoso()}
    right = {
        peer: {name: time for name, time in times.items() if time and time.rows == rows[name]}
        for peer, times in peers.items()
    }

    def compare(what: str, top: Times, bottom: Times, **goal: float) -> None:
        names = top.keys() & bottom.keys()
        first = geometric_mean(top[name].first / bottom[name].first for name in names)
        best = geometric_mean(top[name].best / bottom[name].best for name in names)
        report.figure(what, best, f"{len(names)} queries; {number(first)} on first runs", **goal)

    compare("Jena's RDFS view / rewriting", right["Jena"], rewriting, at_least=40)
    compare("Virtuoso on the closure / rewriting", right["Virtuoso"], rewriting, at_least=8)
    compare("Rewriting / rhopath's closure", rewriting, closure, at_most=1.5)
    far_slower = [
        name
        for name, time in rewriting.items()
        if time.first > max(4 * closure[name].first, closure[name].first + 0.02)
        or time.best > max(4 * closure[name].best, closure[name].best + 0.02)
    ]
    what = "Queries both 4 times and 20 ms slower than on the closure"
    report.goal(f"{what} ({', '.join(far_slower) or 'none'})", len(far_slower), at_most=0)

    columns: list[Mapping[str, Timing | None]] = [rewriting, closure, *peers.values()]
    report.details.append(
        table(
            ["Query", "Rows", "Rewriting", "Closure", *peers],
            ([name, f"{count:,}", *(cell(times[name], count) for times in columns)]
             for name, count in rows.items()),
        )
    )
    report.chart = chart.dots(
        "Best time for each query on LUBM(10)",
        {"rhopath, rewriting": rewriting, "rhopath, closure": closure,
         "Virtuoso on the closure": right["Virtuoso"], "Jena's RDFS view": right["Jena"]},
    )
