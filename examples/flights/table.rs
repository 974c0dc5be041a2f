//! Draws a table for a terminal.

use unicode_width::UnicodeWidthStr;

/// A titled table whose columns of numbers are aligned to the right.
pub fn table<const N: usize>(
    title: &str,
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let widths: [usize; N] = std::array::from_fn(|at| {
        rows.iter().map(|row| row[at].width()).fold(header[at].width(), usize::max)
    });
    let numeric: [bool; N] =
        std::array::from_fn(|at| rows.iter().all(|row| row[at].parse::<f64>().is_ok()));

    let rule = |stroke: &str, joint| widths.map(|width| stroke.repeat(width + 2)).join(joint);
    let line = |cells: [&str; N]| {
        let padded: [String; N] = std::array::from_fn(|at| {
            let (cell, padding) = (cells[at], " ".repeat(widths[at] - cells[at].width()));
            if numeric[at] { padding + cell } else { cell.to_owned() + &padding }
        });
        format!("│ {} │\n", padded.join(" ┆ "))
    };
    let body: String = rows.iter().map(|row| line(row.each_ref().map(String::as_str))).collect();
    let (top, middle, bottom) = (rule("─", "┬"), rule("═", "╪"), rule("─", "┴"));
    format!("{title}\n┌{top}┐\n{}╞{middle}╡\n{body}└{bottom}┘\n", line(header))
}
