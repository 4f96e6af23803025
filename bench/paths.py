"""The path evaluator on random graphs, after chapter 9 of Alkhateeb, "Querying RDF(S) with Regular
Expressions"."""

from operator import attrgetter
from pathlib import Path

from bench.harness import BUILD, Timing, check, output, say, timings
from bench.report import Report, duration, number, table

EDGES = (100_000, 1_000_000, 10_000_000)
DEGREES = (2, 16, 128)
ROUNDS = 3
REACH = ("sparql", "ex:p+")


def walk(edges: int, degree: int, *paths: tuple[str, str], before: str = "") -> list[Timing]:
    """The bare search, and then each path from :n0. They take turns, to meet the same noise."""
    command = [str(BUILD / "bench" / "paths"), str(edges), str(degree)]
    for dialect, path in paths:
        prologue = before if dialect == "psparql" else ""
        command += [dialect, f"SELECT ?o {{ {prologue} ex:n0 {path} ?o . }}"]
    names = [Path(str(i)) for i in range(len(paths) + 1)]
    rounds = [list(filter(None, timings(output(command), names).values())) for _ in range(ROUNDS)]
    check("the paths that ran", {len(found) for found in rounds}, {len(names)})
    return [min(runs, key=attrgetter("best")) for runs in zip(*rounds)]


def against_bare_search(report: Report) -> None:
    rows = []
    ratios = []
    for edges in EDGES:
        say(f"paths on {edges:,} edges")
        row = [f"{edges:,}"]
        for degree in DEGREES:
            bare, ours = walk(edges, degree, REACH)
            check(f"p+ on {edges} edges", ours.rows, bare.rows)
            ratios.append(ours.best / bare.best)
            row.append(f"{duration(ours.best)} ({number(ratios[-1])})")
        rows.append(row)
    report.figure("`s p+ ?o` / plain BFS", max(ratios), "the worst of those below", at_most=3)
    report.details.append(table(["Edges", *(f"Degree {degree}" for degree in DEGREES)], rows))


def growth_with_expression(report: Report) -> None:
    def steps(count: int) -> tuple[str, str]:
        return "nsparql", "/".join(["(next::ex:p)*"] * (count - 1) + ["(next::ex:p)+"])

    def nested(depth: int) -> tuple[str, str]:
        test = "(next::ex:p)*/next::ex:mark"
        for _ in range(depth - 1):
            test = f"(next::ex:p)*/self::[{test}]"
        return "nsparql", f"(next::ex:p)+/self::[{test}]"

    bare, *times = walk(EDGES[1], 16, steps(4), steps(40), nested(4), nested(40))
    for timing in times:
        check("a long expression", timing.rows, bare.rows)
    report.ratio("40 repetitions in a row / 4", times[1].best, times[0].best, at_most=15)
    report.ratio("Tests nested 40 deep / 4", times[3].best, times[2].best, at_most=15)


def selective_constraint(report: Report) -> None:
    _, free, constrained, same = walk(
        EDGES[2],
        16,
        REACH,
        ("psparql", "(ex:p%marked%)+"),
        ("nsparql", "(next::ex:p/self::[next::ex:mark])+"),
        before="CONSTRAINT marked ]ALL ?node]: { ?node ex:mark ex:yes }",
    )
    check("the constrained path", constrained.rows, same.rows)
    report.ratio("Constraint that 1 node in 8 satisfies / none", constrained.best, free.best, 1)


def measure(report: Report) -> None:
    against_bare_search(report)
    growth_with_expression(report)
    selective_constraint(report)
