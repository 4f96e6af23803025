"""Random OWL ontologies through a store, and printed for one, against the local closure."""

import re
import subprocess
from collections import Counter
from collections.abc import Callable
from random import Random

from answers import ONTOLOGY, OWL, PREFIXES, StoreTest, bag, format_for, random_case, seeds
from command import RHOPATH
from plain import is_settled

# More equations than a schema takes in, so that they are looked up.
LINKS = "".join(f":here{i} owl:sameAs :there{i} .\n" for i in range(260))
EQUATIONS = ["", "", ":a owl:sameAs :b .", ":A owl:sameAs :B . :c owl:sameAs :e .",
             ":p owl:sameAs :q . :d owl:sameAs :a .", LINKS + ":b owl:sameAs :c ."]

# Literals that a store may keep in another form.
RESPELLED = re.compile(r'\b(01|1\.0|1e0)\b|"[2x]"\^\^xsd:\w+')

# T stands for a pattern.
SHAPES = ["T", "T T", "T T T", "T OPTIONAL { T }", "T OPTIONAL { T T } OPTIONAL { T }",
          "T OPTIONAL { T FILTER(?y != :a) }", "T FILTER NOT EXISTS { T }",
          "T FILTER EXISTS { T T }", "T MINUS { T }", "T { T } UNION { T }",
          "VALUES ?x { :a :b :absent } T", "T BIND(?y AS ?w) ?w :p ?z",
          "T { SELECT ?x (COUNT(*) AS ?n) { T } GROUP BY ?x }", "T T FILTER(?x != ?y)"]
PATHS = [":p+", "(:p|^:q)+", "(:q/:r)+", ":r*", ":p?"]


def random_pattern(rand: Random) -> str:
    pick = rand.choice
    subject = pick(["?x", "?x", "?x", "?x", "?y", "?y", "?y", ":a"])
    predicate = pick([":p", ":q", ":r", ":p", ":q", "a", "a", "a", ":p", ":q", "a", "?p",
                      pick(PATHS)])
    objects = [":A", ":B", ":C", "?c"] if predicate == "a" else ["?y", "?y", "?z", "?x", ":c"]
    others = [term for term in objects if term != subject or rand.random() < 0.1]
    return f"{subject} {predicate} {pick(others)} ."


def join_query(rand: Random) -> str:
    body = re.sub(r"\bT\b", lambda _: random_pattern(rand), rand.choice(SHAPES))
    return f"SELECT * {{ {body} }}"


def random_ontology(seed: int, n_queries: int) -> tuple[str, list[str]]:
    """Half of the ontologies name their blank individuals, which some plans need."""
    rand = Random(seed)
    graph, queries = random_case(seed, ONTOLOGY, n_queries // 3)
    graph = graph.replace('"x"@en', '"y"')
    graph = RESPELLED.sub("3", graph)
    graph = graph.replace("_:", ":") if rand.random() < 0.5 else graph
    if "_:" in graph or "[" in graph:  # Each store may order blank nodes as it likes.
        queries = [query for query in queries if not re.search("ORDER|MIN|MAX|SAMPLE", query)]
    queries += [join_query(rand) for _ in range(n_queries - len(queries))]
    return OWL + graph + rand.choice(EQUATIONS), [OWL + query for query in queries]


def way_of(explanation: str) -> str:
    return re.split("[,;]", explanation)[0]


class OntologyChecks(StoreTest):
    def closed(self, query: str) -> list[str]:
        """The answer on the closure of data.trig, which may warn of contradictions."""
        return bag(self.rhopath("query", "-d", "data.trig", "-r", "owl-rl", "-s", "closure",
                                *format_for(query), "-e", PREFIXES + query).stdout)

    def check_ontologies(self, start: Callable[[str], list[str]], n_graphs: int,
                         n_queries: int) -> Counter[str]:
        """`start` puts the text into a store and into data.trig, and returns the options that
        reach it. Counts the queries by their plans."""
        ways: Counter[str] = Counter()
        for seed in seeds(n_graphs):
            graph, queries = random_ontology(seed, n_queries)
            options = start(PREFIXES + graph)
            for query in queries:
                with self.subTest(seed=seed, query=query):
                    rows, way = self.explained(query, *options, "-r", "owl-rl")
                    ways[way_of(way)] += 1
                    closed = self.closed(query)
                    self.assertEqual(len(rows), len(closed), way)
                    if is_settled(query):
                        self.assertEqual(rows, closed, way)
        print(dict(ways))
        return ways

    def check_printed_ontologies(self, start: Callable[[str], list[str]], n_graphs: int) -> None:
        """The store evaluates the printed query with no help."""
        n_printed = 0
        for seed in seeds(n_graphs):
            graph, queries = random_ontology(100 + seed, 9)
            options = start(PREFIXES + graph.replace(LINKS, ""))
            source = options if seed % 2 else ["--schema", str(self.folder / "data.trig")]
            for query in queries[3:]:
                command = [RHOPATH, "rewrite", "-r", "owl-rl", *source, "-e", PREFIXES + query]
                done = subprocess.run(command, capture_output=True, text=True, check=False)
                with self.subTest(seed=seed, query=query, printed=done.stdout):
                    if done.returncode:
                        self.assertRegex(done.stderr, "standard SPARQL|are the same")
                        continue
                    n_printed += 1
                    self.assertEqual(self.answer_of_store(options[1], done.stdout),
                                     self.closed(query))
        print(f"{n_printed} printed")
        self.assertGreater(n_printed, n_graphs)
