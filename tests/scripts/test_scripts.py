"""Tests of the checks that CI itself relies on."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from check_includes import faults, type_clashes
from check_symbols import faults as symbol_faults
from count_tests import count


def faults_of(name: str, text: str) -> list[str]:
    with tempfile.TemporaryDirectory() as root:
        file = Path(root, name)
        file.parent.mkdir(parents=True)
        file.write_text(text, encoding="utf-8")
        return list(faults(Path(root)))


class Includes(unittest.TestCase):
    def test_those_that_point_down_pass(self) -> None:
        for name, header in [
            ("engine/exec/a.c", '"engine/rdf/term.h"'),
            ("engine/base/a.h", '"rhopath/error.h"'),
            ("rules/proof/a.c", '"rules/datalog/closure.h"'),
            ("rewrite/containment/a.c", '"rules/language/ruleset.h"'),
            ("reasoner/remote/a.c", '"reasoner/local/answer.h"'),
            ("reasoner/core/a.h", '"rhopath/rhopath.h"'),
            ("app/common/a.c", "<rhopath/rhopath.h>"),
            ("app/serve/a.c", '"app/common/usage.h"'),
            ("app/cli/a.c", '"app/serve/settings.h"'),
            ("rules/language/a.c", "<sys/stat.h>"),
        ]:
            self.assertEqual(faults_of(name, f"#include {header}\n"), [])

    def test_others_are_named(self) -> None:
        for name, header in [
            ("engine/rdf/a.c", '"engine/store/layer.h"'),
            ("engine/exec/a.c", "<rewrite/regime.h>"),
            ("engine/exec/a.c", '"rhopath/rhopath.h"'),
            ("rules/proof/a.h", '"rewrite/regime.h"'),
            ("rules/language/a.c", '"rules/datalog/closure.h"'),
            ("rules/datalog/a.c", '"rules/proof/proof.h"'),
            ("rewrite/a.c", '"rhopath/rhopath.h"'),
            ("reasoner/core/a.c", '"reasoner/local/answer.h"'),
            ("reasoner/local/a.c", '"reasoner/remote/service.h"'),
            ("reasoner/remote/a.c", '"reasoner/compare/report.h"'),
            ("reasoner/compare/a.c", '"reasoner/api/local_only.h"'),
            ("app/common/a.c", '"app/serve/log.h"'),
            ("app/serve/a.c", '"app/cli/options.h"'),
            ("app/cli/a.c", '"engine/base/error.h"'),
            ("app/cli/a.c", '"app/../reasoner/core/data.h"'),
            ("reasoner/api/a.c", '"tests/support/main.h"'),
            ("reasoner/api/a.c", '"data.h"'),
        ]:
            (found,) = faults_of(name, f"\n#include {header}\n")
            self.assertTrue(found.startswith(f"{name}:2: "), found)

    def test_only_the_top_calls_the_public_functions(self) -> None:
        for code in ["rho_task_new(0, 0);", "own(rho_data_free);", "g_autoptr(RhoTask) task;"]:
            (found,) = faults_of("reasoner/local/a.c", f"/*\n*/ {code}")
            self.assertTrue(found.startswith("reasoner/local/a.c:2: "), found)
            self.assertEqual(faults_of("reasoner/api/a.c", code), [])
            self.assertEqual(faults_of("reasoner/local/a.c", f'/* {code} */ "{code}"'), [])

    def test_a_new_stage_needs_a_place(self) -> None:
        self.assertEqual(faults_of("engine/new/a.c", ""), ["engine/new/a.c: belongs to no layer"])


class TypeNames(unittest.TestCase):
    def clashes(self, first: str, second: str) -> list[str]:
        with tempfile.TemporaryDirectory() as root:
            Path(root, "rewrite").mkdir()
            Path(root, "rewrite/a.h").write_text(first, encoding="utf-8")
            Path(root, "rewrite/b.h").write_text(second, encoding="utf-8")
            return list(type_clashes(Path(root)))

    def test_each_kind_of_definition_clashes(self) -> None:
        for text in [
            "typedef struct {\n    union { int a; } b;\n} Node;",
            "typedef enum { A, B } Node;",
            "struct Node { int a; };",
            "typedef bool (*Node)(void *data);",
            "typedef void Node(int a);",
            "typedef char Node[4];",
        ]:
            self.assertEqual(
                self.clashes("typedef int Node;", text),
                ["rewrite/b.h: Node is defined in rewrite/a.h too"],
            )

    def test_a_declaration_or_a_use_does_not(self) -> None:
        for text in [
            "typedef struct Node Node;",
            "typedef Node *Link;",
            "typedef struct { struct Node *a; } Link;",
            "/* typedef int Node; */",
        ]:
            self.assertEqual(self.clashes("struct Node { int a; };", text), [])


class Symbols(unittest.TestCase):
    def test_a_lost_or_private_symbol_is_a_fault(self) -> None:
        gone, private = symbol_faults({"rho_a", "rho_b"}, {"rho_a", "rho_new", "dict_new"}, False)
        self.assertIn("rho_b has gone", gone)
        self.assertIn("dict_new is exported", private)

    def test_the_list_must_be_complete(self) -> None:
        self.assertEqual(symbol_faults(set(), {"rho_new"}, True), ["rho_new is not in the list"])


class Packages(unittest.TestCase):
    def call(self, *words: str) -> list[str]:
        common = Path(os.environ["RHOPATH_SOURCE"], "scripts/common.sh")
        command = ["bash", "-c", '. "$0"; "$@"', str(common), *words]
        return subprocess.check_output(command, text=True).split()

    def test_a_job_takes_in_those_before_it(self) -> None:
        build, test, external, ci = (
            set(self.call("packages_for", job)) for job in ("build", "test", "external", "ci"))
        self.assertTrue({"gcc", "libserd-dev"} < build < test < external < ci)
        self.assertEqual(test - build, {"check", "python3"})

    @unittest.skipUnless(shutil.which("dpkg-query"), "this is not Debian")
    def test_only_missing_packages_are_named(self) -> None:
        self.assertEqual(self.call("missing_among", "bash", "bas", "dpkg"), ["bas"])


class Counts(unittest.TestCase):
    def test_summaries_are_read(self) -> None:
        self.assertEqual(count("70%: Checks: 10, Failures: 2, Errors: 1\n", False), (7, 3, 0))
        self.assertEqual(count("FAIL: test_a\nRan 4 tests in 0.1s\n", False), (3, 1, 0))

    def test_a_crash_is_a_failure(self) -> None:
        self.assertEqual(count("Segmentation fault", False), (0, 1, 0))

    def test_a_skip_is_no_pass(self) -> None:
        output = "SKIP: lubm is missing\n100%: Checks: 2, Failures: 0, Errors: 0\n"
        self.assertEqual(count(output, True), (1, 0, 1))

    def test_a_skip_in_python_counts_once(self) -> None:
        output = "SKIP: lubm is missing\nRan 5 tests in 0.1s\n\nOK (skipped=2)\n"
        self.assertEqual(count(output, True), (3, 0, 2))


if __name__ == "__main__":
    unittest.main()
