//! What an explanation says, whatever it is written in. A story is a list of finished blocks, so
//! writing it down takes no knowledge of proofs.

use std::fmt::Display;

use meander_schema::{StartTerms, Strategy};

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
    /// Whether it has siblings, and whether it is the last of them.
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

#[derive(Clone, Copy, PartialEq)]
pub enum Emphasis {
    None,
    Redex,
    Mark,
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

/// A figure shows the exact text where there is room for it.
pub struct Number {
    pub exact: String,
    pub value: f64,
}
