"""OWL in front of Virtuoso: the proxy on bare data, against the store on the ready closure."""

import urllib.error
from pathlib import Path
from statistics import geometric_mean

from stores import Virtuoso

from bench.harness import (QUERIES, RHOPATH, Timing, check, data_options, expected_rows, fastest,
                           fetch, kept, lubm, output, say, scratch, serving)
from bench.report import Report, duration, number, table

JSON = "application/sparql-results+json"
SIZE = 10
TURNS = 3
CLOSURE = "urn:x-bench:closure"


def count_rows(store: Virtuoso, url: str, query: Path) -> int | None:
    try:
        return len(store.select(query.read_text(), url))
    except urllib.error.HTTPError:
        return None


def timed(url: str, queries: list[Path]) -> dict[str, Timing]:
    times = fetch(url, JSON, queries)
    for name, timing in times.items():
        check(f"{name} at {url}", bool(timing), True)
    return {name: timing for name, timing in times.items() if timing}


def own_inference(store: Virtuoso, queries: list[Path]) -> list[Path]:
    """The queries, each asking for Virtuoso's reasoning with the ontology in its graph."""
    store.sql(f"rdfs_rule_set('ontology', '{store.GRAPH}');")
    scratch("inference").mkdir(exist_ok=True)
    files = [scratch("inference") / query.name for query in queries]
    for query, file in zip(queries, files):
        file.write_text("DEFINE input:inference 'ontology'\n" + query.read_text())
    return files


def measure(report: Report) -> None:
    rows = expected_rows(f"owl-rl{SIZE}")
    queries = [query for query in QUERIES if query.stem in rows]
    closure = kept(f"lubm{SIZE}-owl-rl.nt", lambda path: output(
        [RHOPATH, "closure", "-r", "owl-rl", *data_options(lubm(SIZE)), "-o", path]))
    with Virtuoso() as store:
        say("loading Virtuoso")
        for file in lubm(SIZE):
            store.add(file, store.GRAPH)
        store.add(closure, CLOSURE)
        store.sql("checkpoint;")
        limit = ["--endpoint-option", "fetch-limit=25000"]
        with serving(["-r", "owl-rl", "--endpoint", store.url, *limit]) as (proxy, _):
            urls = [proxy, store.url_of(CLOSURE)]
            for url in urls:
                for query in queries:
                    check(f"{query.stem} at {url}", count_rows(store, url, query), rows[query.stem])
            turns = [[timed(url, queries) for url in urls] for _ in range(TURNS)]
        ours, ready = (fastest([turn[side] for turn in turns]) for side in range(len(urls)))
        say("Virtuoso's own inference")
        inferring = own_inference(store, queries)
        found = {query.stem: count_rows(store, store.url, query) for query in inferring}
        own = timed(store.url, [query for query in inferring if found[query.stem] is not None])
    proxied, direct = (geometric_mean(side[name].best for name in rows) for side in (ours, ready))
    report.ratio("Through the proxy / Virtuoso on the closure, geometric mean", proxied, direct,
                 at_most=3)
    report.ratio("Virtuoso's own inference / on the closure, geometric mean",
                 *(geometric_mean(side[name].best for name in own) for side in (own, ready)))
    report.figure("Queries that its own inference gets the right number of rows for",
                  sum(found[name] == rows[name] for name in rows), f"of {len(rows)}")
    report.details.append(table(
        ["Query", "Rows", "Proxy", "On the closure", "Ratio", "Own inference", "Its rows"],
        [[name, f"{rows[name]:,}", duration(ours[name].best), duration(ready[name].best),
          number(ours[name].best / ready[name].best),
          *([duration(own[name].best), f"{found[name]:,}"] if name in own else ["failed", ""])]
         for name in rows]))
