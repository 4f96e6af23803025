"""Writes the triple patterns of owl-rl.yaml as the C table of rewrite/owl_clauses.h.

It reads only the syntax that this file uses, and fails on any other. tests/reasoner/owl_clauses.c
checks the table against the rule parser.
"""

import re
import sys
from pathlib import Path

NAMESPACES = {"rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
              "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
              "owl": "http://www.w3.org/2002/07/owl#",
              "rl": "urn:rhopath:owl-rl:"}
RULE = re.compile(r"- name: (\S+)\n +if: \|?(.*?)\n +then: \|?(.*?)(?=\n\n|\Z)", re.DOTALL)

Atom = tuple[str, list[str]]  # A predicate, and its two or three arguments.


def read_atoms(text: str) -> list[Atom]:
    atoms = []
    for statement in re.split(r" \.\s", text):
        subject, rest = statement.split(maxsplit=1)
        for part in rest.split(";"):
            predicate, objects = part.split(maxsplit=1)
            atoms += [(predicate, [subject, *each.strip("() \n").split()])
                      for each in objects.split(",")]
    return atoms


def c_term(word: str) -> str:
    prefix, name = ("rdf:type" if word == "a" else word).split(":")
    return f'"<{NAMESPACES[prefix]}{name}>"'


def c_atom(atom: Atom, variables: dict[str, int]) -> str:
    predicate, arguments = atom
    places = arguments if len(arguments) == 3 else [arguments[0], predicate, arguments[1]]
    fields = [f"{{.var = {variables.setdefault(word, len(variables))}}}" if word[0] == "?"
              else f"{{.term = {c_term(word)}}}" for word in places]
    helper = c_term(predicate) if predicate.startswith("rl:") else "NULL"
    return f"{{{', '.join(fields)}, NULL, {helper}}}"


def c_clauses(name: str, condition: str, conclusion: str) -> list[str]:
    body, _, filters = condition.partition("FILTER")
    if conclusion.strip() == "false" or "UNION" in body or " = " in filters or name[:3] == "dt-":
        return []
    variables: dict[str, int] = {}
    atoms = [c_atom(atom, variables) for atom in read_atoms(body.strip())]
    return [f'{{.rule = "{name}", .n_atoms = {len(atoms)},\n'
            f' .atoms = (const Atom[]){{{", ".join(atoms)}}},\n'
            f' .head = &(const Atom){c_atom(head, variables)}}},\n'
            for head in read_atoms(conclusion.strip())]


def main() -> None:
    source, output = map(Path, sys.argv[1:])
    text = source.read_text(encoding="utf-8")
    rules = RULE.findall(text)
    if len(rules) != text.count("- name:"):
        raise SystemExit(f"{source}: a rule is not a name, an `if` and a `then`, in that order")
    clauses = [clause for rule in rules for clause in c_clauses(*rule)]
    output.write_text('#include "rewrite/owl_clauses.h"\n\n'
                      f'const Clause owl_clauses[] = {{\n{"".join(clauses)}}};\n'
                      f"const size_t n_owl_clauses = {len(clauses)};\n", encoding="ascii")


if __name__ == "__main__":
    main()
