use meander_tests::forge_termination::{Proof, by_cost, proof_for, subterm};

const GUARD: &str = "gt(z,y) -> no  gt(s(x),z) -> yes  gt(s(x),s(y)) -> gt(x,y)";
const SIZES: &str = "max: s(x) = x + 1; yes = 1; gt(x,y) = x + -1*y";
const COSTS: &str = "race(x,y) = 0 cost x + -1*y; step(u,x,y) = 0 cost x + -1*y, u";

fn race(weight: u32, measure: &str, removed: &str) -> Proof {
    let moves = format!("step(yes,x,y) -> {weight} : race(s(x),y) || 1 : race(x,s(y))");
    proof_for(&format!("race(x,y) -> step(gt(x,y),x,y)  {moves}  {GUARD}"))
        .rank("1 2", "3 4 5", measure, "1/1/ 2/1/ 2/2/", removed)
        .descent("1", [])
        .descent("3 4 5", [subterm("gt/2/1", "5/1/!")])
}

/// One call that has to fall by this measure.
fn falling(rule: &str, measure: &str) -> Proof {
    proof_for(rule).descent("1", [by_cost("", measure, "1/1/!")])
}

#[test]
fn a_true_guard_says_that_a_difference_is_positive() {
    let measure = format!("{SIZES}; {COSTS}");
    race(1, &measure, "2/2").expect_certified();
    race(1, &measure, "2/1").expect_rejected("the cost is not shown to fall");
    race(1, &measure, "2").expect_rejected("the mean cost is not shown to fall");
    race(2, &measure, "2/2").expect_rejected("the mean cost is not shown to stay or fall");
    race(1, &measure.replace(", u", ""), "2/2").expect_rejected("is not shown to stay or fall");
    race(1, &measure.replace("yes = 1", "yes = 2"), "2/2")
        .expect_rejected("case 4: the size is not shown to stay or fall");
}

#[test]
fn a_cost_stops_at_zero() {
    let measure = "max: s(x) = x + 1; f(x) = 0 cost 5 + -1*x";
    falling("f(x) -> f(s(x))", measure).expect_rejected("the cost is not shown to fall");
    let down = |cost: &str| {
        falling(
            "f(s(x)) -> f(x)",
            &format!("max: s(x) = x + 1; f(x) = 0 cost {cost}"),
        )
    };
    down("x").expect_certified();
    down("x + -1").expect_rejected("the cost is not shown to fall");
    down("x, 1").expect_rejected("the cost is not shown to fall");
}

#[test]
fn a_mix_has_no_negative_share() {
    // Twice the first piece less the second would cover the call.
    let measure = "max: c(x,y) = 2*x + -1*y; d(x,y) = x + 1, y + 1; f(x) = 0 cost x";
    let proof = proof_for("f(d(x,y)) -> f(c(x,y))").rank("1", "", measure, "1/1/", "1");
    proof.expect_rejected("the cost is not shown to stay or fall");
}

#[test]
fn what_is_subtracted_is_no_maximum_and_cannot_be_evaluated() {
    let measure = "max: s(x) = x + 1; c(x,y) = x, y; f(x,y) = 0 cost x + -1*y";
    falling("f(s(x),c(x,y)) -> f(x,c(x,y))", measure)
        .expect_rejected("a size that is subtracted is itself a maximum");
    let measure = "max: s(x) = x + 1; g(x) = x; c(x,y) = x + -1*y; f(x) = 0 cost x";
    proof_for("f(s(x)) -> f(g(x))  g(x) -> c(x,h)  h -> z")
        .rank("1", "2 3", measure, "1/1/", "1")
        .expect_rejected("the call h is subtracted in the measure of c(x,h)");
}

#[test]
fn maxima_stay_in_their_place() {
    let (rule, measure) = (
        "f(s(x),y) -> f(x,y)",
        "max: s(x) = x + 1; f(x,y) = x + y cost x",
    );
    falling(rule, measure)
        .full()
        .expect_rejected("this rule needs innermost rewriting");
    falling(rule, measure)
        .layered()
        .expect_rejected("this rule needs innermost rewriting");
    falling(rule, &format!("{measure} + x*y")).expect_rejected("maxima do not go with products");
    falling(rule, "s(x) = x + 1; f(x,y) = 0 cost x, y").expect_rejected("there is one cost");
    let interpreted = proof_for(rule).interpretation(measure, "1");
    interpreted.expect_rejected("maxima do not go with an interpretation");
    let mut wide = proof_for(rule).rank("1", "", measure, "1/1/", "1");
    if let meander_schema::certificate::termination::Stage::Rank(rank) = &mut wide.0.stages[0] {
        rank.measure.dimension = 2;
    }
    wide.expect_rejected("maxima do not go with several components");
}

#[test]
fn maxima_bound_no_steps() {
    let retry = |measure: &str| proof_for("a -> a || b").rank("1", "1", measure, "1/1/", "1");
    retry("a = 0 cost 1").sast().expect_certified();
    retry("max: a = 0 cost 1").expect_certified();
    retry("max: a = 0 cost 1")
        .sast()
        .expect_rejected("these stages show only AST");
}
