//! What `solver` prints: the answer line, and then a proof or lines for people.

use std::io::{self, Write};

use meander_schema::text::one_line;

pub struct Reply {
    answer: &'static str,
    /// For a certifier, which takes all that follows the answer line.
    proof: Option<String>,
    /// For people.
    lines: Vec<String>,
}

impl Reply {
    pub fn certified(answer: &'static str, proof: String) -> Reply {
        Reply {
            proof: Some(proof),
            ..Reply::summary(answer, Vec::new())
        }
    }

    pub fn summary(answer: &'static str, lines: Vec<String>) -> Reply {
        Reply {
            answer,
            proof: None,
            lines,
        }
    }

    pub fn maybe(reasons: Vec<String>) -> Reply {
        Reply::summary("MAYBE", reasons)
    }

    pub fn with_notes(mut self, notes: Vec<String>) -> Reply {
        let notes = notes.iter().map(|note| format!("note: {note}"));
        self.lines.splice(0..0, notes);
        self
    }

    /// Beside a proof, the lines for people go to standard error.
    pub fn print(&self) -> io::Result<()> {
        let lines: String = self.lines.iter().map(|it| one_line(it) + "\n").collect();
        if self.proof.is_some() {
            // Nobody is left to tell if this fails.
            let _ = io::stderr().write_all(lines.as_bytes());
        }
        let rest = self.proof.as_ref().unwrap_or(&lines);
        let mut out = io::stdout().lock();
        out.write_all(format!("{}\n{rest}", self.answer).as_bytes())?;
        out.flush()
    }
}
