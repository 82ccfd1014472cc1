//! A story as one page that needs nothing else: no script, no font, no network. Trees and figures
//! are SVG, and what is long is folded.

use html_escape::encode_text;
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::boxes::{BASELINE, BOX, CORNER, LETTER, PADDING};
use super::{graph, plot};
use crate::explain::story::{Block, Emphasis, Part, Row, Story};
use crate::explain::words;

/// From the top of a row to that of the next.
const ROW: f64 = 36.0;
/// So many trees are shown, and the sections of the rest are folded.
const OPEN_TREES: usize = 3;
/// On a page, a listing with more lines is folded.
const OPEN_LINES: usize = 20;
/// The space above and below a highlight in a box.
const INSET: f64 = 3.0;
/// How far a branch stands to the right of its parent.
const INDENT: f64 = 34.0;
/// From the left of a box to the edge that leaves it.
const EDGE_OFFSET: f64 = 12.0;
/// The space between a box and its note.
const BEFORE_NOTE: f64 = 12.0;
/// The space that keeps the outlines of boxes from being clipped.
const MARGIN: f64 = 1.0;
/// The height that is added to that of the rows, for the margins above and below.
const UNDER_LAST_ROW: f64 = 4.0;

fn width(text: &str) -> f64 {
    text.width() as f64 * LETTER
}

/// Text that takes exactly its computed width, whatever the font.
fn label(class: &str, x: f64, y: f64, text: &str) -> String {
    format!(
        r#"<text class="{class}" x="{x:.1}" y="{:.1}" textLength="{:.1}">{}</text>"#,
        y + BASELINE,
        width(text),
        encode_text(text)
    )
}

fn rectangle(class: &str, x: f64, y: f64, width: f64, height: f64) -> String {
    format!(
        r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height}" rx="{CORNER}"/>"#
    )
}

/// Draws a row, and returns where it ends.
fn draw(row: &Row, index: usize, svg: &mut String) -> f64 {
    let left = MARGIN + row.indent as f64 * INDENT;
    let top = MARGIN + index as f64 * ROW;
    if let Some(parent) = row.parent {
        let from = MARGIN + parent as f64 * ROW + BOX;
        *svg += &match row.branch {
            Some(_) => format!(
                r#"<path class="edge" d="M{} {from}V{}H{left}"/>"#,
                left - INDENT + EDGE_OFFSET,
                top + BOX / 2.0
            ),
            None => format!(
                r#"<path class="edge" d="M{} {from}V{top}"/>"#,
                left + EDGE_OFFSET
            ),
        };
    }
    let divider = left + width(&row.probability) + 2.0 * PADDING;
    let right =
        divider + row.term.iter().map(|span| width(&span.text)).sum::<f64>() + 2.0 * PADDING;
    *svg += &rectangle("node", left, top, right - left, BOX);
    *svg += &format!(r#"<path class="edge" d="M{divider:.1} {top}v{BOX}"/>"#);
    *svg += &label("probability", left + PADDING, top, &row.probability);
    let mut x = divider + PADDING;
    for span in &row.term {
        let class = match span.emphasis {
            Emphasis::None => "plain",
            Emphasis::Redex => "redex",
            Emphasis::Mark => "mark",
        };
        if span.emphasis != Emphasis::None {
            *svg += &rectangle(class, x, top + INSET, width(&span.text), BOX - 2.0 * INSET);
        }
        *svg += &label(class, x, top, &span.text);
        x += width(&span.text);
    }
    *svg += &label("note", right + BEFORE_NOTE, top, &row.note);
    right + BEFORE_NOTE + width(&row.note)
}

fn part(part: &Part) -> String {
    let mut svg = String::new();
    let width = part
        .iter()
        .enumerate()
        .map(|(index, row)| draw(row, index, &mut svg))
        .fold(0.0, f64::max)
        .ceil()
        + 2.0 * MARGIN;
    let height = (part.len() as f64 - 1.0) * ROW + BOX + UNDER_LAST_ROW;
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    format!(
        r#"<div class="tree"><svg role="img" aria-label="Rewrite sequence tree" {size}>{svg}</svg></div>"#
    )
}

/// Each line is an element, so that it keeps its indent where a narrow screen wraps it.
fn listing(summary: &str, lines: &[String]) -> String {
    let line = |line: &String| match line.strip_prefix("    ") {
        Some(remark) => format!(r#"<span class="remark">{}</span>"#, encode_text(remark)),
        None => format!("<span>{}</span>", encode_text(line)),
    };
    let shown = format!(
        r#"<pre class="listing">{}</pre>"#,
        lines.iter().map(line).join("\n")
    );
    match lines.len() > OPEN_LINES {
        true => format!(
            "<details><summary>{}</summary>{shown}</details>",
            encode_text(summary)
        ),
        false => shown,
    }
}

fn opens_section(block: &Block) -> bool {
    matches!(
        block,
        Block::Chapter(_) | Block::Heading(_) | Block::FoldedHeading(_)
    )
}

fn block(block: &Block) -> String {
    match block {
        Block::Chapter(name) => format!(r#"<h2 class="chapter">{}</h2>"#, encode_text(name)),
        Block::Heading(heading) | Block::FoldedHeading(heading) => {
            format!("<h2>{}</h2>", encode_text(heading))
        }
        Block::Prose(text) => format!("<p>{}</p>", encode_text(text)),
        Block::Formulas(lines) => format!("<pre>{}</pre>", encode_text(&lines.join("\n"))),
        Block::Listing { summary, lines } => listing(summary, lines),
        Block::Graph(drawn) => graph::draw(drawn),
        Block::Tree(parts) => {
            let folded = |(index, rows): (usize, &Part)| match index {
                0 => part(rows),
                _ => format!(
                    "<details><summary>Part {}, {}</summary>{}</details>",
                    index + 1,
                    words::counted(rows.len(), "node"),
                    part(rows)
                ),
            };
            parts.iter().enumerate().map(folded).collect()
        }
        Block::Figures(figures) => {
            let figures = figures.iter().map(plot::draw).join("");
            format!(r#"<div class="plots">{figures}</div>"#)
        }
    }
}

pub fn render(story: &Story) -> String {
    let mut body = String::new();
    let mut trees: usize = 0;
    for section in story.blocks.chunk_by(|_, next| !opens_section(next)) {
        let has_tree = section.iter().any(|block| matches!(block, Block::Tree(_)));
        trees += usize::from(has_tree);
        let content: Vec<String> = section.iter().map(block).collect();
        let is_folded = matches!(section[0], Block::FoldedHeading(_));
        body += &match is_folded || (has_tree && trees > OPEN_TREES) {
            true => format!(
                "<details><summary>{}</summary>\n{}</details>\n",
                content[0],
                content[1..].join("\n")
            ),
            false => format!("<section>{}</section>\n", content.join("\n")),
        };
    }
    let title = encode_text(&story.title);
    let style = include_str!("page.css");
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>{title}</h1>
{body}</main>
</body>
</html>
"#
    )
}
