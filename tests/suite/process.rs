//! Signals, and limits on memory.

use std::process::{Child, Command, Stdio};

use crate::support::programs::{finish, path_of, run};
use crate::support::{assert_contains, fixture};

/// Not PAST is proved at once, and the search for not AST goes on.
const ENDLESS: &str = "programs/retry.ari";
/// The same for a search both ways.
const OPEN: &str = "open/retry_and_collatz.ari";

/// Runs a program among the fixtures, after a line of shell.
fn after(setup: &str, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup} && exec \"$0\" \"$@\"")]);
    shell.arg(path_of(words.next().unwrap())).args(words);
    shell.current_dir(fixture("")).stdout(Stdio::piped());
    shell
}

/// Starts a program and waits until it has had half a second of processor time.
fn searching(setup: &str, line: &str) -> Child {
    let mut child = after(setup, line).spawn().unwrap();
    let stat = format!("/proc/{}/stat", child.id());
    let ticks = || -> u64 {
        let stat = std::fs::read_to_string(&stat).unwrap();
        stat.split(' ').nth(13).unwrap().parse().unwrap()
    };
    while ticks() < 50 {
        assert!(child.try_wait().unwrap().is_none(), "{line} has ended");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn signalled(child: Child, signal: &str) -> (Option<i32>, String) {
    let kill = format!("kill -{signal} {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stdout).unwrap(),
    )
}

/// Whether a signal is in a mask of `/proc/PID/status`.
fn is_in(mask: &str, process: u32, signal: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let bits = status.lines().find_map(|line| line.strip_prefix(mask));
    u128::from_str_radix(bits.unwrap().trim(), 16).unwrap() & (1 << (signal - 1)) != 0
}

#[test]
fn after_a_signal_the_solver_prints_the_proof_that_it_holds() {
    for (signal, number) in [("HUP", 1), ("INT", 2), ("TERM", 15), ("XCPU", 24)] {
        // The tests may themselves run under `nohup`, or in the background.
        if is_in("SigIgn:", std::process::id(), number) {
            continue;
        }
        let line = format!("solver --timeout=600 --category=PTRS_Standard --cert {OPEN}");
        let (code, out) = signalled(searching("true", &line), signal);
        assert_eq!(
            (code, out.lines().next()),
            (Some(0), Some("WORST_CASE(Non-SAST,?)"))
        );
        let checked = run("meander-check", &["-", "--problem", OPEN], out);
        assert_eq!(checked.first_line(), "CERTIFIED");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for (command, code, answer) in [
        ("meander batch --timeout 600", 130, "total 0"),
        ("meander prove --timeout 600", 130, "not PAST\n"),
        ("meander classify --timeout 600", 130, "was interrupted\n"),
        (
            "solver --timeout=600 --category=PTRS_Standard",
            0,
            "Non-SAST",
        ),
    ] {
        let child = searching("trap '' HUP INT", &format!("{command} {OPEN}"));
        let ignored = [1, 2].map(|signal| is_in("SigIgn:", child.id(), signal));
        let ended = signalled(child, "TERM");
        assert_eq!((ignored, ended.0), ([true, true], Some(code)), "{command}");
        assert_contains(&ended.1, answer);
    }
}

#[test]
fn a_limit_on_memory_leaves_room_for_an_answer() {
    for mebibytes in [
        200, 512, 1024, 1040, 1056, 1072, 1100, 1150, 1300, 2048, 2100,
    ] {
        for kind in ["v", "d"] {
            for (line, answer) in [
                ("meander prove paper/p6.ari", "not AST"),
                ("meander classify paper/p2.ari", "AST, not PAST"),
                ("meander prove paper/p6.ari --jobs 64", "not AST"),
                (
                    "meander batch paper/p6.ari paper/p7.ari --jobs 2",
                    "not AST 2",
                ),
                ("solver --category=PTRS_Standard paper/p6.ari", "Non-AST"),
            ] {
                let limit = format!("ulimit -{kind} {}", mebibytes << 10);
                let run = finish(&mut after(&limit, line), b"");
                assert_eq!((run.code, run.err.as_str()), (0, ""), "{limit}; {line}");
                assert_contains(&run.out, answer);
            }
        }
    }
}

#[test]
fn a_search_that_runs_out_of_memory_keeps_its_proof() {
    let line = format!("meander prove {ENDLESS} --timeout 600");
    let run = finish(&mut after("ulimit -v 250000", &line), b"");
    assert_eq!((run.code, run.first_line()), (0, "not PAST"));
}
