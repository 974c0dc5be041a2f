"""What the Rust side asks of an engine, and how the engine answers.

A script runs in the folder that holds the tables. It takes the job as JSON in its one
argument, and prints the outcomes as JSON.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

ColumnType = Literal["u8", "u32", "u64", "i32", "f64", "date", "text", "enum"]
Schema = dict[str, list[tuple[str, ColumnType]]]


@dataclass
class Outcome:
    seconds: float
    answer: list[list[str]]
    streaming: bool = False


@dataclass
class Job:
    threads: int
    runs: int
    queries: list[tuple[str, str]]
    """The name and the SQL of each query."""

    @staticmethod
    def read() -> "Job":
        return Job(**json.loads(sys.argv[1]))

    def run(self, engine: str, measure: Callable[[str, str], Outcome]) -> None:
        outcomes = {}
        for name, sql in self.queries:
            outcome = measure(name, sql)
            progress = f"{name}: {outcome.seconds * 1e3:.1f} ms"
            print(f"  {engine} on {self.threads}: {progress}", file=sys.stderr)
            outcomes[name] = asdict(outcome)
        json.dump(outcomes, sys.stdout)


def schema() -> Schema:
    tables: Schema = json.loads(Path("schema.json").read_text())
    return tables


def seconds(work: Callable[[], object]) -> float:
    """The time until the result is there. Freeing it does not count."""
    start = time.perf_counter()
    _result = work()
    return time.perf_counter() - start


def cells(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    return [["NULL" if cell is None else str(cell) for cell in row] for row in rows]
