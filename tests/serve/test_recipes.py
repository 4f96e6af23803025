"""Runs the `sh` blocks of the README and the manual, with stand-ins for the user's own files and
store. Each line must succeed; tests/app/test_docs.py runs the blocks that show their output."""

import gzip
import re
import shlex
import shutil
import subprocess
import unittest
from pathlib import Path

from command import ANIMALS, PATIENCE, RHOPATH, SOURCE, ZOO
from server import ServerTest
from test_docs import PAGES, blocks

# These build or measure. scripts/check-install does as the first four do.
ELSEWHERE = re.compile(r"sudo apt-get |meson |cc |\./query |scripts/test|bench/run")
PROGRAM = re.compile(r"^(rhopath|scripts/run) ")
ONTOLOGY = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:ex="http://example.org/"><ex:Kind rdf:about="http://example.org/thing"/></rdf:RDF>"""


class Recipes(ServerTest):
    def make_stand_ins(self) -> None:
        shutil.copytree(SOURCE / "examples", self.folder / "examples")
        (self.folder / "queries").mkdir()
        for name in ("query.rq", "queries/animals.rq"):
            shutil.copy(ANIMALS, self.folder / name)
        for name in ("data.ttl", "ontology.ttl"):
            shutil.copy(ZOO, self.folder / name)
        triples = self.output("closure", "-r", "none", "-d", ZOO)
        for name in ("data.nt.gz", "dump.nt.gz"):
            (self.folder / name).write_bytes(gzip.compress(triples.encode()))
        self.write("ontology.owl", ONTOLOGY)

    def run_page(self, page: Path, store: str) -> None:
        """No line reaches a port of the text: each is changed for that of a server started here."""
        origins = {"http://localhost:8890": store}
        for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
            if not line or ELSEWHERE.match(line):
                continue
            line = re.sub(r"http://[\w.]+:\d+", lambda origin: origins[origin[0]], line)
            words = shlex.split(line, comments=True)
            with self.subTest(page=page.name, line=line):
                if words[1] == "serve":
                    arguments = [str(SOURCE / word) if word.startswith("examples/") else word
                                 for word in words[2:]]
                    origins["http://127.0.0.1:7878"] = self.serve(*arguments).origin
                    continue
                command = PROGRAM.sub(shlex.quote(RHOPATH) + " ", line)
                done = subprocess.run(
                    ["bash", "-c", command.replace("curl ", "curl --fail --noproxy '*' ")],
                    cwd=self.folder, capture_output=True, timeout=PATIENCE, check=False)
                self.assertEqual(done.returncode, 0, done.stderr)

    def test_each_line_succeeds(self) -> None:
        self.make_stand_ins()
        store = self.serve("-r", "none", "-d", ZOO)
        for page in PAGES:
            self.run_page(page, store.origin)
        self.assertIn("<svg", self.read("times.svg"))


if __name__ == "__main__":
    unittest.main()
