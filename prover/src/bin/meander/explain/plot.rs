//! The walk's step distribution and a few sample runs, as SVG.

use html_escape::encode_text;
use meander_schema::certificate::Certificate;

use super::ledger::{Ledger, float, ledgers};
use super::sampler::Sampler;

const RUNS: usize = 5;
/// Runs that end at once show little, so the longest of this many are drawn.
const SAMPLES: usize = 24;
const MOST_BARS: usize = 9;
/// The plotting area within each figure, in pixels.
const LEFT: f64 = 46.0;
const RIGHT: f64 = 350.0;
const TOP: f64 = 22.0;
const BOTTOM: f64 = 170.0;

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#,
        encode_text(content)
    )
}

fn figure(content: &str, axis: &str, caption: &str) -> String {
    let axes = format!(r#"<path class="edge" d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}"/>"#);
    let axis = text((LEFT + RIGHT) / 2.0, BOTTOM + 36.0, "middle", axis);
    let caption = encode_text(caption);
    format!(
        r#"<figure><svg role="img" aria-label="Plot" viewBox="0 0 360 214">{content}{axes}{axis}</svg><figcaption>{caption}</figcaption></figure>"#
    )
}

fn rounded(value: f64) -> String {
    if value.abs() < 10_000.0 {
        ((value * 100.0).round() / 100.0).to_string()
    } else {
        format!("{value:.1e}")
    }
}

/// The exact text, unless it is too long for a label.
fn short(exact: String, value: f64) -> String {
    if exact.chars().count() <= 6 {
        exact
    } else {
        format!("≈{}", rounded(value))
    }
}

fn distribution(ledger: &Ledger, subject: &str) -> String {
    let steps = ledger.steps();
    let tallest = steps
        .iter()
        .map(|(_, chance)| float(chance))
        .fold(f64::MIN_POSITIVE, f64::max);
    let (slot, labelled) = (
        (RIGHT - LEFT) / steps.len() as f64,
        steps.len().div_ceil(MOST_BARS),
    );
    let mut content = text(LEFT - 6.0, BOTTOM + 4.0, "end", "0");
    for (index, (step, chance)) in steps.iter().enumerate() {
        let (middle, height, width) = (
            LEFT + slot * (index as f64 + 0.5),
            (BOTTOM - TOP) * float(chance) / tallest,
            (0.7 * slot).min(48.0),
        );
        content += &format!(
            r#"<rect class="bar" x="{:.1}" y="{:.1}" width="{width:.1}" height="{height:.1}"/>"#,
            middle - width / 2.0,
            BOTTOM - height
        );
        if index % labelled == 0 {
            content += &text(
                middle,
                BOTTOM - height - 5.0,
                "middle",
                &short(chance.to_string(), float(chance)),
            );
            content += &text(
                middle,
                BOTTOM + 16.0,
                "middle",
                &short(ledger.label(step), float(step)),
            );
        }
    }
    figure(
        &content,
        "step",
        &format!("The probability of each step of the walk{subject}."),
    )
}

fn runs(certificate: &Certificate, multiplies: bool) -> String {
    let mut sampler = Sampler {
        certificate,
        random: fastrand::Rng::with_seed(1),
    };
    let mut runs: Vec<Vec<f64>> = (0..SAMPLES).map(|_| sampler.run()).collect();
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    runs.truncate(RUNS);
    let scale = |value: f64| if multiplies { value.ln_1p() } else { value };
    let highest = runs
        .iter()
        .flatten()
        .copied()
        .fold(f64::MIN_POSITIVE, f64::max);
    let rounds = (runs[0].len() - 1).max(1);
    let mut content = text(LEFT - 6.0, BOTTOM + 4.0, "end", "0")
        + &text(LEFT - 6.0, TOP + 4.0, "end", &rounded(highest));
    content += &(text(LEFT, BOTTOM + 16.0, "middle", "0")
        + &text(RIGHT, BOTTOM + 16.0, "middle", &rounds.to_string()));
    for (index, run) in runs.iter().enumerate() {
        let point = |(round, &value): (usize, &f64)| {
            format!(
                "{:.1},{:.1}",
                LEFT + (RIGHT - LEFT) * round as f64 / rounds as f64,
                BOTTOM - (BOTTOM - TOP) * (scale(value) / scale(highest))
            )
        };
        let points: Vec<String> = run.iter().enumerate().map(point).collect();
        content += &format!(
            r#"<polyline class="run run{index}" points="{}"/>"#,
            points.join(" ")
        );
    }
    let axis = if multiplies {
        ", on a logarithmic scale"
    } else {
        ""
    };
    figure(
        &content,
        "round",
        &format!(
            "The {} in the {RUNS} longest of {SAMPLES} seeded runs{axis}.",
            sampler.quantity()
        ),
    )
}

/// The distribution is that of the first inequality.
pub fn plots(certificate: &Certificate) -> String {
    let first = (0..certificate.kinds.len())
        .find_map(|kind| Some((kind, ledgers(certificate, kind).into_iter().next()?)));
    let Some((kind, ledger)) = first else {
        return String::new();
    };
    let kind = (certificate.kinds.len() > 1).then(|| format!("kind {}", kind + 1));
    let subject: String = [kind, ledger.quantity.clone()]
        .into_iter()
        .flatten()
        .map(|part| format!(", {part}"))
        .collect();
    format!(
        r#"<div class="plots">{}{}</div>"#,
        distribution(&ledger, &subject),
        runs(certificate, ledger.multiplies)
    )
}
