//! What the strategy asks of steps, pumps and marks. Under full rewriting all of it holds.

use super::{Game, Occurrence};
use crate::shape::Shape;
use crate::system::System;
use crate::term::{Matcher, Substitution, Term, TermExt, Unifier};

#[derive(Clone, Copy)]
pub struct Referee<'a> {
    pub system: &'a System,
    pub game: &'a Game,
    /// The root of the tree that is played.
    pub root: &'a Term,
}

impl System {
    pub fn is_redex(&self, term: &Term) -> bool {
        self.rules_for(term[0])
            .iter()
            .any(|&rule| Matcher::find(&self.rules[rule].lhs, term).is_some())
    }

    /// Whether some instance of the term is a redex.
    fn may_be_redex(&self, term: &Term) -> bool {
        self.rules_for(term[0])
            .iter()
            .any(|&rule| Unifier::may_unify(term, &self.rules[rule].lhs))
    }

    /// Whether the strategy may treat instances of the term by normal forms as evaluated.
    pub fn is_settled(&self, term: &Term) -> bool {
        !self.is_innermost()
            || !self
                .calls(term)
                .any(|offset| self.may_be_redex(term.at(offset)))
    }

    pub fn has_settled_arguments(&self, term: &Term) -> bool {
        term.arguments(0)
            .all(|offset| self.is_settled(term.at(offset)))
    }
}

impl Referee<'_> {
    /// Whether the call may be a redex in a token, and so holds up the steps above it.
    pub fn is_pending(&self, call: &Term) -> bool {
        match self.game {
            Game::ContextPumping(_) => self.system.is_redex(call),
            Game::NormalArguments
                if (1..self.root.len()).any(|offset| self.root.at(offset) == call) =>
            {
                false
            }
            _ => self.system.may_be_redex(call),
        }
    }

    pub fn allows_step(&self, redex: &Term) -> bool {
        !self.system.is_innermost()
            || !self
                .system
                .calls(redex)
                .any(|offset| offset > 0 && self.is_pending(redex.at(offset)))
    }

    /// Whether a kind with this shape is allowed. The referee's own root plays no part.
    pub fn allows_shape(&self, shape: &Shape) -> bool {
        let is_settled = |pump: &Substitution| {
            pump.changes()
                .all(|(_, image)| self.system.is_settled(image))
        };
        match self.game {
            Game::NormalArguments => {
                (1..shape.root.len()).all(|offset| !self.system.is_redex(shape.root.at(offset)))
            }
            Game::Duplication { .. } => !self.system.is_innermost(),
            Game::TwoCounters { second: other } | Game::Closing { closing: other, .. } => {
                shape.pump.iter().chain([other]).all(is_settled)
            }
            _ => shape.pump.iter().all(is_settled),
        }
    }

    pub fn allows_mark(&self, target: &Shape, marked: &Term, found: &Occurrence) -> bool {
        let is_exempt = |variable: usize| {
            target.is_free_and_linear(variable)
                && !matches!(self.game, Game::TwoCounters { second } if second.ties(variable))
        };
        match self.game {
            _ if !self.system.is_innermost() => true,
            Game::NormalArguments => self.allows_step(marked),
            Game::Closing { .. } | Game::ContextPumping(_) => true,
            Game::Growth if target.stays_linear() => true,
            _ => found
                .matcher
                .changes()
                .all(|(variable, image)| is_exempt(variable) || self.system.is_settled(image)),
        }
    }
}
