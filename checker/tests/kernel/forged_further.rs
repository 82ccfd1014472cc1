//! For each condition of the remaining rules, the certificate that would pass without it.

use meander_check::Problem;
use meander_schema::certificate::{Counter, ProofRule, rules};

use crate::forged_innermost::holds_only_for_full_rewriting;
use meander_tests::forge::*;
use meander_tests::{assert_rejected, load, rules};

mod two_counters {
    use super::*;

    fn pair(first: i32, second: i32) -> Plan {
        leaf([counted("", Counter::CarriedPair([first, second])).by("")])
    }

    fn walk(forge: Forge, plan: Plan) -> Forge {
        let proof_rule = ProofRule::TwoCounters(rules::TwoCounters {
            moments: Box::default(),
        });
        forge
            .proof_rule(proof_rule)
            .kind("f(s(x),s(y))", plan)
            .pump("x/s(x)")
            .pump("y/s(y)")
    }

    fn four_ways(fixture: &str) -> Forge {
        let plan = step(1, "", [pair(-1, 0), pair(1, 0), pair(0, -1), pair(0, 1)]);
        walk(forge(&load(format!("two_counters/{fixture}.ari"))), plan)
    }

    #[test]
    fn neither_counter_falls() {
        four_ways("independent").innermost().expect_certified();
        four_ways("independent")
            .not_ast()
            .expect_rejected("the sum for the first shift equals");
        four_ways("independent_below")
            .expect_rejected("the sum -1/5 for the second shift is below");
        let plan = step(1, "", [pair(-1, -1), pair(-1, 1), pair(1, -1), pair(1, 1)]);
        walk(forge(&load("two_counters/diagonal_below.ari")), plan)
            .expect_rejected("for the first shift is below");
    }

    #[test]
    fn level_counters_are_not_opposed() {
        let opposed = || step(1, "", [pair(-1, 1), pair(1, -1)]);
        walk(trap("opposed_counters"), opposed())
            .expect_rejected("the sum -1 for the shifts' product is below");
        let rising = rules("f(s(x),s(y)) -> f(x,s(s(y))) || f(s(s(s(x))),y)");
        let one_rises = || walk(forge(&rising), step(1, "", [pair(-1, 1), pair(2, -1)]));
        one_rises().expect_certified();
        one_rises()
            .not_ast()
            .expect_rejected("the sum for the second shift equals");
    }

    #[test]
    fn every_leaf_has_one_true_pair_mark() {
        let with_second =
            |second| walk(trap("opposed_counters"), step(1, "", [pair(-1, 1), second]));
        with_second(leaf([])).expect_rejected("the leaf f(s(s(x)),y) needs one mark");
        with_second(pair(1, 1)).expect_rejected("the mark stands for");
        with_second(leaf([carried("", 1)])).expect_rejected("needs pair marks");
    }

    #[test]
    fn everything_commutes() {
        let mut clashing = four_ways("independent").done();
        clashing.kinds[0].pumps[1] = trap("opposed_counters").substitution("y/s(x)");
        assert_rejected(&clashing, "the pumps do not commute");
        let swapping = rules("f(s(x),s(y)) -> f(s(y),s(x))");
        let plan = step(1, "", [leaf([counted("", Counter::CarriedPair([0, 0]))])]);
        walk(forge(&swapping), plan).expect_rejected("the substitution does not commute");
    }

    #[test]
    fn there_is_one_kind_with_two_pumps() {
        four_ways("independent")
            .pump("")
            .expect_rejected("exactly two pumping substitutions");
        let mut twice = four_ways("independent").done();
        twice.kinds.push(twice.kinds[0].clone());
        assert_rejected(&twice, "exactly one kind");
        let as_drift = four_ways("independent").inner_first();
        as_drift.expect_rejected("exactly one pumping substitution");
    }

    #[test]
    fn innermost_needs_inert_terms() {
        let system = rules("f(s(x),s(y)) -> f(s(x),s(y))  s(p(x)) -> x");
        holds_only_for_full_rewriting(
            walk(forge(&system), step(1, "", [pair(0, 0)])),
            "s(x) is not inert",
        );
    }
}

mod closing {
    use super::*;

    fn closed(count: i32, matcher: &'static str) -> Marking {
        counted("", Counter::Closed(count)).by(matcher)
    }

    fn closing(system: &Problem, base: &str, closing: &str) -> Forge {
        let forge = forge(system);
        let proof_rule = ProofRule::Closing(rules::Closing {
            base: forge.term(base),
            closing: forge.substitution(closing),
        });
        forge.proof_rule(proof_rule)
    }

    fn added(count: i32) -> Marking {
        closed(count, "x/plus(x,s(s(s(0))))")
            .pumping("x", &[(3, "")])
            .closing("x", &[(2, "")])
    }

    fn adding(system: &Problem, second: Marking) -> Forge {
        closing(system, "f(x)", "x/0")
            .kind(
                "f(s(x))",
                step(1, "", [leaf([closed(0, "")]), leaf([second])]),
            )
            .pump("x/s(x)")
    }

    #[test]
    fn closing_adds_at_least_one_on_average() {
        let (level, falling) = (
            load("closing/addition.ari"),
            load("closing/addition_below.ari"),
        );
        adding(&level, added(3)).innermost().expect_certified();
        adding(&level, added(3))
            .not_ast()
            .expect_rejected("not AST needs strict drift");
        adding(&falling, added(3)).expect_rejected("the sum 3/4 for f(s(x)) is below");
        adding(&falling, added(3))
            .weight("1/2")
            .expect_rejected("needs the weight 1");
    }

    #[test]
    fn both_derivations_are_checked() {
        let falling = load("closing/addition_below.ari");
        adding(&falling, added(4)).expect_rejected("s(s(s(0))) is not s(s(s(s(0))))");
        let unpumped = closed(3, "x/plus(x,s(s(s(0))))").closing("x", &[(2, "")]);
        adding(&falling, unpumped)
            .expect_rejected("plus(s(x),s(s(s(0)))) is not s(plus(x,s(s(s(0)))))");
        adding(&falling, closed(4, "x/s(s(s(s(x))))")).expect_rejected("the mark stands for");
        adding(&falling, carried("", 3)).expect_rejected("needs closing marks");
    }

    #[test]
    fn every_leaf_has_a_mark() {
        let plan = step(1, "", [leaf([]), leaf([added(3)])]);
        closing(&load("closing/addition.ari"), "f(x)", "x/0")
            .kind("f(s(x))", plan)
            .pump("x/s(x)")
            .expect_rejected("needs one mark");
    }

    #[test]
    fn the_root_is_the_pumped_base() {
        let countdown = load("traps/countdown.ari");
        let forged = closing(&countdown, "f(x)", "")
            .kind("f(s(s(x)))", step(1, "", [leaf([closed(1, "x/s(x)")])]));
        forged
            .pump("x/s(x)")
            .expect_rejected("the root must be f(s(x)), not f(s(s(x)))");
    }

    #[test]
    fn only_a_free_variable_is_closed_early_and_only_by_a_ground_term() {
        let system = rules("f(s(z)) -> f(s(z))  g(c(x),y) -> g(c(x),y)");
        let tied = closing(&system, "f(x)", "x/z")
            .kind("f(s(z))", step(1, "", [leaf([closed(1, "x/s(z)")])]));
        tied.pump("x/s(x)")
            .expect_rejected("the root must be f(s(x))");
        let open = closing(&system, "g(u,y)", "u/c(y)").kind(
            "g(c(y),s(y))",
            step(2, "", [leaf([closed(1, "u/c(y) y/s(y)")])]),
        );
        open.pump("y/s(y)")
            .expect_rejected("the root must be g(u,s(y))");
    }

    #[test]
    fn a_counter_that_never_falls_gives_not_ast() {
        let system =
            rules("f(true,s(x)) -> f(isNat(x),s(x))  isNat(0) -> true  isNat(s(x)) -> isNat(x)");
        let marking = closed(1, "y/isNat(x) x/s(x)")
            .pumping("y", &[(3, "")])
            .closing("y", &[(2, "")]);
        let forged = closing(&system, "f(y,x)", "y/true x/0")
            .not_ast()
            .kind("f(true,s(x))", step(1, "", [leaf([marking])]));
        forged.pump("x/s(x)").innermost().expect_certified();
    }

    #[test]
    fn innermost_needs_an_inert_closing_and_pump() {
        let with = |rule: &str| {
            let system = rules(&format!(
                "f(s(x)) -> 2 : f(x) || f(plus(x,s(s(s(0)))))  plus(0,y) -> y  plus(s(x),y) -> s(plus(x,y)) {rule}"
            ));
            adding(&system, added(3))
        };
        holds_only_for_full_rewriting(with("s(p(x)) -> x"), "is not inert");
        let system = rules("f(s(x)) -> f(s(x))  a -> b");
        let forged = closing(&system, "f(x)", "x/a")
            .kind("f(s(x))", step(1, "", [leaf([closed(1, "x/s(x)")])]));
        holds_only_for_full_rewriting(forged.pump("x/s(x)"), "the closing term a is not inert");
        let system = rules("f(x) -> f(x)  s(p(x)) -> x  a(b) -> b");
        let forged = closing(&system, "f(x)", "x/b")
            .kind("f(s(x))", step(1, "", [leaf([closed(1, "x/s(x)")])]));
        holds_only_for_full_rewriting(forged.pump("x/s(x)"), "s(x) is not inert");
    }

    #[test]
    fn the_closing_keeps_to_the_signature() {
        let forged = closing(&rules("f(s(x)) -> f(s(x))"), "f(x)", "x/new(y)")
            .kind("f(s(x))", step(1, "", [leaf([closed(1, "x/s(x)")])]));
        forged
            .pump("x/s(x)")
            .expect_rejected("outside the rules' signature");
    }
}

mod exponential {
    use super::*;

    fn with_roles(forge: Forge, base: &str, pays: &[bool]) -> Forge {
        forge.proof_rule(ProofRule::Exponential(rules::Exponential {
            base: number(base),
            pays: pays.to_vec(),
        }))
    }

    fn binary(system: &Problem, base: &str, pays: &[bool]) -> Forge {
        with_roles(forge(system), base, pays)
            .kind(
                "pick(x)",
                step(
                    1,
                    "",
                    [leaf([carried("", 1)]), leaf([carried("", -1).to(2)])],
                ),
            )
            .pump("x/s(x)")
            .kind(
                "full(s(x))",
                step(
                    2,
                    "",
                    [leaf([carried("1", -1).to(2), carried("2", -1).to(2)])],
                ),
            )
            .pump("x/s(x)")
    }

    #[test]
    fn both_kinds_keep_their_value() {
        let (level, falling) = (
            load("exponential/binary.ari"),
            load("exponential/binary_below.ari"),
        );
        binary(&level, "2", &[false, true])
            .innermost()
            .expect_certified();
        binary(&level, "2", &[false, true])
            .not_ast()
            .expect_rejected("only not PAST");
        binary(&falling, "2", &[false, true]).expect_rejected("kind 1: the sum 2/3");
        binary(&falling, "3", &[false, true]).expect_rejected("kind 2: the sum 2/3");
        binary(&falling, "3", &[false, true])
            .weight("0")
            .expect_rejected("the weight 0 is not positive");
    }

    #[test]
    fn some_kind_pays() {
        let plan = step(1, "", [leaf([carried("", 1)]), leaf([])]);
        let alone = |pays| {
            with_roles(trap("value_without_cost"), "2", &[pays])
                .kind("geo(x)", plan.clone())
                .pump("x/s(x)")
        };
        alone(false).expect_rejected("it leads to no kind that pays");
        alone(true).expect_rejected("no kind generates");
    }

    #[test]
    fn the_base_is_above_one() {
        for base in ["1", "1/2", "-2"] {
            binary(&load("exponential/binary.ari"), base, &[false, true])
                .expect_rejected("is not above 1");
        }
    }

    #[test]
    fn generators_only_rise_and_payers_only_fall() {
        let level = load("exponential/binary.ari");
        binary(&level, "2", &[false, false])
            .expect_rejected("kind 1: node 3: mark 1: the mark's shift or target does not fit");
        binary(&level, "2", &[true, false])
            .expect_rejected("kind 1: node 2: mark 1: the mark's shift or target does not fit");
    }

    #[test]
    fn marks_are_occurrences() {
        let plan = step(1, "", [leaf([carried("", 2).by("")]), leaf([])]);
        let forged = with_roles(trap("value_without_cost"), "2", &[false])
            .kind("geo(x)", plan)
            .pump("x/s(x)");
        forged.expect_rejected("the mark stands for geo(s(s(x))), not geo(s(x))");
    }

    #[test]
    fn innermost_needs_inert_terms() {
        let system = rules(
            "pick(x) -> pick(s(x)) || full(x)  full(s(x)) -> node(full(x),full(x))  s(p(x)) -> x",
        );
        holds_only_for_full_rewriting(binary(&system, "2", &[false, true]), "s(x) is not inert");
    }
}

mod context_pumping {
    use super::*;

    fn tower(system: &Problem, [context, hole, base]: [&str; 3], height: i32) -> Forge {
        let forge = forge(system);
        let tower = rules::ContextPumping {
            context: forge.term(context),
            hole: position(hole),
            base: forge.term(base),
            height,
        };
        forge.proof_rule(ProofRule::ContextPumping(tower))
    }

    fn ground(system: &Problem, hole: &str, first: Plan) -> Forge {
        tower(system, ["g(a)", hole, "a"], 2)
            .kind("g(g(a))", step(1, "", [first, leaf([fixed("", 4)])]))
            .weight("2")
    }

    #[test]
    fn the_height_does_not_fall() {
        let (level, falling) = (load("context/ground.ari"), load("context/ground_below.ari"));
        ground(&level, "1", leaf([fixed("", 0)]))
            .innermost()
            .expect_certified();
        ground(&level, "1", leaf([fixed("", 0)]))
            .not_ast()
            .expect_rejected("not AST needs strict drift");
        ground(&falling, "1", leaf([fixed("", 0)]))
            .expect_rejected("the sum 4/3 for g(g(a)) is below its weight 2");
        ground(&falling, "1", leaf([fixed("", 0)]))
            .weight("1")
            .expect_rejected("the weight must be the root's height");
    }

    #[test]
    fn root_and_leaves_are_towers() {
        let falling = load("context/ground_below.ari");
        ground(&falling, "1", leaf([fixed("", 1)]))
            .expect_rejected("height 1 stands for g(a), not a");
        ground(&falling, "1", leaf([])).expect_rejected("needs one mark");
        ground(&falling, "2", leaf([fixed("", 0)])).expect_rejected("g(a) has no position 2");
        let plan = || step(1, "", [leaf([fixed("", 0)]), leaf([fixed("", 4)])]);
        tower(&falling, ["g(a)", "1", "a"], 1)
            .kind("g(g(a))", plan())
            .expect_rejected("height 1 stands for g(a), not g(g(a))");
        tower(&falling, ["g(a)", "1", "g(g(a))"], 0)
            .kind("g(g(a))", plan())
            .weight("0")
            .expect_rejected("not positive");
    }

    #[test]
    fn a_tower_is_the_whole_leaf() {
        let system = rules("g(g(a)) -> h(a) || g(g(g(g(a))))");
        ground(&system, "1", leaf([fixed("1", 0)]))
            .expect_rejected("a fixed mark at the top of each leaf");
    }

    #[test]
    fn innermost_redexes_have_normal_arguments() {
        let system = rules("g(g(a)) -> a || g(g(g(g(a))))  g(a) -> b");
        holds_only_for_full_rewriting(
            ground(&system, "1", leaf([fixed("", 0)])),
            "g(g(a)) has the redex g(a) below it",
        );
    }
}

mod normal_arguments {
    use super::*;

    fn walk(rest: &str, start: i32) -> Forge {
        let plan = step(1, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
        let system = rules(&format!("f(s(x)) -> f(x) || f(s(s(x)))  {rest}"));
        forge(&system)
            .proof_rule(ProofRule::NormalArguments(rules::NormalArguments { start }))
            .kind("f(s(x))", plan)
            .pump("x/s(x)")
    }

    #[test]
    fn subterms_of_the_root_are_normal() {
        walk("s(p(x)) -> x", 0).innermost().expect_certified();
        walk("s(p(x)) -> x", 0)
            .not_ast()
            .expect_rejected("not AST needs strict drift");
        holds_only_for_full_rewriting(walk("s(p(x)) -> x", 0).inner_first(), "s(x) is not inert");
    }

    #[test]
    fn the_start_has_normal_arguments_and_a_positive_value() {
        holds_only_for_full_rewriting(walk("s(x) -> x", 0), "f(s(x)) has the redex s(x) below it");
        holds_only_for_full_rewriting(
            walk("s(s(s(x))) -> x", 2),
            "has the redex s(s(s(x))) below it",
        );
        walk("", 0)
            .weight("0")
            .expect_rejected("the start has the value 0");
        walk("", 1).weight("0").innermost().expect_certified();
    }

    #[test]
    fn marked_terms_have_normal_arguments() {
        holds_only_for_full_rewriting(
            walk("s(s(s(x))) -> x", 0),
            "the argument s(s(x)) is not inert",
        );
        let forged = trap("equal_arguments").proof_rule(ProofRule::NormalArguments(
            rules::NormalArguments { start: 0 },
        ));
        holds_only_for_full_rewriting(
            forged.kind("f(x,x)", step(1, "", [leaf([mark("")])])),
            "the argument a is not inert",
        );
    }

    #[test]
    fn redexes_have_normal_arguments() {
        let system = rules("k -> f(a)  f(a) -> k  a -> b");
        let forged = forge(&system)
            .proof_rule(ProofRule::NormalArguments(rules::NormalArguments {
                start: 0,
            }))
            .kind("k", step(1, "", [step(2, "", [leaf([mark("")])])]));
        holds_only_for_full_rewriting(forged, "node 2: innermost: the argument a is not inert");
    }

    #[test]
    fn the_root_itself_is_not_normal() {
        let system = rules("g(x) -> g(g(x))");
        let plan = step(1, "", [leaf([mark("")])]);
        holds_only_for_full_rewriting(
            forge(&system)
                .proof_rule(ProofRule::NormalArguments(rules::NormalArguments {
                    start: 0,
                }))
                .kind("g(x)", plan),
            "g(x) is not inert",
        );
    }

    #[test]
    fn nothing_is_nested() {
        let plan = step(1, "", [leaf([]), leaf([mark(""), mark("1"), mark("1.1")])]);
        let forged = forge(&load("paper/p2.ari"))
            .proof_rule(ProofRule::NormalArguments(rules::NormalArguments {
                start: 0,
            }))
            .kind("g(x)", plan);
        forged.expect_rejected("are not orthogonal");
    }
}
