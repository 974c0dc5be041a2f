//! Each rule, as a plan before and after it.

use proc_macro2::TokenStream;

use super::{RULES, apply_some};
use crate::{bind, parse, plan};

/// The plan of `query` just before `rule` and just after it.
fn plans(rule: &str, query: &str) -> [String; 2] {
    let tokens: Vec<_> = query.parse::<TokenStream>().unwrap().into_iter().collect();
    let mut program = parse::program(&tokens, false).unwrap();
    bind::program(&mut program).unwrap();
    let at = RULES.iter().position(|(name, _)| *name == rule).unwrap();
    [at, at + 1].map(|rules| {
        let mut plans = plan::build(&program).unwrap();
        apply_some(&program, &mut plans, &RULES[..rules]);
        plan::explain(&program, &plans).text
    })
}

/// In `diff`, a line of the earlier plan alone starts with `-`, and one of the later with `+`.
#[track_caller]
fn rewrites(rule: &str, query: &str, diff: &str) {
    let lines = || diff.lines().skip(1).map(|line| line[8..].split_at(1));
    let without = |sign| {
        let kept = lines().filter(|(own, _)| *own != sign);
        kept.map(|(_, line)| &line[1..]).collect::<Vec<_>>().join("\n")
    };
    let [before, after] = plans(rule, query);
    assert!(before == without("+") && after == without("-"), "{before}\n=>\n{after}");
}

#[track_caller]
fn leaves(rule: &str, query: &str) {
    let [before, after] = plans(rule, query);
    assert_eq!(before, after);
}

#[test]
fn an_or_gives_up_what_its_branches_share() {
    rewrites(
        "split_conditions",
        "SELECT a FROM a, b WHERE (a.k = b.k AND a.x = 1) OR (a.k = b.k AND a.x = 2 AND b.y = 3)",
        "
          project a
        -   filter (a.k = b.k AND a.x = 1) OR (a.k = b.k AND a.x = 2 AND b.y = 3)
        +   filter a.k = b.k AND (a.x = 1 OR a.x = 2) AND (a.x = 1 OR (a.x = 2 AND b.y = 3))
              join
                scan a a
                scan b b",
    );
}

#[test]
fn a_part_that_can_fail_stays_in_its_branch() {
    let query =
        "SELECT a FROM a, b WHERE (a.x > b.x AND 1 / a.y > 0) OR (a.x < b.x AND 1 / a.y > 0)";
    leaves("split_conditions", query);
}

#[test]
fn a_correlated_scan_becomes_a_join() {
    rewrites(
        "decorrelate",
        "SELECT a FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k)",
        "
          project a
            filter EXISTS (subquery 0)
              scan a a
          subquery 0 (EXISTS), run for each row:
            project
              filter b.k = a.k
        -       scan b b
        +       join
        +         scan b b",
    );
    leaves("decorrelate", "SELECT a FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = 1)");
}

#[test]
fn an_inner_tie_lists_the_keys_of_the_rows() {
    rewrites(
        "reduce_by_subquery",
        "SELECT (SELECT b.y FROM b WHERE EXISTS (SELECT 1 FROM x WHERE x.id = b.id AND x.k = a.k)) FROM a",
        "
          project (subquery 1)
            scan a a
          subquery 0 (EXISTS), run for each row:
            project
              filter x.id = b.id AND x.k = a.k
                scan x x
          subquery 1 (value), run for each row:
            project b.y
        -     filter EXISTS (subquery 0)
        -       scan b b
        +     join on EXISTS (subquery 0)
        +       join reduced by b.id IN (subquery 3)
        +         scan b b
        + subquery 3 (IN), run for each row:
        +   project x.id
        +     filter x.k = a.k
        +       scan x x",
    );
    let within = |test| format!("SELECT (SELECT b.y FROM b WHERE {test}) FROM a");
    let [_, own] =
        plans("reduce_by_subquery", &within("b.id IN (SELECT MAX(x.id) FROM x WHERE x.k = a.k)"));
    assert!(own.contains("reduced by b.id IN (subquery 0)"), "{own}");
    for test in [
        "NOT EXISTS (SELECT 1 FROM x WHERE x.id = b.id AND x.k = a.k)",
        "EXISTS (SELECT COUNT(*) FROM x WHERE x.id = b.id AND x.k = a.k)",
        "EXISTS (SELECT 1 FROM x WHERE x.k = a.k AND b.ok AND x.id = b.ids[0])",
        "b.k = a.k AND b.id IN (SELECT x.id FROM x WHERE x.k = a.k)",
        "b.id IN (SELECT x.id FROM x)",
    ] {
        leaves("reduce_by_subquery", &within(test));
    }
}

#[test]
fn threads_read_by_position() {
    rewrites(
        "use_positions",
        "PARALLEL SELECT a FROM a",
        "
          project a
        -   scan a a
        +   join
        +     scan a a",
    );
    leaves("use_positions", "SELECT a FROM a WHERE a.x > 0");
}

#[test]
fn a_filter_goes_to_its_input_unless_that_may_be_missing() {
    rewrites(
        "push_down_filters",
        "SELECT a FROM a LEFT JOIN b ON a.k = b.k AND b.x > 0 AND a.y > 0 WHERE a.x > 0 AND b.y IS NULL",
        "
          project a
        -   filter a.x > 0 AND b.y IS NULL
        -     join
        -       scan a a
        -       left: scan b b on a.k = b.k AND b.x > 0 AND a.y > 0
        +   join on b.y IS NULL
        +     scan a a where a.x > 0
        +     left: scan b b where b.x > 0 on a.k = b.k AND a.y > 0",
    );
    leaves("push_down_filters", "SELECT a FROM a FULL JOIN b ON b.x > 0");
}

#[test]
fn only_what_cannot_fail_goes_below_an_unnest() {
    rewrites(
        "push_down_filters",
        "SELECT l FROM o, o.lines l WHERE o.x > 0 AND 6 / o.y > 1",
        "
          project l
        -   filter o.x > 0 AND 6 / o.y > 1
        +   filter 6 / o.y > 1
              unnest o.lines l
        -       scan o o
        +       filter o.x > 0
        +         scan o o",
    );
}

#[test]
fn each_branch_of_an_or_gets_a_comparison() {
    rewrites(
        "extract_comparisons",
        "SELECT a FROM a JOIN b ON a.id = b.id OR b.next > a.id",
        "
          project a
        -   join on a.id = b.id OR b.next > a.id
        +   join on a.id = b.id OR b.next > a.id [keys: a.id = b.id OR a.id < b.next]
              scan a a
              scan b b",
    );
}

#[test]
fn guarded_rust_is_no_key() {
    leaves(
        "extract_comparisons",
        "SELECT a FROM a JOIN b ON a.tags.is_empty() OR b.tag = a.tags[0]",
    );
}

#[test]
fn a_tie_to_an_optional_side_makes_it_match() {
    let within =
        |test| format!("SELECT (SELECT b.x FROM b LEFT JOIN c ON c.id = b.id WHERE {test}) FROM a");
    rewrites(
        "simplify_outer_joins",
        &within("c.k = a.k"),
        "
          project (subquery 0)
            scan a a
          subquery 0 (value), run for each row:
            project b.x
              join on c.k = a.k [keys: a.k = c.k]
                scan b b
        -       left: scan c c on c.id = b.id [keys: c.id = b.id]
        +       matched: scan c c on c.id = b.id [keys: c.id = b.id]",
    );
    for test in [
        "b.k = a.k",
        "c.k IS NOT DISTINCT FROM a.k",
        "COALESCE(c.k, 0) = a.k",
        "c.k = a.k OR b.k = a.k",
        "c.k = a.k AND c.ok AND c.ids[0] = a.id",
    ] {
        leaves("simplify_outer_joins", &within(test));
    }
}

#[test]
fn a_limit_joins_its_sort() {
    rewrites(
        "top_k",
        "SELECT p.name FROM p ORDER BY p.price LIMIT 3",
        "
        - limit 3
        -   project p.name
        -     sort by p.price
        -       scan p p
        + project p.name
        +   top-k by p.price, limit 3
        +     scan p p",
    );
}

#[test]
fn an_aggregate_over_a_range_adds_partial_states() {
    rewrites(
        "partial_matches",
        "SELECT (SELECT MAX(b.at) FROM b WHERE b.at < a.at) FROM a",
        "
          project (subquery 0)
            scan a a
          subquery 0 (value), run for each row:
            project MAX(b.at)
        -     aggregate MAX(b.at)
        +     aggregate MAX(b.at) from partial states
                join on b.at < a.at [keys: b.at < a.at]
                  scan b b",
    );
    leaves("partial_matches", "SELECT (SELECT LIST(b.at) FROM b WHERE b.at < a.at) FROM a");
    leaves("partial_matches", "SELECT (SELECT MAX(a.at - b.at) FROM b WHERE b.at < a.at) FROM a");
}

#[test]
fn outer_rows_are_listed_to_share_their_keys() {
    rewrites(
        "share_outer_keys",
        "SELECT a FROM a WHERE a.x > 0 AND EXISTS (SELECT 1 FROM b WHERE b.k = a.k)",
        "
          project a
        -   filter a.x > 0 AND EXISTS (subquery 0)
        -     scan a a
        +   join
        +     join where EXISTS (subquery 0) sharing a.k
        +       scan a a where a.x > 0
          subquery 0 (EXISTS), run for each row:
            project
              semi join on b.k = a.k [keys: a.k = b.k]
                scan b b",
    );
    leaves(
        "share_outer_keys",
        "SELECT a FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k + 1)",
    );
}

#[test]
fn a_subquery_in_a_join_gets_the_keys_of_a_filtered_input() {
    rewrites(
        "share_outer_keys",
        "SELECT a FROM a JOIN b ON b.id = (SELECT MAX(c.id) FROM c WHERE c.k = a.k) WHERE a.x > 0",
        "
          project a
            join on b.id = (subquery 0) [keys: b.id = (subquery 0)]
        -     scan a a where a.x > 0
        +     join sharing a.k
        +       scan a a where a.x > 0
              scan b b
          subquery 0 (value), run for each row:
            project MAX(c.id)
              aggregate MAX(c.id) from partial states
                join on c.k = a.k [keys: a.k = c.k]
                  scan c c",
    );
}

#[test]
fn a_column_by_which_a_source_is_joined_twice_is_shared() {
    rewrites(
        "share_scans",
        "SELECT a FROM a, lines x, lines y WHERE x.k = a.k AND y.k = a.j",
        "
          project a
        -   join on x.k = a.k AND y.k = a.j [keys: x.k = a.k, y.k = a.j]
        +   join on x.k = a.k AND y.k = a.j [keys: x.k = a.k, y.k = a.j] [shared: lines.k, lines.k]
              scan a a
              scan lines x
              scan lines y",
    );
    leaves("share_scans", "SELECT a FROM a, lines x, lines y WHERE x.k = a.k AND y.j = a.j");
}

#[test]
fn a_subquery_that_reads_only_keys_is_remembered() {
    rewrites(
        "memoize",
        "SELECT (SELECT LIST(b.x) FROM b WHERE b.k = a.k + 1) FROM a",
        "
          project (subquery 0)
            scan a a
        - subquery 0 (value), run for each row:
        + subquery 0 (value), run for each different a.k + 1:
            project LIST(b.x)
              aggregate LIST(b.x)
                join on b.k = a.k + 1 [keys: a.k + 1 = b.k]
                  scan b b",
    );
    leaves("memoize", "SELECT (SELECT LIST(b.x + a.x) FROM b WHERE b.k = a.k) FROM a");
}
