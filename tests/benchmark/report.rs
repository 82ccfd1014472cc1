//! Prints each figure beside its target.

use std::fmt::Display;
use std::process::ExitCode;

#[derive(Default)]
pub struct Report {
    has_failed: bool,
}

fn line(what: &str, value: &str, target: &str, is_met: bool) {
    println!(
        "  {what:<62}{value:>12}   {target}{}",
        if is_met { "" } else { "   MISSED" }
    );
}

impl Report {
    pub fn count<T: Display + PartialOrd>(&mut self, what: &str, count: T, least: T) {
        line(
            what,
            &count.to_string(),
            &format!("at least {least}"),
            count >= least,
        );
        self.has_failed |= count < least;
    }

    /// There must be no such problem.
    pub fn none<'a>(&mut self, what: &str, problems: impl Iterator<Item = &'a String>) {
        self.few(what, problems, 0);
    }

    /// There may be at most so many such problems.
    pub fn few<'a>(&mut self, what: &str, problems: impl Iterator<Item = &'a String>, most: usize) {
        let problems: Vec<&String> = problems.collect();
        let target = match most {
            0 => "none".to_owned(),
            _ => format!("at most {most}"),
        };
        line(
            what,
            &problems.len().to_string(),
            &target,
            problems.len() <= most,
        );
        problems
            .iter()
            .for_each(|problem| println!("    {problem}"));
        self.has_failed |= problems.len() > most;
    }

    pub fn at_most(&self, what: &str, value: f64, most: f64, unit: &str) {
        line(
            what,
            &format!("{value:.2} {unit}"),
            &format!("at most {most}"),
            value <= most,
        );
    }

    pub fn at_least(&self, what: &str, value: f64, least: f64, unit: &str) {
        line(
            what,
            &format!("{value:.2} {unit}"),
            &format!("at least {least}"),
            value >= least,
        );
    }

    /// A figure without a target.
    pub fn note(&self, what: &str, value: impl ToString) {
        line(what, &value.to_string(), "", true);
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(u8::from(self.has_failed))
    }
}
