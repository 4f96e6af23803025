"""Runs the commands that the README and the manual show.

A `console` block has `$ command` lines, each followed by its output on a terminal, in which `...`
stands for anything. A `sh` block has commands that need the user's own files or servers;
tests/serve/test_recipes.py runs those.
"""

import os
import re
import shlex
import shutil
import subprocess
import unittest
from pathlib import Path

from command import PATIENCE, RHOPATH, SOURCE, CommandTest

PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]
MEASURE = re.compile(r"\b\d[\d.,]*\s?(ms|s|µs|[KMG]iB)\b")
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def blocks(page: Path, language: str) -> list[str]:
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def is_whole(command: str) -> bool:
    """Whether the shell would ask for no more lines."""
    check = subprocess.run(["bash", "-nc", command], capture_output=True, check=False)
    return not check.stderr and not command.endswith("\\")


def split_off_command(first: str, rest: str) -> tuple[str, str]:
    while rest and not is_whole(first):
        line, rest = rest.split("\n", 1)
        first += "\n" + line
    return first, rest


def plain(text: str) -> str:
    return " ".join(MEASURE.sub("#", text).split())


def matches(expected: str, shown: str) -> bool:
    pattern = ".*".join(re.escape(part.strip()) for part in plain(expected).split("..."))
    return re.fullmatch(pattern, plain(shown)) is not None


class Docs(CommandTest):
    def run_in_terminal(self, command: str, folder: Path) -> str:
        path = f"{folder / 'bin'}:{os.environ['PATH']}"
        return subprocess.run(
            ["script", "-qc", command, "/dev/null"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, "PATH": path, "TERM": "dumb", "SHELL": "/bin/bash"},
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        ).stdout

    def make_checkout(self, name: str) -> Path:
        folder = self.folder / name
        shutil.copytree(SOURCE / "examples", folder / "examples")
        for link in (folder / "bin/rhopath", folder / "scripts/run"):
            link.parent.mkdir()
            link.symlink_to(RHOPATH)
        return folder

    def test_commands_print_what_is_shown(self) -> None:
        self.assertTrue(blocks(PAGES[0], "console"))
        for page in PAGES:
            folder = self.make_checkout(page.stem)
            for first, rest in COMMAND.findall("".join(blocks(page, "console"))):
                command, expected = split_off_command(first, rest)
                with self.subTest(page=page.name, command=command):
                    shown = self.run_in_terminal(command, folder)
                    self.assertTrue(matches(expected, shown), shown)

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"))
            for target in re.findall(r"\]\(([^:)#]+)(?:#[^)]*)?\)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_check_can_fail(self) -> None:
        self.assertTrue(matches("a 1.0 ms\n...\nd\n", "a  23 s\nb\nc\nd\n"))
        self.assertFalse(matches("4 rows\n", "5 rows\n"))
        self.assertFalse(matches("", "rhopath: unknown option\n"))

    def test_completion(self) -> None:
        def complete(*words: str) -> list[str]:
            script = (
                f". {shlex.quote(str(SOURCE / 'app/cli/rhopath.bash'))}; "
                f'COMP_WORDS=("$@"); COMP_CWORD={len(words)}; _rhopath; echo "${{COMPREPLY[@]}}"'
            )
            command = ["bash", "-c", script, "bash", RHOPATH, *words]
            return subprocess.check_output(command, cwd=self.folder, text=True).split()

        self.assertEqual(complete("clo"), ["closure"])
        self.assertEqual(complete("closure", "--inf"), ["--inferred-only"])
        self.assertEqual(complete("query", "-r", "rdfs"), ["rdfs", "rdfs-plus"])
        self.assertEqual(complete("compare", "-f", ""), ["table", "json"])


if __name__ == "__main__":
    unittest.main()
