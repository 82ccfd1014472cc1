//! Runs the programs as a user would.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use super::repository;

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn first_line(&self) -> &str {
        self.out.lines().next().unwrap_or("")
    }
}

/// Cargo builds only a package's own programs for its tests, so this builds the workspace's.
/// With the examples, the libraries have the same features as in the tests, and are not built twice.
pub fn path_of(program: &str) -> PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let folder = FOLDER.get_or_init(|| {
        let test = std::env::current_exe().unwrap();
        let folder = test.ancestors().nth(2).unwrap();
        let mut build = Command::new(env!("CARGO"));
        build
            .args(["build", "--quiet", "--workspace", "--bins", "--examples"])
            .current_dir(repository());
        build.args(folder.ends_with("release").then_some("--release"));
        build.arg("--target-dir").arg(folder.parent().unwrap());
        assert!(build.status().unwrap().success());
        folder.to_owned()
    });
    folder.join(program)
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    // What the tests see must not depend on where they run.
    for variable in ["CI", "CLICOLOR", "CLICOLOR_FORCE", "NO_COLOR"] {
        if command.get_envs().all(|(name, _)| name != variable) {
            command.env_remove(variable);
        }
    }
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command
        .spawn()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program may refuse its arguments without reading its input.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let code = output
        .status
        .code()
        .unwrap_or_else(|| panic!("{command:?}: {}", text(&output.stderr)));
    Run {
        code,
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

/// Runs a program with at most this much memory, in MiB, and a minute of processor time.
pub fn capped(program: &Path, memory: usize, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let script = format!(
        "ulimit -d {} && ulimit -t 60 && exec \"$0\" \"$@\"",
        memory << 10
    );
    finish(
        Command::new("sh")
            .args(["-c", &script])
            .arg(program)
            .args(arguments),
        input.as_ref(),
    )
}

/// Runs one of our programs in the folder of the fixtures.
pub fn run(program: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    finish(
        Command::new(path_of(program))
            .args(arguments)
            .current_dir(super::fixture("")),
        input.as_ref(),
    )
}

/// Runs `meander` on a pseudo-terminal, with these variables set. Both streams end up in `out`.
pub fn on_a_terminal(variables: &str, arguments: &str) -> Run {
    let line = format!(
        "env TERM=xterm {variables} '{}' {arguments}",
        path_of("meander").display()
    );
    finish(
        Command::new("script")
            .args(["-qec", &line, "/dev/null"])
            .current_dir(super::fixture("")),
        b"",
    )
}

pub fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// Whether `xmllint` finds the document valid against the XSD.
pub fn is_valid(document: impl AsRef<[u8]>) -> bool {
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--huge", "--nonet", "--noout", "--schema"]);
    xmllint
        .arg(repository().join("schema/certificate.xsd"))
        .arg("-");
    finish(&mut xmllint, document.as_ref()).code == 0
}
