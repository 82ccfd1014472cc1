//! Compares a batch with an earlier run.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use meander_schema::limits::CERTIFICATE_BYTES;
use meander_schema::text::{decode, one_line};
use serde::Deserialize;

use super::inputs::identity;
use super::rows::{ANSWERS, ERROR, Row};
use crate::{Failure, files};

#[derive(Deserialize)]
pub struct Expected {
    problem: String,
    answer: String,
    #[serde(default)]
    strategy: Option<String>,
}

fn strength(answer: &str) -> Option<usize> {
    ANSWERS
        .iter()
        .position(|known| known.eq_ignore_ascii_case(answer.trim()))
}

/// Reads CSV as a spreadsheet may have saved it: with another separator, empty rows or a title.
fn from_csv(text: &str) -> Result<Vec<Expected>, String> {
    let is_header = |line: &str| {
        ["problem", "answer"]
            .iter()
            .all(|name| line.to_lowercase().contains(name))
    };
    let skipped = text
        .lines()
        .position(is_header)
        .ok_or("it is neither JSON nor CSV with the columns `problem` and `answer`")?;
    let rest: String = text.split_inclusive('\n').skip(skipped).collect();
    let separator = rest
        .bytes()
        .find(|byte| b",;\t|".contains(byte))
        .unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(rest.as_bytes());
    let header: csv::StringRecord = reader
        .headers()
        .map_err(|error| error.to_string())?
        .iter()
        .map(str::to_lowercase)
        .collect();
    let mut expected: Vec<Expected> = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| error.to_string())?;
        let line = skipped as u64 + record.position().map_or(0, csv::Position::line);
        let cell = |name: &str| {
            header
                .iter()
                .position(|column| column == name)
                .and_then(|column| record.get(column))
                .filter(|cell| !cell.is_empty())
        };
        match (cell("problem"), cell("answer")) {
            (Some(problem), Some(answer)) => expected.push(Expected {
                problem: problem.into(),
                answer: answer.into(),
                strategy: cell("strategy").map(String::from),
            }),
            _ if record.iter().all(str::is_empty) => {}
            _ => return Err(format!("line {line} lacks a problem or an answer")),
        }
    }
    Ok(expected)
}

pub fn read(path: &Path) -> Result<Vec<Expected>, Failure> {
    let bytes = files::read(path, CERTIFICATE_BYTES)?;
    let text = decode(&bytes);
    let failure = |cause: String| Failure::new(format!("{}: {cause}", path.display()));
    let expected: Vec<Expected> = match text.trim_start().starts_with(['[', '{']) {
        true => serde_json::from_str(&text).map_err(|error| failure(error.to_string()))?,
        false => from_csv(&text).map_err(failure)?,
    };
    match expected.iter().find(|row| strength(&row.answer).is_none()) {
        Some(row) => Err(failure(one_line(&format!(
            "{} has the unknown answer `{}`",
            row.problem, row.answer
        )))),
        None if expected.is_empty() => Err(failure("it lists no problem".to_owned())),
        None => Ok(expected),
    }
}

/// Lists what changed and returns the exit code: 1 for a regression, else 2 for an error that was
/// not expected.
pub fn judge(rows: &[Row], expected: Option<&[Expected]>) -> u8 {
    let Some(expected) = expected else {
        return if rows.iter().any(|row| row.answer == ERROR) {
            2
        } else {
            0
        };
    };
    let key = |problem: &str| identity(Path::new(problem));
    let now: HashMap<PathBuf, &Row> = rows.iter().map(|row| (key(&row.problem), row)).collect();
    let mut changes: Vec<(u8, String)> = Vec::new();
    for Expected {
        problem,
        answer,
        strategy,
    } in expected
    {
        let Some(row) = now.get(&key(problem)) else {
            changes.push((1, format!("missing: {problem} was {answer}")));
            continue;
        };
        // A proof for full rewriting does not stand in for an innermost one.
        let is_narrower = strategy
            .as_deref()
            .is_some_and(|was| was.eq_ignore_ascii_case("innermost"))
            && row.strategy.as_deref() == Some("full");
        match strength(&row.answer).cmp(&strength(answer)) {
            std::cmp::Ordering::Less => changes.push((
                1,
                format!("weaker: {problem} was {answer}, is {}", row.answer),
            )),
            _ if is_narrower && strength(answer) > strength("maybe") => changes.push((
                1,
                format!("weaker: {problem} was proved innermost, is now for full rewriting"),
            )),
            std::cmp::Ordering::Greater => changes.push((
                0,
                format!("stronger: {problem} was {answer}, is {}", row.answer),
            )),
            std::cmp::Ordering::Equal => {}
        }
    }
    let known: HashSet<PathBuf> = expected.iter().map(|row| key(&row.problem)).collect();
    for row in rows
        .iter()
        .filter(|row| !known.contains(&key(&row.problem)))
    {
        changes.push((
            if row.answer == ERROR { 2 } else { 0 },
            format!("new: {} is {}", row.problem, row.answer),
        ));
    }
    changes
        .iter()
        .for_each(|(_, change)| files::tell(&one_line(change)));
    if changes.is_empty() {
        files::tell("no answer has changed");
    }
    changes
        .iter()
        .map(|(code, _)| *code)
        .filter(|&code| code > 0)
        .min()
        .unwrap_or(0)
}
