//! The result for each problem, as a table, CSV or JSON.

use std::path::Path;

use meander::{Answer, Strategy};
use meander_schema::text::one_line;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

pub const ERROR: &str = "error";
/// From weakest to strongest.
pub const ANSWERS: [&str; 4] = [ERROR, "maybe", "not PAST", "not AST"];

#[derive(Clone, Serialize)]
pub struct Row {
    pub problem: String,
    pub answer: String,
    pub strategy: Option<String>,
    pub rule: Option<String>,
    pub seconds: f64,
    pub certificate: Option<String>,
    /// Why there is no proof.
    pub reason: Option<String>,
}

impl Row {
    pub fn failed(problem: &Path, reason: String) -> Row {
        let (problem, answer) = (spelt(problem), ERROR.to_owned());
        Row {
            problem,
            answer,
            strategy: None,
            rule: None,
            seconds: 0.0,
            certificate: None,
            reason: Some(reason),
        }
    }

    pub fn answered(problem: &Path, answer: &Answer, strategy: Strategy) -> Row {
        Row {
            answer: answer.to_string(),
            strategy: Some(strategy.to_string()),
            rule: answer
                .disproof()
                .map(|disproof| disproof.theorem.to_owned()),
            reason: answer.stop().map(|stop| stop.to_string()),
            ..Row::failed(problem, String::new())
        }
    }
}

/// The path as text. Bytes that are no UTF-8 are escaped, so that different paths stay different.
pub fn spelt(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    let unlike_an_escape = |text: &str| match std::path::is_separator('\\') {
        true => text.to_owned(),
        false => text.replace("\\x", "\\x5cx"),
    };
    chunks
        .map(|chunk| {
            format!(
                "{}{}",
                unlike_an_escape(chunk.valid()),
                chunk.invalid().escape_ascii()
            )
        })
        .collect()
}

pub fn json(rows: &[Row]) -> String {
    serde_json::to_string_pretty(rows).expect("rows are plain data") + "\n"
}

/// A spreadsheet would take `=A1.ari` for a formula and `007` for a number. With `./` in front it is
/// the same path, and text.
fn as_text(path: &str) -> String {
    let is_safe =
        path.starts_with(['/', '\\']) || path.starts_with("./") || path.starts_with("../");
    if is_safe || (path.starts_with(char::is_alphabetic) && path.contains('.')) {
        path.to_owned()
    } else {
        format!("./{path}")
    }
}

pub fn csv(rows: &[Row]) -> String {
    let mut writer = csv::WriterBuilder::new()
        .has_headers(false)
        .from_writer(Vec::new());
    let header = writer.write_record([
        "problem",
        "answer",
        "strategy",
        "rule",
        "seconds",
        "certificate",
        "reason",
    ]);
    let written = rows.iter().try_for_each(|row| {
        // A reason may start with the problem's name.
        let reason = row.reason.as_deref().map(|reason| {
            if reason.starts_with(&row.problem) {
                as_text(reason)
            } else {
                reason.to_owned()
            }
        });
        writer.serialize(Row {
            problem: as_text(&row.problem),
            certificate: row.certificate.as_deref().map(as_text),
            reason,
            ..row.clone()
        })
    });
    header.and(written).expect("rows are plain data");
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes every write")).into_owned()
}

pub fn table(rows: &[Row]) -> String {
    let cells = |row: &Row| {
        let last = if row.answer == ERROR {
            &row.reason
        } else {
            &row.certificate
        };
        let or_dash = |cell: &Option<String>| cell.as_deref().map_or("-".to_owned(), one_line);
        [
            one_line(&row.problem),
            row.answer.clone(),
            or_dash(&row.rule),
            format!("{:7.3}", row.seconds),
            or_dash(last),
        ]
    };
    let mut lines: Vec<[String; 5]> =
        vec![["problem", "answer", "proof rule", "seconds", "certificate"].map(String::from)];
    lines.extend(rows.iter().map(cells));
    let widths: [usize; 5] = std::array::from_fn(|column| {
        lines
            .iter()
            .map(|line| line[column].width())
            .max()
            .unwrap_or(0)
    });
    let padded = |line: &[String; 5]| {
        let cells: String = line
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width - cell.width() + 2)))
            .collect();
        cells.trim_end().to_owned() + "\n"
    };
    lines.iter().map(padded).collect()
}

pub fn totals(rows: &[Row]) -> String {
    let [errors, maybe, not_past, not_ast] =
        ANSWERS.map(|answer| rows.iter().filter(|row| row.answer == answer).count());
    let seconds = rows.iter().fold(0.0, |sum, row| sum + row.seconds);
    format!(
        "total {}: not AST {not_ast}, not PAST {not_past}, maybe {maybe}, errors {errors}, in {seconds:.1} s",
        rows.len()
    )
}
