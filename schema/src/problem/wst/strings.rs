//! String rewriting (`.srs`): the rule `a b -> c` stands for `a(b(x)) -> c(x)`.

use std::collections::HashSet;

use itertools::Itertools;

use super::rules::leading_weight;
use super::{Parser, find_arrow, line_comments};
use crate::Term;
use crate::problem::source::{Parsed, Word};
use crate::problem::weight::Weight;
use crate::term::TermPool;
use crate::text::quoted;

/// Whether the rules have none of the parentheses and weights that only terms have.
pub fn may_be_strings(rules: &str) -> bool {
    let mut rest = rules;
    while let Some((_, after)) = find_arrow(rest) {
        if leading_weight(after.trim_start().trim_start_matches('{').trim_start()).is_some() {
            return false;
        }
        rest = after;
    }
    !rules.contains('(') && !rules.contains("||")
}

/// Whether a letter could be a misplaced mark of a term rule, as in `a -> b | c == d`.
pub fn has_marks(rules: &str) -> bool {
    rules.contains([':', '|', '{', '}', ';'])
}

/// The first of `x`, `y`, `z`, `x1`, `x2`, … that is no letter.
fn variable(rules: &[StringRule<'_>]) -> Term {
    let sides = rules.iter().flat_map(|rule| &rule.sides);
    let letters: HashSet<&str> = sides.flatten().map(|letter| letter.text).collect();
    let indexed = (1..).map(|index: usize| format!("x{index}"));
    let mut names = ["x", "y", "z"].map(String::from).into_iter().chain(indexed);
    let name = names.find(|name| !letters.contains(name.as_str()));
    Term::var(name.expect("the names do not run out").into())
}

struct StringRule<'a> {
    offset: usize,
    sides: [Vec<Word<'a>>; 2],
}

impl<'a> Parser<'a> {
    /// Reads the rules that start at each of these places.
    pub(super) fn string_rules(&mut self, places: &[&'a str]) -> Parsed<()> {
        let mut rules: Vec<StringRule<'a>> = Vec::new();
        for place in places {
            self.rest = place;
            while !self.is_after_rules() {
                rules.push(self.string_rule()?);
            }
        }
        self.doubt_letters(&rules)?;
        let end = variable(&rules);
        for StringRule { offset, sides } in rules {
            let [lhs, rhs] = sides.map(|letters| {
                let mut letters = letters.into_iter().rev();
                letters.try_fold(end.clone(), |rest, letter| {
                    self.source.application(letter, vec![rest])
                })
            });
            (self.source).add_rule(offset, lhs?, vec![(Weight::absent(), rhs?)])?;
        }
        Ok(())
    }

    /// Papers write `ab -> ε` for `a b ->`, and `a^2` for `a a`.
    fn doubt_letters(&mut self, rules: &[StringRule<'a>]) -> Parsed<()> {
        let sides = || rules.iter().flat_map(|rule| &rule.sides);
        let long = sides().flatten().find(|it| it.text.chars().count() > 1);
        if let Some(word) = long.filter(|_| sides().all(|side| side.len() <= 1)) {
            let doubt = format!(
                "{} is one letter, as blanks separate letters: for several, write {}",
                quoted(word.text),
                quoted(&word.text.chars().join(" "))
            );
            if self.is_bare {
                let cause = format!("{doubt}; for one, put the rules inside `(RULES …)`");
                return Err(self.source.error(word.offset, cause));
            }
            self.source.note(word.offset, doubt);
        }
        for letter in sides().flatten().unique_by(|letter| letter.text) {
            let instead = match letter.text {
                "ε" | "ϵ" | "λ" => "the empty word: for that, leave the side empty",
                text if crate::start::split_power(text).is_some() => "a power: write that out",
                text if self.is_bare && line_comments::starts_with_mark(text) => {
                    "a comment: that needs a line of its own, without an arrow"
                }
                _ => continue,
            };
            let doubt = format!("{} is a letter here, not {instead}", quoted(letter.text));
            self.source.note(letter.offset, doubt);
        }
        Ok(())
    }

    fn string_rule(&mut self) -> Parsed<StringRule<'a>> {
        let (offset, lhs) = (self.offset(), self.letters()?);
        if lhs.is_empty() {
            return Err(self.unexpected("a letter"));
        }
        self.arrow()?;
        let sides = [lhs, self.letters()?];
        if !self.is_after_rules() && !self.take(",") {
            let cause = "a second arrow in one rule: string rules need a `,` between them";
            return Err(self.source.error(self.offset(), cause));
        }
        Ok(StringRule { offset, sides })
    }

    fn letters(&mut self) -> Parsed<Vec<Word<'a>>> {
        let mut letters: Vec<Word<'a>> = Vec::new();
        let ends = |rest: &str| ["->", "→", ","].iter().any(|mark| rest.starts_with(mark));
        while !self.is_after_rules() && !ends(self.rest) {
            // The variable lies below the last letter.
            let depth = TermPool::admit_depth(letters.len() + 2);
            self.source.within_limit(self.offset(), depth)?;
            letters.push(self.name("a letter")?);
        }
        Ok(letters)
    }
}
