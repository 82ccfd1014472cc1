//! Seeded systems whose truth is known by construction.

use fastrand::Rng;
use meander_schema::Rational;
use num_bigint::BigInt;

/// Outcomes as a weight and a term.
type Outcomes = Vec<(BigInt, String)>;

fn rule(lhs: &str, outcomes: &Outcomes) -> String {
    let outcomes: Vec<String> = outcomes
        .iter()
        .map(|(weight, term)| format!("({term} :prob {weight})"))
        .collect();
    format!("(prule {lhs} ({}))\n", outcomes.join(" "))
}

fn file(
    declarations: &str,
    states: usize,
    arity: usize,
    mut rules: Vec<String>,
    random: &mut Rng,
) -> String {
    random.shuffle(&mut rules);
    let states: String = (0..states)
        .map(|state| format!("(fun q{state} {arity})\n"))
        .collect();
    format!("(format PTRS)\n{declarations}\n{states}{}", rules.concat())
}

fn offspring(children: &[usize]) -> String {
    let terms = children.iter().map(|child| format!("q{child}"));
    terms
        .reduce(|left, right| format!("(c {left} {right})"))
        .unwrap_or("stop".to_owned())
}

/// A branching decision process whose best choice of rules has the spectral radius `radius`.
///
/// Secret weights `w` satisfy `M w = radius · w` under each constant's best rule, and
/// `M w ≤ decoy · w` under its others. Every rule may stop, so no choice loops for certain.
pub fn branching(kinds: usize, radius: &Rational, decoy: &Rational, seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let weights: Vec<usize> = (0..kinds).map(|_| random.usize(1..=5)).collect();
    let mut rules: Vec<String> = Vec::new();
    for kind in 0..kinds {
        for factor in [radius, decoy, decoy].into_iter().take(random.usize(1..=3)) {
            let mut outcomes = Outcomes::new();
            let mut stop = BigInt::from(0);
            for first in [(kind + 1) % kinds, random.usize(..kinds)] {
                let mut children: Vec<usize> = vec![first];
                let worth = |children: &[usize]| -> usize {
                    children.iter().map(|&child| weights[child]).sum()
                };
                while worth(&children) <= weights[kind] {
                    children.push(random.usize(..kinds));
                }
                let share = random.usize(1..=4);
                let weight = factor.numer() * weights[kind] * share;
                stop += factor.denom() * worth(&children) * share - &weight;
                outcomes.push((weight, offspring(&children)));
            }
            outcomes.push((stop, offspring(&[])));
            rules.push(rule(&format!("q{kind}"), &outcomes));
        }
    }
    file("(fun c 2) (fun stop 0)", kinds, 0, rules, random)
}

/// A branching process whose matrix has all column sums `radius`. Its weights are long fractions.
pub fn branching_by_columns(kinds: usize, radius: &Rational, seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    // Each entry is a child and tenths of the radius.
    let mut rows: Vec<Vec<(usize, usize)>> = vec![Vec::new(); kinds];
    for child in 0..kinds {
        let tenths = random.usize(1..10);
        rows[(child + 1) % kinds].push((child, tenths));
        rows[random.usize(..kinds)].push((child, 10 - tenths));
    }
    let rules = rows.iter().enumerate().map(|(kind, row)| {
        let copies = row.len() + 1;
        let outcome = |&(child, tenths): &(usize, usize)| {
            (radius.numer() * tenths, offspring(&vec![child; copies]))
        };
        let mut outcomes: Outcomes = row.iter().map(outcome).collect();
        let used: BigInt = outcomes.iter().map(|(weight, _)| weight).sum();
        outcomes.push((radius.denom() * 10 * copies - used, offspring(&[])));
        rule(&format!("q{kind}"), &outcomes)
    });
    file("(fun c 2) (fun stop 0)", kinds, 0, rules.collect(), random)
}

/// A weight, the next state and the change of the counter, which is at least -1.
type Transition = (BigInt, usize, i64);

fn automaton(transitions: &[Vec<Transition>], random: &mut Rng) -> String {
    let outcome = |(weight, state, change): &Transition| {
        (
            weight.clone(),
            format!(
                "(q{state} {})",
                (-1..*change).fold("x".to_owned(), |term, _| format!("(s {term})"))
            ),
        )
    };
    let rules = transitions.iter().enumerate();
    let rules = rules.map(|(state, moves)| {
        rule(
            &format!("(q{state} (s x))"),
            &moves.iter().map(outcome).collect(),
        )
    });
    file("(fun s 1)", transitions.len(), 1, rules.collect(), random)
}

/// A one-counter automaton in which the counter plus a secret offset of the state has the expected
/// change `trend` in every state.
pub fn one_counter(states: usize, trend: &Rational, seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let offsets: Vec<i64> = (0..states).map(|_| random.i64(0..=2)).collect();
    let moves = |state: usize| {
        let targets = [(state + 1) % states, random.usize(..states)];
        let mut moves: Vec<Transition> = targets
            .map(|next| (trend.denom() * 2, next, random.i64(-1..=1)))
            .into();
        let gain: BigInt = moves
            .iter()
            .map(|(weight, next, change)| weight * (change + offsets[*next] - offsets[state]))
            .sum();
        // Of a total weight of 20 denominators, 16 go to two moves that stay and set the trend.
        let tilt: BigInt = (trend.numer() * 20 - gain) / 2;
        moves.push((trend.denom() * 8 + &tilt, state, 1));
        moves.push((trend.denom() * 8 - &tilt, state, -1));
        moves
    };
    let transitions: Vec<Vec<Transition>> = (0..states).map(moves).collect();
    automaton(&transitions, random)
}

/// A one-counter automaton that visits all states equally often, with the average change `trend`.
/// Its weights are long fractions.
pub fn one_counter_by_columns(states: usize, trend: &Rational, seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let mut jumps: Vec<usize> = (0..states).collect();
    let mut changes: Vec<i64> = (0..2 * states as i64)
        .map(|index| 1 - index % 2 * 2)
        .collect();
    random.shuffle(&mut jumps);
    random.shuffle(&mut changes);
    let unit = trend.denom();
    let moves = |state: usize| -> Vec<Transition> {
        vec![
            (unit.clone(), (state + 1) % states, changes[2 * state]),
            (unit.clone(), jumps[state], changes[2 * state + 1]),
            (unit + trend.numer() * 2, state, 1),
            (unit - trend.numer() * 2, state, -1),
        ]
    };
    automaton(
        &(0..states).map(moves).collect::<Vec<Vec<Transition>>>(),
        random,
    )
}

/// A one-counter automaton whose counter is fixed by the state: trend 0, and yet not AST.
pub fn one_counter_in_a_band(states: usize, seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let height = |state: usize| state.min(states - state).min(6) as i64;
    let moves = |state: usize| {
        let near = [
            (state + 1) % states,
            random.usize(..states),
            random.usize(..states),
        ]
        .into_iter();
        let moves = near.map(|next| (BigInt::from(1), next, height(next) - height(state)));
        moves.filter(|(_, _, change)| *change >= -1).collect()
    };
    let transitions: Vec<Vec<Transition>> = (0..states).map(moves).collect();
    automaton(&transitions, random)
}
