//! Runs accepted drift certificates as strategies on concrete terms. After every round, each
//! token has to be the instance that the soundness proof says it is.

use fastrand::Rng;
use meander_schema::certificate::{Counter, Disproof, Nesting, ProofRule, rules};
use meander_schema::{Name, Substitution, Term};

use crate::support::naive::{apply, at, matcher, pump, rewrite};
use crate::support::proofs;

#[derive(Clone, Debug)]
struct Token {
    path: Vec<usize>,
    kind: usize,
    counter: i32,
}

struct Game<'a> {
    certificate: &'a Disproof,
    term: Term,
    tokens: Vec<Token>,
    random: Rng,
}

fn places(term: &Term, variable: &Name) -> Vec<Vec<usize>> {
    if term.is_var() {
        return Vec::from_iter((term.name() == variable).then(Vec::new));
    }
    let below = term.args().iter().enumerate();
    below
        .flat_map(|(index, arg)| {
            places(arg, variable)
                .into_iter()
                .map(move |path| [vec![index], path].concat())
        })
        .collect()
}

fn pattern(certificate: &Disproof, kind: usize, counter: i32) -> Term {
    let kind = &certificate.kinds[kind];
    kind.pumps
        .first()
        .map_or(kind.nodes[0].term.clone(), |sigma| {
            pump(&kind.nodes[0].term, sigma, counter)
        })
}

impl Game<'_> {
    /// Starts from an instance of the first kind by ground terms that no rule knows.
    fn new(certificate: &Disproof, seed: u64) -> Game<'_> {
        let counter = if certificate.kinds[0].pumps.is_empty() {
            0
        } else {
            3
        };
        let start = pattern(certificate, 0, counter);
        let ground = start.variables().map(|name| {
            (
                name.clone(),
                Term::app(format!("any {name}").into(), Vec::new()),
            )
        });
        let term = apply(&start, &ground.collect::<Substitution>());
        Game {
            certificate,
            term,
            tokens: vec![Token {
                path: Vec::new(),
                kind: 0,
                counter,
            }],
            random: Rng::with_seed(seed),
        }
    }

    /// Takes a random token among those that the order allows.
    fn pick(&mut self) -> Token {
        let outer_first = self.certificate.proof_rule
            == ProofRule::Drift(rules::Drift {
                nesting: Nesting::OuterFirst,
            });
        self.random.shuffle(&mut self.tokens);
        let is_free = |token: &Token| {
            let blocks = |other: &&Token| match outer_first {
                true => token.path.starts_with(&other.path),
                false => other.path.starts_with(&token.path),
            };
            self.tokens.iter().filter(blocks).count() == 1
        };
        self.tokens
            .swap_remove(self.tokens.iter().position(is_free).unwrap())
    }

    fn round(&mut self) {
        let token = self.pick();
        let nodes = &self.certificate.kinds[token.kind].nodes;
        let mut node = 0;
        while let Some(step) = &nodes[node].step {
            let path = [&token.path[..], &step.position.0].concat();
            let results = rewrite(
                &self.term,
                &self.certificate.rules[step.rule],
                &path,
                &step.extra,
            );
            let results = results.expect("the step applies");
            let outcome = self.random.usize(..results.len());
            self.term = results[outcome].clone();
            node = (0..nodes.len())
                .filter(|&child| nodes[child].parent == Some(node))
                .nth(outcome)
                .unwrap();
        }
        // A token below the n-th occurrence of a variable in the root moves to the n-th in the leaf.
        for other in self
            .tokens
            .iter_mut()
            .filter(|other| other.path.starts_with(&token.path))
        {
            let below = other.path.split_off(token.path.len());
            let moved = nodes[0].term.variables().find_map(|variable| {
                let mut pairs = places(&nodes[0].term, variable)
                    .into_iter()
                    .zip(places(&nodes[node].term, variable));
                pairs
                    .find_map(|(from, to)| Some([&to[..], below.strip_prefix(&from[..])?].concat()))
            });
            other.path.extend(moved.expect("a token below survives"));
        }
        for mark in &nodes[node].marks {
            let counter = match mark.counter {
                Counter::Fixed(counter) => counter,
                Counter::Carried(shift) => token.counter + shift,
                _ => unreachable!("the drift rule has no other marks"),
            };
            let path = [&token.path[..], &mark.position.0].concat();
            self.tokens.extend((counter >= 0).then_some(Token {
                path,
                kind: mark.target,
                counter,
            }));
        }
    }

    fn is_sound(&self) -> bool {
        self.tokens.iter().all(|token| {
            let pattern = pattern(self.certificate, token.kind, token.counter);
            at(&self.term, &token.path).is_some_and(|term| matcher(&pattern, term).is_some())
                && self
                    .tokens
                    .iter()
                    .filter(|other| other.path == token.path)
                    .count()
                    == 1
        })
    }
}

fn play(name: &str, certificate: &Disproof) -> usize {
    let mut rounds = 0;
    for seed in 0..30 {
        let mut game = Game::new(certificate, seed);
        for _ in 0..40 {
            if game.tokens.is_empty() || game.term.size() > 3000 {
                break;
            }
            game.round();
            assert!(
                game.is_sound(),
                "{name}, seed {seed}: {:?} in {}",
                game.tokens,
                game.term
            );
            rounds += 1;
        }
    }
    rounds
}

#[test]
fn tokens_stay_instances_of_their_kinds() {
    for proved in proofs()
        .iter()
        .filter(|proved| matches!(proved.certificate.proof_rule, ProofRule::Drift(_)))
    {
        assert!(
            play(&proved.name, &proved.certificate) > 30,
            "{}",
            proved.name
        );
    }
}

#[test]
fn tokens_survive_outer_first() {
    use crate::support::forge::*;
    let plan = step(
        1,
        "",
        [leaf([]), leaf([]), leaf([mark(""), mark("1"), mark("2")])],
    );
    let certificate = forge(&crate::support::load("paper/p5_nvd.ari"))
        .outer_first()
        .kind("f(x,x)", plan)
        .done();
    assert_eq!(crate::support::verdict(&certificate), "CERTIFIED");
    assert!(play("outer first", &certificate) > 30);
}

#[test]
#[should_panic(expected = "a token below survives")]
fn the_replay_notices_a_forgery() {
    use crate::support::forge::*;
    let plan = step(
        1,
        "",
        [leaf([]), leaf([]), leaf([mark(""), mark("1"), mark("2")])],
    );
    play(
        "forged",
        &trap("nonlinear_nesting")
            .outer_first()
            .kind("f(x,x)", plan)
            .done(),
    );
}
