//! Short certificates about integers that could exhaust the stack, the time or the memory.

use meander_check::{Certified, Question, Refusal, check};
use meander_schema::Rational;

fn checked(claim: &str, rules: &str, rest: &str) -> Result<Certified, Refusal> {
    let text = format!(
        r#"<certificate version="3">
             <claim>{claim}</claim><integerRules>{rules}</integerRules>{rest}
           </certificate>"#
    );
    check(text.as_bytes(), Question::default())
}

/// Two ratios of Fibonacci numbers. Their continued fractions differ only at the very end.
fn close_fractions() -> [String; 2] {
    let mut pair = [1, 1].map(|it: i32| Rational::from_integer(it.into()).to_integer());
    for _ in 0..20_000 {
        let [less, more] = pair;
        pair = [more.clone(), less + more];
    }
    let [less, more] = &pair;
    [format!("{more}/{less}"), format!("{}/{more}", less + more)]
}

#[test]
fn starts_with_close_fractions_are_compared_without_recursion() {
    let [one, other] = close_fractions();
    let rule = r#"<rule symbol="f" parameters="x" cost="1"><outcome weight="1"/></rule>"#;
    let rest = format!(
        r#"<startCall symbol="f" arguments="{one}"/>
           <integerProof>
             <start symbol="f" arguments="{other}"><mark node="1"/></start><ranking/>
           </integerProof>"#
    );
    let refusal = checked("sast", rule, &rest).unwrap_err().to_string();
    assert!(refusal.contains("whole"), "{refusal}");
}

#[test]
fn close_denominators_are_compared_without_recursion() {
    let [one, other] = close_fractions();
    let rule = r#"<rule symbol="f" cost="1">
                    <outcome weight="1"><call symbol="f"/><call symbol="f"/></outcome>
                  </rule>"#;
    let node = r#"<node symbol="f"><case rule="1"><outcome>
                    <leaf><mark call="1" node="1"/><mark call="2" node="2"/></leaf>
                  </outcome></case></node>"#;
    let rest = format!(
        r#"<integerDisproof>
             {node}{node}<witness symbol="f"/><mark node="1"/>
             <submartingale growth="0">
               <m/>
               <denominators><value node="1" is="{one}"/><value node="2" is="{other}"/></denominators>
               <d/><r/>
             </submartingale>
           </integerDisproof>"#
    );
    let refusal = checked("not-past", rule, &rest).unwrap_err().to_string();
    assert!(refusal.contains("estimate of branch 1"), "{refusal}");
}

/// A tree with `2^depth` copies of the leaf.
fn copies(leaf: &str, depth: u32) -> String {
    (0..depth).fold(leaf.to_owned(), |tree, _| {
        format!(r#"<split on="0">{tree}{tree}</split>"#)
    })
}

#[test]
fn each_mark_pays_for_arguments_that_are_0() {
    let arity = 8000;
    let parameters = Vec::from_iter((0..arity).map(|it| format!("x{it}"))).join(", ");
    let zeros = vec!["0"; arity].join(", ");
    let rules = format!(
        r#"<rule symbol="g" parameters="{parameters}" guard="-1" cost="1"><outcome weight="1"/></rule>
           <rule symbol="f" cost="1">
             <outcome weight="1"><call symbol="g" arguments="{zeros}"/></outcome>
           </rule>"#
    );
    let tree = copies(r#"<leaf><mark call="1" node="1"/></leaf>"#, 11);
    let rest = format!(
        r#"<startCall symbol="f"/>
           <integerProof>
             <node symbol="g" arguments="{zeros}"><absurd/></node>
             <node symbol="f"><case rule="2"><outcome>{tree}</outcome></case></node>
             <start symbol="f"><mark node="2"/></start>
             <ranking><value node="2" is="1"/></ranking>
           </integerProof>"#
    );
    let refusal = checked("sast", &rules, &rest).unwrap_err();
    assert!(refusal.is_unsupported(), "{refusal}");
    assert!(refusal.to_string().contains("work"), "{refusal}");
}

/// The bound is the square of the last of ten quotients, each of which has the one before twice.
fn nested_quotients(variable: &str, number: &str) -> Certified {
    let rule =
        r#"<rule symbol="f" parameters="x" guard="-1" cost="1"><outcome weight="1"/></rule>"#;
    let leaf = format!(
        r#"<lemma><times factor="1" square="q9"/></lemma><mark node="1" values="{variable}, q9"/>"#
    );
    let tree = (0..9).rev().fold(leaf, |below, it| {
        let name = it + 1;
        format!(r#"<divide name="q{name}" dividend="q{it}^2 + q{it}" divisor="3">{below}</divide>"#)
    });
    let rest = format!(
        r#"<startCall symbol="f" arguments="{variable}"/>
           <integerProof>
             <node parameters="x, y" symbol="f" arguments="x"><absurd/></node>
             <start symbol="f" arguments="{variable}">
               <divide name="q0" dividend="{variable} + {number}" divisor="2">{tree}</divide>
             </start>
             <ranking><value node="1" is="y^2"/></ranking>
           </integerProof>"#
    );
    checked("sast", rule, &rest).unwrap()
}

#[test]
fn long_numbers_and_names_count_towards_the_length_of_a_formula() {
    let has_bound = |it: Certified| it.expected_cost_at_most.is_some();
    assert!(has_bound(nested_quotients("x", "7")));
    assert!(!has_bound(nested_quotients("x", &"7".repeat(3000))));
    assert!(!has_bound(nested_quotients(&"x".repeat(1000), "7")));
}
