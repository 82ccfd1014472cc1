//! XTC, the XML of the TPDB's older releases. Only remarks are skipped.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use super::source::{Parsed, Source, Word};
use super::weight::Weight;
use super::{Problem, without_end_mark};
use crate::certificate::encoding;
use crate::certificate::xml::Cursor;
use crate::term::TermPool;
use crate::text::quoted;
use crate::{Name, Term};

const REMARKS: [&str; 3] = ["comment", "status", "metainformation"];

/// Elements that ask another question, and its name.
const REFUSED: [(&str, &str); 9] = [
    ("relrules", "relative rewriting"),
    ("conditions", "conditional rewriting"),
    ("conditiontype", "conditional rewriting"),
    ("theory", "equational rewriting"),
    ("replacementmap", "context-sensitive rewriting"),
    ("higherOrderSignature", "higher-order rewriting"),
    ("lambda", "higher-order rewriting"),
    ("application", "higher-order rewriting"),
    ("automaton", "an automaton of start terms"),
];

struct Parser<'a> {
    xml: Cursor<'a>,
    source: Source<'a>,
    /// Where each symbol is first used with each arity.
    used: HashMap<(Name, usize), usize>,
    declared: HashMap<String, BTreeSet<usize>>,
}

pub fn read(bytes: &[u8]) -> Parsed<Problem> {
    let text = encoding::decode(bytes)?;
    let text = without_end_mark(&text);
    let mut parser = Parser {
        xml: Cursor::new(text, text.len() - text.trim_start().len())?,
        source: Source::new(text),
        used: HashMap::new(),
        declared: HashMap::new(),
    };
    parser.problem()?;
    parser.require_declared_arities()?;
    parser.xml.finish()?;
    parser.source.finish(false)
}

impl<'a> Parser<'a> {
    /// Moves past any remarks, and refuses another question if that comes next.
    fn pass_remarks(&mut self) -> Parsed<()> {
        while REMARKS.iter().any(|remark| self.xml.sees(remark)) {
            self.xml.skip()?;
        }
        let refused = REFUSED.iter().find(|(name, _)| self.xml.sees(name));
        refused.map_or(Ok(()), |(name, question)| {
            let what = format!("{question} (<{name}>)");
            Err(self.source.refuse(self.xml.offset(), &what))
        })
    }

    /// Reads the element `name`; `content` takes its children.
    fn element<T>(
        &mut self,
        name: &'static str,
        content: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let element = self.xml.open(name)?;
        self.pass_remarks()?;
        let value = content(self)?;
        self.xml.close(element)?;
        self.pass_remarks()?;
        Ok(value)
    }

    /// The text of the element `name`, without blanks around it.
    fn word(&mut self, name: &'static str) -> Parsed<String> {
        let offset = self.xml.offset();
        let text = self.xml.text(name)?;
        let text = text.trim_ascii();
        if text.is_empty() {
            return Err(self.source.error(offset, format!("this <{name}> is empty")));
        }
        self.source.admit_name(Word { text, offset })?;
        self.pass_remarks()?;
        Ok(text.to_owned())
    }

    fn problem(&mut self) -> Parsed<()> {
        let mut root = self.xml.open("problem")?;
        let kind = root.take("type");
        if let Some(kind) = kind.filter(|kind| kind != "termination" && kind != "complexity") {
            let what = format!("a problem of the type {}", quoted(&kind));
            return Err(self.source.refuse(root.offset, &what));
        }
        self.settings()?;
        self.element("trs", |this| {
            this.signature()?;
            this.element("rules", |this| this.each("rule", Self::rule))?;
            this.signature()
        })?;
        self.settings()?;
        self.xml.close(root)
    }

    /// Reads a run of elements called `name`. `content` is told where each starts.
    fn each(
        &mut self,
        name: &'static str,
        content: fn(&mut Self, usize) -> Parsed<()>,
    ) -> Parsed<()> {
        while self.xml.sees(name) {
            let offset = self.xml.offset();
            self.element(name, |this| content(this, offset))?;
        }
        Ok(())
    }

    fn settings(&mut self) -> Parsed<()> {
        self.pass_remarks()?;
        loop {
            let offset = self.xml.offset();
            let (key, value) = match self.xml.peek() {
                Some("strategy") => ("strategy", self.word("strategy")?),
                Some("startterm") => ("startterm", self.element("startterm", Self::start)?),
                _ => return Ok(()),
            };
            let word = |text| Word { text, offset };
            self.source.set(word(key), word(&value))?;
        }
    }

    fn start(&mut self) -> Parsed<String> {
        let mut known = ["constructor-based", "full"].into_iter();
        let Some(name) = known.find(|name| self.xml.sees(name)) else {
            return Err(self.xml.unexpected("<constructor-based> or <full>"));
        };
        self.element(name, |_| Ok(name.to_owned()))
    }

    fn signature(&mut self) -> Parsed<()> {
        self.each("signature", |this, _| this.each("funcsym", Self::symbol))
    }

    fn symbol(&mut self, _: usize) -> Parsed<()> {
        let name = self.word("name")?;
        let (offset, arity) = (self.xml.offset(), self.word("arity")?);
        let arity: usize = arity.parse().map_err(|_| {
            let cause = format!("an arity is a natural number, not {}", quoted(&arity));
            self.source.error(offset, cause)
        })?;
        self.declared.entry(name).or_default().insert(arity);
        Ok(())
    }

    fn require_declared_arities(&self) -> Parsed<()> {
        let wrong = self.used.iter().filter_map(|((name, arity), offset)| {
            let declared = self.declared.get(&**name)?;
            (!declared.contains(arity)).then_some((*offset, name, arity, declared))
        });
        wrong.min().map_or(Ok(()), |(offset, name, arity, known)| {
            let (name, known) = (quoted(name), known.iter().join(" or "));
            let cause = format!("{name} has the arity {arity} here, but {known} in the signature");
            Err(self.source.error(offset, cause))
        })
    }

    fn rule(&mut self, offset: usize) -> Parsed<()> {
        let lhs = self.element("lhs", |this| this.term(1))?;
        let rhs = self.element("rhs", |this| this.term(1))?;
        (self.source).add_rule(offset, lhs, vec![(Weight::absent(), rhs)])
    }

    fn term(&mut self, depth: usize) -> Parsed<Term> {
        let offset = self.xml.offset();
        (self.source).within_limit(offset, TermPool::admit_depth(depth))?;
        if !self.xml.sees("funapp") {
            return self.variable();
        }
        let element = self.xml.open("funapp")?;
        let name = self.word("name")?;
        let mut args: Vec<Term> = Vec::new();
        while self.xml.peek().is_some() {
            args.push(self.element("arg", |this| this.term(depth + 1))?);
        }
        self.xml.close(element)?;
        let text: &str = &name;
        let term = self.source.application(Word { text, offset }, args)?;
        let symbol = (term.name().clone(), term.args().len());
        self.used.entry(symbol).or_insert(offset);
        Ok(term)
    }

    fn variable(&mut self) -> Parsed<Term> {
        if !self.xml.sees("var") {
            return Err(self.xml.unexpected("<var> or <funapp>"));
        }
        let (offset, name) = (self.xml.offset(), self.word("var")?);
        let text: &str = &name;
        Ok(self.source.variable(Word { text, offset }))
    }
}
