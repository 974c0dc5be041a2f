//! Stands in for the `runtime` module when its feature is off.

/// Replaces the derive's code for run-time fields with one error.
#[doc(hidden)]
#[macro_export]
macro_rules! __runtime_fields {
    ($($code:tt)*) => {
        ::core::compile_error!(
            "`#[keypath(runtime)]` needs keyquery's `runtime` feature: run `cargo add keyquery --features runtime`"
        );
    };
}
