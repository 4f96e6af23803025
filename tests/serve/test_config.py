"""The file that --config names."""

import unittest

from command import SOURCE, ZOO
from server import ANIMAL_ROWS, ANIMALS, ENDLESS, ServerTest

RULES = """
name: own
rules:
  - {name: copy, if: "?x <urn:p> ?y", then: "?x <urn:q> ?y"}
"""


class Config(ServerTest):
    def test_local_example(self) -> None:
        server = self.serve("--config", str(SOURCE / "configs/local.yaml"))
        self.assertEqual(server.rows(ANIMALS), ANIMAL_ROWS)

    def test_paths_are_relative_to_the_file(self) -> None:
        self.write("data.nt", "<urn:a> <urn:p> <urn:b> .\n")
        self.write("rules.yaml", RULES)
        server = self.serve("-c", self.write("server.yaml", "data: data.nt\nrules: rules.yaml\n"))
        self.assertEqual(server.rows("SELECT ?x { ?x <urn:q> [] }"), ["<urn:a>"])

    def test_flags_override_it(self) -> None:
        config = self.write("server.yaml", "data: [missing.nt]\nrules: none\nstrategy: closure\n"
                            "timeout: 1000\nmax-body: 10\ncors: [https://old.example]\nport: 1\n")
        server = self.serve("-c", config, "-d", ZOO, "-r", "rhodf", "--timeout", "0.5",
                            "--cors", "https://new.example")
        self.assertEqual(server.get("/info").json()["strategy"], "closure")
        self.assertEqual(server.rows(ANIMALS), ANIMAL_ROWS)
        self.assertEqual(server.post(ANIMALS).status, 413)
        self.assert_refused(server.get(query=ENDLESS), 503, "0.5 s")
        reply = server.get("/health", {"Origin": "https://old.example"})
        self.assertNotIn("Access-Control-Allow-Origin", reply.headers)

    def test_as_people_save_it(self) -> None:
        text = f"# Zoë\r\ndata:\r\n  - {ZOO}\r\nterm:\r\n  subclass: rdfs:seeAlso\r\nschema:\r\n"
        for encoding in ("utf-8-sig", "utf-16"):
            (self.folder / "server.yaml").write_bytes(text.encode(encoding))
            info = self.serve("-c", str(self.folder / "server.yaml")).get("/info").json()
            self.assertEqual((info["triples"], info["terms"]["subclass"][-8:]), (20, "#seeAlso"))

    def test_errors_have_a_place(self) -> None:
        for text, message in [
            ("port: 80\ntimout: 3\n", "2:1: unknown key `timout`"),
            ("port: 65536\n", "1:7: expected a number from 0 to 65535"),
            ("timeout: soon\n", "1:10: expected a number of seconds"),
            ("max-body: big\n", "1:11: expected a size"),
            ("no-page: perhaps\n", "1:10: expected true or false"),
            ("strategy: best\n", "1:11: "),
            ("host: [a, b]\n", "1:11: `host` takes one value"),
            ("cors:\n  - example.org\n", "2:5: expected an origin"),
            ("data:\n  - [a]\n", "2:5: a value of `data` must be a text"),
            ("- port\n", "1:1: "),
            ("port: 1\nport: 2\n", "2:1: "),
        ]:
            with self.subTest(text):
                config = self.write("server.yaml", text)
                self.assertIn(f"server.yaml:{message}", self.failure(1, "serve", "-c", config))

    def test_bad_flag_is_wrong_usage(self) -> None:
        self.assertIn("--max-queries: expected", self.failure(2, "serve", "--max-queries", "0"))


if __name__ == "__main__":
    unittest.main()
