//! No comment hides a part of the problem, and no part of a comment is taken for one.

use meander::{Problem, Strategy};

use crate::support::{assert_contains, problem, shown};

const WST: &str = "(RULES f(a) -> f(a)  a -> b)";
const ARI: &str = "(format TRS) (fun f 1) (fun a 0) (fun b 0) (rule (f a) (f a)) (rule a b)";
const RULES: &str = "f(a) -> f(a); a -> b";

fn refusal(text: &str) -> String {
    Problem::read(text.as_bytes()).expect_err(text).to_string()
}

#[test]
fn a_section_between_any_two_comments_is_read_or_refused() {
    let remarks = [
        "plain", "\"(\"", "\")\"", "'('", "')'", ":(", ":)", ":-(", ";-)", "(0,1]", "[0,1)", "((",
        "))", "5\"", "; (", "a|b", "\\",
    ];
    let frames = [
        ("(COMMENT ", ")", WST),
        ("(COMMENT ", " )", WST),
        ("(from ", "\n)", WST),
        ("(meta-info (comment ", "))", ARI),
        ("(meta-info (comment \"", "\"))", ARI),
    ];
    for (open, close, rules) in frames {
        for (one, other) in remarks
            .iter()
            .flat_map(|one| remarks.map(|other| (one, other)))
        {
            for gap in ["", "\n", "\n; note\n", "\n(a note)\n"] {
                let text = format!(
                    "{open}{one}{close}{gap}(STRATEGY INNERMOST){gap}{open}{other}{close}\n{rules}"
                );
                match Problem::read(text.as_bytes()) {
                    Ok(read) => {
                        assert_eq!(read.strategy(), Some(Strategy::Innermost), "{text}");
                        assert_eq!(shown(&text), RULES, "{text}");
                    }
                    Err(_) => assert!((*one, other, gap) != ("plain", "plain", "\n"), "{text}"),
                }
            }
        }
    }
}

#[test]
fn two_readings_are_refused_with_both_places() {
    assert_contains(
        &refusal(&format!(
            "(COMMENT \"(\")\n(STRATEGY INNERMOST)\n(COMMENT \")\")\n{WST}"
        )),
        "1:1: it is not clear where this comment ends, before or after the `STRATEGY` in line 2",
    );
    for comments in [
        "(COMMENT :( )(RULES b -> a)(COMMENT :) )",
        "(COMMENT \"a) (STRATEGY INNERMOST) (b\")",
        "(COMMENT a :) (STRATEGY INNERMOST) (b))",
        "(COMMENT (0,1])(STRATEGIE INNERMOST)(COMMENT [0,1))",
        "(COMMENT note)\nSTRATEGY INNERMOST)",
        "(COMMENT note)\nb -> f(a)",
    ] {
        assert_contains(&refusal(&format!("{WST}{comments}")), "not clear where");
    }
}

#[test]
fn free_text_and_mentions_in_passing_are_comments() {
    for (comment, rules) in [
        ("(from a book, 3.1)", WST),
        ("(Fig. 3) (Theorem 2) (* note *) ()", WST),
        ("(from a book :-( )", WST),
        ("(COMMENT: not with (STRATEGY INNERMOST) (see above))", WST),
        ("(COMMENT sad :( but (STRATEGY INNERMOST) helps)", WST),
        (
            "(COMMENT try\n(STRATEGY INNERMOST)\n(GOAL AST)\nas well)",
            WST,
        ),
        ("(COMMENT once:\n(VAR a)\n(RULES b -> a)\n)", WST),
        ("(meta-info (comment \"x\"))", ARI),
        (
            "(meta-info (comment \"a; b | :( (RULES\") (origin \"C:\\\"))",
            ARI,
        ),
        (
            "(meta-info (comment \"try \\\"(STRATEGY INNERMOST)\\\" :)\"))",
            ARI,
        ),
        ("; (STRATEGY INNERMOST)\u{c}\n; @strategy full", ARI),
    ] {
        for text in [format!("{comment}\n{rules}"), format!("{rules}\n{comment}")] {
            assert_eq!(
                (shown(&text).as_str(), problem(&text).strategy()),
                (RULES, None),
                "{text}"
            );
        }
    }
}

#[test]
fn what_may_be_meant_as_a_part_of_the_problem_is_no_comment() {
    for (rules, extra, cause) in [
        (WST, "(PAIRS a -> a)", "`PAIRS` (a dependency pair problem)"),
        (WST, "(PROBLEM INFEASIBILITY)", "`PROBLEM`"),
        (WST, "(stratgey full)", "write `(STRATEGY …)`"),
        (WST, "(STRATEGY: FULL)", "write `(STRATEGY …)`"),
        (WST, "((STRATEGY INNERMOST))", "write `(STRATEGY …)`"),
        (WST, "(EVALUATION INNERMOST)", "write `(STRATEGY …)`"),
        (WST, "(VARS a)", "write `(VAR …)`"),
        (WST, "(WEAK g(a, b) -> a)", "write `(RULES …)`"),
        (WST, "(RULES b -> a; c -> a)", "part of the name `a;`"),
        (WST, "(RULES ;b -> a)", "part of the name `;b`"),
        (WST, "(RULES c -> p:a || q:b)", "not `p`"),
        (WST, "(VAR x)(RULES g(x()) -> a)", "variable `x` is applied"),
        (WST, "(VAR b)(SIG (b 0))", "as a variable and as a symbol"),
        (WST, "; note", "only ARI has `;` comments"),
        (WST, "\u{1a}(STRATEGY INNERMOST)", "expected `(`"),
        (
            ARI,
            "; note\u{2028}(STRATEGY INNERMOST)",
            "ends the comment",
        ),
        (ARI, "; note\u{85}(rule b a)", "ends the comment"),
        (ARI, "; @strategy innermost", "does not set the strategy"),
        (ARI, "; @startterm basic", "`basic` in this comment"),
        (
            ARI,
            "(meta-info (strategy innermost))",
            "inside a `meta-info`",
        ),
        (ARI, "(fun | 2) (rule b a) (fun | 2)", "take in the `rule`"),
        (ARI, "(rule b a :cost 0.0)", "an integer as the cost"),
    ] {
        assert_contains(&refusal(&format!("{rules}\n{extra}")), cause);
    }
}
