"""Embeds text files in a C file, as an array of {name, text} and its length n_ARRAY."""

import argparse
from pathlib import Path


def c_string(data: bytes) -> str:
    """One literal for each line. A question mark is escaped too, or two could be a trigraph."""
    def escape(byte: int) -> str:
        return chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}"

    lines = data.splitlines(keepends=True) or [b""]
    return "\n".join(f'"{"".join(map(escape, line))}"' for line in lines)


def entry(file: Path, name: str) -> str:
    data = file.read_bytes()
    if b"\0" in data:
        raise SystemExit(f"{file}: a NUL byte would end the embedded text")
    return f"{{.name = {c_string(name.encode())}, .text =\n{c_string(data)}}},\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--header", required=True, help="declares the type and the array")
    parser.add_argument("--type", required=True, help="of the array's elements")
    parser.add_argument("--array", required=True, help="the array's name")
    parser.add_argument("--stem", action="store_true", help="name files without their extension")
    parser.add_argument("output", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()
    entries = [entry(file, file.stem if options.stem else file.name) for file in options.files]
    options.output.write_text(
        f'#include "{options.header}"\n\n'
        f'const {options.type} {options.array}[] = {{\n{"".join(entries)}}};\n'
        f"const size_t n_{options.array} = {len(entries)};\n", encoding="ascii")


if __name__ == "__main__":
    main()
