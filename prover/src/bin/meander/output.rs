//! Writes a result to a path that the user named, and loses nothing that is there.

mod replace;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use filedescriptor::FileDescriptor;
use same_file::Handle;

use crate::{Failure, files};
pub use replace::exit_between_writes;

const MOST_LINKS: usize = 40;

/// A path that was found to be writable.
pub struct Output<'a> {
    pub path: &'a Path,
    target: Target,
}

enum Target {
    /// An open descriptor, a device or a pipe, which is added to.
    Stream(File),
    /// A file that is replaced whole or not at all. It is no link, and need not exist.
    File(PathBuf),
}

impl Output<'_> {
    pub fn open(path: &Path) -> Result<Output<'_>, Failure> {
        let target = target(path).map_err(|error| Failure::cannot("write", path, &error))?;
        Ok(Output { path, target })
    }

    pub fn write(self, content: &str) -> Result<(), Failure> {
        let write = |mut file: &File| file.write_all(content.as_bytes());
        let written = match self.target {
            Target::Stream(stream) => write(&stream),
            Target::File(file) => replace::replace(&file, write),
        };
        written.map_err(|error| Failure::cannot("write", self.path, &error))
    }
}

/// Shares the descriptor's position, which opening its file anew would not.
fn shared(descriptor: &impl filedescriptor::AsRawFileDescriptor) -> io::Result<Target> {
    let copy = FileDescriptor::dup(descriptor).and_then(|copy| copy.as_file());
    let mut stream = copy.map_err(|_| io::Error::other("the descriptor is not open"))?;
    // This fails if it is open only for reading.
    stream.write(&[]).map(|_| Target::Stream(stream))
}

fn target(path: &Path) -> io::Result<Target> {
    if files::is_open_as(path, Handle::stdout()) {
        return shared(&io::stdout());
    } else if files::is_open_as(path, Handle::stderr()) {
        return shared(&io::stderr());
    }
    let append = |path: &Path| File::options().append(true).open(path);
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        #[cfg(unix)]
        if fs::canonicalize("/dev/fd").is_ok_and(|descriptors| descriptors == folder)
            && let Some(Ok(number)) = path
                .file_name()
                .map(|name| name.to_string_lossy().parse::<i32>())
        {
            return shared(&number);
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() && !folder.starts_with("/proc") => {
                path = folder.join(fs::read_link(&path)?);
                continue;
            }
            Ok(found) if !found.is_file() => return append(&path).map(Target::Stream),
            // The system would let root write it.
            Ok(found) if found.permissions().readonly() => {
                return Err(io::Error::other("the file is read-only"));
            }
            Ok(_) => drop(append(&path)?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        return replace::try_folder(&path).map(|()| Target::File(path));
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
