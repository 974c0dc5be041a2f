//! Short texts as words, which are compared without a call or a loop.

use std::cmp::Ordering;

/// `a == b`, without reading a long text that is compared with itself.
#[inline(always)]
pub fn are_equal(a: &[u8], b: &[u8]) -> bool {
    /// Compares texts of one length, from `N` to twice that.
    #[inline(always)]
    fn same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            8..=16 => same_ends::<8>(a, b),
            4..8 => same_ends::<4>(a, b),
            len @ 1..4 => (a[0] == b[0]) & (a[len / 2] == b[len / 2]) & (a[len - 1] == b[len - 1]),
            _ => std::ptr::eq(a, b) || a == b,
        }
}

/// A short key, whole. Two keys of one type are the same exactly if these are equal.
#[derive(Clone, Copy, PartialEq)]
pub struct Packed {
    pub words: [u64; 2],
    /// The lengths of its texts.
    pub lengths: u32,
}

/// A part of a key that fits in one word, and its length if it is text.
pub type Half = (u64, u8);

impl Packed {
    /// The key of these parts, if they are two halves.
    #[inline(always)]
    pub fn of_halves(parts: &[Option<Half>]) -> Option<Self> {
        let &[Some((a, first)), Some((b, second))] = parts else { return None };
        Some(Self { words: [a, b], lengths: u32::from_le_bytes([first, second, 0, 0]) })
    }

    /// From four bytes on the same reads serve every length, so no branch has to guess it.
    #[inline(always)]
    pub fn of_text(text: &[u8]) -> Option<Self> {
        let words = match text.len() {
            len @ 4..=16 => {
                [quads(text, 0, len - 4), quads(text, len / 8 * 4, len - 4 - len / 8 * 4)]
            }
            _ => [half(text)?.0, 0],
        };
        Some(Self { words, lengths: text.len() as u32 })
    }
}

#[inline(always)]
pub fn half(text: &[u8]) -> Option<Half> {
    let word = match text.len() {
        0 => 0,
        len @ 1..4 => u32::from_le_bytes([text[0], text[len / 2], text[len - 1], 0]).into(),
        len @ 4..=8 => quads(text, 0, len - 4),
        _ => return None,
    };
    Some((word, text.len() as u8))
}

/// The four bytes at each of two places.
#[inline(always)]
fn quads(text: &[u8], first: usize, second: usize) -> u64 {
    let quad =
        |at: usize| text[at..at + 4].as_array().map_or(0, |&bytes| u32::from_le_bytes(bytes));
    u64::from(quad(first)) << 32 | u64::from(quad(second))
}

/// The first eight bytes, filled up with zeroes, as a word of the same order.
#[inline]
pub fn prefix(text: &[u8]) -> u64 {
    match text.first_chunk() {
        Some(start) => u64::from_be_bytes(*start),
        None => (0..).zip(text).map(|(at, &byte)| u64::from(byte) << (56 - 8 * at)).sum(),
    }
}

#[inline]
pub fn order(a: &[u8], b: &[u8]) -> Ordering {
    match (a.split_first_chunk::<8>(), b.split_first_chunk::<8>()) {
        (Some((x, [])), Some((y, []))) => u64::from_be_bytes(*x).cmp(&u64::from_be_bytes(*y)),
        (Some((x, _)), Some((y, _))) if x != y => {
            u64::from_be_bytes(*x).cmp(&u64::from_be_bytes(*y))
        }
        _ => a.cmp(b),
    }
}

#[test]
fn every_byte_counts_for_equality_and_order() {
    for len in 0..20 {
        let text = vec![b'm'; len];
        let changed = (0..len).flat_map(|at| [b'a', b'z'].map(|byte| (at, byte)));
        let changed = changed.map(|(at, byte)| [&text[..at], &[byte], &text[at + 1..]].concat());
        for other in changed.chain([text.clone(), vec![b'm'; len + 1]]) {
            assert_eq!(are_equal(&text, &other), text == other);
            assert!(
                len > 16 || (Packed::of_text(&text) == Packed::of_text(&other)) == (text == other)
            );
            assert!(len > 8 || (half(&text) == half(&other)) == (text == other));
            assert_eq!(order(&text, &other), text.cmp(&other));
        }
    }
}
