use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{Expression, Head, Indexed};
use meander_schema::problem::Problem;
use meander_schema::{Claim, Strategy, Term};

use super::conjecture::Conjecture;
use super::matching::{Mismatch, matcher};
use super::rewriter::Rewriter;
use super::value::Criterion;
use super::{guess, lemma, unrolling, value};
use crate::api::{Disproof, Options};
use crate::trs::indexed::tower::{Tower, parameters, with_args};
use crate::work::Budget;

const ARITHMETIC: &str = "
    gt(s(x),s(y)) -> gt(x,y)   gt(s(x),0) -> true
    plus(0,y) -> y   plus(s(x),y) -> s(plus(x,y))
    times(0,y) -> 0   times(s(x),y) -> plus(y,times(x,y))
    double(0) -> 0   double(s(x)) -> s(s(double(x)))
    pow(0) -> s(0)   pow(s(x)) -> double(pow(x))
    half(0) -> 0   half(s(0)) -> 0   half(s(s(x))) -> s(half(x))
    thin(0) -> 0   thin(s(x)) -> 1/2 : thin(x) || 1/2 : s(thin(x))
    spin(s(x)) -> s(spin(s(x)))";

fn problem(rules: &str) -> Problem {
    Problem::read(format!("(VAR x y) (RULES {rules})").as_bytes()).unwrap()
}

fn rewriter(problem: &Problem) -> Rewriter<'_> {
    Rewriter::new(problem.rules(), Strategy::Innermost, Budget::unlimited())
}

/// Reads a term in which `n(t)` stands for `sⁿ(t)`, and `m(t)` for `sᵐ(t)`.
fn term(text: &str) -> Indexed {
    fn convert(term: &Term) -> Indexed {
        let mut args: Vec<Indexed> = term.args().iter().map(convert).collect();
        if !["n", "m"].contains(&&**term.name()) {
            return with_args(&term.into(), args);
        }
        let hole = Indexed::new(Head::Hole, Vec::new());
        let tower = Tower {
            context: Indexed::new(Head::Symbol("s".into()), vec![hole]),
            height: Expression::parameter(term.name()),
            base: args.remove(0),
        };
        tower.term().unwrap()
    }
    convert(&problem(&format!("top(x,y) -> {text}")).rules()[0].outcomes[0].term)
}

fn matched(pattern: &str, subject: &str) -> Result<String, Mismatch> {
    let found = matcher(&term(pattern), &term(subject))?;
    let exponents = found
        .exponents
        .iter()
        .map(|(name, it)| format!("{name} = {it}"));
    let terms = found
        .terms
        .iter()
        .map(|(name, it)| format!("{name} = {it}"));
    Ok(exponents.chain(terms).join(", "))
}

#[test]
fn matching_solves_for_parameters() {
    for (pattern, subject, expected) in [
        ("n(0)", "0", "n = 0"),
        ("n(0)", "s(m(m(0)))", "n = 2*m + 1"),
        ("n(n(0))", "s(s(s(s(0))))", "n = 2"),
        ("f(n(m(0)),m(0))", "f(s(s(s(0))),s(0))", "m = 1, n = 2"),
        (
            "f(n(x),n(y))",
            "f(s(s(s(0))),s(s(a)))",
            "n = 2, x = s(0), y = a",
        ),
    ] {
        assert_eq!(matched(pattern, subject), Ok(expected.to_owned()));
    }
}

#[test]
fn matching_tells_a_clash_from_a_missing_split() {
    for (pattern, subject) in [
        ("n(0)", "s(a)"),
        ("n(n(0))", "s(s(s(0)))"),
        ("f(n(0),n(0))", "f(s(0),0)"),
        ("f(x,x)", "f(n(0),m(0))"),
        ("f(s(x),a)", "f(n(0),b)"),
        ("nil", "n(0)"),
    ] {
        assert_eq!(matched(pattern, subject), Err(Mismatch::Never), "{pattern}");
    }
    for pattern in ["s(x)", "0", "s(n(0))"] {
        assert_eq!(matched(pattern, "m(0)"), Err(Mismatch::Depends("m".into())));
    }
}

fn guessed(lhs: &str) -> Option<String> {
    let conjecture = Conjecture {
        lhs: term(lhs),
        must_finish: true,
    };
    let found = guess::result(&mut rewriter(&problem(ARITHMETIC)), &conjecture)?;
    Some(found.to_string())
}

#[test]
fn guesses_fit_linear_quadratic_and_exponential_heights() {
    assert_eq!(guessed("gt(s(n(0)),n(0))").unwrap(), "true");
    assert_eq!(guessed("double(n(0))").unwrap(), "s(□)^(2*n)[0]");
    assert_eq!(guessed("times(n(0),m(0))").unwrap(), "s(□)^(m*n)[0]");
    assert_eq!(guessed("pow(n(0))").unwrap(), "s(□)^(2^n)[0]");
}

#[test]
fn no_guess_is_made_for_remainders_chance_or_unfinished_runs() {
    for lhs in ["half(n(0))", "thin(n(0))", "gt(n(0),0)", "spin(s(n(0)))"] {
        assert_eq!(guessed(lhs), None, "{lhs}");
    }
}

fn lemmas(call: &str) -> Vec<(Indexed, String)> {
    let problem = problem(ARITHMETIC);
    let mut rewriter = rewriter(&problem);
    lemma::learn(&mut rewriter, &term(call), 0);
    let lemmas = rewriter.lemmas.into_iter();
    lemmas
        .map(|lemma| (lemma.lhs, lemma.steps.to_string()))
        .collect()
}

#[test]
fn a_lemma_generalises_its_call_and_bounds_its_steps() {
    let lemma = |lhs, steps: &str| (term(lhs), steps.to_owned());
    assert_eq!(
        lemmas("plus(m(m(0)),s(0))"),
        [lemma("plus(n(0),x)", "n + 1")]
    );
    assert_eq!(lemmas("gt(n(m(0)),m(0))"), [lemma("gt(n(x),n(y))", "n")]);
    assert_eq!(lemmas("thin(n(0))"), []);
}

#[test]
fn a_proof_adds_the_lemmas_that_it_needs_first() {
    let found = lemmas("pow(n(0))");
    assert_eq!(found[0].0, term("double(n(0))"));
    assert_eq!(found[1], (term("pow(n(0))"), "n + 2^n".to_owned()));
}

fn value_of(rules: &str, root: &str) -> Option<(Criterion, String)> {
    let problem = problem(&format!("{ARITHMETIC} {rules}"));
    let mut rewriter = rewriter(&problem);
    let root = term(root);
    let rounds = unrolling::unroll(&mut rewriter, &root)?.rounds;
    let (criterion, value) =
        value::find(&rounds, &parameters(&root), |_| true, &mut rewriter.budget)?;
    Some((criterion, value.to_string()))
}

#[test]
fn the_drift_of_a_race_decides_its_criterion() {
    let race = |ahead: u32| {
        let rules = format!(
            "race(x,y) -> step(gt(x,y),x,y)
             step(true,x,y) -> {ahead}/100 : race(s(x),y) || {}/100 : race(x,s(y))",
            100 - ahead
        );
        value_of(&rules, "race(n(m(0)),m(0))")
    };
    assert_eq!(race(51), Some((Criterion::PositiveDrift, "n".to_owned())));
    assert_eq!(
        race(50),
        Some((Criterion::NonNegativeDrift, "n".to_owned()))
    );
    assert_eq!(race(49), None);
}

#[test]
fn a_value_counts_by_cost_only_if_steps_pay_for_it() {
    let paid = value_of("f(x) -> 1/2 : stop || 1/2 : f(double(x))", "f(n(0))");
    assert_eq!(paid, Some((Criterion::Cost, "n".to_owned())));
    let free = value_of("f(x) -> 1/2 : stop || 1/2 : f(s(x))", "f(n(0))");
    assert_eq!(free, None);
}

const BRANCHING: &str = "loop -> 1/3 : stop || 2/3 : c(loop,loop)";

fn numeral(count: usize) -> String {
    format!("{}0{}", "s(".repeat(count), ")".repeat(count))
}

fn from_main(rules: &str, strategy: Strategy) -> Option<Disproof> {
    let options = Options {
        strategy,
        start: "main".parse().unwrap(),
        ..Options::default()
    };
    crate::prove(&problem(rules), &options)
        .unwrap()
        .disproof()
        .cloned()
}

#[test]
fn each_of_two_overlapping_rules_is_tried() {
    let rules = format!(
        "{ARITHMETIC}   main -> race(s(0),0)   race(x,y) -> step(gt(x,y),x,y)
         step(true,x,y) -> stop   step(true,x,y) -> 2/3 : race(s(x),y) || 1/3 : race(x,s(y))"
    );
    let found = from_main(&rules, Strategy::Innermost).unwrap();
    assert_eq!(found.claim, Claim::NotAst);
}

fn after_countdown(count: usize, rules: &str, strategy: Strategy) -> Option<Disproof> {
    let countdown = format!(
        "main -> down({})   down(s(x)) -> down(x)   down(0) -> loop",
        numeral(count)
    );
    from_main(&format!("{countdown} {rules}"), strategy)
}

#[test]
fn a_long_countdown_gets_a_certificate_of_linear_size() {
    let walk = "loop -> w(s(0))   w(s(x)) -> 1/3 : w(x) || 2/3 : w(s(s(x)))";
    for rules in ["loop -> loop", BRANCHING, walk] {
        for strategy in [Strategy::Full, Strategy::Innermost] {
            let [short, long] =
                [330, 990].map(|count| after_countdown(count, rules, strategy).unwrap());
            assert_eq!([short.claim, long.claim], [Claim::NotAst; 2], "{rules}");
            assert!(
                long.certificate.len() <= 3 * short.certificate.len(),
                "{rules}"
            );
        }
    }
}

#[test]
fn the_bound_stays_up_to_the_limit_of_the_search_for_a_walk() {
    let last = after_countdown(298, BRANCHING, Strategy::Full).unwrap();
    assert!(last.termination_probability_at_most.is_some());
    let next = after_countdown(299, BRANCHING, Strategy::Full).unwrap();
    assert_eq!(next.claim, Claim::NotAst);
}

#[test]
fn a_countdown_beside_a_loop_leaves_the_bound() {
    let rules = format!(
        "main -> c(wait,loop)   wait -> down({})   down(s(x)) -> down(x)   {BRANCHING}",
        numeral(400)
    );
    let found = from_main(&rules, Strategy::Innermost).unwrap();
    assert!(found.termination_probability_at_most.is_some());
}

#[test]
fn a_countdown_that_misses_the_loop_is_not_disproved() {
    let rules = format!(
        "main -> down({})   down(s(x)) -> down(x)   down(a) -> loop   {BRANCHING}",
        numeral(400)
    );
    assert!(from_main(&rules, Strategy::Full).is_none());
}
