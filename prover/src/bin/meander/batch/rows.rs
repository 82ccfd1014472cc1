//! The result for each problem, as a table, CSV or JSON.

use std::io::Write;
use std::path::Path;
use std::str::Utf8Chunk;

use meander::{Bound, Classification, Formula, Options, Start};
use meander_schema::Rule;
use meander_schema::text::one_line;
use serde::Serialize;
use tabwriter::TabWriter;

use super::bounds::Cells;

pub const ERROR: &str = "error";
const HEADER: &str = "problem,answer,strategy,rule,seconds,certificate,reason,\
                      start,termination_probability_at_most,expected_steps_at_most,\
                      expected_cost_at_most,cost_degree,witness\n";
/// As the totals list them. Only `--classify` gives the first three.
const ANSWERS: [&str; 6] = [
    "SAST",
    "AST, not PAST",
    "AST",
    "not AST",
    "not PAST",
    "maybe",
];

#[derive(Clone, Default, Serialize)]
pub struct Row {
    pub problem: String,
    pub answer: String,
    pub strategy: Option<String>,
    pub rule: Option<String>,
    pub seconds: f64,
    pub certificate: Option<String>,
    /// Why there is no proof, or why a part is open.
    pub reason: Option<String>,
    pub start: Option<String>,
    pub termination_probability_at_most: Option<String>,
    pub expected_steps_at_most: Option<String>,
    pub expected_cost_at_most: Option<String>,
    pub cost_degree: Option<u32>,
    pub witness: Option<String>,
    /// CSV has no column for them.
    #[serde(skip)]
    pub notes: Vec<String>,
    /// The bound in words, for the table.
    #[serde(skip)]
    pub bound: Option<String>,
    /// Kept for `--expect`, which reads the earlier run's start by them.
    #[serde(skip)]
    pub rules: Vec<Rule>,
    /// With integers, the strategies agree.
    #[serde(skip)]
    pub has_integers: bool,
}

impl Row {
    pub fn failed(problem: &Path, reason: String) -> Row {
        Row {
            problem: spelt(problem),
            answer: ERROR.to_owned(),
            reason: Some(reason),
            ..Row::default()
        }
    }

    pub fn answered(problem: &Path, found: &Classification, options: &Options) -> Row {
        Row {
            problem: spelt(problem),
            answer: found.verdict.to_string(),
            strategy: Some(options.strategy.to_string()),
            rule: found.theorem(),
            reason: found.stop.map(|stop| stop.to_string()),
            start: Some(options.start.to_string()),
            termination_probability_at_most: found
                .termination_probability_at_most()
                .map(Bound::to_string),
            expected_steps_at_most: found.expected_steps_at_most().map(Bound::to_string),
            expected_cost_at_most: found.expected_cost_at_most().map(Formula::python),
            cost_degree: found.expected_cost_at_most().map(Formula::degree),
            witness: found.witness().map(String::from),
            bound: found.bound(),
            ..Row::default()
        }
    }

    pub fn bounds(&self) -> Cells<'_> {
        Cells {
            probability: self.termination_probability_at_most.as_deref(),
            steps: self.expected_steps_at_most.as_deref(),
            cost: self.expected_cost_at_most.as_deref(),
            degree: self.cost_degree,
            witness: self.witness.as_deref(),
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
    let spell = |chunk: Utf8Chunk<'_>| {
        unlike_an_escape(chunk.valid()) + &chunk.invalid().escape_ascii().to_string()
    };
    chunks.map(spell).collect()
}

pub fn json(rows: &[Row]) -> String {
    #[derive(Serialize)]
    struct Noted<'a> {
        #[serde(flatten)]
        row: &'a Row,
        notes: &'a [String],
    }
    let noted = rows.iter().map(|row| Noted {
        row,
        notes: &row.notes,
    });
    serde_json::to_string_pretty(&Vec::from_iter(noted)).expect("rows are plain data") + "\n"
}

/// A line for each note, with its problem.
pub fn notes(rows: &[Row]) -> String {
    let lines = rows.iter().flat_map(|row| {
        let line = |note: &String| one_line(&format!("note: {}: {note}", row.problem)) + "\n";
        row.notes.iter().map(line)
    });
    lines.collect()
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
    // A run may be interrupted before its first row, and still has a header.
    let mut bytes: Vec<u8> = HEADER.into();
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.has_headers(false).from_writer(&mut bytes);
    for mut row in rows.iter().cloned() {
        if let Some(reason) = &mut row.reason
            && reason.starts_with(&row.problem)
        {
            *reason = as_text(reason);
        }
        row.problem = as_text(&row.problem);
        row.certificate = row.certificate.as_deref().map(as_text);
        // After a blank, a term such as `+(0,0)` is no formula.
        let cells = [
            &mut row.start,
            &mut row.expected_cost_at_most,
            &mut row.witness,
        ];
        for cell in cells.into_iter().flatten() {
            if cell.starts_with(['=', '+', '-', '@']) {
                cell.insert(0, ' ');
            }
        }
        writer.serialize(row).expect("rows are plain data");
    }
    drop(writer);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// It has the start and the bound only if some row is not about all terms, or has a bound.
pub fn table(rows: &[Row]) -> String {
    let cell = |text: Option<&String>| text.map_or("-".to_owned(), |text| one_line(text));
    let mut starts = rows.iter().flat_map(|row| &row.start);
    let has_starts = starts.any(|start| *start != Start::All.to_string())
        || rows.iter().any(|row| row.bound.is_some());
    let more = if has_starts { "start\tbound\t" } else { "" };
    let mut text = format!("problem\tanswer\tproof rule\tseconds\t{more}certificate\n");
    for row in rows {
        let error = row.reason.as_ref().filter(|_| row.answer == ERROR);
        let problem = one_line(&row.problem);
        let [rule, last] = [row.rule.as_ref(), error.or(row.certificate.as_ref())].map(cell);
        let (answer, seconds) = (&row.answer, row.seconds);
        let more = [&row.start, &row.bound].into_iter().filter(|_| has_starts);
        let more: String = more.map(|text| cell(text.as_ref()) + "\t").collect();
        text += &format!("{problem}\t{answer}\t{rule}\t{seconds:7.3}\t{more}{last}\n");
    }
    let mut writer = TabWriter::new(Vec::new());
    let written = writer.write_all(text.as_bytes()).ok();
    let bytes = written.and(writer.into_inner().ok());
    String::from_utf8_lossy(&bytes.expect("memory takes every write")).into_owned()
}

pub fn totals(rows: &[Row], classifies: bool) -> String {
    let count = |answer: &str| rows.iter().filter(|row| row.answer == answer).count();
    let answers = ANSWERS.iter().skip(if classifies { 0 } else { 3 });
    let counts =
        answers.map(|answer| format!("{} {}, ", answer.replace(',', " but"), count(answer)));
    let (counts, errors): (String, usize) = (counts.collect(), count(ERROR));
    let seconds = rows.iter().fold(0.0, |sum, row| sum + row.seconds);
    format!(
        "total {}: {counts}errors {errors}, in {seconds:.1} s",
        rows.len()
    )
}
