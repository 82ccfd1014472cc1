//! A checked certificate, told as a textbook would tell it.
//!
//! The checker's findings are first turned into a [`story`], which [`render`] then writes as text
//! or as a page. [`termination`] tells a proof of termination, [`indexed`] a disproof by indexed
//! terms, and [`disproof`] any other disproof on terms. [`integers`] tells all about systems with
//! integers. Nothing here decides whether a condition holds, or touches a file or a terminal.

mod disproof;
mod indexed;
pub(crate) mod integers;
mod numbers;
mod random;
mod render;
mod story;
pub(crate) mod termination;
mod words;

use meander_check::findings::{Examined, Findings};
use meander_check::{Question, Refusal};
use meander_schema::Claim;
use meander_schema::certificate::Disproof;

use disproof::Summary;
use indexed::Indexed;
use render::{escape, html, text};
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
    let has_figures = medium == Medium::Html;
    let story = escape::escaped(
        match meander_check::examine_any(bytes, Question::default())? {
            Examined::Terms(findings) => tell(&findings, has_figures),
            Examined::Integers(findings) => integers::tell(&findings, has_figures),
        },
    );
    Ok(match medium {
        Medium::Text => text::render(&story, false),
        Medium::ColouredText => text::render(&story, true),
        Medium::Html => html::render(&story),
    })
}

/// The lines that follow the answer for a disproof that the checker has accepted.
pub(crate) fn summarise(half: &Disproof, findings: &Findings) -> Summary {
    match Indexed::of(half, findings) {
        Some(indexed) => indexed.summary(),
        None => Summary::of(half),
    }
}

fn tell(findings: &Findings, has_figures: bool) -> Story {
    let Findings {
        certificate,
        certified,
        ..
    } = findings;
    let disproved = |half| match Indexed::of(half, findings) {
        Some(indexed) => indexed.tell(certified.theorem, has_figures),
        None => disproof::tell(half, certified, has_figures),
    };
    let terminating = |proof| termination::tell(proof, findings, has_figures);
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
