//! `meander batch`: many problems, one row each.

mod bounds;
mod expect;
mod expected;
mod inputs;
mod rows;

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use meander_schema::limits::PROBLEM_BYTES;
use meander_schema::text::one_line;
use same_file::Handle;

use crate::arguments::{Batch, Layout};
use crate::output::{self, Output};
use crate::{Failure, INTERRUPTED, files, process, single};
use inputs::Input;
use rows::Row;

/// Under a limit on memory, there is one job for each so many bytes.
const BYTES_PER_JOB: u64 = 640 << 20;
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// Partial results must not replace, or pass for, those of a whole run.
const STEMS: [&str; 2] = ["results", "interrupted"];

/// Writes a line to standard error, whatever the names in it hold.
fn tell(line: &str) {
    files::tell(&one_line(line));
}

pub fn run(arguments: &Batch) -> Result<ExitCode, Failure> {
    let read = |path: &Path| expected::read(path, arguments.strict_bounds);
    let expected = arguments.expect.as_deref().map(read).transpose()?;
    let out = out_folder(arguments);
    let inputs = inputs::find(&arguments.paths, out)?;
    let is_json = arguments.format == Layout::Json;
    let ending = if is_json { "json" } else { "csv" };
    let [whole, partial] = STEMS.map(|stem| out.map(|out| out.join(stem).with_extension(ending)));
    let written = whole.iter().chain(&partial);
    inputs::protect(&inputs, arguments.expect.as_deref(), written)?;
    out.map(files::create_folder).transpose()?;
    let results = whole.as_deref().map(Output::open).transpose()?;
    let (sender, events) = channel::<(usize, Row)>();
    let (interrupt, next) = (process::catch_signals(), AtomicUsize::new(0));
    let cores = std::thread::available_parallelism().ok();
    let jobs = arguments.search.jobs.or(cores).map_or(1, NonZeroUsize::get);
    let fitting = process::memory_limit().map_or(jobs, |limit| (limit / BYTES_PER_JOB) as usize);
    std::thread::scope(|scope| {
        for job in 0..jobs.min(fitting.max(1)).min(inputs.len()) {
            let worker = || work(&inputs, &next, arguments, &sender);
            match std::thread::Builder::new().spawn_scoped(scope, worker) {
                Err(error) if job == 0 => {
                    return Err(Failure::new(format!("cannot start a thread: {error}")));
                }
                Err(_) => break,
                Ok(_) => {}
            }
        }
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed} {wide_msg}");
        let bar =
            ProgressBar::new(inputs.len() as u64).with_style(style.expect("the template is valid"));
        let mut finished: Vec<(usize, Row)> = Vec::new();
        while finished.len() < inputs.len() && !interrupt.load(Ordering::Relaxed) {
            if let Ok((index, row)) = events.recv_timeout(BETWEEN_LOOKS) {
                bar.inc(1);
                bar.set_message(one_line(&row.problem));
                finished.push((index, row));
            }
        }
        finished.extend(events.try_iter());
        bar.finish_and_clear();
        finished.sort_by_key(|(index, _)| *index);
        let rows: Vec<Row> = finished.into_iter().map(|(_, row)| row).collect();
        if rows.len() < inputs.len() {
            let results = partial.as_deref().map(Output::open).transpose();
            let results = results.inspect_err(|failure| tell(&failure.full));
            report(&rows, arguments, results.unwrap_or(None))
                .unwrap_or_else(|failure| tell(&failure.full));
            let (done, all) = (rows.len(), inputs.len());
            tell(&format!("interrupted after {done} of {all} problems"));
            // Leaving the scope would wait for the searches that are under way.
            output::exit_between_writes(INTERRUPTED);
        }
        report(&rows, arguments, results)?;
        let code = expect::judge(&rows, expected.as_deref(), arguments.strict_bounds);
        Ok(ExitCode::from(code))
    })
}

fn work(inputs: &[Input], next: &AtomicUsize, arguments: &Batch, sender: &Sender<(usize, Row)>) {
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < inputs.len());
    for index in std::iter::from_fn(take) {
        let (input, start) = (&inputs[index], Instant::now());
        let solved = std::panic::catch_unwind(|| solve(input, arguments, start));
        let solved = solved.unwrap_or_else(|_| Err(Failure::new("Meander failed on this problem")));
        let row = solved.unwrap_or_else(|failure| Row::failed(&input.path, failure.brief));
        let seconds = (start.elapsed().as_secs_f64() * 1000.0).round() / 1000.0;
        drop(sender.send((index, Row { seconds, ..row })));
    }
}

fn solve(input: &Input, arguments: &Batch, began: Instant) -> Result<Row, Failure> {
    let problem = files::parse_problem(&input.path, &files::read(&input.path, PROBLEM_BYTES)?)?;
    // A new certificate may need a folder, which is made only once there is a proof.
    let certificate = input.certificate.as_deref();
    let taken = certificate.filter(|path| path.symlink_metadata().is_ok());
    let output = taken.map(Output::open).transpose()?;
    let mut options = arguments.search.options(&problem, Some(&arguments.focus));
    options.jobs = Some(NonZeroUsize::MIN);
    let notes = meander::notes(&problem, &options);
    let found = single::answer(
        &input.path,
        &problem,
        &mut options,
        arguments.classify,
        began,
    )?;
    let mut row = Row::answered(&input.path, &found, &options);
    row.notes = notes;
    row.has_integers = problem.integers().is_some();
    if arguments.expect.is_some() {
        row.rules = problem.rules().to_vec();
    }
    if let (Some(xml), Some(path)) = (&found.certificate, certificate) {
        path.parent().map(files::create_folder).transpose()?;
        let output = output.map_or_else(|| Output::open(path), Ok)?;
        output.write(xml)?;
        row.certificate = Some(rows::spelt(path));
    }
    Ok(row)
}

/// The folder to write to. One that holds the expected answers keeps them, and their proofs.
fn out_folder(arguments: &Batch) -> Option<&Path> {
    let folder = arguments.out.as_deref()?;
    let holds = |expected: &Path| {
        let mut names = itertools::iproduct!(STEMS, ["csv", "json"]);
        names.any(|(stem, ending)| {
            files::is_same_file(expected, &folder.join(stem).with_extension(ending))
        })
    };
    if arguments.expect.as_deref().is_some_and(holds) {
        tell(&format!(
            "warning: {} holds the expected answers, so nothing is written there",
            folder.display()
        ));
        return None;
    }
    Some(folder)
}

/// Saves the rows, prints them, and adds the notes and the totals.
fn report(rows: &[Row], arguments: &Batch, results: Option<Output<'_>>) -> Result<(), Failure> {
    let layout = arguments.format;
    let totals = rows::notes(rows) + &rows::totals(rows, arguments.classify);
    let content = match layout {
        Layout::Json => rows::json(rows),
        Layout::Table | Layout::Csv => rows::csv(rows),
    };
    // If standard output is redirected to the results, they are to stand there once.
    let is_printed = results
        .as_ref()
        .is_some_and(|results| files::is_open_as(results.path, Handle::stdout()));
    let saved = results.map_or(Ok(()), |results| results.write(&content));
    if is_printed {
        files::tell(&totals);
    } else if layout == Layout::Table {
        files::print(&format!("{}\n{totals}\n", rows::table(rows)))?;
    } else {
        files::print(&content)?;
        files::tell(&totals);
    }
    saved
}
