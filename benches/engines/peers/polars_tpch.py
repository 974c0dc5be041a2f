"""The 22 TPC-H queries as lazy Polars queries, with the validation parameters.

Subqueries are written as joins, and the joins start from the most selective table.
"""

from collections.abc import Callable
from datetime import date
from types import SimpleNamespace as Tables

import polars as pl
from polars import LazyFrame, col

QUERIES: dict[str, Callable[[Tables], LazyFrame]] = {}
REVENUE = col("l_extendedprice") * (1 - col("l_discount"))


def query(build: Callable[[Tables], LazyFrame]) -> Callable[[Tables], LazyFrame]:
    QUERIES[build.__name__.upper()] = build
    return build


def during(column: str, year: int, month: int, months: int) -> pl.Expr:
    """Whether a date is in the `months` months that start with the given one."""
    years, last = divmod(month - 1 + months, 12)
    start, end = date(year, month, 1), date(year + years, last + 1, 1)
    return col(column).is_between(start, end, closed="left")


def nations_of(db: Tables, region: str) -> LazyFrame:
    regions = db.region.filter(col("r_name") == region)
    return db.nation.join(regions, left_on="n_regionkey", right_on="r_regionkey")


def suppliers_in(db: Tables, nations: LazyFrame) -> LazyFrame:
    return db.supplier.join(nations, left_on="s_nationkey", right_on="n_nationkey")


def suppliers_of(db: Tables, nation: str) -> LazyFrame:
    return suppliers_in(db, db.nation.filter(col("n_name") == nation))


@query
def q1(db: Tables) -> LazyFrame:
    return (
        db.lineitem.filter(col("l_shipdate") <= date(1998, 9, 2))
        .group_by("l_returnflag", "l_linestatus")
        .agg(
            sum_qty=col("l_quantity").sum(),
            sum_base_price=col("l_extendedprice").sum(),
            sum_disc_price=REVENUE.sum(),
            sum_charge=(REVENUE * (1 + col("l_tax"))).sum(),
            avg_qty=col("l_quantity").mean(),
            avg_price=col("l_extendedprice").mean(),
            avg_disc=col("l_discount").mean(),
            count_order=pl.len(),
        )
        .sort("l_returnflag", "l_linestatus")
    )


@query
def q2(db: Tables) -> LazyFrame:
    suppliers = suppliers_in(db, nations_of(db, "EUROPE"))
    order = ["s_acctbal", "n_name", "s_name", "p_partkey"]
    return (
        db.part.filter(col("p_size") == 15, col("p_type").str.ends_with("BRASS"))
        .join(db.partsupp, left_on="p_partkey", right_on="ps_partkey")
        .join(suppliers, left_on="ps_suppkey", right_on="s_suppkey")
        .filter(col("ps_supplycost") == col("ps_supplycost").min().over("p_partkey"))
        .select(
            ["s_acctbal", "s_name", "n_name", "p_partkey"]
            + ["p_mfgr", "s_address", "s_phone", "s_comment"]
        )
        .sort(order, descending=[True, False, False, False])
        .head(100)
    )


@query
def q3(db: Tables) -> LazyFrame:
    day = date(1995, 3, 15)
    orders = db.orders.filter(col("o_orderdate") < day)
    lines = db.lineitem.filter(col("l_shipdate") > day)
    return (
        db.customer.filter(col("c_mktsegment") == "BUILDING")
        .join(orders, left_on="c_custkey", right_on="o_custkey")
        .join(lines, left_on="o_orderkey", right_on="l_orderkey")
        .group_by("o_orderkey", "o_orderdate", "o_shippriority")
        .agg(revenue=REVENUE.sum())
        .select("o_orderkey", "revenue", "o_orderdate", "o_shippriority")
        .sort("revenue", "o_orderdate", descending=[True, False])
        .head(10)
    )


@query
def q4(db: Tables) -> LazyFrame:
    late = db.lineitem.filter(col("l_commitdate") < col("l_receiptdate"))
    return (
        db.orders.filter(during("o_orderdate", 1993, 7, months=3))
        .join(late, left_on="o_orderkey", right_on="l_orderkey", how="semi")
        .group_by("o_orderpriority")
        .len()
        .sort("o_orderpriority")
    )


@query
def q5(db: Tables) -> LazyFrame:
    orders = db.orders.filter(during("o_orderdate", 1994, 1, months=12))
    return (
        nations_of(db, "ASIA")
        .join(db.customer, left_on="n_nationkey", right_on="c_nationkey")
        .join(orders, left_on="c_custkey", right_on="o_custkey")
        .join(db.lineitem, left_on="o_orderkey", right_on="l_orderkey")
        .join(
            db.supplier,
            left_on=["l_suppkey", "n_nationkey"],
            right_on=["s_suppkey", "s_nationkey"],
        )
        .group_by("n_name")
        .agg(revenue=REVENUE.sum())
        .sort("revenue", descending=True)
    )


@query
def q6(db: Tables) -> LazyFrame:
    return db.lineitem.filter(
        during("l_shipdate", 1994, 1, months=12),
        col("l_discount").is_between(0.05, 0.07),
        col("l_quantity") < 24,
    ).select((col("l_extendedprice") * col("l_discount")).sum())


@query
def q7(db: Tables) -> LazyFrame:
    nations = db.nation.filter(col("n_name").is_in(["FRANCE", "GERMANY"]))
    suppliers = suppliers_in(db, nations).select("s_suppkey", supp_nation="n_name")
    orders = (
        db.customer.join(nations, left_on="c_nationkey", right_on="n_nationkey")
        .join(db.orders, left_on="c_custkey", right_on="o_custkey")
        .select("o_orderkey", cust_nation="n_name")
    )
    return (
        db.lineitem.filter(during("l_shipdate", 1995, 1, months=24))
        .join(suppliers, left_on="l_suppkey", right_on="s_suppkey")
        .join(orders, left_on="l_orderkey", right_on="o_orderkey")
        .filter(col("supp_nation") != col("cust_nation"))
        .group_by("supp_nation", "cust_nation", year=col("l_shipdate").dt.year())
        .agg(revenue=REVENUE.sum())
        .sort("supp_nation", "cust_nation", "year")
    )


@query
def q8(db: Tables) -> LazyFrame:
    orders = db.orders.filter(during("o_orderdate", 1995, 1, months=24))
    america = nations_of(db, "AMERICA").select("n_nationkey")
    brazilian = pl.when(col("n_name") == "BRAZIL").then(REVENUE).otherwise(0)
    return (
        db.part.filter(col("p_type") == "ECONOMY ANODIZED STEEL")
        .join(db.lineitem, left_on="p_partkey", right_on="l_partkey")
        .join(orders, left_on="l_orderkey", right_on="o_orderkey")
        .join(db.customer, left_on="o_custkey", right_on="c_custkey")
        .join(america, left_on="c_nationkey", right_on="n_nationkey")
        .join(suppliers_in(db, db.nation), left_on="l_suppkey", right_on="s_suppkey")
        .group_by(year=col("o_orderdate").dt.year())
        .agg(mkt_share=brazilian.sum() / REVENUE.sum())
        .sort("year")
    )


@query
def q9(db: Tables) -> LazyFrame:
    return (
        db.part.filter(col("p_name").str.contains("green", literal=True))
        .join(db.partsupp, left_on="p_partkey", right_on="ps_partkey")
        .join(suppliers_in(db, db.nation), left_on="ps_suppkey", right_on="s_suppkey")
        .join(
            db.lineitem,
            left_on=["p_partkey", "ps_suppkey"],
            right_on=["l_partkey", "l_suppkey"],
        )
        .join(db.orders, left_on="l_orderkey", right_on="o_orderkey")
        .group_by("n_name", year=col("o_orderdate").dt.year())
        .agg(profit=(REVENUE - col("ps_supplycost") * col("l_quantity")).sum())
        .sort("n_name", "year", descending=[False, True])
    )


@query
def q10(db: Tables) -> LazyFrame:
    returned = db.lineitem.filter(col("l_returnflag") == "R")
    details = ["c_acctbal", "n_name", "c_address", "c_phone", "c_comment"]
    return (
        db.orders.filter(during("o_orderdate", 1993, 10, months=3))
        .join(returned, left_on="o_orderkey", right_on="l_orderkey")
        .join(db.customer, left_on="o_custkey", right_on="c_custkey")
        .join(db.nation, left_on="c_nationkey", right_on="n_nationkey")
        .group_by("o_custkey", "c_name", *details)
        .agg(revenue=REVENUE.sum())
        .select("o_custkey", "c_name", "revenue", *details)
        .sort("revenue", descending=True)
        .head(20)
    )


@query
def q11(db: Tables) -> LazyFrame:
    suppliers = suppliers_of(db, "GERMANY")
    return (
        db.partsupp.join(suppliers, left_on="ps_suppkey", right_on="s_suppkey")
        .group_by("ps_partkey")
        .agg(value=(col("ps_supplycost") * col("ps_availqty")).sum())
        .filter(col("value") > col("value").sum() * 0.0001)
        .sort("value", descending=True)
    )


@query
def q12(db: Tables) -> LazyFrame:
    is_high = col("o_orderpriority").is_in(["1-URGENT", "2-HIGH"])
    return (
        db.lineitem.filter(
            col("l_shipmode").is_in(["MAIL", "SHIP"]),
            col("l_commitdate") < col("l_receiptdate"),
            col("l_shipdate") < col("l_commitdate"),
            during("l_receiptdate", 1994, 1, months=12),
        )
        .join(db.orders, left_on="l_orderkey", right_on="o_orderkey")
        .group_by("l_shipmode")
        .agg(high_line_count=is_high.sum(), low_line_count=(~is_high).sum())
        .sort("l_shipmode")
    )


@query
def q13(db: Tables) -> LazyFrame:
    orders = db.orders.filter(~col("o_comment").str.contains("special.*requests"))
    return (
        db.customer.join(orders, left_on="c_custkey", right_on="o_custkey", how="left")
        .group_by("c_custkey")
        .agg(c_count=col("o_orderkey").count())
        .group_by("c_count")
        .len("custdist")
        .sort("custdist", "c_count", descending=True)
    )


@query
def q14(db: Tables) -> LazyFrame:
    promoted = pl.when(col("p_type").str.starts_with("PROMO")).then(REVENUE)
    return (
        db.lineitem.filter(during("l_shipdate", 1995, 9, months=1))
        .join(db.part, left_on="l_partkey", right_on="p_partkey")
        .select(100 * promoted.otherwise(0).sum() / REVENUE.sum())
    )


@query
def q15(db: Tables) -> LazyFrame:
    best = (
        db.lineitem.filter(during("l_shipdate", 1996, 1, months=3))
        .group_by("l_suppkey")
        .agg(total_revenue=REVENUE.sum())
        .filter(col("total_revenue") == col("total_revenue").max())
    )
    return (
        db.supplier.join(best, left_on="s_suppkey", right_on="l_suppkey")
        .select("s_suppkey", "s_name", "s_address", "s_phone", "total_revenue")
        .sort("s_suppkey")
    )


@query
def q16(db: Tables) -> LazyFrame:
    blamed = db.supplier.filter(col("s_comment").str.contains("Customer.*Complaints"))
    keys = ["p_brand", "p_type", "p_size"]
    return (
        db.part.filter(
            col("p_brand") != "Brand#45",
            ~col("p_type").str.starts_with("MEDIUM POLISHED"),
            col("p_size").is_in([49, 14, 23, 45, 19, 3, 36, 9]),
        )
        .join(db.partsupp, left_on="p_partkey", right_on="ps_partkey")
        .join(blamed, left_on="ps_suppkey", right_on="s_suppkey", how="anti")
        .group_by(keys)
        .agg(supplier_cnt=col("ps_suppkey").n_unique())
        .sort("supplier_cnt", *keys, descending=[True, False, False, False])
    )


@query
def q17(db: Tables) -> LazyFrame:
    return (
        db.part.filter(col("p_brand") == "Brand#23", col("p_container") == "MED BOX")
        .join(db.lineitem, left_on="p_partkey", right_on="l_partkey")
        .filter(col("l_quantity") < 0.2 * col("l_quantity").mean().over("p_partkey"))
        .select(col("l_extendedprice").sum() / 7.0)
    )


@query
def q18(db: Tables) -> LazyFrame:
    return (
        db.lineitem.group_by("l_orderkey")
        .agg(quantity=col("l_quantity").sum())
        .filter(col("quantity") > 300)
        .join(db.orders, left_on="l_orderkey", right_on="o_orderkey")
        .join(db.customer, left_on="o_custkey", right_on="c_custkey")
        .select(
            ["c_name", "o_custkey", "l_orderkey"]
            + ["o_orderdate", "o_totalprice", "quantity"]
        )
        .sort("o_totalprice", "o_orderdate", descending=[True, False])
        .head(100)
    )


@query
def q19(db: Tables) -> LazyFrame:
    def offer(brand: str, containers: list[str], least: int, size: int) -> pl.Expr:
        return (
            (col("p_brand") == brand)
            & col("p_container").is_in(containers)
            & col("l_quantity").is_between(least, least + 10)
            & col("p_size").is_between(1, size)
        )

    return (
        db.lineitem.filter(
            col("l_shipmode") == "AIR", col("l_shipinstruct") == "DELIVER IN PERSON"
        )
        .join(db.part, left_on="l_partkey", right_on="p_partkey")
        .filter(
            offer("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5)
            | offer("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10)
            | offer("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15)
        )
        .select(REVENUE.sum())
    )


@query
def q20(db: Tables) -> LazyFrame:
    parts = db.part.filter(col("p_name").str.starts_with("forest"))
    excess = (
        db.lineitem.filter(during("l_shipdate", 1994, 1, months=12))
        .join(parts, left_on="l_partkey", right_on="p_partkey", how="semi")
        .group_by("l_partkey", "l_suppkey")
        .agg(shipped=col("l_quantity").sum())
        .join(
            db.partsupp,
            left_on=["l_partkey", "l_suppkey"],
            right_on=["ps_partkey", "ps_suppkey"],
        )
        .filter(col("ps_availqty") > 0.5 * col("shipped"))
    )
    return (
        suppliers_of(db, "CANADA")
        .join(excess, left_on="s_suppkey", right_on="l_suppkey", how="semi")
        .select("s_name", "s_address")
        .sort("s_name")
    )


@query
def q21(db: Tables) -> LazyFrame:
    is_late = col("l_receiptdate") > col("l_commitdate")
    finished = db.orders.filter(col("o_orderstatus") == "F")
    suppliers = suppliers_of(db, "SAUDI ARABIA")
    return (
        db.lineitem.filter(is_late)
        .join(suppliers, left_on="l_suppkey", right_on="s_suppkey")
        .join(finished, left_on="l_orderkey", right_on="o_orderkey")
        .select("l_orderkey", "l_linenumber", "s_name", supplier="l_suppkey")
        # Pair each late line with the lines of the other suppliers of its order.
        .join(db.lineitem.drop("l_linenumber"), on="l_orderkey")
        .filter(col("l_suppkey") != col("supplier"))
        .group_by("l_orderkey", "l_linenumber", "s_name")
        .agg(another_is_late=is_late.any())
        .filter(~col("another_is_late"))
        .group_by("s_name")
        .len("numwait")
        .sort("numwait", "s_name", descending=[True, False])
        .head(100)
    )


@query
def q22(db: Tables) -> LazyFrame:
    balance = col("c_acctbal")
    return (
        db.customer.with_columns(cntrycode=col("c_phone").str.slice(0, 2))
        .filter(col("cntrycode").is_in(["13", "31", "23", "29", "30", "18", "17"]))
        .filter(balance > balance.filter(balance > 0).mean())
        .join(db.orders, left_on="c_custkey", right_on="o_custkey", how="anti")
        .group_by("cntrycode")
        .agg(numcust=pl.len(), totacctbal=balance.sum())
        .sort("cntrycode")
    )
