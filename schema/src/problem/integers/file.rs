//! The sections and rules of a file, as they are written.

use std::collections::HashSet;

use super::expression::Expression;
use super::tokens::{Dialect, Kind, Parser};
use crate::problem::format::keyword;
use crate::problem::source::{Parsed, Word};
use crate::problem::wst;
use crate::text::quoted;

#[derive(Default)]
pub struct File<'a> {
    pub starts: Vec<Start<'a>>,
    /// What `(VAR …)` lists, in our notation.
    pub variables: Option<HashSet<&'a str>>,
    pub rules: Vec<Rule<'a>>,
}

pub enum Start<'a> {
    /// `ALL`, `BASIC` or another word for them.
    Keyword(Word<'a>, crate::Start),
    Call(Expression<'a>),
    /// KoAT's: the symbol with any arguments.
    Symbol(Word<'a>),
}

pub struct Rule<'a> {
    pub left: Expression<'a>,
    pub outcomes: Vec<Outcome<'a>>,
    pub guard: Option<Expression<'a>>,
    pub cost: Option<Expression<'a>>,
}

pub struct Outcome<'a> {
    pub weight: Option<Expression<'a>>,
    pub term: Expression<'a>,
    pub range: Option<Range<'a>>,
}

pub struct Range<'a> {
    pub variable: Word<'a>,
    pub first: Expression<'a>,
    pub last: Expression<'a>,
}

impl Rule<'_> {
    pub fn has_arithmetic(&self) -> bool {
        let in_outcome = |outcome: &Outcome<'_>| {
            let mut parts = outcome.weight.iter().chain([&outcome.term]);
            outcome.range.is_some() || parts.any(Expression::has_arithmetic)
        };
        self.guard.is_some() || self.cost.is_some() || self.outcomes.iter().any(in_outcome)
    }
}

impl<'a> Parser<'a> {
    pub fn file(&mut self) -> Parsed<File<'a>> {
        let mut file = File::default();
        while self.token.kind != Kind::End {
            if self.dialect == Dialect::Koat || self.is_at("(") {
                self.section(&mut file)?;
            } else {
                file.rules.push(self.rule()?);
            }
        }
        if file.rules.is_empty() {
            return Err(self.source.error(0, "the file has no rules"));
        }
        Ok(file)
    }

    fn section(&mut self, file: &mut File<'a>) -> Parsed<()> {
        let start = self.offset();
        self.expect("(", "a section, such as `(RULES …)`")?;
        let name = self.name("the name of a section")?;
        let is_koat = self.dialect == Dialect::Koat;
        match name.text.to_ascii_uppercase().as_str() {
            "COMMENT" => {
                let Some(end) = wst::plain_comment_end(&self.text[name.offset..]) else {
                    let cause = "it is not clear where this comment ends: \
                                 balance its parentheses, or start its lines with `#`";
                    return Err(self.source.error(start, cause));
                };
                self.skip_to(name.offset + end);
            }
            "THEORY" if !is_koat && self.token.word.is("Ints") => drop(self.advance()?),
            "VAR" => {
                let mut listed: HashSet<&str> = file.variables.take().unwrap_or_default();
                while !self.is_at(")") {
                    listed.insert(self.name("a variable or `)`")?.text);
                    self.take(",")?;
                }
                file.variables = Some(listed).filter(|_| !is_koat);
            }
            "RULES" => {
                while !self.is_at(")") {
                    if self.token.kind == Kind::End {
                        return Err(self.source.error(start, "this parenthesis is never closed"));
                    }
                    let rule = if is_koat {
                        self.koat_rule()
                    } else {
                        self.rule()
                    };
                    file.rules.push(rule?);
                }
            }
            "STARTTERM" if is_koat => file.starts.push(self.start_symbol()?),
            "STARTTERM" => file.starts.push(self.start()?),
            "GOAL" | "STRATEGY" => self.setting(name)?,
            _ => return Err(self.unknown_section(name)),
        }
        self.expect(")", "`)`")
    }

    fn unknown_section(&self, name: Word<'_>) -> crate::ReadError {
        let shown = quoted(name.text);
        if let Some(question) = wst::refused_question(&self.text[name.offset..]) {
            let what = format!("the section {shown} ({question})");
            return self.source.refuse(name.offset, &what);
        }
        let cause = format!(
            "unknown section {shown}: there are `STARTTERM`, `GOAL`, `STRATEGY`, `VAR`, `RULES` \
             and `COMMENT`"
        );
        self.source.error(name.offset, cause)
    }

    fn setting(&mut self, key: Word<'a>) -> Parsed<()> {
        let value = self.name("a value")?;
        if key.is("GOAL") && value.is("EXPECTEDSIZE") {
            let variable = self.name("a variable")?;
            let doubt = format!(
                "the expected size of {} is not computed: the answer is about termination and cost",
                quoted(variable.text)
            );
            self.source.note(value.offset, doubt);
        } else if !(key.is("GOAL") && value.is("EXPECTEDCOMPLEXITY")) {
            self.source.set(key, value)?;
        }
        Ok(())
    }

    fn start(&mut self) -> Parsed<Start<'a>> {
        let word = Word {
            offset: self.offset(),
            ..keyword(&self.text[self.offset()..])
        };
        let end = word.offset + word.text.len();
        let start = match word.text.to_ascii_uppercase().as_str() {
            _ if !self.text[end..].trim_start().starts_with(')') => None,
            "ALL" | "FULL" | "UNRESTRICTED" => Some(crate::Start::All),
            "BASIC" | "CONSTRUCTOR-BASED" => Some(crate::Start::Basic),
            _ => None,
        };
        let Some(start) = start else {
            return Ok(Start::Call(self.term("a call, as in `f(n, 0)`")?));
        };
        self.skip_to(end);
        Ok(Start::Keyword(word, start))
    }

    fn start_symbol(&mut self) -> Parsed<Start<'a>> {
        self.expect("(", "`(FUNCTIONSYMBOLS …)`")?;
        if !self.token.word.is("FUNCTIONSYMBOLS") {
            return Err(self.unexpected("`FUNCTIONSYMBOLS`"));
        }
        self.advance()?;
        let symbol = self.name("the start symbol")?;
        self.expect(")", "`)` after the one start symbol")?;
        Ok(Start::Symbol(symbol))
    }

    /// Whether a symbol, its variables and an arrow come next.
    fn is_at_a_rule(&self) -> bool {
        let mut next = self.after(self.token);
        if next.kind == Kind::Mark("(") {
            next = self.after(next);
            while matches!(next.kind, Kind::Name | Kind::Mark(",")) {
                next = self.after(next);
            }
            if next.kind != Kind::Mark(")") {
                return false;
            }
            next = self.after(next);
        }
        self.token.kind == Kind::Name && next.kind == Kind::Mark("->")
    }

    /// Reads `f(x) -> {1: g(x), 2: done} if x > 0 cost x`.
    fn rule(&mut self) -> Parsed<Rule<'a>> {
        let left = self.term("a rule")?;
        self.expect("->", "`->`")?;
        let mut rule = Rule {
            left,
            outcomes: self.outcomes()?,
            guard: None,
            cost: None,
        };
        loop {
            // `cost` is no keyword, as programs have variables and functions of that name.
            let is_at_cost = self.token.word.text == "cost" && !self.is_at_a_rule();
            if rule.guard.is_none() && self.take("if")? {
                rule.guard = Some(self.expression()?);
            } else if rule.cost.is_none() && is_at_cost {
                self.advance()?;
                rule.cost = Some(self.sum()?);
            } else {
                break;
            }
        }
        let is_over = self.token.kind == Kind::End || self.is_at(")") || !self.is_in_line();
        if !is_over && !self.take(",")? && !self.is_at_a_rule() {
            return Err(self.unexpected(match (&rule.guard, &rule.cost) {
                (None, None) => "`if`, `cost` or the next rule",
                (Some(_), None) => "`and`, `or`, `cost` or the next rule",
                (_, Some(_)) => "the next rule",
            }));
        }
        Ok(rule)
    }

    fn outcomes(&mut self) -> Parsed<Vec<Outcome<'a>>> {
        if !self.take("{")? {
            let outcome = Outcome {
                weight: None,
                term: self.sum()?,
                range: None,
            };
            if self.is_at(":") {
                let cause = "outcomes with weights need braces, as in `{1: f(x), 2: done}`";
                return Err(self.source.error(outcome.term.offset, cause));
            }
            return Ok(vec![outcome]);
        }
        let mut outcomes: Vec<Outcome<'a>> = Vec::new();
        loop {
            let weight = Some(self.sum()?);
            self.expect(":", "`:` after a weight, as in `{1: f(x), 2: done}`")?;
            outcomes.push(Outcome {
                weight,
                term: self.sum()?,
                range: self.range()?,
            });
            let has_comma = self.take(",")?;
            if self.take("}")? {
                return Ok(outcomes);
            }
            if !has_comma {
                return Err(self.unexpected("`,` or `}`"));
            }
        }
    }

    fn range(&mut self) -> Parsed<Option<Range<'a>>> {
        if !self.take("for")? {
            return Ok(None);
        }
        let variable = self.name("a variable")?;
        self.expect("in", "`in`")?;
        let first = self.sum()?;
        self.expect("..", "`..`, as in `0..n`")?;
        let last = self.sum()?;
        Ok(Some(Range {
            variable,
            first,
            last,
        }))
    }

    /// Reads `f(x) -{2}> 0.5:g(x) :+: 0.5:h(x) :|: x > 0`.
    fn koat_rule(&mut self) -> Parsed<Rule<'a>> {
        let mut rule = Rule {
            left: self.term("a rule or `)`")?,
            cost: self.koat_arrow()?,
            outcomes: Vec::new(),
            guard: None,
        };
        while rule.outcomes.is_empty() || self.take(":+:")? {
            let mut outcome = Outcome {
                weight: None,
                term: self.sum()?,
                range: None,
            };
            if self.take(":")? {
                outcome.weight = Some(outcome.term);
                outcome.term = self.term("a call")?;
            }
            rule.outcomes.push(outcome);
        }
        if self.take(":|:")? {
            rule.guard = Some(self.expression()?);
        } else if self.take("[")? {
            rule.guard = Some(self.expression()?);
            self.expect("]", "`&&` or `]`")?;
        }
        Ok(rule)
    }

    /// Reads `->`, `-c>`, `-{c}>` or `-{c,d}>`, and returns `c`.
    fn koat_arrow(&mut self) -> Parsed<Option<Expression<'a>>> {
        if self.take("->")? {
            return Ok(None);
        }
        self.expect("-", "`->`")?;
        let has_braces = self.take("{")?;
        let cost = self.sum()?;
        if has_braces {
            if self.take(",")? {
                let second = self.sum()?;
                let doubt =
                    "as in KoAT, the first of these two is the cost, and this one is ignored";
                self.source.note(second.offset, doubt.to_owned());
            }
            self.expect("}", "`}>`")?;
        }
        self.expect(">", "the `>` of the arrow")?;
        Ok(Some(cost))
    }
}
