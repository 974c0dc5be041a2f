//! The scalar functions, decimals and dates. Fixed answers are PostgreSQL's, unless a comment says not.

/// The `Debug` text of a query's values, a string for each row.
macro_rules! shown {
    ($($query:tt)*) => {
        crate::functions::values(&keyquery::query!($($query)*).all())
    };
}

/// Why a query fails.
macro_rules! failure {
    ($($query:tt)*) => {
        keyquery::query!($($query)*).try_all().unwrap_err().kind()
    };
}

#[cfg(feature = "rust_decimal")]
mod decimals;
mod numbers;
mod rust;
mod text;
mod text_parts;
#[cfg(all(feature = "chrono", feature = "jiff"))]
mod times;
#[cfg(feature = "chrono")]
mod to_char;

/// Each row's values, without their names.
fn values<T: std::fmt::Debug>(rows: &[T]) -> Vec<String> {
    let row = |row| {
        let text = format!("{row:?}");
        let Some(fields) = text.strip_prefix("Row { ").and_then(|text| text.strip_suffix(" }"))
        else {
            return text;
        };
        let values = fields
            .split(", ")
            .map(|field| field.split_once(": ").map_or(field, |(_, value)| value));
        Vec::from_iter(values).join(", ")
    };
    rows.iter().map(row).collect()
}
