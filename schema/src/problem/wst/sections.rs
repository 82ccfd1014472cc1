//! What the name of a section means.

use super::find_arrow;
use crate::problem::source::Word;

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Variables,
    Rules,
    Signature,
    Setting,
    /// `COMMENT`, or any name that means nothing else.
    Free,
    /// It asks the question that is named here.
    Refused(&'static str),
    /// Probably a slip for the name given here.
    Mistaken(&'static str),
}

const NAMES: [(&str, Section); 28] = [
    ("VAR", Section::Variables),
    ("RULES", Section::Rules),
    ("GOAL", Section::Setting),
    ("STRATEGY", Section::Setting),
    ("STARTTERM", Section::Setting),
    ("SIG", Section::Signature),
    ("SIGNATURE", Section::Signature),
    ("COMMENT", Section::Free),
    (
        "THEORY",
        Section::Refused("equational rewriting, or any theory but `Ints`"),
    ),
    ("EQUATIONS", Section::Refused("equational rewriting")),
    ("AXIOMS", Section::Refused("equational rewriting")),
    ("CONDITIONTYPE", Section::Refused("conditional rewriting")),
    ("CONDITIONS", Section::Refused("conditional rewriting")),
    ("PAIRS", Section::Refused("a dependency pair problem")),
    ("PROBLEM", Section::Refused("another kind of problem")),
    ("RELATIVE", Section::Refused("relative rewriting")),
    (
        "REPLACEMENT-MAP",
        Section::Refused("context-sensitive rewriting"),
    ),
    (
        "CONTEXTSENSITIVE",
        Section::Refused("context-sensitive rewriting"),
    ),
    ("SORTS", Section::Refused("many-sorted rewriting")),
    ("SIGNATURES", Section::Refused("many-sorted rewriting")),
    ("TYPES", Section::Refused("many-sorted rewriting")),
    (
        "FUN",
        Section::Refused("typed rewriting, or an ARI declaration in a WST file"),
    ),
    (
        "FORMAT",
        Section::Refused("an ARI declaration in a WST file"),
    ),
    ("PRULE", Section::Mistaken("RULES")),
    ("VARIABLE", Section::Mistaken("VAR")),
    ("VARIABLES", Section::Mistaken("VAR")),
    ("START", Section::Mistaken("STARTTERM")),
    ("STRATEGIES", Section::Mistaken("STRATEGY")),
];

/// Values that show what a section of any name is meant to be.
const VALUES: [(&str, &str); 7] = [
    ("INNERMOST", "STRATEGY"),
    ("OUTERMOST", "STRATEGY"),
    ("BASIC", "STARTTERM"),
    ("CONSTRUCTOR-BASED", "STARTTERM"),
    ("AST", "GOAL"),
    ("PAST", "GOAL"),
    ("SAST", "GOAL"),
];

/// So many characters of a section are enough to tell what it is.
const GLANCE: usize = 120;

pub fn named(name: Word<'_>) -> Option<Section> {
    let entry = NAMES.iter().find(|(known, _)| name.is(known));
    entry.map(|&(_, section)| section)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '-' || c == '_'
}

/// The name and meaning of the section whose `(` comes just before `text`.
pub fn classify(text: &str) -> (Word<'_>, Section) {
    let text = text.trim_start();
    let cut = text.char_indices().nth(GLANCE);
    let glance = &text[..cut.map_or(text.len(), |(at, _)| at)];
    let from_name = glance.trim_start_matches(|c: char| !c.is_alphanumeric() && c != ')');
    let after = from_name.trim_start_matches(is_in_name);
    let name = Word {
        text: &from_name[..from_name.len() - after.len()],
        offset: glance.len() - from_name.len(),
    };
    let is_set_off = name.offset == 0
        && (after.chars().next()).is_none_or(|c| c.is_whitespace() || "()".contains(c));
    let section = match named(name) {
        Some(section @ (Section::Free | Section::Refused(_))) => section,
        Some(section) if is_set_off => section,
        _ => (near_miss(name.text))
            .or_else(|| suggested_by_content(glance))
            .map_or(Section::Free, Section::Mistaken),
    };
    (name, section)
}

/// Prose such as `(Fig. 3)` is held only against the names that most files have.
fn near_miss(name: &str) -> Option<&'static str> {
    let capitals = name.to_uppercase();
    NAMES.iter().find_map(|&(known, section)| {
        let is_guarded = match section {
            Section::Variables | Section::Rules | Section::Setting => true,
            Section::Signature | Section::Refused(_) => capitals == name,
            Section::Free | Section::Mistaken(_) => false,
        };
        let slips = if known.len() > 6 { 2 } else { 1 };
        let is_near = is_guarded
            && capitals.chars().count().abs_diff(known.len()) <= slips
            && strsim::osa_distance(&capitals, known) <= slips;
        is_near.then_some(known)
    })
}

/// Recognises `(EVALUATION INNERMOST)`, `(WEAK a -> b)` and `(a -> b)`.
fn suggested_by_content(glance: &str) -> Option<&'static str> {
    let mut open: usize = 0;
    let mut outside_parentheses = String::new();
    for c in glance.chars() {
        match c {
            '(' => open += 1,
            ')' if open == 0 => break,
            ')' => open -= 1,
            _ if open == 0 => outside_parentheses.push(c),
            _ => {}
        }
    }
    let arrow = find_arrow(&outside_parentheses);
    let head = arrow.map_or(&*outside_parentheses, |(before, _)| before);
    match head.split_whitespace().collect::<Vec<&str>>()[..] {
        [_] | [_, _] if arrow.is_some() => Some("RULES"),
        [last] | [_, last] => (VALUES.iter())
            .find(|(value, _)| last.eq_ignore_ascii_case(value))
            .map(|&(_, name)| name),
        _ => None,
    }
}
