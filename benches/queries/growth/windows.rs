//! Frames that grow with the partition, and aggregates that keep their values.

use crate::naive::*;

const UNBOUNDED: i64 = i64::MAX;

cases! {
    data { events, .. }

    "frame/sum-to-end" { SELECT a.id, SUM(a.amount) OVER (ORDER BY a.at ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS value FROM events a }
        => window(data, |_| 0, 0..=UNBOUNDED, total);
    "frame/min-to-end" { SELECT a.id, MIN(a.amount) OVER (PARTITION BY a.shop ORDER BY a.at ROWS BETWEEN 2 PRECEDING AND UNBOUNDED FOLLOWING) AS value FROM events a }
        => window(data, |a| a.shop, -2..=UNBOUNDED, least);
    "frame/average-from-start" { SELECT a.id, AVG(a.amount) OVER (ORDER BY a.at ROWS BETWEEN UNBOUNDED PRECEDING AND 3 FOLLOWING) AS value FROM events a }
        => window(data, |_| 0, -UNBOUNDED..=3, mean);
    "frame/wide-sum" { SELECT a.id, SUM(a.amount) OVER (ORDER BY a.at ROWS BETWEEN 100000 PRECEDING AND 5 FOLLOWING) AS value FROM events a }
        => window(data, |_| 0, -100_000..=5, total);
    "frame/wide-max" { SELECT a.id, MAX(a.amount) OVER (ORDER BY a.at ROWS BETWEEN 5 PRECEDING AND 100000 FOLLOWING) AS value FROM events a }
        => window(data, |_| 0, -5..=100_000, greatest);
    "frame/running-median" { SELECT a.id, MEDIAN(a.amount) OVER (ORDER BY a.at) AS value FROM events a }
        => window(data, |_| 0, -UNBOUNDED..=0, median);
    "frame/running-quantile" { SELECT a.id, QUANTILE(a.amount, 0.5) OVER (PARTITION BY a.shop ORDER BY a.at ROWS UNBOUNDED PRECEDING) AS value FROM events a }
        => window(data, |a| a.shop, -UNBOUNDED..=0, median);
    "frame/median-to-end" { SELECT a.id, MEDIAN(a.amount) OVER (ORDER BY a.at ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS value FROM events a }
        => window(data, |_| 0, 0..=UNBOUNDED, median);
    "frame/wide-median" { SELECT a.id, MEDIAN(a.amount) OVER (ORDER BY a.at ROWS 100000 PRECEDING) AS value FROM events a }
        => window(data, |_| 0, -100_000..=0, median);
    "frame/running-distinct" { SELECT a.id, COUNT(DISTINCT a.amount) OVER (ORDER BY a.at) AS value FROM events a }
        => window(data, |_| 0, -UNBOUNDED..=0, distinct);
    "frame/distinct-to-end" { SELECT a.id, COUNT(DISTINCT a.amount) OVER (PARTITION BY a.shop ORDER BY a.at ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS value FROM events a }
        => window(data, |a| a.shop, 0..=UNBOUNDED, distinct);
    "frame/wide-distinct" { SELECT a.id, COUNT(DISTINCT a.amount) OVER (ORDER BY a.at ROWS 100000 PRECEDING) AS value FROM events a }
        => window(data, |_| 0, -100_000..=0, distinct);
    "frame/distinct-sum-ahead" { SELECT a.id, SUM(DISTINCT a.amount) OVER (ORDER BY a.at ROWS BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING) AS value FROM events a }
        => window(data, |_| 0, 2..=UNBOUNDED, distinct_total);
    "frame/last-value" { SELECT a.id, LAST_VALUE(a.amount) OVER w AS value FROM events a WINDOW w AS (PARTITION BY a.shop ORDER BY a.at ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) }
        => window(data, |a| a.shop, 1..=UNBOUNDED, last_amount);
    "frame/range-sum" { SELECT a.id, SUM(a.amount) OVER (ORDER BY a.at RANGE BETWEEN 1000000 PRECEDING AND 50 PRECEDING) AS value FROM events a }
        => range(data, -1_000_000..=-50, total);
    "frame/range-median" { SELECT a.id, MEDIAN(a.amount) OVER (ORDER BY a.at DESC RANGE BETWEEN 1000000 PRECEDING AND 50 FOLLOWING) AS value FROM events a }
        => range(data, -50..=1_000_000, median);
    "frame/percent-rank" { SELECT a.id, PERCENT_RANK() OVER (ORDER BY a.at) AS value FROM events a }
        => window(data, |_| 0, -UNBOUNDED..=-1, |before| before.len() as f64 / (events.len() - 1) as f64);
    "frame/ntile" { SELECT a.id, NTILE(4) OVER (ORDER BY a.at) AS value FROM events a }
        => window(data, |_| 0, -UNBOUNDED..=-1, |before| 4 * before.len() / events.len() + 1);
}
