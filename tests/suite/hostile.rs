//! The prover on extreme input and failing output, under a cap on memory and time.

use std::process::{Command, Stdio};

use crate::support::programs::{Run, capped, path_of, run};
use crate::support::{assert_contains, fixture};

fn prove(text: &str) -> Run {
    capped(&path_of("meander"), 512, &["prove", "-"], text)
}

fn tower(height: usize, base: &str) -> String {
    format!("{}{base}{}", "s(".repeat(height), ")".repeat(height))
}

fn repeated(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn each_limit_is_named() {
    for (text, limit) in [
        (
            format!("(RULES a -> {})", tower(1000, "a")),
            "depth limit of 1000",
        ),
        (
            format!(
                "(format TRS) (fun s 1) (rule {}x{} x)",
                "(s ".repeat(1 << 20),
                ")".repeat(1 << 20)
            ),
            "depth limit of 1000",
        ),
        (
            format!("(RULES a -> f({}))", repeated(250_000, ",", |_| "a".into())),
            "size limit of 250000",
        ),
        (
            format!("(RULES a -> {} : a || b)", "1".repeat(10_001)),
            "limit of 10000 digits",
        ),
        (
            format!(
                "(RULES a -> {})",
                repeated(40, " || ", |index| format!("1/1{index:0999} : a"))
            ),
            "limit of 10000 digits",
        ),
        (
            format!(
                "(RULES a -> {} : a {})",
                "7".repeat(9000),
                "|| a ".repeat(5000)
            ),
            "digits in all",
        ),
        (
            format!("(RULES {} -> a)", "a".repeat(1001)),
            "limit of 1000 bytes",
        ),
        (" ".repeat((64 << 20) + 1), "size limit of 64 MiB"),
        ("(".repeat(1 << 22), "never closed"),
    ] {
        let run = prove(&text);
        assert_eq!(run.code, 2, "{limit}");
        assert_contains(&run.err, limit);
        assert!(run.err.len() < 2000, "{limit}");
    }
    assert_contains(
        &run("meander", &["prove", "/dev/zero"], "").err,
        "size limit",
    );
}

#[test]
fn systems_at_the_limits_get_an_answer() {
    let variables = repeated(20_000, " ", |index| format!("x{index}"));
    let wide = format!("f({})", variables.replace(' ', ","));
    for (name, text, answer) in [
        (
            "deep",
            format!("(VAR x)(RULES f(x) -> f({}))", tower(998, "x")),
            "not AST",
        ),
        (
            "deep calls",
            format!("(VAR x)(RULES s(x) -> 5000 : x || {})", tower(999, "x")),
            "maybe",
        ),
        (
            "deep pattern",
            format!(
                "(VAR x)(RULES f({}) -> f(x) || f({}))",
                tower(400, "x"),
                tower(800, "x")
            ),
            "not PAST",
        ),
        (
            "wide",
            format!(
                "(RULES a -> 9999 : b || f({}))",
                repeated(5000, ",", |_| "a".into())
            ),
            "maybe",
        ),
        (
            "many variables",
            format!("(VAR {variables})(RULES {wide} -> {wide} || stop)"),
            "maybe",
        ),
        (
            "many outcomes",
            format!(
                "(RULES a -> {})",
                repeated(5000, " || ", |index| format!("c(a,b{index})"))
            ),
            "not AST",
        ),
        (
            "many loops",
            format!(
                "(RULES {})",
                repeated(30_000, "\n", |index| format!(
                    "a{index} -> a{index} || a{}",
                    index + 1
                ))
            ),
            "maybe",
        ),
        (
            "many rules",
            format!(
                "(VAR x)(RULES {})",
                repeated(5000, "\n", |index| format!(
                    "f(a{index}) -> f(a{}) || b",
                    (index + 1) % 5000
                ))
            ),
            "maybe",
        ),
        (
            "exploding",
            "(VAR x)(RULES f(x) -> f(c(x,x,x,x,x,x,x,x)) || stop)".to_owned(),
            "maybe",
        ),
        (
            "long weights",
            format!("(RULES a -> {0}1 : c(a,a) || {0}0 : b)", "7".repeat(2000)),
            "not AST",
        ),
    ] {
        let run = prove(&text);
        assert_eq!(
            (run.code, run.first_line()),
            (0, answer),
            "{name}: {}",
            run.err
        );
    }
}

#[test]
fn nested_calls_do_not_fill_the_memory_of_an_innermost_proof() {
    let text = format!("(VAR x)(RULES s(x) -> 5000 : x || {})", tower(999, "x"));
    let arguments = ["classify", "-", "--strategy", "innermost"];
    let run = capped(&path_of("meander"), 512, &arguments, text);
    assert_eq!((run.code, run.first_line()), (0, "AST"), "{}", run.err);
}

#[test]
fn a_closed_pipe_is_a_clean_error() {
    let problem = fixture("paper/p6.ari");
    for (program, arguments) in [
        ("meander", vec!["prove"]),
        ("solver", vec!["--category=PTRS_Standard"]),
        ("meander-check", vec![]),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Command::new(path_of(program))
            .args(arguments)
            .arg(&problem)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{program}");
        assert_contains(
            &String::from_utf8_lossy(&output.stderr),
            "error: cannot write",
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_clean_error_and_spares_the_old_file() {
    let full = run(
        "meander",
        &["prove", "paper/p6.ari", "--certificate", "/dev/full"],
        "",
    );
    assert_eq!((full.code, full.out.as_str()), (2, ""));
    assert_contains(&full.err, "cannot write /dev/full: No space left");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.xml");
    std::fs::write(&path, "older").unwrap();
    let mut limited = Command::new("sh");
    limited
        .args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" \"$@\""])
        .arg(path_of("meander"));
    let output = limited
        .arg("prove")
        .arg(fixture("paper/p6.ari"))
        .arg("--certificate")
        .arg(&path)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(path).unwrap(), "older");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}
