//! Reads a proof in CPF, and replays it on the naive rewriter.

use meander_schema::{Outcome, Rational, Rule, Strategy, Substitution, Term};
use roxmltree::{Document, Node};

use crate::naive::{apply, at, matcher, rewrite};

/// So many rounds of a loop are replayed, unless its terms get too large first.
const ROUNDS: usize = 12;
const LARGE: usize = 20_000;

fn children<'a>(node: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
    node.children().filter(Node::is_element).collect()
}

fn below<'a>(node: Node<'a, 'a>, path: &[&str]) -> Option<Node<'a, 'a>> {
    path.iter().try_fold(node, |node, name| {
        node.children().find(|child| child.has_tag_name(*name))
    })
}

fn text<'a>(node: Node<'a, 'a>) -> &'a str {
    node.text().unwrap_or("")
}

fn terms<'a>(nodes: &[Node<'a, 'a>]) -> Vec<Term> {
    nodes.iter().copied().map(term).collect()
}

fn term<'a>(node: Node<'a, 'a>) -> Term {
    match (node.tag_name().name(), &children(node)[..]) {
        ("var", []) => Term::var(text(node).into()),
        ("funapp", [name, args @ ..]) => Term::app(text(*name).into(), terms(args)),
        _ => panic!("{node:?} is no term"),
    }
}

fn rule<'a>(node: Node<'a, 'a>) -> Rule {
    let [lhs, rhs] = children(node)[..] else {
        panic!("a rule has two sides");
    };
    Rule {
        lhs: term(lhs),
        outcomes: vec![Outcome {
            term: term(rhs),
            probability: Rational::from_integer(1.into()),
        }],
    }
}

fn filled<'a>(context: Node<'a, 'a>, filling: Term) -> Term {
    match (context.tag_name().name(), &children(context)[..]) {
        ("box", []) => filling,
        ("funContext", &[name, before, inner, after]) => {
            let middle = vec![filled(inner, filling)];
            let args = [terms(&children(before)), middle, terms(&children(after))];
            Term::app(text(name).into(), args.concat())
        }
        _ => panic!("{context:?} is no context"),
    }
}

/// Panics unless the text proves that these rules do not terminate under the strategy. Returns the
/// steps of its loop, or 0 for a variable that occurs only on the right.
pub fn replay(cpf: &str, rules: &[Rule], strategy: Strategy) -> usize {
    let document = Document::parse(cpf).unwrap();
    let root = document.root_element();
    let input = below(root, &["input", "trsInput"]).unwrap();
    let stated = children(below(input, &["trs", "rules"]).unwrap());
    assert_eq!(stated.into_iter().map(rule).collect::<Vec<Rule>>(), rules);
    let is_innermost = below(input, &["strategy", "innermost"]).is_some();
    assert_eq!(is_innermost, strategy == Strategy::Innermost);
    assert!(below(root, &["property", "termination"]).is_some());
    assert!(below(root, &["answer", "no"]).is_some());
    let proof = children(below(root, &["proof", "trsNonterminationProof"]).unwrap())[0];
    if proof.has_tag_name("variableConditionViolated") {
        assert!(!is_innermost);
        assert!(rules.iter().any(|rule| {
            let mut right = rule.outcomes[0].term.variables();
            right.any(|name| rule.lhs.variables().all(|bound| bound != name))
        }));
        return 0;
    }
    assert!(proof.has_tag_name("loop"));
    replay_loop(proof, rules, is_innermost)
}

fn replay_loop<'a>(proof: Node<'a, 'a>, rules: &[Rule], is_innermost: bool) -> usize {
    let [sequence, entries, context] = children(proof)[..] else {
        panic!("a loop has three parts");
    };
    let entry = |entry: Node<'a, 'a>| {
        let parts = children(entry);
        (text(parts[0]).into(), term(parts[1]))
    };
    let substitution: Substitution = children(entries).into_iter().map(entry).collect();
    let sequence = children(sequence);
    let start = term(children(sequence[0])[0]);
    let mut current = start.clone();
    assert!(sequence.len() > 1, "a loop takes a step");
    for step in &sequence[1..] {
        let [position, used, result] = children(*step)[..] else {
            panic!("a step has three parts");
        };
        let index = |node: Node<'a, 'a>| text(node).parse::<usize>().unwrap() - 1;
        let path: Vec<usize> = children(position).into_iter().map(index).collect();
        let (used, result) = (rule(used), term(result));
        assert!(rules.contains(&used), "{used} is no rule");
        let results = rewrite(&current, &used, &path, &Substitution::new());
        assert_eq!(results, Some(vec![result.clone()]));
        if is_innermost {
            assert_stays_innermost(at(&current, &path).unwrap(), &substitution, rules);
        }
        current = result;
    }
    assert_eq!(current, filled(context, apply(&start, &substitution)));
    sequence.len() - 1
}

fn assert_stays_innermost(redex: &Term, substitution: &Substitution, rules: &[Rule]) {
    let next = |redex: &Term| (redex.size() < LARGE).then(|| apply(redex, substitution));
    for redex in std::iter::successors(Some(redex.clone()), next).take(ROUNDS) {
        for part in redex.subterms().skip(1) {
            let is_normal = rules.iter().all(|rule| matcher(&rule.lhs, part).is_none());
            assert!(is_normal, "{redex} has the redex {part} below it");
        }
    }
}
