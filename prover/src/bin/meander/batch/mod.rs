//! `meander batch`: many problems, one row each.

mod expect;
mod inputs;
mod rows;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use meander::Answer;

use crate::arguments::{Batch, Layout, Search};
use crate::{Failure, files, prove};
use inputs::Input;
use rows::Row;

const INTERRUPTED: u8 = 130;

enum Event {
    Finished(usize, Box<Row>),
    Interrupted,
}

pub fn run(arguments: &Batch) -> Result<ExitCode, Failure> {
    let expected = arguments.expect.as_deref().map(expect::read).transpose()?;
    let out = out_folder(arguments);
    let inputs = inputs::find(&arguments.paths, out)?;
    out.map(files::create_folder).transpose()?;
    let (sender, events) = channel::<Event>();
    let interrupter = sender.clone();
    ctrlc::set_handler(move || drop(interrupter.send(Event::Interrupted))).map_err(Failure::new)?;
    let (next, cores) = (
        AtomicUsize::new(0),
        std::thread::available_parallelism().ok(),
    );
    std::thread::scope(|scope| {
        for _ in 0..arguments
            .search
            .jobs
            .or(cores)
            .map_or(1, NonZeroUsize::get)
            .min(inputs.len())
        {
            scope.spawn(|| work(&inputs, &next, &arguments.search, &sender));
        }
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed} {wide_msg}");
        let bar =
            ProgressBar::new(inputs.len() as u64).with_style(style.expect("the template is valid"));
        let mut finished: Vec<(usize, Row)> = Vec::new();
        while finished.len() < inputs.len()
            && let Ok(Event::Finished(index, row)) = events.recv()
        {
            bar.inc(1);
            bar.set_message(meander_schema::text::one_line(&row.problem));
            finished.push((index, *row));
        }
        bar.finish_and_clear();
        finished.sort_by_key(|(index, _)| *index);
        let rows: Vec<Row> = finished.into_iter().map(|(_, row)| row).collect();
        // Partial results must not replace, or pass for, those of a whole run.
        let stem = if rows.len() < inputs.len() {
            "interrupted"
        } else {
            "results"
        };
        let reported = report(&rows, arguments.format, out.map(|folder| folder.join(stem)));
        if rows.len() < inputs.len() {
            reported.unwrap_or_else(|failure| files::tell(&failure.full));
            files::tell(&format!(
                "interrupted after {} of {} problems",
                rows.len(),
                inputs.len()
            ));
            // Leaving the scope would wait for the searches that are under way.
            std::process::exit(INTERRUPTED.into());
        }
        reported.map(|()| ExitCode::from(expect::judge(&rows, expected.as_deref())))
    })
}

fn work(inputs: &[Input], next: &AtomicUsize, search: &Search, sender: &Sender<Event>) {
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < inputs.len());
    for index in std::iter::from_fn(take) {
        let (input, start) = (&inputs[index], Instant::now());
        let solved = std::panic::catch_unwind(|| solve(input, search));
        let row =
            match solved.unwrap_or_else(|_| Err(Failure::new("Meander failed on this problem"))) {
                Ok(row) => row,
                Err(failure) => Row::failed(&input.path, failure.brief),
            };
        let seconds = (start.elapsed().as_secs_f64() * 1000.0).round() / 1000.0;
        drop(sender.send(Event::Finished(index, Box::new(Row { seconds, ..row }))));
    }
}

fn solve(input: &Input, search: &Search) -> Result<Row, Failure> {
    let problem = files::read_problem(&input.path)?;
    let mut options = search.options(&problem);
    options.jobs = Some(NonZeroUsize::MIN);
    let answer = prove::answer(&input.path, &problem, &options)?;
    let mut row = Row::answered(&input.path, &answer, options.strategy);
    if let (Answer::Disproved(disproof), Some(path)) = (&answer, &input.certificate) {
        path.parent().map(files::create_folder).transpose()?;
        files::write(path, &disproof.certificate)?;
        row.certificate = Some(rows::spelt(path));
    }
    Ok(row)
}

/// The folder to write to. One that holds the expected answers keeps them, and their proofs.
fn out_folder(arguments: &Batch) -> Option<&Path> {
    let folder = arguments.out.as_deref()?;
    let holds = |expected: &Path| {
        ["results.csv", "results.json"]
            .iter()
            .any(|name| files::is_same_file(expected, &folder.join(name)))
    };
    if arguments.expect.as_deref().is_some_and(holds) {
        files::tell(&format!(
            "warning: {} holds the expected answers, so nothing is written there",
            folder.display()
        ));
        return None;
    }
    Some(folder)
}

/// Saves the rows under `stem`, prints them, and adds the totals.
fn report(rows: &[Row], layout: Layout, stem: Option<PathBuf>) -> Result<(), Failure> {
    let (ending, content) = if layout == Layout::Json {
        ("json", rows::json(rows))
    } else {
        ("csv", rows::csv(rows))
    };
    let saved = stem.map_or(Ok(()), |stem| {
        files::write(&stem.with_extension(ending), &content)
    });
    if layout == Layout::Table {
        files::print(&format!("{}\n{}\n", rows::table(rows), rows::totals(rows)))?;
    } else {
        files::print(&content)?;
        files::tell(&rows::totals(rows));
    }
    saved
}
