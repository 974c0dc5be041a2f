//! One text for two engines: `«ours¦SQLite's»` marks where they differ, and may nest.

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Keyquery,
    Sqlite,
}

pub fn either(keyquery: &str, sqlite: &str) -> String {
    format!("«{keyquery}¦{sqlite}»")
}

pub fn quoted(text: &str) -> String {
    either(&format!("\"{text}\""), &format!("'{text}'"))
}

pub fn render(sql: &str, dialect: Dialect) -> String {
    let mut open = Vec::new();
    let mut text = String::new();
    for character in sql.chars() {
        match character {
            '«' => open.push(Dialect::Keyquery),
            '¦' => *open.last_mut().expect("inside a pair") = Dialect::Sqlite,
            '»' => drop(open.pop()),
            _ if open.iter().all(|&side| side == dialect) => text.push(character),
            _ => {}
        }
    }
    text
}

#[test]
fn nested_spellings_are_rendered_for_each_engine() {
    let sql = format!("a {} b", either(&quoted("x"), &format!("f({})", quoted("y"))));
    assert_eq!(render(&sql, Dialect::Keyquery), "a \"x\" b");
    assert_eq!(render(&sql, Dialect::Sqlite), "a f('y') b");
}
