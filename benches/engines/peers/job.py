"""What the Rust side asks of an engine, and how the engine answers.

A script runs in the folder that holds the tables, with the number of threads as its
argument. Once it has loaded them, it answers each line of JSON on its input with one.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Literal

ColumnType = Literal["u8", "u32", "u64", "i32", "f64", "date", "text", "enum"]
Schema = dict[str, list[tuple[str, ColumnType]]]
Answer = list[list[str]]


def threads() -> int:
    return int(sys.argv[1])


def serve(
    answer: Callable[[str, str], Answer], times: Callable[[str, str], list[float]]
) -> None:
    """Both get a query's name and SQL. `times` runs it once in each of its engines."""
    print(json.dumps("ready"), flush=True)
    for line in sys.stdin:
        request, name, sql = json.loads(line)
        reply = answer(name, sql) if request == "answer" else times(name, sql)
        print(json.dumps(reply), flush=True)


def schema() -> Schema:
    tables: Schema = json.loads(Path("schema.json").read_text())
    return tables


def seconds(work: Callable[[], object]) -> float:
    """The time until the result is there. Freeing it does not count."""
    start = time.perf_counter()
    _result = work()
    return time.perf_counter() - start


def cells(rows: Iterable[Iterable[object]]) -> Answer:
    return [["NULL" if cell is None else str(cell) for cell in row] for row in rows]
