"""Writes the seeds of each fuzz target, drawn from our tests and examples, below a folder."""

import codecs
import gzip
import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STRING = rb'"((?:[^"\\\n]|\\.)*)"'
RDF_NS = b"http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RULE_PREFIXES = b"prefixes: {ex: 'http://example.org/'}\n"
RESULTS = b"<sparql xmlns='http://www.w3.org/2005/sparql-results#'><head/>%s</sparql>"
REPLY_TERMS = [
    (b'"type":"uri","value":"urn:a"', b"<uri>urn:a</uri>"),
    (b'"type":"bnode","value":"nodeID://b1"', b"<bnode>b 1</bnode>"),
    (rb'"type":"literal","value":"\u00e9\n","xml:lang":"en"', b"<literal xml:lang='en-gb'/>"),
    (b'"value":1,"type":"typed-literal","datatype":"y:t"', b"<literal datatype='y:t'>1</literal>"),
    (b'"type":"triple","value":{"subject":{"type":"bnode","value":"b"},"predicate":{"type":"uri",'
     b'"value":"a b"},"object":{"type":"literal","value":"c","xml:lang":"ar","its:dir":"rtl"}}',
     b"<triple><subject><bnode>b</bnode></subject><predicate><uri>a b</uri></predicate>"
     b"<object><literal>c</literal></object></triple>"),
]


def files(*patterns: str) -> list[bytes]:
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def unescape(literal: bytes) -> bytes:
    spelled = re.sub(
        rb"\\\\|\\u([0-9a-fA-F]{4})",
        lambda escape: chr(int(escape[1], 16)).encode() if escape[1] else escape[0],
        literal,
    )
    return codecs.decode(spelled, "unicode_escape").encode("latin-1", "replace")


def strings(*patterns: str) -> Iterator[bytes]:
    """The string literals of C or Python files, with adjacent ones joined."""
    for text in files(*patterns):
        for run in re.finditer(rb"'(?:[^'\\]|\\.)'|(?:%s\s*)+" % STRING, text):
            yield b"".join(map(unescape, re.findall(STRING, run[0])))


def values(key: bytes, *patterns: str) -> Iterator[bytes]:
    """The texts under a key in YAML files."""
    for text in files(*patterns):
        for found in re.finditer(rb"^  %s: (?:&\w+ )?\|?(.*(?:\n    .*)*)" % key, text, re.M):
            yield found[1].strip().strip(b'"')


def lines() -> Iterator[bytes]:
    for text in strings("tests/rdf/*.c", "tests/results/*.c"):
        if b"<" in text:
            yield text
            yield text.replace(b"\n", b" .\n")


def turtle() -> Iterator[bytes]:
    yield from files("examples/**/*.ttl")
    yield from values(b"data", "tests/**/*.yaml")
    yield from (text for text in strings("tests/rdf/*.c", "tests/store/*.c") if b" " in text)


def turtle_readers() -> Iterator[bytes]:
    yield from (b"PREFIX : <y:> @prefix ex: <z:> .\n" + text for text in turtle())


def documents() -> Iterator[bytes]:
    for text in strings("tests/rdf/rdfxml.c"):
        if text.startswith(b"<p"):
            yield (
                b"<!DOCTYPE rdf:RDF [<!ENTITY z 'z:'>]><rdf:RDF xmlns:rdf='%s' xmlns='y:' "
                b"xmlns:y='y:'><rdf:Description rdf:about='a'>%s</rdf:Description></rdf:RDF>"
                % (RDF_NS, text)
            )
    yield from strings("tests/rdf/files.c", "tests/rdf/rdfxml.c")
    for text in files("examples/**/*.ttl"):
        yield from (text, gzip.compress(text, mtime=0), text.decode().encode("utf-16"))


def snapshots() -> Iterator[bytes]:
    for snapshot in files("tests/store/*.rho"):
        yield snapshot
        yield from (snapshot[:length] for length in range(0, len(snapshot), 200))


def queries() -> Iterator[bytes]:
    yield from files("examples/**/*.rq")
    yield from values(b"query", "tests/**/*.yaml")
    for text in strings("tests/syntax/*.c", "tests/exec/*.c", "tests/reasoner/*.c"):
        if re.search(rb"SELECT|ASK|CONSTRUCT|DESCRIBE", text):
            yield text


def rules() -> Iterator[bytes]:
    yield from files("rules/sets/*.yaml", "examples/rules/*.yaml")
    for text in strings("tests/rules/*.c", "tests/reasoner/closure.c", "tests/rewrite/recognise.c"):
        if re.search(rb"\w:\s", text):
            yield text
        elif b"?" in text:
            yield RULE_PREFIXES + b"rules:\n- if: %s\n  then: ?x a ?y\n" % text


def settings() -> Iterator[bytes]:
    yield from files("configs/*.yaml")
    yield from (text for text in strings("tests/serve/test_config.py") if b"\n" in text)


def replies() -> Iterator[bytes]:
    for in_json, in_xml in REPLY_TERMS:
        yield b'{"head":{"vars":["x"]},"results":{"bindings":[{"x":{%s}},{}]}}' % in_json
        row = b"<result><binding name='y'>%s</binding></result>" % in_xml
        yield RESULTS % (b"<results>%s</results>" % row)
    yield from (b'{"head":{},"boolean":true}', RESULTS % b"<boolean>false</boolean>")
    yield from (b'{"results":{"bindings":[', b'{"error":"no"}', b"<!DOCTYPE html><html/>")


TARGETS: dict[str, Callable[[], Iterator[bytes]]] = {
    source.__name__: source
    for source in (lines, turtle, turtle_readers, documents, snapshots, queries, rules, settings,
                   replies)
}


def write_seeds(target: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for seed in TARGETS[target]():
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


if __name__ == "__main__":
    for name in TARGETS:
        write_seeds(name, Path(sys.argv[1], name))
