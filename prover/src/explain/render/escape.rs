//! A name may hold characters that are invisible, or that steer a terminal or the direction of the
//! text. They are escaped in the finished story, so that no sentence or figure can forget to.

use meander_schema::text::one_line;

use crate::explain::story::{Block, Story};

pub fn escaped(mut story: Story) -> Story {
    let blocks = story.blocks.iter_mut().flat_map(texts);
    for text in blocks.chain([&mut story.title]) {
        *text = one_line(text);
    }
    story
}

/// All of a block's text but its numbers.
fn texts(block: &mut Block) -> Vec<&mut String> {
    match block {
        Block::Chapter(text)
        | Block::Heading(text)
        | Block::FoldedHeading(text)
        | Block::Prose(text) => vec![text],
        Block::Formulas(lines) => lines.iter_mut().collect(),
        Block::Listing { summary, lines } => lines.iter_mut().chain([summary]).collect(),
        Block::Tree(parts) => {
            let rows = parts.iter_mut().flatten();
            rows.flat_map(|row| {
                let spans = row.term.iter_mut().map(|span| &mut span.text);
                spans.chain([&mut row.note])
            })
            .collect()
        }
        Block::Figures(figures) => figures.iter_mut().map(|it| &mut it.caption).collect(),
        Block::Graph(graph) => {
            let groups = graph.groups.iter_mut();
            let names = groups.flat_map(|group| group.nodes.iter_mut().chain([&mut group.name]));
            names.chain([&mut graph.caption]).collect()
        }
    }
}
