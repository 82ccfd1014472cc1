//! Replays a proof by indexed terms on the naive rewriter, with small numbers for its parameters.
//! Every use of a lemma is unfolded into its single steps. It panics where the proof is wrong.

use std::collections::BTreeMap;

use meander_schema::certificate::rules::indexed::*;
use meander_schema::certificate::{Disproof, ProofRule};
use meander_schema::{Claim, Name, Position, Rational, Strategy, Substitution, Term};

use crate::naive;

/// Values of parameters, which are 0 where they are missing, and of variables.
#[derive(Clone, Default)]
struct World(BTreeMap<Name, u32>, Substitution);

fn whole(number: u32) -> Rational {
    Rational::from_integer(number.into())
}

impl World {
    fn of(&self, name: &Name) -> u32 {
        self.0.get(name).copied().unwrap_or(0)
    }

    fn with(&self, name: &Name, value: u32) -> World {
        let mut world = self.clone();
        world.0.insert(name.clone(), value);
        world
    }

    fn amount(&self, expression: &Expression) -> Rational {
        let factor = |(name, factor): (&Name, &Factor)| {
            whole(self.of(name)).pow(factor.degree as i32)
                * whole(factor.base).pow(self.of(name) as i32)
        };
        expression
            .0
            .iter()
            .map(|(monomial, coefficient)| {
                monomial.iter().map(factor).product::<Rational>() * coefficient
            })
            .sum()
    }

    fn count(&self, expression: &Expression) -> u32 {
        self.amount(expression).to_string().parse().unwrap()
    }

    fn filled(&self, term: &Indexed, hole: Option<&Term>) -> Term {
        match term.head() {
            Head::Hole => hole.unwrap().clone(),
            Head::Variable(name) => naive::apply(&Term::var(name.clone()), &self.1),
            Head::Symbol(name) => Term::app(
                name.clone(),
                term.args()
                    .iter()
                    .map(|arg| self.filled(arg, hole))
                    .collect(),
            ),
            Head::Power(exponent) => (0..self.count(exponent))
                .fold(self.term(&term.args()[0]), |inner, _| {
                    self.filled(&term.args()[1], Some(&inner))
                }),
        }
    }

    fn term(&self, term: &Indexed) -> Term {
        self.filled(term, None)
    }

    fn path(&self, mut term: &Indexed, position: &Position) -> Vec<usize> {
        let mut path = Vec::new();
        for &index in &position.0 {
            if let Head::Power(exponent) = term.head() {
                assert_eq!((index, term.args()[1].holes()), (0, 1));
                for _ in 0..self.count(exponent) {
                    let mut context = &term.args()[1];
                    while let Some(index) = context.args().iter().position(|arg| arg.holes() == 1) {
                        path.push(index);
                        context = &context.args()[index];
                    }
                }
            } else {
                path.push(index);
            }
            term = &term.args()[index];
        }
        path
    }

    fn inside(&self, instance: &Instance) -> World {
        let mut world = self.clone();
        world.0.extend(
            instance
                .exponents
                .iter()
                .map(|(name, value)| (name.clone(), self.count(value))),
        );
        world.1.extend(
            instance
                .terms
                .iter()
                .map(|(name, image)| (name.clone(), self.term(image))),
        );
        world
    }
}

struct End {
    term: Term,
    probability: Rational,
    steps: u32,
    worth: Rational,
}

struct Replay<'a>(&'a Disproof, &'a IndexedTerms);

impl Replay<'_> {
    fn is_normal(&self, term: &Term) -> bool {
        term.subterms().all(|part| {
            self.0
                .rules
                .iter()
                .all(|rule| naive::matcher(&rule.lhs, part).is_none())
        })
    }

    /// The result of a lemma's derivation, and its true number of steps.
    fn lemma(&self, lemma: &Lemma, world: &World, start: Term) -> (Term, u32) {
        assert_eq!(start, world.term(&lemma.lhs));
        let ends = match &lemma.induction {
            Some((name, step)) if world.of(name) > 0 => self.tree(
                &mut step.iter(),
                &world.with(name, world.of(name) - 1),
                start,
            ),
            _ => self.tree(&mut lemma.base.iter(), world, start),
        };
        let [end] = &ends[..] else {
            panic!("a lemma tosses a coin")
        };
        assert_eq!(end.term, world.term(&lemma.rhs));
        assert!(whole(end.steps) >= world.amount(&lemma.steps));
        (end.term.clone(), end.steps)
    }

    fn tree(&self, nodes: &mut std::slice::Iter<'_, Node>, world: &World, term: Term) -> Vec<End> {
        let node = nodes.next().unwrap();
        assert_eq!(term, world.term(&node.term));
        let (results, steps): (Vec<(Term, Rational)>, u32) = match &node.action {
            Action::Step(rule, position) => {
                let (rule, path) = (&self.0.rules[*rule], world.path(&node.term, position));
                let is_innermost = naive::at(&term, &path)
                    .unwrap()
                    .args()
                    .iter()
                    .all(|arg| self.is_normal(arg));
                assert!(is_innermost || self.0.strategy == Strategy::Full);
                let results = naive::rewrite(&term, rule, &path, &Substitution::new()).unwrap();
                (
                    results
                        .into_iter()
                        .zip(
                            rule.outcomes
                                .iter()
                                .map(|outcome| outcome.probability.clone()),
                        )
                        .collect(),
                    1,
                )
            }
            Action::Lemma(used) => {
                let path = world.path(&node.term, &used.position);
                let start = naive::at(&term, &path).unwrap().clone();
                let (result, steps) = self.lemma(
                    &self.1.lemmas[used.target],
                    &world.inside(&used.instance),
                    start,
                );
                (
                    vec![(naive::replace(&term, &path, result), whole(1))],
                    steps,
                )
            }
            Action::Leaf(marks) => {
                let paths: Vec<Vec<usize>> = marks
                    .iter()
                    .map(|mark| world.path(&node.term, &mark.position))
                    .collect();
                let worth = marks.iter().zip(&paths).map(|(mark, path)| {
                    let (kind, world) = (&self.1.kinds[mark.target], world.inside(&mark.instance));
                    assert_eq!(
                        paths.iter().filter(|other| other.starts_with(path)).count(),
                        1
                    );
                    assert_eq!(naive::at(&term, path), Some(&world.term(&kind.root)));
                    world.amount(&kind.value)
                });
                return vec![End {
                    worth: worth.sum(),
                    term,
                    probability: whole(1),
                    steps: 0,
                }];
            }
        };
        let below = results.into_iter().flat_map(|(result, chance)| {
            let ends = self.tree(nodes, world, result).into_iter();
            ends.map(move |end| End {
                probability: end.probability * &chance,
                steps: end.steps + steps,
                ..end
            })
        });
        below.collect()
    }

    /// Reads one case or split. With a world, it replays the case that the world falls into.
    fn case(
        &self,
        cases: &mut std::slice::Iter<'_, Case>,
        world: Option<World>,
        token: &(Term, Rational),
    ) {
        match (cases.next().unwrap(), world) {
            (Case::Split(name), world) => {
                self.case(
                    cases,
                    world.clone().filter(|world| world.of(name) == 0),
                    token,
                );
                self.case(
                    cases,
                    world.and_then(|world| Some(world.with(name, world.of(name).checked_sub(1)?))),
                    token,
                );
            }
            (Case::Tree(nodes), Some(world)) if token.1 > whole(0) => {
                let ends = self.tree(&mut nodes.iter(), &world, token.0.clone());
                let mean: Rational = ends.iter().map(|end| &end.probability * &end.worth).sum();
                assert!(mean >= token.1 && ends.iter().all(|end| end.steps > 0));
                let may_die = mean == token.1 && ends.iter().any(|end| end.worth < token.1);
                assert!(self.0.claim == Claim::NotPast || !(may_die || self.1.by_cost));
            }
            (Case::Tree(_), _) => {}
        }
    }
}

/// Tries every value below `limit` for each of the parameters `n`, `m` and `k`.
pub fn replay(certificate: &Disproof, limit: u32) {
    let ProofRule::IndexedTerms(proof) = &certificate.proof_rule else {
        panic!("another proof rule")
    };
    let replay = Replay(certificate, proof);
    let kinds = proof.kinds.iter().map(|kind| &kind.root);
    let text = format!(
        "{:?}",
        kinds
            .chain(proof.lemmas.iter().map(|lemma| &lemma.lhs))
            .collect::<Vec<_>>()
    );
    let names = ["n", "m", "k"]
        .into_iter()
        .filter(|name| text.contains(&format!("\"{name}\": Factor")));
    let worlds = names.fold(vec![World::default()], |worlds, name| {
        worlds
            .iter()
            .flat_map(|world| (0..limit).map(|value| world.with(&name.into(), value)))
            .collect()
    });
    for world in worlds {
        for lemma in &proof.lemmas {
            replay.lemma(lemma, &world, world.term(&lemma.lhs));
        }
        for kind in &proof.kinds {
            replay.case(
                &mut kind.cases.iter(),
                Some(world.clone()),
                &(world.term(&kind.root), world.amount(&kind.value)),
            );
        }
    }
    if let Some((root, nodes)) = &proof.entry {
        let ends = replay.tree(&mut nodes.iter(), &World::default(), root.clone());
        assert!(ends.iter().any(|end| end.worth > whole(0)));
    }
}
