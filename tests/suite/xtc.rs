//! Problems in XTC, and other XML that is none.

use std::fs;

use meander::{Problem, Start, Strategy};

use crate::support::programs::{run, text};
use crate::support::{assert_contains, fixture, frozen, problem, shown, utf16};

const RULE: &str = "from(x) -> <(x,from(s(x)))";

fn sample() -> String {
    fs::read_to_string(fixture("formats/count_up.xml")).unwrap()
}

fn changed(old: &str, new: &str) -> String {
    assert_contains(&sample(), old);
    sample().replacen(old, new, 1)
}

#[test]
fn the_rules_and_the_question_are_read() {
    assert_eq!(shown(&sample()), RULE);
    assert_eq!(problem(&sample()).strategy(), Some(Strategy::Full));
    let question = "INNERMOST</strategy><startterm><constructor-based/></startterm>";
    let content = changed("FULL</strategy>", question).replace("termination", "complexity");
    assert_eq!(problem(&content).strategy(), Some(Strategy::Innermost));
    assert_eq!(problem(&content).start(), Some(&Start::Basic));
}

#[test]
fn it_is_read_however_it_was_saved() {
    let latin = changed("UTF-8", "ISO-8859-1").replace(">s<", ">é<");
    let latin: Vec<u8> = latin.chars().map(|c| c as u8).collect();
    let rule = |bytes: &[u8]| Problem::read(bytes).unwrap().rules()[0].to_string();
    assert_eq!(rule(&latin), "from(x) -> <(x,from(é(x)))");
    let deep = format!("{}{}", "<a>".repeat(100_000), "</a>".repeat(100_000));
    for content in [
        format!("\u{feff}{}", sample().replace('\n', "\r\n")),
        format!("\n{}\u{1a}", sample()),
        changed(">from<", ">\n from\n<"),
        changed("<rules>", "<rules><!-- a -> b -->"),
        changed("<no/>", &deep),
    ] {
        assert_eq!(rule(content.as_bytes()), RULE);
        assert_eq!(rule(&utf16(&content, u16::to_le_bytes)), RULE);
    }
}

#[test]
fn other_questions_are_refused_by_name() {
    let nested = "<funapp><name>s</name><arg>".repeat(100_000);
    for (before, added, name) in [
        ("</rules>", "<relrules/>", "relative rewriting (<relrules>)"),
        ("</rule>", "<conditions/>", "conditional rewriting"),
        ("</trs>", "<conditiontype/>", "conditional rewriting"),
        ("</funcsym>", "<theory>AC</theory>", "equational rewriting"),
        ("</funcsym>", "<replacementmap/>", "context-sensitive"),
        ("<signature>", "<higherOrderSignature/>", "higher-order"),
        ("<var>", "<lambda/>", "higher-order"),
        ("<status>", "<strategy>OUTERMOST</strategy>", "outermost"),
        (
            "<status>",
            "<startterm><automaton/></startterm>",
            "automaton",
        ),
        ("termination\"", "co", "the type `cotermination`"),
        ("<var>", &nested, "depth limit of 1000"),
    ] {
        let content = changed(before, &format!("{added}{before}"));
        let error = Problem::read(content.as_bytes()).unwrap_err();
        assert_contains(error.cause(), name);
        assert!(error.is_unsupported(), "{error}");
    }
}

#[test]
fn a_fault_has_its_place_and_cause() {
    let cut = &sample()[..sample().find("</status>").unwrap()];
    for (content, message) in [
        (
            changed(">2<", ">3<"),
            "9:11: `<` has the arity 2 here, but 3",
        ),
        (
            changed(">2<", ">two<"),
            "19:33: an arity is a natural number",
        ),
        (changed(">from<", "><"), "7:22: this <name> is empty"),
        (
            changed("<status>", "<sorts/><status>"),
            "25:3: expected </problem>",
        ),
        (
            changed("<rule>", "<rule cost=\"0\">"),
            "no attribute `cost`",
        ),
        (
            changed("<problem", "<!DOCTYPE p><problem"),
            "3:1: a DTD is refused",
        ),
        (cut.to_owned(), "found the end of the file"),
        ("<html><p/></html>".to_owned(), "1:1: expected <problem>"),
    ] {
        let error = Problem::read(content.as_bytes()).unwrap_err();
        assert_contains(&error.to_string(), message);
    }
}

#[test]
fn a_file_of_the_wrong_kind_is_named() {
    for answer in ["", "not AST\n", "WORST_CASE(Non-AST,?)\n"] {
        let refused = run(
            "meander",
            &["prove", "-"],
            answer.to_owned() + &frozen("loops"),
        );
        assert_eq!(refused.code, 2);
        assert_contains(&refused.err, "this is a certificate, not a problem");
    }
    for file in ["formats/count_up.xml", "formats/swap.srs", "paper/p1.ari"] {
        let refused = run("meander-check", &[file], "");
        assert_contains(&refused.out, "this is a problem, not a certificate");
    }
}

#[test]
fn batch_tells_problems_from_other_xml() {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [
        ("a.XML", sample()),
        ("b.srs", "(RULES a -> a)".to_owned()),
        ("broken.xml", changed("</rules>", "")),
        ("answer.xml", format!("not AST\n{}", frozen("loops"))),
        ("pom.xml", "<project><name/></project>".to_owned()),
        ("task.xml", "<problem><names/></problem>".to_owned()),
    ] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let out = folder.path().join("proofs");
    let (folder, out) = (text(folder.path()), text(&out));
    // The second run meets the certificates of the first.
    for _ in 0..2 {
        let found = run(
            "meander",
            &["batch", folder, "--out", out, "--format", "csv"],
            "",
        );
        let table = found.out.replace(folder, "");
        let rows: Vec<&str> = table.lines().skip(1).collect();
        let starts = ["/a.XML,not AST", "/b.srs,not AST", "/broken.xml,error"];
        assert_eq!((found.code, rows.len()), (2, 3), "{table}");
        assert!(
            rows.iter()
                .zip(starts)
                .all(|(row, start)| row.starts_with(start)),
            "{table}"
        );
    }
}
