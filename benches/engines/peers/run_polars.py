"""Times lazy queries in Polars, on frames in memory, with each of its two engines."""

from functools import partial
from types import SimpleNamespace
from typing import Literal

import job
import polars as pl
import polars_operators
import polars_tpch

Engine = Literal["in-memory", "streaming"]
ENGINES: list[Engine] = ["in-memory", "streaming"]
QUERIES = polars_tpch.QUERIES | polars_operators.QUERIES


def load() -> SimpleNamespace:
    tables = {}
    for table, columns in job.schema().items():
        frame = pl.read_parquet(f"{table}.parquet")
        enums = [name for name, kind in columns if kind == "enum"]
        frame = frame.cast(
            {name: pl.Enum(frame[name].unique().sort()) for name in enums}
        )
        tables[table] = frame.rechunk().lazy()
    return SimpleNamespace(**tables)


def main() -> None:
    if pl.thread_pool_size() != job.threads():
        raise SystemExit(f"POLARS_MAX_THREADS must be {job.threads()}")
    db = load()

    def run(name: str, engine: Engine) -> pl.DataFrame:
        return QUERIES[name](db).collect(engine=engine)

    def answer(name: str, _sql: str) -> job.Answer:
        results = [run(name, engine) for engine in ENGINES]
        return job.cells(results[-1].rows())

    def times(name: str, _sql: str) -> list[float]:
        return [job.seconds(partial(run, name, engine)) for engine in ENGINES]

    job.serve(answer, times)


if __name__ == "__main__":
    main()
