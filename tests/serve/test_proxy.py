"""The server in front of a store, for which a second server with no rules stands in."""

import signal
import socket
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from command import SOURCE, ZOO
from server import ANIMAL_ROWS, ANIMALS, ENDLESS, ServerTest, wait_until

PREFIX = "PREFIX : <http://example.org/zoo/> "
WIKIDATA = """
@prefix wd: <http://www.wikidata.org/entity/> .
@prefix wdt: <http://www.wikidata.org/prop/direct/> .
wd:Q1 wdt:P31 wd:Q2 . wd:Q2 wdt:P279 wd:Q3 . wd:Q3 wdt:P279 wd:Q4 .
"""


class Proxy(ServerTest):
    def test_every_example_but_for_its_url(self) -> None:
        store = self.serve("-r", "none", "-d", ZOO, "-d", self.write("items.ttl", WIKIDATA))
        configs = {path.stem: str(path) for path in (SOURCE / "configs").iterdir()}
        del configs["local"]
        wikidata = self.serve("-c", configs.pop("wikidata"), "--endpoint", store.url)
        self.assertEqual(wikidata.rows("PREFIX w: <http://www.wikidata.org/> "
                                       r"SELECT ?x { ?x w:prop\/direct\/P31 w:entity\/Q4 }"),
                         ["<http://www.wikidata.org/entity/Q1>"])
        del configs["neptune"]  # It needs keys: see tests/stores/test_access.py.
        self.assertEqual(len(configs), 7)
        for config in configs.values():
            server = self.serve("-c", config, "--endpoint", store.url)
            self.assertEqual(server.rows(PREFIX + ANIMALS), ANIMAL_ROWS, config)

    def test_routes(self) -> None:
        server = self.serve("--endpoint", self.serve("-r", "none", "-d", ZOO).url)
        query = PREFIX + ANIMALS
        self.assertEqual(server.rows(query, infer="false"), [])
        self.assertIn(":Penguin", server.get("/rewrite", query=query).text)
        self.assertTrue(server.get("/info").json()["remote"])
        self.assert_refused(server.get("/compare", query=query), 400, "store")

    def test_schema_is_refreshed_and_a_failed_store_is_a_bad_gateway(self) -> None:
        zoo = Path(ZOO).read_text(encoding="utf-8")
        store = self.serve("-r", "none", "-d", self.write("zoo.ttl", zoo))
        server = self.serve("--endpoint", store.url, "--endpoint-option", "retries=0",
                            "--refresh", "0.1")
        query = PREFIX + "SELECT ?x { ?x a :Pet }"
        self.assertEqual(server.rows(query), [])
        self.write("zoo.ttl", zoo + ":Otter rdfs:subClassOf :Pet .")
        store.process.send_signal(signal.SIGHUP)
        wait_until(lambda: server.rows(query) == ["<http://example.org/zoo/ottilie>"])

        store.stop()
        wait_until(lambda: server.health()["status"] == "stale")
        self.assertIn(":Otter", server.get("/rewrite", query=query).text)
        self.assertEqual(server.get(query=query).status, 502)

    def test_many_clients_during_refreshes(self) -> None:
        store = self.serve("-r", "none", "-d", ZOO)
        server = self.serve("--endpoint", store.url, "--refresh", "0.05")
        with ThreadPoolExecutor(12) as pool:
            for rows in pool.map(server.rows, [PREFIX + ANIMALS] * 200):
                self.assertEqual(rows, ANIMAL_ROWS)

    def test_client_that_leaves_cancels_the_query_in_the_store(self) -> None:
        store = self.serve("-r", "none", "-d", ZOO)
        server = self.serve("--endpoint", store.url)
        with server.begin(ENDLESS.replace("FILTER", "?s ?p ?o FILTER")):
            wait_until(lambda: store.health()["running"])
        wait_until(lambda: not server.health()["running"] and not store.health()["running"])

    def test_service_only_for_listed_endpoints(self) -> None:
        listed = self.serve("-d", ZOO)
        server = self.serve("--allow-service", listed.url)
        query = PREFIX + "SELECT ?x { %s { ?x a :Animal } } ORDER BY ?x"
        self.assertEqual(server.rows(query % f"SERVICE <{listed.url}>"), ANIMAL_ROWS)
        with socket.create_server(("127.0.0.1", 0)) as unlisted:
            url = f"http://127.0.0.1:{unlisted.getsockname()[1]}/sparql"
            for path in ("/sparql", "/explain", "/compare"):
                for call in (f"SERVICE <{url}>", f"SERVICE SILENT <{url}>",
                             f"VALUES ?s {{ <{url}> }} SERVICE ?s"):
                    self.assert_refused(server.get(path, query=query % call), 400, "SERVICE")
            unlisted.setblocking(False)
            self.assertRaises(BlockingIOError, unlisted.accept)

    def test_bad_setting_has_a_place(self) -> None:
        config = self.write("server.yaml", "endpoint-option:\n  retries: 1\n  retrys: 2\n")
        self.assertIn("server.yaml:3:", self.failure(1, "serve", "-c", config))


if __name__ == "__main__":
    unittest.main()
