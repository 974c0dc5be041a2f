//! SQL's `LIKE` patterns.

use memchr::memmem::Finder;

use super::bytes::are_equal;

/// A substring searcher takes hundreds of bytes, so a pattern with more `%`s gets none.
const MOST_SEARCHERS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    /// `%`
    Many,
    /// `_`
    One,
    Char(char),
}

/// A compiled pattern. Matching takes time at most proportional to the text's length times the
/// pattern's.
#[derive(Clone, Debug)]
pub struct Pattern(Compiled);

#[derive(Clone, Debug)]
enum Compiled {
    /// Case-sensitive text between `%`s, found by substring search.
    Pieces {
        start: String,
        middle: Vec<Finder<'static>>,
        end: String,
    },
    General {
        tokens: Vec<Token>,
        ignore_case: bool,
    },
}

impl Pattern {
    /// `escape` makes the next character literal; at the end of the pattern it is itself.
    pub fn new(pattern: &str, escape: Option<char>, ignore_case: bool) -> Self {
        let mut tokens = Vec::new();
        let mut chars = pattern.chars();
        while let Some(c) = chars.next() {
            tokens.push(match c {
                _ if Some(c) == escape => Token::Char(fold(chars.next().unwrap_or(c), ignore_case)),
                '%' if tokens.last() == Some(&Token::Many) => continue,
                '%' => Token::Many,
                '_' => Token::One,
                _ => Token::Char(fold(c, ignore_case)),
            });
        }
        let wildcards = tokens.iter().filter(|token| **token == Token::Many).count();
        if ignore_case || tokens.contains(&Token::One) || !(1..=MOST_SEARCHERS).contains(&wildcards)
        {
            return Self(Compiled::General { tokens, ignore_case });
        }
        let mut pieces = tokens.split(|token| *token == Token::Many).map(|piece| {
            let literal = |token: &Token| if let Token::Char(c) = token { Some(*c) } else { None };
            piece.iter().filter_map(literal).collect::<String>()
        });
        let start = pieces.next().unwrap_or_default();
        let end = pieces.next_back().unwrap_or_default();
        let middle = pieces.map(|piece| Finder::new(&piece).into_owned()).collect();
        Self(Compiled::Pieces { start, middle, end })
    }

    #[inline]
    pub fn matches(&self, text: &str) -> bool {
        match &self.0 {
            Compiled::Pieces { start, middle, end } => {
                match_pieces(text, start, middle, end).is_some()
            }
            Compiled::General { tokens, ignore_case } => match_tokens(text, tokens, *ignore_case),
        }
    }
}

/// Folds one character to one character, so that `_` keeps its meaning.
fn fold(c: char, ignore_case: bool) -> char {
    match c {
        _ if !ignore_case => c,
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        'ς' => 'σ',
        _ => c.to_lowercase().next().unwrap_or(c),
    }
}

#[inline]
fn match_pieces(text: &str, start: &str, middle: &[Finder<'_>], end: &str) -> Option<()> {
    let mut rest = text.as_bytes();
    if !start.is_empty() {
        let (head, tail) = rest.split_at_checked(start.len())?;
        rest = are_equal(head, start.as_bytes()).then_some(tail)?;
    }
    if !end.is_empty() {
        let (head, tail) = rest.split_at(rest.len().checked_sub(end.len())?);
        rest = are_equal(tail, end.as_bytes()).then_some(head)?;
    }
    for piece in middle {
        rest = &rest[piece.find(rest)? + piece.needle().len()..];
    }
    Some(())
}

/// On a mismatch only the latest `%` takes one more character: giving an earlier one more could
/// not help, which is what keeps the search from being exponential.
fn match_tokens(text: &str, tokens: &[Token], ignore_case: bool) -> bool {
    let (mut rest, mut at) = (text.chars(), 0);
    let mut retry = None;
    loop {
        if tokens.get(at) == Some(&Token::Many) {
            at += 1;
            retry = Some((rest.clone(), at));
            continue;
        }
        match (tokens.get(at), rest.next()) {
            (None, None) => return true,
            (Some(_), None) => return false,
            (Some(Token::One), Some(_)) => at += 1,
            (Some(Token::Char(wanted)), Some(c)) if *wanted == fold(c, ignore_case) => at += 1,
            _ => {
                let Some((from, after_many)) = &mut retry else { return false };
                from.next();
                (rest, at) = (from.clone(), *after_many);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    #[test]
    fn a_run_of_percent_signs_compiles_to_one() {
        let run = "%".repeat(16_000);
        for (short, ignore_case) in [("%", false), ("%", true), ("a%b%c", false), ("%_%", false)] {
            let compiled = |text: &str| format!("{:?}", Pattern::new(text, None, ignore_case));
            assert_eq!(compiled(&short.replace('%', &run)), compiled(short));
        }
    }

    #[test]
    fn an_escaped_percent_sign_is_no_part_of_a_run() {
        let pattern = Pattern::new("%!%%!%", Some('!'), false);
        assert!(pattern.matches("a%b%") && pattern.matches("%%") && !pattern.matches("a%"));
    }
}
