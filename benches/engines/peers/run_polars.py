"""Times lazy queries in Polars, on frames in memory, with the faster of its engines."""

from functools import partial
from statistics import median
from types import SimpleNamespace
from typing import Literal

import job
import polars as pl
import polars_operators
import polars_tpch

Engine = Literal["in-memory", "streaming"]
ENGINES: list[Engine] = ["in-memory", "streaming"]
QUERIES = polars_tpch.QUERIES | polars_operators.QUERIES

# An engine drops out once its best time is this many times the other's.
HOPELESS = 1.3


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
    task = job.Job.read()
    if pl.thread_pool_size() != task.threads:
        raise SystemExit(f"POLARS_MAX_THREADS must be {task.threads}")
    db = load()

    def measure(name: str, _sql: str) -> job.Outcome:
        results = {}

        def run(engine: Engine) -> object:
            results[engine] = QUERIES[name](db).collect(engine=engine)
            return results[engine]

        # Each list starts with the warm-up.
        times = {engine: [job.seconds(partial(run, engine))] for engine in ENGINES}
        for _ in range(task.runs):
            for engine, samples in times.items():
                del results[engine]
                samples.append(job.seconds(partial(run, engine)))
            limit = HOPELESS * min(map(min, times.values()))
            times = {engine: own for engine, own in times.items() if min(own) <= limit}
        seconds, best = min((median(own[1:]), engine) for engine, own in times.items())
        return job.Outcome(
            seconds, job.cells(results[best].rows()), best == "streaming"
        )

    task.run("Polars", measure)


if __name__ == "__main__":
    main()
