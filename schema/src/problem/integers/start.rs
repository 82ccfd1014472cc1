//! The start: in a file's `STARTTERM`, or on its own.

use super::expression::Expression;
use super::file;
use super::reader::Reader;
use super::scope::Scope;
use super::tokens::{Dialect, Kind, Parser};
use crate::Start;
use crate::integers::{self, Call, Polynomial, System};
use crate::problem::source::{Parsed, Word};
use crate::text::quoted;

const EXPECTED: &str = "a call, as in `f(n, 0)`";

/// Reads one call of a symbol of the system. An error has its place in the text.
pub fn read_start(text: &str, system: &System) -> Parsed<Call> {
    let mut parser = Parser::new(text, Dialect::Start);
    let term = parser.term(EXPECTED)?;
    if parser.token.kind != Kind::End {
        return Err(parser.unexpected("the end of the start"));
    }
    let mut reader = Reader::new(parser);
    for rule in &system.rules {
        (reader.symbols.entry(rule.symbol.clone())).or_insert_with(|| rule.parameters.clone());
    }
    reader.start_call(&term)
}

impl<'a> Reader<'a> {
    /// The start that the file states, if any.
    pub fn stated_start(&mut self, sections: &[file::Start<'a>]) -> Parsed<Option<Start>> {
        let mut stated: Option<Start> = None;
        for section in sections {
            let spelt = |call: Call| integers::Start::One(call).spelt();
            let (offset, start) = match section {
                file::Start::Keyword(word, _) if self.symbols.contains_key(word.text) => {
                    let cause = format!(
                        "{} could mean all calls or the symbol: write the call with parentheses, \
                         or leave `STARTTERM` out",
                        quoted(word.text)
                    );
                    return Err(self.source.error(word.offset, cause));
                }
                file::Start::Keyword(word, start) => (word.offset, start.clone()),
                file::Start::Call(term) => (term.offset, spelt(self.start_call(term)?)),
                file::Start::Symbol(symbol) => (symbol.offset, spelt(self.any_call(*symbol)?)),
            };
            if *stated.get_or_insert_with(|| start.clone()) != start {
                return Err((self.source).error(offset, "this contradicts an earlier STARTTERM"));
            }
        }
        Ok(stated)
    }

    fn without_rules(&self, symbol: Word<'_>, arity: usize) -> crate::ReadError {
        let cause = format!("the start symbol {} has no rules", quoted(symbol.text));
        let error = self.source.error(symbol.offset, cause);
        match self.meant_symbol(symbol.text, arity) {
            Some(meant) => error.hint(&format!("did you mean {}?", quoted(meant))),
            None => error,
        }
    }

    fn any_call(&self, symbol: Word<'_>) -> Parsed<Call> {
        let Some(parameters) = self.symbols.get(symbol.text) else {
            return Err(self.without_rules(symbol, 0));
        };
        Ok(Call {
            symbol: symbol.text.into(),
            arguments: parameters
                .iter()
                .cloned()
                .map(Polynomial::variable)
                .collect(),
        })
    }

    fn start_call(&mut self, term: &Expression<'a>) -> Parsed<Call> {
        let Some((symbol, arguments)) = term.as_term() else {
            return Err(self
                .source
                .error(term.offset, format!("expected {EXPECTED}")));
        };
        if !self.is_call(symbol, arguments.len())? {
            return Err(self.without_rules(symbol, arguments.len()));
        }
        let mut scope = Scope::new(self, Vec::new());
        let call = scope.call(symbol, arguments)?;
        if !scope.quotients.is_empty() {
            let cause = "the arguments of a start are polynomials, without `//` and `%`";
            return Err(scope.error(term.offset, cause));
        }
        Ok(call)
    }
}
