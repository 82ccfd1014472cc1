//! A figure as SVG. Bars and lines are scaled so that the highest just fills the plotting area.

use html_escape::encode_text;
use itertools::Itertools;

use super::story::{Bar, Figure, Number, Plot};
use crate::config::explain::plot::{
    ABOVE_BAR, AXIS_NAME_DROP, BAR_SHARE, BESIDE_AXIS, BOTTOM, HALF_LETTER, HEIGHT, LABEL_DROP,
    LEFT, LONGEST_BOUND, LONGEST_LABEL, MOST_LABELS, PLAIN_BELOW, RIGHT, ROUNDING, TOP, WIDEST_BAR,
    WIDTH,
};

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#,
        encode_text(content)
    )
}

/// A label of the vertical axis.
fn beside(y: f64, content: &str) -> String {
    text(LEFT - BESIDE_AXIS, y + HALF_LETTER, "end", content)
}

/// A label of the horizontal axis.
fn below(x: f64, content: &str) -> String {
    text(x, BOTTOM + LABEL_DROP, "middle", content)
}

fn rounded(value: f64) -> String {
    match value.abs() < PLAIN_BELOW {
        true => ((value * ROUNDING).round() / ROUNDING).to_string(),
        false => format!("{value:.1e}"),
    }
}

/// The exact text, unless it is too long for a label.
fn short(Number { exact, value }: &Number) -> String {
    match exact.chars().count() <= LONGEST_LABEL {
        true => exact.clone(),
        false => format!("≈{}", rounded(*value)),
    }
}

fn draw_bars(bars: &[Bar]) -> String {
    let tallest = bars
        .iter()
        .map(|bar| bar.height.value)
        .fold(f64::MIN_POSITIVE, f64::max);
    let slot = (RIGHT - LEFT) / bars.len() as f64;
    let width = (BAR_SHARE * slot).min(WIDEST_BAR);
    let mut svg = String::new();
    for (index, bar) in bars.iter().enumerate() {
        let middle = LEFT + slot * (index as f64 + 0.5);
        let height = (BOTTOM - TOP) * bar.height.value / tallest;
        let (x, y) = (middle - width / 2.0, BOTTOM - height);
        svg += &format!(
            r#"<rect class="bar" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
        );
        if index % bars.len().div_ceil(MOST_LABELS) == 0 {
            svg += &text(middle, y - ABOVE_BAR, "middle", &short(&bar.height));
            svg += &below(middle, &short(&bar.label));
        }
    }
    svg
}

fn highest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    let values = values.into_iter().copied();
    values.fold(f64::MIN_POSITIVE, f64::max)
}

/// `highest` is the value at the top.
fn draw_lines(lines: &[Vec<f64>], highest: f64, is_logarithmic: bool) -> String {
    let scale = |value: f64| if is_logarithmic { value.ln_1p() } else { value };
    let last = lines
        .iter()
        .map(|line| line.len().saturating_sub(1))
        .fold(1, usize::max);
    let point = |(index, &value): (usize, &f64)| {
        let x = LEFT + (RIGHT - LEFT) * index as f64 / last as f64;
        let y = BOTTOM - (BOTTOM - TOP) * (scale(value) / scale(highest));
        format!("{x:.1},{y:.1}")
    };
    let mut svg =
        beside(TOP, &rounded(highest)) + &below(LEFT, "0") + &below(RIGHT, &last.to_string());
    for (index, line) in lines.iter().enumerate() {
        let points = line.iter().enumerate().map(point).join(" ");
        svg += &format!(r#"<polyline class="run run{index}" points="{points}"/>"#);
    }
    svg
}

/// The top is a whole number, which for a probability is 1.
fn draw_bounded(line: &[f64], bound: f64, label: &str) -> String {
    let top = highest(line.iter().chain([&bound])).ceil();
    let y = BOTTOM - (BOTTOM - TOP) * (bound / top);
    let label = match label.chars().count() <= LONGEST_BOUND {
        true => label,
        false => "the bound",
    };
    draw_lines(&[line.to_vec()], top, false)
        + &format!(r#"<path class="bound" d="M{LEFT} {y:.1}H{RIGHT}"/>"#)
        + &text(RIGHT, y - ABOVE_BAR, "end", label)
}

pub fn draw(figure: &Figure) -> String {
    let content = match &figure.plot {
        Plot::Bars(bars) => draw_bars(bars),
        Plot::Lines {
            lines,
            is_logarithmic,
        } => draw_lines(lines, highest(lines.iter().flatten()), *is_logarithmic),
        Plot::Bounded { line, bound, label } => draw_bounded(line, *bound, label),
    };
    let zero = beside(BOTTOM, "0");
    let axes = format!(r#"<path class="edge" d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}"/>"#);
    let axis = text(
        (LEFT + RIGHT) / 2.0,
        BOTTOM + AXIS_NAME_DROP,
        "middle",
        figure.axis,
    );
    let caption = encode_text(&figure.caption);
    format!(
        r#"<figure><svg role="img" aria-label="Plot" viewBox="0 0 {WIDTH} {HEIGHT}">{zero}{content}{axes}{axis}</svg><figcaption>{caption}</figcaption></figure>"#
    )
}
