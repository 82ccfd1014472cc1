//! `meander classify` and `meander prove`: one problem, searched both ways or for a disproof.

use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use meander::{Bound, Classification, Error, Formula, Options, Problem, Start, Stop};
use meander_schema::limits::PROBLEM_BYTES;
use meander_schema::text::one_line;
use serde::Serialize;

use crate::arguments::{Focus, Report, Single};
use crate::output::Output;
use crate::{Failure, INTERRUPTED, files, process};

/// The default effort may take this long, for a disproof alone and for both ways.
const PROVE_TAKES: Duration = Duration::from_secs(2);
const CLASSIFY_TAKES: Duration = Duration::from_secs(5);

const MISSES_MAIN: &str = "\
note: the disproof's term was not reached from main
try: --start main, which asks only about the runs of main
";

/// What `--format json` prints.
#[derive(Serialize)]
struct Json<'a> {
    problem: String,
    answer: String,
    strategy: String,
    why: Option<String>,
    rule: Option<String>,
    root: Option<&'a str>,
    sum: Option<&'a str>,
    certificate: Option<String>,
    xml: Option<&'a str>,
    reason: Option<String>,
    start: String,
    termination_probability_at_most: Option<String>,
    expected_steps_at_most: Option<String>,
    expected_cost_at_most: Option<String>,
    cost_degree: Option<u32>,
    witness: Option<&'a str>,
    misses_main: bool,
    notes: &'a [String],
    #[serde(flatten)]
    remainder: Option<Remainder<'a>>,
}

/// The fields that only `classify` has.
#[derive(Serialize)]
struct Remainder<'a> {
    open: Option<&'a str>,
    stuck: &'a [String],
    obstacle: Option<&'a str>,
    under_innermost: Option<String>,
}

/// With a `focus`, it searches only for a disproof.
pub fn run(arguments: &Single, focus: Option<&Focus>) -> Result<ExitCode, Failure> {
    let began = Instant::now();
    let certificate = arguments.certificate.as_deref();
    let prints = certificate.is_some_and(files::is_standard_stream);
    let file = certificate.filter(|_| !prints);
    if arguments.explain && (prints || arguments.format == Report::Json) {
        return Err(Failure::new(
            "--explain needs the output for itself: it goes with neither --certificate - nor --format json",
        ));
    }
    let bytes = files::read(&arguments.problem, PROBLEM_BYTES)?;
    let problem = files::parse_problem(&arguments.problem, &bytes)?;
    // Through a pipe, the problem's file is known only by its content.
    let is_piped = !arguments.problem.is_file();
    if let Some(path) = file
        && (files::is_same_file(&arguments.problem, path) || is_piped && files::holds(path, &bytes))
    {
        return Err(Failure::new(format!(
            "the certificate would overwrite the problem {}",
            path.display()
        )));
    }
    let output = file.map(Output::open).transpose()?;
    let mut options = arguments.search.options(&problem, focus);
    options.interrupt = options.timeout.map(|_| process::catch_signals());
    let classifies = focus.is_none();
    options.tries_innermost = classifies;
    let notes = meander::notes(&problem, &options);
    let found = traced(arguments.trace, &mut options, |options| {
        answer(&arguments.problem, &problem, options, classifies, began)
    })?;
    let (verdict, xml) = (found.verdict, found.certificate.as_deref());
    if let Some((output, xml)) = output.zip(xml) {
        output.write(xml)?;
    }
    let misses_main = found.disproof.as_ref().is_some_and(|half| half.misses_main);
    let noted: String = notes.iter().map(|it| format!("note: {it}\n")).collect();
    let opening = opening_lines(&found, &options.start) + &noted;
    let mut closing = closing_lines(&found, &options, classifies);
    closing.extend(misses_main.then_some(MISSES_MAIN));
    closing.extend(found.under_innermost.map(|claim| {
        format!(
            "try: --strategy innermost, which evaluates arguments first, as most programming \
             languages do: then it is {claim}\n"
        )
    }));
    let report = match xml {
        _ if arguments.format == Report::Json => {
            let disproof = found.disproof.as_ref();
            let json = Json {
                problem: arguments.problem.display().to_string(),
                answer: verdict.to_string(),
                strategy: options.strategy.to_string(),
                why: found.why(),
                rule: found.theorem(),
                root: disproof.map(|disproof| disproof.root.as_str()),
                sum: disproof.map(|disproof| disproof.sum.as_str()),
                certificate: xml.and(file).map(|path| path.display().to_string()),
                xml: xml.filter(|_| prints),
                reason: found.stop.map(|stop| stop.to_string()),
                start: options.start.to_string(),
                termination_probability_at_most: found
                    .termination_probability_at_most()
                    .map(Bound::to_string),
                expected_steps_at_most: found.expected_steps_at_most().map(Bound::to_string),
                expected_cost_at_most: found.expected_cost_at_most().map(Formula::python),
                cost_degree: found.expected_cost_at_most().map(Formula::degree),
                witness: found.witness(),
                misses_main,
                notes: &notes,
                remainder: classifies.then_some(Remainder {
                    open: verdict.open(),
                    stuck: &found.stuck,
                    obstacle: found.obstacle,
                    under_innermost: found.under_innermost.map(|claim| claim.to_string()),
                }),
            };
            serde_json::to_string_pretty(&json).map_err(Failure::new)? + "\n"
        }
        Some(xml) if prints => {
            noted.lines().for_each(files::tell);
            format!("{verdict}\n{xml}")
        }
        Some(xml) if arguments.explain => {
            let story = meander::explain(xml.as_bytes(), files::text_medium());
            format!("{opening}{closing}\n{}", story.map_err(Failure::new)?)
        }
        _ => format!("{opening}{}{closing}", found.reasons()),
    };
    let is_interrupted = options
        .interrupt
        .is_some_and(|flag| flag.load(Ordering::Relaxed));
    files::print(&report).map(|()| ExitCode::from(if is_interrupted { INTERRUPTED } else { 0 }))
}

/// If it `is_wanted`, the trace goes to standard error while the search runs.
fn traced<T>(is_wanted: bool, options: &mut Options, search: impl FnOnce(&mut Options) -> T) -> T {
    if !is_wanted {
        return search(options);
    }
    let (sender, lines) = channel::<String>();
    options.trace = Some(sender);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            lines
                .into_iter()
                .for_each(|line| files::tell(&format!("trace: {line}")))
        });
        let found = search(options);
        options.trace = None;
        found
    })
}

/// The time-out counts from when reading the problem `began`. Also respells the start of the
/// `options` as the checker prints it.
pub fn answer(
    path: &Path,
    problem: &Problem,
    options: &mut Options,
    classifies: bool,
    began: Instant,
) -> Result<Classification, Failure> {
    let mut rest = options.clone();
    rest.timeout = options
        .timeout
        .map(|all| all.saturating_sub(began.elapsed()));
    let found = match classifies {
        true => meander::classify(problem, &rest),
        false => meander::prove(problem, &rest).map(Classification::from),
    };
    if let Some(start) = respelt(problem, &options.start) {
        options.start = start;
    }
    found.map_err(|error| match error {
        Error::Unsuitable(error) => files::diagnostic(path, &error),
        other => Failure::new(format!("{}: {other}", path.display())),
    })
}

fn respelt(problem: &Problem, start: &Start) -> Option<Start> {
    Some(match problem.integers() {
        Some(system) => system.read_start(start).ok()?.spelt(),
        None => start.read(problem.rules()).ok()?.spelt(),
    })
}

/// The answer, the start unless that is all terms, and the bound.
fn opening_lines(found: &Classification, start: &Start) -> String {
    let start = match start {
        Start::All => String::new(),
        Start::Basic => "start: basic terms\n".to_owned(),
        term => format!("start: {}\n", one_line(&term.to_string())),
    };
    let bound = found.bound().map(|bound| format!("bound: {bound}\n"));
    format!("{}\n{start}{}", found.verdict, bound.unwrap_or_default())
}

/// What is open, why the search stopped, and what to try.
fn closing_lines(found: &Classification, options: &Options, classifies: bool) -> String {
    let Some(stop) = found.stop else {
        return String::new();
    };
    let advice = advice(stop, options, classifies).map(|advice| format!("try: {advice}\n"));
    let remainder = match classifies {
        true => found.remainder(),
        false => format!("stopped: {stop}\n"),
    };
    remainder + &advice.unwrap_or_default()
}

/// What may change the answer, if anything is known to.
fn advice(stop: Stop, options: &Options, classifies: bool) -> Option<&'static str> {
    let default_takes = if classifies {
        CLASSIFY_TAKES
    } else {
        PROVE_TAKES
    };
    match stop {
        Stop::NoLoop | Stop::Futile if !classifies => {
            Some("meander classify, which also proves termination; more time will not help")
        }
        Stop::Interrupted => None,
        _ if options.only.is_some() => Some("again without --only"),
        Stop::Untried => Some("--timeout 30, which tries those too"),
        Stop::Memory => Some(
            "raising any ulimit on memory, or a smaller part of the system; more time will not help",
        ),
        Stop::Timeout if options.timeout < Some(default_takes) => {
            Some("again without --timeout, which searches longer than this")
        }
        _ => (!classifies).then_some("meander classify, which also proves termination"),
    }
}
