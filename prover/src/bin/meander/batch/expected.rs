//! Reads the results of an earlier run, for `--expect`.

use std::path::Path;

use meander::Verdict;
use meander_schema::limits::CERTIFICATE_BYTES;
use meander_schema::text::decode;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::bounds::{self, Cells};
use super::rows::ERROR;
use crate::{Failure, files};

const PROBABILITY: &str = "termination_probability_at_most";
const STEPS: &str = "expected_steps_at_most";
const DEGREE: &str = "cost_degree";

#[derive(Deserialize)]
pub struct Expected {
    pub problem: String,
    pub answer: String,
    #[serde(default)]
    pub strategy: Option<String>,
    /// Without one, the answer is about all terms.
    #[serde(default)]
    pub start: Option<String>,
    #[serde(default, deserialize_with = "as_cell")]
    termination_probability_at_most: Option<String>,
    #[serde(default, deserialize_with = "as_cell")]
    expected_steps_at_most: Option<String>,
    #[serde(default, deserialize_with = "as_cell")]
    expected_cost_at_most: Option<String>,
    #[serde(default, deserialize_with = "as_cell")]
    cost_degree: Option<String>,
    #[serde(default)]
    witness: Option<String>,
}

impl Expected {
    pub fn bounds(&self) -> Cells<'_> {
        Cells {
            probability: self.termination_probability_at_most.as_deref(),
            steps: self.expected_steps_at_most.as_deref(),
            cost: self.expected_cost_at_most.as_deref(),
            degree: self.degree(),
            witness: self.witness.as_deref(),
        }
    }

    /// A script may have written `2.0`.
    fn degree(&self) -> Option<u32> {
        let cell = self.cost_degree.as_ref()?.trim();
        cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
    }
}

/// Takes any JSON value as CSV would hold it, since a script may have written `4` for `"4"`.
fn as_cell<'a, D: Deserializer<'a>>(json: D) -> Result<Option<String>, D::Error> {
    Ok(match Value::deserialize(json)? {
        Value::Null => None,
        Value::String(text) => Some(text).filter(|text| !text.trim().is_empty()),
        other => Some(other.to_string()),
    })
}

/// `None` for `error`, and for what is no answer.
pub fn verdict(answer: &str) -> Option<Verdict> {
    answer.trim().parse().ok()
}

/// Decodes UTF-8 or UTF-16. Line ends stay as they are, since a name may hold any of them.
fn exact_text(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    text.trim_start_matches('\u{feff}').to_owned()
}

/// Reads CSV as a spreadsheet may have saved it: with another separator, empty rows or a title.
fn from_csv(text: &str) -> Result<Vec<Expected>, String> {
    let names = |line: &str, column: &str| line.to_lowercase().contains(column);
    let header = text
        .split(['\r', '\n'])
        .find(|line| names(line, "problem") && names(line, "answer"))
        .ok_or("it is neither JSON nor CSV with the columns `problem` and `answer`")?;
    let rest = &text[text.find(header).unwrap_or(0)..];
    let separator = rest.bytes().find(|byte| b",;\t|".contains(byte));
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator.unwrap_or(b','))
        .flexible(true)
        .trim(csv::Trim::Headers)
        .from_reader(rest.as_bytes());
    let header = reader.headers().map_err(|error| error.to_string())?;
    let header: Vec<String> = header.iter().map(str::to_lowercase).collect();
    let mut expected: Vec<Expected> = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| error.to_string())?;
        let cell = |name: &str| {
            let column = header.iter().position(|column| column == name)?;
            record.get(column).filter(|cell| !cell.trim().is_empty())
        };
        match (cell("problem"), cell("answer")) {
            (Some(problem), Some(answer)) => expected.push(Expected {
                problem: problem.into(),
                answer: answer.trim().into(),
                strategy: cell("strategy").map(|strategy| strategy.trim().into()),
                start: cell("start").map(String::from),
                termination_probability_at_most: cell(PROBABILITY).map(String::from),
                expected_steps_at_most: cell(STEPS).map(String::from),
                expected_cost_at_most: cell("expected_cost_at_most").map(String::from),
                cost_degree: cell(DEGREE).map(String::from),
                witness: cell("witness").map(String::from),
            }),
            _ if record.iter().all(|cell| cell.trim().is_empty()) => {}
            _ => {
                let start = record.position().map_or(0, csv::Position::byte) as usize;
                let after = rest[start..].trim_start_matches(['\r', '\n']);
                let before = decode(&text.as_bytes()[..text.len() - after.len()]);
                let line = before.lines().count() + 1;
                return Err(format!("line {line} lacks a problem or an answer"));
            }
        }
    }
    Ok(expected)
}

/// A line for each bound that is no number, such as the date that a spreadsheet makes of `1/8`.
fn unreadable_bounds(expected: &[Expected]) -> impl Iterator<Item = String> {
    expected.iter().flat_map(|row| {
        let problem = &row.problem;
        let degree = row.cost_degree.as_ref().filter(|_| row.degree().is_none());
        let degree = degree.map(|cell| {
            format!("{problem} has `{cell}` as its {DEGREE}, which is no whole number")
        });
        let cells = [
            (PROBABILITY, row.bounds().probability),
            (STEPS, row.bounds().steps),
        ];
        let numbers = cells.into_iter().filter_map(move |(column, cell)| {
            let cell = cell.filter(|cell| bounds::parse(cell).is_none())?;
            Some(format!(
                "{problem} has `{cell}` as its {column}, which is no number such as 4, 11/3 or 0.25"
            ))
        });
        numbers.chain(degree)
    })
}

/// If the run `needs_bounds`, one that cannot be read is an error. Otherwise it is passed over.
pub fn read(path: &Path, needs_bounds: bool) -> Result<Vec<Expected>, Failure> {
    let bytes = files::read(path, CERTIFICATE_BYTES)?;
    let text = exact_text(&bytes);
    let failure = |cause: String| Failure::new(format!("{}: {cause}", path.display()));
    let expected: Vec<Expected> = match text.trim_start().starts_with(['[', '{']) {
        true => serde_json::from_str(&text).map_err(|error| failure(error.to_string()))?,
        false => from_csv(&text).map_err(failure)?,
    };
    let is_known =
        |answer: &str| verdict(answer).is_some() || answer.trim().eq_ignore_ascii_case(ERROR);
    if let Some(row) = expected.iter().find(|row| !is_known(&row.answer)) {
        let (problem, answer) = (&row.problem, &row.answer);
        return Err(failure(format!(
            "{problem} has the unknown answer `{answer}`"
        )));
    }
    if expected.is_empty() {
        return Err(failure("it lists no problem".to_owned()));
    }
    let warn = |cause: &str| super::tell(&format!("warning: {}: {cause}", path.display()));
    for cause in unreadable_bounds(&expected) {
        if needs_bounds {
            return Err(failure(cause));
        }
        warn(&cause);
    }
    if needs_bounds && expected.iter().all(|row| row.bounds() == Cells::default()) {
        warn("it lists no bound, so --strict-bounds has none to compare");
    }
    Ok(expected)
}
