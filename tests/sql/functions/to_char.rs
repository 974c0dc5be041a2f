//! `TO_CHAR`, against chrono's formatting.

use chrono::{NaiveDate, TimeDelta};
use keyquery::prelude::*;

#[test]
fn each_pattern_agrees_with_chrono() {
    let start = NaiveDate::from_ymd_opt(1999, 12, 25).unwrap().and_hms_opt(0, 0, 0).unwrap();
    let times =
        Vec::from_iter((0..2000).map(|n| start + TimeDelta::microseconds(n * 90_061_001_007)));
    let format = "%Y-%m-%dT%H:%M:%S.%3f %6f %y %G/%V/%u %j %I %I %p %P %b %a %B %A %-d";
    let ours = query!(
        r#"select to_char(t, 'YYYY-MM-DD"T"HH24:MI:SS.MS US yy IYYY/IW/ID DDD HH12 HH AM pm Mon Dy FMMonth FMDay FMDD')
           from times t"#
    );
    assert_eq!(
        ours.all(),
        Vec::from_iter(times.iter().map(|time| time.format(format).to_string()))
    );
}

#[test]
fn names_are_padded_and_take_the_case_of_their_pattern() {
    let days = [NaiveDate::from_ymd_opt(2025, 5, 2), None];
    let text = query!(SELECT TO_CHAR(d, "Month|DAY|mon|\"Q\"Q – HH24") FROM days d);
    assert_eq!(text.all(), [Some("May      |FRIDAY   |may|Q2 – 00".into()), None]);
}
