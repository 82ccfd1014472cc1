//! Reading problems and printing results, with errors that name the file.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use itertools::Itertools;
use meander::{Medium, Problem, ReadError, Refusal};
use meander_schema::text::{one_line, read_file};
use same_file::Handle;

use crate::Failure;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn input_name(path: &Path) -> String {
    match is_standard_stream(path) {
        true => "<stdin>".to_owned(),
        false => path.display().to_string(),
    }
}

pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    read_file(path, limit)
        .map_err(|error| Failure::new(format!("cannot read {}: {error}", input_name(path))))
}

pub fn parse_problem(path: &Path, bytes: &[u8]) -> Result<Problem, Failure> {
    Problem::read_named(&path.to_string_lossy(), bytes).map_err(|error| diagnostic(path, &error))
}

/// The cause, the file, line and column, and the line itself with a marker.
pub fn diagnostic(path: &Path, error: &ReadError) -> Failure {
    let (name, line) = (input_name(path), error.source_line());
    // The renderer lays tabs out itself.
    let shown = |text: &str| text.split('\t').map(one_line).join("\t");
    let mut characters = line.chars();
    let before = shown(&String::from_iter(
        characters.by_ref().take(error.column() - 1),
    ));
    let marked = shown(&String::from_iter(characters.next()));
    let span = before.len()..before.len() + marked.len();
    let (line, path) = (
        before + &marked + &shown(characters.as_str()),
        one_line(&name),
    );
    let snippet = Snippet::source(&line).line_start(error.line()).path(&path);
    let report = Level::ERROR
        .primary_title(error.cause())
        .element(snippet.annotation(AnnotationKind::Primary.span(span)));
    Failure {
        brief: format!("{name}:{error}"),
        full: Renderer::plain().render(&[report]),
    }
}

pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| Failure::new(format!("cannot write to standard output: {error}")))
}

/// Writes a line to standard error. If that fails, nobody is left to tell.
pub fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Tells why a certificate is not accepted, and returns the checker's exit code for that.
pub fn tell_refusal(path: &Path, refusal: &Refusal) -> ExitCode {
    let (verdict, code) = match refusal.is_unsupported() {
        true => ("UNSUPPORTED", 2),
        false => ("REJECTED", 1),
    };
    let cause = one_line(&format!("{}: {refusal}", path.display()));
    tell(&format!("{verdict}\n{cause}"));
    ExitCode::from(code)
}

/// Text, in colour if standard output and the environment ask for it.
pub fn text_medium() -> Medium {
    // `anstream` would colour even a dumb terminal wherever `CI` is set.
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    let is_forced = std::env::var_os("CLICOLOR_FORCE").is_some_and(|value| !value.is_empty());
    match anstream::AutoStream::choice(&io::stdout()) {
        anstream::ColorChoice::Never => Medium::Text,
        _ if is_dumb && !is_forced => Medium::Text,
        _ => Medium::ColouredText,
    }
}

pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| Failure::cannot("create the folder", path, &error))
}

/// Whether the path names the regular file that `handle` has open.
pub fn is_open_as(path: &Path, handle: io::Result<Handle>) -> bool {
    path.is_file()
        && handle.is_ok_and(|handle| Handle::from_path(path).is_ok_and(|at| at == handle))
}

/// Whether `output` is the regular file that `input` is read from, under any name.
pub fn is_same_file(input: &Path, output: &Path) -> bool {
    match is_standard_stream(input) {
        true => is_open_as(output, Handle::stdin()),
        false => input.is_file() && is_open_as(output, Handle::from_path(input)),
    }
}

/// Whether the path names a regular file with just these bytes.
pub fn holds(path: &Path, bytes: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|content| content == bytes)
}
