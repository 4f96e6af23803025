"""Checks that every #include points down the layers. Run it with the root of the source tree."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PUBLIC = "rhopath"
ENGINE = [
    f"engine/{stage}"
    for stage in ("base", "rdf", "store", "algebra", "syntax", "expr", "path", "exec", "results")
]

# For each layer, the folders that it may include from.
ALLOWED = {
    **{layer: [PUBLIC, *ENGINE[: i + 1]] for i, layer in enumerate(ENGINE)},
    "rewrite": [PUBLIC, *ENGINE, "rules", "rewrite"],
    "rules": [PUBLIC, *ENGINE, "rules"],
    "reasoner": [PUBLIC, *ENGINE, "rewrite", "rules", "reasoner"],
    "app": [PUBLIC, "app"],
    "include": [PUBLIC],
    "examples": [PUBLIC],
}
TOPS = sorted({layer.split("/")[0] for layer in ALLOWED})
OURS = [*TOPS, PUBLIC, "tests", "bench"]
INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)[>"]')


def is_under(path: str, folders: list[str]) -> bool:
    return any(path.startswith(folder + "/") for folder in folders)


def fault(layer: str, bracket: str, header: str) -> str | None:
    """What is wrong with one #include in a file of `layer`."""
    if ".." in header.split("/") or (bracket == '"' and not is_under(header, OURS)):
        return f"{header} is not written from the root"
    if is_under(header, OURS) and not is_under(header, ALLOWED[layer]):
        return f"{layer} may not include {header}"
    if header == "rhopath/rhopath.h" and layer not in ("reasoner", "app", "include", "examples"):
        return f"{layer} lies below the public interface"
    return None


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


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
