"""`rhopath serve` in front of Virtuoso: what it adds to a query, and a minute of many clients."""

import http.client
import math
import re
import statistics
import subprocess
import time
import urllib.parse
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from stores import Virtuoso

from bench.harness import (QUERIES, RHOPATH, check, checked, expected_rows, fetch, lubm, output,
                           say, scratch, serving)
from bench.report import Report, mebibytes

TSV = "text/tab-separated-values"
JSON = "application/sparql-results+json"
CLIENTS = 32
SECONDS = 60
SAMPLE_SECONDS = 0.1
REST_SECONDS = 2
WARM_ANSWERS = 300  # Until the larger queries have met each other, memory has not seen its peak.


def resident(process: int) -> int:
    found = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(found[1]) * 1024 if found else 0


def client(url: str, queries: Sequence[Path], number: int, deadline: float) -> int:
    """Asks the queries in turn, checks each answer, and returns how many it asked."""
    address = urllib.parse.urlsplit(url)
    connection = http.client.HTTPConnection(address.netloc)
    rows = expected_rows("rhodf1")
    headers = {"Content-Type": "application/sparql-query", "Accept": TSV}
    asked = 0
    while time.monotonic() < deadline:
        query = queries[(number + asked) % len(queries)]
        connection.request("POST", address.path, query.read_bytes(), headers)
        reply = connection.getresponse()
        check(query.stem, (reply.status, reply.read().count(b"\n") - 1), (200, rows[query.stem]))
        asked += 1
    connection.close()
    return asked


@dataclass
class Round:
    answers: int
    busy: list[int]  # Resident bytes, sampled while all the clients were asking.
    idle: int  # The same after they had left.


def crowd(url: str, process: int, queries: Sequence[Path], seconds: float) -> Round:
    deadline = time.monotonic() + seconds
    busy = []
    with ThreadPoolExecutor(CLIENTS) as pool:
        counts = pool.map(lambda number: client(url, queries, number, deadline), range(CLIENTS))
        while time.monotonic() < deadline:
            busy.append(resident(process))
            time.sleep(SAMPLE_SECONDS)
        answers = sum(counts)
    time.sleep(REST_SECONDS)
    return Round(answers, busy, resident(process))


def soak(report: Report, what: str, url: str, process: int, queries: Sequence[Path]) -> None:
    """Memory under load rises and falls with the queries in hand, so it is taken as the median of
    each quarter of the minute. Memory at rest shows what stays behind."""
    say(f"{CLIENTS} clients for a minute, {what}")
    before = crowd(url, process, queries, SECONDS / 4)
    warmed = before.answers
    while warmed < WARM_ANSWERS:
        before = crowd(url, process, queries, SECONDS / 4)
        warmed += before.answers
    minute = crowd(url, process, queries, SECONDS)
    step = len(minute.busy) // 4
    quarters = [statistics.median(minute.busy[i * step:(i + 1) * step]) for i in range(4)]
    report.figure(f"Memory under {CLIENTS} clients, last quarter of a minute / first, {what}",
                  quarters[-1] / quarters[0],
                  f"{mebibytes(*quarters)}; {minute.answers:,} answers, none wrong", at_most=1.1)
    report.figure(f"Idle memory after that minute / before, {what}", minute.idle / before.idle,
                  mebibytes(before.idle, minute.idle), at_most=1.1)


def rewritten(store: Virtuoso) -> dict[Path, Path]:
    """For each query that goes to the store as one query, a file with that one."""
    files = {}
    for query in QUERIES:
        command = [str(RHOPATH), "query", "--explain", "--endpoint", store.url, str(query)]
        run = subprocess.run(command, check=True, capture_output=True, text=True)
        if "Way: one rewritten query" in run.stderr:
            text = output([RHOPATH, "rewrite", "--endpoint", store.url, query])
            check(query.stem, len(store.select(text)), expected_rows("rhodf1")[query.stem])
            files[query] = scratch(f"sent-{query.name}")
            files[query].write_text(text)
    return files


def overhead(report: Report, store: Virtuoso, url: str, files: dict[Path, Path]) -> None:
    say("what the proxy adds")
    times = {query.stem: (math.inf, math.inf) for query in files}
    for _ in range(3):  # In turns, since the store's own time varies.
        direct = fetch(store.url, JSON, list(files.values()))
        proxied = checked("by proxy", fetch(url, TSV, list(files)), expected_rows("rhodf1"))
        for (name, (ours, its)), timing in zip(times.items(), direct.values()):
            check(f"{name} as sent", bool(timing), True)
            times[name] = min(ours, proxied[name].best), min(its, timing.best if timing else its)
    shares = {name: (ours - its) / (0.001 + 0.2 * its) for name, (ours, its) in times.items()}
    worst = max(shares, key=lambda name: shares[name])
    report.goal(f"Time added to {worst} / (1 ms + 20% of the store's)", shares[worst], at_most=1)
    report.ratio(f"Through the proxy / direct, {worst}, the worst of {len(times)}", *times[worst])


def measure(report: Report) -> None:
    data = scratch("lubm1-whole.nt")
    data.write_bytes(b"".join(path.read_bytes() for path in lubm(1)))
    with serving(["-d", data]) as (url, process):
        soak(report, "on local data", url, process, QUERIES)
    with Virtuoso() as store:
        store.load(data)
        files = rewritten(store)
        with serving(["--endpoint", store.url]) as (url, process):
            overhead(report, store, url, files)
            # Virtuoso takes seconds to write out what the other queries fetch, so few answers pass
            # once they are in the mix.
            soak(report, f"on Virtuoso, the {len(files)} pushed-down queries", url, process,
                 list(files))
        with serving(["--endpoint", store.url]) as (url, process):
            soak(report, f"on Virtuoso, all {len(QUERIES)} queries", url, process, QUERIES)
