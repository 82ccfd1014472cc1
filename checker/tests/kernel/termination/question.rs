//! Which questions a proof of termination answers, alone or with a disproof.

use meander_check::{Claim, Question, check};
use meander_tests::programs::text;
use meander_tests::{assert_contains, frozen_2, verdict_on};

use crate::command;

fn said(certificate: &str, flags: &[&str]) -> String {
    let run = command::check(certificate, flags);
    format!("{} {}{}", run.code, run.out, run.err)
}

#[test]
fn both_halves_are_reported() {
    let both = frozen_2("both_halves");
    assert_contains(
        &said(&both, &[]),
        "0 CERTIFIED\n-: AST, not PAST under full rewriting\ntheorem: interpretation; ",
    );
    let mut question = Question::default();
    (question.claim, question.claims) = (Some(Claim::NotPast), &[Claim::Ast]);
    let proved = check(both.as_bytes(), question).unwrap();
    assert_eq!(
        proved.halves,
        [
            (Claim::Ast, "interpretation"),
            (Claim::NotPast, proved.theorem)
        ]
    );
    assert_eq!(proved.claim, Claim::NotPast);
    question.claims = &[Claim::Ast, Claim::Sast];
    assert!(check(both.as_bytes(), question).is_err());
}

#[test]
fn both_halves_are_valid_whichever_is_asked() {
    for (old, new, claim) in [
        (r#"sum="1""#, r#"sum="2""#, "ast"),
        (r#"case="1" outcome="1""#, r#"case="1""#, "not-past"),
    ] {
        assert_contains(
            &said(
                &frozen_2("both_halves").replace(old, new),
                &["--claim", claim],
            ),
            "1 REJECTED",
        );
    }
}

#[test]
fn every_asked_claim_is_shown() {
    for (name, claims, expected) in [
        (
            "interpretation",
            &["sast", "ast", "WORST_CASE(?,SAST)"][..],
            "0 CERTIFIED",
        ),
        (
            "interpretation",
            &["YES"],
            "proves only SAST, and terminating is asked for",
        ),
        (
            "interpretation",
            &["ast", "not-past"],
            "proves SAST, and not PAST is asked for",
        ),
        ("descent", &["YES", "sast"], "0 CERTIFIED"),
        (
            "both_halves",
            &["WORST_CASE(Non-SAST,AST)", "AST, not PAST"],
            "0 CERTIFIED",
        ),
        ("both_halves", &["WORST_CASE(Non-AST,?)"], "1 REJECTED"),
        (
            "both_halves",
            &["sast"],
            "proves only AST, not PAST, and SAST is asked for",
        ),
        ("both_halves", &["MAYBE"], "this answer claims nothing"),
        ("both_halves", &["past"], "2 error: invalid value 'past'"),
    ] {
        let flags: Vec<&str> = claims.iter().flat_map(|claim| ["--claim", claim]).collect();
        assert_contains(&said(&frozen_2(name), &flags), expected);
    }
    let after =
        |line: &str| verdict_on(format!("{line}\n{}", frozen_2("interpretation")).as_bytes());
    assert_eq!(after("WORST_CASE(?,AST)"), "CERTIFIED");
    assert_contains(&after("YES"), "the answer line claims more");
}

#[test]
fn a_proof_carries_over_to_innermost_and_a_disproof_to_full() {
    let (proof, disproof) = (
        "--strategy innermost asks for less",
        "is for full rewriting",
    );
    for (stated, flags, expected) in [
        ("full", "--strategy full", "0 CERTIFIED"),
        ("full", "--strategy innermost --claim ast", "0 CERTIFIED"),
        (
            "full",
            "--strategy innermost --claim ast --claim not-past",
            disproof,
        ),
        ("full", "--strategy innermost", disproof),
        ("innermost", "", "0 CERTIFIED"),
        ("innermost", "--strategy innermost", "0 CERTIFIED"),
        ("innermost", "--claim not-past", "0 CERTIFIED"),
        ("innermost", "--claim ast", proof),
        ("innermost", "--strategy full", proof),
    ] {
        let flags: Vec<&str> = flags.split_whitespace().collect();
        assert_contains(
            &said(&frozen_2("both_halves").replace("full", stated), &flags),
            expected,
        );
    }
}

#[test]
fn the_problem_stands_in_for_the_flags() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.trs");
    let both = frozen_2("both_halves");
    let (start, end) = (
        both.find("  <proof>").unwrap(),
        both.find("</certificate>").unwrap(),
    );
    let ast = format!("{}{}", &both[..start], &both[end..]).replace("<claim>not-past</claim>", "");
    let innermost = ast.replace("full", "innermost");
    for (certificate, header, claim, expected) in [
        (&ast, "(GOAL AST)", None, "0 CERTIFIED"),
        (
            &ast,
            "(GOAL AST)(STRATEGY INNERMOST)",
            Some("ast"),
            "0 CERTIFIED",
        ),
        (
            &ast,
            "(GOAL PAST)",
            None,
            "proves only AST, and SAST or not PAST is asked for",
        ),
        (&ast, "(GOAL TERMINATION)", None, "1 REJECTED"),
        (
            &ast,
            "(GOAL SAST)",
            Some("ast"),
            "2 error: --claim ast contradicts",
        ),
        (&both, "(GOAL AST)(STRATEGY INNERMOST)", None, "0 CERTIFIED"),
        (
            &both,
            "(GOAL SAST)(STRATEGY INNERMOST)",
            None,
            "is for full rewriting",
        ),
        (&both, "(GOAL SAST)", Some("AST, not PAST"), "0 CERTIFIED"),
        (&both, "(GOAL TERMINATION)", None, "0 CERTIFIED"),
        (&innermost, "", None, "--strategy innermost"),
        (&innermost, "(STRATEGY INNERMOST)", None, "0 CERTIFIED"),
        (
            &frozen_2("interpretation"),
            "",
            None,
            "the problem lacks the certificate's rule",
        ),
    ] {
        std::fs::write(
            &path,
            format!("{header} (VAR x) (RULES g(x) -> x || g(g(x)))"),
        )
        .unwrap();
        let mut flags: Vec<&str> = vec!["--problem", text(&path)];
        flags.extend(claim.into_iter().flat_map(|claim| ["--claim", claim]));
        assert_contains(&said(certificate, &flags), expected);
    }
}
