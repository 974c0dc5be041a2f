"""Turns the exported CSV files into Parquet, which is smaller and loads faster."""

from pathlib import Path

import job
import polars as pl

# Each engine makes its own enum from the texts when it loads them.
TYPES: dict[job.ColumnType, pl.DataType] = {
    "u8": pl.UInt8(),
    "u32": pl.UInt32(),
    "u64": pl.UInt64(),
    "i32": pl.Int32(),
    "f64": pl.Float64(),
    "date": pl.Date(),
    "text": pl.String(),
    "enum": pl.String(),
}


def main() -> None:
    for table, columns in job.schema().items():
        csv = Path(f"{table}.csv")
        rows = pl.scan_csv(csv, schema={name: TYPES[kind] for name, kind in columns})
        rows.sink_parquet(f"{table}.parquet", compression="lz4")
        csv.unlink()


if __name__ == "__main__":
    main()
