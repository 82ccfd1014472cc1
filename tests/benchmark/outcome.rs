//! What is answered for one problem, and whether that falls short of an earlier answer.

use meander::{Claim, Verdict};
use meander_schema::Rational;
use meander_schema::number::compare;

const BOUNDS: [&str; 2] = ["termination_probability_at_most", "expected_steps_at_most"];

#[derive(Clone)]
pub struct Outcome {
    pub verdict: Verdict,
    /// In the order of [`BOUNDS`].
    bounds: [Option<Rational>; 2],
}

impl Outcome {
    /// Reads an answer line and the two bounds, which are fractions or empty.
    pub fn read(answer: &str, bounds: [&str; 2]) -> Outcome {
        let bound = |text: &str| (!text.is_empty()).then(|| text.parse().expect("a fraction"));
        Outcome {
            verdict: answer.parse().expect("an answer line"),
            bounds: bounds.map(bound),
        }
    }

    /// The part that `meander prove` can answer.
    pub fn disproof(&self) -> Outcome {
        let mut claims = self.verdict.claims().iter();
        let disproved = claims.find(|claim| claim.is_disproof());
        let answer = disproved.map_or("maybe".to_owned(), Claim::to_string);
        Outcome {
            verdict: answer.parse().expect("one claim is an answer line"),
            bounds: [self.bounds[0].clone(), None],
        }
    }

    /// Says what is lost if `now` replaces this outcome: a claim, or a bound or its tightness.
    pub fn lost_in(&self, now: &Outcome) -> Option<String> {
        let is_kept = |old: &Claim| now.verdict.claims().iter().any(|new| new.implies(*old));
        if !self.verdict.claims().iter().all(is_kept) {
            return Some(format!("was {}, is {}", self.verdict, now.verdict));
        }
        let mut bounds = BOUNDS.iter().zip(self.bounds.iter().zip(&now.bounds));
        bounds.find_map(|(name, pair)| match pair {
            (Some(old), None) => Some(format!("{name} was {old}, is lost")),
            (Some(old), Some(new)) if compare(new, old).is_gt() => {
                Some(format!("{name} was {old}, is {new}"))
            }
            _ => None,
        })
    }
}

/// Reads a release's `answers.tsv`: each problem and its outcome. Format 1 has no bounds.
pub fn table(text: &str) -> Vec<(String, Outcome)> {
    let mut lines = text.lines();
    let header: Vec<&str> = lines.next().expect("a header").split('\t').collect();
    assert!(header[..2] == ["problem", "answer"] && BOUNDS.starts_with(&header[2..]));
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let bounds = [2, 3].map(|column| cells.get(column).copied().unwrap_or(""));
        (cells[0].to_owned(), Outcome::read(cells[1], bounds))
    };
    lines.map(row).collect()
}

/// A line for each released problem whose outcome is now weaker, or that was not run.
pub fn regressions<'a>(
    released: &[(String, Outcome)],
    now: impl Fn(&str) -> Option<&'a Outcome>,
) -> Vec<String> {
    let regression = |(problem, old): &(String, Outcome)| match now(problem) {
        Some(new) => Some(format!("{problem}: {}", old.lost_in(new)?)),
        None => Some(format!("{problem}: was not run")),
    };
    released.iter().filter_map(regression).collect()
}
