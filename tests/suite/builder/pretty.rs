//! `to_table`.

use std::fmt;
use std::sync::Mutex;

use keyquery::prelude::*;

#[derive(Keypath, Debug, Clone)]
struct Pet {
    name: &'static str,
    owner: Option<u32>,
    tags: Vec<(u8, Option<char>)>,
}

#[derive(Keypath, Debug)]
struct Owner {
    id: u32,
    home: Home,
}

#[derive(Debug)]
enum Home {
    Flat { floor: u8 },
    Boat,
}

fn pets() -> [Pet; 2] {
    [
        Pet { name: "Rex", owner: Some(10), tags: vec![(1, Some('a')), (2, None)] },
        Pet { name: "7", owner: None, tags: vec![] },
    ]
}

/// The header and the rows, without the frame or the padding.
fn cells(table: impl fmt::Display) -> Vec<String> {
    let text = table.to_string();
    let rows = text.lines().filter_map(|line| line.strip_prefix('│')?.strip_suffix('│'));
    rows.map(|row| row.split('│').map(str::trim).collect::<Vec<_>>().join("|")).collect()
}

#[test]
fn a_struct_gives_a_named_column_for_each_field() {
    let expected = "\
┌──────┬───────┬─────────────────────────────┐
│ name │ owner │ tags                        │
├──────┼───────┼─────────────────────────────┤
│ Rex  │    10 │ [(1, Some('a')), (2, None)] │
│ 7    │  NULL │ []                          │
└──────┴───────┴─────────────────────────────┘";
    let pets = pets();
    assert_eq!(pets.query().to_table().to_string(), expected);
    assert_eq!(pets.clone().map(Mutex::new).lock_query().to_table().to_string(), expected);
    #[cfg(feature = "rayon")]
    assert_eq!(pets.par_query().to_table().to_string(), expected);
}

#[test]
fn pairs_and_groups_are_spread_over_columns() {
    let (pets, owners) = (pets(), [Owner { id: 10, home: Home::Flat { floor: 2 } }]);
    let joined = pets.lazy_query().left_join(&owners, Pet::owner(), Owner::id());
    let joined = joined.map(|(pet, owner)| (pet.name, owner)).to_table();
    assert_eq!(cells(joined), ["|id|home.floor", "Rex|10|2", "7|NULL|NULL"]);

    let groups = pets.lazy_query().group_by(Pet::name()).agg((count(), avg(Pet::owner())));
    let groups = groups.to_table();
    assert_eq!(cells(&groups), ["Rex|1|10.0", "7|1|NULL"]);
    let named = groups.with_header(["pet", "n", "mean"]);
    assert_eq!(cells(format!("{named:.2}")), ["pet|n|mean", "Rex|1|10.00", "7|1|NULL"]);
}

#[test]
fn variants_of_different_shapes_share_one_column() {
    let homes = [Home::Flat { floor: 2 }, Home::Boat];
    assert!(matches!(homes[0], Home::Flat { floor: 2 }));
    assert_eq!(cells(homes.query().to_table()), ["Flat { floor: 2 }", "Boat"]);
}

#[cfg(feature = "macros")]
#[test]
fn the_rows_of_sql_have_their_column_names() {
    let pets = pets();
    let table = query!(SELECT p.name, p.owner + 1 AS next FROM pets p).to_table();
    assert_eq!(cells(table), ["name|next", "Rex|11", "7|NULL"]);
    assert_eq!(cells(query!(SELECT COUNT(*) FROM pets p).to_table()), ["2"]);
}

#[test]
fn no_rows_show_only_a_given_header() {
    let table = pets().lazy_query().limit(0).to_table();
    assert_eq!(table.to_string(), "(no rows)");
    assert_eq!(cells(table.with_header(["a", "b"])), ["a|b"]);
}

#[test]
fn any_text_stays_in_its_cell() {
    struct Raw(String);
    impl fmt::Debug for Raw {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(&self.0)
        }
    }
    let pieces = ["a", "\"", "'", "\\", "u{41}", ",", ": ", "(", ")", "{", "]", "e\u{301}", "None"];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let text: String = (0..rng.u8(1..6)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let table = [(&text, Raw(format!("<{text}>")), 1)].query().to_table();
        assert_eq!(cells(table), [format!("{}|<{text}>|1", text.trim())]);
    }
    let controls = [("a\nb\u{1b}[2J", Raw("c\nd\u{7}".into()))];
    assert_eq!(cells(controls.query().to_table()), [r"a\nb\u{1b}[2J|c d\u{7}"]);
}

#[test]
fn wide_characters_keep_the_columns_aligned() {
    let table = [("東京", 1), ("Oslo", 20)].query().to_table().to_string();
    assert!(table.contains("│ 東京 │  1 │\n│ Oslo │ 20 │"), "{table}");
}
