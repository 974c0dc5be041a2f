"""The workloads of operators.rs as lazy Polars queries."""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

import polars as pl
from polars import col


def group(keys: list[str], db: SimpleNamespace) -> pl.LazyFrame:
    groups = db.events.group_by(keys).agg(total=col("amount").sum())
    return groups.select(pl.len(), (col("total") * col("total")).sum())


def join(side: str, key: str, db: SimpleNamespace) -> pl.LazyFrame:
    pairs = db.facts.join(getattr(db, side), left_on=f"{side}_{key}", right_on=key)
    return pairs.select(pl.len(), (col("amount") * col("weight")).sum())


QUERIES: dict[str, Callable[[SimpleNamespace], pl.LazyFrame]] = {
    f"group, {count} {kind} keys": partial(group, keys)
    for count in ["few", "many"]
    for kind, keys in [
        ("integer", [count]),
        ("text", [f"{count}_text"]),
        ("composite", [f"{count}_high", f"{count}_low"]),
    ]
} | {
    f"join, {side} side, {key} keys": partial(join, side, key)
    for side in ["small", "medium", "equal"]
    for key in ["dense", "sparse"]
}
