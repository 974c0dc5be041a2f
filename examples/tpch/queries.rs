//! The 22 queries of TPC-H, with the standard's validation parameters.
//!
//! Tables and conditions stand in the standard's order, and subqueries as it writes them. Dates
//! are written out. Q20 says `NULLIF(SUM(..), 0)`, because here a sum of no rows is zero, not null.

use std::fmt::Debug;

use keyquery::query;

use crate::data::{Database, Instruction, Mode, Priority, Segment, date};

/// Runs one query to its last row.
pub type Run = for<'db> fn(&'db Database) -> Box<dyn Debug + 'db>;

/// Expands to the 22 queries as `[Run; 22]`; with the argument `PARALLEL`, on several threads. It
/// takes the values whose type depends on the tables, and calls a function `date`.
#[macro_export]
macro_rules! queries {
    ($($mode:ident)? [$($values:tt)*]) => {{
        #[allow(unused_imports, reason = "this crate has it in scope already")]
        use $crate::in_memory;
        $crate::query_texts!(
            in_memory, ($($mode)?), [$($values)*],
            [l.shipdate.year()], [o.orderdate.year()], [c.phone[..2]]
        )
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! in_memory {
    (($($mode:ident)?) $db:ident $($query:tt)*) => {
        |$db| Box::new(query! { $($mode)? $($query)* }.all())
    };
}

/// An array of what the macro `run` makes of `mode`, the name of the database, and each query. The
/// last arguments spell the year of a line, that of an order, and a customer's country code.
#[macro_export]
macro_rules! query_texts {
    ($run:ident, $mode:tt, [
        $building:tt, $urgent:tt, $high:tt, $mail:tt, $ship:tt, $air:tt, $in_person:tt,
        $returned:tt, $fulfilled:tt
    ], [$($ship_year:tt)*], [$($order_year:tt)*], [$($country:tt)*]) => {
        [
            // Q1: pricing summary report
            $run! { $mode db
                SELECT l.returnflag, l.linestatus, SUM(l.quantity) AS sum_qty,
                    SUM(l.extendedprice) AS sum_base_price,
                    SUM(l.extendedprice * (1 - l.discount)) AS sum_disc_price,
                    SUM(l.extendedprice * (1 - l.discount) * (1 + l.tax)) AS sum_charge,
                    AVG(l.quantity) AS avg_qty, AVG(l.extendedprice) AS avg_price,
                    AVG(l.discount) AS avg_disc, COUNT(*) AS count_order
                FROM db.lineitem l
                WHERE l.shipdate <= date(1998, 9, 2)
                GROUP BY l.returnflag, l.linestatus
                ORDER BY l.returnflag, l.linestatus
            },
            // Q2: minimum cost supplier
            $run! { $mode db
                SELECT s.acctbal, s.name AS supplier, n.name AS nation, p.partkey, p.mfgr,
                    s.address, s.phone, s.comment
                FROM db.part p, db.supplier s, db.partsupp ps, db.nation n, db.region r
                WHERE p.partkey = ps.partkey AND s.suppkey = ps.suppkey
                    AND p.size = 15 AND p.kind LIKE "%BRASS"
                    AND s.nationkey = n.nationkey AND n.regionkey = r.regionkey AND r.name = "EUROPE"
                    AND ps.supplycost = (
                        SELECT MIN(ps.supplycost)
                        FROM db.partsupp ps, db.supplier s, db.nation n, db.region r
                        WHERE p.partkey = ps.partkey AND s.suppkey = ps.suppkey
                            AND s.nationkey = n.nationkey AND n.regionkey = r.regionkey
                            AND r.name = "EUROPE")
                ORDER BY s.acctbal DESC, n.name, s.name, p.partkey
                LIMIT 100
            },
            // Q3: shipping priority
            $run! { $mode db
                SELECT l.orderkey, SUM(l.extendedprice * (1 - l.discount)) AS revenue,
                    o.orderdate, o.shippriority
                FROM db.customer c, db.orders o, db.lineitem l
                WHERE c.mktsegment = $building AND c.custkey = o.custkey
                    AND l.orderkey = o.orderkey
                    AND o.orderdate < date(1995, 3, 15) AND l.shipdate > date(1995, 3, 15)
                GROUP BY l.orderkey, o.orderdate, o.shippriority
                ORDER BY revenue DESC, o.orderdate
                LIMIT 10
            },
            // Q4: order priority checking
            $run! { $mode db
                SELECT o.orderpriority, COUNT(*) AS order_count
                FROM db.orders o
                WHERE o.orderdate >= date(1993, 7, 1) AND o.orderdate < date(1993, 10, 1)
                    AND EXISTS (
                        SELECT * FROM db.lineitem l
                        WHERE l.orderkey = o.orderkey AND l.commitdate < l.receiptdate)
                GROUP BY o.orderpriority
                ORDER BY o.orderpriority
            },
            // Q5: local supplier volume
            $run! { $mode db
                SELECT n.name, SUM(l.extendedprice * (1 - l.discount)) AS revenue
                FROM db.customer c, db.orders o, db.lineitem l, db.supplier s, db.nation n, db.region r
                WHERE c.custkey = o.custkey AND l.orderkey = o.orderkey AND l.suppkey = s.suppkey
                    AND c.nationkey = s.nationkey AND s.nationkey = n.nationkey
                    AND n.regionkey = r.regionkey AND r.name = "ASIA"
                    AND o.orderdate >= date(1994, 1, 1) AND o.orderdate < date(1995, 1, 1)
                GROUP BY n.name
                ORDER BY revenue DESC
            },
            // Q6: forecasting revenue change
            $run! { $mode db
                SELECT SUM(l.extendedprice * l.discount) AS revenue
                FROM db.lineitem l
                WHERE l.shipdate >= date(1994, 1, 1) AND l.shipdate < date(1995, 1, 1)
                    AND l.discount BETWEEN 0.05 AND 0.07 AND l.quantity < 24
            },
            // Q7: volume shipping
            $run! { $mode db
                SELECT shipping.supp_nation, shipping.cust_nation, shipping.year,
                    SUM(shipping.volume) AS revenue
                FROM (
                    SELECT n1.name AS supp_nation, n2.name AS cust_nation, $($ship_year)* AS year,
                        l.extendedprice * (1 - l.discount) AS volume
                    FROM db.supplier s, db.lineitem l, db.orders o, db.customer c,
                        db.nation n1, db.nation n2
                    WHERE s.suppkey = l.suppkey AND o.orderkey = l.orderkey AND c.custkey = o.custkey
                        AND s.nationkey = n1.nationkey AND c.nationkey = n2.nationkey
                        AND ((n1.name = "FRANCE" AND n2.name = "GERMANY")
                            OR (n1.name = "GERMANY" AND n2.name = "FRANCE"))
                        AND l.shipdate BETWEEN date(1995, 1, 1) AND date(1996, 12, 31)
                ) AS shipping
                GROUP BY shipping.supp_nation, shipping.cust_nation, shipping.year
                ORDER BY shipping.supp_nation, shipping.cust_nation, shipping.year
            },
            // Q8: national market share
            $run! { $mode db
                SELECT sales.year,
                    SUM(CASE WHEN sales.nation = "BRAZIL" THEN sales.volume ELSE 0 END)
                        / SUM(sales.volume) AS mkt_share
                FROM (
                    SELECT $($order_year)* AS year, l.extendedprice * (1 - l.discount) AS volume,
                        n2.name AS nation
                    FROM db.part p, db.supplier s, db.lineitem l, db.orders o, db.customer c,
                        db.nation n1, db.nation n2, db.region r
                    WHERE p.partkey = l.partkey AND s.suppkey = l.suppkey AND l.orderkey = o.orderkey
                        AND o.custkey = c.custkey AND c.nationkey = n1.nationkey
                        AND n1.regionkey = r.regionkey AND r.name = "AMERICA"
                        AND s.nationkey = n2.nationkey
                        AND o.orderdate BETWEEN date(1995, 1, 1) AND date(1996, 12, 31)
                        AND p.kind = "ECONOMY ANODIZED STEEL"
                ) AS sales
                GROUP BY sales.year
                ORDER BY sales.year
            },
            // Q9: product type profit measure
            $run! { $mode db
                SELECT profit.nation, profit.year, SUM(profit.amount) AS sum_profit
                FROM (
                    SELECT n.name AS nation, $($order_year)* AS year,
                        l.extendedprice * (1 - l.discount) - ps.supplycost * l.quantity AS amount
                    FROM db.part p, db.supplier s, db.lineitem l, db.partsupp ps, db.orders o, db.nation n
                    WHERE s.suppkey = l.suppkey AND ps.suppkey = l.suppkey AND ps.partkey = l.partkey
                        AND p.partkey = l.partkey AND o.orderkey = l.orderkey
                        AND s.nationkey = n.nationkey AND p.name LIKE "%green%"
                ) AS profit
                GROUP BY profit.nation, profit.year
                ORDER BY profit.nation, profit.year DESC
            },
            // Q10: returned item reporting
            $run! { $mode db
                SELECT c.custkey, c.name, SUM(l.extendedprice * (1 - l.discount)) AS revenue,
                    c.acctbal, n.name AS nation, c.address, c.phone, c.comment
                FROM db.customer c, db.orders o, db.lineitem l, db.nation n
                WHERE c.custkey = o.custkey AND l.orderkey = o.orderkey
                    AND o.orderdate >= date(1993, 10, 1) AND o.orderdate < date(1994, 1, 1)
                    AND l.returnflag = $returned AND c.nationkey = n.nationkey
                GROUP BY c.custkey, c.name, c.acctbal, c.phone, n.name, c.address, c.comment
                ORDER BY revenue DESC
                LIMIT 20
            },
            // Q11: important stock identification
            $run! { $mode db
                SELECT ps.partkey, SUM(ps.supplycost * ps.availqty) AS value
                FROM db.partsupp ps, db.supplier s, db.nation n
                WHERE ps.suppkey = s.suppkey AND s.nationkey = n.nationkey AND n.name = "GERMANY"
                GROUP BY ps.partkey
                HAVING SUM(ps.supplycost * ps.availqty) > (
                    SELECT SUM(ps.supplycost * ps.availqty) * 0.0001
                    FROM db.partsupp ps, db.supplier s, db.nation n
                    WHERE ps.suppkey = s.suppkey AND s.nationkey = n.nationkey AND n.name = "GERMANY")
                ORDER BY value DESC
            },
            // Q12: shipping modes and order priority
            $run! { $mode db
                SELECT l.shipmode,
                    SUM(CASE WHEN o.orderpriority = $urgent OR o.orderpriority = $high
                        THEN 1 ELSE 0 END) AS high_line_count,
                    SUM(CASE WHEN o.orderpriority <> $urgent AND o.orderpriority <> $high
                        THEN 1 ELSE 0 END) AS low_line_count
                FROM db.orders o, db.lineitem l
                WHERE o.orderkey = l.orderkey AND l.shipmode IN ($mail, $ship)
                    AND l.commitdate < l.receiptdate AND l.shipdate < l.commitdate
                    AND l.receiptdate >= date(1994, 1, 1) AND l.receiptdate < date(1995, 1, 1)
                GROUP BY l.shipmode
                ORDER BY l.shipmode
            },
            // Q13: customer distribution
            $run! { $mode db
                SELECT c_orders.c_count, COUNT(*) AS custdist
                FROM (
                    SELECT c.custkey, COUNT(o.orderkey)
                    FROM db.customer c LEFT OUTER JOIN db.orders o
                        ON c.custkey = o.custkey AND o.comment NOT LIKE "%special%requests%"
                    GROUP BY c.custkey
                ) AS c_orders (custkey, c_count)
                GROUP BY c_orders.c_count
                ORDER BY custdist DESC, c_orders.c_count DESC
            },
            // Q14: promotion effect
            $run! { $mode db
                SELECT 100.00
                    * SUM(CASE WHEN p.kind LIKE "PROMO%" THEN l.extendedprice * (1 - l.discount) ELSE 0 END)
                    / SUM(l.extendedprice * (1 - l.discount)) AS promo_revenue
                FROM db.lineitem l, db.part p
                WHERE l.partkey = p.partkey
                    AND l.shipdate >= date(1995, 9, 1) AND l.shipdate < date(1995, 10, 1)
            },
            // Q15: top supplier
            $run! { $mode db
                WITH revenue (supplier_no, total_revenue) AS (
                    SELECT l.suppkey, SUM(l.extendedprice * (1 - l.discount))
                    FROM db.lineitem l
                    WHERE l.shipdate >= date(1996, 1, 1) AND l.shipdate < date(1996, 4, 1)
                    GROUP BY l.suppkey)
                SELECT s.suppkey, s.name, s.address, s.phone, r.total_revenue
                FROM db.supplier s, revenue r
                WHERE s.suppkey = r.supplier_no
                    AND r.total_revenue = (SELECT MAX(r.total_revenue) FROM revenue r)
                ORDER BY s.suppkey
            },
            // Q16: parts/supplier relationship
            $run! { $mode db
                SELECT p.brand, p.kind, p.size, COUNT(DISTINCT ps.suppkey) AS supplier_cnt
                FROM db.partsupp ps, db.part p
                WHERE p.partkey = ps.partkey AND p.brand <> "Brand#45"
                    AND p.kind NOT LIKE "MEDIUM POLISHED%" AND p.size IN (49, 14, 23, 45, 19, 3, 36, 9)
                    AND ps.suppkey NOT IN (
                        SELECT s.suppkey FROM db.supplier s WHERE s.comment LIKE "%Customer%Complaints%")
                GROUP BY p.brand, p.kind, p.size
                ORDER BY supplier_cnt DESC, p.brand, p.kind, p.size
            },
            // Q17: small-quantity-order revenue
            $run! { $mode db
                SELECT SUM(l.extendedprice) / 7.0 AS avg_yearly
                FROM db.lineitem l, db.part p
                WHERE p.partkey = l.partkey AND p.brand = "Brand#23" AND p.container = "MED BOX"
                    AND l.quantity < (
                        SELECT 0.2 * AVG(l.quantity) FROM db.lineitem l WHERE l.partkey = p.partkey)
            },
            // Q18: large volume customer
            $run! { $mode db
                SELECT c.name, c.custkey, o.orderkey, o.orderdate, o.totalprice, SUM(l.quantity)
                FROM db.customer c, db.orders o, db.lineitem l
                WHERE o.orderkey IN (
                        SELECT l.orderkey FROM db.lineitem l
                        GROUP BY l.orderkey HAVING SUM(l.quantity) > 300)
                    AND c.custkey = o.custkey AND o.orderkey = l.orderkey
                GROUP BY c.name, c.custkey, o.orderkey, o.orderdate, o.totalprice
                ORDER BY o.totalprice DESC, o.orderdate
                LIMIT 100
            },
            // Q19: discounted revenue. The standard's other ship mode, 'AIR REG', does not exist.
            $run! { $mode db
                SELECT SUM(l.extendedprice * (1 - l.discount)) AS revenue
                FROM db.lineitem l, db.part p
                WHERE (p.partkey = l.partkey AND p.brand = "Brand#12"
                        AND p.container IN ("SM CASE", "SM BOX", "SM PACK", "SM PKG")
                        AND l.quantity >= 1 AND l.quantity <= 1 + 10 AND p.size BETWEEN 1 AND 5
                        AND l.shipmode IN ($air) AND l.shipinstruct = $in_person)
                    OR (p.partkey = l.partkey AND p.brand = "Brand#23"
                        AND p.container IN ("MED BAG", "MED BOX", "MED PKG", "MED PACK")
                        AND l.quantity >= 10 AND l.quantity <= 10 + 10 AND p.size BETWEEN 1 AND 10
                        AND l.shipmode IN ($air) AND l.shipinstruct = $in_person)
                    OR (p.partkey = l.partkey AND p.brand = "Brand#34"
                        AND p.container IN ("LG CASE", "LG BOX", "LG PACK", "LG PKG")
                        AND l.quantity >= 20 AND l.quantity <= 20 + 10 AND p.size BETWEEN 1 AND 15
                        AND l.shipmode IN ($air) AND l.shipinstruct = $in_person)
            },
            // Q20: potential part promotion
            $run! { $mode db
                SELECT s.name, s.address
                FROM db.supplier s, db.nation n
                WHERE s.suppkey IN (
                        SELECT ps.suppkey FROM db.partsupp ps
                        WHERE ps.partkey IN (SELECT p.partkey FROM db.part p WHERE p.name LIKE "forest%")
                            AND ps.availqty > (
                                SELECT 0.5 * NULLIF(SUM(l.quantity), 0) FROM db.lineitem l
                                WHERE l.partkey = ps.partkey AND l.suppkey = ps.suppkey
                                    AND l.shipdate >= date(1994, 1, 1)
                                    AND l.shipdate < date(1995, 1, 1)))
                    AND s.nationkey = n.nationkey AND n.name = "CANADA"
                ORDER BY s.name
            },
            // Q21: suppliers who kept orders waiting
            $run! { $mode db
                SELECT s.name, COUNT(*) AS numwait
                FROM db.supplier s, db.lineitem l1, db.orders o, db.nation n
                WHERE s.suppkey = l1.suppkey AND o.orderkey = l1.orderkey AND o.orderstatus = $fulfilled
                    AND l1.receiptdate > l1.commitdate
                    AND EXISTS (
                        SELECT * FROM db.lineitem l2
                        WHERE l2.orderkey = l1.orderkey AND l2.suppkey <> l1.suppkey)
                    AND NOT EXISTS (
                        SELECT * FROM db.lineitem l3
                        WHERE l3.orderkey = l1.orderkey AND l3.suppkey <> l1.suppkey
                            AND l3.receiptdate > l3.commitdate)
                    AND s.nationkey = n.nationkey AND n.name = "SAUDI ARABIA"
                GROUP BY s.name
                ORDER BY numwait DESC, s.name
                LIMIT 100
            },
            // Q22: global sales opportunity
            $run! { $mode db
                SELECT custsale.cntrycode, COUNT(*) AS numcust, SUM(custsale.acctbal) AS totacctbal
                FROM (
                    SELECT $($country)* AS cntrycode, c.acctbal
                    FROM db.customer c
                    WHERE $($country)* IN ("13", "31", "23", "29", "30", "18", "17")
                        AND c.acctbal > (
                            SELECT AVG(c.acctbal) FROM db.customer c
                            WHERE c.acctbal > 0.00
                                AND $($country)* IN ("13", "31", "23", "29", "30", "18", "17"))
                        AND NOT EXISTS (SELECT * FROM db.orders o WHERE o.custkey = c.custkey)
                ) AS custsale
                GROUP BY custsale.cntrycode
                ORDER BY custsale.cntrycode
            },
        ]
    };
}

macro_rules! compact_queries {
    ($($mode:ident)?) => {
        queries!($($mode)? [
            (Segment::Building), (Priority::Urgent), (Priority::High), (Mode::Mail), (Mode::Ship),
            (Mode::Air), (Instruction::InPerson), 'R', 'F'
        ])
    };
}

/// The queries in the standard's order, on one thread.
pub static SERIAL: [Run; 22] = compact_queries!();

/// The same, on the threads of rayon's current pool.
#[cfg(feature = "rayon")]
pub static PARALLEL: [Run; 22] = compact_queries!(PARALLEL);
