//! Whole queries: `WITH`, set operations, `ORDER BY` and `LIMIT`.

use crate::dialect::either;
use crate::expr::{Expr, Kind, Scope, list};
use crate::generator::Generator;
use crate::select::Shape;

#[derive(Clone)]
pub struct Query {
    pub sql: String,
    /// The selected items, which are named `c0`, `c1` and so on.
    pub items: Vec<Expr>,
    /// It ends in an `ORDER BY` in which only equal rows tie.
    pub ordered: bool,
}

const SET_OPERATORS: &[&str] = &["UNION", "UNION ALL", "UNION ALL", "EXCEPT", "INTERSECT"];

impl Generator {
    pub fn statement(&mut self) -> Query {
        if self.chance(12)
            && let Some(named) = self.subquery(&Scope::default(), |g, _| Some(g.any_query(&[])))
        {
            self.named.push(("named".to_owned(), named));
        }
        let is_recursive = self.chance(8);
        if is_recursive {
            let walk = self.walk();
            self.named.push(("walk".to_owned(), walk));
        }
        let mut query = self.any_query(&[]);
        if !self.named.is_empty() {
            let named = self.named.iter().map(|(name, query)| format!("{name} AS ({})", query.sql));
            let recursive = if is_recursive { "RECURSIVE " } else { "" };
            query.sql = format!("WITH {recursive}{} {}", list(named), query.sql);
        }
        query
    }

    /// The body of `walk`, which follows links for a few steps, or until it meets a cycle.
    fn walk(&mut self) -> Query {
        let ((first, start), (next, row)) = (self.table(), self.table());
        let (link, id) = (&start.own[1], &row.own[0]);
        let (operator, depth) = self.one_of(&[("UNION", "0"), ("UNION ALL", "walk.c1 + 1")]);
        let sql = format!(
            "SELECT {link} AS c0, 0 AS c1 FROM {first} WHERE {} {operator} \
             SELECT {}, {depth} FROM walk JOIN {next} ON {id} = walk.c0 WHERE walk.c1 < 3 AND {}",
            self.condition(&start),
            row.own[1],
            self.condition(&row),
        );
        Query {
            sql,
            items: vec![link.clone(), Expr::new(Kind::Integer, String::new())],
            ordered: false,
        }
    }

    pub fn any_query(&mut self, outer: &[Expr]) -> Query {
        let width = self.one_of(&[1, 2, 2, 3, 3, 4]);
        self.query(outer, &vec![None; width])
    }

    pub fn query(&mut self, outer: &[Expr], shape: &Shape) -> Query {
        let mut query = self.select(outer, shape);
        let around = Scope { outer: outer.to_vec(), ..Scope::default() };
        let mut compound = false;
        while self.chance(15) {
            let shape = Vec::from_iter(query.items.iter().map(|item| Some(item.kind)));
            let Some(right) = self.subquery(&around, |g, _| Some(g.select(outer, &shape))) else {
                break;
            };
            query = self.combine(query, compound, &right);
            compound = true;
        }
        if self.chance(25) { self.sorted(query) } else { query }
    }

    /// `INTERSECT` binds tighter in `query!` alone, so a compound left side gets parentheses.
    fn combine(&mut self, left: Query, left_is_compound: bool, right: &Query) -> Query {
        let operator = self.one_of(SET_OPERATORS);
        let items = left.items.iter().map(|item| Expr {
            selective: item.selective,
            ..Expr::new(item.kind, item.sql.clone())
        });
        let sql = if left_is_compound && operator == "INTERSECT" {
            format!("{}{}{} {operator} {}", either("(", ""), left.sql, either(")", ""), right.sql)
        } else {
            format!("{} {operator} {}", left.sql, right.sql)
        };
        Query { sql, items: items.collect(), ordered: false }
    }

    fn sorted(&mut self, mut query: Query) -> Query {
        let prefix = self.one_of(&[Some("c"), None]);
        let key = |at| prefix.map_or(format!("{}", at + 1), |prefix| format!("{prefix}{at}"));
        let mut keys = Vec::from_iter((0..query.items.len()).map(key));
        self.random.shuffle(&mut keys);
        query.sql += &self.order_by(&keys);
        if self.chance(65) {
            query.sql +=
                &format!(" LIMIT {}", self.one_of(&[0, 1, 1, 2, 3, 3, 5, 10, 10, 70, 300, 5000]));
            if self.chance(25) {
                query.sql += &format!(" OFFSET {}", self.one_of(&[1, 2, 17]));
            }
        }
        Query { ordered: true, ..query }
    }

    /// ` ORDER BY ..` in random directions, or nothing if there are no keys.
    pub fn order_by(&mut self, keys: &[impl ToString]) -> String {
        let part = |key: &_| {
            let nulls = match self.random.u32(..6) {
                0 => " NULLS FIRST".to_owned(),
                1 => " NULLS LAST".to_owned(),
                _ => either("", " NULLS LAST"),
            };
            format!("{}{}{nulls}", ToString::to_string(key), self.one_of(&["", " DESC"]))
        };
        if keys.is_empty() {
            String::new()
        } else {
            format!(" ORDER BY {}", list(keys.iter().map(part)))
        }
    }
}
