//! A story as text. Prose is wrapped, trees are drawn with box characters, and colour adds nothing
//! that the brackets do not say.

use anstyle::{AnsiColor, Style};
use itertools::Itertools;

use crate::explain::story::{Block, Emphasis, Part, Span, Story};

/// Prose is wrapped at this many columns.
const TEXT_WIDTH: usize = 92;

const HEADING: Style = Style::new().bold();
const REDEX: Style = AnsiColor::Blue.on_default().underline();
const MARK: Style = AnsiColor::Green.on_default().bold();
const NOTE: Style = Style::new().dimmed();

struct Pen {
    has_colour: bool,
}

impl Pen {
    fn styled(&self, style: Style, text: &str) -> String {
        if self.has_colour {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }

    fn span(&self, Span { text, emphasis }: &Span) -> String {
        match emphasis {
            Emphasis::None => text.clone(),
            Emphasis::Redex => self.styled(REDEX, text),
            Emphasis::Mark => self.styled(MARK, text),
        }
    }

    fn part(&self, part: &Part) -> String {
        // What stands before the rows below each row.
        let mut margins: Vec<String> = Vec::new();
        let mut lines: Vec<String> = Vec::new();
        for row in part {
            let above = row.parent.map_or("  ", |parent| &margins[parent]);
            let (own, below) = match row.branch {
                None => ("", ""),
                Some(false) => ("├─ ", "│  "),
                Some(true) => ("└─ ", "   "),
            };
            let term: String = row.term.iter().map(|span| self.span(span)).collect();
            lines.push(format!(
                "{above}{own}{}  {term}   {}",
                row.probability,
                self.styled(NOTE, &row.note)
            ));
            margins.push(format!("{above}{below}"));
        }
        lines.join("\n")
    }

    fn block(&self, block: &Block) -> Option<String> {
        Some(match block {
            Block::Chapter(name) => self.styled(HEADING, &format!("== {name} ==")),
            Block::Heading(heading) | Block::FoldedHeading(heading) => {
                self.styled(HEADING, heading)
            }
            Block::Prose(text) => {
                textwrap::fill(text, textwrap::Options::new(TEXT_WIDTH).break_words(false))
            }
            Block::Formulas(lines) | Block::Listing { lines, .. } => {
                lines.iter().map(|line| format!("  {line}")).join("\n")
            }
            Block::Tree(parts) => {
                let title = |index: usize| {
                    if index == 0 {
                        String::new()
                    } else {
                        format!("  Part {}:\n", index + 1)
                    }
                };
                parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| title(index) + &self.part(part))
                    .join("\n\n")
            }
            Block::Figures(_) | Block::Graph(_) => return None,
        })
    }
}

pub fn render(story: &Story, has_colour: bool) -> String {
    let pen = Pen { has_colour };
    let blocks = story.blocks.iter().filter_map(|block| pen.block(block));
    blocks.fold(pen.styled(HEADING, &story.title), |text, block| {
        text + "\n\n" + &block
    }) + "\n"
}
