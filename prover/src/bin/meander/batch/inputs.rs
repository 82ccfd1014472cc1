//! Finds the problems of a batch, and a place for each one's certificate.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use meander_schema::problem::is_xtc;
use meander_schema::text::read_file;
use walkdir::{DirEntry, WalkDir};

use crate::Failure;

/// In a folder, files with these endings are problems, and `.xml` files that hold XTC.
const ENDINGS: [&str; 6] = ["ari", "trs", "ptrs", "srs", "its", "koat"];
/// So many bytes of an XML file show what it is.
const GLANCE: usize = 64 << 10;

pub struct Input {
    pub path: PathBuf,
    pub certificate: Option<PathBuf>,
}

/// The absolute path without `.` and `..`.
pub fn identity(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for component in absolute.components() {
        match component {
            Component::ParentDir => {
                // Above a link is what is above its target.
                plain = plain.canonicalize().unwrap_or(plain);
                plain.pop();
            }
            other => plain.push(other),
        }
    }
    plain
}

/// The problems below a folder, in order. What cannot be listed is kept, to be reported in its row.
fn problems_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let is_problem = |path: &Path| {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        ENDINGS.iter().any(|known| ending == *known)
            || (ending == "xml"
                && path.is_file()
                && read_file(path, GLANCE).map_or(true, |start| is_xtc(&start)))
    };
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let entries = walk.into_iter().filter_entry(is_visible);
    entries.filter_map(move |entry| match entry {
        Ok(entry) => {
            (!entry.file_type().is_dir() && is_problem(entry.path())).then(|| entry.into_path())
        }
        Err(error) => error
            .path()
            .filter(|path| error.loop_ancestor().is_none() && (path.is_dir() || is_problem(path)))
            .map(Path::to_owned),
    })
}

/// Certificates mirror the problems' places below the folder that all `paths` share.
pub fn find(paths: &[PathBuf], out: Option<&Path>) -> Result<Vec<Input>, Failure> {
    let mut files: Vec<PathBuf> = Vec::new();
    let mut shared = identity(&paths[0]);
    for path in paths {
        let (before, mut folder) = (files.len(), identity(path));
        if path.is_dir() {
            files.extend(problems_in(path));
        } else {
            files.push(path.clone());
            folder.pop();
        }
        if files.len() == before {
            let path = path.display();
            super::tell(&format!(
                "warning: {path} holds no .ari, .trs, .ptrs, .srs or XTC file"
            ));
        }
        while !folder.starts_with(&shared) && shared.pop() {}
    }
    if files.is_empty() {
        return Err(Failure::new("there is no problem to work on"));
    }
    let input = |path: PathBuf| {
        let depth = shared.components().count();
        let mut name =
            PathBuf::from_iter(identity(&path).components().skip(depth)).into_os_string();
        name.push(".xml");
        let certificate = out.map(|out| out.join(name));
        Input { path, certificate }
    };
    let files = files.into_iter().unique_by(|file| identity(file));
    Ok(files.map(input).collect())
}

/// Refuses a run in which a certificate or the results would replace a file that it reads, or one
/// another.
pub fn protect<'a>(
    inputs: &'a [Input],
    expected: Option<&Path>,
    results: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let read = inputs.iter().map(|input| &*input.path).chain(expected);
    let place = |path: &Path| path.canonicalize().ok().filter(|place| place.is_file());
    let mut taken: HashMap<PathBuf, &Path> =
        read.filter_map(|path| Some((place(path)?, path))).collect();
    let certificates = inputs.iter().flat_map(|input| &input.certificate);
    for path in certificates.chain(results) {
        if let Some(other) = place(path).and_then(|place| taken.insert(place, path)) {
            let (path, other) = (path.display(), other.display());
            let cause = format!("writing {path} would overwrite {other}");
            return Err(Failure::new(cause));
        }
    }
    Ok(())
}
