//! Compares a batch with an earlier run.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use meander::{Scope, Strategy, Verdict};
use meander_schema::limits::CERTIFICATE_BYTES;
use meander_schema::text::{decode, one_line};
use serde::Deserialize;

use super::inputs::identity;
use super::rows::{ERROR, Row};
use crate::{Failure, files};

#[derive(Deserialize)]
pub struct Expected {
    problem: String,
    answer: String,
    #[serde(default)]
    strategy: Option<String>,
    /// Without one, the answer is about all terms.
    #[serde(default)]
    start: Option<String>,
}

/// `None` for `error`, and for what is no answer.
fn verdict(answer: &str) -> Option<Verdict> {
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

pub fn read(path: &Path) -> Result<Vec<Expected>, Failure> {
    let bytes = files::read(path, CERTIFICATE_BYTES)?;
    let text = exact_text(&bytes);
    let failure = |cause: String| Failure::new(format!("{}: {cause}", path.display()));
    let expected: Vec<Expected> = match text.trim_start().starts_with(['[', '{']) {
        true => serde_json::from_str(&text).map_err(|error| failure(error.to_string()))?,
        false => from_csv(&text).map_err(failure)?,
    };
    let is_known =
        |answer: &str| verdict(answer).is_some() || answer.trim().eq_ignore_ascii_case(ERROR);
    match expected.iter().find(|row| !is_known(&row.answer)) {
        Some(row) => Err(failure(one_line(&format!(
            "{} has the unknown answer `{}`",
            row.problem, row.answer
        )))),
        None if expected.is_empty() => Err(failure("it lists no problem".to_owned())),
        None => Ok(expected),
    }
}

/// The exit code and the line for an answer that has changed. It is weaker if a claim is lost.
fn change(was: &Expected, row: &Row) -> Option<(u8, String)> {
    let (problem, answer) = (&was.problem, &was.answer);
    let strategy = |word: &Option<String>| word.as_ref()?.to_lowercase().parse().ok();
    let now: Strategy = strategy(&row.strategy).unwrap_or(Strategy::Full);
    let then: Strategy = strategy(&was.strategy).unwrap_or(now);
    let [now, then] = [(now, &row.start), (then, &was.start)].map(|(strategy, start)| {
        let start = start.as_ref().and_then(|start| start.parse().ok());
        Scope::new(strategy, start.unwrap_or_default(), &row.rules)
    });
    let (code, kind) = match (verdict(answer), verdict(&row.answer)) {
        (Some(old), Some(new)) if new.contradicts(&now, old, &then) => (1, "contradiction"),
        (Some(old), Some(new)) if !new.covers(&now, old, &now) => (1, "weaker"),
        (Some(old), Some(new)) if !new.covers(&now, old, &then) => {
            let change = format!("was proved for {then}, is now for {now}");
            return Some((1, format!("weaker: {problem} {change}")));
        }
        (Some(_), None) => (1, "weaker"),
        (old, new) if old == new => return None,
        _ => (0, "stronger"),
    };
    Some((
        code,
        format!("{kind}: {problem} was {answer}, is {}", row.answer),
    ))
}

/// Lists what changed and returns the exit code: 1 for a regression, else 2 for an error that was
/// not expected.
pub fn judge(rows: &[Row], expected: Option<&[Expected]>) -> u8 {
    let code_if_new = |row: &Row| if row.answer == ERROR { 2 } else { 0 };
    let Some(expected) = expected else {
        return rows.iter().map(code_if_new).max().unwrap_or(0);
    };
    let key = |problem: &str| identity(Path::new(problem));
    let now: HashMap<PathBuf, &Row> = rows.iter().map(|row| (key(&row.problem), row)).collect();
    let mut known: HashSet<PathBuf> = expected.iter().map(|row| key(&row.problem)).collect();
    let mut changes: Vec<(u8, String)> = Vec::new();
    for was in expected {
        let (problem, answer) = (&was.problem, &was.answer);
        // Blanks around a name are padding, unless another line is about the name without them.
        let unpadded = || {
            let name = key(problem.trim());
            now.get(&name).filter(|_| known.insert(name))
        };
        let Some(row) = now.get(&key(problem)).or_else(unpadded) else {
            changes.push((1, format!("missing: {problem} was {answer}")));
            continue;
        };
        changes.extend(change(was, row));
    }
    let is_new = |row: &&Row| !known.contains(&key(&row.problem));
    for row in rows.iter().filter(is_new) {
        let change = format!("new: {} is {}", row.problem, row.answer);
        changes.push((code_if_new(row), change));
    }
    for (_, change) in &changes {
        files::tell(&one_line(change));
    }
    if changes.is_empty() {
        files::tell("no answer has changed");
    }
    let codes = changes.iter().map(|(code, _)| *code);
    codes.filter(|&code| code > 0).min().unwrap_or(0)
}
