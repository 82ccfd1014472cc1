//! The tutorial shows what the programs really print.

use std::fs;
use std::process::Command;

use crate::support::programs::{finish, path_of};
use crate::support::{fixtures, repository};

#[test]
fn each_command_prints_what_the_tutorial_shows() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["programs", "integer_programs"] {
        fs::create_dir(folder.path().join(name)).unwrap();
        for (_, path) in fixtures(name) {
            let copy = folder.path().join(name).join(path.file_name().unwrap());
            fs::copy(path, copy).unwrap();
        }
    }
    let search_path = format!(
        "{}:{}",
        path_of("").display(),
        std::env::var("PATH").unwrap()
    );
    let tutorial = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let blocks = tutorial
        .split("```console")
        .skip(1)
        .map(|block| block.split("\n```").next().unwrap());
    let exchanges: Vec<&str> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert!(exchanges.len() >= 5);
    for exchange in exchanges {
        let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let mut shell = Command::new("sh");
        let printed = finish(
            shell
                .args(["-c", line])
                .env("PATH", &search_path)
                .current_dir(folder.path().join("programs")),
            b"",
        )
        .out;
        // Three dots stand for lines that are left out.
        match shown
            .strip_prefix("...\n")
            .and_then(|part| part.strip_suffix("\n..."))
        {
            Some(part) => crate::support::assert_contains(&printed, part),
            None => assert_eq!(printed.trim_end(), shown, "{line}"),
        }
    }
}
