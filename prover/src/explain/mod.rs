//! A checked certificate, told as a textbook would tell it.
//!
//! A proof is first turned into a [`story`], which [`text`] or [`html`] then writes down.
//! [`disproof`] tells the story of a disproof, and asks [`rules`] for all that depends on the proof
//! rule. [`termination`] tells that of a proof of termination. Nothing here touches a file or a
//! terminal.

mod derivations;
mod disproof;
mod entry;
mod escape;
mod fate;
mod figures;
mod graph;
mod html;
mod indexed;
mod ledger;
mod numbers;
mod outline;
mod phrases;
mod plot;
mod rules;
mod sampler;
mod start;
mod story;
pub(crate) mod summary;
pub(crate) mod termination;
mod text;
mod token;
mod tuning;
mod words;

use meander_check::{Certified, Question, Refusal};
use meander_schema::Claim;
use meander_schema::certificate::{self, Certificate};

use story::{Block, Story};

/// What an explanation is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Medium {
    /// Plain text.
    Text,
    /// Text with a terminal's escape codes for colour.
    ColouredText,
    /// One page, with figures, that needs no other file.
    Html,
}

/// Checks the bytes of a certificate and tells its proof. Only what the checker accepts is
/// explained.
///
/// ```
/// use meander::{Medium, Options, Problem, explain, prove};
///
/// let problem = Problem::read(b"(RULES a -> 1/3 : b || 2/3 : c(a,a))")?;
/// let answer = prove(&problem, &Options::for_problem(&problem))?;
/// let certificate = &answer.disproof().expect("it is disproved").certificate;
///
/// let text = explain(certificate.as_bytes(), Medium::Text)?;
/// assert!(text.starts_with("The system is not AST under full rewriting"));
/// assert!(explain(b"no certificate", Medium::Html).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain(bytes: &[u8], medium: Medium) -> Result<String, Refusal> {
    let certified = meander_check::check(bytes, Question::default())?;
    let has_figures = medium == Medium::Html;
    let story = escape::escaped(tell(&certificate::read(bytes)?, &certified, has_figures));
    Ok(match medium {
        Medium::Text => text::render(&story, false),
        Medium::ColouredText => text::render(&story, true),
        Medium::Html => html::render(&story),
    })
}

/// The theorem and the bounds are those that the checker has `certified`.
fn tell(certificate: &Certificate, certified: &Certified, has_figures: bool) -> Story {
    let disproved = |half| match indexed::Indexed::of(half) {
        Some(indexed) => indexed.tell(certified.theorem, has_figures),
        None => disproof::tell(half, certified, has_figures),
    };
    let steps = certified.expected_steps_at_most.as_ref();
    let terminating = |proof| termination::tell(proof, steps, has_figures);
    match (&certificate.termination, &certificate.disproof) {
        (Some(proof), None) => terminating(proof),
        (None, Some(half)) => disproved(half),
        (Some(proof), Some(half)) => {
            let chapter = |claim: Claim, story: Story| {
                let name = Block::Chapter(format!("Why it is {claim}"));
                [name].into_iter().chain(story.blocks)
            };
            let proved = termination::claim(proof);
            let first = chapter(proved, terminating(proof));
            Story {
                title: story::title(
                    format!("{proved}, {}", half.claim),
                    half.strategy,
                    &half.start,
                ),
                blocks: first.chain(chapter(half.claim, disproved(half))).collect(),
            }
        }
        (None, None) => unreachable!("a certificate that is read has a claim"),
    }
}
