"""What each command does with good input, its documented defaults included."""

import json
import os
import re
import threading
import time
import unittest
from xml.etree import ElementTree

from command import ANIMALS, SOURCE, ZOO, CommandTest

ZOO_ROWS = """\
?animal\t?keeper
"Noodle"\t"Amara"
"Ottilie"\t"Zoë"
"Pip"\t"Amara"
"Pip"\t"Zoë"
"""
NS = "http://example.org/zoo/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
TYPE = f"<{RDF}type>"
SUBCLASS = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"


class Query(CommandTest):
    def count(self, pattern: str, *options: str) -> int:
        text = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
        return int(self.output("query", "-f", "csv", *options, "-e", text).split()[1])

    def test_a_pipe_gets_tsv_of_rows_that_only_reasoning_finds(self) -> None:
        self.assertEqual(self.output("query", "-d", ZOO, ANIMALS), ZOO_ROWS)
        self.assertEqual(self.output("query", "-d", ZOO, "-s", "closure", ANIMALS), ZOO_ROWS)
        plain = self.output("query", "-d", ZOO, "-r", "none", ANIMALS)
        self.assertEqual(plain, "?animal\t?keeper\n")

    def test_a_terminal_gets_prefixed_names(self) -> None:
        table = self.on_terminal("query", "-d", ZOO, "-e", "SELECT * { ?x a :Vet, ?class }")
        self.assertRegex(table, r":amara +\S* *:Keeper")
        self.assertNotIn("\t", table)
        graph = self.on_terminal("query", "-d", ZOO, "-e", "CONSTRUCT WHERE { ?x a :Vet }")
        self.assertIn(":amara a :Vet", graph)

    def test_formats(self) -> None:
        rows = json.loads(self.output("query", "-d", ZOO, "-f", "json", ANIMALS))
        self.assertEqual(rows["results"]["bindings"][1]["keeper"]["value"], "Zoë")
        self.assertEqual(self.output("query", "-d", ZOO, "-o", "rows.xml", ANIMALS), "")
        self.assertEqual(len(ElementTree.fromstring(self.read("rows.xml"))[1]), 4)
        for name in ("table", "tsv", "csv"):
            answer = self.output("query", "-d", ZOO, "-f", name, "-e", "ASK { :pip a :Bird }")
            self.assertEqual(answer.split(), ["true"])
        graph = self.output("query", "-d", ZOO, "-e", "CONSTRUCT WHERE { ?x a :Vet }")
        self.assertEqual(graph, f"<{NS}amara> {TYPE} <{NS}Vet> .\n")

    def test_standard_input(self) -> None:
        data = (SOURCE / "examples/zoo.ttl").read_text(encoding="utf-8")
        query = (SOURCE / "examples/animals.rq").read_text(encoding="utf-8")
        self.assertEqual(self.output("query", "-d", "-", ANIMALS, stdin=data), ZOO_ROWS)
        self.assertEqual(self.output("query", "-d", ZOO, "-", stdin=query), ZOO_ROWS)

    def test_the_default_rules_are_rhodf_by_rewriting(self) -> None:
        done = self.rhopath("query", "-d", ZOO, "--explain", "--stats", ANIMALS)
        self.assertEqual(done.stdout, ZOO_ROWS)
        self.assertRegex(done.stderr, r"(?s)load .* 20 triples.*query .* 4 rows.*peak memory")
        self.assertRegex(done.stderr, r"(?s)rewrite, under rhodf.*subPropertyOf.*Plan:")
        done = self.rhopath("query", "-d", ZOO, "--explain", "-r", "owl-rl", ANIMALS)
        self.assertIn("Strategy: closure, under owl-rl", done.stderr)

    def test_the_distinct_ends_of_a_path_are_found_without_its_pairs(self) -> None:
        lines = [f"<urn:x{i}> {TYPE} <urn:c{i}> . <urn:c{i}> {SUBCLASS} <urn:c{i + 1}> .\n"
                 for i in range(300)]
        query = ["query", "-d", self.write("chain.ttl", "".join(lines)), "-e"]
        for variable, count in [("?c", 301), ("?x", 300)]:
            text = f"SELECT DISTINCT {variable} {{ ?x a ?c }} ORDER BY {variable}"
            done = self.rhopath(*query, text, "--explain")
            self.assertEqual(done.stdout, self.output(*query, text, "--no-optimiser"))
            self.assertRegex(done.stderr, rf" {count} +[0-9.]+ +match ")

    def test_without(self) -> None:
        for groups, expected in [("domain", 3), ("range", 2), ("range,subclass", 0)]:
            self.assertEqual(self.count("?x a :Animal", "-d", ZOO, "--without", groups), expected)
        self.assertEqual(self.count("?x :caresFor ?y", "-d", ZOO, "--without", "subproperty"), 0)

    def test_a_membership_property_that_the_graph_lacks(self) -> None:
        data = ["-d", self.write("a.ttl", f"<urn:list> <{RDF}_1> <urn:a> .")]
        schema = ["--schema", self.write("b.ttl", f"<{RDF}_9> a <{RDF}Property> .")]
        more = self.write("more.yaml", "include: [rdfs, rdfs-plus]")
        for rules in (["-r", "rdfs"], ["-r", "rdfs", "-s", "closure"], ["-r", more]):
            for pattern in ("rdf:_9 rdfs:domain ?c", "rdfs:member ^rdfs:subPropertyOf+ rdf:_9"):
                query = ["query", *data, *rules, "-e", f"ASK {{ {pattern} }}"]
                self.assertIn("rdf:_9 has its axioms only", self.failure(1, *query))
                self.assertEqual(self.output(*query, *schema), "true\n")
            self.assertEqual(self.count("rdf:_1 rdfs:domain ?c", *data, *rules), 1)
            self.assertEqual(self.count("?s rdf:_9 ?o", *data, *rules), 0)
        self.assertEqual(self.count("rdf:_9 a ?c", *data), 0)
        self.assertIn("--schema", self.failure(1, "why", "-r", "rdfs", "rdf:_9 a rdf:Property"))
        pair = self.write("a.rq", "ASK {}"), self.write("b.rq", "ASK { rdf:_9 a rdf:Property }")
        self.assertRegex(self.output("contains", "-r", "rdfs", *pair), "^unknown\n.*rdf:_9")
        self.assertEqual(self.output("contains", "-r", "rdfs", *schema, *pair), "yes\n")

    def test_other_terms(self) -> None:
        data = self.write("a.ttl", "PREFIX k: <urn:k:> k:a k:under k:b . k:x k:is k:a .")
        terms = ["--term", "subclass=k:under", "--term", "type=<urn:k:is>"]
        self.assertEqual(self.count("k:x k:is ?c", "-d", data, *terms), 2)

    def test_named_graphs_and_the_schema(self) -> None:
        cub = self.write("cub.nt", f"<urn:cub> {TYPE} <{NS}Otter> .\n")
        query = "SELECT ?g { GRAPH ?g { <urn:cub> a :Animal } }"
        found = self.output("query", "--named", cub, "--schema", ZOO, "-e", query)
        self.assertEqual(found, f"?g\n<{(self.folder / cub).as_uri()}>\n")
        self.assertEqual(self.output("query", "--named", cub, "-d", ZOO, "-e", query), "?g\n")
        query = "ASK FROM <cub.nt> { <urn:cub> a :Animal }"
        self.assertEqual(self.output("query", "--schema", ZOO, "-e", query), "true\n")

    def test_named_graphs_share_what_follows_from_the_schema(self) -> None:
        quads = [f"<urn:cub{i}> {TYPE} <{NS}Otter> <urn:g{i}> .\n" for i in range(50)]
        quads.append(f"<urn:list> <{RDF}_2> <urn:cub0> <urn:g0> .\n")
        quads.append(f"<{NS}Animal> {SUBCLASS} <urn:Being> <urn:g1> .\n")
        options = ["query", "-r", "rdfs", "-d", self.write("a.nq", "".join(quads)), "--schema", ZOO]
        query = ["-e", "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"]
        done = self.rhopath(*options, "--stats", *query)
        self.assertEqual(done.stdout, self.output(*options, "-s", "closure", *query))
        added = re.search(r"(\d+) triples added", done.stderr)
        self.assertTrue(added and int(added[1]) < 500, done.stderr)

    def test_base(self) -> None:
        data = self.write("a.ttl", "<#a> <#b> <c> .")
        query = self.write("a.rq", "SELECT ?s { ?s ?p <c> }")
        own = (self.folder / data).as_uri()
        self.assertEqual(self.output("query", "-d", data, query), f"?s\n<{own}#a>\n")
        based = self.output("query", "--base", "http://example.org/x", "-d", data, query)
        self.assertEqual(based, "?s\n<http://example.org/x#a>\n")

    def test_a_near_iri_is_suggested(self) -> None:
        for wrong in (":animal", "<https://example.org/zoo/Animal>"):
            done = self.rhopath("query", "-d", ZOO, "-e", f"SELECT * {{ ?x a {wrong} }}")
            self.assertIn(f"did you mean <{NS}Animal>?", done.stderr)
        done = self.rhopath("query", "-d", ZOO, "-e", "SELECT * { ?x :Feeds+ ?y }")
        self.assertIn(f"did you mean <{NS}feeds>?", done.stderr)
        self.assertEqual(self.output("query", "-d", ZOO, "-e", "SELECT * { ?x a :Yak }"), "?x\n")

    def test_bad_lines_can_be_skipped(self) -> None:
        data = self.write("a.nt", "<urn:a> <urn:b> <urn:c> .\noops\n<urn:a> <urn:b> <urn:d> .\n")
        done = self.rhopath("closure", "--skip-bad-lines", "-d", data)
        self.assertEqual(len(done.stdout.splitlines()), 2)
        self.assertRegex(done.stderr, r"(?s)warning: .*a\.nt:2:")

    def test_progress_shows_on_a_terminal_after_a_second(self) -> None:
        os.mkfifo(self.folder / "slow.nt")

        def feed() -> None:
            with open(self.folder / "slow.nt", "w", encoding="utf-8") as pipe:
                time.sleep(1.1)
                pipe.write("<urn:a> <urn:b> <urn:c> .\n")

        threading.Thread(target=feed, daemon=True).start()
        shown = self.on_terminal("query", "-d", "slow.nt", "-e", "ASK { ?s ?p ?o }")
        self.assertRegex(shown, r"^\r1 statements.*\r\x1b\[Ktrue\n$")


class Others(CommandTest):
    def test_a_rewritten_query_needs_no_reasoning(self) -> None:
        for schema in ([f"--schema={ZOO}"], ["--rules=rhodf"]):
            text = self.output("rewrite", *schema, "--to", "nsparql", ANIMALS)
            query = self.write("animals.nsparql", text)
            self.assertEqual(self.output("query", "-r", "none", "-d", ZOO, query), ZOO_ROWS)

    def test_rewrite_without_rules_keeps_the_query(self) -> None:
        query = self.write("same.rq", self.output("rewrite", "-r", "none", ANIMALS))
        self.assertNotIn("subClassOf", self.read(query))
        self.assertEqual(self.output("query", "-d", ZOO, query), ZOO_ROWS)

    def test_closure(self) -> None:
        loaded = set(self.output("closure", "-d", ZOO, "-r", "none").splitlines())
        inferred = set(self.output("closure", "-d", ZOO, "--inferred-only").splitlines())
        everything = self.output("closure", "-d", ZOO).splitlines()
        self.assertEqual((len(loaded), len(inferred)), (20, 14))
        self.assertEqual(sorted(everything), sorted(loaded | inferred))
        self.assertIn(f"<{NS}Otter> {SUBCLASS} <{NS}Animal> .", inferred)
        self.output("closure", "-d", ZOO, "-o", "all.ttl")
        self.assertIn("prefix", self.read("all.ttl").lower())
        self.output("closure", "-d", ZOO, "-o", "all.rdf")
        self.assertTrue(ElementTree.fromstring(self.read("all.rdf")).tag.endswith("RDF"))
        for written in ("all.ttl", "all.rdf"):
            self.assertEqual(self.output("query", "-r", "none", "-d", written, ANIMALS), ZOO_ROWS)

    def test_a_closure_keeps_named_graphs(self) -> None:
        data = self.write("a.trig", "<urn:g> { <urn:a> <urn:b> <urn:c> }")
        self.assertEqual(self.output("closure", "-d", data), "<urn:a> <urn:b> <urn:c> <urn:g> .\n")
        self.assertIn("named graphs", self.failure(2, "closure", "-d", data, "-f", "ttl"))

    def test_a_contradiction_is_a_warning(self) -> None:
        data = self.write("a.ttl", f"PREFIX : <{NS}> :pip a :Otter . :Bird "
                          "<http://www.w3.org/2002/07/owl#disjointWith> :Mammal .")
        done = self.rhopath("closure", "-r", "owl-rl", "-d", ZOO, "-d", data)
        self.assertRegex(done.stderr, r"(?s)warning: contradiction.*cax-dw.*:pip")

    def test_only_imports_that_are_not_loaded_are_warned_of(self) -> None:
        owl = "PREFIX owl: <http://www.w3.org/2002/07/owl#>"
        first = self.write("a.ttl", f"{owl} [] owl:imports <urn:b#>, <urn:c1>, <urn:d> ."
                           "<urn:d> a owl:Ontology .")
        second = self.write("b.ttl", f"{owl} <urn:b> a owl:Ontology ; owl:imports <urn:d> ."
                            "<urn:c> a owl:Ontology ; owl:versionIRI <urn:c1> .")
        third = self.write("d.ttl", f"{owl} <urn:d> a owl:Ontology .")
        self.assertEqual(self.rhopath("closure", "-d", first, "--schema", second).stderr,
                         "rhopath: warning: a.ttl: owl:imports is not followed; load what you "
                         "need of <urn:d>\n")
        self.output("closure", "-d", third, "-d", first, "--schema", second)

    def test_a_graph_takes_the_format_of_an_extension_or_warns(self) -> None:
        self.output("closure", "-d", ZOO, "-o", "all.xml")
        self.assertIn("<rdf:RDF", self.read("all.xml"))
        warning = self.rhopath("closure", "-d", ZOO, "-o", "all.jsonld").stderr
        self.assertEqual(warning.count("the file holds application/n-triples"), 1)

    def test_why(self) -> None:
        proof = self.output("why", "-d", ZOO, ":noodle a :Animal")
        self.assertRegex(proof, r"(?s)^:noodle .*range.*:amara :treats :noodle")
        self.assertEqual(self.output("why", "-d", ZOO, ":noodle", "a", ":Animal"), proof)
        self.assertIn("does not follow", self.output("why", "-d", ZOO, ":pip a :Otter"))

    def test_an_empty_rule_file_has_no_rules(self) -> None:
        for text in ("", "# To come.\n"):
            self.assertIn(" 0 rules", self.output("rules", self.write("empty.yaml", text)))

    def test_a_copy_of_a_shipped_set_is_as_good(self) -> None:
        names = [line.split()[0] for line in self.output("rules").splitlines()]
        self.assertEqual(names, ["rhodf", "rdfs", "rdfs-plus", "owl-rl", "relation-graph",
                                 "structures"])
        mine = self.write("mine.yaml", self.output("rules", "rhodf"))
        self.assertRegex(self.output("rules", mine), r"6 rules +rewrite")
        rows = self.output("query", "-d", ZOO, "-r", mine, "-s", "rewrite", ANIMALS)
        self.assertEqual(rows, ZOO_ROWS)

    def test_snapshots(self) -> None:
        for strategy in ("auto", "closure"):
            self.assertEqual(self.output("load", "-d", ZOO, "-s", strategy, "-o", "zoo.rho"), "")
            rows = self.output("query", "-d", "zoo.rho", "-s", strategy, ANIMALS)
            self.assertEqual(rows, ZOO_ROWS)
        cub = self.write("cub.nt", f"<urn:cub> {TYPE} <{NS}Otter> .\n")
        ask = ["query", "-s", "closure", "-e", "ASK { <urn:cub> a :Animal . :pip a :Animal }"]
        self.assertEqual(self.output(*ask, "-d", "zoo.rho", "-d", cub), "true\n")
        self.assertEqual(self.output(*ask, "-d", cub, "-d", "zoo.rho"), "true\n")
        self.assertEqual(self.output(*ask, "-d", cub, "--schema", "zoo.rho"), "true\n")

    def test_compare(self) -> None:
        everything = self.write("all.rq", "SELECT * { ?s ?p ?o }")
        table = self.output("compare", "-d", ZOO, "--chart", "times.svg", ANIMALS, everything)
        self.assertRegex(table, r"animals.rq +4 +4 .* same\nall.rq +34 +14 .* same\n")
        self.assertIn("all.rq", ElementTree.fromstring(self.read("times.svg")).itertext())
        report = json.loads(self.output("compare", "-d", ZOO, "-f", "json", everything))
        self.assertEqual((report["agree"], report["closure"]["inferred_triples"]), (True, 14))
        self.assertEqual(report["queries"][0]["inferred_rows"], 14)

    def test_every_option_has_help_and_is_in_the_man_page(self) -> None:
        self.assertRegex(self.output("--version"), r"^rhopath \d+\.\d+\.\d+\n$")
        man_page = (SOURCE / "docs/rhopath.1").read_text(encoding="utf-8").replace("\\-", "-")
        commands = re.findall(r"^  (\w+)  +[A-Z]", self.output("--help"), re.MULTILINE)
        self.assertLessEqual({"query", "compare", "load"}, set(commands))
        for command in commands:
            text = self.output(command, "--help")
            self.assertIn(f"Example:\n  rhopath {command} ", text)
            self.assertEqual(self.output("help", command), text)
            for word in [f"rhopath {command}", *re.findall(r" (--[a-z-]+)[= ]", text)]:
                self.assertTrue(word in man_page, f"the man page lacks {word}")


if __name__ == "__main__":
    unittest.main()
