//! Compares a batch with an earlier run.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use meander::{Scope, Strategy};

use super::bounds::{self, Shift};
use super::expected::{Expected, verdict};
use super::inputs::identity;
use super::rows::{ERROR, Row};
use super::tell;

/// The exit code and the line for an answer that has changed. It is weaker if a claim is lost.
fn change(was: &Expected, row: &Row) -> Option<(u8, String)> {
    let (problem, answer) = (&was.problem, &was.answer);
    let strategy = |word: &Option<String>| word.as_ref()?.to_lowercase().parse().ok();
    let now: Strategy = strategy(&row.strategy).unwrap_or(Strategy::Full);
    let then = strategy(&was.strategy).filter(|_| !row.has_integers);
    let then: Strategy = then.unwrap_or(now);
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

/// The same for the answer and then its bounds. Those of a lost answer are not listed as well.
fn changes_of(was: &Expected, row: &Row, strict_bounds: bool) -> Vec<(u8, String)> {
    let answer = change(was, row);
    if answer.as_ref().is_some_and(|(code, _)| *code > 0) {
        return Vec::from_iter(answer);
    }
    let coded = |(shift, line): (Shift, String)| match shift {
        Shift::Looser | Shift::Lost => (u8::from(strict_bounds), line),
        Shift::Tighter => (0, line),
    };
    let bounds = bounds::changes(&was.problem, was.bounds(), row.bounds()).into_iter();
    answer.into_iter().chain(bounds.map(coded)).collect()
}

/// Lists what changed and returns the exit code: 1 for a regression, else 2 for an error that was
/// not expected. With `strict_bounds`, a looser or lost bound is a regression.
pub fn judge(rows: &[Row], expected: Option<&[Expected]>, strict_bounds: bool) -> u8 {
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
        changes.extend(changes_of(was, row, strict_bounds));
    }
    let is_new = |row: &&Row| !known.contains(&key(&row.problem));
    for row in rows.iter().filter(is_new) {
        let change = format!("new: {} is {}", row.problem, row.answer);
        changes.push((code_if_new(row), change));
    }
    for (_, change) in &changes {
        tell(change);
    }
    if changes.is_empty() {
        tell("no answer has changed");
    }
    let codes = changes.iter().map(|(code, _)| *code);
    codes.filter(|&code| code > 0).min().unwrap_or(0)
}
