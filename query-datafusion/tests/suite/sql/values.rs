//! The value rules, in the cases where a plain translation gives other answers.

use keyquery_datafusion::Engine;
use serde::{Deserialize, Serialize};

use super::Both;

#[derive(Debug, Serialize, Deserialize)]
struct Reading {
    id: u32,
    group: u8,
    x: Option<f64>,
    single: f32,
    big: i64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Count {
    id: u32,
    small: u8,
    signed: i64,
    unsigned: u64,
    maybe: Option<i32>,
}

/// A stock cluster lacks DataFusion's functions on lists.
async fn floats(engine: &Engine, has_lists: bool) {
    let (nan, infinity, edge) = (f64::NAN, f64::INFINITY, 1_i64 << 53);
    let values = [1.0, nan, 3.0, -nan, 0.0, -0.0, infinity, -infinity, edge as f64, 1.0, nan];
    let groups = [0, 0, 0, 1, 2, 2, 3, 4, 5, 5, 1, 6];
    let readings =
        values.map(Some).into_iter().chain([None]).zip(groups).zip(0..).map(|((x, group), id)| {
            Reading { id, group, x, single: 4.1 + id as f32, big: edge + i64::from(id) - 1 }
        });
    let readings = Both::new(engine, readings).await;
    agree! { engine, [readings]:
        (SELECT r.id FROM readings r WHERE r.x > 1)
        (SELECT r.id FROM readings r WHERE r.x <> 1)
        (SELECT r.id FROM readings r WHERE NOT (r.x <= 1.0))
        (SELECT r.id FROM readings r WHERE r.x = { nan } OR r.x < { nan } OR r.x < 0)
        (SELECT r.x = r.x, r.x <> r.x, r.x >= 0, 0 > r.x, r.x IS DISTINCT FROM r.x FROM readings r)
        (SELECT a.id, b.id AS other FROM readings a JOIN readings b ON a.x = b.x)
        (SELECT a.id, b.id AS other FROM readings a LEFT JOIN readings b ON a.x < b.x)
        (SELECT r.id FROM readings r WHERE r.x IN (0.0, 3.0, 5.0, 6.0, 7.0))
        (SELECT r.id, r.x NOT IN (SELECT s.x FROM readings s WHERE s.id < 6) FROM readings r)
        { SELECT r.id FROM readings r ORDER BY r.x, r.id }
        { SELECT r.id FROM readings r ORDER BY r.x DESC, r.id LIMIT 5 }
        { SELECT r.id FROM readings r ORDER BY r.x DESC NULLS FIRST, r.id }
        (SELECT r.x, COUNT(*) FROM readings r GROUP BY r.x)
        (SELECT r.x FROM readings r INTERSECT SELECT -r.x FROM readings r)
        (SELECT r.group, MIN(r.x), MAX(r.x), SUM(r.x), AVG(r.x), MEDIAN(r.x) FROM readings r GROUP BY r.group)
        (SELECT MIN(r.x), MAX(r.x), COUNT(DISTINCT r.x) FROM readings r)
        (SELECT GREATEST(r.x, 2), LEAST(r.x, 2), NULLIF(r.x, 0), ABS(r.x), 1 / r.x FROM readings r)
        (SELECT r.id FROM readings r WHERE r.single = 4.1)
        (SELECT r.single * r.single, r.single + 1, COALESCE(r.single, 0.1) FROM readings r)
        (SELECT a.id, a.big > b.x, a.big = b.x, b.x >= a.big FROM readings a, readings b WHERE a.id < 3)
        (SELECT r.x as u8, r.x as i64, CAST(r.x AS INTEGER), r.big as f32 FROM readings r)
        (SELECT r.id, SUM(r.x) OVER (ORDER BY r.id), MIN(r.x) OVER w, MAX(r.x) OVER w
            FROM readings r WINDOW w AS (ORDER BY r.id ROWS 1 PRECEDING))
        (SELECT r.id, RANK() OVER (ORDER BY r.x), COUNT(*) OVER (PARTITION BY r.x) FROM readings r)
        (SELECT r.id, COUNT(*) OVER (ORDER BY r.x RANGE 1 PRECEDING) FROM readings r)
    }
    if has_lists {
        agree! { engine, [readings]:
            (SELECT r.id, SUM(r.x) OVER w, AVG(r.x) OVER w, MEDIAN(r.x) OVER w
                FROM readings r WINDOW w AS (ORDER BY r.id ROWS 1 PRECEDING))
        }
    }
}

async fn integers(engine: &Engine) {
    let counts = [
        (1, 200, i64::MAX, u64::MAX, Some(-7)),
        (2, 200, 1, 1, None),
        (3, 0, -2, 0, Some(0)),
        (4, 7, i64::MIN, 1 << 63, Some(300)),
    ];
    let counts = counts.map(|(id, small, signed, unsigned, maybe)| Count {
        id,
        small,
        signed,
        unsigned,
        maybe,
    });
    let (counts, zero) = (Both::new(engine, counts).await, 0);
    agree! { engine, [counts]:
        (SELECT c.small + c.small, -c.small, c.id - 9, c.maybe / 2, c.maybe % 4, ABS(c.maybe) FROM counts c)
        (SELECT c.unsigned / 3, c.signed % -1, c.unsigned - c.unsigned, c.signed < c.unsigned FROM counts c)
        (SELECT SUM(c.small), SUM(c.signed), CHECKED_SUM(c.unsigned), AVG(c.unsigned) FROM counts c)
        (SELECT SUM(c.id), SUM(c.id * 1.5), LIST(c.id), MAX(c.id), AVG(c.id) FROM counts c WHERE c.id > 9)
        (SELECT LIST(c.maybe ORDER BY c.id DESC), FIRST(c.maybe ORDER BY c.small DESC, c.id DESC),
            LAST(c.maybe ORDER BY c.id), MIN_BY(c.maybe, c.unsigned), MAX_BY(c.id, c.maybe) FROM counts c)
        (SELECT QUANTILE(c.maybe, 0.123456789), MEDIAN(c.maybe), ROUND(VARIANCE(c.id), 9), MEDIAN(DISTINCT c.small) FROM counts c)
        (SELECT c.id, (SELECT MEDIAN(d.maybe) FROM counts d WHERE d.id < c.id) FROM counts c)
        (SELECT c.id, AVG(c.id) OVER (), COUNT(*) OVER (), SUM(c.id) OVER () FROM counts c)
        (SELECT c.signed as u8, c.unsigned as i64, c.maybe as u32, c.small as i8, (c.id > 1) as u8 FROM counts c)
        (SELECT c.id, SUM(c.id) FILTER (WHERE c.small > 7) OVER (ORDER BY c.id) FROM counts c)
        (SELECT c.small, c.id > 2, SUM(c.id), GROUPING(c.small) FROM counts c GROUP BY ROLLUP (c.small, c.id > 2))
        (SELECT c.small, COUNT(*) FROM counts c WHERE c.id > 9 GROUP BY ROLLUP (c.small))
        [SELECT c.signed + 1 FROM counts c]
        [SELECT c.unsigned * c.unsigned FROM counts c]
        [SELECT -c.signed FROM counts c]
        [SELECT c.signed / -1 FROM counts c]
        [SELECT SUM(c.unsigned) FROM counts c]
        [SELECT SUM(c.signed + 1) FROM counts c]
        [SELECT c.id FROM counts c WHERE 10 / c.small > 1]
        [SELECT c.id FROM counts c ORDER BY 10 % c.small]
        [SELECT a.id FROM counts a JOIN counts b ON a.id = 10 / b.small]
        [SELECT a.id FROM counts a LEFT JOIN counts b ON a.id > 10 / b.small]
        [SELECT 1 / { zero } FROM counts c]
        (SELECT c.id FROM counts c WHERE c.id <> 1 AND 10 / (c.id - 1) > 3)
        (SELECT c.id FROM counts c WHERE c.small = 0 OR 10 / c.small > 0)
        (SELECT c.id FROM counts c WHERE { zero } <> 0 AND 1 / { zero } > 0)
        (SELECT 1 / { zero } FROM counts c WHERE c.id > 9)
        (SELECT CASE WHEN c.small > 0 THEN 10 / c.small END, COALESCE(c.id, 1 / c.small) FROM counts c)
        (SELECT a.id FROM counts a JOIN counts b ON a.small = b.id + 5 WHERE 10 / a.small > 0)
        (SELECT a.id FROM counts a JOIN counts b ON b.small > 0 AND a.id = 10 / b.small)
        (SELECT t.id FROM (SELECT c.id, c.small FROM counts c WHERE c.small > 0) t WHERE 10 / t.small > 0)
        (SELECT c.small FROM counts c WHERE c.small > 0 GROUP BY c.small HAVING 10 / c.small > 0)
        (SELECT SUM(10 / c.small) FILTER (WHERE c.small > 0) FROM counts c)
        (SELECT a.id, b.id AS other FROM counts a FULL JOIN counts b ON b.small > 0 AND a.id > 10 / b.small + 2)
    }
}

pub async fn check(engine: &Engine) {
    floats(engine, false).await;
    integers(engine).await;
}

#[tokio::test]
async fn floats_agree_with_memory() {
    floats(&Engine::local(), true).await;
}

#[tokio::test]
async fn integers_and_their_failures_agree_with_memory() {
    integers(&Engine::local()).await;
}
