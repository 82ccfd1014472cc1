//! Writes the man pages and shell completions of the three programs into a folder.

// Only the grammars of the command lines are used here.
#![allow(dead_code)]

#[path = "../../checker/src/arguments.rs"]
mod checker;
#[path = "../../prover/src/bin/meander/arguments.rs"]
mod prover;
#[path = "../../prover/src/bin/solver/arguments.rs"]
mod solver;

use std::path::PathBuf;
use std::{fs, io};

use clap::CommandFactory;
use clap_complete::Shell;

fn main() -> io::Result<()> {
    let folder: PathBuf = std::env::args_os()
        .nth(1)
        .ok_or(io::Error::other("usage: manuals FOLDER"))?
        .into();
    let (pages, completions) = (folder.join("man"), folder.join("completions"));
    fs::create_dir_all(&pages)?;
    fs::create_dir_all(&completions)?;
    for mut command in [
        prover::Arguments::command(),
        checker::Arguments::command(),
        solver::Arguments::command(),
    ] {
        clap_mangen::generate_to(command.clone(), &pages)?;
        let name: String = command.get_name().to_owned();
        for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
            clap_complete::generate_to(shell, &mut command, &name, &completions)?;
        }
    }
    Ok(())
}
