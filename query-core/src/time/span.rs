//! Lengths of time.

use std::time::Duration;

/// How a span is read. It seals [`Span`].
pub trait Length {
    fn nanos(self) -> i128;
}

/// A length of elapsed time: a `std::time::Duration`, chrono's `TimeDelta` or jiff's
/// `SignedDuration`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a span of time",
    label = "expected a `Duration`, such as `keyquery::time::days(30)`"
)]
pub trait Span: Length {}

impl Span for Duration {}

impl Length for Duration {
    fn nanos(self) -> i128 {
        self.as_nanos() as i128
    }
}

/// `count` times 24 hours, whatever the clocks do meanwhile. It saturates.
pub const fn days(count: u64) -> Duration {
    hours(count.saturating_mul(24))
}

/// `count` hours. It saturates.
pub const fn hours(count: u64) -> Duration {
    minutes(count.saturating_mul(60))
}

/// `count` minutes. It saturates.
pub const fn minutes(count: u64) -> Duration {
    Duration::from_secs(count.saturating_mul(60))
}
