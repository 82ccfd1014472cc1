//! Pairs stored certificates with their problems, as `meander batch --out` lays them out.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Each certificate at or below `path`, with its problem below `problems`.
pub fn pairs(path: &Path, problems: &Path) -> io::Result<Vec<(PathBuf, PathBuf)>> {
    if !path.is_dir() {
        let name = path.file_stem().unwrap_or_default();
        return Ok(vec![(path.to_owned(), problems.join(name))]);
    }
    let mut found: Vec<(PathBuf, PathBuf)> = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = entry.file_name();
        let path = entry.path();
        if name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if path.is_dir() {
            found.extend(pairs(&path, &problems.join(name))?);
        } else if path.extension().is_some_and(|ending| ending == "xml") {
            found.extend(pairs(&path, problems)?);
        }
    }
    found.sort();
    Ok(found)
}
