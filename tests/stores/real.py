"""The checks that every real store must pass."""

import csv
import json
import os
import random
import re
import subprocess
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from answers import PREFIXES, RDFS, TIDY, bag, format_for, random_case, seeds
from command import RHOPATH, SOURCE
from ontologies import OntologyChecks, join_query
from plain import WIDE_SCHEMA, is_settled, plain_query
from server import ServerTest, shared_path
from stores import Store

ABOUT_SCHEMA = re.compile(r"\S+ rdfs:(subClassOf|subPropertyOf|domain|range) ")


def rows_of(results: str | bytes) -> list[str]:
    document = json.loads(results)
    rows = document["results"]["bindings"] if "results" in document else [document["boolean"]]
    return sorted(json.dumps(row, sort_keys=True) for row in rows)


class RealStoreTest(OntologyChecks, ServerTest):
    def load(self, store: Store, trig: str) -> None:
        """Puts the data into the store, and into the file data.trig."""
        self.write("data.trig", trig)
        store.load(self.folder / "data.trig")

    def loader(self, store: Store, url: str) -> Callable[[str], list[str]]:
        """For the checks of random ontologies."""
        def start(trig: str) -> list[str]:
            self.load(store, trig)
            return ["--endpoint", url]
        return start

    def load_lubm(self, store: Store) -> None:
        lubm = shared_path("lubm")
        data = subprocess.check_output(["zstd", "-dc", lubm / "lubm1.nt.zst"], text=True)
        self.load(store, data + (lubm / "univ-bench.nt").read_text())
        self.output("load", "-d", "data.trig", "-o", "lubm.rho")

    def check_lubm(self, url: str) -> dict[str, str]:
        """Returns the plan of each query."""
        lubm = shared_path("lubm")
        with (lubm / "expected.tsv").open() as file:
            table = csv.DictReader(file, delimiter="\t")
            counts = {row["query"]: int(row["rhodf1"]) for row in table}
        self.assertEqual(len(counts), 24)
        modes = {}
        for name in counts:
            with self.subTest(name):
                query = (lubm / "queries" / f"{name}.rq").read_text()
                rows, modes[name] = self.explained(query, "--endpoint", url)
                self.assertEqual(len(rows) - 1, counts[name])
                if "LIMIT" not in query:
                    self.assertEqual(rows, self.answer(query, "-d", "lubm.rho"))
        return modes

    def owl_lubm(self, size: int = 1) -> list[tuple[str, str, int]]:
        """The name, the text and the number of rows of LUBM's own queries under owl-rl."""
        lubm = shared_path("lubm")
        with (lubm / "expected.tsv").open() as file:
            rows = [row for row in csv.DictReader(file, delimiter="\t") if row["owl-rl1"] != "-"]
        self.assertEqual(len(rows), 14)
        return [(row["query"], (lubm / "queries" / f"{row['query']}.rq").read_text(),
                 int(row[f"owl-rl{size}"])) for row in rows]

    def check_printed_owl_lubm(self, store: Store) -> None:
        """Each query is printed as one standard query, which the store alone evaluates."""
        schema = str(shared_path("lubm") / "univ-bench.nt")
        for name, query, count in self.owl_lubm():
            with self.subTest(name):
                printed = self.output("rewrite", "-r", "owl-rl", "--schema", schema, "-e", query)
                self.assertEqual(len(rows_of(store.post(printed))), count)

    def check_cases(self, store: Store, url: str) -> None:
        """Each row of cases.yaml becomes a row of VALUES, to be written as the answers are."""
        program = Path(os.environ["RHOPATH_BUILD"], "tests/stores/yaml-as-json")
        cases = json.loads(subprocess.check_output([program, SOURCE / "tests/cases.yaml"]))
        for case in cases["cases"]:
            with self.subTest(case["name"]):
                self.load(store, cases["prefixes"] + case["data"].replace(" 42.", " 42 ."))
                options = ["-r", case.get("rules", "rhodf")]
                options += ["--dialect", case.get("dialect", "sparql")]
                if "schema" in case:
                    self.write("schema.ttl", cases["prefixes"] + case["schema"])
                    options += ["--schema", "schema.ttl"]
                found = self.output("query", "--endpoint", url, *options, "-e",
                                    cases["prefixes"] + case["query"])
                columns = found.splitlines()[0]
                rows = " ".join(f"({row})" for row in case["rows"])
                listed = f"SELECT {columns} {{ VALUES ({columns}) {{ {rows} }} }}"
                self.assertEqual(bag(found), self.answer(listed))

    def check_graph_aliases(self, store: Store) -> None:
        prefixes = ("PREFIX : <http://example.org/> "
                    "PREFIX s: <http://www.w3.org/2000/01/rdf-schema#> ")
        self.load(store, prefixes + """:g1 { :Cat s:subClassOf :Animal . :tom a :Cat }
                  :g2 { :tom a :Cat . :kit a :Cat } :rex a :Animal .""")
        union, default = "<urn:x-arq:UnionGraph>", "<urn:x-rdflib:default>"
        animals = "{ ?x a :Animal }"
        for strategy in ("rewrite", "closure"):
            remote = ["--endpoint", store.url, "-s", strategy]
            for body in (f"FROM {union} {animals}", f"{{ GRAPH {union} {animals} }}",
                         f"FROM NAMED :g1 {{ GRAPH {union} {animals} }}",
                         f"FROM {default} {animals}", f"{{ GRAPH {default} {animals} }}"):
                query = f"{prefixes} SELECT ?x {body}"
                with self.subTest(body, strategy=strategy):
                    self.assertEqual(self.answer(query, *remote),
                                     self.answer(query, "-d", "data.trig"))
            self.assertIn("cannot express", self.failure(
                1, "query", *remote, "-e", f"{prefixes} ASK FROM {default} FROM :g1 {animals}"))

    def check_on_graph(self, store: Store, url: str, seed: int, graph: str,
                       queries: list[str]) -> Counter[bool]:
        """Counts the queries by whether the store answered them."""
        graph = graph.replace('"x"@en', '"y"')
        if seed % 2:
            graph = graph.replace('"x"', '"x"^^<http://www.w3.org/2001/XMLSchema#string>')
        named = graph.replace("_:", "_:g")
        self.load(store, PREFIXES + graph + f":g1 {{ {named} }} :g2 {{ :a :p :b . }}")
        rules = ["-r", "rdfs" if seed % 3 == RDFS else "rhodf"]
        modes: Counter[bool] = Counter()
        for query in queries:
            with self.subTest(seed=seed, query=query):
                rows, mode = self.explained(query, "--endpoint", url, *rules)
                modes["one rewritten query" in mode] += 1
                expected = self.answer(query, "-d", "data.trig", *rules)
                self.assertEqual(len(rows), len(expected))
                if is_settled(query):
                    self.assertEqual(rows, expected)
        return modes

    def check_random_queries(self, store: Store, url: str, n_graphs: int) -> None:
        """Queries of any shape get no blank nodes, whose order each store may choose."""
        modes: Counter[bool] = Counter()
        for seed in seeds(n_graphs):
            graph, queries = random_case(seed, seed % 3, 12)
            # Under rdfs, a question about an rdf:_n that some graph lacks is refused.
            queries = [query.replace("rdf:_1", "rdf:first") for query in queries]
            modes += self.check_on_graph(store, url, seed, graph.replace("_:", ":"), queries)
            rand = random.Random(seed)
            modes += self.check_on_graph(store, url, seed, graph + WIDE_SCHEMA * (seed % 2),
                                         [plain_query(rand) for _ in range(16)]
                                         + [join_query(rand) for _ in range(8)])
        print(f"{modes[True]} queries were sent, and {modes[False]} split or fetched")
        self.assertGreater(min(modes[True], modes[False]), n_graphs)

    def check_limits_in_subqueries(self, store: Store) -> list[str]:
        """Returns the plan of each query."""
        self.load(store, PREFIXES + ":A rdfs:subClassOf :B . :a a :A, :B . :b a :A .")
        first = "{ SELECT DISTINCT ?x { ?x a :B } ORDER BY ?x LIMIT 1 }"
        modes = []
        for pattern, names in [
            (f"{first} ?x a :B", "a"),
            (f"?x a :B {first}", "a"),
            (f"?x a :B OPTIONAL {first}", "ab"),
            (f"{first} {{ ?x a :B VALUES ?x {{ :a :b }} }}", "a"),
            (f"{first} {{ ?x a :B VALUES ?y {{ 1 1 }} }}", "aa"),
            (f"?x a :B {first} UNION {{ ?x a :C }}", "a"),
            (f"?x a :B OPTIONAL {{ {first} VALUES ?y {{ 1 2 }} }}", "aab"),
        ]:
            with self.subTest(pattern):
                rows, mode = self.explained(f"SELECT ?x {{ {pattern} }}", "--endpoint", store.url)
                modes.append(mode)
                self.assertEqual(rows, [f"<http://example.org/{name}>" for name in names] + ["?x"])
        return modes

    def check_printed(self, store: Store, query: str, *schema: str) -> bool:
        """Whether the query could be printed. The store alone then evaluates it."""
        command = [RHOPATH, "rewrite", *schema, "-e", PREFIXES + query]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            self.assertIn("standard SPARQL", done.stderr)
            return False
        expected = self.rhopath("query", "-s", "closure", "-d", "whole.ttl", "-f", "json", "-e",
                                PREFIXES + query).stdout
        self.assertEqual(rows_of(store.post(done.stdout)), rows_of(expected), done.stdout)
        return True

    def check_printed_queries(self, store: Store) -> None:
        n_printed = 0
        for seed in seeds(9):
            graph, queries = random_case(100 + seed, TIDY, 25)
            lines = graph.replace("_:", ":").replace('"x"@en', '"y"').splitlines(keepends=True)
            self.write("whole.ttl", PREFIXES + "".join(lines))
            schema = self.write("schema.ttl", PREFIXES + "".join(filter(ABOUT_SCHEMA.match, lines)))
            is_given, is_in_store = [(False, True), (True, True), (True, False)][seed % 3]
            kept = [line for line in lines if is_in_store or not ABOUT_SCHEMA.match(line)]
            self.load(store, PREFIXES + "".join(kept))
            for query in queries:
                if not re.search("CONSTRUCT|DESCRIBE|GRAPH", query):
                    with self.subTest(seed=seed, query=query):
                        options = ["--schema", schema] * is_given
                        n_printed += self.check_printed(store, query, *options)
        self.assertGreater(n_printed, 80)

    def check_config(self, store: Store, name: str) -> None:
        """The server's configuration for this store, on LUBM(1)."""
        server = self.serve("--config", str(SOURCE / "configs" / name), "--endpoint", store.url)
        for query_name in ["q09", "r01", "r07"]:
            query = (shared_path("lubm/queries") / f"{query_name}.rq").read_text()
            reply = server.get(query=query, headers={"Accept": "text/tab-separated-values"})
            local = ["--quiet", "-d", "lubm.rho"]
            expected = self.output("query", *local, *format_for(query), "-e", query)
            self.assertEqual(bag(reply.text), bag(expected))
