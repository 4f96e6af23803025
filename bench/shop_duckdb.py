"""Times the shop queries in DuckDB, in this process and on one thread.

    python -m bench.shop_duckdb FOLDER

It needs a Python that has the module duckdb. FOLDER is one that shop_data.py has written. For each
query it prints `DIGEST FIRST BEST`, with the runs that bench/timing.h makes.
"""

import importlib
import os
import re
import sys
import time
from pathlib import Path
from typing import Any

from bench.shop_answers import digest, shop_queries
from bench.shop_data import PREFIXES

COLUMNS = {
    "iri": "o: 'INTEGER'",
    "integer": "o: 'INTEGER'",
    "decimal": "o: 'DECIMAL(18,2)'",
    "date": "o: 'DATE'",
    "dateTime": "o: 'TIMESTAMP'",
    "text": "o: 'VARCHAR', lang: 'VARCHAR'",
}


def load(database: Any, folder: Path) -> None:
    def create(name: str, file: Path, columns: str) -> None:
        database.execute(f'CREATE TABLE "{name}" AS FROM read_csv(?, delim = \'\t\', '
                         f"header = false, columns = {{{columns}}})", [str(file)])

    create("dict", folder / "dict.tsv", "id: 'INTEGER', iri: 'VARCHAR'")
    database.execute("CREATE TABLE triples (s INTEGER, p INTEGER)")
    for file in sorted(folder.glob("*.*.tsv")):
        name, kind = file.stem.split(".")
        create(name, file, f"s: 'INTEGER', {COLUMNS[kind]}")
        iris = [PREFIXES[prefix] + name for prefix in ("s", "rdf", "rdfs")]
        database.execute(f'INSERT INTO triples SELECT s, id FROM "{name}", dict '
                         "WHERE iri IN (?, ?, ?)", iris)


def with_ids(database: Any, sql: str) -> str:
    def find(name: re.Match[str]) -> str:
        found = database.execute("SELECT id FROM dict WHERE iri = ?", [PREFIXES["d"] + name[1]])
        return str(found.fetchone()[0])

    return re.sub(r"\{d:(\w+)\}", find, sql)


def run_times(database: Any, sql: str) -> list[float]:
    times: list[float] = []
    while len(times) < 3 or (len(times) < 30 and sum(times) < 1):
        start = time.perf_counter()
        database.execute(sql).fetchall()
        times.append(time.perf_counter() - start)
    return times


def main(folder: Path) -> None:
    database = importlib.import_module("duckdb").connect(config={"threads": 1})
    load(database, folder / "tables")
    # A large result is serialised and discarded, since Python's objects would cost more than the
    # query. The link keeps COPY from replacing the device.
    sink = folder / "discarded"
    sink.unlink(missing_ok=True)
    sink.symlink_to(os.devnull)
    quoted = str(sink).replace("'", "''")
    for query in shop_queries().values():
        sql = with_ids(database, query.sql)
        copy = f"COPY ({sql}) TO '{quoted}' (FORMAT {query.export}, USE_TMP_FILE false)"
        times = run_times(database, copy if query.export else sql)
        rows = ([cell["value"] if isinstance(cell, dict) else cell for cell in row]
                for row in database.execute(sql).fetchall())
        print(digest(query, rows), times[0], min(times))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
