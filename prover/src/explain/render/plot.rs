//! A figure as SVG. Bars and lines are scaled so that the highest just fills the plotting area.

use html_escape::encode_text;
use itertools::Itertools;

use crate::explain::story::{Bar, Figure, Number, Plot};

/// With more bars, only some are labelled.
const MOST_LABELS: usize = 9;
/// A number with more characters is rounded.
const LONGEST_LABEL: usize = 6;
/// A bound with a longer label is just called the bound.
const LONGEST_BOUND: usize = 40;
/// A rounded number is a multiple of one over this.
const ROUNDING: f64 = 100.0;
/// From here on, a rounded number has an exponent.
const PLAIN_BELOW: f64 = 10_000.0;
/// The width of the whole figure.
const WIDTH: f64 = 360.0;
/// The height of the whole figure.
const HEIGHT: f64 = 214.0;
/// Where the vertical axis stands.
const LEFT: f64 = 46.0;
/// Where the horizontal axis ends.
const RIGHT: f64 = 350.0;
/// Where the highest value is drawn.
const TOP: f64 = 22.0;
/// Where the horizontal axis lies.
const BOTTOM: f64 = 170.0;
/// The share of its room that a bar fills.
const BAR_SHARE: f64 = 0.7;
/// No bar is wider.
const WIDEST_BAR: f64 = 48.0;
/// The space between a bar and the number above it.
const ABOVE_BAR: f64 = 5.0;
/// The space between the vertical axis and its labels.
const BESIDE_AXIS: f64 = 6.0;
/// Lowering a label by this centres it on its height.
const HALF_LETTER: f64 = 4.0;
/// From the horizontal axis down to the baseline of its labels.
const LABEL_DROP: f64 = 16.0;
/// From the horizontal axis down to the baseline of its name.
const AXIS_NAME_DROP: f64 = 36.0;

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
        let x = middle - width / 2.0;
        let y = BOTTOM - height;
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
