"""The largest graph that fits: copies of LUBM(50) through a pipe, each with its own names."""

import os
import subprocess
import time

from bench.harness import ONTOLOGY, QUERIES, RHOPATH, TRIPLES, check, expected_rows, lubm, say
from bench.report import Report, duration

BYTES_A_TRIPLE = 53  # A little more than the peak, so that the graph is sure to fit.
BLOCK_BYTES = 1 << 20


def available_bytes() -> int:
    with open("/proc/meminfo") as file:
        return next(int(line.split()[1]) for line in file if "MemAvailable" in line) * 1024


def send_copy(number: int, pipe: int) -> None:
    """The IRI of every instance names its university."""
    with lubm(50)[0].open("rb") as file, open(pipe, "wb", closefd=False) as out:
        while block := file.read(BLOCK_BYTES):
            out.write((block + file.readline()).replace(b".University", b".U%08dx" % number))


def measure(report: Report) -> None:
    memory = available_bytes()
    copies = memory // BYTES_A_TRIPLE // TRIPLES[50]
    query = next(path for path in QUERIES if path.stem == "q09")
    say(f"loading {copies} copies of LUBM(50)")
    start = time.perf_counter()
    process = subprocess.Popen(
        [RHOPATH, "query", "--max-memory=0", "-d", ONTOLOGY, "-d", "-", query],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdin and process.stdout
    with process.stdin:
        for number in range(copies):
            send_copy(number, process.stdin.fileno())
    rows = sum(1 for _ in process.stdout) - 1
    _, status, usage = os.wait4(process.pid, 0)
    check("the exit status", status, 0)
    check("q09 on the copies", rows, copies * expected_rows("rhodf50")["q09"])
    peak = usage.ru_maxrss * 1024
    basis = (f"{copies} copies; a peak of {peak / 2**30:.1f} GiB, of {memory / 2**30:.1f} free;"
             f" {duration(time.perf_counter() - start)} to the answer of q09")
    report.figure("Millions of triples loaded", copies * TRIPLES[50] / 1e6, basis)
