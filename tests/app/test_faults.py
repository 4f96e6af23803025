"""Runs each case of tests/faults.yaml through the command."""

import json
import os
import subprocess
import unittest
from pathlib import Path
from typing import Any

from command import SOURCE, CommandTest


def read_yaml(path: Path) -> Any:
    program = Path(os.environ["RHOPATH_BUILD"], "tests/stores/yaml-as-json")
    return json.loads(subprocess.check_output([program, path]))


class Faults(CommandTest):
    def rows(self, results: str) -> list[str]:
        return sorted(results.splitlines()[1:])

    def expected_rows(self, prefixes: str, rows: list[str], width: int) -> list[str]:
        """Passes the rows through VALUES, so that they are written as results are."""
        variables = " ".join(f"?v{i}" for i in range(width))
        values = " ".join(f"({row})" for row in rows)
        query = f"{prefixes} SELECT {variables} {{ VALUES ({variables}) {{ {values} }} }}"
        return self.rows(self.output("query", "-r", "none", "-e", query))

    def check(self, prefixes: str, case: dict[str, Any]) -> None:
        rules = case.get("rules", "rhodf")
        if "\n" in rules:
            rules = self.write("rules.yaml", 'prefixes: {"": "http://example.org/"}\n' + rules)
        data = self.write(f"data.{case.get('syntax', 'ttl')}", prefixes + case.get("data", ""))
        options = ["-r", rules, "-d", data, *case.get("flags", [])]
        if "schema" in case:
            options += ["--schema", self.write("schema.ttl", prefixes + case["schema"])]
        done = self.rhopath("query", *options, "-e", prefixes + case["query"],
                            status=int(case.get("exit", 0)))
        if "stderr" in case:
            self.assertRegex(done.stderr, f"(?i){case['stderr']}")
        if "exit" not in case:
            width = done.stdout.splitlines()[0].count("?")
            self.assertEqual(self.rows(done.stdout),
                             self.expected_rows(prefixes, case["rows"], width))

    def test_cases(self) -> None:
        faults = read_yaml(SOURCE / "tests/faults.yaml")
        self.assertTrue(faults["cases"])
        for case in faults["cases"]:
            with self.subTest(case["name"]):
                self.check(faults["prefixes"], case)


if __name__ == "__main__":
    unittest.main()
