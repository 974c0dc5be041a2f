//! Three rows joined to a `Table`, which should cost the same whatever its size.

use keyquery::prelude::*;

use crate::case::{Case, Cell};
use crate::data::Event;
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

pub const BUILDER_CASES: &[Case] = &[Case {
    name: "index/builder",
    query: |data| {
        let pairs =
            data.three.lazy_query().join(data.table.lazy_query(), Event::next(), Event::id());
        Box::new(pairs.all().into_iter().map(|(a, b)| (a.id.cell(), b.id.cell())))
    },
    naive: |data| pairs(&data.three, &data.others, |a, b| b.id == a.next),
}];
