"""The server as curl and SPARQLWrapper use it."""

import json
import subprocess
import unittest

from command import PATIENCE
from server import ANIMALS
from test_protocol import GRAPH, ZooTest


class Clients(ZooTest):
    def run_client(self, *command: str) -> str:
        return subprocess.check_output(command, text=True, timeout=PATIENCE,
                                       env={"PATH": "/usr/bin:/bin"})

    def test_curl(self) -> None:
        for method in ("--no-get", "--get"):
            output = self.run_client("curl", "-sSf", method, "--data-urlencode", f"query={ANIMALS}",
                                     self.server.url)
            self.assertEqual(len(json.loads(output)["results"]["bindings"]), 3)

    def test_sparqlwrapper(self) -> None:
        script = f"""if True:
            import warnings, SPARQLWrapper
            def ask(query):
                client.setQuery(query)
                with warnings.catch_warnings():
                    warnings.simplefilter("error", RuntimeWarning)
                    return client.queryAndConvert()
            client = SPARQLWrapper.SPARQLWrapper({self.server.url!r})
            print(len(ask({ANIMALS!r}).getElementsByTagName("result")), len(ask({GRAPH!r})))
            client.setReturnFormat(SPARQLWrapper.JSON)
            client.setMethod(SPARQLWrapper.POST)
            print(ask("ASK {{ :pip a :Animal }}")["boolean"])"""
        self.assertEqual(self.run_client("/usr/bin/python3", "-c", script), "3 3\nTrue\n")


if __name__ == "__main__":
    unittest.main()
