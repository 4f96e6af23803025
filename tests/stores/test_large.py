"""OWL on real data in Virtuoso, under limits that are a small part of the store."""

import json
import os
import subprocess
import unittest
from pathlib import Path

from real import RealStoreTest
from server import Server, shared_path
from stores import Virtuoso

SELECTIVE = ["q01", "q03", "q04", "q05", "q07", "q08", "q10", "q11", "q12"]


class LargeTest(RealStoreTest):
    store: Virtuoso

    @classmethod
    def setUpClass(cls) -> None:
        cls.store = cls.enterClassContext(Virtuoso())

    def proxy(self, graph: str, fetch_limit: int) -> Server:
        return self.serve("-r", "owl-rl", "--endpoint", self.store.url_of(graph),
                          "--timeout", "300", "--endpoint-option", f"fetch-limit={fetch_limit}")

    def count(self, proxy: Server, query: str) -> int:
        return len(self.answer_of_store(proxy.url, query)) - 1

    def traffic(self, proxy: Server, query: str) -> int:
        reply = proxy.get("/explain", {"Accept": "application/json"}, query=query)
        return sum(request["bytes_sent"] + request["bytes_received"]
                   for request in json.loads(reply.text)["requests"])

    def test_lubm(self) -> None:
        lubm = shared_path("lubm")
        traffic = {}
        for size in (1, 10):
            data = self.folder / "lubm.nt"
            data.write_bytes(subprocess.check_output(["zstd", "-dc", lubm / f"lubm{size}.nt.zst"])
                             + (lubm / "univ-bench.nt").read_bytes())
            self.store.add(data, f"urn:lubm{size}")
            proxy = self.proxy(f"urn:lubm{size}", 25000)
            for name, query, count in self.owl_lubm(size):
                with self.subTest(name, size=size):
                    self.assertEqual(self.count(proxy, query), count)
                    if name in SELECTIVE:
                        traffic[name, size] = self.traffic(proxy, query)
        for name in SELECTIVE:
            with self.subTest(name):
                self.assertLess(traffic[name, 10], 2 * traffic[name, 1])

    def test_the_questions_on_real_ontologies(self) -> None:
        real = shared_path("real")
        program = Path(os.environ["RHOPATH_BUILD"], "tests/stores/yaml-as-json")
        questions = json.loads(subprocess.check_output([program, real / "questions.yaml"]))
        for one in questions["sets"]:
            self.output("query", "-r", "none", "-d", str(real / one["schema"]), "-d",
                        str(real / one["data"]), "-o", "all.nt",
                        "-e", "CONSTRUCT WHERE { ?s ?p ?o }")
            self.store.add(self.folder / "all.nt", "urn:" + one["name"])
            proxy = self.proxy("urn:" + one["name"], 50000)
            for question in one["questions"]:
                with self.subTest(question["query"]):
                    self.assertEqual(self.count(proxy, questions["prefixes"] + question["query"]),
                                     int(question["owl-rl"]))


if __name__ == "__main__":
    unittest.main()
