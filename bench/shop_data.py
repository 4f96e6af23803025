"""Seeded e-commerce data with numbers, dates and text: about five million triples at scale 1.

It is written twice: as `shop.nt`, and under `tables/` as one table of (subject id, object id or
typed value) for each predicate, with the IRIs in `dict.tsv`.
"""

import datetime
import itertools
import random
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TextIO

PREFIXES = {
    "s": "http://shop.example/vocab/",
    "d": "http://shop.example/data/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
}
TYPES, FEATURES, COUNTRIES = 1365, 5000, 25
FIRST_LEAF_TYPE = 341  # The types are a tree of fan-out 4.
DAYS = [str(datetime.date(2015, 1, 1) + datetime.timedelta(day)) for day in range(4000)]
LANGUAGES = ["@en"] * 5 + ["@de"] * 2 + ["@fr", "@es", "@ja"]
LINKS = [("product", "Offer", "Product"), ("vendor", "Offer", "Vendor"),
         ("reviewFor", "Review", "Product"), ("reviewer", "Review", "User"),
         ("producer", "Product", "Producer"), ("follows", "User", "User")]

Literal = tuple[str, str]  # The text, then an XSD type, an @language, or "" for a plain string.
Pair = tuple[str, str | Literal]  # A predicate, and a prefixed name or a literal.
Resource = tuple[str, list[Pair]]


class Shop:
    def __init__(self, scale: float) -> None:
        self.random = random.Random(1)
        syllables = [c + v for c in "bcdfghklmnprstvz" for v in "aeiou"]
        self.words = list(dict.fromkeys(
            "".join(self.random.choices(syllables, k=self.random.randint(2, 4)))
            for _ in range(30000)))
        zipf = list(itertools.accumulate(1 / (rank + 20) for rank in range(len(self.words))))
        self.prose = self.random.choices(self.words, cum_weights=zipf, k=2_000_000)
        sizes = {"Producer": 1000, "Vendor": 500, "Product": 50000, "User": 50000,
                 "Offer": 300000, "Review": 180000}
        self.sizes = {kind: max(10, int(size * scale)) for kind, size in sizes.items()}
        self.sizes |= {"Feature": FEATURES, "Country": COUNTRIES}

    def text(self, fewest: int, most: int, language: str = "") -> Literal:
        at = self.random.randrange(len(self.prose) - most)
        words = self.prose[at:at + self.random.randint(fewest, most)]
        return " ".join(words).capitalize(), language

    def skewed(self, kind: str, power: int = 2) -> str:
        return f"d:{kind}{int(self.sizes[kind] * self.random.random() ** power)}"

    def several(self, predicate: str, fewest: int, most: int, kind: str, power: int) -> list[Pair]:
        count = self.random.randint(fewest, most)
        return [(predicate, self.skewed(kind, power)) for _ in range(count)]

    def integer(self, least: int, most: int) -> Literal:
        return str(self.random.randint(least, most)), "integer"

    def maybe(self, chance: float, pair: Pair) -> list[Pair]:
        return [pair] if self.random.random() < chance else []

    def schema(self) -> Iterator[Resource]:
        for i in range(TYPES):
            parent = f"d:Type{(i - 1) // 4}" if i else "s:Product"
            yield f"d:Type{i}", [("rdfs:subClassOf", parent),
                                 ("rdfs:label", self.text(1, 2, "@en"))]
        for kind in ("Producer", "Vendor", "User"):
            yield f"s:{kind}", [("rdfs:subClassOf", "s:Agent")]
        for name, source, target in LINKS:
            yield f"s:{name}", [("rdfs:domain", f"s:{source}"), ("rdfs:range", f"s:{target}")]
        for name in ("rating1", "rating2"):
            yield f"s:{name}", [("rdfs:subPropertyOf", "s:rating")]

    def labelled(self, kind: str) -> list[Pair]:
        return [("rdf:type", f"s:{kind}"), ("rdfs:label", self.text(1, 3, "@en"))]

    def company(self, kind: str) -> list[Pair]:
        return [*self.labelled(kind), ("s:country", self.skewed("Country"))]

    def product(self) -> list[Pair]:
        return [("rdf:type", f"d:Type{self.random.randrange(FIRST_LEAF_TYPE, TYPES)}"),
                ("rdfs:label", self.text(2, 4, "@en")),
                *self.maybe(.5, ("rdfs:label", self.text(2, 4, "@de"))),
                *self.maybe(.3, ("rdfs:label", self.text(2, 4, "@fr"))),
                ("rdfs:comment", self.text(40, 120)),
                ("s:producer", self.skewed("Producer")),
                *self.several("s:feature", 5, 15, "Feature", 3),
                ("s:num1", self.integer(1, 2000)),
                *self.maybe(.7, ("s:num2", self.integer(1, 2000))),
                ("s:released", (self.random.choice(DAYS), "date"))]

    def email(self, number: int) -> Literal:
        name, host = self.random.choice(self.words), self.random.choice(self.words[:50])
        return f"{name}{number}@{host}.example", ""

    def user(self, number: int) -> list[Pair]:
        return [("rdf:type", "s:User"),
                ("s:name", self.text(2, 2)),
                ("s:country", self.skewed("Country")),
                *self.maybe(.7, ("s:age", self.integer(16, 90))),
                *self.maybe(.5, ("s:email", self.email(number))),
                *self.several("s:follows", 0, 12, "User", 3),
                *self.several("s:likes", 0, 6, "Product", 2)]

    def offer(self) -> list[Pair]:
        pick = self.random.randint
        day = pick(0, 3799)
        return [("rdf:type", "s:Offer"),
                ("s:product", self.skewed("Product")),
                ("s:vendor", self.skewed("Vendor")),
                ("s:price", (f"{pick(5, 9999)}.{pick(0, 9)}{pick(1, 9)}", "decimal")),
                ("s:validFrom", (DAYS[day], "date")),
                ("s:validTo", (DAYS[day + pick(1, 199)], "date")),
                ("s:deliveryDays", self.integer(1, 21))]

    def instant(self) -> Literal:
        day, pick = self.random.choice(DAYS), self.random.randrange
        return f"{day}T{pick(24):02}:{pick(60):02}:{pick(60):02}Z", "dateTime"

    def review(self) -> list[Pair]:
        language = self.random.choice(LANGUAGES)
        return [("rdf:type", "s:Review"),
                ("s:reviewFor", self.skewed("Product")),
                ("s:reviewer", self.skewed("User")),
                ("s:reviewDate", self.instant()),
                ("s:title", self.text(3, 8)),
                ("s:text", self.text(30, 100, language)),
                *self.maybe(.8, ("s:rating1", self.integer(1, 10))),
                *self.maybe(.6, ("s:rating2", self.integer(1, 10)))]

    def resources(self) -> Iterator[Resource]:
        yield from self.schema()
        yield from ((f"d:Feature{i}", self.labelled("Feature")) for i in range(FEATURES))
        for kind in ("Producer", "Vendor"):
            yield from ((f"d:{kind}{i}", self.company(kind)) for i in range(self.sizes[kind]))
        yield from ((f"d:Product{i}", self.product()) for i in range(self.sizes["Product"]))
        yield from ((f"d:User{i}", self.user(i)) for i in range(self.sizes["User"]))
        yield from ((f"d:Offer{i}", self.offer()) for i in range(self.sizes["Offer"]))
        yield from ((f"d:Review{i}", self.review()) for i in range(self.sizes["Review"]))


class Writer(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        (folder / "tables").mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.files: dict[str, TextIO] = {}
        self.terms: dict[str, tuple[int, str]] = {}

    def file(self, name: str) -> TextIO:
        if name not in self.files:
            self.files[name] = self.enter_context((self.folder / name).open("w"))
        return self.files[name]

    def term(self, name: str) -> tuple[int, str]:
        """The id and the N-Triples text of a prefixed name."""
        if name not in self.terms:
            prefix, local = name.split(":")
            self.file("tables/dict.tsv").write(f"{len(self.terms)}\t{PREFIXES[prefix]}{local}\n")
            self.terms[name] = len(self.terms), f"<{PREFIXES[prefix]}{local}>"
        return self.terms[name]

    def object(self, value: str | Literal) -> tuple[str, int | str, str]:
        """The column's type, the table's cells and the N-Triples text."""
        if isinstance(value, str):
            return "iri", *self.term(value)
        text, kind = value
        if not kind or kind.startswith("@"):
            return "text", f"{text}\t{kind[1:]}", f'"{text}"{kind}'
        return kind, text, f'"{text}"^^<{PREFIXES["xsd"]}{kind}>'

    def add(self, subject: str, pairs: list[Pair]) -> None:
        number, iri = self.term(subject)
        for predicate, value in dict.fromkeys(pairs):
            kind, cells, text = self.object(value)
            self.file(f"tables/{predicate.split(':')[1]}.{kind}.tsv").write(f"{number}\t{cells}\n")
            self.file("shop.nt").write(f"{iri} {self.term(predicate)[1]} {text} .\n")


def write(folder: Path, scale: float) -> None:
    with Writer(folder) as writer:
        for subject, pairs in Shop(scale).resources():
            writer.add(subject, pairs)
