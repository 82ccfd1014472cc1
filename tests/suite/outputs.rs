//! Writing a result loses no file.

use std::process::Command;

use crate::support::assert_contains;
use crate::support::programs::{Run, finish, path_of};

const PROBLEM: &str = "(RULES a -> a)\n";

/// Runs a script in a new folder that holds the problem `p.trs`.
fn shell(script: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.trs"), PROBLEM).unwrap();
    let programs = path_of("").display().to_string();
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("PATH=\"$0:$PATH\"; {script}"), &programs]);
    finish(shell.current_dir(folder.path()), b"")
}

#[test]
fn an_open_stream_is_added_to() {
    for (path, descriptor) in [
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/1", 1),
        ("/dev/fd/7", 7),
        ("/proc/self/fd/7", 7),
        ("link", 7),
        ("log", 1),
        ("log", 2),
    ] {
        for (redirection, start) in [(">>", "old\nbefore\n<?xml"), (">", "before\n<?xml")] {
            let log = shell(&format!(
                "echo old >log; ln -s /dev/fd/7 link
                 {{ echo before >&{descriptor}; meander prove p.trs --certificate {path}
                    echo after >&{descriptor}; }} >/dev/null {descriptor}{redirection}log; cat log"
            ))
            .out;
            assert!(
                log.starts_with(start) && log.ends_with("\nafter\n"),
                "{path}: {log}"
            );
            assert_eq!(log.contains("\nnot AST\n"), descriptor == 1);
        }
    }
}

#[test]
fn no_name_of_the_problem_is_written_to() {
    for command in [
        "meander prove - --certificate p.trs <p.trs",
        "meander prove /dev/stdin --certificate p.trs <p.trs",
        "cat p.trs | meander prove - --certificate p.trs",
        "meander prove - --certificate /dev/stdin <p.trs",
        "meander prove p.trs --certificate /dev/stdout >>p.trs",
        "ln p.trs c; meander prove p.trs --certificate c",
        "ln -s p.trs c; meander prove p.trs --certificate c",
        "ln -s p.trs p.trs.xml; meander batch p.trs --out .",
        "ln -s p.trs results.csv; meander batch p.trs --out .",
        "cp p.trs p.trs.xml; meander batch p.trs p.trs.xml --out .",
    ] {
        let run = shell(&format!("{command}; echo $?; cat p.trs"));
        assert_eq!(run.out, format!("2\n{PROBLEM}"), "{command}");
        assert_contains(&run.err, "would overwrite");
    }
}

/// Commands, and a file that each writes.
const WRITERS: [(&str, &str); 3] = [
    ("meander prove p.trs --certificate out/c", "out/c"),
    ("meander batch p.trs --out out", "out/p.trs.xml"),
    ("meander batch p.trs --out out", "out/results.csv"),
];

#[test]
fn a_dangling_link_is_written_through() {
    for (command, file) in WRITERS {
        let run = shell(&format!(
            "mkdir out; ln -s ../next {file}; ln -s end next
             {command} && test -L {file} && test -L next && test -s end"
        ));
        assert_eq!(run.code, 0, "{file}: {}", run.err);
    }
}

#[test]
fn another_hard_link_keeps_its_content() {
    for (command, file) in WRITERS {
        let script =
            format!("mkdir out; echo old >copy; ln copy {file}; {command} >&2 && cat copy");
        assert_eq!(shell(&script).out, "old\n");
    }
}

#[test]
fn a_read_only_file_is_refused() {
    for (command, file) in WRITERS {
        let run = shell(&format!(
            "mkdir out; echo old >{file}; chmod 444 {file}; {command} >&2; echo $?; cat {file}"
        ));
        assert_eq!(run.out, "2\nold\n");
        assert_contains(
            &run.err,
            &format!("cannot write {file}: the file is read-only"),
        );
    }
}

#[test]
fn a_path_is_refused_even_if_there_is_no_proof_to_write() {
    for path in [
        "absent/c",
        ".",
        "circle",
        "astray",
        "/dev/fd/8",
        "/dev/fd/7",
    ] {
        let run = shell(&format!(
            "ln -s circle circle; ln -s absent/c astray
             echo '(RULES a -> b)' | meander prove - --certificate {path} 7<p.trs 8>&-"
        ));
        assert_eq!((run.code, run.out.as_str()), (2, ""), "{path}");
        assert_contains(&run.err, &format!("cannot write {path}: "));
    }
}

#[test]
fn results_that_are_also_printed_to_their_file_stand_there_once() {
    let run = shell("meander batch p.trs --out . --format csv >results.csv; cat results.csv");
    assert_eq!(run.out.lines().count(), 2);
}

#[test]
fn expected_answers_on_standard_input_are_kept() {
    let run = shell(
        "meander batch p.trs --out . >&2; echo '(RULES a -> b)' >p.trs
         meander batch p.trs --out . --expect - <results.csv >&2; cat results.csv",
    );
    assert_contains(&run.out, "p.trs,not AST");
}

#[test]
fn a_write_past_the_limit_on_file_size_is_an_error_and_leaves_nothing_behind() {
    for (command, file) in WRITERS {
        let run = shell(&format!(
            "mkdir out; echo old >{file}; (ulimit -f 0; {command} >&2); echo $?; cat {file}; ls -A out"
        ));
        assert_eq!(run.out, format!("2\nold\n{}\n", &file["out/".len()..]));
        assert_contains(&run.err, &format!("cannot write {file}: File too large"));
    }
    let run = shell("ulimit -f 0; solver --category=TRS_Standard p.trs >log");
    assert_eq!(run.code, 2);
    assert_contains(&run.err, "cannot write to standard output: File too large");
}

#[test]
fn a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_permissions() {
    let run = shell(
        "umask 027; touch kept; chmod 604 kept
         for file in new kept; do meander prove p.trs --certificate $file >&2; done
         stat -c %a new kept; ls -A",
    );
    assert_eq!(run.out, "640\n604\nkept\nnew\np.trs\n");
}
