//! The same problem under other names, in another order and among unrelated rules.

use std::collections::BTreeMap;

use fastrand::Rng;
use meander_check::Problem;
use meander_schema::{Outcome, Rule, Term};
use num_bigint::BigInt;

/// Terminating rules, and loops that die out, over symbols of their own.
pub const UNRELATED: &str = "
(fun u.zero 0) (fun u.s 1) (fun u.plus 2) (fun u.times 2) (fun u.geo 1) (fun u.walk 1)
(fun u.tree 0) (fun u.node 2) (fun u.first 2)
(prule (u.plus u.zero y) ((y))) (prule (u.plus (u.s x) y) (((u.s (u.plus x y)))))
(prule (u.times u.zero y) ((u.zero))) (prule (u.times (u.s x) y) (((u.plus y (u.times x y)))))
(prule (u.geo x) ((x) ((u.geo (u.s x)))))
(prule (u.walk (u.s x)) (((u.walk x) :prob 2) ((u.walk (u.s (u.s x))))))
(prule u.tree ((u.zero :prob 2) ((u.node u.tree u.tree))))
(prule (u.first x y) ((x)))
";

struct Disguise {
    random: Rng,
    /// A new name for each name and arity; a variable has no arity.
    names: BTreeMap<(String, Option<usize>), String>,
}

impl Disguise {
    fn term(&mut self, term: &Term) -> String {
        let key = (
            term.name().to_string(),
            (!term.is_var()).then_some(term.args().len()),
        );
        let fresh = format!("{}{}", self.random.lowercase(), self.names.len());
        let name = self.names.entry(key).or_insert(fresh).clone();
        let args: Vec<String> = term.args().iter().map(|arg| self.term(arg)).collect();
        if args.is_empty() {
            name
        } else {
            format!("({name} {})", args.join(" "))
        }
    }

    fn rule(&mut self, rule: &Rule) -> String {
        let scale: BigInt = rule
            .outcomes
            .iter()
            .map(|outcome| outcome.probability.denom())
            .product();
        let mut outcomes: Vec<&Outcome> = rule.outcomes.iter().collect();
        self.random.shuffle(&mut outcomes);
        let outcome = |outcome: &Outcome| {
            format!(
                "({} :prob {})",
                self.term(&outcome.term),
                &outcome.probability * &scale
            )
        };
        let outcomes: String = outcomes.into_iter().map(outcome).collect();
        format!("(prule {} ({outcomes}))\n", self.term(&rule.lhs))
    }
}

/// The problem as an ARI file, with all names changed and rules and outcomes shuffled.
pub fn disguised(problem: &Problem, seed: u64) -> String {
    let mut disguise = Disguise {
        random: Rng::with_seed(seed),
        names: BTreeMap::new(),
    };
    let mut rules: Vec<&Rule> = problem.rules().iter().collect();
    disguise.random.shuffle(&mut rules);
    let rules: String = rules.into_iter().map(|rule| disguise.rule(rule)).collect();
    let declare = |((_, arity), name): (&(String, Option<usize>), &String)| {
        Some(format!("(fun {name} {})\n", (*arity)?))
    };
    format!(
        "(format PTRS)\n{}{rules}",
        disguise
            .names
            .iter()
            .filter_map(declare)
            .collect::<String>()
    )
}
