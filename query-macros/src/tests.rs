//! The compiler survives any input.

use proc_macro2::{Group, TokenStream, TokenTree};

use crate::parse::MAX_DEPTH;
use crate::{compile, recover};

const QUERIES: &[&str] = &[
    r#"SELECT NTILE(4) OVER w AS q, LAST_VALUE(p.x) OVER (v RANGE BETWEEN 2 PRECEDING AND n FOLLOWING) AS l FROM ps p
       WINDOW w AS (PARTITION BY p.a), v AS (w ORDER BY p.b DESC) ORDER BY MEDIAN(DISTINCT p.x) OVER (v ROWS 3 PRECEDING)"#,
    r#"SELECT a.name, COUNT(*) AS n, AVG(f.delay) FILTER (WHERE f.delay > 0) AS delay FROM flights f
       JOIN airlines a ON f.carrier = a.carrier WHERE f.origin IN ("JFK", "LGA") AND f.miles > least
       GROUP BY a.name HAVING COUNT(DISTINCT f.dest) >= 10 ORDER BY delay DESC NULLS FIRST, 1 LIMIT 5 OFFSET n"#,
    r#"EXPLAIN WITH t (k, v) AS (SELECT p.k, SUM(p.x * (1 - p.y)) FROM ps p GROUP BY 1)
       SELECT t.k FROM t WHERE t.v = (SELECT MAX(u.v) FROM t u) UNION ALL SELECT -q.k FROM qs q ORDER BY k"#,
    r#"PARALLEL SELECT DISTINCT o.id, l.sku.len() AS n FROM orders o, o.lines l LEFT JOIN s.items() i ON i.0 = l.sku
       FULL JOIN zs z ON z.a = o.id OR z.b IS NOT NULL WHERE NOT EXISTS (SELECT * FROM xs x WHERE x.id = o.id AND x.n <> l.n)"#,
    r#"SELECT Summary { id: p.id, rank: RANK() OVER (PARTITION BY p.a ORDER BY p.b DESC),
       sum: SUM(p.b) OVER (ORDER BY p.id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW), last: LAG(p.b, 1, 0) OVER () } FROM ps p"#,
    r#"SELECT CASE p.k WHEN 1 THEN "a" ELSE NULL END AS c, COALESCE(p.x, NULLIF(p.y, 0), ABS(p.z as i64)) AS d FROM ps p
       RIGHT JOIN qs q ON p.id = q.id + 1 WHERE p.name NOT LIKE "a!%" ESCAPE '!' AND p.x BETWEEN lo AND { hi() } OR p.id IN ids"#,
    r#"SELECT x.a, (SELECT COUNT(*) FROM ys y WHERE y.a = x.a AND y.b IN (SELECT z.b FROM zs z WHERE z.c < x.c)) AS n
       FROM (SELECT * FROM xs x WHERE x.a > 0) x CROSS JOIN ws w INTERSECT SELECT v.a, CAST(v.b AS INTEGER) FROM vs v"#,
    r#"WITH RECURSIVE t (n, m) AS (VALUES (1, 2), (3, 4) UNION SELECT n + 1, m FROM t WHERE n < { k }) MAX ROWS 9
       SELECT DISTINCT ON (n) n, SUM(ALL m), GROUPING(n) FROM t GROUP BY ROLLUP (n) QUALIFY RANK() OVER (ORDER BY n) < 3"#,
    r#"SELECT a.*, k FROM xs a LEFT JOIN (ys b FULL JOIN zs c USING (k)) USING (k) WHERE a.x IS DISTINCT FROM c.x
       AND (a.x, b.y) IN (SELECT w.x, w.y FROM ws w) AND a.y > ALL (SELECT v.y FROM (SELECT *, 1 FROM vs) v) AND (a.x, 1) < (k, 2)"#,
    r#"SELECT TRIM(LEADING 'x' FROM UPPER(p.a)) || "!", money(ROUND(SUM(p.x * 1.5), 2), &p.a, n = p.b?.len()), CAST(p.c AS DECIMAL(9, 2)),
       STRING_AGG(SUBSTRING(p.a FROM 2 FOR 3), "," ORDER BY POSITION("a" IN p.a) DESC), GREATEST(p.c, -0.5) FROM ps p
       WHERE DATE_TRUNC("day", p.t) + 2 * INTERVAL "1" DAY > DATE "2025-01-31" AND EXTRACT(DAY FROM p.t - DATE "2025-01-01") > 1
       GROUP BY p.a, p.b, p.c"#,
    r#"SELECT TO_CHAR(p.t, "FMDD Mon"), PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY l.x DESC) FROM ps p, UNNEST(p.lines) l
       WHERE LEFT(p.a, 2) IN (SELECT SPLIT_PART(b, "-", 1) FROM [f(1)] q) GROUP BY 1"#,
];

fn tokens(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().unwrap().into_iter().collect()
}

/// Whether the query compiles. Either way it must expand to something.
fn expands(query: &[TokenTree]) -> bool {
    let krate = quote::quote!(keyquery);
    let compiled = compile(&krate, query);
    let accepted = compiled.is_ok();
    assert!(!compiled.unwrap_or_else(|error| recover::stub(&krate, query, &error)).is_empty());
    accepted
}

fn mutate(rng: &mut fastrand::Rng, query: &mut Vec<TokenTree>, pool: &[TokenTree]) {
    if query.is_empty() {
        return;
    }
    let (at, other) = (rng.usize(..query.len()), rng.usize(..query.len()));
    match (rng.u8(..7), query[at].clone()) {
        (0..4, TokenTree::Group(group)) => {
            let mut inner = group.stream().into_iter().collect();
            mutate(rng, &mut inner, pool);
            query[at] = Group::new(group.delimiter(), inner.into_iter().collect()).into();
        }
        (0, _) => query.truncate(at),
        (1, _) => query.swap(at, other),
        (2, _) => _ = query.drain(at..(at + rng.usize(1..5)).min(query.len())),
        (3, _) => rng.shuffle(&mut query[at.min(other)..at.max(other)]),
        (4, _) => query.insert(at, pool[rng.usize(..pool.len())].clone()),
        _ => query[at] = pool[rng.usize(..pool.len())].clone(),
    }
}

#[test]
fn truncated_and_shuffled_queries_never_panic() {
    let pool: Vec<_> = QUERIES.iter().flat_map(|query| tokens(query)).collect();
    let mut rng = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for text in QUERIES {
        let query = tokens(text);
        if let Err(error) = compile(&quote::quote!(keyquery), &query) {
            panic!("{}: {text}", error.message);
        }
        (0..query.len()).for_each(|length| _ = expands(&query[..length]));
        for _ in 0..1500 {
            let mut query = query.clone();
            (0..rng.u8(1..3)).for_each(|_| mutate(&mut rng, &mut query, &pool));
            accepted += usize::from(expands(&query));
        }
    }
    assert!(accepted > 100, "only {accepted} mutants reached the planner");
}

#[test]
fn deep_nesting_is_refused() {
    let deep = MAX_DEPTH + 1;
    for expr in [
        "(".repeat(deep) + "p.a" + &")".repeat(deep),
        "NOT ".repeat(deep) + "p.a",
        "- ".repeat(deep) + "p.a",
        "p.a + ".repeat(10_000) + "1",
        "CASE WHEN p.b THEN ".repeat(deep) + "1" + &" END".repeat(deep),
        "(SELECT ".repeat(deep) + "1" + &")".repeat(deep),
    ] {
        let error = compile(&quote::quote!(keyquery), &tokens(&format!("SELECT {expr} FROM ps p")));
        assert!(error.unwrap_err().message.contains("nests more than 64 levels"), "{expr}");
    }
}

#[test]
fn a_wrong_window_is_refused_and_its_twin_is_not() {
    let query =
        |over| tokens(&format!("SELECT COUNT(*) OVER {over} FROM ps p WINDOW w AS (ORDER BY p.a)"));
    let krate = quote::quote!(keyquery);
    for (wrong, message, twin) in [
        ("v", "there is no window `v`", "w"),
        ("(w ORDER BY p.b)", "this would change `w`", "(w ROWS 1 PRECEDING)"),
        ("(w PARTITION BY p.b)", "this would change `w`", "(w)"),
        ("(ROWS 1 FOLLOWING)", "holds no row", "(ROWS BETWEEN 1 FOLLOWING AND 1 FOLLOWING)"),
        ("(ROWS -1 PRECEDING)", "cannot be negative", "(ROWS 0 PRECEDING)"),
        ("(ROWS p.a PRECEDING)", "the same for all rows", "(ROWS n PRECEDING)"),
        ("(RANGE 1 PRECEDING)", "exactly one key", "(w RANGE 1 PRECEDING)"),
        ("(w GROUPS 1 PRECEDING)", "ROWS or RANGE", "(w RANGE CURRENT ROW)"),
    ] {
        let error = compile(&krate, &query(wrong)).unwrap_err();
        assert!(error.message.contains(message), "{wrong}: {}", error.message);
        assert!(compile(&krate, &query(twin)).is_ok(), "{twin}");
    }
}

#[test]
fn a_half_typed_query_still_reads_its_columns() {
    let query = tokens("SELECT p.na FROM shop.products p WHERE p.");
    let krate = quote::quote!(keyquery);
    let error = compile(&krate, &query).unwrap_err();
    let stub = recover::stub(&krate, &query, &error).to_string();
    assert_eq!(error.message, "expected a field name after `p.`");
    assert!(stub.contains("(shop . products)") && stub.contains("& p . na"), "{stub}");
}

#[test]
fn a_live_query_names_what_it_cannot_keep_current() {
    for (query, what) in [
        ("SELECT RANK() OVER (ORDER BY p.x) FROM ps p", "a window function"),
        ("SELECT DISTINCT ON (p.k) p.x FROM ps p", "DISTINCT ON"),
        ("SELECT p.x FROM ps p UNION SELECT q.x FROM qs q", "UNION"),
        ("SELECT p.x FROM ps p FULL JOIN qs q ON p.x = q.x", "FULL JOIN"),
        ("SELECT t.x FROM (SELECT p.x FROM ps p) t", "a subquery in FROM"),
        ("WITH t AS (SELECT p.x FROM ps p) SELECT t.x FROM t", "WITH"),
        ("SELECT l.x FROM ps p, p.lines l", "own collection"),
        ("SELECT MEDIAN(p.x) FROM ps p", "MEDIAN"),
        ("SELECT p.k, COUNT(*) FROM ps p GROUP BY ROLLUP (p.k)", "ROLLUP"),
        ("SELECT p.x FROM ps p WHERE p.x > (SELECT AVG(q.x) FROM qs q)", "one value"),
        ("SELECT p.x FROM ps p WHERE p.x > ALL (SELECT q.x FROM qs q)", "ANY or ALL"),
        (
            "SELECT p.x FROM ps p WHERE p.x IN (SELECT MAX(q.x) FROM qs q WHERE q.k = p.k)",
            "outer row",
        ),
        (
            "SELECT p.x FROM ps p WHERE p.x IN (SELECT q.x FROM qs q WHERE q.k = p.k LIMIT 2)",
            "with LIMIT",
        ),
        (
            "SELECT p.x FROM ps p LEFT JOIN qs q ON EXISTS (SELECT 1 FROM rs r WHERE r.p = p.k AND r.q = q.k)",
            "both sides",
        ),
        ("SELECT 1 AS one", "needs FROM"),
        ("PARALLEL SELECT p.x FROM ps p", "PARALLEL"),
    ] {
        assert!(expands(&tokens(query)), "{query}");
        let error =
            compile(&quote::quote!(keyquery), &tokens(&format!("LIVE {query}"))).unwrap_err();
        assert!(
            error.message.split(';').next().unwrap().contains(what),
            "{query}: {}",
            error.message
        );
    }
}

#[test]
fn a_wrong_call_is_told_what_there_is() {
    let message =
        |query: &str| compile(&quote::quote!(keyquery), &tokens(query)).unwrap_err().message;
    for (call, expected) in [
        ("LENGHT(p.a)", "the nearest is LENGTH; a call of a Rust function goes in braces"),
        ("SOUNDEX(p.a)", "there are ABS, AGGREGATE, "),
        ("AGE(p.a, p.b)", "EXTRACT(DAY FROM a - b)"),
        (r#"TO_CHAR(p.a, "999")"#, "no pattern `999`"),
        (r#"TO_CHAR(p.a, "DDth")"#, "no pattern `th`"),
        (r#"TO_CHAR(p.a, "SSSS")"#, "no pattern `SSSS`"),
        ("TO_CHAR(p.a, p.b)", "must be a text literal"),
        ("PERCENTILE_CONT(0.5)", "expected WITHIN GROUP"),
        ("PERCENTILE_CONT(p.a, 0.5)", "PERCENTILE_CONT takes one argument"),
        ("PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY p.a, p.b)", "one key"),
        ("PERCENTILE_CONT(p.b) WITHIN GROUP (ORDER BY p.a)", "the same for all rows"),
    ] {
        let message = message(&format!("SELECT {call} FROM ps p"));
        assert!(message.contains(expected), "{call}: {message}");
    }
    let in_string = message(r#""select lenght(a) from ps""#);
    assert!(in_string.contains("LENGTH") && !in_string.contains("Rust"), "{in_string}");
}

#[test]
fn a_select_that_reads_its_alias_or_joins_has_no_bare_columns() {
    let query = |inner| tokens(&format!("SELECT p.a FROM ps p WHERE p.a IN ({inner})"));
    assert!(expands(&query("SELECT b FROM qs q WHERE c > p.c")));
    for inner in ["SELECT b FROM qs q WHERE q.c > 1", "SELECT b FROM qs q, rs r"] {
        let error = compile(&quote::quote!(keyquery), &query(inner)).unwrap_err();
        assert!(error.message.contains("needs its alias"), "{inner}: {}", error.message);
    }
}
