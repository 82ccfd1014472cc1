//! The conditions that no trap guards: one change to a stored certificate breaks each.

use meander_tests::forge_integers::*;
use meander_tests::{assert_contains, verdict_on};

use super::changed;

/// The certificate, the old and the new text with `'` for `"`, and the reason.
const CHANGES: &str = "
ruin | parameters='x, n' | parameters='x, x' | rule 1: the variable x is made twice
ruin | cost='1' | cost='z' | rule 1: z mentions z
ruin | <call symbol='ruin' | <call symbol='other' | rule 1: the symbol other has no rules
ruin | arguments='x - 1, n' | arguments='x - 1' | rule 1: the number of arguments must be 2, not 1
ruin | factor='1' | factor='-1' | lemma 1: the factor -1 is negative
ruin | hypotheses='x - 1, | hypotheses='x - 2, | lemma 1: a factor must be a hypothesis, but x - 2 ≥ 0
ruin | <start symbol='ruin' arguments='x, n' | <start symbol='ruin' arguments='n, x' | the proof must mark the start call
ruin | is='n*x - x^2' | is='n*y' | value of node 1: n*y mentions y
ruin | <value node='1' | <value node='4' | there is no node 4
ruin | </ranking> | <estimate case='1' branch='3' is='0'/></ranking> | there is no branch 3
ruin | </ranking> | <estimate case='1' branch='1' is='0'/></ranking> | branch 1: the estimate must have ΣV ≤ B
ruin | </ranking> | <value node='2' is='-1'/></ranking> | start 1: a mark must have V ≥ 0
ruin | values='x - 1, n' | values='x - 1' | call 1: the number of values must be 2, not 1
ruin | <outcome> | <outcome cuts='0'> | an outcome without a range has no cuts
range_with_cost | variable='k' | variable='n' | rule 1: the variable n is made twice
range_with_cost | cuts='1' | cuts='k' | case 1: k mentions k
range_with_cost | cuts='1' | cuts='1, 1' | the number of branches must be 3, not 2
range_with_cost | is='2*n' | is='n' | cost: case 1: a case must have V ≥ cost + E ΣV
chain | <case rule='2'> | <case rule='1'> | a case of a proof must have its tree's rule
all_calls | <mark call='1' node='2' | <mark call='1' node='1' | it is for the symbol f, and the call is of g
division | divisor='2' | divisor='n' | start 1: a divisor must be at least 1, but n - 1 ≥ 0
division | name='q' | name='n' | start 1: the variable n is made twice
descent | <claim>ast | <claim>sast | shows only AST, and SAST is claimed
descent | <remove case='1'/> |  | no stage removes case 1
descent | <remove case='1'/> | <remove case='2'/> | case 2 is not live
descent | <remove case='1'/> | <remove case='1'/><remove case='1'/> | case 1 is not live
descent | <remove case='1'/> | <remove case='1' branch='1'/> | a descent removes a case without a likely branch
descent | is='x' | is='1/2*x' | a mark must have V ≥ 1 + V(mark)
fair_walk | factor='1' | factor='1/2' | the factor K must be at least 1, not 1/2
fair_walk | <remove case='1' branch='1'/> | <remove case='1'/> | a case must have V ≥ 1 + E ΣV
fair_walk | <remove case='1' branch='1'/> | <remove case='1' branch='2'/> | the likely branch must have V ≥ 1 + ΣV
fair_walk | is='x' | is='x - 1' | branch 1: a mark must have V ≥ 0
fair_walk | growth='1' | growth='-1' | the growth c must be at least 0
fair_walk | variable='n' is='1' | variable='n' is='2' | witness: it is not the start
fair_walk | variable='n' is='1' | variable='m' is='1' | witness: it is not the start
fair_walk | </m> | <estimate case='1' branch='1' is='x'/></m> | the estimate must have ΣM ≥ B
fair_walk | </m> | <estimate case='1' branch='1' is='x - 2'/></m> | a case must have E ΣM ≥ M
composed | <remove case='2' branch='1'/> | <remove case='2'/> | only by a likely branch
composed | <remove case='2' branch='1'/> |  | a kept case must have U ≥ ΣU
composed | greatest='3' | greatest='2' | y must lie within its bounds
logarithm | is='x' | is='x - 2' | a case must have V ≥ 1
logarithm | is='x' | is='x - 1' | branch 1: a mark must have V ≥ 1
repulsing | base='1/2' | base='1/3' | a case must have E z^d ≤ 1
repulsing | draw='2' | draw='4' | step 1: the draw must be in the range
repulsing | draw='2' | draw='-1' | step 1: the draw must be in the range
repulsing | draw='2' |  | step 1: an outcome with a range needs a draw
repulsing | outcome='1' draw='2' | outcome='2' | step 1: the outcome's weight must be at least 1
repulsing | <step rule='2' | <step rule='1' | step 1: it is for the symbol f, and the call is of go
quotient | <witness symbol='f' arguments='1'/> | <witness symbol='f' arguments='x'/> | witness: x mentions x
quotient | <mark node='1' | <instance variable='x' is='1'/><mark node='1' | witness: it is not the start
quotient | </denominators> | <estimate case='1' branch='1' is='2'/></denominators> | its numerator must be stated
remaining_steps | <case rule='2' free='1'> | <case rule='2'> | the number of free values must be 1, not 0
";

#[test]
fn each_change_is_rejected_for_its_reason() {
    let mut wrong = String::new();
    for line in CHANGES.trim().lines() {
        let [name, old, new, reason] = line.split(" | ").collect::<Vec<&str>>()[..] else {
            panic!("{line}");
        };
        let text = changed(name, &old.replace('\'', "\""), &new.replace('\'', "\""));
        let verdict = verdict_on(text.as_bytes());
        if !verdict.starts_with("REJECTED") || !verdict.contains(reason) {
            wrong += &format!("{line}\n  got {verdict}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

/// `f(n)` draws `k` from `n..2n`, and `g(k)` costs `kᵈ`. The bound is tight, so one less is rejected.
#[test]
fn a_sum_over_a_range_is_exact() {
    for (degree, n) in [(0, 3), (1, 0), (2, 5), (3, 4), (7, 6)] {
        let total: i64 = (n..=2 * n).map(|k: i64| k.pow(degree)).sum();
        let power = if degree == 0 {
            "1".to_owned()
        } else {
            format!("x^{degree}")
        };
        let rules = format!(
            "(THEORY Ints) (STARTTERM f({n}))\nf(n) -> {{1: g(k) for k in n..2 * n}} cost 0\ng(x) -> done cost {power}"
        );
        let product = |variable: &str| vec![variable; degree as usize].join(", ");
        let nodes = [
            node(
                &format!("f({n})"),
                "",
                &[case(1, &[by(&[&product("k")], to(2, "k"))])],
            ),
            node("g(x)", "x", &[by(&[&product("x")], case(2, &[done()]))]),
        ];
        let verdict = |total: i64| {
            let cost = function("cost", &format!("1: {total}/{}; 2: {power}", n + 1));
            let half = proof(
                &nodes,
                &[start(&format!("f({n})"), mark(1, ""))],
                &(ranking("1: 2; 2: 1") + &cost),
            );
            verdict_on(certificate(&rules, "sast", &half).as_bytes())
        };
        assert_eq!(verdict(total), "CERTIFIED");
        assert_contains(&verdict(total - 1), "V ≥ cost + E ΣV");
    }
}

#[test]
fn a_square_is_at_least_zero() {
    let rules = "(THEORY Ints)\nf(x) -> f(x) if x^2 + 1 < 2 * x";
    let verdict = |square: &str| {
        let times = format!(
            r#"<times factor="1" square="{square}"/><times factor="1" hypotheses="-x^2 + 2*x - 2"/>"#
        );
        let nodes = [node("f(x)", "", &[tag("lemma", "", &times) + &absurd()])];
        let half = proof(&nodes, &[start("f(x)", mark(1, "x"))], &ranking(""));
        verdict_on(certificate(rules, "sast", &half).as_bytes())
    };
    assert_eq!(verdict("x - 1"), "CERTIFIED");
    assert_contains(&verdict("x + 1"), "<absurd> needs");
}
