"""Prints 'N passed, N failed, N skipped' for the single tests in the given logs of `meson test`."""

import json
import re
import sys
from pathlib import Path
from typing import NamedTuple

CHECK_SUMMARY = re.compile(r"^\d+%: Checks: (\d+), Failures: (\d+), Errors: (\d+)$", re.MULTILINE)
UNITTEST_SUMMARY = re.compile(r"^Ran (\d+) tests? in ", re.MULTILINE)
UNITTEST_FAILURE = re.compile(r"^(?:FAIL|ERROR): ", re.MULTILINE)
UNITTEST_SKIPS = re.compile(r"^(?:OK|FAILED) \(.*\bskipped=(\d+)", re.MULTILINE)
SKIP = re.compile(r"^SKIP: .*$", re.MULTILINE)


class Counts(NamedTuple):
    passed: int = 0
    failed: int = 0
    skipped: int = 0


def count(output: str, succeeded: bool) -> Counts:
    """The tests of one program. One that gives no summary is one test.

    Check has no skips: a test in C prints a line "SKIP: REASON", and Check counts it as passed.
    """
    summaries = [[int(n) for n in found] for found in CHECK_SUMMARY.findall(output)]
    run = sum(summary[0] for summary in summaries)
    failed = sum(summary[1] + summary[2] for summary in summaries)
    skipped = len(SKIP.findall(output))
    if unittest := UNITTEST_SUMMARY.search(output):
        run += int(unittest[1])
        failed += len(UNITTEST_FAILURE.findall(output))
        skipped = sum(int(n) for n in UNITTEST_SKIPS.findall(output))
    failed = 0 if succeeded else max(failed, 1)
    return Counts(max(max(run, 1) - failed - skipped, 0), failed, skipped)


def main(logs: list[str]) -> None:
    programs = [Counts()]
    reasons: set[str] = set()
    for log in logs:
        for line in Path(log).read_text(encoding="utf-8").splitlines():
            program = json.loads(line)
            output = program.get("stdout", "") + "\n" + program.get("stderr", "")
            reasons.update(SKIP.findall(output))
            result = program["result"]
            programs.append(
                Counts(skipped=1) if result == "SKIP" else count(output, result == "OK"))
    passed, failed, skipped = map(sum, zip(*programs))
    if reasons:
        print(*sorted(reasons), "docs/contributing.md says where to get the data.", sep="\n")
    print(f"{passed} passed, {failed} failed, {skipped} skipped")


if __name__ == "__main__":
    main(sys.argv[1:])
