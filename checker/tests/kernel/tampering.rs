//! A valid certificate with one field changed is rejected, for the reason in the snapshot.

use meander_schema::certificate::Disproof;
use meander_schema::{Position, Term};

use meander_tests::forge::*;
use meander_tests::{load, verdict};

fn valid() -> Disproof {
    let plan = step(1, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
    forge(&load("paper/p6.ari"))
        .not_ast()
        .kind("f(g(x))", plan)
        .pump("x/g(x)")
        .done()
}

fn term(text: &str) -> Term {
    forge(&load("paper/p6.ari")).term(text)
}

#[test]
fn each_change_is_rejected_with_its_place_and_cause() {
    type Change = fn(&mut Disproof);
    let changes: &[(&str, Change)] = &[
        ("variable as left-hand side", |c| c.rules[0].lhs = term("x")),
        ("extra variable", |c| {
            c.rules[0].outcomes[0].term = term("f(y)")
        }),
        ("zero probability", |c| {
            c.rules[0].outcomes[0].probability = number("0")
        }),
        ("negative probability", |c| {
            c.rules[0].outcomes[0].probability = number("-1/3")
        }),
        ("no distribution", |c| {
            c.rules[0].outcomes[0].probability = number("1/2")
        }),
        ("sum", |c| c.kinds[0].sum = number("5/3")),
        ("root probability", |c| {
            c.kinds[0].nodes[0].probability = number("2")
        }),
        ("root with a parent", |c| {
            c.kinds[0].nodes[0].parent = Some(0)
        }),
        ("second root", |c| c.kinds[0].nodes[1].parent = None),
        ("own parent", |c| c.kinds[0].nodes[1].parent = Some(1)),
        ("child of a leaf", |c| {
            let mut child = c.kinds[0].nodes[2].clone();
            child.parent = Some(2);
            c.kinds[0].nodes.push(child);
        }),
        ("children swapped", |c| c.kinds[0].nodes.swap(1, 2)),
        ("root no redex", |c| c.kinds[0].nodes[0].term = term("f(x)")),
        ("unknown rule", |c| {
            c.kinds[0].nodes[0].step.as_mut().unwrap().rule = 1
        }),
        ("step elsewhere", |c| {
            c.kinds[0].nodes[0].step.as_mut().unwrap().position = Position(vec![0])
        }),
        ("step nowhere", |c| {
            c.kinds[0].nodes[0].step.as_mut().unwrap().position = Position(vec![1])
        }),
        ("step replaces a bound variable", |c| {
            c.kinds[0].nodes[0]
                .step
                .as_mut()
                .unwrap()
                .extra
                .insert("x".into(), term("g(x)"));
        }),
        ("unknown kind", |c| c.kinds[0].nodes[1].marks[0].target = 1),
        ("mark nowhere", |c| {
            c.kinds[0].nodes[1].marks[0].position = Position(vec![0, 0])
        }),
        ("foreign symbol in a mark", |c| {
            drop(
                c.kinds[0].nodes[1].marks[0]
                    .substitution
                    .insert("y".into(), term("h(x)")),
            )
        }),
        ("foreign arity in the pump", |c| {
            drop(c.kinds[0].pumps[0].insert("x".into(), term("g(x,x)")))
        }),
        ("pumped stranger", |c| {
            drop(c.kinds[0].pumps[0].insert("y".into(), term("g(y)")))
        }),
        ("three pumps", |c| {
            c.kinds[0].pumps = vec![c.kinds[0].pumps[0].clone(); 3]
        }),
    ];
    assert_eq!(verdict(&valid()), "CERTIFIED");
    let mut report = String::new();
    for (name, change) in changes {
        let mut certificate = valid();
        change(&mut certificate);
        let verdict = verdict(&certificate);
        assert!(verdict.starts_with("REJECTED"), "{name}: {verdict}");
        report += &format!("{name}\n  {verdict}\n");
    }
    insta::assert_snapshot!(report);
}
