//! Indexed terms: terms in which a context may be repeated a number of times.

use std::fmt;
use std::sync::Arc;

use super::Expression;
use crate::certificate::markup::{Markup, tag};
use crate::certificate::parser::Parser;
use crate::certificate::xml::Parsed;
use crate::limits::TERM_SIZE;
use crate::term::TermPool;
use crate::{Name, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Variable(Name),
    Symbol(Name),
    Hole,
    /// `Cᵉ[t]`. Its arguments are `t`, and then the context `C`.
    Power(Expression),
}

/// An immutable indexed term, or a context. Cloning shares it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Indexed(Arc<Node>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node {
    size: usize,
    depth: usize,
    holes: usize,
    head: Head,
    args: Vec<Indexed>,
}

impl Indexed {
    pub fn new(head: Head, args: Vec<Indexed>) -> Indexed {
        let total =
            |part: fn(&Indexed) -> usize| args.iter().map(part).fold(0, usize::saturating_add);
        let (own, holes) = match &head {
            Head::Hole => (1, 1),
            Head::Power(exponent) => (1 + exponent.size(), 0),
            Head::Variable(_) | Head::Symbol(_) => (1, total(Indexed::holes)),
        };
        let size = total(Indexed::size).saturating_add(own);
        let depth = 1 + args.iter().map(Indexed::depth).max().unwrap_or(0);
        Indexed(Arc::new(Node {
            size,
            depth,
            holes,
            head,
            args,
        }))
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn args(&self) -> &[Indexed] {
        &self.0.args
    }

    /// Saturating; exponents count too.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// The number of holes outside powers.
    pub fn holes(&self) -> usize {
        self.0.holes
    }

    /// The name and arity of the function symbol at the top.
    pub fn symbol(&self) -> Option<(&Name, usize)> {
        match self.head() {
            Head::Symbol(name) => Some((name, self.args().len())),
            Head::Variable(_) | Head::Hole | Head::Power(_) => None,
        }
    }

    /// The term and all its parts, contexts too, in preorder.
    pub fn parts(&self) -> impl Iterator<Item = &Indexed> {
        let mut pending: Vec<&Indexed> = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|part| pending.extend(part.args().iter().rev()))
        })
    }

    /// Writes the term, leaving out what follows its first `room` symbols.
    fn write(&self, out: &mut fmt::Formatter<'_>, room: &mut usize) -> fmt::Result {
        if *room == 0 {
            return out.write_str("…");
        }
        *room -= 1;
        match self.head() {
            Head::Hole => out.write_str("□"),
            Head::Power(exponent) => {
                self.args()[1].write(out, room)?;
                write!(out, "^({exponent})[")?;
                self.args()[0].write(out, room)?;
                out.write_str("]")
            }
            Head::Variable(name) | Head::Symbol(name) => {
                write!(out, "{}", Term::var(name.clone()))?;
                for (index, arg) in self.args().iter().enumerate().take(*room + 1) {
                    out.write_str(if index == 0 { "(" } else { "," })?;
                    arg.write(out, room)?;
                }
                out.write_str(if self.args().is_empty() { "" } else { ")" })
            }
        }
    }
}

impl From<&Term> for Indexed {
    fn from(term: &Term) -> Indexed {
        let head = if term.is_var() {
            Head::Variable
        } else {
            Head::Symbol
        };
        Indexed::new(
            head(term.name().clone()),
            term.args().iter().map(Indexed::from).collect(),
        )
    }
}

/// Prints `f(s(□)^(n + 1)[0])`, cut short after 200 symbols.
impl fmt::Display for Indexed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, &mut 200)
    }
}

impl Parser<'_> {
    pub(super) fn indexed(&mut self, depth: usize) -> Parsed<Indexed> {
        TermPool::admit_depth(depth).map_err(|limit| self.xml.error_ahead(limit).unsupported())?;
        let (offset, mut args) = (self.xml.offset(), Vec::<Indexed>::new());
        let head = if self.xml.sees("hole") {
            self.element("hole", |_, _| Ok(Head::Hole))?
        } else if self.xml.sees("var") {
            Head::Variable(self.name("var")?.into())
        } else if self.xml.sees("power") {
            let mut element = self.xml.open("power")?;
            let exponent = self.attribute(&mut element, "exponent", Expression::read_exponent)?;
            let context = self.indexed(depth + 1)?;
            args = vec![self.indexed(depth + 1)?, context];
            self.xml.close(element)?;
            Head::Power(exponent)
        } else if self.xml.sees("funapp") {
            let element = self.xml.open("funapp")?;
            let name = self.name("name")?;
            while self.xml.peek().is_some() {
                args.push(self.indexed(depth + 1)?);
            }
            self.xml.close(element)?;
            Head::Symbol(self.pool.name(&name))
        } else {
            return Err(self.xml.unexpected("<var>, <funapp>, <power> or <hole>"));
        };
        let term = Indexed::new(head, args);
        if term.size() > TERM_SIZE {
            let limit = format!("this term exceeds the size limit of {TERM_SIZE} symbols");
            return Err(self.xml.error(offset, limit).unsupported());
        }
        Ok(term)
    }
}

impl Markup {
    pub(super) fn indexed(&mut self, term: &Indexed) {
        match term.head() {
            Head::Hole => self.empty(tag("hole")),
            Head::Variable(name) => self.text("var", name),
            Head::Power(exponent) => self.element(tag("power").with("exponent", exponent), |out| {
                term.args().iter().rev().for_each(|arg| out.indexed(arg));
            }),
            Head::Symbol(name) => self.element(tag("funapp"), |out| {
                out.text("name", name);
                term.args().iter().for_each(|arg| out.indexed(arg));
            }),
        }
    }
}
