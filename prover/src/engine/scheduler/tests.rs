use std::sync::mpsc::channel;

use meander_schema::problem::Problem;
use meander_schema::{Claim, StartTerms, Strategy};

use super::*;
use crate::api::Options;
use crate::engine::{Evidence, Finding, Half, Technique, with_threads};

/// Finds its claim after so many steps of 1000 units of work.
#[derive(Clone, Copy)]
struct Finds(Claim, usize);

impl Evidence for Finds {
    fn claim(&self) -> Claim {
        self.0
    }

    fn strategy(&self) -> Strategy {
        Strategy::Full
    }

    fn finish(&self, _: &Question<'_>) -> Half {
        unreachable!("the scheduler finishes nothing")
    }
}

impl Technique for Finds {
    fn is_wanted(&self, _: &Question<'_>, known: &Store, _: Work) -> bool {
        known.is_open(self.0, Strategy::Full)
    }

    fn search<'a>(&'a self, _: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            for _ in 0..self.1 {
                turn.pause(1000).await;
            }
            turn.report(Finding::Evidence(Arc::new(*self)));
        })
    }
}

fn traced(table: &[Row], threads: usize) -> Vec<String> {
    let problem = Problem::read(b"a -> a").unwrap();
    let (sender, lines) = channel();
    let options = Options {
        trace: Some(sender),
        ..Options::default()
    };
    let search = |deadline: &Deadline, threads| {
        let question = Question {
            problem: &problem,
            start: &StartTerms::All,
            integer_start: &Default::default(),
            options: &options,
            wants_proof: true,
            deadline,
            threads,
            analyses: Mutex::default(),
        };
        run(&question, table);
    };
    with_threads(threads.try_into().ok(), &Deadline::default(), search).unwrap();
    let squeezed = |line: String| Vec::from_iter(line.split_whitespace()).join(" ");
    lines.try_iter().map(squeezed).collect()
}

fn row(name: &'static str, delay: Work, share: Work, technique: &'static Finds) -> Row {
    Row {
        name,
        delay,
        share,
        technique,
    }
}

#[test]
fn a_proof_retires_the_searches_that_it_rules_out_on_any_number_of_threads() {
    let table = [
        row("endless", 0, 1, &Finds(Claim::NotAst, usize::MAX)),
        row("proof", 10_000, 4, &Finds(Claim::Ast, 80)),
        row("disproof", 0, 1, &Finds(Claim::NotPast, 50)),
    ];
    for threads in [1, 2, 5] {
        assert_eq!(
            traced(&table, threads),
            [
                "proof 0.080M finds AST (full)",
                "proof 0.080M has nothing left to try",
                "endless 0.031M is no longer needed",
                "disproof 0.050M finds not PAST (full)",
                "disproof 0.050M has nothing left to try",
            ]
        );
    }
}

#[test]
fn the_clock_decides_between_two_that_find_the_same_and_not_the_faster_thread() {
    let table = [
        row("late", 1_000_000, 1, &Finds(Claim::Sast, 0)),
        row("early", 0, 1, &Finds(Claim::Sast, 500)),
    ];
    for threads in [1, 2] {
        assert_eq!(traced(&table, threads)[0], "early 0.500M finds SAST (full)");
    }
}
