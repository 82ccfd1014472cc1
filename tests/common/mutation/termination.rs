//! Random changes to every field of a proof of termination, but for its rules.

use meander_schema::certificate::termination::*;
use meander_schema::{Claim, Rational, StartTerms, Strategy, Term};

use super::Mutator;

impl Mutator {
    /// The proof after one to three changes.
    pub fn termination_mutant(&mut self, proof: &Termination) -> Termination {
        let (mut mutant, cases) = (proof.clone(), proof.cases());
        let outcomes = cases.iter().flat_map(|case| &case.rule.outcomes);
        let sides = outcomes
            .map(|outcome| &outcome.term)
            .chain(cases.iter().map(|case| &case.rule.lhs));
        self.terms = sides.flat_map(Term::subterms).cloned().collect();
        for _ in 0..self.random.u8(1..=3) {
            match self.random.u8(..20) {
                0 => mutant.claim = [Claim::Ast, Claim::Sast][self.random.usize(..2)],
                1 => {
                    mutant.strategy = [Strategy::Full, Strategy::Innermost][self.random.usize(..2)]
                }
                2 if self.random.bool() => mutant.layered ^= true,
                2 => mutant.through_innermost ^= true,
                18 if mutant.start != StartTerms::All => self.start(&mut mutant.start),
                19 if mutant.start != StartTerms::All => {
                    mutant.start_symbol = self.any_term().name().clone()
                }
                3..8 if !mutant.unfoldings.is_empty() => self
                    .among(&mut mutant.unfoldings, |this, unfolding| {
                        this.unfolding(unfolding, &cases)
                    }),
                _ => self.among(&mut mutant.stages, |this, stage| this.stage(stage, &cases)),
            }
        }
        mutant
    }

    /// Changes one item, or now and then the list.
    fn among<T: Clone>(&mut self, items: &mut Vec<T>, change: impl FnOnce(&mut Mutator, &mut T)) {
        match self.pick(items) {
            Some(item) if self.random.u8(..6) > 0 => change(self, item),
            _ => self.list(items),
        }
    }

    fn index(&mut self, index: &mut usize) {
        *index = self.random.usize(..=*index + 1);
    }

    fn cases(&mut self, listed: &mut Vec<usize>, cases: &[Case]) {
        match self.random.bool() {
            true => listed.push(self.random.usize(..=cases.len())),
            false => self.list(listed),
        }
    }

    fn call(&mut self, call: &mut Call, cases: &[Case]) {
        let outcome = cases
            .get(call.case)
            .and_then(|case| case.rule.outcomes.get(call.outcome));
        match (self.random.u8(..3), outcome) {
            (0, Some(outcome)) => self.position(&mut call.position, &outcome.term),
            (1, _) => self.index(&mut call.outcome),
            _ => self.index(&mut call.case),
        }
    }

    fn removed(&mut self, removed: &mut Removed) {
        match self.random.u8(..3) {
            0 => self.index(&mut removed.case),
            1 => removed.outcome = None,
            _ => removed.outcome = Some(self.random.usize(..3)),
        }
    }

    fn unfolding(&mut self, unfolding: &mut Unfolding, cases: &[Case]) {
        if self.random.u8(..4) == 0 {
            return self.call(&mut unfolding.call, cases);
        }
        self.among(&mut unfolding.cases, |this, case| {
            match this.random.u8(..5) {
                0 => this.term(&mut case.rule.lhs),
                1 => case.normal.push(this.any_term()),
                2 => this.among(&mut case.normal, Mutator::term),
                _ => match this.pick(&mut case.rule.outcomes) {
                    Some(outcome) if this.random.u8(..4) > 0 => this.term(&mut outcome.term),
                    Some(outcome) => this.number(&mut outcome.probability),
                    None => {}
                },
            }
        });
    }

    fn polynomial(&mut self, polynomial: &mut Polynomial, arity: usize, dimension: usize) {
        if polynomial.is_empty() || self.random.u8(..4) == 0 {
            polynomial.push(Monomial {
                coefficient: Rational::from_integer(1.into()),
                factors: Vec::new(),
            });
        }
        self.among(polynomial, |this, monomial| match this.random.u8(..4) {
            0 => monomial.factors.push(Factor {
                argument: this.random.usize(..arity.max(1)),
                component: this.random.usize(..dimension),
            }),
            1 => this.among(&mut monomial.factors, |this, factor| {
                match this.random.bool() {
                    true => this.index(&mut factor.argument),
                    false => this.index(&mut factor.component),
                }
            }),
            2 if this.random.u8(..4) == 0 => monomial.coefficient = -&monomial.coefficient,
            _ => this.number(&mut monomial.coefficient),
        });
    }

    fn measure(&mut self, measure: &mut Measure) {
        let (term, dimension) = (self.any_term(), measure.dimension);
        if measure
            .symbols
            .iter()
            .all(|symbol| symbol.name != *term.name())
        {
            measure.symbols.push(Meaning {
                name: term.name().clone(),
                arity: term.args().len(),
                size: vec![Polynomial::new(); dimension],
                cost: vec![Polynomial::new()],
            });
        }
        if self.random.u8(..30) == 0 {
            measure.dimension = self.random.usize(1..=3);
        }
        measure.maxima ^= self.random.u8(..10) == 0;
        self.among(&mut measure.symbols, |this, symbol| {
            match this.random.u8(..20) {
                0 => this.index(&mut symbol.arity),
                1..8 => {
                    let piece = this.random.usize(..symbol.cost.len());
                    this.polynomial(&mut symbol.cost[piece], symbol.arity, dimension)
                }
                _ => {
                    let component = this.random.usize(..symbol.size.len());
                    this.polynomial(&mut symbol.size[component], symbol.arity, dimension)
                }
            }
        });
    }

    fn descent_step(&mut self, step: &mut DescentStep, cases: &[Case]) {
        match (self.random.u8(..9), &mut step.order) {
            (0, order) => *order = Order::SizeChange,
            (1..4, Order::Subterm(projections)) => self.among(projections, |this, projection| {
                this.index(&mut projection.argument)
            }),
            (1, Order::Cost { usable, .. }) => self.cases(usable, cases),
            (2..6, Order::Cost { measure, .. }) => self.measure(measure),
            _ => self.among(&mut step.pairs, |this, pair| match this.random.bool() {
                true => pair.strict ^= true,
                false => this.call(&mut pair.call, cases),
            }),
        }
    }

    fn stage(&mut self, stage: &mut Stage, cases: &[Case]) {
        let choice = self.random.u8(..6);
        match stage {
            Stage::Interpretation(stage) => match choice {
                0 | 1 => self.among(&mut stage.removed, Mutator::removed),
                _ => self.measure(&mut stage.measure),
            },
            Stage::Rank(stage) => match choice {
                0 => self.cases(&mut stage.cases, cases),
                1 => self.cases(&mut stage.usable, cases),
                2 => self.among(&mut stage.calls, |this, call| this.call(call, cases)),
                3 => self.among(&mut stage.removed, Mutator::removed),
                _ => self.measure(&mut stage.measure),
            },
            Stage::Descent(stage) => match choice {
                0 | 1 => self.cases(&mut stage.cases, cases),
                _ => self.among(&mut stage.steps, |this, step| {
                    this.descent_step(step, cases)
                }),
            },
        }
    }
}
