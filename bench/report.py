"""A section's results: Markdown tables for the manual, and goals for the terminal only."""

import re
from collections.abc import Iterable, Sequence
from statistics import geometric_mean

from bench.harness import ROOT, Timing

PAGE = ROOT / "docs" / "performance.md"


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def duration(seconds: float) -> str:
    return f"{number(seconds)} s" if seconds >= 1 else f"{number(seconds * 1000)} ms"


def mebibytes(*sizes: float) -> str:
    return ", ".join(f"{size / 2**20:,.1f}" for size in sizes) + " MiB"


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


class Report:
    def __init__(self, name: str) -> None:
        self.name = name
        self.missed = 0
        self.figures: list[list[str]] = []
        self.goals: list[str] = []
        self.details: list[str] = []
        self.chart: str | None = None

    def goal(
        self,
        what: str,
        value: float,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        if at_most is not None:
            self.record(value <= at_most, f"{what}: {number(value)}, at most {at_most:.3g}")
        if at_least is not None:
            self.record(value >= at_least, f"{what}: {number(value)}, at least {at_least:.3g}")

    def record(self, met: bool, goal: str) -> None:
        self.missed += not met
        self.goals.append(f"goal {'met' if met else 'MISSED'}: {goal}")

    def figure(
        self,
        what: str,
        value: float,
        basis: str,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        self.goal(what, value, at_most, at_least)
        shown = str(value) if isinstance(value, int) else number(value)
        self.figures.append([what, f"**{shown}**", basis])

    def ratio(
        self,
        what: str,
        seconds: float,
        against: float,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        basis = f"{duration(seconds)} / {duration(against)}"
        self.figure(what, seconds / against, basis, at_most, at_least)

    def query_ratios(
        self,
        what: str,
        times: dict[str, Timing],
        against: dict[str, Timing],
        best_at_most: float,
        first_at_most: float,
    ) -> None:
        """The geometric means over the queries, of best runs and of first runs."""
        sides = [list(side.values()) for side in (times, against)]
        ours, theirs = (geometric_mean(timing.best for timing in side) for side in sides)
        self.ratio(f"{what}, geometric mean", ours, theirs, at_most=best_at_most)
        ours, theirs = (geometric_mean(timing.first for timing in side) for side in sides)
        self.ratio(f"{what}, geometric mean of first runs", ours, theirs, at_most=first_at_most)

    def query_table(self, sides: dict[str, dict[str, Timing]]) -> None:
        """Each query's best and first run, with a column for each side."""
        rows = [[name, f"{timing.rows:,}",
                 *(f"{duration(side[name].best)} ({duration(side[name].first)})"
                   for side in sides.values())]
                for name, timing in next(iter(sides.values())).items()]
        self.details.append(table(["Query", "Rows", *sides], rows))

    def markdown(self) -> str:
        figures = [table(["Measure", "Result", "Basis"], self.figures)]
        return "\n".join((figures if self.figures else []) + self.details)

    def write(self) -> None:
        """Replaces the section's block in the manual."""
        block = re.compile(rf"(<!-- bench {self.name} -->\n).*?(<!-- end -->)", re.DOTALL)
        page, count = block.subn(lambda old: old[1] + self.markdown() + old[2], PAGE.read_text())
        if count != 1:
            raise SystemExit(f"{PAGE} has no block for the section {self.name}")
        PAGE.write_text(page)
        if self.chart:
            PAGE.with_suffix(".svg").write_text(self.chart)
