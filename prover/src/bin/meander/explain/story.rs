//! What an explanation says, whatever it is written in.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use meander_schema::certificate::{Certificate, Kind, Nesting, ProofRule, Step, rules};
use meander_schema::number::compare;
use meander_schema::{Claim, Strategy, Substituted};
use num_traits::One;

use super::derivations::derivations;
use super::ledger::{Ledger, ledgers};
use super::outline::{Part, outline};
use super::start::start;

pub struct Story {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Prose(String),
    /// Lines of terms or sums.
    Formulas(Vec<String>),
    Tree(Vec<Part>),
    /// The step distribution and sample runs.
    Plots,
}

fn prose(text: impl Into<String>) -> Block {
    Block::Prose(text.into())
}

pub fn tell(certificate: &Certificate, theorem: &str) -> Story {
    let Certificate {
        claim,
        strategy,
        proof_rule,
        kinds,
        ..
    } = certificate;
    let fate = match claim {
        Claim::NotAst => "runs for ever with positive probability",
        _ => "takes infinitely many steps in expectation",
    };
    let (term, remark) = start(certificate);
    let sums: Vec<Vec<Ledger>> = (0..kinds.len())
        .map(|index| ledgers(certificate, index))
        .collect();
    let mut blocks: Vec<Block> = vec![
        Block::Heading("The claim".into()),
        prose(format!(
            "Some way of choosing {strategy_steps} {fate}. It starts from",
            strategy_steps = steps(*strategy)
        )),
        Block::Formulas(vec![term]),
    ];
    blocks.extend(remark.map(prose));
    blocks.extend([
        Block::Heading("The rules used".into()),
        Block::Formulas(rules_used(certificate)),
    ]);
    for (index, kind) in kinds.iter().enumerate() {
        let name = if kinds.len() == 1 {
            "The tree".to_owned()
        } else {
            format!("The tree of kind {}", index + 1)
        };
        blocks.extend([
            Block::Heading(name),
            prose(meaning(proof_rule, kind, index)),
        ]);
        if index == 0 {
            blocks.push(prose("Each line has a probability and a term. ⟨ ⟩ is the redex that is rewritten next, and [ ] a marked occurrence."));
        }
        blocks.push(Block::Tree(outline(certificate, kind)));
        let derived = derivations(certificate, kind);
        if !derived.is_empty() {
            blocks.extend([prose("A mark becomes a token once its counter is evaluated. That repeats these derivations, which leave nothing to chance:"), Block::Formulas(derived)]);
        }
        for ledger in &sums[index] {
            blocks.extend([
                prose(format!("{}:", ledger.subject)),
                Block::Formulas(vec![ledger.written_out()]),
            ]);
        }
    }
    blocks.extend([Block::Heading("The walk".into()), prose(walk(certificate))]);
    blocks.extend([Block::Formulas(moves(&sums)), Block::Plots]);
    blocks.extend([
        Block::Heading("The conclusion".into()),
        prose(reason(certificate, &sums)),
    ]);
    if *strategy == Strategy::Innermost {
        blocks.push(prose("The arguments of each redex are normal forms by the time it is rewritten, so all of this is innermost."));
    }
    blocks.push(prose(format!(
        "By the theorem “{theorem}”, the system is {claim}. The checker has accepted this proof."
    )));
    Story {
        title: format!("The system is {claim} under {strategy} rewriting"),
        blocks,
    }
}

fn steps(strategy: Strategy) -> &'static str {
    if strategy == Strategy::Innermost {
        "innermost redexes and rules"
    } else {
        "redexes and rules"
    }
}

fn rules_used(certificate: &Certificate) -> Vec<String> {
    let nodes = certificate.kinds.iter().flat_map(|kind| &kind.nodes);
    let marks = nodes.clone().flat_map(|node| &node.marks);
    let derived = marks
        .flat_map(|mark| mark.pumping.values().chain(mark.closing.values()))
        .flatten();
    let used: BTreeSet<usize> = nodes
        .flat_map(|node| &node.step)
        .chain(derived)
        .map(|step: &Step| step.rule)
        .collect();
    // The checker ignores a derivation that no variable of the kind needs, and so its rule numbers.
    used.into_iter()
        .filter_map(|rule| Some(format!("({}) {:#}", rule + 1, certificate.rules.get(rule)?)))
        .collect()
}

/// What the tree's root stands for.
fn meaning(proof_rule: &ProofRule, kind: &Kind, index: usize) -> String {
    let root = &kind.nodes[0].term;
    let pumps: Vec<String> = kind
        .pumps
        .iter()
        .map(|pump| Substituted(pump).to_string())
        .collect();
    let stands_for = match (proof_rule, &pumps[..]) {
        (ProofRule::Closing(rules::Closing { base, closing }), [pump]) => {
            format!(
                "A token with counter n is {base}σⁿτ, where the pump σ is {pump} and the closing τ is {}.",
                Substituted(closing)
            )
        }
        (ProofRule::ContextPumping(tower), _) => format!(
            "The root {root} is a tower of height {} on {}.",
            tower.height, tower.base
        ),
        (_, []) => format!("A token is any instance of {root}."),
        (_, [pump]) => {
            format!(
                "A token with counter n is any instance of {root}σⁿ, where the pump σ is {pump}."
            )
        }
        (_, pumps) => format!(
            "A token with counters m and n is any instance of {root}σᵐρⁿ, where the pump σ is {}.",
            pumps.join(" and ρ is ")
        ),
    };
    match proof_rule {
        ProofRule::Exponential(rules::Exponential { pays, .. }) if pays[index] => {
            format!("{stands_for} This kind pays, and weighs {}.", kind.weight)
        }
        ProofRule::Exponential(_) => format!(
            "{stands_for} This kind generates, and weighs {}.",
            kind.weight
        ),
        ProofRule::Drift(_) | ProofRule::NormalArguments(_) | ProofRule::Growth(rules::Growth) => {
            format!("{stands_for} It weighs {}.", kind.weight)
        }
        _ => stands_for,
    }
}

fn walk(
    Certificate {
        proof_rule, kinds, ..
    }: &Certificate,
) -> String {
    let counts_tokens = kinds
        .iter()
        .all(|kind| kind.pumps.is_empty() && kind.weight.is_one());
    let round = "A round replays the tree on one token, and puts the marks of the leaf that it reaches in the token's place.";
    let what = match proof_rule {
        ProofRule::Drift(rules::Drift {
            nesting: Nesting::None,
        }) if counts_tokens => "The walk is the number of tokens.",
        ProofRule::Drift(rules::Drift {
            nesting: Nesting::InnerFirst,
        }) => {
            "The walk is the total of the tokens' weights and counters. Inner tokens go first, which leaves the outer ones intact."
        }
        ProofRule::Drift(rules::Drift {
            nesting: Nesting::OuterFirst,
        }) => {
            "The walk is the total of the tokens' weights. Outer tokens go first: no variable gets rarer, so the inner ones survive."
        }
        ProofRule::Drift(_) | ProofRule::NormalArguments(_) => {
            "The walk is the total of the tokens' weights and counters."
        }
        ProofRule::TwoCounters(_) => {
            "The walk is the pair of counters, and ends when one is used up."
        }
        ProofRule::Closing(_) => {
            "The walk is the counter. A round takes 1 off it, and the mark's derivations add their count at its far end."
        }
        ProofRule::ContextPumping(_) => "The walk is the height of the tower.",
        ProofRule::Duplication(_) => {
            "The walk is the weighted number of copies of a redex inside the tokens. A round multiplies it."
        }
        ProofRule::Growth(rules::Growth) => {
            "The walk is the weighted total of the counters. A mark's derivations multiply its counter, at a cost in proportion to it."
        }
        ProofRule::Exponential(_) => {
            "A token is worth its weight times the base to the power of its counter, and the walk is the total of that among the kinds of one role."
        }
    };
    format!("{round} {what}")
}

/// The step distribution of each kind.
fn moves(sums: &[Vec<Ledger>]) -> Vec<String> {
    let several = sums.len() > 1;
    let line = |index: usize, ledger: &Ledger| {
        let steps: Vec<String> = ledger
            .steps()
            .iter()
            .map(|(step, chance)| format!("{} with probability {chance}", ledger.label(step)))
            .collect();
        let kind = if several {
            format!("kind {}: ", index + 1)
        } else {
            String::new()
        };
        format!(
            "{kind}{}{}",
            ledger
                .quantity
                .as_ref()
                .map_or(String::new(), |quantity| format!("{quantity}: ")),
            steps.join(", ")
        )
    };
    sums.iter()
        .enumerate()
        .flat_map(|(index, ledgers)| {
            ledgers
                .iter()
                .filter(|ledger| ledger.is_walk)
                .map(move |ledger| line(index, ledger))
        })
        .collect()
}

fn reason(certificate: &Certificate, sums: &[Vec<Ledger>]) -> &'static str {
    let walks = sums.iter().flatten().filter(|ledger| ledger.is_walk);
    let least_drift = walks
        .map(|ledger| compare(&ledger.sum(), &ledger.weight))
        .min();
    match (&certificate.proof_rule, certificate.claim) {
        (ProofRule::Duplication(_), _) => {
            "The expected weighted number of copies never falls, and a fixed share of them keeps leaving the tokens. Each of those takes a step, so the expected number of steps is infinite."
        }
        (ProofRule::Growth(rules::Growth), _) => {
            "The expected weighted total of the counters never falls, and every few generations of tokens cost a fixed share of it in steps. So the expected number of steps is infinite."
        }
        (ProofRule::Exponential(_), _) => {
            "A paying token takes a number of steps in proportion to its worth. The generating tokens keep their expected worth and hand a share of it to paying ones again and again, so the expected number of steps is infinite."
        }
        (ProofRule::TwoCounters(_), Claim::NotPast) => {
            "Neither counter falls in expectation, and if both are level they do not work against each other. Such a walk takes infinitely long, in expectation, to leave the quarter of the plane."
        }
        (_, Claim::NotAst) if least_drift == Some(Ordering::Greater) => {
            "The walk rises in expectation, in bounded steps. So with positive probability it never comes down to its end."
        }
        (_, claim) if claim == Claim::NotAst || least_drift == Some(Ordering::Less) => {
            "The sums do not matter here, for every leaf has a mark whose counter, if it has one, does not fall. Following one such token, there is always a next round."
        }
        _ => {
            "The walk does not fall in expectation, and its steps are bounded. If it took finitely many rounds in expectation, its expected value at the end would still be at least that at the start, which is not so."
        }
    }
}
