"""From text to an answer: time, memory, cores, snapshots and Turtle."""

import hashlib
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from bench import shop_data
from bench.harness import (ONE_CORE, ONTOLOGY, QUERIES, RHOPATH, TRIPLES, TWO_CORES, Command,
                           best_time, check, checked, data_options, expected_rows, generated, kept,
                           lubm, output, probe, say, scratch, usage)
from bench.report import Report, duration


def query_command(options: Command, name: str) -> Command:
    """A command whose answer on LUBM(50) has been checked."""
    query = next(path for path in QUERIES if path.stem == name)
    command: Command = [RHOPATH, "query", *options, query]
    check(name, output(command).count("\n") - 1, expected_rows("rhodf50")[name])
    return command


def all_queries(report: Report) -> None:
    for size, triples in TRIPLES.items():
        say(f"the 24 queries on LUBM({size})")
        run = probe(lubm(size), QUERIES)
        check(f"the triples of LUBM({size})", run.triples, triples)
        times = checked(f"on LUBM({size})", run.queries, expected_rows(f"rhodf{size}"))
    slowest = max(times, key=lambda name: times[name].first)
    what = f"First run of the slowest query, {slowest} / load"
    report.ratio(what, times[slowest].first, run.load, at_most=1 / 5)
    basis = f"{run.resident / 2**20:.0f} MiB"
    report.figure("Bytes per triple after loading", run.resident / run.triples, basis, at_most=50)


def snapshot(report: Report, options: Command) -> None:
    file, empty = scratch("lubm50.rho"), scratch("ontology.rho")
    output([RHOPATH, "load", *options, "-o", file])
    output([RHOPATH, "load", "-d", ONTOLOGY, "-o", empty])
    command = query_command(["-d", file], "q01")
    opened = best_time(command, runs=20)
    least = best_time([empty if word == file else word for word in command], runs=20)
    text = best_time(query_command(options, "q01"), runs=5)
    report.ratio("Answer q01 from a snapshot / from N-Triples", opened, text, at_most=1 / 50)
    report.ratio("The same with a snapshot of the ontology alone", least, text)
    file.unlink()


def many_prefixes(report: Report) -> None:
    count, file = 20_000, scratch("prefixes.ttl")
    file.write_text("".join(f"@prefix p{i}: <http://example.org/{i}/> . p{i}:s p{i}:p p{i}:o .\n"
                            for i in range(count)))
    command: Command = [RHOPATH, "closure", "-r", "none", "-d", file, "-f"]
    check("the prefixes written", output([*command, "ttl"]).count("@prefix"), count)
    turtle, lines = (best_time([*command, name]) for name in ("ttl", "nt"))
    report.ratio("Write Turtle / N-Triples, with 20,000 prefixes", turtle, lines, at_most=3)


def turtle_term(value: str | shop_data.Literal) -> str:
    if isinstance(value, str):
        return value
    text, kind = value
    if not kind or kind.startswith("@"):
        return f'"{text}"{kind}'
    return text if kind in ("integer", "decimal") else f'"{text}"^^xsd:{kind}'


def shop_as_turtle(scale: float) -> Iterator[str]:
    yield from (f"@prefix {name}: <{iri}> .\n" for name, iri in shop_data.PREFIXES.items())
    for subject, pairs in shop_data.Shop(scale).resources():
        parts = (f"{predicate} {turtle_term(value)}" for predicate, value in dict.fromkeys(pairs))
        yield subject + " " + " ;\n  ".join(parts) + " .\n"


def graph_digest(file: Path) -> str:
    """Of the triples in the order of their ids, which follow the order of the text."""
    digest = hashlib.sha1()
    with subprocess.Popen([RHOPATH, "closure", "-r", "none", "-f", "nt", "-d", file],
                          stdout=subprocess.PIPE) as process:
        while process.stdout and (block := process.stdout.read(1 << 20)):
            digest.update(block)
    check(f"the exit status on {file.name}", process.returncode, 0)
    return digest.hexdigest()


def load_cpu_time(file: Path) -> float:
    """User and system time, on one core so that no thread spins."""
    before = os.times()
    output([*ONE_CORE, RHOPATH, "query", "-r", "none", "-d", file, "-e", "ASK {}"])
    after = os.times()
    return (after.children_user - before.children_user
            + after.children_system - before.children_system)


def turtle_against_ntriples(report: Report) -> None:
    scale = float(os.environ.get("RHOPATH_SHOP_SCALE", "1"))
    files = [generated(f"shop-{scale:g}.ttl", lambda: shop_as_turtle(scale)),
             kept(f"shop-{scale:g}", lambda path: shop_data.write(path, scale)) / "shop.nt"]
    say("loading the shop data as Turtle and as N-Triples")
    check("the shop data as Turtle", graph_digest(files[0]), graph_digest(files[1]))
    rounds = [[load_cpu_time(file) for file in files] for _ in range(7)]
    turtle, lines = (min(times) for times in zip(*rounds))
    report.ratio("CPU time to load the shop data as Turtle / N-Triples", turtle, lines, at_most=2)


def cores(report: Report, files: list[Path]) -> None:
    """One core and two take turns, so that both meet the same noise."""
    rounds = [[probe(files, under=under) for under in (ONE_CORE, TWO_CORES)] for _ in range(10)]
    check("the triples loaded", {run.triples for runs in rounds for run in runs}, {TRIPLES[50]})
    one, two = (min(run.load for run in runs) for runs in zip(*rounds))
    report.ratio("Load on one core / on two", one, two, at_least=1.7)


def measure(report: Report) -> None:
    files = lubm(50)
    options = data_options(files)
    command = query_command(options, "q09")
    say("loading LUBM(50), beside serdi")
    ours = best_time(command, runs=5)
    serdi = best_time(["serdi", "-i", "ntriples", "-o", "ntriples", files[0]], runs=2)
    report.ratio("Load and answer q09 / `serdi`", ours, serdi, at_most=1 / 3)
    report.ratio("Load and answer q09 / `wc -l`", ours, best_time(["wc", "-l", files[0]]))
    cores(report, files)
    one, two = (best_time([*under, *command], runs=5) for under in (ONE_CORE, TWO_CORES))
    report.ratio("Load and answer q09 on one core / on two", one, two)
    peak = usage(command).peak
    basis = f"{peak / 2**20:.0f} MiB, in {duration(ours)}"
    report.figure("Peak bytes per triple", peak / TRIPLES[50], basis, at_most=80)
    all_queries(report)
    snapshot(report, options)
    many_prefixes(report)
    turtle_against_ntriples(report)
