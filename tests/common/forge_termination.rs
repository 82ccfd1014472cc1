//! Writes proofs of termination in a short notation, with the variables `x`, `y` and `u`.
//!
//! | what | example |
//! | --- | --- |
//! | cases | `1 3` |
//! | calls, as case/outcome/position; `!` marks a strict pair | `1/2/ 1/2/1.1!` |
//! | removed cases, on average or in an outcome | `1 3/2` |
//! | a measure; `x.2` is a second component | `s(x) = x + 1, x.2; f(x,y) = 0, 0 cost 2*x*y` |
//! | a measure with maxima | `max: gt(x,y) = x + -1*y; if(u,x) = 0 cost u, x` |
//! | a stated case | `f(x) -> h(g(x)) normal g(x)` |

use meander_check::{Claim, Problem, Strategy};
use meander_schema::certificate::termination::*;
use meander_schema::{StartTerms, Term};

use crate::forge::{number, position};

#[derive(Clone)]
pub struct Proof(pub Termination);

/// Claims AST under innermost rewriting.
pub fn proof(problem: &Problem) -> Proof {
    Proof(Termination {
        claim: Claim::Ast,
        strategy: Strategy::Innermost,
        rules: problem.rules().to_vec(),
        through_innermost: false,
        layered: false,
        start: Default::default(),
        start_symbol: "".into(),
        unfoldings: Vec::new(),
        stages: Vec::new(),
    })
}

pub fn proof_for(rules: &str) -> Proof {
    proof(&crate::rules(rules))
}

fn term(text: &str) -> Term {
    crate::rules(&format!("any(x,y,u) -> {text}")).rules()[0].outcomes[0]
        .term
        .clone()
}

fn index(word: &str) -> usize {
    word.parse::<usize>().unwrap() - 1
}

fn each<T>(words: &str, read: impl Fn(&str) -> T) -> Vec<T> {
    words.split_whitespace().map(read).collect()
}

fn call(word: &str) -> Call {
    let parts: Vec<&str> = word.trim_end_matches('!').split('/').collect();
    Call {
        case: index(parts[0]),
        outcome: index(parts[1]),
        position: position(parts[2]),
    }
}

fn removed(word: &str) -> Removed {
    let mut parts = word.split('/').map(index);
    Removed {
        case: parts.next().unwrap(),
        outcome: parts.next(),
    }
}

fn polynomial(text: &str, head: &Term) -> Polynomial {
    let monomial = |text: &str| {
        let mut monomial = Monomial {
            coefficient: number("1"),
            factors: Vec::new(),
        };
        for word in text.split('*').map(str::trim) {
            let (name, component) = word.split_once('.').unwrap_or((word, "1"));
            match head.args().iter().position(|arg| &**arg.name() == name) {
                Some(argument) => monomial.factors.push(Factor {
                    argument,
                    component: index(component),
                }),
                None => monomial.coefficient *= number(word),
            }
        }
        monomial
    };
    text.split('+')
        .filter(|text| text.trim() != "0")
        .map(monomial)
        .collect()
}

pub fn measure(text: &str) -> Measure {
    let (maxima, text) = text
        .strip_prefix("max:")
        .map_or((false, text), |rest| (true, rest));
    let meaning = |text: &str| {
        let (head, value) = text.split_once('=').unwrap();
        let (head, (size, cost)) = (term(head), value.split_once("cost").unwrap_or((value, "0")));
        Meaning {
            name: head.name().clone(),
            arity: head.args().len(),
            size: size
                .split(',')
                .map(|size| polynomial(size, &head))
                .collect(),
            cost: cost
                .split(',')
                .map(|cost| polynomial(cost, &head))
                .collect(),
        }
    };
    let symbols: Vec<Meaning> = text.split_terminator(';').map(meaning).collect();
    Measure {
        dimension: symbols
            .first()
            .filter(|_| !maxima)
            .map_or(1, |first| first.size.len()),
        maxima,
        symbols,
    }
}

fn compare(order: Order, pairs: &str) -> DescentStep {
    let pairs = each(pairs, |word| Pair {
        call: call(word),
        strict: word.ends_with('!'),
    });
    DescentStep { order, pairs }
}

pub fn size_change(pairs: &str) -> DescentStep {
    compare(Order::SizeChange, pairs)
}

/// Each projection is written as name/arity/argument.
pub fn subterm(projections: &str, pairs: &str) -> DescentStep {
    let projections = each(projections, |word| {
        let parts: Vec<&str> = word.split('/').collect();
        Projection {
            name: parts[0].into(),
            arity: parts[1].parse().unwrap(),
            argument: index(parts[2]),
        }
    });
    compare(Order::Subterm(projections), pairs)
}

pub fn by_cost(usable: &str, polynomials: &str, pairs: &str) -> DescentStep {
    let (measure, usable) = (measure(polynomials), each(usable, index));
    compare(Order::Cost { measure, usable }, pairs)
}

impl Proof {
    pub fn sast(mut self) -> Proof {
        self.0.claim = Claim::Sast;
        self
    }

    pub fn full(mut self) -> Proof {
        self.0.strategy = Strategy::Full;
        self
    }

    pub fn through_innermost(mut self) -> Proof {
        self.0.through_innermost = true;
        self.full()
    }

    pub fn layered(mut self) -> Proof {
        self.0.layered = true;
        self.full()
    }

    /// Sets the start term. Its rule has the symbol `start`, and comes after the others.
    pub fn from(mut self, start: &str) -> Proof {
        (self.0.start, self.0.start_symbol) = (StartTerms::One(term(start)), "start".into());
        self
    }

    pub fn basic(mut self) -> Proof {
        self.0.start = StartTerms::Basic;
        self
    }

    pub fn unfold(mut self, at: &str, cases: &[&str]) -> Proof {
        let case = |text: &&str| {
            let mut parts = text.split(" normal ");
            Case {
                rule: crate::rules(parts.next().unwrap()).rules()[0].clone(),
                normal: parts.map(term).collect(),
            }
        };
        self.0.unfoldings.push(Unfolding {
            call: call(at),
            cases: cases.iter().map(case).collect(),
        });
        self
    }

    pub fn interpretation(mut self, polynomials: &str, falling: &str) -> Proof {
        self.0.stages.push(Stage::Interpretation(Interpretation {
            measure: measure(polynomials),
            removed: each(falling, removed),
        }));
        self
    }

    pub fn rank(
        mut self,
        cases: &str,
        usable: &str,
        polynomials: &str,
        calls: &str,
        falling: &str,
    ) -> Proof {
        self.0.stages.push(Stage::Rank(Rank {
            cases: each(cases, index),
            usable: each(usable, index),
            measure: measure(polynomials),
            calls: each(calls, call),
            removed: each(falling, removed),
        }));
        self
    }

    pub fn descent<const N: usize>(mut self, cases: &str, steps: [DescentStep; N]) -> Proof {
        self.0.stages.push(Stage::Descent(Descent {
            cases: each(cases, index),
            steps: steps.into(),
        }));
        self
    }

    #[track_caller]
    pub fn expect_rejected(&self, reason: &str) {
        crate::assert_rejected(&self.0, reason);
    }

    #[track_caller]
    pub fn expect_certified(&self) {
        assert_eq!(crate::verdict(&self.0), "CERTIFIED");
    }
}
