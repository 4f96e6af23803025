"""Exit statuses, messages and limits."""

import os
import re
import resource
import subprocess
import threading
import unittest

from command import ANIMALS, RHOPATH, ZOO, CommandTest

PRODUCT = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o . ?p ?q ?r . ?s ?t ?u }"


class Failures(CommandTest):
    def test_wrong_usage(self) -> None:
        for hint, *arguments in [
            ["Usage"],
            ["unknown command", "qeury"],
            ["unknown option", "query", "--dat", ZOO, ANIMALS],
            ["missing argument", "query", ANIMALS, "-d"],
            ["expected one query", "query", "-d", ZOO],
            ["expected one query", "query", ANIMALS, "-e", "ASK {}"],
            ["its own -d", "query", ZOO, ANIMALS],
            ["with -e", "query", "ASK {}"],
            ["only once", "query", "-d", "-", "-"],
            ["table, tsv", "query", "-f", "yaml", ANIMALS],
            ["is rows", "query", "-f", "ttl", ANIMALS],
            ["is a graph", "query", "-f", "csv", "-e", "DESCRIBE <urn:a>"],
            ["auto, rewrite", "query", "-s", "fast", ANIMALS],
            ["psparql", "query", "--dialect", "sql", ANIMALS],
            ["subproperty", "query", "--without", "domain,rnage", ANIMALS],
            ["seconds", "query", "--timeout", "-1", ANIMALS],
            ["500M", "query", "--max-memory", "8X", ANIMALS],
            ["absolute", "query", "--base", "here", ANIMALS],
            ["<IRI>", "query", "--term", "subclass=skos:broader", ANIMALS],
            ["with -d", "closure", ZOO],
            ["gzip", "closure", "-o", "all.nt.gz"],
            ["-o FILE.rho", "load", "-d", ZOO],
            ["a triple", "why", "-d", ZOO],
            ["one query", "compare", "-d", ZOO],
        ]:
            with self.subTest(arguments):
                self.assertIn(hint, self.failure(2, *arguments))

    def test_bad_data_is_shown_with_a_caret(self) -> None:
        data = self.write("bad.ttl", "<urn:a> <urn:b> <urn:c> .\n<urn:a> <urn:b> ] .\n")
        message = self.failure(1, "query", "-f", "json", "-d", data, ANIMALS)
        self.assertRegex(message, r"bad.ttl:2:17: .*\n  <urn:a> <urn:b> \] \.\n {18}\^\n")

    def test_a_bad_query_is_reported_before_the_data_is_read(self) -> None:
        query = self.write("bad.rq", "SELECT ?x\nWHERE { ?x a :Animal ) }")
        self.assertIn("bad.rq:2:22: expected", self.failure(1, "query", "-d", "absent.ttl", query))

    def test_other_bad_input(self) -> None:
        for hint, *arguments in [
            ["absent.ttl", "query", "-d", "absent.ttl", ANIMALS],
            ["--endpoint", "query", "-d", "http://127.0.0.1/a.ttl", ANIMALS],
            ["absent.rq", "query", "absent.rq"],
            ["absent.yaml", "query", "-r", "absent.yaml", ANIMALS],
            ["<query>:1:7:", "query", "-d", ZOO, "-e", "ASK { zoo:pip ?p ?o }"],
            ["<query>:1:7:", "rewrite", "-r", "none", "-e", "ASK { zoo:pip ?p ?o }"],
            ["Update", "query", "-e", "INSERT DATA { <urn:a> <urn:b> <urn:c> }"],
            ["never fetched", "query", "-e", "ASK FROM <urn:absent> {}"],
            ["no variables", "why", "-d", ZOO, "?x a :Animal"],
            ["cannot write absent/a.rho", "load", "-d", "absent.ttl", "-o", "absent/a.rho"],
            ["cannot write absent/a.nt", "closure", "-d", ZOO, "-o", "absent/a.nt"],
        ]:
            with self.subTest(arguments):
                self.assertIn(hint, self.failure(1, *arguments))

    def test_a_long_pattern_is_cut_between_characters_and_says_so(self) -> None:
        for padding in ("", "x"):
            query = f"ASK {{ ?a (edge::<urn:{padding}{'é' * 300}>)+ ?b }}"
            message = self.failure(1, "rewrite", "-r", "none", "--dialect", "nsparql",
                                   "--to", "psparql", "-e", query)
            self.assertIn("éé...: a repetition", message)

    def test_compare_reports_a_difference(self) -> None:
        """Each run reads the file of FROM, which here is replaced after the first."""
        path = self.folder / "changing.nt"
        os.mkfifo(path)

        def change() -> None:
            with open(path, "w", encoding="utf-8") as first:
                (self.folder / self.write("later.nt", '<urn:s> <urn:p> "new" .\n')).replace(path)
                first.write('<urn:s> <urn:p> "old" .\n')

        threading.Thread(target=change, daemon=True).start()
        query = "SELECT ?o FROM <changing.nt> { ?s ?p ?o }"
        table = self.rhopath("compare", "--chart", "times.svg", "-e", query, status=5).stdout
        self.assertRegex(table, r' 1 +0  "old"\n +0 +1  "new"\n')
        self.assertIn("<svg", self.read("times.svg"))

    def test_advice_names_the_options(self) -> None:
        bad = self.write("bad.nt", "<urn:a> <urn:b> .\n")
        self.rhopath("load", "-d", ZOO, "-o", "cut.rho")
        os.truncate(self.folder / "cut.rho", 300)
        endless = self.write("endless.ttl", "".join(
            f"<urn:c{i}> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:c{i + 1}> .\n"
            for i in range(5000)))
        self.assertRegex(self.failure(3, "closure", "-d", endless, "--max-memory", "20M"),
                         r"while computing the closure.* \(--max-memory\)\n")
        to_sparql = ["rewrite", "--to", "sparql", "-e"]
        run = "'rhopath query', on files or with --endpoint"
        for ending, *arguments in [
            ["(--skip-bad-lines).", "closure", "-d", bad],
            ["('rhopath load')", "closure", "-d", "cut.rho"],
            ["(--dialect psparql)", "query", "-e", "ASK { ?a ??p ?b }"],
            ["(--dialect nsparql)", "query", "-e", "ASK { ?a next::<urn:p> ?b }"],
            ["(--dialect rpl)", "query", "-e", "ASK { ?a [EDGES <urn:p>*] ?b }"],
            [f"(--schema; --to nsparql; {run}).", *to_sparql, "ASK { ?a <urn:p>+ ?b }"],
            ["(-r none)", "rewrite", "--dialect", "psparql", "-e", "ASK { ?a (?p)+ ?b }"],
            [f"({run}).", *to_sparql, "DESCRIBE <urn:a>"],
            ["(--schema; -r rhodf).", *to_sparql, "ASK { ?a a ?b }", "-r", "rdfs"],
        ]:
            with self.subTest(arguments=arguments):
                message = self.failure(1, *arguments)
                self.assertTrue(message.endswith(f" {ending}\n"), message)

    def test_time_limit(self) -> None:
        slow = f"ASK {{ {PRODUCT} FILTER(CONCAT(STR(?a), STR(?d), STR(?g), STR(?j), " \
               "STR(?m), STR(?p), STR(?s)) = 'x') }"
        message = self.failure(3, "query", "-d", ZOO, "--timeout", "0.2", "-e", slow)
        self.assertIn("--timeout", message)

    def test_the_time_limit_ends_a_wait_for_input(self) -> None:
        os.mkfifo(self.folder / "stalled.nt")
        message = self.failure(3, "closure", "-d", "stalled.nt", "--timeout", "0.1")
        self.assertIn("--timeout", message)

    def test_memory_limit(self) -> None:
        large = f"SELECT * {PRODUCT} ORDER BY ?u ?a"
        message = self.failure(3, "query", "-d", ZOO, "--max-memory", "48MiB", "-e", large)
        self.assertRegex(message, r"48.0\sMiB .*--max-memory")

    def test_memory_limit_counts_what_readers_hold(self) -> None:
        xml = ('<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="x:">'
               "{}</rdf:RDF>")
        text = "a" * 1_900_000
        for name, content in {
            "prefixes.ttl": "".join(f"@prefix p{i}: <x:{i}> .\n" for i in range(50_000)),
            "relative.ttl": f"@base <x:/{text[:50_000]}/> ." + "".join(
                f"@prefix p{i}: <a> ." for i in range(200)),
            "imports.ttl": "<x:o> <http://www.w3.org/2002/07/owl#imports> " + ",".join(
                f"<x:{i}>" for i in range(30_000)) + ".",
            "literal.ttl": f"<x:a> <x:b> '{text}' .",
            "prefixes.rdf": xml.format("".join(
                f"<rdf:Description xmlns:p{i}='x:{i}'/>" for i in range(100_000))),
            "ids.rdf": xml.format("".join(
                f"<rdf:Description rdf:ID='i{i}'/>" for i in range(100_000))),
        }.items():
            ask = ["query", "-r", "none", "-d", self.write(name, content), "-e", "ASK {}"]
            with self.subTest(name):
                self.assertIn("memory limit", self.failure(3, *ask, "--max-memory", "7M"))
                self.rhopath(*ask, "--max-memory", "40M")

    def test_the_default_memory_limit_leaves_a_third(self) -> None:
        limit = re.search(r"limit (\d+) MiB", self.rhopath("closure", "--stats").stderr)
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")
        self.assertTrue(limit and 0 < int(limit[1]) << 20 <= machine * 2 / 3)
        self.assertIn("no limit", self.rhopath("closure", "--stats", "--max-memory", "0").stderr)

    def test_nesting_limits(self) -> None:
        deep = 300_000
        for text in ("ASK " + "{" * deep + "}" * deep, "ASK { FILTER(" + "1+" * deep + "1) }"):
            self.assertIn("2000", self.failure(3, "query", "-", stdin=text).replace(",", ""))
        data = self.write("deep.ttl", "<urn:a> <urn:b> " + "[ <urn:b> " * deep)
        self.assertIn("2000", self.failure(3, "closure", "-d", data).replace(",", ""))

    def test_a_closed_pipe_ends_it_quietly(self) -> None:
        reader, writer = os.pipe()
        os.close(reader)
        with open(writer, "wb") as pipe:
            done = self.rhopath("query", "-d", ZOO, "-e", f"SELECT * {PRODUCT}", stdout=pipe)
        self.assertEqual(done.stderr, "")

    def test_a_full_disk_is_an_error(self) -> None:
        for arguments in (["query", "-d", ZOO, ANIMALS], ["rules"], ["why", "--help"]):
            with open("/dev/full", "wb") as full:
                self.assertIn("No space", self.rhopath(*arguments, status=1, stdout=full).stderr)

    def test_a_failure_leaves_the_old_file_whole(self) -> None:
        self.write("out", "old")
        self.failure(1, "closure", "-d", "absent.ttl", "-o", "out")
        for command in ("closure", "load"):
            done = subprocess.run(
                [RHOPATH, command, "-d", ZOO, "-o", self.folder / "out"],
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
                capture_output=True,
                check=False,
            )
            self.assertEqual((done.returncode, b"too large" in done.stderr), (1, True))
        self.assertEqual((os.listdir(self.folder), self.read("out")), (["out"], "old"))

    def test_a_replaced_file_keeps_its_mode_and_its_links(self) -> None:
        (self.folder / self.write("private.nt", "old")).chmod(0o600)
        (self.folder / "link.nt").symlink_to("private.nt")
        self.output("closure", "-d", ZOO, "-o", "link.nt")
        self.assertIn("Penguin", self.read("private.nt"))
        self.assertEqual((self.folder / "private.nt").stat().st_mode & 0o777, 0o600)


if __name__ == "__main__":
    unittest.main()
