//! `meander explain` as text.

use meander::{Medium, explain};
use meander_schema::certificate::{ProofRule, rules, write};

use crate::support::forge::{forge, leaf, mark, step};
use crate::support::mutation::Mutator;
use crate::support::programs::{on_a_terminal, run, text};
use crate::support::{assert_contains, fixtures, frozen, proofs, prove, rules, verdict};

#[test]
fn every_proof_rule_is_told() {
    for (name, path) in fixtures("frozen") {
        let told = run("meander", &["explain", text(&path)], "");
        assert_eq!(told.code, 0, "{name}");
        insta::assert_snapshot!(name, told.out);
    }
}

#[test]
fn indexed_terms_are_told() {
    for (name, path) in fixtures("frozen_indexed") {
        let told = explain(&std::fs::read(path).unwrap(), Medium::Text).unwrap();
        insta::assert_snapshot!(format!("indexed_{name}"), told);
    }
}

#[test]
fn the_sum_is_written_out() {
    assert_contains(
        &run("meander", &["explain", "frozen/patterns.xml"], "").out,
        "1/3·0 + 2/3·2 = 4/3 > 1",
    );
}

#[test]
fn every_proof_of_the_fixtures_is_told_whole_and_adds_up() {
    for proved in proofs() {
        let (name, document) = (&proved.name, write(&proved.certificate));
        let told = run("meander", &["explain", "-"], &document).out;
        let kinds = &proved.certificate.kinds;
        let steps = kinds
            .iter()
            .flat_map(|kind| &kind.nodes)
            .filter(|node| node.step.is_some());
        assert_eq!(told.matches("   rule (").count(), steps.count(), "{name}");
        // Only one of two counters may fall, and no other sum.
        assert!(
            !told.contains(" < ") || name.starts_with("two_counters"),
            "{name}: {told}"
        );
        let page = run("meander", &["explain", "-", "--format", "html"], &document).out;
        assert_eq!(page.matches("<figure>").count(), 2, "{name}");
        assert!(!page.contains("NaN") && !page.contains(",inf"), "{name}");
    }
}

#[test]
fn the_start_term_has_fitting_constants() {
    for (program, start) in [("retry", "send(s(0))"), ("gambler", "play(coin(empty))")] {
        let told = run(
            "meander",
            &["prove", &format!("programs/{program}.ari"), "--explain"],
            "",
        );
        assert_contains(&told.out, &format!("from\n\n  {start}\n"));
    }
}

#[test]
fn prove_explains_its_own_certificate() {
    let certificate = run(
        "meander",
        &["prove", "paper/p6.ari", "--certificate", "-"],
        "",
    )
    .out;
    let told = run("meander", &["explain", "-"], certificate).out;
    assert_eq!(
        run("meander", &["prove", "paper/p6.ari", "--explain"], "").out,
        format!("not AST\n\n{told}")
    );
    assert_eq!(
        run(
            "meander",
            &["prove", "programs/generator_fixed.ari", "--explain"],
            ""
        )
        .first_line(),
        "maybe"
    );
}

#[test]
fn what_the_checker_refuses_is_not_told() {
    for (old, new, code, verdict) in [
        ("4/3", "5/3", 1, "REJECTED"),
        (r#"version="1">"#, r#"version="9">"#, 2, "UNSUPPORTED"),
    ] {
        let told = run(
            "meander",
            &["explain", "-"],
            frozen("patterns").replace(old, new),
        );
        assert_eq!((told.code, told.out.as_str()), (code, ""));
        assert_contains(&told.err, verdict);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn colour_is_for_terminals_that_want_it() {
    let has_colour = |variables: &str| {
        on_a_terminal(variables, "explain frozen/patterns.xml")
            .out
            .contains('\x1b')
    };
    assert!(has_colour("") && has_colour("NO_COLOR="));
    assert!(!has_colour("NO_COLOR=1") && !has_colour("TERM=dumb"));
    assert!(has_colour("CI=true") && !has_colour("CI=true TERM=dumb"));
    assert!(has_colour("CLICOLOR_FORCE=1 TERM=dumb"));
    assert!(
        !run("meander", &["explain", "frozen/patterns.xml"], "")
            .out
            .contains('\x1b')
    );
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let told = run(
        "meander",
        &["explain", "-"],
        frozen("patterns").replace("<name>f<", "<name>&#x9b;2J&#10;<"),
    );
    assert_eq!(told.code, 0);
    assert!(!told.out.contains('\u{9b}') && !told.out.contains("2J\n"));
}

/// The name and the text of each stored certificate, of any format.
fn all_stored() -> impl Iterator<Item = (String, String)> {
    let folders = [
        "frozen",
        "frozen_2",
        "frozen_indexed",
        "frozen_starts",
        "explained",
    ];
    let files = folders.into_iter().flat_map(fixtures);
    files.map(|(name, path)| (name, std::fs::read_to_string(path).unwrap()))
}

#[test]
fn no_medium_shows_a_hidden_character_of_a_name() {
    // The last is blank, but counts as a letter.
    const HIDDEN: [char; 4] = ['\u{202e}', '\u{200b}', '\u{9b}', '\u{3164}'];
    let hidden = String::from_iter(HIDDEN);
    for (name, mut certificate) in all_stored() {
        for element in ["name", "var", "variable", "startSymbol"] {
            let end = format!("</{element}>");
            certificate = certificate.replace(&end, &format!("{hidden}{end}"));
        }
        for medium in [Medium::Text, Medium::ColouredText, Medium::Html] {
            let told = explain(certificate.as_bytes(), medium);
            let told = told.unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
            assert!(!told.contains(HIDDEN), "{name}: {told}");
            assert_contains(&told, r"\u{202e}\u{200b}\u{9b}\u{3164}");
        }
    }
}

#[test]
fn no_stored_proof_is_told_with_a_wrong_plural_or_an_idle_number() {
    let plurals = [
        "steps", "rounds", "times", "calls", "rules", "marks", "nodes", "lines",
    ];
    for (name, certificate) in all_stored() {
        let page = explain(certificate.as_bytes(), Medium::Html).unwrap();
        for plural in plurals {
            // In `n + 1 steps`, the plural is right.
            let rest = page.replace(&format!("+ 1 {plural}"), "");
            assert!(!rest.contains(&format!(" 1 {plural}")), "{name}: {plural}");
        }
        for idle in [
            "+0",
            "at least 0 ",
            "at most 0 ",
            "at most 0. ",
            "(2)ⁿ",
            "exact value",
        ] {
            assert!(!page.contains(idle), "{name}: {idle}");
        }
    }
}

#[test]
fn a_reason_says_what_its_numbers_mean() {
    for (system, start) in [
        (
            "a -> 1 : b || 1 : c(a,a)",
            "on average, each a is replaced by at least one like it,",
        ),
        (
            "f(s(x),s(y)) -> 1 : f(x,y) || 2 : f(s(s(x)),s(y)) || 2 : f(s(x),s(s(y)))",
            "in f(s(x),s(y)), the nesting of s(x) and s(y) rises by at least 3/125 a round on average,",
        ),
    ] {
        let why = prove(&rules(system)).disproof().unwrap().why.clone();
        assert!(why.starts_with(start), "{why}");
    }
}

#[test]
fn a_loop_is_told_as_one_whatever_its_sums_and_claim() {
    let to_b = |rule: usize| step(rule, "", [leaf([mark("").to(2)])]);
    let falling = forge(&rules("a -> b  b -> b"))
        .kind("a", to_b(1))
        .weight("5")
        .kind("b", to_b(2));
    assert_contains(
        &run("meander", &["explain", "-"], write(&falling.done())).out,
        "The sums do not matter here",
    );
}

#[test]
fn a_plain_kind_is_not_pumped_and_a_name_is_no_mark() {
    let plan = step(1, "", [leaf([mark("")])]);
    let plain = forge(&rules("[a] -> [a]"))
        .innermost()
        .proof_rule(ProofRule::NormalArguments(rules::NormalArguments {
            start: 1000,
        }))
        .kind("[a]", plan);
    assert_contains(
        &run("meander", &["explain", "-"], write(&plain.done())).out,
        "from\n\n  |[a]|\n",
    );
}

#[test]
fn only_checked_derivations_are_spelt_out() {
    let certificate = run(
        "meander",
        &["prove", "programs/retry.ari", "--certificate", "-"],
        "",
    )
    .out;
    let told = run("meander", &["explain", "-"], &certificate).out;
    assert_contains(&told, "double(s(x)) ->* s(s(double(x)))   by (6)");
    let stray = r#"</pumpDerivation><pumpDerivation><variable>stray</variable><rewriteStep rule="99" position=""/></pumpDerivation>"#;
    assert_eq!(
        run(
            "meander",
            &["explain", "-"],
            certificate.replacen("</pumpDerivation>", stray, 1)
        )
        .out,
        told
    );
}

#[test]
fn whatever_the_checker_accepts_is_told() {
    let (mut mutator, mut told) = (Mutator::new(3), 0);
    for (name, _) in fixtures("frozen") {
        let original = meander_tests::read_disproof(frozen(&name).as_bytes()).unwrap();
        let mutants = (0..500).map(|_| mutator.mutant(&original));
        for mutant in mutants.filter(|mutant| *mutant != original && verdict(mutant) == "CERTIFIED")
        {
            let run = run(
                "meander",
                &["explain", "-", "--format", "html"],
                write(&mutant),
            );
            assert_eq!(run.code, 0, "{}{}", run.err, write(&mutant));
            told += 1;
        }
    }
    assert!(told > 200, "{told}");
}
