"""The union default graph, graph aliases and notes, on local data and in front of a store."""

import signal
import unittest
from urllib.parse import unquote

from command import SOURCE
from server import Reply, ServerTest, wait_until

PETS = """PREFIX : <urn:x:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
:onto { :Cat rdfs:subClassOf :Animal } :pets { :tom a :Cat } :more { :tom a :Cat }
"""
ANIMALS = "PREFIX : <urn:x:> SELECT ?x { ?x a :Animal }"
TOM, REX = ["<urn:x:tom>"], ["<urn:x:rex>"]


def notes(reply: Reply) -> list[str]:
    return [unquote(note) for note in reply.headers.get("Rhopath-Note", "").split(", ") if note]


class Datasets(ServerTest):
    def test_union_default_graph_in_the_configuration(self) -> None:
        self.write("pets.trig", PETS)
        config = self.write("config.yaml", "data: pets.trig\nunion-default-graph: true\n")
        server = self.serve("-c", config)
        self.assertEqual(server.rows(ANIMALS), TOM)
        self.assertEqual(server.rows(ANIMALS, default_graph_uri="urn:x-rdflib:default"), TOM)
        self.assertEqual(server.rows(ANIMALS, default_graph_uri="urn:x:pets"), [])

    def test_check(self) -> None:
        data = str(SOURCE / "examples/school.ttl")
        store = ["--endpoint", self.serve("-r", "none", "-d", data).url]
        for options in (["-d", data], ["-d", data, "-s", "rewrite"], store):
            with self.subTest(options):
                server = self.serve("-r", "owl-rl", *options)
                [found] = server.get("/check").json()["contradictions"]
                self.assertEqual((found["rule"], "proof" in found), ("cax-dw", False))
                [found] = server.get("/check", proofs="true", limit="1").json()["contradictions"]
                self.assertEqual(found["proof"][0]["rules"], ["cax-dw"])
                self.assertEqual(server.get("/check", limit="many").status, 400)

    def test_aliases(self) -> None:
        data = self.write("pets.trig", PETS + ":rex a :Dog . :Dog rdfs:subClassOf :Animal .")
        store = ["--endpoint", self.serve("-r", "none", "-d", data).url]
        for options in (["-d", data], store, [*store, "-s", "closure"]):
            server = self.serve(*options)
            for alias, rows in (("urn:x-rdflib:default", REX), ("urn:x-arq:DefaultGraph", REX),
                                ("urn:x-arq:UnionGraph", TOM)):
                with self.subTest(alias, options=options):
                    self.assertEqual(server.rows(ANIMALS, default_graph_uri=alias), rows)
                    self.assertEqual(server.rows(ANIMALS.replace("{", f"FROM <{alias}> {{")), rows)
                    in_graph = ANIMALS.replace("{", f"{{ GRAPH <{alias}> {{") + "}"
                    self.assertEqual(server.rows(in_graph), rows)
            with_from = ANIMALS.replace("{", "FROM :onto FROM :pets {")
            self.assertEqual(server.rows(with_from, default_graph_uri="urn:x-rdflib:default"), TOM)

    def test_a_rewriting_holds_for_a_schema_that_is_split_between_graphs(self) -> None:
        data = self.write("split.trig", """PREFIX : <urn:x:>
            PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
            :one { :kindOf rdfs:subPropertyOf :narrower . :Cat :kindOf :Animal . :tom a :Cat }
            :two { :narrower rdfs:subPropertyOf rdfs:subClassOf }""")
        query = ANIMALS.replace("{", "FROM :one FROM :two {")
        printed = self.serve("-d", data).get("/rewrite", query=query, to="nsparql")
        self.assertEqual(printed.status, 200, printed.text)
        bare = self.serve("-r", "none", "-d", data)
        self.assertEqual(bare.rows(printed.text, dialect="nsparql"), TOM)

    def test_a_note_is_logged_once_and_sent_each_time(self) -> None:
        data = self.write("pets.trig", PETS)
        for options, n_logged in ((["-d", data], 1), (["-d", data, "--quiet"], 0)):
            server = self.serve(*options)
            for _ in range(3):
                (note,) = notes(server.get(query=ANIMALS))
                self.assertRegex(note, r"^the default graph is empty, .*\(--union-default-graph\)$")
            self.assertEqual(notes(server.get(query="ASK { GRAPH ?g { ?s ?p ?o } }")), [])
            server.stop()
            self.assertEqual(server.log.count(f"rhopath: note: {note}\n"), n_logged)

    def test_an_ignored_axiom_is_logged_once(self) -> None:
        server = self.serve("-d", str(SOURCE / "examples/plant.ttl"))
        for _ in range(3):
            (note,) = notes(server.get(query="ASK { ?x :partOf ?y }"))
            self.assertRegex(note, r"`:hasPart owl:inverseOf :partOf`.*\(-r owl-rl\)$")
            self.assertEqual(notes(server.get(query="ASK { ?x a :Sensor }")), [])
        self.assertEqual(notes(server.get("/why", triple=":pump :partOf :boiler")), [note])
        self.assertEqual(notes(server.get(query="ASK { ?x :partOf ?y }", infer="false")), [])
        server.stop()
        self.assertEqual(server.log.count("rhopath: note: "), 1)

    def test_in_front_of_a_store_auto_rewrites_and_the_schema_gives_notes(self) -> None:
        plant = str(SOURCE / "examples/plant.ttl")
        store = ["--endpoint", self.serve("-d", plant, "-r", "none").url]
        query = ["--schema", plant, "-e", "ASK { :pump :partOf :boiler }"]
        self.assertIn("owl:inverseOf", self.rhopath("query", *store, *query).stderr)
        self.assertEqual(self.output("query", *store, *query, "-r", "owl-rl").strip(), "true")
        proxy = self.serve(*store, "-r", "owl-rl")
        self.assertEqual(proxy.get("/info").json()["strategy"], "rewrite")

    def test_a_closure_that_is_too_large_is_given_up_at_each_load(self) -> None:
        triples = "".join(f"<urn:C> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:D{i}> . "
                          f"<urn:x{i}> a <urn:C> ." for i in range(3300))
        server = self.serve("-d", self.write("data.ttl", triples), "-r", "owl-rl")
        for loads in (1, 2):
            self.assertEqual(server.get("/info").json()["strategy"], "rewrite")
            self.assertEqual(len(server.rows("SELECT * { ?x a <urn:D7> }")), 3300)
            self.assertEqual(server.log.count("rewriting instead"), loads)
            if loads == 1:
                server.process.send_signal(signal.SIGHUP)
                wait_until(lambda: "refreshed" in server.log)

    def test_the_log_and_the_header_are_bounded(self) -> None:
        names = [f"p{i}" for i in range(1100)]
        files = [self.write(f"{side}.ttl", "".join(f"PREFIX {p}: <urn:{side}:>" for p in names))
                 for side in "ab"]
        server = self.serve("-d", files[0], "-d", files[1])
        reply = server.post(f"ASK {{ VALUES ?x {{ {' '.join(name + ':' for name in names)} }} }}")
        self.assertIn("prefix p0: is taken as <urn:a:>", notes(reply)[0])
        self.assertLess(len(reply.headers["Rhopath-Note"]), 2100)
        server.stop()
        self.assertEqual(server.log.count("rhopath: note: "), 1000)
        self.assertIn("no more will be", server.log)


if __name__ == "__main__":
    unittest.main()
