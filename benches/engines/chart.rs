//! Draws a report as an SVG bar chart, with one panel for each number of threads.

use std::fmt;

use crate::report::{Heat, Report};

const ENGINES: [(&str, &str); 3] =
    [("keyquery", "#d55e00"), ("DuckDB", "#0072b2"), ("Polars", "#a6b1bb")];
const WIDTH: f64 = 900.0;
const MARGIN: f64 = 50.0;
/// The height of a panel's plot, and of the whole panel.
const PLOT: f64 = 180.0;
const PANEL: f64 = 240.0;

pub struct Chart<'a>(pub &'a Report);

impl fmt::Display for Chart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { title, heats, .. } = self.0;
        let height = 40.0 + PANEL * heats.len() as f64;
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}""#)?;
        writeln!(f, r#" font-family="sans-serif" font-size="12">"#)?;
        rectangle(f, [0.0, 0.0, WIDTH, height], "white")?;
        text(f, [MARGIN, 24.0], "start", &format!("{title}: median ms, lower is better"))?;
        for (at, (engine, color)) in ENGINES.into_iter().enumerate() {
            let x = WIDTH - 290.0 + 90.0 * at as f64;
            rectangle(f, [x, 14.0, 12.0, 12.0], color)?;
            text(f, [x + 17.0, 24.0], "start", engine)?;
        }
        for (at, heat) in heats.iter().enumerate() {
            self.panel(f, heat, 65.0 + PLOT + PANEL * at as f64)?;
        }
        writeln!(f, "</svg>")
    }
}

impl Chart<'_> {
    /// `base` is the height at which the bars stand.
    fn panel(&self, f: &mut fmt::Formatter<'_>, heat: &Heat, base: f64) -> fmt::Result {
        let names = &self.0.names;
        let longest = (0..names.len()).flat_map(|at| heat.millis(at)).fold(1.0, f64::max);
        let step = round_step(longest / 5.0);
        let steps = (longest / step).ceil();
        let (scale, span) = (PLOT / (steps * step), WIDTH - MARGIN - 20.0);
        text(f, [MARGIN, base - PLOT - 10.0], "start", &heat.label())?;
        for millis in (0..=steps as u32).map(|line| f64::from(line) * step) {
            rectangle(f, [MARGIN, base - millis * scale, span, 1.0], "#e2e2e2")?;
            text(f, [MARGIN - 6.0, base - millis * scale + 4.0], "end", &millis.to_string())?;
        }
        let slot = span / names.len() as f64;
        for (at, name) in names.iter().enumerate() {
            let left = MARGIN + slot * at as f64;
            for (bar, millis) in heat.millis(at).into_iter().enumerate() {
                let (x, height) = (left + slot * (bar as f64 + 0.5) / 4.0, millis * scale);
                rectangle(f, [x, base - height, slot / 4.0, height], ENGINES[bar].1)?;
            }
            text(f, [left + slot / 2.0, base + 16.0], "middle", name)?;
        }
        Ok(())
    }
}

/// The first of 1, 2, 5, 10, 20 and so on that reaches `least`.
fn round_step(least: f64) -> f64 {
    let mut steps = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)));
    steps.find(|&step| step >= least).expect("the steps have no end")
}

fn rectangle(f: &mut fmt::Formatter<'_>, [x, y, w, h]: [f64; 4], fill: &str) -> fmt::Result {
    writeln!(f, r#"<rect x="{x:.1}" y="{y:.1}" width="{w:.1}" height="{h:.1}" fill="{fill}"/>"#)
}

fn text(f: &mut fmt::Formatter<'_>, [x, y]: [f64; 2], anchor: &str, text: &str) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#)
}
