"""The shop queries, and a form of their answers that is the same from SPARQL and from SQL."""

import hashlib
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class ShopQuery:
    sparql: str
    sql: str
    export: str | None = None
    sorted_by: int | None = None


def shop_queries() -> dict[str, ShopQuery]:
    text = Path(__file__).with_name("shop_queries.toml").read_text()
    return {name: ShopQuery(**fields) for name, fields in tomllib.loads(text).items()}


def normalised(cell: object) -> str:
    """A number keeps 11 digits, since SQL's AVG is a double."""
    text = "" if cell is None else str(cell)
    try:
        return f"{float(text):.10e}"
    except ValueError:
        return text


def digest(query: ShopQuery, rows: Iterable[Sequence[object]]) -> str:
    """The number of rows and a hash of their cells."""
    table = [[normalised(cell) for cell in row] for row in rows]
    order = [] if query.sorted_by is None else [row[query.sorted_by] for row in table]
    if order and "LIMIT" in query.sparql:  # Any of the rows that tie with the last may be kept.
        table = [row if key != order[-1] else [] for row, key in zip(table, order)]
    return f"{len(table)}:{hashlib.sha256(repr((sorted(table), order)).encode()).hexdigest()[:16]}"
