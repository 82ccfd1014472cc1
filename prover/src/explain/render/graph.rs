//! A graph as SVG. Its nodes stand in one column, group by group, so that it fits a narrow screen
//! however many there are. Arrows down the column bow to the right, and the others to the left.

use html_escape::encode_text;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::boxes::{BASELINE, BOX, CORNER, LETTER, PADDING};
use crate::explain::story::Graph;

/// The width of the whole figure.
const WIDTH: f64 = 360.0;
/// A name with more letters is cut short.
const LONGEST_NAME: usize = 22;
/// No box is narrower, so that arrows pass by the names of the groups.
const NARROWEST_BOX: f64 = 150.0;
/// From the top of a box to that of the next.
const ROW: f64 = 34.0;
/// The space for the name of a group.
const HEADER: f64 = 26.0;
/// The space between groups.
const GAP: f64 = 4.0;
/// From the middle of a box's side to where an arrow meets it.
const PORT: f64 = 6.0;
/// How far out the shortest arrow is pulled.
const LEAST_BOW: f64 = 30.0;
/// An arrow of this length is pulled half of the remaining way to the edge.
const BOW: f64 = 120.0;
/// `page.css` has so many colours for groups.
const COLOURS: usize = 4;

const ARROWHEAD: &str = r#"<defs><marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path class="tip" d="M0 0L8 4L0 8z"/></marker></defs>"#;

fn shortened(name: &str) -> String {
    if name.width() <= LONGEST_NAME {
        return name.to_owned();
    }
    let mut used = 0;
    let fitting = name.chars().take_while(|letter| {
        used += letter.width().unwrap_or(0);
        used < LONGEST_NAME
    });
    fitting.chain(['…']).collect()
}

fn text_width(name: &str) -> f64 {
    shortened(name).width() as f64 * LETTER
}

fn node(name: &str, top: f64, width: f64) -> String {
    let length = text_width(name);
    format!(
        r#"<g><title>{}</title><rect class="function" x="{:.1}" y="{top}" width="{width:.1}" height="{BOX}" rx="{CORNER}"/><text class="name" x="{:.1}" y="{}" textLength="{length:.1}">{}</text></g>"#,
        encode_text(name),
        (WIDTH - width) / 2.0,
        (WIDTH - length) / 2.0,
        top + BASELINE,
        encode_text(&shortened(name))
    )
}

/// From the middle of one box of this width to that of another. Longer arrows bow further out.
fn arrow(from: f64, to: f64, width: f64) -> String {
    let side = if to > from { 1.0 } else { -1.0 };
    let x = (WIDTH + side * width) / 2.0;
    let room = (WIDTH - width) / 2.0;
    let length = (to - from).abs();
    let bow = x + side * (LEAST_BOW + (room - LEAST_BOW) * length / (length + BOW));
    // Arrows leave and arrive at different heights, so that their ends can be told apart.
    let port = if from == to {
        -side * PORT
    } else {
        side * PORT
    };
    let start = from + port;
    let end = to - port;
    format!(
        r#"<path class="call" marker-end="url(#tip)" d="M{x:.1} {start}C{bow:.1} {start} {bow:.1} {end} {x:.1} {end}"/>"#
    )
}

pub fn draw(graph: &Graph) -> String {
    let names = graph.groups.iter().flat_map(|group| &group.nodes);
    let width = names
        .map(|name| text_width(name) + 2.0 * PADDING)
        .fold(NARROWEST_BOX, f64::max);
    let mut bands = String::new();
    let mut labels = String::new();
    let mut top = 0.0;
    let mut middles: Vec<f64> = Vec::new();
    for (index, group) in graph.groups.iter().enumerate() {
        let height = HEADER + ROW * group.nodes.len() as f64;
        let colour = match group.is_plain {
            true => String::new(),
            false => format!(" band{}", index % COLOURS),
        };
        bands += &format!(
            r#"<rect class="band{colour}" y="{top}" width="{WIDTH}" height="{height}" rx="{CORNER}"/>"#
        );
        labels += &format!(
            r#"<text class="group" x="{}" y="{}" text-anchor="middle">{}</text>"#,
            WIDTH / 2.0,
            top + BASELINE,
            encode_text(&group.name)
        );
        for (row, name) in group.nodes.iter().enumerate() {
            let y = top + HEADER + ROW * row as f64;
            labels += &node(name, y, width);
            middles.push(y + BOX / 2.0);
        }
        top += height + GAP;
    }
    let edges = graph.edges.iter();
    let arrows: String = edges
        .map(|&(from, to)| arrow(middles[from], middles[to], width))
        .collect();
    let caption = encode_text(&graph.caption);
    format!(
        r#"<figure class="graph"><svg role="img" aria-label="Call graph" viewBox="0 0 {WIDTH} {top}">{ARROWHEAD}{bands}{arrows}{labels}</svg><figcaption>{caption}</figcaption></figure>"#
    )
}
