"""Runs the built command from tests, in a scratch folder."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import IO

SOURCE = Path(os.environ["RHOPATH_SOURCE"])
RHOPATH = str(Path(os.environ["RHOPATH_BUILD"], "rhopath"))
ZOO = str(SOURCE / "examples/zoo.ttl")
ANIMALS = str(SOURCE / "examples/animals.rq")
PATIENCE = 120  # Seconds.


def with_faults(*settings: str) -> list[str]:
    """The start of a command line under which the system fails as tests/app/faults.c describes."""
    library = Path(os.environ["RHOPATH_BUILD"], "tests/app/faults.so")
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return ["env", "--default-signal", f"LD_PRELOAD={library}", f"ASAN_OPTIONS={options}",
            *(f"FAULT_{setting}" for setting in settings)]


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def rhopath(
        self, *arguments: str, status: int = 0, stdin: str = "", stdout: IO[bytes] | None = None
    ) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(
            [RHOPATH, *arguments],
            input=stdin,
            stdout=stdout or subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=self.folder,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        self.assertNotIn("Sanitizer", done.stderr)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def output(self, *arguments: str, stdin: str = "") -> str:
        """The standard output of a run that succeeds, and has nothing else to say."""
        done = self.rhopath(*arguments, stdin=stdin)
        self.assertEqual(done.stderr, "")
        return done.stdout

    def failure(self, status: int, *arguments: str, stdin: str = "") -> str:
        """The message of a run that fails, and writes no results."""
        done = self.rhopath(*arguments, status=status, stdin=stdin)
        self.assertEqual(done.stdout, "")
        return done.stderr

    def on_terminal(self, *arguments: str) -> str:
        """What a terminal gets of both outputs."""
        ours, theirs = os.openpty()
        shown = b""
        with subprocess.Popen(
            [RHOPATH, *arguments],
            stdout=theirs,
            stderr=theirs,
            cwd=self.folder,
            env={**os.environ, "TERM": "xterm"},
        ):
            os.close(theirs)
            try:
                while chunk := os.read(ours, 4096):
                    shown += chunk
            except OSError:  # How Linux says that the other end has closed.
                pass
        os.close(ours)
        return shown.decode().replace("\r\n", "\n")
