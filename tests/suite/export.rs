//! Disproofs in CPF: `meander export` and `solver --cpf`.

use meander::{Claim, ExportError, Options, Problem, Start, Strategy, export_cpf};
use meander_schema::certificate::{Disproof, write};

use crate::support::programs::run;
use crate::support::replay_cpf::replay;
use crate::support::{
    assert_contains, certificate_of, fixture, frozen, load, prove, prove_with, rules,
};

/// It runs for ever, but never comes back to an instance of a term that it has seen.
const NO_LOOP: &str = "(VAR x y) (RULES f(s(x),y) -> f(x,s(y))  f(0,y) -> f(s(y),0))";

/// The steps of the exported loop.
fn exported(certificate: &Disproof) -> usize {
    let cpf = export_cpf(write(certificate).as_bytes()).unwrap();
    replay(&cpf, &certificate.rules, certificate.strategy)
}

fn steps(system: &str, strategy: Strategy) -> usize {
    let answer = prove_with(&rules(system), strategy, Claim::NotAst);
    exported(&certificate_of(&answer))
}

#[test]
fn loops_are_exported_under_both_strategies() {
    for (system, length) in [
        ("a -> a", 1),
        ("f(x) -> c(x,g(f(s(x))),a)", 1),
        ("f(x,y) -> f(y,x)", 1),
        ("f(x) -> c(a,g(s(x)))  g(s(x)) -> d(f(x),b)", 2),
        ("<(x,&) -> <(<(x,a),&)", 1),
    ] {
        for strategy in [Strategy::Full, Strategy::Innermost] {
            assert_eq!(steps(system, strategy), length, "{system}");
        }
    }
    let toyama = "f(a,b,x) -> f(x,x,x)  c -> a  c -> b";
    assert_eq!(steps(toyama, Strategy::Full), 3);
}

/// A disproof by the drift rule, in which each kind takes one step at its root. A kind is given by
/// its rule, which is also its tree, and by its mark.
fn forged(system: &str, strategy: &str, marks: &[(&str, usize, &str)]) -> Disproof {
    let mut certificate = certificate_of(&prove(&rules("a -> a")));
    let template = certificate.kinds.remove(0);
    certificate.rules = rules(system).rules().to_vec();
    certificate.strategy = strategy.parse().unwrap();
    for (index, (position, target, image)) in marks.iter().enumerate() {
        let (mut kind, rule) = (template.clone(), &certificate.rules[index]);
        kind.nodes[0].term = rule.lhs.clone();
        kind.nodes[0].step.as_mut().unwrap().rule = index;
        kind.nodes[1].term = rule.outcomes[0].term.clone();
        let mark = &mut kind.nodes[1].marks[0];
        mark.position.0 = position.parse::<usize>().into_iter().collect();
        mark.target = *target;
        let image = rules(&format!("of(x) -> {image}")).rules()[0].outcomes[0].clone();
        mark.substitution.insert("x".into(), image.term);
        certificate.kinds.push(kind);
    }
    certificate
}

#[test]
fn several_kinds_are_joined_into_one_loop() {
    let system = "start(x) -> f(x)  f(x) -> c(a,g(s(x)))  g(x) -> d(f(t(x)),b)";
    let marks = [("", 1, "x"), ("1", 2, "s(x)"), ("0", 1, "t(x)")];
    for strategy in ["full", "innermost"] {
        assert_eq!(exported(&forged(system, strategy, &marks)), 2);
    }
}

#[test]
fn an_innermost_loop_normalises_what_it_binds() {
    let (system, marks) = ("f(x) -> f(s(h(x)))  h(x) -> x", [("", 0, "s(h(x))")]);
    assert_eq!(exported(&forged(system, "full", &marks)), 1);
    assert_eq!(exported(&forged(system, "innermost", &marks)), 2);
}

#[test]
fn an_innermost_loop_has_no_redex_in_a_later_round() {
    let system = "f(x) -> f(s(x))  s(s(s(x))) -> x";
    let marks = [("", 0, "s(x)")];
    assert_eq!(exported(&forged(system, "innermost", &marks)), 4);
}

#[test]
fn a_disproof_from_a_start_term_is_one_for_all_terms() {
    let problem = rules("main -> f(s(0))  f(s(x)) -> f(s(s(x)))");
    let mut options = Options::default();
    options.start = Start::Term("main".to_owned());
    let answer = meander::prove(&problem, &options).unwrap();
    assert_eq!(exported(&certificate_of(&answer)), 1);
}

#[test]
fn an_extra_variable_needs_no_loop() {
    assert_eq!(steps("first(x) -> pair(x,y)", Strategy::Full), 0);
}

#[test]
fn the_command_reads_an_answer_from_standard_input() {
    for file in ["formats/swap.srs", "formats/count_up.xml"] {
        let proved = run("meander", &["prove", file, "--certificate", "-"], "");
        let exported = run("meander", &["export", "-", "--format", "cpf"], &proved.out);
        assert_eq!((exported.code, &*exported.err), (0, ""));
        assert!(replay(&exported.out, load(file).rules(), Strategy::Full) > 0);
        let checked = run("meander-check", &["-"], &exported.out);
        assert_contains(&checked.out, "this is a proof in CPF");
    }
}

#[test]
fn what_cannot_be_exported_gets_its_reason() {
    let certificate = |command: &str, system: &str| {
        run("meander", &[command, "-", "--certificate", "-"], system).out
    };
    let tampered = frozen("extra_variable").replace("position=\"2\"", "position=\"1\"");
    for (input, code, reason) in [
        (frozen("loops"), 2, "CPF has no probabilities"),
        (certificate("classify", "a -> b"), 2, "proof of termination"),
        (certificate("prove", NO_LOOP), 2, "CPF needs a loop"),
        (tampered, 1, "REJECTED"),
        ("a -> a".to_owned(), 1, "a problem, not a certificate"),
    ] {
        let refused = run("meander", &["export", "-", "--format", "cpf"], input);
        assert_eq!((refused.code, &*refused.out), (code, ""), "{reason}");
        assert_contains(&refused.err, reason);
    }
    let refused = export_cpf(b"no certificate");
    assert!(matches!(refused, Err(ExportError::Refused(_))));
}

fn solve(category: &str, system: &str) -> (String, String) {
    let solved = run("solver", &["--cpf", "--category", category, "-"], system);
    assert_eq!(solved.code, 0, "{}", solved.err);
    let (answer, rest) = solved.out.split_once('\n').unwrap();
    (answer.to_owned(), rest.to_owned())
}

#[test]
fn the_solver_answers_no_with_a_proof() {
    let strings = std::fs::read_to_string(fixture("formats/swap.srs")).unwrap();
    for (category, strategy, system) in [
        ("SRS_Standard", Strategy::Full, &*strings),
        ("TRS_Innermost", Strategy::Innermost, "f(x) -> g(f(s(x)))"),
    ] {
        let (answer, cpf) = solve(category, system);
        assert_eq!(answer, "NO");
        let problem = Problem::read(system.as_bytes()).unwrap();
        assert!(replay(&cpf, problem.rules(), strategy) > 0);
    }
}

#[test]
fn the_solver_answers_nothing_that_it_cannot_export() {
    for (category, system, reason) in [
        ("TRS_Standard", "a -> b", "no loop was found"),
        ("TRS_Standard", NO_LOOP, "CPF needs a loop"),
        ("PTRS_Standard", "a -> a", "CPF has no probabilities"),
    ] {
        let (answer, rest) = solve(category, system);
        assert_eq!(answer, "MAYBE");
        assert_contains(&rest, reason);
    }
    let both = ["--cpf", "--cert", "--category=TRS_Standard", "-"];
    assert_eq!(run("solver", &both, "a -> a").code, 2);
}
