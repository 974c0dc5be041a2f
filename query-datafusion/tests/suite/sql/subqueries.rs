//! Subqueries that DataFusion cannot plan, or plans wrongly.

use keyquery_datafusion::Engine;
use serde::{Deserialize, Serialize};

use super::Both;

#[derive(Debug, Serialize, Deserialize)]
struct Node {
    id: u32,
    parent: Option<u32>,
    weight: i32,
}

pub async fn check(engine: &Engine) {
    let nodes = [(1, None, 5), (2, Some(1), 0), (3, Some(1), 7), (4, Some(3), 7), (5, Some(9), -1)];
    let nodes =
        Both::new(engine, nodes.map(|(id, parent, weight)| Node { id, parent, weight })).await;
    agree! { engine, [nodes]:
        [SELECT (SELECT b.id FROM nodes b) FROM nodes a]
        [SELECT (SELECT b.id FROM nodes b WHERE b.parent = a.id) FROM nodes a]
        (SELECT CASE WHEN a.id > 1 THEN (SELECT b.id FROM nodes b WHERE b.parent = a.id) END FROM nodes a)
        (SELECT a.id, (SELECT b.weight FROM nodes b WHERE b.id = a.parent) FROM nodes a)
        (SELECT a.id, (SELECT COUNT(*) + 1 FROM nodes b WHERE b.parent = a.id) FROM nodes a)
        (SELECT a.id, (SELECT SUM(b.weight) FROM nodes b WHERE b.id < a.id) FROM nodes a)
        (SELECT a.id, (SELECT b.id FROM nodes b WHERE b.id > a.id ORDER BY b.weight, b.id LIMIT 1) FROM nodes a)
        { SELECT a.id FROM nodes a ORDER BY (SELECT MAX(b.weight) FROM nodes b WHERE b.parent = a.id), a.id }
        (SELECT a.id, EXISTS (SELECT 1 FROM nodes b WHERE b.parent = a.id), a.id IN (SELECT b.parent FROM nodes b) FROM nodes a)
        (SELECT a.id FROM nodes a WHERE a.weight = 0 OR a.id NOT IN (SELECT b.parent FROM nodes b))
        (SELECT a.id FROM nodes a WHERE a.id NOT IN (SELECT b.parent FROM nodes b WHERE b.weight > a.weight))
        (SELECT a.id, a.parent >= ALL (SELECT b.parent FROM nodes b WHERE b.id > a.id) FROM nodes a)
        (SELECT a.id FROM nodes a WHERE EXISTS (
            SELECT 1 FROM nodes b WHERE b.parent = a.id AND EXISTS (SELECT 1 FROM nodes c WHERE c.parent = b.id AND c.weight > a.weight)))
        (SELECT a.id FROM nodes a WHERE a.weight <> 0 AND EXISTS (SELECT 1 FROM nodes b WHERE b.id < 10 / a.weight))
        (SELECT (SELECT SUM(10 / b.weight) FROM nodes b WHERE b.id = a.parent) FROM nodes a)
        (SELECT a.id, b.id AS child FROM nodes a LEFT JOIN nodes b
            ON b.parent = a.id AND a.weight > (SELECT COUNT(*) FROM nodes c WHERE c.id BETWEEN a.id AND b.id) + 2)
        (WITH some AS (SELECT a.id FROM nodes a LIMIT 2) SELECT COUNT(*) FROM some a JOIN some b ON a.id = b.id)
        { SELECT t.id FROM (SELECT a.id FROM nodes a ORDER BY a.weight DESC, a.id) t LIMIT 3 }
        (SELECT a.id, a.weight, b.parent, b.weight AS other FROM nodes a LEFT JOIN nodes b ON a.id = b.parent AND a.parent < b.id)
        (SELECT 1 FROM (VALUES (40), (7)) v (n), nodes b, (SELECT c.id as u8 AS small FROM nodes c) c WHERE b.weight = v.n AND c.small < v.n)
        (SELECT a.id, ROW_NUMBER() OVER (PARTITION BY a.weight ORDER BY a.id) FROM nodes a WHERE a.weight = 7)
        (SELECT DISTINCT ON (a.weight) a.id FROM nodes a ORDER BY a.weight, a.id DESC)
    }
}

#[tokio::test]
async fn subqueries_agree_with_memory() {
    check(&Engine::local()).await;
}

#[tokio::test]
async fn subqueries_agree_with_memory_when_joins_sort_and_merge() {
    check(&Engine::local().with_memory_limit(1 << 28)).await;
}
