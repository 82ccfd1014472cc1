//! Problems as people save them, and as they break them.

use meander::{Claim, Problem};
use meander_check::{Question, check};

use crate::support::programs::{is_valid, run};
use crate::support::{assert_contains, certificate_of, problem, prove, utf16};

const ARI: &str =
    "; Größe\n(format PTRS)\n(fun φ 1)\n(prule (φ x) ((x :prob 1) ((φ (φ x)) :prob 1)))\n";
const WST: &str = "(COMMENT Größe)\n(VAR x)\n(RULES\n  φ(x) -> 1 : x || 1 : φ(φ(x))\n)\n";

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    let weight = "123456789012345678901234567890123456789012345678901234567890";
    for text in [ARI, WST] {
        let (before, after) = text.split_once("öß").unwrap();
        let keywords = [
            ("format", "FORMAT"),
            ("PTRS", "ptrs"),
            ("fun", "Fun"),
            ("prule", "PRULE"),
            (":prob", ":Prob"),
            ("VAR", "var"),
            ("RULES", "Rules"),
        ];
        let variants: Vec<Vec<u8>> = vec![
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\u{feff}{text}").into(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(
                &format!("\u{feff}{}", text.replace('\n', "\r\n")),
                u16::to_be_bytes,
            ),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            [before.as_bytes(), b"\xf6\xdf", after.as_bytes()].concat(),
            text.replace(' ', "\t").into(),
            text.replace(' ', "\u{a0}").into(),
            text.trim_end().into(),
            format!("\n\n{text}\n\u{1a}").into(),
            keywords
                .iter()
                .fold(text.to_owned(), |text, (old, new)| text.replace(old, new))
                .into(),
            text.replace(":prob 1", &format!(":prob {weight}"))
                .replace("1 :", &format!("{weight} :"))
                .into(),
        ];
        for bytes in variants {
            let read = Problem::read(&bytes).unwrap_or_else(|error| panic!("{error} in {bytes:?}"));
            assert_eq!(read.rules(), problem(ARI).rules());
        }
    }
}

#[test]
fn a_difference_in_the_sixtieth_digit_decides() {
    let walk = |down: char, up: char| {
        let nines = "9".repeat(59);
        prove(&problem(&format!(
            "(VAR x)(RULES g(x) -> {nines}{down} : x || {nines}{up} : g(g(x)))"
        )))
        .claim()
    };
    assert_eq!(
        [walk('5', '4'), walk('5', '5'), walk('5', '6')],
        [None, Some(Claim::NotPast), Some(Claim::NotAst)]
    );
}

#[test]
fn names_survive_the_certificate_exactly() {
    for name in [
        "<a&\"b\">",
        "]]>",
        " g  h ",
        "prule",
        "φ",
        "",
        " ",
        "a\tb\nc",
        "&amp;",
        ":prob",
        "; (",
        "x",
        "\u{85}\u{2028}😀",
    ] {
        let text = format!(
            "(format PTRS) (fun |{name}| 1) (prule (|{name}| |{name}'|) ((|{name}'|) ((|{name}| (|{name}| |{name}'|)))))"
        );
        let (problem, mut question) = (problem(&text), Question::default());
        let answer = prove(&problem);
        assert_eq!(&**certificate_of(&answer).rules[0].lhs.name(), name);
        let xml = &answer.disproof().unwrap().certificate;
        question.problem = Some(&problem);
        assert!(
            is_valid(xml) && check(xml.replace('\n', "\r\n").as_bytes(), question).is_ok(),
            "{name}"
        );
        assert_eq!(
            run("meander", &["prove", "-"], &text).out.lines().count(),
            5,
            "{name}"
        );
    }
}

#[test]
fn a_broken_file_gets_its_place_and_cause() {
    let header = "(format PTRS)\n(fun f 1)\n(fun a 0)\n";
    let ari = [
        "(prule (f x) ((x) ((f a)))\n(prule a ((a)))",
        "(prule a ((a))))",
        "(prule a ((a :prob 0)))",
        "(prule a ((a :prob -2)))",
        "(prule a ((a :prob 1/2)))",
        "(prule x ((a)))",
        "(prule (f x) ((x) ((f y))))",
        "(prule (f x) (((g x x))))",
        "(prule (f x) (((f x a))))",
        "(prule (f x) ((f)))",
        "(prule (f x) (x))",
        "(prule (f x) ())",
        "\t(prule (f |φ) ((a)))",
        "(pruel a ((a)))",
        "(fun g one)",
        "(format TRS)",
        "(fun \u{7}bell 0)",
    ];
    let wst = [
        "(VAR x)\n(RULES\n  f(x) -> 1/2 : x || 1/3 : f(x)\n)",
        "(VAR x)\n(RULES\n  f(x) -> 0 : x || 1 : f(x)\n)",
        "(VAR x)\n(RULES\n  f(x) -> -1 : x || 2 : f(x)\n)",
        "(VAR x)\n(RULES\n  f(x) -> 1/0 : x\n)",
        "(VAR x)\n(RULES\n  f(x) -> 0.33 : x || 0.66 : f(x)\n)",
        "(VAR x)\n(RULES\n  f(x) -> f(f(x)\n)",
        "(VAR x y)\n(RULES\n  f(x) -> x || y\n)",
        "(VAR x)\n(RULES\n  x -> f(x)\n)",
        "(VAR x)\n(RULES\n  f(x) -> x(x)\n)",
        "(VAR x)\n(RULES\n  f(x) = x\n)",
        "(VAR x)",
        "",
    ];
    let mut files: Vec<Vec<u8>> = ari
        .iter()
        .map(|rules| format!("{header}{rules}\n").into())
        .collect();
    files.extend(wst.map(Vec::from));
    files.push(b"(format TRS)\n(fun gr\xf6\xdfe 0)".to_vec());
    let mut report = String::new();
    for file in files {
        let run = run("meander", &["prove", "-"], file);
        assert_eq!((run.code, run.out.as_str()), (2, ""));
        assert_contains(&run.err, "<stdin>:");
        report += &format!("{}\n", run.err);
    }
    insta::assert_snapshot!(report);
}
