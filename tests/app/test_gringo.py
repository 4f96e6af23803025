"""Random stratified programs with negation and counts, against gringo's perfect model."""

import os
import random
import shutil
import subprocess
import unittest

from test_rule_language import STRATEGIES, Rule, RuleTest

N_PREDICATES = 6
Atom = tuple[str, str, str]


def sparql(atoms: list[Atom]) -> str:
    return " . ".join(" ".join(f"?{term}" if term.isupper() else f":{term}" for term in atom)
                      for atom in atoms)


def datalog(atoms: list[Atom]) -> str:
    return ", ".join(f"{p}({s},{o})" for s, p, o in atoms)


def random_rule(rand: random.Random, level: int) -> tuple[Rule, str]:
    """A rule for the predicate of this level, in both languages. It negates or counts only lower
    ones, and may be recursive."""
    def atom(ends: list[str], below: int) -> Atom:
        s, o = rand.sample(ends, 2)
        return s, f"p{rand.randrange(below)}", o

    body = rand.choice([[atom(["X", "Y"], level + 1)],
                        [atom(["X", "Z"], level + 1), atom(["Z", "Y"], level + 1)]])
    inner = [atom(["X", "W"], level), atom(["W", rand.choice(["Y", "V", "a"])], level)]
    inner = rand.choice([inner, inner[:1], [atom(["X", "Y"], level)]])
    result = "Y"
    match rand.randrange(4):
        case 0:
            step, literals = "", ""
        case 1 | 2:
            step = f"{rand.choice(['FILTER NOT EXISTS', 'MINUS'])} {{ {sparql(inner)} }}"
            literals = f", #false : {datalog(inner)}"
        case _:
            inner = [atom(["X", "W"], level), atom(["W", "V"], level)][:rand.randint(1, 2)]
            counted, terms = rand.choice([("*", ",".join("WV"[:len(inner)])), ("DISTINCT ?W", "W")])
            step = f"{{ SELECT ?X (COUNT({counted}) AS ?N) {{ {sparql(inner)} }} GROUP BY ?X }}"
            literals = f", N = #count {{ {terms} : {datalog(inner)} }}, N > 0"
            result = "N"
    head = [("X", f"p{level}", result)]
    return ((f"{sparql(body)} {step}", sparql(head)),
            f"{datalog(head)} :- {datalog(body)}{literals}.")


@unittest.skipUnless(shutil.which("gringo") or os.environ.get("CI") == "true", "needs gringo")
class Gringo(RuleTest):
    def check_seed(self, seed: int) -> None:
        rand = random.Random(seed)
        rules = [random_rule(rand, level) for level in range(2, N_PREDICATES) for _ in range(2)]
        rand.shuffle(rules)
        facts = [(rand.choice("abcdef"), f"p{rand.randrange(3)}", rand.choice("abcdef"))
                 for _ in range(20)]
        program = [rule for _, rule in rules] + [datalog([fact]) + "." for fact in facts]
        model = subprocess.run(["gringo", "--text", "-W", "none"], input="\n".join(program),
                               text=True, check=True, stdout=subprocess.PIPE).stdout
        options = self.given([rule for rule, _ in rules], sparql(facts) + " .")
        for strategy in STRATEGIES:
            rows = self.rows("SELECT ?p ?s ?o { ?s ?p ?o }", *options, "-s", strategy)
            # A count as a subject is hidden.
            self.assertEqual(sorted("{}({},{}).".format(*row.replace(":", "").split())
                                    for row in rows),
                             sorted(fact for fact in model.split() if not fact[3].isdigit()))

    def test_the_closure_is_the_perfect_model(self) -> None:
        first = int(os.environ.get("RHOPATH_RANDOM_SEED", "0"))
        count = round(50 * float(os.environ.get("RHOPATH_RANDOM_SCALE", "1")))
        for seed in range(first, first + count):
            with self.subTest(seed=seed):
                self.check_seed(seed)


if __name__ == "__main__":
    unittest.main()
