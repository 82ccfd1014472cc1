use super::*;
use crate::Start;

#[test]
fn rules_are_brought_to_normal_form() {
    for (rules, normal) in [
        (
            "f(x) -> Com_1(f(x-1)) :|: x>0 && 9>=x",
            "f(x) -> f(x - 1) if x > 0 and x <= 9",
        ),
        (
            "f(x) -> Com_3(f(x),g(x),f(1)) [x=1 /\\ 0<1]",
            "f(x) -> both(f(x), f(1)) if x == 1",
        ),
        (
            "f(x) -> g(x) :|: x != 0",
            "f(x) -> done if x > 0; f(x) -> done if x < 0",
        ),
        (
            "f(x) -> g(x) :|: x<0 || x>0 && x>5",
            "f(x) -> done if x < 0; f(x) -> done if x >= 6",
        ),
        (
            "f(x) -{0}> f(-x^2) f(x) -2*x> f(x**3)",
            "f(x) -> f(-x^2) cost 0; f(x) -> f(x^3) cost 2*x",
        ),
        ("f(x) -{2,3}> 1.:f(x)", "f(x) -> f(x) cost 2"),
        (
            "f(x) -> .5:f(0) :+: [1/3]:f(1) :+: [1/6]:g() :+: 0:f(2)",
            "f(x) -> {3: f(0), 2: f(1), 1: done}",
        ),
        (
            "f(x) -> 1-x^-1:f(x) :+: x^-1:g(0) :|: x>1",
            "f(x) -> {x - 1: f(x), 1: done} if x >= 2",
        ),
        (
            "f(x) -> 1+x^-1:f(x) :+: -x^-1:g(0) :|: x<0",
            "f(x) -> {-x - 1: f(x), 1: done} if x < 0",
        ),
        (
            "f(if,x.1') -> f(or,if) :|: or>x.1'",
            "f(if, x.1') -> f(or, if) if x.1' < or",
        ),
        (
            "f(x) -> f(x+UNIFORM(0,x)) :|: x>0",
            "f(x) -> {1: f(x + k1) for k1 in 0..x} if x > 0",
        ),
        (
            "f(x) -> f(x+0*GEOMETRIC(0.5)+GEOMETRIC(1))",
            "f(x) -> f(x + 1)",
        ),
        (
            "f(x,k1) -> f(x+GEOMETRIC(0.25),draw1) :|: x<draw1",
            "draw2(x, k2, draw1) -> {1: f(x + k2, draw1), 3: draw2(x, k2 + 1, draw1)} \
             if x < draw1 and k2 > 0 cost 0; f(x, k1) -> draw2(x, 1, draw1) if x < draw1",
        ),
    ] {
        assert_eq!(shown(&in_koat(rules)), normal, "{rules}");
    }
}

#[test]
fn the_start_symbol_has_any_arguments() {
    let problem = problem(&in_koat("g(y) -> f(y,y) f(x.1,y!) -> g(y!)"));
    let start = Start::Term("f(x.1, y!)".to_owned());
    assert_eq!(problem.start(), Some(&start));
    assert_eq!(
        problem
            .integers()
            .unwrap()
            .read_start(&start)
            .unwrap()
            .spelt(),
        start
    );
}

/// The probability that `f(2)` goes to `f(target)`, through at most 12 steps of helpers.
fn probability(system: &System, target: i64) -> Rational {
    let mut reached = Rational::zero();
    let mut calls = BTreeMap::from([((Name::from("f"), vec![number(2)]), Rational::one())]);
    for _ in 0..=12 {
        for ((symbol, arguments), before) in std::mem::take(&mut calls) {
            let step = steps(system, &symbol, &arguments).into_iter().exactly_one();
            for (mut next, chance) in step.expect("one rule applies") {
                match next.pop() {
                    Some(call) if &*call.0 != "f" => {
                        *calls.entry(call).or_default() += chance * &before
                    }
                    Some((_, values)) if values == [number(target)] => reached += chance * &before,
                    _ => {}
                }
            }
        }
    }
    reached
}

#[test]
fn draws_are_exact_and_independent() {
    for (outcomes, target, expected) in [
        ("f(x+BERNOULLI([1/3]))", 3, "1/3"),
        ("f(BERNOULLI(1))", 1, "1"),
        ("f(BERNOULLI(0.5)-BERNOULLI(0.5))", 0, "1/2"),
        ("f(BINOMIAL(3,0.25))", 2, "9/64"),
        ("f(HYPERGEOMETRIC(10,4,3))", 1, "1/2"),
        ("f(HYPERGEOMETRIC(5,4,3))", 2, "3/5"),
        ("f(GEOMETRIC(0.25))", 0, "0"),
        ("f(GEOMETRIC(0.25))", 2, "3/16"),
        ("f(GEOMETRIC(0.5)+GEOMETRIC(0.5))", 3, "1/4"),
        ("f(GEOMETRIC(0.5)+UNIFORM(0,x))", 2, "1/4"),
        ("f(UNIFORM(-3,1)^2)", 1, "2/5"),
        ("f(UNIFORM(1,6)+UNIFORM(1,6))", 7, "1/6"),
        ("f(UNIFORM(1,66)+UNIFORM(1,65))", 3, "1/2145"),
        ("f(UNIFORM(0,x)*UNIFORM(1,x)+BERNOULLI(0.5))", 2, "1/4"),
        (
            "0.5:f(UNIFORM(0,x)) :+: 0.25:f(UNIFORM(1,4)) :+: 0.25:g(x)",
            1,
            "11/48",
        ),
        (
            "x^-2:f(UNIFORM(0,x)) :+: 1-x^-2:f(BERNOULLI(0.5))",
            1,
            "11/24",
        ),
    ] {
        let system = system(&in_koat(&format!("f(x) -> {outcomes} :|: x>0")));
        assert_eq!(
            probability(&system, target).to_string(),
            expected,
            "{outcomes}"
        );
    }
}

/// Otherwise it would be a start with runs that the file does not have.
#[test]
fn a_helper_applies_only_where_it_can_be_called() {
    let system = system(&in_koat("f(x) -> f(x*GEOMETRIC(0.5)+UNIFORM(3,4)) :|: x=0"));
    let helper = &system.rules[0];
    assert_eq!(helper.parameters.join(" "), "x k1 k2");
    let applies = |arguments: [i64; 3]| step(helper, &arguments.map(number)).is_some();
    assert!(applies([0, 1, 3]) && applies([0, 7, 4]));
    assert!(
        ![[1, 1, 3], [0, 0, 3], [0, 1, 2], [0, 1, 5]]
            .into_iter()
            .any(applies)
    );
}

#[test]
fn a_slip_gets_its_place_and_cause() {
    for (rules, error) in [
        (
            "f(x) -> 1/2:f(x) :+: 1/2:g(x)",
            "2:10: KoAT's format has no division: write a fraction",
        ),
        ("f(x) -> f(x%2)", "2:12: KoAT's format has no division"),
        (
            "f(x) -> 0.5:f(x) :+: 0.25:g(x)",
            "2:1: the probabilities of this rule add up to 3/4",
        ),
        ("f(x) -> x^-1:f(x) :+: 1:g(x)", "add up to (x + 1)/(x)"),
        (
            "f(x) -> 2:f(x) :+: -1:g(x)",
            "2:20: this probability is negative",
        ),
        (
            "f(x) -> f(x) :+: g(x)",
            "2:9: one of several outcomes needs a probability",
        ),
        ("f(x) -> [1/0]:f(x)", "2:9: this fraction divides by 0"),
        ("f(x) -> Com_2(f(x))", "`Com_2` must hold 2 calls, not 1"),
        ("f(x) -> f(x,x)", "2:9: `f` has 2 arguments here"),
        ("f(x) -> g(f(x))", "2:11: calls do not nest"),
        ("f(x) -> x+1", "expected a call here"),
        (
            "f(x) -> f(x) :|: UNIFORM(0,1)>0",
            "2:18: `UNIFORM` may stand only in the arguments",
        ),
        (
            "f(x) -> f(UNIFORM(0,UNIFORM(0,1)))",
            "outside other distributions",
        ),
        ("f(x) -> f(UNIFORM(1))", "expected `UNIFORM(a,b)`"),
        ("f(x) -> f(UNIFORM(1,0))", "needs `a <= b`"),
        ("f(x) -> f(BERNOULLI(1.5))", "from 0 to 1"),
        ("f(x) -> f(GEOMETRIC(0))", "must be above 0"),
        ("f(x) -> f(HYPERGEOMETRIC(3,4,1))", "needs `K <= N`"),
        (
            "f(x) -> f(BINOMIAL(x,0.5))",
            "`BINOMIAL` with a variable parameter is not supported",
        ),
        (
            "f(x) -> f(HYPERGEOMETRIC(9,x,1))",
            "with a variable parameter is not supported",
        ),
        ("f(x) -> f(x) :|: !x>0", "2:18: a name that starts with `!`"),
        ("g(x) -> g(x)", "the start symbol `f` has no rules"),
    ] {
        assert_contains(&refusal(&in_koat(rules)).to_string(), error);
    }
}

#[test]
fn a_doubtful_rule_gets_a_note() {
    let notes = |text: &str| problem(text).notes().join("\n");
    for (rules, note) in [
        (
            "f(x) -> f(UNIFORM(0,1))",
            "column 11: this argument becomes the sample itself",
        ),
        ("f(x) -> f(x+UNIFORM(0,x))", "applies only where `0 <= x`"),
        (
            "f(x) -> x^-1:f(x) :+: 1-x^-1:g(x)",
            "only where its probabilities are defined",
        ),
        ("f(x) -> f(x) :|: x!=0", "`x!` is a name"),
        ("f(x) -{1,2}> f(x)", "this one is ignored"),
        ("f(x) -> f(y)", "`y` is not on the left"),
    ] {
        assert_contains(&notes(&in_koat(rules)), note);
    }
    let plain = in_koat("f(x) -> x^-1:f(x+UNIFORM(0,2*x)) :+: 1-x^-1:g(x) :|: x>0");
    assert_eq!(notes(&plain), "");
    let size = plain.replace("EXPECTEDCOMPLEXITY", "EXPECTEDSIZE x");
    assert_contains(&notes(&size), "the expected size of `x` is not computed");
}
