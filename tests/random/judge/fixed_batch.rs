//! The queries of a few fixed seeds. `cargo run -p keyquery-random -- --seed N` runs one alone.

use judge::Judge;

include!(concat!(env!("OUT_DIR"), "/cases.rs"));

#[test]
fn random_queries_agree_with_sqlite() {
    // The largest tables take most of the time, so only every third query meets them.
    let mut judges = [u32::MAX, 2_000].map(Judge::new);
    let (mut with_rows, mut at_every_size, mut failures) = (0, 0, Vec::new());
    for case in CASES {
        match judges[usize::from(case.seed % 3 > 0)].check(case, &|_| {}) {
            Ok(coverage) => {
                with_rows += usize::from(coverage.with_rows);
                at_every_size += usize::from(coverage.at_every_size);
            }
            Err(failure) => failures.push(failure),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    assert!(with_rows > CASES.len() / 2, "only {with_rows} queries gave rows");
    assert!(at_every_size > CASES.len() / 3, "only {at_every_size} queries ran on large tables");
}
