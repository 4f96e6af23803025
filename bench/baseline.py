"""This build beside an earlier one, in turns: whether anything has become slower.

RHOPATH_BASELINE is the git revision to build. RHOPATH_BASELINE_BUILD is a ready build folder,
with bench/probe, to use in its place.
"""

import os
from pathlib import Path

from bench import awkward
from bench.harness import (BUILD, QUERIES, ROOT, TRIPLES, Probe, check, checked, expected_rows,
                           fastest, lubm, output, probe, say, scratch)
from bench.report import Report

DEFAULT_REVISION = "58f2fe6"
NO_SLOWER = 1.05  # The best times of two equal builds differ by a few per cent.
WITH_DATATYPES = 1.2  # The default baseline's owl-rl has no rules for datatypes.


def baseline_build() -> Path:
    if ready := os.environ.get("RHOPATH_BASELINE_BUILD"):
        if not (Path(ready) / "bench" / "probe").exists():
            raise SystemExit(f"bench: RHOPATH_BASELINE_BUILD: {ready} has no bench/probe")
        return Path(ready)
    revision = os.environ.get("RHOPATH_BASELINE", DEFAULT_REVISION)
    commit = output(["git", "-C", ROOT, "rev-parse", "--verify", revision + "^{commit}"]).strip()
    source, archive = scratch(f"baseline-{commit}"), scratch("baseline.tar")
    build = source / "build"
    say(f"building {revision} in {source}")
    if not (build / "build.ninja").exists():
        source.mkdir(exist_ok=True)
        output(["git", "-C", ROOT, "archive", "-o", archive, commit])
        output(["tar", "-xf", archive, "-C", source])
        archive.unlink()
        output(["meson", "setup", "-Dtests=true", build, source])
    output(["ninja", "-C", build, "bench/probe"])
    return build


def closures(report: Report, builds: list[Path], size: int) -> None:
    """The answer to q09 vouches for each closure."""
    query = [path for path in QUERIES if path.stem == "q09"]
    loads: list[list[Probe]] = []
    for rules in ("rhodf", "owl-rl"):
        say(f"the closure of LUBM({size}) under {rules}")
        rounds = [[probe(lubm(size), query, rules, "closure", build=build) for build in builds]
                  for _ in range(5)]
        for runs in rounds:
            for run in runs:
                check("the triples loaded", run.triples, TRIPLES[size])
                checked(f"under {rules}", run.queries, expected_rows(f"{rules}{size}"))
        ours, theirs = (min(run.prepare for run in runs) for runs in zip(*rounds))
        report.ratio(f"The closure of LUBM({size}) under {rules} / baseline", ours, theirs,
                     at_most=WITH_DATATYPES if rules == "owl-rl" else NO_SLOWER)
        loads += rounds
    ours, theirs = (min(run.load for run in runs) for runs in zip(*loads))
    report.ratio("Load / baseline", ours, theirs, at_most=NO_SLOWER)


def queries(report: Report, builds: list[Path], size: int) -> None:
    say(f"the 24 queries on LUBM({size})")
    rows = expected_rows(f"rhodf{size}")
    rounds = [[probe(lubm(size), QUERIES, build=build) for build in builds] for _ in range(3)]
    ours, theirs = (fastest([checked("by rewriting", run.queries, rows) for run in runs])
                    for runs in zip(*rounds))
    report.query_ratios("The 24 queries by rewriting / baseline", ours, theirs,
                        best_at_most=NO_SLOWER, first_at_most=NO_SLOWER)
    report.query_table({"This build": ours, "Baseline": theirs})
    # Work that moves from the first runs into preparation must not pass for a gain.
    whole, before = (min(map(awkward.total, runs)) for runs in zip(*rounds))
    report.ratio("Load, prepare and answer all 24 / baseline", whole, before, at_most=NO_SLOWER)


def stress(report: Report, builds: list[Path]) -> None:
    for workload in awkward.WORKLOADS:
        if workload.rules == "rhodf":
            say(workload.name)
            ours, theirs = map(awkward.total, awkward.run(workload, workload.size, builds))
            report.ratio(f"{workload.name}, load and first runs / baseline", ours, theirs,
                         at_most=NO_SLOWER)


def measure(report: Report) -> None:
    builds = [BUILD, baseline_build()]
    closures(report, builds, 50)
    queries(report, builds, 50)
    stress(report, builds)
