"""Running and timing programs, and the files that the sections share."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
RHOPATH = BUILD / "rhopath"
SHARED = Path(os.environ.get("RHOPATH_SHARED", ROOT.parent / "shared"))
ONTOLOGY = SHARED / "lubm" / "univ-bench.nt"
QUERIES = sorted((SHARED / "lubm" / "queries").glob("*.rq"))
TRIPLES = {1: 100_836, 10: 1_272_868, 50: 6_654_855}

Command = Sequence[str | Path]
CORES = [str(core) for core in sorted(os.sched_getaffinity(0))[:2]]
ONE_CORE: Command = ["taskset", "-c", CORES[0]]
TWO_CORES: Command = ["taskset", "-c", ",".join(CORES)]


def say(text: str) -> None:
    print(f"bench: {text}", file=sys.stderr, flush=True)


def check(what: str, actual: object, expected: object) -> None:
    if actual != expected:
        raise SystemExit(f"bench: wrong answer for {what}: {actual}, and not {expected}")


def scratch(name: str) -> Path:
    folder = BUILD / "bench-data"
    folder.mkdir(exist_ok=True)
    return folder / name


def kept(name: str, make: Callable[[Path], object]) -> Path:
    """An input that is made once, and is then read from the page cache."""
    path = scratch(name)
    if not path.exists():
        say(f"making {name}")
        make(partial := path.with_name("partial-" + name))
        partial.rename(path)
    return path


def generated(name: str, lines: Callable[[], Iterable[str]]) -> Path:
    def write(path: Path) -> None:
        with path.open("w") as file:
            file.writelines(lines())

    return kept(name, write)


def lubm(size: int) -> list[Path]:
    """The instances and the ontology."""
    packed = SHARED / "lubm" / f"lubm{size}.nt.zst"
    if not packed.exists():
        raise SystemExit(f"bench: {packed} is missing; set RHOPATH_SHARED")
    return [kept(packed.stem, lambda path: output(["zstd", "-qdf", packed, "-o", path])), ONTOLOGY]


def data_options(files: Iterable[Path]) -> Command:
    return [f"--data={file}" for file in files]


def expected_rows(column: str) -> dict[str, int]:
    """For the queries that have a count in this column."""
    with (SHARED / "lubm" / "expected.tsv").open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {row["query"]: int(row[column]) for row in rows if row[column] != "-"}


def output(command: Command) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def best_time(command: Command, runs: int = 3, to: Path = Path(os.devnull)) -> float:
    times = []
    for _ in range(runs):
        with to.open("wb") as sink:
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=sink)
            times.append(time.perf_counter() - start)
    return min(times)


@dataclass
class Usage:
    seconds: float
    peak: int  # The most bytes that were resident, mapped files included.
    output: str


def usage(command: Command) -> Usage:
    with tempfile.NamedTemporaryFile("r") as log:
        start = time.perf_counter()
        text = output(["time", "-f", "%M", "-o", log.name, *command])
        return Usage(time.perf_counter() - start, int(log.read()) * 1024, text)


def in_turns(commands: Sequence[Command], rounds: int, verify: Callable[[int, str], None]
             ) -> list[Usage]:
    """The least time and memory of each command. They take turns, so that all meet the same noise.
    `verify` gets the command's index and the output of each run."""
    runs: list[list[Usage]] = [[] for _ in commands]
    for _ in range(rounds):
        for index, command in enumerate(commands):
            runs[index].append(usage(command))
            verify(index, runs[index][-1].output)
    return [Usage(min(run.seconds for run in own), min(run.peak for run in own), own[0].output)
            for own in runs]


@dataclass
class Timing:
    rows: int
    first: float
    best: float


def timings(text: str, queries: Sequence[Path]) -> dict[str, Timing | None]:
    """Reads a line of `ROWS FIRST BEST`, or `failed`, for each query."""
    lines = [line.split() for line in text.splitlines()]
    return {
        query.stem: Timing(int(line[0]), *map(float, line[1:])) if line != ["failed"] else None
        for query, line in zip(queries, lines, strict=True)
    }


def checked(who: str, times: dict[str, Timing | None], rows: dict[str, int]) -> dict[str, Timing]:
    for name, timing in times.items():
        check(f"{name} {who}", timing and timing.rows, rows[name])
    return {name: timing for name, timing in times.items() if timing}


def fastest(runs: Sequence[dict[str, Timing]]) -> dict[str, Timing]:
    """For each query, its least first run and its least best run in several processes."""
    return {name: Timing(timing.rows, min(run[name].first for run in runs),
                         min(run[name].best for run in runs))
            for name, timing in runs[0].items()}


@dataclass
class Probe:
    """What bench/probe.c measures inside one process."""

    triples: int
    inferred: int
    resident: int
    load: float
    prepare: float
    queries: dict[str, Timing | None]


def probe(
    data: Sequence[Path],
    queries: Sequence[Path] = (),
    rules: str | Path = "rhodf",
    strategy: str = "rewrite",
    under: Command = (),
    build: Path = BUILD,
) -> Probe:
    text = output([*under, build / "bench" / "probe", rules, strategy, *data, "--", *queries])
    head, _, rest = text.partition("\n")
    return Probe(**json.loads(head), queries=timings(rest, queries))


def fetch(url: str, accept: str, queries: Sequence[Path]) -> dict[str, Timing | None]:
    """Times queries over HTTP. The rows are the lines of the reply, less one."""
    return timings(output([BUILD / "bench" / "fetch", url, accept, *queries]), queries)


@contextmanager
def serving(options: Command) -> Iterator[tuple[str, int]]:
    """Runs `rhopath serve` on a free loopback port, and gives its URL and its process id."""
    log = scratch("serve.log")
    with log.open("w") as sink, subprocess.Popen(
        [RHOPATH, "serve", "--port", "0", *options], stderr=sink
    ) as server:
        try:
            while not (found := re.search(r"listening on (http://\S+)\n", log.read_text())):
                if server.poll() is not None:
                    raise SystemExit(f"bench: the server did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield found[1], server.pid
        finally:
            server.terminate()
