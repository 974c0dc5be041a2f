//! The text that a Rust string literal stands for.

/// `None` for any other literal.
pub fn value(written: &str) -> Option<String> {
    if let Some(raw) = written.strip_prefix('r') {
        return Some(raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?.to_owned());
    }
    let (mut rest, mut text) = (written.strip_prefix('"')?.strip_suffix('"')?, String::new());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (character, after) = escape(escaped)?;
        text.extend(character);
        rest = after;
    }
    Some(text + rest)
}

/// What the text after a backslash stands for, and what follows it.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    let coded = |hex: &str| char::from_u32(u32::from_str_radix(&hex.replace('_', ""), 16).ok()?);
    let (kind, rest) = text.split_at_checked(1)?;
    Some(match kind {
        "n" => (Some('\n'), rest),
        "r" => (Some('\r'), rest),
        "t" => (Some('\t'), rest),
        "0" => (Some('\0'), rest),
        "x" => rest.split_at_checked(2).map(|(hex, rest)| (coded(hex), rest))?,
        "u" => rest.strip_prefix('{')?.split_once('}').map(|(hex, rest)| (coded(hex), rest))?,
        "\n" => (None, rest.trim_start_matches([' ', '\t', '\n', '\r'])),
        _ => (kind.chars().next(), rest),
    })
}

#[test]
fn escapes_are_read_as_rust_reads_them() {
    let written = "\"a\\n\\t\\\\\\\"\\'\\x41\\u{e9}\\\n   b\"";
    assert_eq!(value(written).unwrap(), "a\n\t\\\"'Aéb");
    assert_eq!(value(r###"r#"a\n"b""#"###).unwrap(), r#"a\n"b""#);
    assert_eq!((value("b\"a\""), value("12")), (None, None));
}
