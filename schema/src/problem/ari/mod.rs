//! The ARI format, with the liberties that real files take.

mod comments;

use std::collections::{BTreeSet, HashMap};

use super::Problem;
use super::format::keyword;
use super::source::{Parsed, Source, Word};
use super::weight::Weight;
use super::wst::find_arrow;
use crate::term::TermPool;
use crate::text::quoted;
use crate::{ReadError, Term};

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Open,
    Close,
    Bare,
    Quoted,
    End,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    class: Class,
    word: Word<'a>,
}

struct Parser<'a> {
    text: &'a str,
    /// Where the token after `next` starts, or the blanks before it.
    cursor: usize,
    next: Token<'a>,
    source: Source<'a>,
    arities: HashMap<&'a str, BTreeSet<usize>>,
    /// `None` until `(format …)` is read.
    probabilistic: Option<bool>,
}

/// Whether a form can start with this word.
pub fn is_keyword(word: Word<'_>) -> bool {
    let keywords = ["format", "fun", "sort", "rule", "prule", "meta-info"];
    Source::is_setting(word) || keywords.iter().any(|known| word.is(known))
}

pub fn read(text: &str) -> Parsed<Problem> {
    let next = Token {
        class: Class::End,
        word: Word {
            text: "",
            offset: 0,
        },
    };
    let mut parser = Parser {
        text,
        cursor: 0,
        next,
        source: Source::new(text),
        arities: HashMap::new(),
        probabilistic: None,
    };
    // Declarations may follow the rules that use them, so the rules are read last.
    let forms = parser.top_level_forms()?;
    let mut rules: Vec<usize> = Vec::new();
    for form in forms {
        let keyword = parser.enter(form)?;
        if keyword.is("rule") || keyword.is("prule") {
            rules.push(form);
        } else {
            parser.declaration(keyword)?;
        }
    }
    let Some(probabilistic) = parser.probabilistic else {
        let cause = match text.trim().is_empty() {
            true => "the file is empty: write a rule, such as `g(x) -> {1/2: x, 1/2: g(g(x))}`",
            false => "the file has no `(format PTRS)` or `(format TRS)`",
        };
        return Err(parser.source.error(0, cause));
    };
    for form in rules {
        let keyword = parser.enter(form)?;
        parser.rule(keyword, probabilistic)?;
    }
    parser.source.finish(probabilistic)
}

impl<'a> Parser<'a> {
    /// Returns the next token and scans the one after it.
    fn advance(&mut self) -> Parsed<Token<'a>> {
        let offset = comments::skip_blanks(&mut self.source, self.text, self.cursor)?;
        let rest = &self.text[offset..];
        let (class, text, length) = match rest.as_bytes().first() {
            None => (Class::End, "", 0),
            Some(b'(') => (Class::Open, "(", 1),
            Some(b')') => (Class::Close, ")", 1),
            Some(b'|') => match rest[1..].split_once('|') {
                Some((text, _)) => {
                    comments::admit_quotation(&self.source, Word { text, offset }, 1)?;
                    (Class::Quoted, text, text.len() + 2)
                }
                None => return Err(self.source.error(offset, "this `|` is never closed")),
            },
            Some(_) => {
                let ends = |c: char| matches!(c, '(' | ')' | ';') || c.is_whitespace();
                let length = rest.find(ends).unwrap_or(rest.len());
                (Class::Bare, &rest[..length], length)
            }
        };
        self.cursor = offset + length;
        Ok(std::mem::replace(
            &mut self.next,
            Token {
                class,
                word: Word { text, offset },
            },
        ))
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        let Token { class, word } = self.next;
        self.source.unexpected(
            word.offset,
            expected,
            (class != Class::End).then_some(word.text),
        )
    }

    fn expect(&mut self, class: Class, expected: &str) -> Parsed<Word<'a>> {
        if self.next.class != class {
            return Err(self.unexpected(expected));
        }
        Ok(self.advance()?.word)
    }

    fn name(&mut self) -> Parsed<Word<'a>> {
        let class = if self.next.class == Class::Quoted {
            Class::Quoted
        } else {
            Class::Bare
        };
        let name = self.expect(class, "a name")?;
        self.source.admit_name(name)?;
        Ok(name)
    }

    /// Checks that the parentheses balance, and returns the offset of each outermost one,
    /// except those of `meta-info`.
    fn top_level_forms(&mut self) -> Parsed<Vec<usize>> {
        let mut forms: Vec<usize> = Vec::new();
        self.advance()?;
        while self.next.class != Class::End {
            if self.next.class == Class::Close {
                return Err(self
                    .source
                    .error(self.next.word.offset, "this parenthesis closes nothing"));
            }
            let start = self.next.word.offset;
            if self.next.class == Class::Open && keyword(&self.text[self.cursor..]).is("meta-info")
            {
                self.cursor = comments::skip_meta_info(&mut self.source, self.text, start)?;
                self.advance()?;
                continue;
            }
            if self.next.class != Class::Open && self.is_at_bare_rule() {
                let cause = "formats do not mix: this is a bare rule, but the file is in ARI; \
                             write it with `rule` or `prule`, or remove the ARI";
                return Err(self.source.error(start, cause));
            }
            self.expect(Class::Open, "`(`")?;
            let mut open: usize = 1;
            while open > 0 {
                match self.advance()?.class {
                    Class::Open => open += 1,
                    Class::Close => open -= 1,
                    Class::End => {
                        return Err(self.source.error(start, "this parenthesis is never closed"));
                    }
                    Class::Bare | Class::Quoted => {}
                }
            }
            forms.push(start);
        }
        Ok(forms)
    }

    fn is_at_bare_rule(&self) -> bool {
        let line = self.text[self.next.word.offset..].split(['\n', ';']).next();
        line.and_then(find_arrow).is_some()
    }

    /// Reads a word, or a whole term in parentheses.
    fn value(&mut self) -> Parsed<Word<'a>> {
        if matches!(self.next.class, Class::Close | Class::End) {
            return Err(self.unexpected("a value"));
        }
        let offset = self.next.word.offset;
        let mut open: usize = 0;
        loop {
            let end = self.cursor;
            match self.advance()?.class {
                Class::Open => open += 1,
                Class::Close => open -= 1,
                Class::Bare | Class::Quoted | Class::End => {}
            }
            if open == 0 {
                let text = &self.text[offset..end];
                return Ok(Word { text, offset });
            }
        }
    }

    /// Moves into the form at `offset` and returns its keyword.
    fn enter(&mut self, offset: usize) -> Parsed<Word<'a>> {
        self.cursor = offset + 1;
        self.advance()?;
        self.expect(Class::Bare, "a keyword such as `fun` or `prule`")
    }

    fn declaration(&mut self, keyword: Word<'a>) -> Parsed<()> {
        if keyword.is("format") {
            self.format()?;
        } else if keyword.is("fun") {
            let name = self.name()?;
            if self.next.class == Class::Open || self.next.word.is(":") {
                let what = "many-sorted rewriting (a `fun` with a type in place of an arity)";
                return Err(self.source.refuse(self.next.word.offset, what));
            }
            let Ok(arity) = self.next.word.text.parse::<usize>() else {
                return Err(self.unexpected("an arity"));
            };
            self.advance()?;
            self.arities.entry(name.text).or_default().insert(arity);
        } else if Source::is_setting(keyword) {
            let value = self.value()?;
            self.source.set(keyword, value)?;
        } else {
            let cause = format!("unknown keyword {}", quoted(keyword.text));
            return Err(self.source.error(keyword.offset, cause));
        }
        if self.next.word.is(":theory") {
            return Err(self
                .source
                .refuse(self.next.word.offset, "equational rewriting"));
        }
        if self.next.word.is(":replacement-map") {
            return Err(self
                .source
                .refuse(self.next.word.offset, "context-sensitive rewriting"));
        }
        self.expect(Class::Close, "`)`").map(drop)
    }

    fn format(&mut self) -> Parsed<()> {
        let format = self.expect(Class::Bare, "`PTRS` or `TRS`")?;
        if self.probabilistic.is_some() {
            return Err(self
                .source
                .error(format.offset, "a second format: a file holds one problem"));
        }
        let question = match format.text.to_ascii_uppercase().as_str() {
            "PTRS" | "TRS" => {
                self.probabilistic = Some(format.is("PTRS"));
                return Ok(());
            }
            "ETRS" => "equational rewriting",
            "CTRS" | "CSCTRS" => "conditional rewriting",
            "CSTRS" => "context-sensitive rewriting",
            "LCTRS" => "logically constrained rewriting",
            "MSTRS" => "many-sorted rewriting",
            "HIGHER-ORDER" => "higher-order rewriting",
            _ => "an unknown kind of problem",
        };
        Err(self.source.refuse(
            format.offset,
            &format!("format {} ({question})", quoted(format.text)),
        ))
    }

    fn rule(&mut self, keyword: Word<'a>, probabilistic: bool) -> Parsed<()> {
        if keyword.is("prule") && !probabilistic {
            return Err(self
                .source
                .error(keyword.offset, "`prule` needs `(format PTRS)`"));
        }
        let offset = self.next.word.offset;
        let lhs = self.term(1)?;
        let outcomes = if keyword.is("prule") {
            self.outcomes()?
        } else {
            vec![(Weight::absent(), self.term(1)?)]
        };
        if self.next.word.is(":cost") {
            self.advance()?;
            let cost = self.expect(Class::Bare, "a cost")?;
            if cost.text.bytes().all(|digit| digit == b'0') {
                return Err(self
                    .source
                    .refuse(cost.offset, "relative rewriting (`:cost 0`)"));
            }
            if !cost.text.bytes().all(|digit| digit.is_ascii_digit()) {
                return Err(self.source.unexpected(
                    cost.offset,
                    "an integer as the cost",
                    Some(cost.text),
                ));
            }
        }
        self.expect(Class::Close, "`)` after the right-hand side")?;
        self.source.add_rule(offset, lhs, outcomes)
    }

    fn outcomes(&mut self) -> Parsed<Vec<(Weight, Term)>> {
        let mut outcomes: Vec<(Weight, Term)> = Vec::new();
        self.expect(
            Class::Open,
            "a list of outcomes, as in `((a :prob 1) (b :prob 1))`",
        )?;
        while self.next.class != Class::Close {
            self.expect(Class::Open, "an outcome, as in `(a :prob 1)`")?;
            let term = self.term(1)?;
            let mut weight = Weight::absent();
            if self.next.word.is(":prob") {
                self.advance()?;
                let word = self.expect(Class::Bare, "a weight")?;
                weight = self.source.weight(word)?;
            }
            self.expect(Class::Close, "`:prob` or `)` after the outcome's term")?;
            outcomes.push((weight, term));
        }
        self.advance()?;
        Ok(outcomes)
    }

    fn term(&mut self, depth: usize) -> Parsed<Term> {
        self.source
            .within_limit(self.next.word.offset, TermPool::admit_depth(depth))?;
        let applied = self.next.class == Class::Open;
        if applied {
            self.advance()?;
        }
        let name = self.name()?;
        let mut args: Vec<Term> = Vec::new();
        if applied {
            while self.next.class != Class::Close {
                args.push(self.term(depth + 1)?);
            }
            self.advance()?;
        }
        match self.arities.get(name.text) {
            None if args.is_empty() => Ok(self.source.variable(name)),
            Some(arities) if arities.contains(&args.len()) => self.source.application(name, args),
            _ => Err(self.misapplied(name, args.len())),
        }
    }

    fn misapplied(&self, name: Word<'_>, given: usize) -> ReadError {
        let shown = quoted(name.text);
        let cause = match self.arities.get(name.text) {
            None => format!(
                "{shown} is applied to arguments but is not declared, which makes it a variable: \
                 add `(fun {} {given})`",
                shown.trim_matches('`')
            ),
            Some(arities) => {
                let declared: Vec<String> = arities.iter().map(usize::to_string).collect();
                format!(
                    "{shown} is declared with arity {} but has {given} here",
                    declared.join(" or ")
                )
            }
        };
        self.source.error(name.offset, cause)
    }
}
