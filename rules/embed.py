#!/usr/bin/env python3
"""Writes the C file that rules/language/shipped.h declares. Usage: embed.py OUTPUT SET.yaml..."""

import sys
from pathlib import Path


def c_string(data: bytes) -> str:
    """One literal for each line. A question mark is escaped too, or two could be a trigraph."""
    def escape(byte: int) -> str:
        return chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}"

    return "\n".join(f'"{"".join(map(escape, line))}"' for line in data.splitlines(keepends=True))


def main(output: str, *inputs: str) -> None:
    paths = [Path(name) for name in inputs]
    entries = [f'{{"{path.stem}",\n{c_string(path.read_bytes())}}},\n' for path in paths]
    Path(output).write_text(
        '#include "rules/language/shipped.h"\n\n'
        f'const ShippedSet shipped_sets[] = {{\n{"".join(entries)}}};\n'
        f"const size_t n_shipped_sets = {len(entries)};\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
