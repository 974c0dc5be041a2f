"""Times SQL in DuckDB, on its own tables in memory."""

import duckdb
import job


def load(db: duckdb.DuckDBPyConnection) -> None:
    for table, columns in job.schema().items():
        file = f"'{table}.parquet'"
        select = []
        for name, kind in columns:
            if kind == "enum":
                texts = f"select distinct {name} from {file} order by {name}"
                db.execute(f"create type {name}_enum as enum ({texts})")
                select.append(f"{name}::{name}_enum as {name}")
            else:
                select.append(name)
        db.execute(f"create table {table} as select {', '.join(select)} from {file}")
    db.execute("analyze")


def main() -> None:
    db = duckdb.connect()
    db.execute("set enable_progress_bar = false")
    load(db)
    db.execute(f"set threads = {job.threads()}")

    def answer(_name: str, sql: str) -> job.Answer:
        return job.cells(db.execute(sql).fetchall())

    # Arrow takes the whole result without making a Python object of any value.
    def times(_name: str, sql: str) -> list[float]:
        return [job.seconds(lambda: db.execute(sql).to_arrow_table())]

    # The first result in Arrow form imports pyarrow.
    db.execute("select 1").to_arrow_table()
    job.serve(answer, times)


if __name__ == "__main__":
    main()
