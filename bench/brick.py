"""The Brick ontology and 108 buildings under owl-rl: from the text to each answer."""

import re

from bench.harness import RHOPATH, SHARED, Command, check, in_turns, say
from bench.report import Report

REAL = SHARED / "real"
ROUNDS = 5


def questions() -> tuple[str, dict[str, int]]:
    """The prefixes, and the rows of each question on Brick."""
    text = (REAL / "questions.yaml").read_text()
    own = text.partition("- name: brick\n")[2].partition("- name: ")[0]
    found = re.findall(r'\{query: "(.*)", owl-rl: (\d+),', own)
    check("the number of questions on Brick", len(found), max(own.count("query:"), 1))
    return " ".join(re.findall(r"PREFIX .*", text)), {query: int(rows) for query, rows in found}


def measure(report: Report) -> None:
    prefixes, counts = questions()
    for query, rows in counts.items():
        pattern = query.removeprefix("SELECT * { ").removesuffix(" }")
        say(f"Brick, {pattern}")
        commands: list[Command] = [
            [RHOPATH, "query", "-r", "owl-rl", "-s", strategy, "--schema", REAL / "brick/Brick.ttl",
             "-d", REAL / "brick/buildings", "-e", f"{prefixes} {query}"]
            for strategy in ("rewrite", "closure")
        ]
        rewritten, closed = in_turns(
            commands, ROUNDS, lambda _, text: check(pattern, text.count("\n") - 1, rows))
        report.ratio(f"`{pattern}`, {rows:,} rows: rewriting / closure",
                     rewritten.seconds, closed.seconds, at_most=0.5)
