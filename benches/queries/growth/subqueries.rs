//! Subqueries that are tied to the outer row by an inequality, or somewhere other than `WHERE`.

use crate::naive::*;

cases! {
    data { events, others, .. }

    "as-of/max" { SELECT a.id, (SELECT MAX(b.at) FROM others b WHERE b.at < a.at) AS value FROM events a }
        => subquery(data, |a, b| b.at < a.at, last_time);
    "as-of/min" { SELECT a.id, (SELECT MIN(b.at) FROM others b WHERE a.at <= b.at) AS value FROM events a }
        => subquery(data, |a, b| a.at <= b.at, first_time);
    "as-of/max-of-another-column" { SELECT a.id, (SELECT MAX(b.amount) FROM others b WHERE b.at <= a.at AND b.flag) AS value FROM events a }
        => subquery(data, |a, b| b.at <= a.at && b.flag, greatest);
    "as-of/max-beside-key" { SELECT a.id, (SELECT MAX(b.at) FROM others b WHERE b.shop = a.shop AND b.at < a.at) AS value FROM events a }
        => subquery(data, |a, b| b.shop == a.shop && b.at < a.at, last_time);
    "as-of/count" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.amount > a.amount) AS value FROM events a }
        => subquery(data, |a, b| b.amount > a.amount, count);
    "as-of/count-beside-key" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.at <= a.at AND a.shop = b.shop) AS value FROM events a }
        => subquery(data, |a, b| b.shop == a.shop && b.at <= a.at, count);
    "as-of/count-in-range" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.at BETWEEN a.at AND a.amount) AS value FROM events a }
        => subquery(data, |a, b| (a.at..=a.amount).contains(&b.at), count);
    "as-of/sum" { SELECT a.id, (SELECT SUM(b.amount) FROM others b WHERE b.at < a.at - 5) AS value FROM events a }
        => subquery(data, |a, b| b.at < a.at - 5, total);
    "as-of/limit" { SELECT a.id, (SELECT b.amount FROM others b WHERE b.at <= a.at ORDER BY b.at DESC LIMIT 1) AS value FROM events a }
        => subquery(data, |a, b| b.at <= a.at, last_amount);
    "as-of/limit-ascending" { SELECT a.id, (SELECT b.amount FROM others b WHERE a.at < b.at ORDER BY b.at, b.id LIMIT 1) AS value FROM events a }
        => subquery(data, |a, b| a.at < b.at, first_amount);
    "as-of/limit-beside-key" { SELECT a.id, (SELECT b.amount FROM others b WHERE b.shop = a.shop AND b.at <= a.at ORDER BY b.at DESC LIMIT 1) AS value FROM events a }
        => subquery(data, |a, b| b.shop == a.shop && b.at <= a.at, last_amount);
    "as-of/exists" { SELECT a.id, a.at AS value FROM events a WHERE EXISTS (SELECT 1 FROM others b WHERE b.at > a.late) }
        => filter(data, |a| others.iter().any(|b| b.at > a.late));
    "as-of/not-exists-beside-key" { SELECT a.id, a.at AS value FROM events a WHERE NOT EXISTS (SELECT 1 FROM others b WHERE b.shop = a.shop AND b.at < a.early) }
        => filter(data, |a| !others.iter().any(|b| b.shop == a.shop && b.at < a.early));

    "tied/exists-by-or" { SELECT a.id, a.at AS value FROM events a WHERE EXISTS (SELECT 1 FROM others b WHERE b.id = a.next OR b.next = a.id) }
        => filter(data, |a| others.iter().any(|b| b.id == a.next || b.next == a.id));
    "tied/not-distinct" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.parent IS NOT DISTINCT FROM a.parent) AS value FROM events a }
        => subquery(data, |a, b| b.parent == a.parent, count);
    "tied/not-distinct-weak-key" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE NULLIF(b.shop, 0) IS NOT DISTINCT FROM NULLIF(a.shop, 0)) AS value FROM events a }
        => subquery(data, |a, b| b.shop == a.shop, count);
    "tied/in-on" { SELECT a.id, (SELECT COUNT(*) FROM others b JOIN events x ON x.id = b.id AND b.key = a.key) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key, count);
    "tied/in-on-of-exists" { SELECT a.id, a.at AS value FROM events a WHERE EXISTS (SELECT 1 FROM events x JOIN others b ON b.next = a.id AND b.id = x.id) }
        => filter(data, |a| others.iter().any(|b| b.next == a.id));
    "tied/in-on-of-left-join" { SELECT a.id, (SELECT COUNT(x.id) FROM others b LEFT JOIN events x ON x.id = b.id AND x.shop = a.shop WHERE b.key = a.key) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key && events.iter().any(|x| x.id == b.id && x.shop == a.shop), count);
    "tied/on-optional-side" { SELECT a.id, (SELECT COUNT(*) FROM events x LEFT JOIN others b ON b.id = x.id WHERE b.key = a.key) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key, count);
    "tied/in-derived-table" { SELECT a.id, (SELECT SUM(x.amount) FROM (SELECT b.id, b.amount FROM others b WHERE b.key = a.key) x) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key, total);
    "tied/in-derived-top" { SELECT a.id, (SELECT MAX(x.at) FROM (SELECT b.id, b.at FROM others b WHERE b.key = a.key ORDER BY b.at DESC LIMIT 2) x) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key, last_time);
    "tied/in-derived-groups" { SELECT a.id, (SELECT SUM(x.total) FROM (SELECT b.shop, SUM(b.amount) AS total FROM others b WHERE b.key = a.key GROUP BY b.shop) x) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key, total);
    "tied/in-union" { SELECT a.id, (SELECT COUNT(*) FROM (SELECT b.id FROM others b WHERE b.key = a.key UNION SELECT b.id FROM others b WHERE b.id = a.next) x) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key || b.id == a.next, count);
    "tied/two-levels-up" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.key = a.key AND EXISTS (SELECT 1 FROM events x WHERE x.next = a.id AND x.shop = b.shop)) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key && events.iter().any(|x| x.next == a.id && x.shop == b.shop), count);
    "tied/two-levels-up-as-key" { SELECT a.id, (SELECT b.amount FROM others b WHERE b.at = (SELECT MAX(x.at) FROM others x WHERE x.key = a.key)) AS value FROM events a }
        => subquery(data, |a, b| b.key == a.key, last_amount);

    "inner-tie/in" { SELECT a.id, (SELECT SUM(b.amount) FROM others b WHERE b.id IN (SELECT x.next FROM events x WHERE x.key = a.key)) AS value FROM events a }
        => subquery(data, |a, b| events.iter().any(|x| x.next == b.id && x.key == a.key), total);
    "inner-tie/in-by-range" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.id IN (SELECT x.next FROM events x WHERE x.at BETWEEN a.at AND a.at + 30)) AS value FROM events a }
        => subquery(data, |a, b| events.iter().any(|x| x.next == b.id && (a.at..=a.at + 30).contains(&x.at)), count);
    "inner-tie/in-weak-keys" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE b.shop IN (SELECT x.shop FROM events x WHERE x.flag = a.flag)) AS value FROM events a }
        => subquery(data, |a, b| events.iter().any(|x| x.shop == b.shop && x.flag == a.flag), count);
    "inner-tie/exists" { SELECT a.id, a.at AS value FROM events a WHERE EXISTS (SELECT 1 FROM others b WHERE EXISTS (SELECT 1 FROM events x WHERE x.next = b.id AND x.shop = b.shop AND x.key = a.key)) }
        => filter(data, |a| events.iter().any(|x| x.key == a.key && others.iter().any(|b| (x.next, x.shop) == (b.id, b.shop))));
    "inner-tie/two-deep" { SELECT a.id, (SELECT COUNT(*) FROM others b WHERE EXISTS (SELECT 1 FROM events x WHERE x.next = b.id AND x.id IN (SELECT y.id FROM events y WHERE y.key = a.key))) AS value FROM events a }
        => subquery(data, |a, b| events.iter().any(|x| x.next == b.id && x.key == a.key), count);

    "quantified/all" { SELECT a.id, a.at AS value FROM events a WHERE a.early <= ALL (SELECT b.at FROM others b) }
        => filter(data, |a| others.iter().all(|b| a.early <= b.at));
    "quantified/row-in" { SELECT a.id, a.at AS value FROM events a WHERE (a.key, a.shop) IN (SELECT b.key, b.shop FROM others b) }
        => filter(data, |a| others.iter().any(|b| (a.key, a.shop) == (b.key, b.shop)));
    "recursive/chain" { WITH RECURSIVE chain (id, value) AS (SELECT 0, 0 UNION ALL SELECT b.id, b.at FROM chain c JOIN others b ON b.id = c.id + 1) SELECT * FROM chain }
        => others.iter().map(|b| (Some(b.id.into()), Some(if b.id == 0 { 0.0 } else { b.at as f64 }))).collect();

    "join-key/in-on" { SELECT a.id, b.id AS value FROM events a JOIN others b ON b.id = (SELECT MAX(x.id) FROM others x WHERE x.key = a.key) }
        => join(data, |a, b| b.key == a.key && others.iter().all(|x| x.key != a.key || x.id <= b.id));
    "join-key/in-where" { SELECT a.id, b.id AS value FROM others b, events a WHERE (SELECT MIN(x.id) FROM others x WHERE x.key = a.key) = b.id }
        => join(data, |a, b| b.key == a.key && others.iter().all(|x| x.key != a.key || x.id >= b.id));
    "join-key/left" { SELECT a.id, b.id AS value FROM events a LEFT JOIN others b ON b.id = (SELECT MAX(x.id) FROM others x WHERE x.next = a.id) }
        => left_join(data, |a, b| b.next == a.id && others.iter().all(|x| x.next != a.id || x.id <= b.id));
    "join-key/as-of" { SELECT a.id, b.id AS value FROM events a JOIN others b ON b.at = (SELECT MAX(x.at) FROM others x WHERE x.at <= a.at) }
        => join(data, |a, b| b.at <= a.at && others.iter().all(|x| x.at > a.at || x.at <= b.at));
}
