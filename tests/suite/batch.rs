//! `meander batch`.

#[path = "../benchmark/outcome.rs"]
mod outcome;

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::programs::{Run, finish, on_a_terminal, path_of};
use crate::support::{assert_contains, fixture, utf16};

const NOT_AST: &str = "(RULES a -> a)";
const NOT_PAST: &str = "(RULES a -> c(a,a) || b)";
const MAYBE: &str = "(RULES a -> b)";

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, content)| folder.write(name, content));
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = Command::new(path_of(words.next().unwrap()));
        command.args(words).current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Run {
        finish(&mut self.command(line), b"")
    }
}

fn suite() -> Folder {
    Folder::with(&[
        ("p/a.trs", NOT_AST),
        ("p/deep/a.trs", NOT_PAST),
        ("p/m.PTRS", MAYBE),
        ("p/notes.txt", "no problem"),
    ])
}

fn column(json: &str, name: &str) -> Vec<String> {
    let rows: Vec<Value> = serde_json::from_str(json).unwrap();
    rows.iter()
        .map(|row| row[name].as_str().unwrap_or("-").to_owned())
        .collect()
}

#[test]
fn each_problem_gets_a_row_and_its_own_certificate() {
    let folder = suite();
    let run = folder.run("meander batch p --out proofs --format json");
    assert_eq!(run.code, 0);
    assert_eq!(
        column(&run.out, "problem"),
        ["p/a.trs", "p/deep/a.trs", "p/m.PTRS"]
    );
    assert_eq!(column(&run.out, "answer"), ["not AST", "not PAST", "maybe"]);
    assert_eq!(column(&run.out, "rule")[0], "loops in every leaf");
    assert_eq!(
        column(&run.out, "certificate"),
        ["proofs/a.trs.xml", "proofs/deep/a.trs.xml", "-"]
    );
    assert_eq!(folder.read("proofs/results.json").unwrap(), run.out);
    assert_eq!(
        folder
            .run("meander-check proofs/deep/a.trs.xml --problem p/deep/a.trs")
            .code,
        0
    );
    assert!(
        run.err
            .starts_with("total 3: not AST 1, not PAST 1, maybe 1, errors 0")
    );
}

#[test]
fn the_flags_of_prove_apply() {
    let run = Folder::with(&[("a.trs", NOT_PAST)])
        .run("meander batch a.trs --only loops --strategy innermost --format json");
    assert_eq!(
        [column(&run.out, "answer"), column(&run.out, "strategy")],
        [["maybe"], ["innermost"]]
    );
}

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let folder = suite();
    folder.write("p/broken.ari", "(format PTRS)\n(prule");
    let run = folder.run("meander batch p absent.ari");
    assert_eq!(run.code, 2);
    assert_contains(&run.out, "p/broken.ari:2:");
    assert_contains(&run.out, "cannot read absent.ari");
    assert_contains(
        &run.out,
        "total 5: not AST 1, not PAST 1, maybe 1, errors 2",
    );
}

#[test]
fn an_empty_folder_is_no_success() {
    let run = Folder::with(&[("p/notes.txt", "")]).run("meander batch p");
    assert_eq!(run.code, 2);
    assert_contains(&run.err, "p holds no .ari");
}

#[test]
fn a_name_stays_text_in_a_spreadsheet_and_is_found_again() {
    let folder = Folder::with(&[
        ("=1+1.trs", NOT_AST),
        ("007", NOT_AST),
        ("@a,\"b\".trs", "("),
    ]);
    let line = "meander batch =1+1.trs 007 @a,\"b\".trs";
    let csv = folder.run(&format!("{line} --format csv")).out;
    for cell in [
        "\n./=1+1.trs,not AST,",
        "\n./007,not AST,",
        "\n\"./@a,\"\"b\"\".trs\",error,",
        ",\"./@a,\"\"b\"\".trs:1:",
    ] {
        assert_contains(&csv, cell);
    }
    folder.write("expected.csv", csv);
    assert_eq!(folder.run(&format!("{line} --expect expected.csv")).code, 0);
}

#[test]
#[cfg(unix)]
fn names_that_differ_only_in_white_space_are_told_apart() {
    let names = [
        "a\rb",
        "a\nb",
        "a\r\nb",
        "a b",
        "a\tb",
        "a.b",
        "a.b ",
        " a.b",
        "a.b\r",
        "a.b\n",
        "a.b\u{a0}",
        "\u{feff}a",
        " ",
        "a;b",
        "a\\xe4",
    ];
    let folder = Folder::with(&names.map(|name| (name, NOT_AST)));
    let batch = |flags: &str, names: &[&str]| {
        finish(
            folder
                .command(&format!("meander batch {flags}"))
                .args(names),
            b"",
        )
    };
    for format in ["csv", "json"] {
        let saved = batch(&format!("--format {format}"), &names).out;
        for bytes in [utf16(&saved, u16::to_le_bytes), saved.into_bytes()] {
            folder.write("expected", bytes);
            assert_eq!(
                batch("--expect expected", &names).err,
                "no answer has changed\n"
            );
        }
        for gone in names {
            let others: Vec<&str> = names.into_iter().filter(|name| *name != gone).collect();
            let run = batch("--expect expected", &others);
            assert_eq!((run.code, run.err.lines().count()), (1, 1), "{gone:?}");
        }
    }
}

#[test]
fn only_a_weaker_or_missing_answer_is_a_regression() {
    for format in ["csv", "json"] {
        let folder = suite();
        folder.write(
            "expected",
            folder
                .run(&format!("meander batch p --format {format}"))
                .out,
        );
        let expect = |code: i32, change: &str| {
            let run = folder.run("meander batch ./p --expect expected");
            assert_eq!(run.code, code, "{}", run.err);
            assert_contains(&run.err, change);
        };
        expect(0, "no answer has changed");
        folder.write("p/new.trs", MAYBE);
        expect(0, "new: ./p/new.trs is maybe");
        folder.write("p/m.PTRS", NOT_PAST);
        expect(0, "stronger: p/m.PTRS was maybe, is not PAST");
        folder.write("p/a.trs", NOT_PAST);
        expect(1, "weaker: p/a.trs was not AST, is not PAST");
        folder.write("p/a.trs", "(");
        expect(1, "weaker: p/a.trs was not AST, is error");
        fs::remove_file(folder.0.path().join("p/a.trs")).unwrap();
        expect(1, "missing: p/a.trs was not AST");
    }
}

#[test]
fn a_proof_for_full_rewriting_does_not_replace_an_innermost_one() {
    let folder = suite();
    folder.write(
        "expected",
        folder
            .run("meander batch p --strategy innermost --format csv")
            .out,
    );
    assert_eq!(folder.run("meander batch p --expect expected").code, 1);
}

#[test]
fn classifying_gives_each_problem_a_verdict_and_one_certificate() {
    let folder = suite();
    let run = folder.run("meander batch p --classify --out proofs --format json");
    assert_eq!(
        column(&run.out, "answer"),
        ["not AST", "AST, not PAST", "SAST"]
    );
    assert_contains(
        &run.err,
        "total 3: SAST 1, AST but not PAST 1, AST 0, not AST 1, not PAST 0, maybe 0, errors 0",
    );
    for line in [
        "proofs/deep/a.trs.xml --problem p/deep/a.trs --claim ast --claim not-past",
        "proofs/m.PTRS.xml --problem p/m.PTRS --claim sast",
    ] {
        assert_eq!(folder.run(&format!("meander-check {line}")).code, 0);
    }
    for flag in ["--goal=past", "--only=loops"] {
        let run = folder.run(&format!("meander batch p --classify {flag}"));
        assert_eq!(run.code, 2);
        assert_contains(&run.err, "cannot be used with");
    }
}

#[test]
fn the_answers_of_a_plain_batch_are_a_baseline_for_classifying() {
    let folder = suite();
    folder.run("meander batch p --out old");
    let run = folder.run("meander batch p --classify --expect old/results.csv --out new");
    assert_eq!(
        (run.code, run.err.as_str()),
        (
            0,
            "stronger: p/deep/a.trs was not PAST, is AST, not PAST\nstronger: p/m.PTRS was maybe, is SAST\n"
        )
    );
    let again = folder.run("meander batch p --classify --expect new/results.csv");
    assert_eq!(
        (again.code, again.err.as_str()),
        (0, "no answer has changed\n")
    );
    let plain = folder.run("meander batch p --expect new/results.csv");
    assert_eq!(plain.code, 1);
    assert_contains(
        &plain.err,
        "weaker: p/deep/a.trs was AST, not PAST, is not PAST",
    );
}

#[test]
fn a_lost_claim_and_a_contradiction_fail_and_the_strategy_counts() {
    for (problem, strategy, expected, code, change) in [
        (MAYBE, "full", "AST;full", 0, "stronger"),
        (MAYBE, "full", "SAST;innermost", 0, "no answer has changed"),
        (MAYBE, "innermost", "SAST;full", 1, "weaker"),
        (MAYBE, "innermost", "SAST;", 0, "no answer has changed"),
        (MAYBE, "full", "not PAST;innermost", 1, "contradiction"),
        (MAYBE, "innermost", "not AST;full", 1, "weaker"),
        (NOT_PAST, "full", "SAST;full", 1, "contradiction"),
        (NOT_PAST, "full", "not AST;full", 1, "contradiction"),
        (NOT_PAST, "full", "ast, not past;Innermost", 1, "weaker"),
        (NOT_AST, "full", "AST, not PAST;full", 1, "contradiction"),
        (NOT_AST, "innermost", "not PAST;full", 0, "stronger"),
        (NOT_AST, "full", "error;", 0, "stronger"),
    ] {
        let table = format!("problem;answer;strategy\na.trs;{expected}");
        let folder = Folder::with(&[("a.trs", problem), ("expected", &table)]);
        let run = folder.run(&format!(
            "meander batch a.trs --classify --strategy {strategy} --expect expected"
        ));
        let kind = run.err.trim_end().split(':').next().unwrap();
        assert_eq!(
            (run.code, kind),
            (code, change),
            "{problem} {strategy}, {expected}"
        );
    }
}

#[test]
fn expected_answers_may_have_been_through_a_spreadsheet() {
    let folder = suite();
    let table = "Answer;Problem\r\nnot AST;p/a.trs\r\n;\r\n not AST ;p/deep/a.trs\r\n";
    for saved in [
        format!("\u{feff}{table}").into_bytes(),
        table.replace("\r\n", "\r").into_bytes(),
        table.replace(";p/a.trs", "; p/a.trs ").into_bytes(),
        format!("Our suite\n\n{table}").into_bytes(),
        utf16(
            &format!("\u{feff}{}", table.replace(';', "\t")),
            u16::to_le_bytes,
        ),
    ] {
        folder.write("expected", saved);
        let run = folder.run("meander batch p --expect expected");
        assert_eq!(
            (run.code, run.err.as_str()),
            (
                1,
                "weaker: p/deep/a.trs was not AST, is not PAST\nnew: p/m.PTRS is maybe\n"
            )
        );
    }
}

#[test]
fn unusable_expectations_are_refused_before_any_work() {
    let folder = suite();
    for (content, cause) in [
        ("", "neither JSON nor CSV"),
        ("[]", "lists no problem"),
        ("problem,answer", "lists no problem"),
        ("[{}]", "missing field `problem` at line 1"),
        ("problem,answer\na.trs,yes", "unknown answer `yes`"),
        ("problem,answer\na.trs", "line 2 lacks"),
        ("title\r\nproblem,answer\r\n\r\na.trs", "line 4 lacks"),
        ("title\rproblem,answer\ra.trs", "line 3 lacks"),
    ] {
        folder.write("expected", content);
        let run = folder.run("meander batch p --expect expected");
        assert_eq!((run.code, run.out.as_str()), (2, ""));
        assert_contains(&run.err, cause);
    }
}

#[test]
fn the_expected_answers_and_their_proofs_are_never_overwritten() {
    let folder = suite();
    folder.run("meander batch p --out proofs");
    let stored =
        || ["proofs/results.csv", "proofs/a.trs.xml"].map(|name| folder.read(name).unwrap());
    let before = stored();
    folder.write("p/a.trs", NOT_PAST);
    assert_eq!(
        folder
            .run("meander batch p --out proofs --expect proofs/results.csv")
            .code,
        1
    );
    assert_eq!(stored(), before);
}

#[test]
fn after_ctrl_c_what_was_finished_is_on_disk() {
    let endless = fs::read_to_string(fixture("programs/retry_fixed.ari")).unwrap();
    let folder = Folder::with(&[
        ("a.trs", NOT_AST),
        ("b.trs", NOT_AST),
        ("c.ari", &endless),
        ("proofs/results.csv", "of a whole run"),
    ]);
    let mut command = folder.command("meander batch . --jobs 1 --timeout 600 --out proofs");
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while folder.read("proofs/b.trs.xml").is_none() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let results = folder.read("proofs/interrupted.csv").unwrap();
    assert_eq!(folder.read("proofs/results.csv").unwrap(), "of a whole run");
    assert_contains(&results, "./a.trs,not AST");
    assert!(!results.contains("c.ari"));
    assert_eq!(
        folder
            .run("meander-check proofs/a.trs.xml proofs/b.trs.xml")
            .code,
        0
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_progress_bar() {
    assert_contains(
        &on_a_terminal("", "batch programs/gambler.ari programs/generator.ari").out,
        "1/2",
    );
    assert_eq!(suite().run("meander batch p").err, "");
}

#[test]
#[cfg(target_os = "linux")]
fn different_files_are_never_taken_for_one() {
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::with(&[
        ("z.trs", NOT_AST),
        ("far/z.trs", MAYBE),
        ("far/sub/notes", ""),
    ]);
    std::os::unix::fs::symlink("far/sub", folder.0.path().join("link")).unwrap();
    let run = folder.run("meander batch z.trs link/../z.trs ./z.trs --format json");
    assert_eq!(column(&run.out, "answer"), ["not AST", "maybe"]);

    let in_latin1 = |letter: u8| {
        folder.0.path().join(std::ffi::OsStr::from_bytes(
            &[&[letter], &b".trs"[..]].concat(),
        ))
    };
    [0xe4, 0xf6]
        .into_iter()
        .for_each(|letter| fs::write(in_latin1(letter), NOT_AST).unwrap());
    folder.run("meander batch . --out proofs");
    fs::write(in_latin1(0xe4), MAYBE).unwrap();
    let run = folder.run("meander batch . --expect proofs/results.csv");
    assert_eq!(
        (run.code, run.err.as_str()),
        (1, "weaker: ./\\xe4.trs was not AST, is maybe\n")
    );
}

/// From `main`, the first takes 2 steps on average, and the second ends with probability 1/2.
const BOUNDED: [(&str, &str); 2] = [
    ("s.trs", "main -> {1/2: stop, 1/2: main}"),
    ("p.trs", "main -> {1/3: stop, 2/3: c(main,main)}"),
];
const FROM_MAIN: &str = "meander batch . --classify --start main";

#[test]
fn a_looser_or_lost_bound_is_listed_and_fails_only_with_the_flag() {
    let folder = Folder::with(&BOUNDED);
    let looser = "looser: p.trs had the bound";
    for (probability, steps, strict_code, listed) in [
        ("1/2", "2", 0, "no answer has changed\n"),
        ("0.5", " 4/2 ", 0, "no answer has changed\n"),
        ("", "2", 0, "no answer has changed\n"),
        (
            "1/2",
            "10",
            0,
            "tighter: s.trs had the bound 10 on the expected steps, has 2\n",
        ),
        (
            "1/2",
            "3/2",
            1,
            "looser: s.trs had the bound 3/2 on the expected steps, has 2\n",
        ),
        (
            "0",
            "2",
            1,
            "looser: p.trs had the bound 0 on the probability of ending, has 1/2\n",
        ),
        // As floats, these are 1/2.
        ("0.49999999999999999999", "2", 1, looser),
        ("49999999999999999999/100000000000000000000", "2", 1, looser),
    ] {
        let table = format!(
            "problem,answer,start,termination_probability_at_most,expected_steps_at_most\n\
             p.trs,not AST,main,{probability},\ns.trs,SAST,main,,{steps}\n"
        );
        folder.write("expected", table);
        for (flag, code) in [("", 0), (" --strict-bounds", strict_code)] {
            let run = folder.run(&format!("{FROM_MAIN} --expect expected{flag}"));
            assert_eq!(
                (run.code, run.err.lines().count()),
                (code, 1),
                "{}",
                run.err
            );
            assert!(run.err.starts_with(listed), "{}", run.err);
        }
    }
    for format in ["csv", "json"] {
        let saved = folder.run(&format!("{FROM_MAIN} --format {format}")).out;
        folder.write("expected", saved);
        let same = folder.run(&format!("{FROM_MAIN} --expect expected --strict-bounds"));
        assert_eq!(
            (same.code, same.err.as_str()),
            (0, "no answer has changed\n")
        );
        let lost = folder.run("meander batch . --classify --expect expected --strict-bounds");
        assert_eq!(lost.code, 1);
        let line = "\nlost: ./s.trs had the bound 2 on the expected steps, has none\n";
        assert_contains(&lost.err, line);
        // A weaker answer is listed once, without its bound.
        assert!(lost.err.starts_with("weaker: ./p.trs") && lost.err.lines().count() == 2);
    }
}

#[test]
fn expectations_without_readable_bounds_keep_working() {
    let folder = Folder::with(&BOUNDED[..1]);
    let csv =
        |cell: &str| format!("problem,answer,start,expected_steps_at_most\ns.trs,SAST,main,{cell}");
    let json = r#"[{"problem":"s.trs","answer":"SAST","start":"main","expected_steps_at_most":1}]"#;
    let unreadable = "as its expected_steps_at_most, which is no number";
    for (table, strict_code, strict_says) in [
        (
            "problem,answer,start\ns.trs,SAST,main".to_owned(),
            0,
            "expected: it lists no bound",
        ),
        (csv("8-Jan"), 2, "error: expected: s.trs has `8-Jan`"),
        (csv("1/0"), 2, unreadable),
        (csv("-3"), 2, unreadable),
        (csv("1e3"), 2, unreadable),
        (json.to_owned(), 1, "looser: s.trs had the bound 1 "),
    ] {
        folder.write("expected", &table);
        let lenient = folder.run(&format!("{FROM_MAIN} --expect expected"));
        assert_eq!(lenient.code, 0, "{table}");
        assert_eq!(
            lenient.err.contains(unreadable),
            strict_code == 2,
            "{table}"
        );
        let strict = folder.run(&format!("{FROM_MAIN} --expect expected --strict-bounds"));
        assert_eq!(strict.code, strict_code, "{table}");
        assert_contains(&strict.err, strict_says);
    }
    let alone = folder.run("meander batch . --strict-bounds");
    assert_eq!(alone.code, 2);
    assert_contains(&alone.err, "--expect");
}

#[test]
#[cfg(unix)]
fn a_hidden_character_is_escaped_for_people_and_kept_for_programs() {
    let (name, shown) = ("a\u{202e}\u{200b}", r"a\u{202e}\u{200b}");
    let folder = Folder::with(&[
        (&format!("p/{name}.trs"), NOT_AST),
        (&format!("p/{name}-broken.trs"), "("),
        (&format!("empty/{name}/notes"), ""),
        (
            &format!("{name}/results.csv"),
            &format!("problem,answer\n{name},SAST"),
        ),
        ("odd.csv", &format!("problem,answer\np,{name}")),
    ]);
    for arguments in [
        "p --out proofs".to_owned(),
        format!("p --start {name}"),
        format!("empty/{name}"),
        format!("p --expect {name}/results.csv --out {name}"),
        format!("p --expect {name}/absent"),
        format!("p --out {name}/results.csv/below"),
        "p --expect odd.csv".to_owned(),
    ] {
        let run = folder.run(&format!("meander batch {arguments}"));
        let printed = run.out + &run.err;
        assert_contains(&printed, shown);
        assert!(!printed.contains(['\u{202e}', '\u{200b}']), "{printed}");
    }
    for format in ["csv", "json"] {
        let run = folder.run(&format!("meander batch p --format {format}"));
        assert_contains(&run.out, &format!("p/{name}.trs"));
        assert!(!run.out.contains(shown), "{}", run.out);
    }
}

#[test]
fn the_benchmark_finds_each_answer_and_bound_that_is_weaker_than_the_released_one() {
    let header = "problem\tanswer\ttermination_probability_at_most\texpected_steps_at_most\n";
    let table = |row: &str| outcome::table(&format!("{header}p\t{}", row.replace(';', "\t")));
    let barely_more = "not AST;100000000000000000001/300000000000000000000;";
    for (released, now, loss) in [
        ("maybe;;", "maybe;;", ""),
        ("AST;;", "SAST;;3", ""),
        ("not PAST;;", "not AST;;", ""),
        ("SAST;;10", "SAST;;19/2", ""),
        ("not AST;1/3;", "not AST;2/6;", ""),
        ("SAST;;", "AST;;", "was SAST, is AST"),
        ("not PAST;;", "AST;;", "was not PAST, is AST"),
        ("AST, not PAST;;", "SAST;;", "was AST, not PAST, is SAST"),
        ("SAST;;9", "SAST;;10", "steps_at_most was 9, is 10"),
        ("SAST;;9", "SAST;;", "steps_at_most was 9, is lost"),
        ("not AST;0;", "not AST;;", "ity_at_most was 0, is lost"),
        ("not AST;1/3;", barely_more, "ity_at_most was 1/3, is 1000"),
    ] {
        let now = table(now);
        let found = outcome::regressions(&table(released), |_| Some(&now[0].1));
        assert_eq!(found.len(), usize::from(!loss.is_empty()), "{released}");
        assert_contains(&found.concat(), loss);
    }
    let format_1 = outcome::table("problem\tanswer\np\tnot AST\n");
    assert_eq!(
        outcome::regressions(&format_1, |_| None),
        ["p: was not run"]
    );
    let disproofs = ["AST, not PAST;;", "SAST;;1"].map(|row| table(row)[0].1.disproof());
    let verdicts = disproofs.map(|disproof| disproof.verdict.to_string());
    assert_eq!(verdicts, ["not PAST", "maybe"]);
}
