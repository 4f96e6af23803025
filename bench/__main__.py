"""Runs sections of the benchmark, and prints their tables and whether each goal was met."""

import argparse
import sys
from collections.abc import Callable

from bench import (awkward, baseline, brick, closure, containment, growth, largest, load,
                   middleware, owl, paths, peers, proxy, shop, stratified)
from bench.report import Report

SECTIONS: dict[str, Callable[[Report], None]] = {
    "load": load.measure,
    "closure": closure.measure,
    "stratified": stratified.measure,
    "peers": peers.measure,
    "shop": shop.measure,
    "owl": owl.measure,
    "brick": brick.measure,
    "growth": growth.measure,
    "awkward": awkward.measure,
    "paths": paths.measure,
    "proxy": proxy.measure,
    "middleware": middleware.measure,
    "containment": containment.measure,
    "largest": largest.measure,
    "baseline": baseline.measure,
}
# One fills the machine's memory, and the other builds a second copy of the program.
ONLY_IF_NAMED = {"largest", "baseline"}
NOT_IN_THE_MANUAL = {"baseline"}


def main() -> int:
    parser = argparse.ArgumentParser("bench/run", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"no section is called {unknown[0]}")
    missed = 0
    for name in arguments.sections or [name for name in SECTIONS if name not in ONLY_IF_NAMED]:
        report = Report(name)
        SECTIONS[name](report)
        print(f"## {name}\n", report.markdown(), *report.goals, "", sep="\n", flush=True)
        if arguments.write and name not in NOT_IN_THE_MANUAL:
            report.write()
        missed += report.missed
    print(f"goals missed: {missed}")
    return 1 if missed else 0


sys.exit(main())
