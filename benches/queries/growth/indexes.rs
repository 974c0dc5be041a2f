//! Three rows joined to a `Table`, which should cost the same whatever its size.

use crate::naive::pairs;

cases! {
    data { three, table, others, .. }

    "index/key" { SELECT a.id, b.id AS value FROM three a JOIN table b ON b.id = a.next }
        => pairs(three, others, |a, b| b.id == a.next);
    "index/table-first" { SELECT a.id, b.id AS value FROM table b, three a WHERE a.next = b.id }
        => pairs(three, others, |a, b| b.id == a.next);
    "index/left" { SELECT a.id, b.id AS value FROM three a LEFT JOIN table b ON b.id = a.next }
        => pairs(three, others, |a, b| b.id == a.next);
    "index/hashed" { SELECT a.id, b.id AS value FROM three a JOIN table b ON b.key = a.key WHERE b.shop > 0 }
        => pairs(three, others, |a, b| b.key == a.key && b.shop > 0);
    "index/twice" { SELECT a.id, b.id AS value FROM three a JOIN table x ON x.id = a.next JOIN table b ON b.at = x.at }
        => pairs(three, others, |a, b| b.id == a.next);
}
