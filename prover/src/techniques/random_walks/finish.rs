//! Prepares a disproof for output.
//!
//! The proof is simplified first. For one start term, a bound on the probability of termination is
//! added. For all terms, a disproof that `main` or a basic term reaches is preferred, as that says
//! more about the program.

use meander_schema::{Claim, Strategy};

use super::bound::with_bound;
use super::context::Context;
use super::draft::WalkProof;
use super::pass::{Pass, looping, looping_components, reached_from};
use super::readable::readable;
use super::space::SearchSpace;
use super::{EFFORT_GROWTH, portfolio};
use crate::engine::{Evidence, Half, Question};
use crate::trs::{Sorts, Start};
use crate::work::{Budget, Deadline, Work};

/// The work of the first test whether `main`, or a basic term, reaches a disproof.
const FIRST_REACHING_EFFORT: Work = 8_000;
/// The most work for such a test, and the work of searching for another disproof that is reached.
const PREFERRING_EFFORT: Work = 3_000_000;

/// A disproof, and the parameters of the pass that has found it.
pub struct FoundDisproof {
    proof: WalkProof,
    strategy: Strategy,
    effort: Work,
    limit_factor: usize,
}

impl FoundDisproof {
    pub fn new(proof: WalkProof, context: &Context<'_>, limit_factor: usize) -> FoundDisproof {
        FoundDisproof {
            proof,
            strategy: context.system.strategy,
            effort: context.effort,
            limit_factor,
        }
    }
}

impl Evidence for FoundDisproof {
    fn claim(&self) -> Claim {
        self.proof.claim
    }

    fn strategy(&self) -> Strategy {
        self.strategy
    }

    fn finish(&self, question: &Question<'_>) -> Half {
        let components = looping_components(question);
        let space = SearchSpace::new(question.system(self.strategy), self.limit_factor);
        let pass = Pass::new(
            question,
            &space,
            &components,
            self.effort,
            question.deadline,
        );
        let proof = readable(self.proof.clone(), &pass.context());
        let space = SearchSpace::new(question.system(question.strategy()), self.limit_factor);
        let may_bound = proof.claim == Claim::NotAst && question.options.only.is_none();
        let (proof, misses_main) = match space.start {
            Start::All => from_a_natural_start(proof, &space, question),
            Start::One(_) if may_bound => {
                let bounded = with_bound(&proof, &space, &components, question.deadline);
                (bounded.unwrap_or(proof), false)
            }
            Start::One(_) | Start::Basic => (proof, false),
        };
        let found = proof.certificate(&space, question.problem.rules(), question.start);
        Half::Disproof {
            found: Box::new(found),
            misses_main,
        }
    }
}

/// Whether a short search shows that the start terms reach an individual of the proof.
fn leads_into(start: &Start, proof: &WalkProof, space: &SearchSpace, deadline: &Deadline) -> bool {
    let is_basic = *start == Start::Basic;
    if is_basic && space.is_basic(&proof.kind().shape.root) {
        return true;
    }
    let sorts = is_basic
        .then(|| Sorts::infer(space, &space.limits))
        .flatten();
    let Some(mut reached) = reached_from(start, space, sorts.as_ref()) else {
        return true;
    };
    let efforts = std::iter::successors(Some(FIRST_REACHING_EFFORT), |effort| {
        Some(effort * EFFORT_GROWTH)
    });
    efforts
        .take_while(|&effort| effort <= PREFERRING_EFFORT)
        .any(|effort| {
            let budget = &mut Budget::new(effort, deadline);
            reached.explore(budget);
            reached.entry(proof, budget).is_some()
        })
}

/// Returns an equally strong disproof that `main`, or else a basic term, reaches, and otherwise
/// `proof`. The flag is set if there is a `main` that was not seen to reach the result.
fn from_a_natural_start(
    proof: WalkProof,
    space: &SearchSpace,
    question: &Question<'_>,
) -> (WalkProof, bool) {
    let main = space.main().map(Start::One);
    if question.options.only.is_some() {
        let misses_main =
            main.is_some_and(|main| !leads_into(&main, &proof, space, question.deadline));
        return (proof, misses_main);
    }
    let has_main = main.is_some();
    for start in main.into_iter().chain([Start::Basic]) {
        let misses_main = has_main && start == Start::Basic;
        if leads_into(&start, &proof, space, question.deadline) {
            return (proof, misses_main);
        }
        let space = SearchSpace::new(space.from(start), 1);
        let components = looping(&space, question.deadline);
        let pass = Pass::new(
            question,
            &space,
            &components,
            PREFERRING_EFFORT,
            question.deadline,
        );
        let context = Context {
            goal: proof.claim,
            ..pass.context()
        };
        if let Some(other) = portfolio::run(&context).filter(|other| other.claim >= proof.claim) {
            let mut other = readable(other, &context);
            other.entry = None;
            return (other, misses_main);
        }
    }
    (proof, has_main)
}
