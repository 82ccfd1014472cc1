//! With no step left, the dynamic program is the paper's algorithm for counting occurrences.

use meander_schema::problem::Problem;

use super::*;
use crate::techniques::random_walks::family::Family;
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Matcher, Substitution, Term, TermBuf};

/// The system whose one rule has the given terms as outcomes, and those terms.
fn terms(texts: &[&str]) -> (SearchSpace, Vec<TermBuf>) {
    let outcomes: String = texts.iter().map(|text| format!("({text})")).collect();
    let file = format!(
        "(format PTRS) (fun f 2) (fun g 1) (fun a 0) (fun top 2) (prule (top x y) ({outcomes}))"
    );
    let system = SearchSpace::new(
        crate::trs::System::new(
            Problem::read(file.as_bytes()).unwrap().rules(),
            meander_schema::Strategy::Full,
        ),
        1,
    );
    let mut outcomes: Vec<_> = system.rules[0].outcomes.iter().collect();
    outcomes.sort_by_key(|outcome| outcome.source);
    let terms = outcomes
        .iter()
        .map(|outcome| outcome.term.clone())
        .collect();
    (system, terms)
}

/// The count, and the positions that achieve it.
fn count(
    system: &SearchSpace,
    shape: &Shape,
    nesting: Nesting,
    term: &Term,
) -> (usize, Vec<Position>) {
    let leading = vec![true; system.symbol_names.len()];
    let family = Family::new(
        crate::techniques::random_walks::rules::drift(),
        vec![shape.clone()],
        nesting,
    );
    let mut graph = RewriteGraph::new(system, leading, family, term.len());
    let Some(node) = graph.node(term, Role::Plain, 0, &mut Budget::unlimited()) else {
        return (0, Vec::new());
    };
    let mut horizon = Horizon {
        graph: &graph,
        valuation: Valuation::AtLeastOne,
        levels: Vec::new(),
    };
    horizon.deepen();
    let tree = horizon.tree(node, 0, &Position::new()).unwrap();
    let positions = tree
        .leaves()
        .flatten()
        .map(|mark| mark.position.clone())
        .collect();
    (horizon.levels[0][node] as usize, positions)
}

fn pumped(root: &Term, image: &Term) -> Shape {
    Shape::pumped(root, &Substitution::from_iter([(0, image)]))
}

#[test]
fn the_papers_worked_examples() {
    let large = "(f a (f a (f a (f (f a (f a a)) (f a (f a a))))))";
    let (system, terms) = terms(&["(f a (f a x))", "(f a x)", large]);
    let plain = Shape::plain(&terms[0]);
    let (occurrences, positions) = count(&system, &plain, Nesting::InnerFirst, &terms[2]);
    assert_eq!(occurrences, 3);
    assert_eq!(positions, [vec![], vec![1, 1, 1, 0], vec![1, 1, 1, 1]]);
    assert_eq!(count(&system, &plain, Nesting::None, &terms[2]).0, 2);
    let pattern = pumped(&terms[0], &terms[1]);
    assert_eq!(count(&system, &pattern, Nesting::None, &terms[2]).0, 2);
}

#[test]
fn overlapping_occurrences_count_once() {
    let (system, terms) = terms(&["(g x)", "(g (g x))", "(g (g (g x)))"]);
    let nested = |root| count(&system, &Shape::plain(root), Nesting::InnerFirst, &terms[2]).0;
    assert_eq!((nested(&terms[0]), nested(&terms[1])), (3, 1));
}

fn random_term(random: &mut fastrand::Rng, depth: usize, leaves: &[&str]) -> String {
    let below = |random: &mut fastrand::Rng| random_term(random, depth - 1, leaves);
    match if depth == 0 { 0 } else { random.usize(..6) } {
        0 => leaves[random.usize(..leaves.len())].to_owned(),
        1..=3 => format!("(g {})", below(random)),
        _ => format!("(f {} {})", below(random), below(random)),
    }
}

/// The worth of a set of positions by the paper's definitions, if it is admissible.
fn worth(shape: &Shape, nesting: Nesting, term: &Term, set: &[Position]) -> Option<usize> {
    let root = &shape.root;
    let overlaps = |outer: &Position, inner: &Position| {
        let below = inner.strip_prefix(&outer[..]);
        let in_root = |position| {
            root.offset_of(position)
                .is_some_and(|offset| !root[offset].is_var())
        };
        below.is_some_and(|position| nesting == Nesting::None || in_root(position))
    };
    if set
        .iter()
        .any(|outer| set.iter().filter(|inner| overlaps(outer, inner)).count() > 1)
    {
        return None;
    }
    let multiplicity = |position: &Position| {
        let subterm = term.at(term.offset_of(position)?);
        let next = |power: &TermBuf| shape.pump.as_ref()?.apply(power, term.len());
        let powers = std::iter::successors(Some(root.clone()), next);
        Some(
            powers
                .take_while(|power| Matcher::find(power, subterm).is_some())
                .count(),
        )
    };
    set.iter()
        .map(|position| multiplicity(position).filter(|&count| count > 0))
        .sum()
}

#[test]
fn counting_agrees_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut rich = 0;
    for _ in 0..1500 {
        let root = random_term(&mut random, 2, &["x", "x", "y", "a"]);
        let term = random_term(&mut random, 5, &["a", "a", "x"]);
        let (system, terms) = terms(&[&root, &term, "(g x)"]);
        let root = &terms[0];
        let term = &terms[1];
        let found = (0..term.len()).filter(|&at| Matcher::find(root, term.at(at)).is_some());
        let found: Vec<Position> = found.map(|offset| term.position_of(offset)).collect();
        if root[0].is_var() || found.len() > 10 {
            continue;
        }
        let mut cases = vec![
            (Shape::plain(root), Nesting::None),
            (Shape::plain(root), Nesting::OuterFirst),
        ];
        cases.extend(
            root.is_linear()
                .then(|| (Shape::plain(root), Nesting::InnerFirst)),
        );
        cases.extend((root.occurrences(0) > 0).then(|| (pumped(root, &terms[2]), Nesting::None)));
        for (shape, nesting) in cases {
            let subset = |bits: usize| -> Vec<Position> {
                (0..found.len())
                    .filter(|bit| bits >> bit & 1 == 1)
                    .map(|bit| found[bit].clone())
                    .collect()
            };
            let best = (0..1 << found.len())
                .filter_map(|bits| worth(&shape, nesting, term, &subset(bits)))
                .max();
            let (counted, positions) = count(&system, &shape, nesting, term);
            assert_eq!(Some(counted), best, "{shape:?} in {term:?}");
            assert_eq!(worth(&shape, nesting, term, &positions), best);
            rich += usize::from(counted > 2);
        }
    }
    assert!(rich > 200, "only {rich} cases had several occurrences");
}
