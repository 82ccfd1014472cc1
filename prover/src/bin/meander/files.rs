//! Reading problems and printing results, with errors that name the file.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use meander::{Problem, ReadError};
use meander_schema::text::read_file;
use same_file::Handle;

use crate::Failure;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

fn input_name(path: &Path) -> String {
    if is_standard_stream(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    read_file(path, limit)
        .map_err(|error| Failure::new(format!("cannot read {}: {error}", input_name(path))))
}

pub fn parse_problem(path: &Path, bytes: &[u8]) -> Result<Problem, Failure> {
    Problem::read(bytes).map_err(|error| diagnostic(path, &error))
}

/// The cause, the file, line and column, and the line itself with a marker.
pub fn diagnostic(path: &Path, error: &ReadError) -> Failure {
    let (name, line) = (input_name(path), error.source_line());
    let marked = line.char_indices().nth(error.column() - 1);
    let span = marked.map_or(line.len()..line.len(), |(start, c)| {
        start..start + c.len_utf8()
    });
    let snippet = Snippet::source(line).line_start(error.line()).path(&name);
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

pub fn wants_colour() -> bool {
    let is = |name: &str, test: fn(&OsStr) -> bool| {
        std::env::var_os(name).is_some_and(|value| test(&value))
    };
    io::stdout().is_terminal()
        && !is("NO_COLOR", |value| !value.is_empty())
        && !is("TERM", |value| value == "dumb")
}

pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| {
        Failure::new(format!(
            "cannot create the folder {}: {error}",
            path.display()
        ))
    })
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
