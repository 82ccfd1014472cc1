//! Each trap has forged certificates of a false claim, rejected for the condition that it guards.

use std::collections::BTreeSet;

use meander_tests::forge_integers::*;
use meander_tests::{fixture, fixtures, verdict_on};

pub struct Forgery {
    pub trap: &'static str,
    pub text: String,
    reason: &'static str,
}

pub fn source(trap: &str) -> String {
    std::fs::read_to_string(fixture(&format!("integer_traps/{trap}.its"))).unwrap()
}

#[derive(Default)]
struct Forge(Vec<Forgery>, &'static str);

impl Forge {
    fn trap(&mut self, name: &'static str) -> &mut Forge {
        self.1 = name;
        self
    }

    fn add(&mut self, claim: &str, half: String, reason: &'static str) -> &mut Forge {
        let text = certificate(&source(self.1), claim, &half);
        self.0.push(Forgery {
            trap: self.1,
            text,
            reason,
        });
        self
    }

    /// That a call without variables rewrites to itself for ever.
    fn endless(&mut self, call: &str, tree: String, reason: &'static str) -> &mut Forge {
        let nodes = [node(call, "", &[tree])];
        self.add(
            "not-ast",
            disproof(&nodes, call, &mark(1, ""), &repulsing("1/2", "1: 1", &[])),
            reason,
        )
    }
}

pub fn forgeries() -> Vec<Forgery> {
    let mut forge = Forge::default();
    of_graphs_in_proofs(&mut forge);
    of_graphs_in_disproofs(&mut forge);
    of_rankings(&mut forge);
    of_stages(&mut forge);
    of_composed_proofs(&mut forge);
    of_divergence(&mut forge);
    forge.0
}

/// A proof for all calls of `f(x)`, with one node that has no invariant.
fn everywhere(trees: &[String], argument: &str) -> String {
    proof(
        &[node("f(x)", "", trees)],
        &[start("f(x)", mark(1, "x"))],
        argument,
    )
}

/// The same with a node for `x ≥ 0`, and one for `x < 0` where this hypothesis of each rule fails.
fn from_zero(trees: &[String], guard: &str, argument: &str) -> String {
    let finished = vec![by(&["-x - 1", guard], absurd()); trees.len()];
    let nodes = [node("f(x)", "x", trees), node("f(x)", "-x - 1", &finished)];
    proof(
        &nodes,
        &[start("f(x)", split("x", mark(1, "x"), mark(2, "x")))],
        argument,
    )
}

fn walk() -> String {
    case(1, &[to(1, "x - 1"), to(1, "x + 1")])
}

fn of_graphs_in_proofs(forge: &mut Forge) {
    let cut_at = |at: &str, branches: [String; 2], v: &str| {
        everywhere(&[case(1, &[cut(at, &branches)])], &ranking(v))
    };
    forge
        .trap("cut_outside_range")
        .add(
            "sast",
            cut_at("3", [to(1, "k"), absurd()], "1: 1; 1.2: 3"),
            "case 1: cuts must be in order, within the range, but -1 ≥ 0",
        )
        .add(
            "sast",
            cut_at("1/2", [absurd(), to(1, "k")], "1: 1; 1.1: -3"),
            "case 1: 1/2 must have whole coefficients",
        );
    let tree = by(&["-x - 1", "-2*q1 + x"], case(1, &[to(1, "q1")]));
    let nodes = [
        node("f(x)", "-x", &[tree]),
        node("f(x)", "x - 1", &[by(&["x - 1", "-x - 1"], absurd())]),
    ];
    let starts = [start("f(x)", split("-x", mark(1, "x"), mark(2, "x")))];
    forge
        .trap("floor_and_remainder_of_negative")
        .add(
            "sast",
            everywhere(&[absurd()], &ranking("")),
            "node 1: rule 1: <absurd> needs",
        )
        .add(
            "sast",
            proof(&nodes, &starts, &ranking("1: -x")),
            "V ≥ 1 + E ΣV, but q1 - x - 1 ≥ 0",
        );
    let at_one = |call: &str, tree: String, value: &str| {
        proof(
            &[node(call, "", &[tree])],
            &[start("f(1)", mark(1, value))],
            &ranking(""),
        )
    };
    let sides = split(
        "1/2*x - 1",
        by(&["x - 2", "-x + 1"], absurd()),
        by(&["-x", "x - 1"], absurd()),
    );
    forge
        .trap("fraction_in_split_or_mark")
        .add(
            "sast",
            at_one("f(x)", sides, "1"),
            "rule 1: 1/2*x - 1 must have whole",
        )
        .add(
            "sast",
            at_one("f(x)", divide("1/2*x", "1", absurd()), "1"),
            "rule 1: 1/2*x must have whole",
        )
        .add(
            "sast",
            at_one("f(2*j)", by(&["j - 1", "-j"], absurd()), "1/2"),
            "start 1: 1/2 must have whole",
        );
    let no_branch = everywhere(&[case(1, &[absurd(), absurd()])], &ranking("1: 1"));
    forge
        .trap("fractions_not_scaled")
        .add(
            "sast",
            no_branch.clone(),
            "case 1: branch 1: <absurd> needs",
        )
        .add("sast", no_branch, "rule 1: 1/3 must have whole");
    let unscaled = &mut forge.0.last_mut().unwrap().text;
    *unscaled = unscaled
        .replace(r#"weight="1""#, r#"weight="1/3""#)
        .replace(r#"weight="2""#, r#"weight="2/3""#);
    let first = case(1, &[to(1, "x - 1")]);
    let chosen = [first.clone(), choice(2, "1", &[to(1, "x - 1")])];
    forge
        .trap("proof_covers_every_choice")
        .add(
            "sast",
            from_zero(&[first], "x - 1", &ranking("1: x")),
            "node 1: the number of trees must be 2, not 1",
        )
        .add(
            "sast",
            from_zero(&chosen, "x - 1", &ranking("1: x")),
            "rule 2: a case of a proof must have its tree's rule, no free values",
        );
    let three = |marks: &[(usize, usize, &str)], argument: &str| {
        proof(
            &[node("f", "", &[case(1, &[done(), leaf(marks)])])],
            &[start("f", mark(1, ""))],
            argument,
        )
    };
    let variant = stages(&[stage("variant", &["", "1: 1"], "1.1")])
        .replace(r#"factor="1" exponent="1""#, r#"factor="2" exponent="0""#);
    forge
        .trap("variant_exponent_zero")
        .add(
            "ast",
            three(&[(1, 1, ""), (2, 1, ""), (3, 1, "")], &variant),
            "stage 1: the exponent e must be at least 1, not 0",
        )
        .add(
            "sast",
            three(&[(1, 1, "")], &ranking("1: 2")),
            "branch 2: call 2 is not marked",
        );
}

fn of_graphs_in_disproofs(forge: &mut Forge) {
    let forever = repulsing("1/2", "1: 1", &[]);
    let odd = split("j", case(1, &[to(1, "j - 1")]), case(2, &[to(1, "j - 1")]));
    let from_ten = |call: &str, tree: String, value: &str, argument: &str| {
        disproof(
            &[node(call, "", &[tree])],
            "f(10)",
            &mark(1, value),
            argument,
        )
    };
    forge
        .trap("bad_node_not_reached")
        .add(
            "not-ast",
            from_ten("f(2*j + 1)", odd, "5", &forever),
            "first mark: the node's arguments must be the call's",
        )
        .add(
            "not-ast",
            from_ten("f(x)", case(1, &[to(1, "x - 2")]), "10", &forever),
            "case 1: the guard must hold, but x - 1 ≥ 0",
        )
        .add(
            "not-ast",
            from_ten(
                "f(10)",
                case(1, &[done()]),
                "",
                &submartingale("0", [""; 4]),
            ),
            "M at the first mark must be positive, not 0",
        )
        .add(
            "not-ast",
            from_ten("f(10)", case(1, &[done()]), "", &repulsing("1/2", "", &[])),
            "V at the first mark must be at least 1, not 0",
        );
    let twice = [node(
        "f",
        "",
        &[case(1, &[done(), leaf(&[(1, 1, ""), (1, 1, "")])])],
    )];
    let critical = submartingale("1", ["1: 1", "", "1: 1", ""]);
    forge.trap("call_marked_twice").add(
        "not-past",
        disproof(&twice, "f", &mark(1, ""), &critical),
        "branch 2: call 1 is marked twice",
    );
    let divisor = "case 1: a divisor must be at least 1, but -1 ≥ 0";
    let again = || case(1, &[to(1, "")]);
    let again_or_absurd = || case(1, &[to(1, ""), absurd()]);
    forge
        .trap("divisor_below_one")
        .endless("f(0)", again(), divisor);
    forge
        .trap("divisor_in_empty_range")
        .endless("f(0)", again_or_absurd(), divisor);
    forge
        .trap("divisor_in_other_disjunct")
        .endless("f(0)", again(), divisor);
    forge.trap("free_variable_before_coin").endless(
        "f(0)",
        choice(1, "k", &[to(1, "")]),
        "case 1: k mentions k, which is not a variable here",
    );
    forge
        .trap("free_variable_not_whole")
        .endless(
            "f(1)",
            choice(1, "1/2", &[to(1, "")]),
            "case 1: 1/2 must have whole",
        )
        .endless(
            "f(1)",
            choice(1, "2*q1 + 2", &[to(1, "")]),
            "mentions q1, which is not a variable here",
        );
    forge.trap("negative_weight").endless(
        "f(-1)",
        again_or_absurd(),
        "case 1: a weight must be at least 0",
    );
    forge.trap("reversed_range").endless(
        "f(-2)",
        again_or_absurd(),
        "case 1: a range must have first ≤ last + 1",
    );
    forge.trap("zero_total_weight").endless(
        "f(0)",
        case(1, &[absurd()]),
        "case 1: the total weight must be at least 1",
    );
}

fn of_rankings(forge: &mut Forge) {
    let nodes = [
        node("bet(x)", "x - 1", &[case(1, &[to(2, "x"), to(3, "x")])]),
        node("win(x)", "x - 1", &[case(2, &[done()])]),
        node("lose(x)", "x - 1", &[case(3, &[to(1, "2*x")])]),
    ];
    let both = ranking("1: 4; 2: 1; 3: 5") + &function("cost", "1: 1/2*x; 2: x");
    forge.trap("cost_negative").add(
        "sast",
        proof(&nodes, &[start("bet(1)", mark(1, "1"))], &both),
        "cost: case 3: the cost must be at least 0",
    );
    let same = [case(1, &[to(1, "x")])];
    forge
        .trap("cost_zero")
        .add(
            "sast",
            everywhere(&same, &ranking("")),
            "ranking: case 1: a case must have V ≥ 1 + E ΣV",
        )
        .add(
            "sast",
            everywhere(&same, &composed("1", ranking(""), &[], "")),
            "core: case 1: a case must have V ≥ 1 + E ΣV",
        );
    let needs_one = "case 1: a case must have V ≥ 1 + E ΣV, but x - 1 ≥ 0";
    let range = [case(1, &[to(1, "x"), to(2, "-k")])];
    forge
        .trap("empty_range")
        .add("sast", from_zero(&range, "x", &ranking("1: 2")), needs_one);
    let exit = [case(1, &[done(), to(1, "x")])];
    let by_exit = stages(&[stage("supermartingale", &["1: 1"], "1.1")]);
    forge
        .trap("zero_weight_exit")
        .add("sast", everywhere(&exit, &ranking("1: 2")), needs_one)
        .add(
            "ast",
            everywhere(&exit, &by_exit),
            "branch 1: the branch must be likely, with w·K·(1 + V)^e ≥ W, but x - 1 ≥ 0",
        );
    let nodes = [node(
        "f(x)",
        "",
        &[case(1, &[leaf(&[(1, 1, "x"), (2, 1, "-1")])])],
    )];
    forge.trap("negative_value_at_mark").add(
        "sast",
        proof(&nodes, &[start("f(0)", mark(1, "0"))], &ranking("1: x")),
        "branch 1: a mark must have V ≥ 0, but -1 ≥ 0",
    );
    let remainder = [case(1, &[to(1, "k - 2*q1")])];
    let estimate = ranking("1: 1; 1.1: -k^2 + 4*k*q1 - 4*q1^2 + k - 2*q1 + 1");
    forge
        .trap("quotient_depends_on_k")
        .add(
            "sast",
            everywhere(&remainder, &estimate),
            "mentions q1, which is not a variable here",
        )
        .add(
            "sast",
            everywhere(&remainder, &ranking("1: x")),
            "estimate of branch 1: k - 2*q1 mentions q1",
        );
}

fn of_stages(forge: &mut Forge) {
    let one =
        |kind: &str, functions: &[&str], removed: &str| stages(&[stage(kind, functions, removed)]);
    let swap = [case(1, &[to(1, "0")]), case(2, &[to(1, "1")])];
    let then_second = |first: String| stages(&[first, stage("descent", &["1: -x + 1"], "2")]);
    forge
        .trap("kept_case_undoes_progress")
        .add(
            "ast",
            everywhere(&swap, &then_second(stage("descent", &["1: x"], "1"))),
            "stage 1: case 2: branch 1: a mark must have V ≥ V(mark)",
        )
        .add(
            "ast",
            everywhere(
                &swap,
                &then_second(stage("variant", &["1: 1", "1: x"], "1.1")),
            ),
            "stage 1: case 2: branch 1: a kept case must have U ≥ ΣU",
        );
    let fourfold = [case(1, &[to(1, "x - 1"), to(1, "4*x")])];
    forge.trap("logarithm_cubic_term").add(
        "ast",
        everywhere(&fourfold, &one("logarithm", &["1: x"], "1.1")),
        "case 1: a case must have 0 ≥ E(6V²Δ − 3VΔ² + 2Δ³)",
    );
    let nodes = [node(
        "f",
        "",
        &[case(1, &[done(), leaf(&[(1, 1, ""), (2, 1, "")])])],
    )];
    let logarithm = one("logarithm", &["1: 100; 1.1: 1"], "1.1");
    forge.trap("logarithm_two_marks").add(
        "ast",
        proof(&nodes, &[start("f", mark(1, ""))], &logarithm),
        "branch 2: a logarithm allows at most one mark",
    );
    let never = || by(&["x", "-x - 1"], absurd());
    let nodes = [
        node("f(x)", "x", &[case(1, &[to(1, "x - 1")]), never()]),
        node("f(x)", "-x - 1", &[never(), case(2, &[to(2, "x - 1")])]),
    ];
    let starts = [start("f(n)", split("n", mark(1, "n"), mark(2, "n")))];
    forge
        .trap("start_outside_invariant")
        .add(
            "sast",
            proof(
                &nodes[..1],
                &[start("f(n)", mark(1, "n"))],
                &ranking("1: x"),
            ),
            "start 1: the invariant must hold, but n ≥ 0",
        )
        .add(
            "ast",
            proof(&nodes, &starts, &one("descent", &["1: x; 2: x"], "1 2")),
            "case 2: a removed case must have V ≥ 0",
        )
        .add(
            "ast",
            proof(
                &nodes,
                &starts,
                &one("variant", &["1: x; 2: 1", "1: x; 2: x"], "1.1 2.1"),
            ),
            "case 2: branch 1: a mark must have U ≥ 0",
        );
    let nodes = [node("f(x)", "", &[case(1, &[done(), to(1, "x + 1")])])];
    forge.trap("unlikely_exit");
    for argument in [
        one("supermartingale", &["1: 1"], "1.1"),
        one("logarithm", &["1: 1; 1.1: 1"], "1.1"),
        one("variant", &["1: 1", "1: 1"], "1.1"),
    ] {
        forge.add(
            "ast",
            proof(&nodes, &[start("f(1)", mark(1, "1"))], &argument),
            "case 1: branch 1: the branch must be likely",
        );
    }
    forge.trap("variant_unbounded").add(
        "ast",
        everywhere(&[walk()], &one("variant", &["1: 1", "1: x"], "1.1")),
        "branch 1: a mark must have U ≤ K·V^e",
    );
}

fn of_composed_proofs(forge: &mut Forge) {
    let down = || node("g(x)", "x", &[case(2, &[to(2, "x - 1")])]);
    let nodes = [
        node("f(x)", "x", &[case(1, &[to(1, "2*x + 1"), to(2, "x")])]),
        down(),
    ];
    let first = stage("variant", &["1: 1", "1: 1"], "1.2");
    let two_loops = composed(
        "2",
        stage("variant", &["2: x", "2: x"], "2.1"),
        &[first],
        "",
    );
    forge.trap("each_loop_sast").add(
        "sast",
        proof(&nodes, &[start("f(0)", mark(1, "0"))], &two_loops),
        "a stage outside the core must be a descent",
    );
    let core = composed("1", stage("variant", &["1: x", "1: x"], "1.1"), &[], "");
    let half = proof(
        &[node("f(x)", "x", &[walk()])],
        &[start("f(1)", mark(1, "1"))],
        &core,
    );
    forge.trap("fair_walk_is_in_between").add(
        "sast",
        half,
        "core: case 1: branch 2: each branch must have V ≥ ΣV",
    );
    let nodes = [
        node("f", "", &[case(1, &[to(2, "y")])]),
        node("g(x)", "", &[case(2, &[to(2, "x - 1")])]),
    ];
    let descents = [
        stage("descent", &["1: 1"], "1"),
        stage("descent", &["2: x"], "2"),
    ];
    let bounded = |bounds: &str| {
        proof(
            &nodes,
            &[start("f", mark(1, ""))],
            &composed("", ranking(""), &descents, bounds),
        )
    };
    forge
        .trap("free_variable_unbounded")
        .add(
            "sast",
            bounded(""),
            "case 1: the number of bounds on free variables must be 1, not 0",
        )
        .add(
            "sast",
            bounded(&between(1, "y", "y")),
            "case 1: y mentions y",
        )
        .add(
            "sast",
            bounded(&between(1, "0", "9")),
            "case 1: y must lie within its bounds",
        );
    let finished =
        |one: &str, other: &str| [by(&[one, "x - 1"], absurd()), by(&[other, "x"], absurd())];
    let nodes = [
        node("f(0)", "", &[absurd(), case(2, &[to(2, "")])]),
        node("f(1)", "", &[case(1, &[to(1, "")]), absurd()]),
        node("f(x)", "-x - 1", &finished("-x - 1", "-x - 1")),
        node(
            "f(x)",
            "x - 2",
            &[
                by(&["x - 2", "-x + 1"], absurd()),
                by(&["x - 2", "-x"], absurd()),
            ],
        ),
    ];
    let upper = split(
        "x - 1",
        split("x - 2", mark(4, "x"), mark(2, "")),
        mark(1, ""),
    );
    let starts = [start("f(x)", split("x", upper, mark(3, "x")))];
    let open = composed(
        "1",
        ranking("1: 1"),
        &[stage("descent", &["2: 1"], "2")],
        "",
    );
    forge.trap("kept_case_undoes_progress").add(
        "sast",
        proof(&nodes, &starts, &open),
        "case 1: branch 1: a mark leaves the core, for node 2",
    );
}

fn of_divergence(forge: &mut Forge) {
    let from_one = |tree: String, argument: &str| {
        disproof(
            &[node("f(x)", "x - 1", &[tree])],
            "f(1)",
            &mark(1, "1"),
            argument,
        )
    };
    let last = [node("f(1)", "", &[case(1, &[done()])])];
    let negative = submartingale("0", ["1: -1", "1: -1", "1: 1", ""]);
    forge.trap("denominator_negative").add(
        "not-ast",
        disproof(&last, "f(1)", &mark(1, ""), &negative),
        "case 1: a denominator must be at least 1",
    );
    let nodes = [node(
        "f(x)",
        "x, -x",
        &[case(1, &[done(), by(&["x - 1", "-x"], to(1, "x + 1"))])],
    )];
    let vanishing = submartingale("0", ["1: 1", "1: -x + 1", "1: 1", ""]);
    forge.trap("denominator_zero_outside_branch").add(
        "not-ast",
        disproof(&nodes, "f(0)", &mark(1, "0"), &vanishing),
        "estimate of branch 2: a denominator must be at least 1, but -x - 1 ≥ 0",
    );
    let nodes = [
        node(
            "f(x)",
            "x",
            &[case(
                1,
                &[to(1, "2*x + 1"), split("x - 1", to(2, "x"), done())],
            )],
        ),
        node(
            "g(x)",
            "x - 1",
            &[case(2, &[split("x - 2", to(2, "x - 1"), done())])],
        ),
    ];
    let remaining = submartingale("0", ["1: x + 1", "", "1: 1; 2: 1", "1: x; 2: x"]);
    let only_not_past = "claim: the proof rule shows only not PAST, and not AST is claimed";
    forge.trap("each_loop_sast").add(
        "not-ast",
        disproof(&nodes, "f(0)", &mark(1, "0"), &remaining),
        only_not_past,
    );
    let fair = || case(1, &[split("x - 2", to(1, "x - 1"), done()), to(1, "x + 1")]);
    forge
        .trap("fair_walk_is_in_between")
        .add(
            "not-ast",
            from_one(fair(), &submartingale("1", ["1: x", "", "1: x", ""])),
            only_not_past,
        )
        .add(
            "not-ast",
            from_one(fair(), &repulsing("1", "1: x", &[-1, 1])),
            "the base z must be between 0 and 1, not 1",
        );
    let double = || case(1, &[done(), to(1, "2*x")]);
    forge
        .trap("martingale_outgrows_bound")
        .add(
            "not-ast",
            from_one(double(), &submartingale("0", ["1: x", "", "1: 1", ""])),
            "case 1: a case must have M ≤ D + R",
        )
        .add(
            "not-ast",
            from_one(double(), &submartingale("0", ["1: x", "", "1: x", ""])),
            "branch 2: each branch must have ΣD ≤ D + c",
        );
    forge.trap("repulsing_unbounded_fall").add(
        "not-ast",
        from_one(double(), &repulsing("1/2", "1: x", &[-1, 1])),
        "branch 1: each branch must have ΣV ≥ V + d",
    );
    let nodes = [
        node("f(x)", "x - 1", &[case(1, &[to(1, "2*x"), to(2, "x")])]),
        node(
            "g(x)",
            "x - 1",
            &[case(2, &[split("q1 - 1", to(2, "q1"), done())])],
        ),
    ];
    let halved = submartingale("0", ["1: x", "", "", "1: x; 2: x"]);
    forge.trap("remaining_steps_fall_fast").add(
        "not-past",
        disproof(&nodes, "f(1)", &mark(1, "1"), &halved),
        "case 2: branch 1: each branch must have ΣR ≥ R − 1",
    );
}

#[test]
fn each_forgery_is_rejected_for_the_condition_that_its_trap_guards() {
    let forgeries = forgeries();
    let wrong = forgeries
        .iter()
        .filter_map(|Forgery { trap, text, reason }| {
            let verdict = verdict_on(text.as_bytes());
            let fits = verdict.starts_with("REJECTED") && verdict.contains(reason);
            (!fits).then(|| format!("{trap}: expected `{reason}`, got {verdict}\n"))
        });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
    let forged: BTreeSet<String> = forgeries.iter().map(|it| it.trap.to_owned()).collect();
    let traps = fixtures("integer_traps").into_iter().map(|(name, _)| name);
    assert_eq!(forged, traps.collect());
}
