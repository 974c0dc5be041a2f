//! Joins on something other than one strong equality.

use crate::data::Event;
use crate::naive::{join, left_join};

fn within(a: &Event, b: &Event) -> bool {
    (a.start..=a.end).contains(&b.at)
}

fn overlap(a: &Event, b: &Event) -> bool {
    a.start <= b.end && b.start <= a.end
}

fn either(a: &Event, b: &Event) -> bool {
    a.id == b.id || a.id == b.next
}

cases! {
    data { events, others, .. }

    "range/between" { SELECT a.id, b.id AS value FROM events a JOIN others b ON b.at BETWEEN a.start AND a.end }
        => join(data, within);
    "range/points-first" { SELECT a.id, b.id AS value FROM others b JOIN events a ON b.at BETWEEN a.start AND a.end }
        => join(data, within);
    "range/in-where" { SELECT a.id, b.id AS value FROM events a, others b WHERE a.end > b.at AND a.start <= b.at }
        => join(data, |a, b| (a.start..a.end).contains(&b.at));
    "range/band" { SELECT a.id, b.id AS value FROM events a JOIN others b ON b.at > a.at - 15 AND b.at < a.at + 15 }
        => join(data, |a, b| (a.at - b.at).abs() < 15);
    "range/beside-weak-key" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.shop = b.shop AND b.at BETWEEN a.start AND a.end }
        => join(data, |a, b| a.shop == b.shop && within(a, b));
    "range/left" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON b.at BETWEEN a.start AND a.end }
        => left_join(data, within);
    "range/left-points" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON a.at >= b.start AND a.at <= b.end AND b.id > 1 }
        => left_join(data, |a, b| within(b, a) && b.id > 1);

    "inequality/less" { SELECT a.id, b.id AS value FROM events a JOIN others b ON b.at < a.early }
        => join(data, |a, b| b.at < a.early);
    "inequality/in-where" { SELECT a.id, b.id AS value FROM others b, events a WHERE a.late <= b.at }
        => join(data, |a, b| a.late <= b.at);
    "inequality/negated" { SELECT a.id, b.id AS value FROM events a JOIN others b ON NOT (b.at >= a.early) }
        => join(data, |a, b| b.at < a.early);
    "inequality/loose-one-first" { SELECT a.id, b.id AS value FROM events a JOIN others b ON b.amount < a.amount AND b.at > a.late }
        => join(data, |a, b| b.amount < a.amount && b.at > a.late);
    "inequality/left" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON b.at > a.late }
        => left_join(data, |a, b| b.at > a.late);

    "overlap/closed" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.start <= b.end AND b.start <= a.end }
        => join(data, overlap);
    "overlap/open" { SELECT a.id, b.id AS value FROM events a, others b WHERE b.end > a.start AND a.end > b.start }
        => join(data, |a, b| a.start < b.end && b.start < a.end);
    "overlap/negated" { SELECT a.id, b.id AS value FROM events a JOIN others b ON NOT (a.end < b.start OR b.end < a.start) }
        => join(data, overlap);
    "overlap/left" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON a.start <= b.end AND b.start <= a.end AND b.id > 1 }
        => left_join(data, |a, b| overlap(a, b) && b.id > 1);

    "or/two" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.id = b.id OR a.id = b.next }
        => join(data, either);
    "or/three-in-where" { SELECT a.id, b.id AS value FROM events a, others b WHERE a.next = b.id OR b.at = a.at OR a.parent = b.next }
        => join(data, |a, b| a.next == b.id || a.at == b.at || a.parent == Some(b.next));
    "or/as-list" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.id IN (b.id, b.next) }
        => join(data, either);
    "or/of-conjunctions" { SELECT a.id, b.id AS value FROM events a JOIN others b ON (a.id = b.next AND a.flag) OR (a.key = b.key AND a.shop = b.shop) }
        => join(data, |a, b| (a.id == b.next && a.flag) || (a.key == b.key && a.shop == b.shop));
    "or/beside-weak-key" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.flag = b.flag AND (a.id = b.id OR a.id = b.next) }
        => join(data, |a, b| a.flag == b.flag && either(a, b));
    "or/left" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON a.next = b.id OR a.id = b.next }
        => left_join(data, |a, b| a.next == b.id || a.id == b.next);

    "null-safe/or" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.parent = b.parent OR (a.parent IS NULL AND b.parent IS NULL) }
        => join(data, |a, b| a.parent == b.parent);
    "null-safe/not-distinct" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.parent IS NOT DISTINCT FROM b.parent }
        => join(data, |a, b| a.parent == b.parent);
    "null-safe/nulls-first" { SELECT a.id, b.id AS value FROM events a, others b WHERE b.parent IS NULL AND a.parent IS NULL OR b.parent = a.parent }
        => join(data, |a, b| a.parent == b.parent);
    "null-safe/coalesce" { SELECT a.id, b.id AS value FROM events a JOIN others b ON COALESCE(a.parent, 4000000) = COALESCE(b.parent, 4000000) }
        => join(data, |a, b| a.parent == b.parent);
    "null-safe/left" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON a.parent = b.parent OR (a.parent IS NULL AND b.parent IS NULL) }
        => left_join(data, |a, b| a.parent == b.parent);

    "weak-key/in-where" { SELECT a.id, b.id AS value FROM events a, others b, events x WHERE a.flag = b.flag AND x.id = a.id AND x.id = b.id }
        => join(data, |a, b| a.flag == b.flag && a.id == b.id);
    "weak-key/in-on" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.shop = b.shop JOIN events x ON x.id = a.id AND x.next = b.id }
        => join(data, |a, b| a.shop == b.shop && a.next == b.id);
    "weak-key/of-two" { SELECT a.id, b.id AS value FROM events a JOIN others b ON a.flag = b.flag AND a.next = b.id }
        => join(data, |a, b| a.flag == b.flag && a.next == b.id);
    "weak-key/none" { SELECT a.id, b.id AS value FROM events a CROSS JOIN others b JOIN events x ON x.id = a.id AND x.next = b.id }
        => join(data, |a, b| a.next == b.id);
}
