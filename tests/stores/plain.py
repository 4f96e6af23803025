"""Random queries of the shapes that reasoner/remote/features.c calls plain, and some others."""

import re
from random import Random

PREDICATES = [":p", ":q", ":r", "a", "a", "a", "?p", "rdfs:domain", "rdfs:subClassOf"]
SUBJECTS = ["?x", "?x", "?x", "?y", "?w", ":a", ":A", "[]"]
OBJECTS = ["?y", "?y", "?y", "?z", "?z", ":A", ":B", ":b", '"x"', "1"]
GRAPHS = ["", "", "", "", "GRAPH :g1", "GRAPH ?g"]

# V and W stand for variables of the pattern, and G for the pattern.
CONDITIONS = ["isIRI(V)", "!isLiteral(V)", "!isBlank(V)", "V != :A", "isIRI(V) && W != :b",
              "isLiteral(V)"]
FORMS = [
    "SELECT * G",
    "SELECT * G",
    "SELECT V G",
    "SELECT V ?unbound G",
    "SELECT DISTINCT V G",
    "SELECT (V AS ?n) G",
    "SELECT (COUNT(*) AS ?n) G",
    "SELECT (COUNT(V) AS ?n) (COUNT(DISTINCT W) AS ?m) G",
    "SELECT V (COUNT(*) AS ?n) G GROUP BY V",
    "SELECT V (COUNT(DISTINCT W) AS ?n) G GROUP BY V",
    "SELECT (COUNT(*) AS ?n) G GROUP BY V ORDER BY DESC(?n) LIMIT 2",
    "SELECT V W G GROUP BY V W",
    "SELECT (COUNT(*) AS ?n) G GROUP BY ?unbound",
    "SELECT V G ORDER BY W",
    "SELECT V G ORDER BY V LIMIT 3",
    "SELECT DISTINCT V G ORDER BY DESC(V) OFFSET 1 LIMIT 2",
    "SELECT * G OFFSET 1 LIMIT 2",
    "SELECT V G LIMIT 3",
    "SELECT REDUCED * G OFFSET 1 LIMIT 1",
    "SELECT (V AS ?n) G OFFSET 1 LIMIT 2",
    "SELECT DISTINCT V G OFFSET 1 LIMIT 2",
    "SELECT V (COUNT(*) AS ?n) G GROUP BY V OFFSET 1 LIMIT 2",
    "SELECT V G OFFSET 2",
    "ASK G",
    "CONSTRUCT { V :made W } G",
]

# Enough to turn a rewriting's spelled-out unions into VALUES.
WIDE_SCHEMA = "".join(f":A{i} rdfs:subClassOf :A . :p{i} rdfs:subPropertyOf :p .\n"
                      for i in range(13))


def is_settled(query: str) -> bool:
    """Whether the standard says which rows it has, and not just how many."""
    return "ORDER BY" in query or not re.search(r"(LIMIT|OFFSET) \d+$", query)


def plain_query(rand: Random) -> str:
    pick = rand.choice
    triples = [f"{pick(SUBJECTS)} {pick(PREDICATES)} {pick(OBJECTS)} ."
               for _ in range(pick([1, 1, 1, 2, 2, 3]))]
    pattern = " ".join(triples)
    variables = re.findall(r"\?\w", pattern) or ["?x"]

    def filled(text: str) -> str:
        chosen: dict[str, str] = {"V": pick(variables), "W": pick(variables)}
        return re.sub(r"\b[VW]\b", lambda found: chosen[found[0]], text)

    if rand.random() < 0.3:
        pattern += f" FILTER({filled(pick(CONDITIONS))})"
    return re.sub(r"\bG\b", f"{{ {pick(GRAPHS)} {{ {pattern} }} }}", filled(pick(FORMS)))
