"""rhopath check on Brick and LUBM, which are in the shared folder."""

import json
import os
import unittest
from pathlib import Path

from command import SOURCE, CommandTest

SHARED = Path(os.environ.get("RHOPATH_SHARED", SOURCE / "../shared")).resolve()


@unittest.skipUnless(SHARED.is_dir() or os.environ.get("CI") == "true", f"{SHARED} is missing")
class RealData(CommandTest):
    def contradictions(self, status: int, *options: str) -> list[tuple[str, list[str]]]:
        report = json.loads(self.rhopath("check", "-f", "json", *options, status=status).stdout)
        self.assertEqual(report["empty_classes"], [])
        return sorted((found["rule"], sorted(fact["text"] for fact in found["facts"]))
                      for found in report["contradictions"])

    def test_brick_has_four_contradictions(self) -> None:
        brick = SHARED / "real/brick"
        inputs = ["-d", str(brick / "buildings"), "--schema", str(brick / "Brick.ttl")]
        found = self.contradictions(6, *inputs)
        self.assertEqual([rule for rule, _ in found], ["prp-asyp"] * 4)
        for strategy in ("rewrite", "closure"):
            with self.subTest(strategy):
                self.rhopath("load", *inputs, "-r", "owl-rl", "-s", strategy, "-o", "brick.rho")
                self.assertEqual(self.contradictions(6, "-d", "brick.rho"), found)

    def test_lubm_has_none(self) -> None:
        inputs = ["-d", str(SHARED / "lubm/lubm1.nt.zst"),
                  "--schema", str(SHARED / "lubm/univ-bench.nt")]
        self.assertEqual(self.contradictions(0, *inputs), [])


if __name__ == "__main__":
    unittest.main()
