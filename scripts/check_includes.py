"""Checks that includes and calls point down the layers, and that type names are unique.

Run it with the root of the source tree.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PUBLIC = "rhopath"
ENGINE = "base rdf store algebra translate syntax expr path exec results".split()

# The library's layers, lowest first.
STACK = [
    *(f"engine/{stage}" for stage in ENGINE),
    *(f"rules/{stage}" for stage in ("language", "datalog", "proof")),
    "rewrite",
    *(f"reasoner/{stage}" for stage in ("core", "local", "remote", "compare", "api")),
]

# The program's layers, lowest first. They see only the library's public headers.
APP = [f"app/{stage}" for stage in ("common", "serve", "cli")]

# For each layer, the folders that it may include from.
ALLOWED = {
    **{layer: [PUBLIC, *STACK[: i + 1]] for i, layer in enumerate(STACK)},
    **{layer: [PUBLIC, *APP[: i + 1]] for i, layer in enumerate(APP)},
    "include": [PUBLIC],
    "examples": [PUBLIC],
}
TOPS = sorted({layer.split("/")[0] for layer in ALLOWED})
OURS = [*TOPS, PUBLIC, "tests", "bench"]
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)[>"]')
COMMENT_OR_STRING = re.compile(r"""/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.DOTALL)

# A public function, or the automatic cleanup of a public handle, which calls one.
ENTRY_POINT = re.compile(r"\brho_\w+|\bg_autoptr\(Rho\w+\)")

BRACED = re.compile(r"\{[^{}]*\}")
TYPEDEF = re.compile(r"\btypedef\b([^;]*);")
FORWARD = re.compile(r"\s*(struct|union)\s+(\w+)\s+\2\s*")
TAG = re.compile(r"\b(?:struct|union|enum)\s+(\w+)\s*\{")
FUNCTION_POINTER = re.compile(r"\(\s*\*\s*(\w+)\s*\)\s*\(")
PLAIN_NAME = re.compile(r"(\w+)\s*(?:[(\[]|$)")


def is_under(path: str, folders: list[str]) -> bool:
    return any(path.startswith(folder + "/") for folder in folders)


def fault(layer: str, bracket: str, header: str) -> str | None:
    """What is wrong with one #include in a file of `layer`."""
    if ".." in header.split("/") or (bracket == '"' and not is_under(header, OURS)):
        return f"{header} is not written from the root"
    if is_under(header, OURS) and not is_under(header, ALLOWED[layer]):
        return f"{layer} may not include {header}"
    if header == "rhopath/rhopath.h" and layer in STACK[: STACK.index("reasoner/core")]:
        return f"{layer} lies below the public interface"
    return None


def code_of(file: Path) -> str:
    """The file without its comments and strings, and with its line numbers unchanged."""
    text = file.read_text(encoding="utf-8")
    return COMMENT_OR_STRING.sub(lambda found: "\n" * found[0].count("\n"), text)


def entry_point_faults(name: str, code: str) -> Iterator[str]:
    """The reasoner's lower layers see the public header, so includes alone do not order them."""
    for number, line in enumerate(code.splitlines(), 1):
        if found := ENTRY_POINT.search(line):
            yield f"{name}:{number}: {found[0]} belongs to reasoner/api, which lies above"


def faults(root: Path) -> Iterator[str]:
    for file in sorted(file for top in TOPS for file in (root / top).rglob("*.[ch]")):
        name = file.relative_to(root).as_posix()
        layer = next((layer for layer in ALLOWED if is_under(name, [layer])), None)
        if layer is None:
            yield f"{name}: belongs to no layer"
            continue
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            if (include := INCLUDE.match(line)) and (what := fault(layer, include[1], include[2])):
                yield f"{name}:{number}: {what}"
        if layer.startswith("reasoner/") and layer != "reasoner/api":
            yield from entry_point_faults(name, code_of(file))


def types_defined(code: str) -> set[str]:
    """The names of typedefs and tags. `typedef struct A A;` only declares one."""
    names = set(TAG.findall(code))
    while BRACED.search(code):
        code = BRACED.sub(" @ ", code)
    for typedef in TYPEDEF.findall(code):
        found = FUNCTION_POINTER.search(typedef) or PLAIN_NAME.search(typedef)
        if found and not FORWARD.fullmatch(typedef):
            names.add(found[1])
    return names


def type_clashes(root: Path) -> Iterator[str]:
    """Two headers that define one type name cannot be included together."""
    first_in: dict[str, str] = {}
    for file in sorted(file for top in TOPS for file in (root / top).rglob("*.h")):
        name = file.relative_to(root).as_posix()
        for type_name in sorted(types_defined(code_of(file))):
            if first_in.setdefault(type_name, name) != name:
                yield f"{name}: {type_name} is defined in {first_in[type_name]} too"


if __name__ == "__main__":
    tree = Path(sys.argv[1])
    sys.exit("\n".join([*faults(tree), *type_clashes(tree)]) or 0)
