//! What an explanation says, whatever it is written in. A story is a list of finished blocks, so
//! writing it down takes no knowledge of proofs.

use std::fmt::Display;

use meander_schema::{Rational, StartTerms, Strategy};

use super::numbers::float;

pub struct Story {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    /// Opens one half of a story that has two.
    Chapter(String),
    Heading(String),
    /// A page folds the section that it opens.
    FoldedHeading(String),
    Prose(String),
    /// Lines of terms or sums.
    Formulas(Vec<String>),
    /// The same, but a page folds them behind the summary if they are many.
    Listing {
        summary: String,
        lines: Vec<String>,
    },
    /// The first part holds the root, and each later one goes on from a row of an earlier one.
    Tree(Vec<Part>),
    /// Figures side by side. Text leaves them out.
    Figures(Vec<Figure>),
    /// Text leaves it out.
    Graph(Graph),
}

/// ` from main`, ` from basic terms`, or nothing for all terms.
pub fn origin(start: &StartTerms) -> String {
    match start {
        StartTerms::All => String::new(),
        StartTerms::Basic | StartTerms::One(_) => format!(" from {start}"),
    }
}

pub fn title(claim: impl Display, strategy: Strategy, start: &StartTerms) -> String {
    let origin = origin(start);
    format!("The system is {claim} under {strategy} rewriting{origin}")
}

/// What a scheduler chooses under the strategy.
pub fn choices(strategy: Strategy) -> &'static str {
    match strategy == Strategy::Innermost {
        true => "innermost redexes and rules",
        false => "redexes and rules",
    }
}

pub fn listing(summary: String, lines: Vec<String>) -> Block {
    Block::Listing { summary, lines }
}

pub fn heading(text: impl Into<String>) -> Block {
    Block::Heading(text.into())
}

pub fn prose(text: impl Into<String>) -> Block {
    Block::Prose(text.into())
}

pub type Part = Vec<Row>;

pub struct Row {
    /// The row of its parent.
    pub parent: Option<usize>,
    /// The number of branchings above it.
    pub indent: usize,
    /// If it has siblings, whether it is the last of them.
    pub branch: Option<bool>,
    pub probability: String,
    pub term: Vec<Span>,
    /// What is said beside the term.
    pub note: String,
}

pub struct Span {
    pub text: String,
    pub emphasis: Emphasis,
}

/// Appends text, to the last span if that has the same emphasis.
pub fn push_span(spans: &mut Vec<Span>, text: &str, emphasis: Emphasis) {
    match spans.last_mut() {
        Some(last) if last.emphasis == emphasis => last.text.push_str(text),
        _ => spans.push(Span {
            text: text.to_owned(),
            emphasis,
        }),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Emphasis {
    None,
    Redex,
    Mark,
}

impl Emphasis {
    pub fn brackets(self) -> [&'static str; 2] {
        match self {
            Emphasis::None => ["", ""],
            Emphasis::Redex => ["⟨", "⟩"],
            Emphasis::Mark => ["[", "]"],
        }
    }
}

pub struct Graph {
    pub groups: Vec<Group>,
    /// Nodes are numbered through all groups.
    pub edges: Vec<(usize, usize)>,
    pub caption: String,
}

pub struct Group {
    pub name: String,
    /// Whether it goes without a colour.
    pub is_plain: bool,
    pub nodes: Vec<String>,
}

pub struct Figure {
    pub plot: Plot,
    /// What the horizontal axis shows.
    pub axis: &'static str,
    pub caption: String,
}

pub enum Plot {
    Bars(Vec<Bar>),
    /// Each line has its values at 0, 1, 2 and so on. None of them is negative.
    Lines {
        lines: Vec<Vec<f64>>,
        is_logarithmic: bool,
    },
    /// One such line, and a level one at the bound.
    Bounded {
        line: Vec<f64>,
        bound: f64,
        label: String,
    },
}

pub struct Bar {
    /// What stands below it.
    pub label: Number,
    pub height: Number,
}

impl Bar {
    pub fn new(label: String, step: &Rational, probability: &Rational) -> Bar {
        Bar {
            label: Number {
                exact: label,
                value: float(step),
            },
            height: Number {
                exact: probability.to_string(),
                value: float(probability),
            },
        }
    }
}

/// A figure shows the exact text where there is room for it.
pub struct Number {
    pub exact: String,
    pub value: f64,
}
