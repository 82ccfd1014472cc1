//! Writes certificates from plans. Terms, probabilities and sums are filled in, so that a forgery is
//! wrong only where a test means it to be. Rules, kinds and positions count from 1.

use meander_check::{Claim, Problem, Strategy};
use meander_schema::certificate::{
    Counter, Disproof, Kind, Mark, Nesting, Node, ProofRule, Step, rules,
};
use meander_schema::{Position, Rational, StartTerms, Substitution, Term};

use super::naive;
pub use super::sums::restate_sums;

#[derive(Clone)]
pub enum Plan {
    Step(usize, &'static str, Vec<Plan>),
    Leaf(Vec<Marking>),
}

/// Whether it is for closing, the variable, and each step's rule and position.
type Derivation = (bool, &'static str, Vec<(usize, &'static str)>);

#[derive(Clone)]
pub struct Marking {
    position: &'static str,
    kind: usize,
    counter: Counter,
    substitution: Option<&'static str>,
    derivations: Vec<Derivation>,
}

pub fn step<const N: usize>(rule: usize, position: &'static str, children: [Plan; N]) -> Plan {
    Plan::Step(rule, position, children.into())
}

pub fn leaf<const N: usize>(marks: [Marking; N]) -> Plan {
    Plan::Leaf(marks.into())
}

pub fn fixed(position: &'static str, counter: i32) -> Marking {
    Marking {
        position,
        kind: 1,
        counter: Counter::Fixed(counter),
        substitution: None,
        derivations: Vec::new(),
    }
}

pub fn mark(position: &'static str) -> Marking {
    fixed(position, 0)
}

pub fn carried(position: &'static str, shift: i32) -> Marking {
    Marking {
        counter: Counter::Carried(shift),
        ..mark(position)
    }
}

pub fn counted(position: &'static str, counter: Counter) -> Marking {
    Marking {
        counter,
        ..mark(position)
    }
}

impl Marking {
    pub fn pumping(mut self, variable: &'static str, steps: &[(usize, &'static str)]) -> Marking {
        self.derivations.push((false, variable, steps.to_vec()));
        self
    }

    pub fn closing(mut self, variable: &'static str, steps: &[(usize, &'static str)]) -> Marking {
        self.derivations.push((true, variable, steps.to_vec()));
        self
    }
    pub fn to(self, kind: usize) -> Marking {
        Marking { kind, ..self }
    }

    /// States the substitution, which is otherwise found by matching.
    pub fn by(self, substitution: &'static str) -> Marking {
        Marking {
            substitution: Some(substitution),
            ..self
        }
    }
}

pub fn position(text: &str) -> Position {
    Position(
        text.split_terminator('.')
            .map(|index| index.parse::<usize>().unwrap() - 1)
            .collect(),
    )
}

pub fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

pub struct Forge {
    pub certificate: Disproof,
    plans: Vec<(Term, Plan)>,
    entry: Option<(Term, Plan)>,
}

/// Starts a drift certificate for not PAST, without nesting.
pub fn forge(problem: &Problem) -> Forge {
    let certificate = Disproof {
        claim: Claim::NotPast,
        strategy: Strategy::Full,
        rules: problem.rules().to_vec(),
        proof_rule: ProofRule::Drift(rules::Drift {
            nesting: Nesting::None,
        }),
        start: Default::default(),
        entry: None,
        kinds: Vec::new(),
    };
    Forge {
        certificate,
        plans: Vec::new(),
        entry: None,
    }
}

pub fn trap(name: &str) -> Forge {
    forge(&super::load(format!("traps/{name}.ari")))
}

impl Forge {
    pub fn not_ast(mut self) -> Forge {
        self.certificate.claim = Claim::NotAst;
        self
    }

    pub fn innermost(mut self) -> Forge {
        self.certificate.strategy = Strategy::Innermost;
        self
    }

    pub fn proof_rule(mut self, proof_rule: ProofRule) -> Forge {
        self.certificate.proof_rule = proof_rule;
        self
    }

    pub fn inner_first(self) -> Forge {
        self.proof_rule(ProofRule::Drift(rules::Drift {
            nesting: Nesting::InnerFirst,
        }))
    }

    pub fn outer_first(self) -> Forge {
        self.proof_rule(ProofRule::Drift(rules::Drift {
            nesting: Nesting::OuterFirst,
        }))
    }

    /// Claims not AST by the product rule.
    pub fn product(self, nesting: Nesting, base: &str) -> Forge {
        let base = number(base);
        self.not_ast()
            .proof_rule(ProofRule::Product(rules::Product { nesting, base }))
    }

    /// Sets the start term, and the entry that leads on from it.
    pub fn from(mut self, start: &str, entry: Plan) -> Forge {
        self.certificate.start = StartTerms::One(self.term(start));
        self.entry = Some((self.term(start), entry));
        self
    }

    /// Widens the start to the basic terms, and keeps the entry.
    pub fn basic(mut self) -> Forge {
        self.certificate.start = StartTerms::Basic;
        self
    }

    /// Adds a plain kind of weight 1.
    pub fn kind(mut self, root: &str, plan: Plan) -> Forge {
        self.plans.push((self.term(root), plan));
        self.certificate.kinds.push(Kind {
            weight: number("1"),
            sum: number("0"),
            pumps: Vec::new(),
            nodes: Vec::new(),
        });
        self
    }

    fn last(&mut self) -> &mut Kind {
        self.certificate.kinds.last_mut().unwrap()
    }

    pub fn pump(mut self, substitution: &str) -> Forge {
        let pump = self.substitution(substitution);
        self.last().pumps.push(pump);
        self
    }

    pub fn weight(mut self, weight: &str) -> Forge {
        self.last().weight = number(weight);
        self
    }

    /// Reads `f(x,a)`. A name without arguments is a constant if the rules have it as one.
    pub fn term(&self, text: &str) -> Term {
        let Some((name, rest)) = text.trim().split_once('(') else {
            let constant = Term::app(text.trim().into(), Vec::new());
            let rules = self.certificate.rules.iter();
            let mut sides =
                rules.flat_map(|rule| rule.outcomes.iter().map(|o| &o.term).chain([&rule.lhs]));
            let known = sides.any(|side| side.subterms().any(|term| *term == constant));
            return if known {
                constant
            } else {
                Term::var(text.trim().into())
            };
        };
        let mut depth = 0;
        let args = rest.strip_suffix(')').unwrap().split_terminator(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ',' && depth == 0
        });
        Term::app(name.into(), args.map(|arg| self.term(arg)).collect())
    }

    /// Reads `x/s(x) y/a`.
    pub fn substitution(&self, text: &str) -> Substitution {
        let entries = text
            .split_whitespace()
            .map(|entry| entry.split_once('/').unwrap());
        entries
            .map(|(variable, term)| (variable.into(), self.term(term)))
            .collect()
    }

    fn mark(&self, marking: &Marking, own: usize, leaf: &Term) -> Mark {
        let (position, target) = (position(marking.position), marking.kind - 1);
        let found = || {
            let offset = match marking.counter {
                Counter::Fixed(offset) | Counter::Carried(offset) => offset,
                _ => 0,
            };
            let pumped = |kind: usize, term: &Term, times: i32| match self.certificate.kinds[kind]
                .pumps
                .first()
            {
                Some(pump) => naive::pump(term, pump, times),
                None => term.clone(),
            };
            let marked = pumped(own, naive::at(leaf, &position.0)?, -offset);
            naive::matcher(&pumped(target, &self.plans.get(target)?.0, offset), &marked)
        };
        let substitution = marking
            .substitution
            .map(|text| self.substitution(text))
            .or_else(found);
        let derivations = |wanted: bool| {
            let listed = marking
                .derivations
                .iter()
                .filter(|(closing, _, _)| *closing == wanted);
            let step = |&(rule, path): &(usize, &str)| Step {
                rule: rule - 1,
                position: self::position(path),
                extra: Substitution::new(),
            };
            listed
                .map(|(_, variable, steps)| ((*variable).into(), steps.iter().map(step).collect()))
                .collect()
        };
        let (counter, substitution) = (marking.counter.clone(), substitution.unwrap_or_default());
        Mark {
            position,
            target,
            counter,
            substitution,
            pumping: derivations(false),
            closing: derivations(true),
        }
    }

    fn grow(&self, own: usize, mut node: Node, plan: &Plan, nodes: &mut Vec<Node>) {
        let (rule, path, children) = match plan {
            Plan::Step(rule, path, children) => (rule - 1, position(path), children),
            Plan::Leaf(markings) => {
                node.marks = markings
                    .iter()
                    .map(|marking| self.mark(marking, own, &node.term))
                    .collect();
                return nodes.push(node);
            }
        };
        let applied = &self.certificate.rules[rule];
        let results = naive::rewrite(&node.term, applied, &path.0, &Substitution::new());
        node.step = Some(Step {
            rule,
            position: path,
            extra: Substitution::new(),
        });
        let (parent, above) = (Some(nodes.len()), node.probability.clone());
        nodes.push(node);
        for ((term, outcome), plan) in results
            .into_iter()
            .flatten()
            .zip(&applied.outcomes)
            .zip(children)
        {
            let probability = &above * &outcome.probability;
            self.grow(
                own,
                Node {
                    parent,
                    probability,
                    term,
                    step: None,
                    marks: Vec::new(),
                },
                plan,
                nodes,
            );
        }
    }

    fn tree(&self, own: usize, (root, plan): &(Term, Plan)) -> Vec<Node> {
        let root = Node {
            parent: None,
            probability: number("1"),
            term: root.clone(),
            step: None,
            marks: Vec::new(),
        };
        let mut nodes = Vec::new();
        self.grow(own, root, plan, &mut nodes);
        nodes
    }

    pub fn done(mut self) -> Disproof {
        for (own, planned) in self.plans.iter().enumerate() {
            self.certificate.kinds[own].nodes = self.tree(own, planned);
        }
        self.certificate.entry = self.entry.as_ref().map(|planned| Kind {
            nodes: self.tree(0, planned),
            ..Kind::default()
        });
        restate_sums(&mut self.certificate);
        self.certificate
    }

    #[track_caller]
    pub fn expect_rejected(self, reason: &str) {
        super::assert_rejected(&self.done(), reason);
    }

    #[track_caller]
    pub fn expect_certified(self) {
        assert_eq!(super::verdict(&self.done()), "CERTIFIED");
    }
}
