//! Reading problems and writing results, with errors that name the file.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use meander::{Problem, ReadError};
use meander_schema::limits::PROBLEM_BYTES;
use meander_schema::text::read_file;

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

pub fn read_problem(path: &Path) -> Result<Problem, Failure> {
    Problem::read(&read(path, PROBLEM_BYTES)?).map_err(|error| diagnostic(path, &error))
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

/// Writes a file whole or not at all.
pub fn write(path: &Path, content: &str) -> Result<(), Failure> {
    replace(path, content)
        .map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, content: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe has to stay what it is.
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        return fs::write(path, content);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    fs::metadata(folder)?;
    let create = |draft: &Path| fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new()
        .prefix(".meander")
        .make_in(folder, create)?;
    draft.as_file_mut().write_all(content.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft
        .persist(&path)
        .map(drop)
        .map_err(|failed| failed.error)
}

/// Whether both paths name one existing file.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(one), Ok(other)) if one == other && one.is_file())
}
