"""29 queries on five million triples with numbers, dates and text, beside DuckDB and Virtuoso.

RHOPATH_SHOP_SCALE multiplies the size of the data.
"""

import csv
import io
import os
import re
import urllib.parse
import urllib.request
from pathlib import Path
from statistics import geometric_mean

from stores import Virtuoso

from bench import shop_data
from bench.harness import (BUILD, ONE_CORE, Timing, check, fetch, kept, output, say, scratch,
                           serving)
from bench.report import Report, duration, mebibytes, table
from bench.shop_answers import digest, shop_queries

QUERIES = shop_queries()
DUCKDB_PYTHON = BUILD / "duckdb" / "bin" / "python"  # bench/run installs it.
TSV, JSON = "text/tab-separated-values", "application/sparql-results+json"
PROLOGUE = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in shop_data.PREFIXES.items())

Times = dict[str, Timing]


class LargeVirtuoso(Virtuoso):
    """With 2.7 GB of buffers, so that the data stays in memory."""

    SETTINGS = re.sub(r"(Buffers =) \d+", r"\1 340000", Virtuoso.SETTINGS)


def duckdb(folder: Path) -> tuple[Times, dict[str, str]]:
    """The times, and the digest of each answer."""
    if not DUCKDB_PYTHON.exists():
        raise SystemExit(f"bench: {DUCKDB_PYTHON} is missing; bench/run needs micromamba for it")
    say("the shop queries on DuckDB")
    text = output([*ONE_CORE, DUCKDB_PYTHON, "-m", "bench.shop_duckdb", folder])
    lines = dict(zip(QUERIES, map(str.split, text.splitlines()), strict=True))
    return ({name: Timing(int(answer.split(":")[0]), float(first), float(best))
             for name, (answer, first, best) in lines.items()},
            {name: line[0] for name, line in lines.items()})


def time_queries(url: str) -> Times:
    """Leaves out a query that fails."""
    times: Times = {}
    for name, query in QUERIES.items():
        file = scratch(f"{name}.rq")
        file.write_text(PROLOGUE + query.sparql)
        if timing := fetch(url, JSON if query.export == "json" else TSV, [file])[name]:
            times[name] = timing
    return times


def answer(url: str, name: str) -> str:
    form = urllib.parse.urlencode({"query": PROLOGUE + QUERIES[name].sparql}).encode()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(url, form, {"Accept": "text/csv"})) as reply:
        rows = list(csv.reader(io.TextIOWrapper(reply, "utf-8", newline="")))
    return digest(QUERIES[name], rows[1:])


def resident_bytes(pid: int) -> int:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) * 1024


def ours(data: Path, answers: dict[str, str]) -> tuple[Times, int, int]:
    """The times, and the resident bytes before and after the queries. The answers are checked
    on a server of their own, on first runs and later ones, so that the timed first runs are cold.
    """
    say("the shop queries")
    options = [f"--data={data}", "--rules=none"]
    with serving(options) as (url, _):
        for name in [*QUERIES] * 3:
            check(name, answer(url, name), answers[name])
    with serving(options) as (url, pid):
        loaded = resident_bytes(pid)
        times = time_queries(url)
        check("the queries that ran", list(times), list(QUERIES))
        return times, loaded, resident_bytes(pid)


def virtuoso(data: Path, answers: dict[str, str]) -> Times:
    """The queries that it answers correctly."""
    say("the shop queries on Virtuoso")
    with LargeVirtuoso() as store:
        store.load(data)
        store.sql("checkpoint;")
        return {name: timing for name, timing in time_queries(store.url).items()
                if answer(store.url, name) == answers[name]}


def cell(timing: Timing | None) -> str:
    return f"{duration(timing.best)} ({duration(timing.first)})" if timing else "failed or wrong"


def measure(report: Report) -> None:
    scale = float(os.environ.get("RHOPATH_SHOP_SCALE", "1"))
    folder = kept(f"shop-{scale:g}", lambda path: shop_data.write(path, scale))
    data = folder / "shop.nt"
    sql, answers = duckdb(folder)
    times, loaded, after = ours(data, answers)
    store = virtuoso(data, answers)

    report.query_ratios("rhopath over HTTP / DuckDB in process", times, sql,
                        best_at_most=0.5, first_at_most=1.5)
    worst = max(times, key=lambda name: times[name].best / sql[name].best)
    report.ratio(f"The same, for the worst query ({worst})", times[worst].best, sql[worst].best,
                 at_most=3)
    speedups = {name: timing.best / times[name].best for name, timing in store.items()}
    report.figure("Virtuoso / rhopath, geometric mean", geometric_mean(speedups.values()),
                  f"the {len(store)} queries that it answers correctly")
    slower = [name for name, speedup in speedups.items() if speedup < 1]
    report.figure("Queries slower than on Virtuoso", len(slower), ", ".join(slower) or "none",
                  at_most=0)
    with data.open("rb") as file:
        triples = sum(1 for _ in file)
    report.figure("Resident bytes a triple, after all the queries", after / triples,
                  f"{triples:,} triples; before and after, {mebibytes(loaded, after)}")
    report.goal("Resident memory after the queries / before", after / loaded, at_most=1.25)
    report.details.append(table(
        ["Query", "Rows", "rhopath", "DuckDB", "Virtuoso"],
        ([name, f"{sql[name].rows:,}", *(cell(side.get(name)) for side in (times, sql, store))]
         for name in QUERIES)))
