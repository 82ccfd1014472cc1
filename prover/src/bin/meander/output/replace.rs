//! Replaces a file whole or not at all, and leaves nothing else behind.
//!
//! The content goes to a *draft* in the same folder, which is then renamed. A draft with a name is
//! removed after an error, but not if the process is killed. So on Linux it gets its name only once
//! it is complete.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::{PoisonError, RwLock};

use tempfile::NamedTempFile;

/// Each thread holds it for reading while it has a draft.
static DRAFTING: RwLock<()> = RwLock::new(());

/// Ends the process once no other thread has a draft, as exiting would not remove that.
pub fn exit_between_writes(code: u8) -> ! {
    let _alone = DRAFTING.write().unwrap_or_else(PoisonError::into_inner);
    std::process::exit(code.into())
}

/// Fails if the file's folder cannot hold a draft.
pub fn try_folder(file: &Path) -> io::Result<()> {
    let _drafting = DRAFTING.read();
    match unnamed::create(folder_of(file)) {
        Some(_) => Ok(()),
        None => named(file, |name| File::create_new(name)).map(drop),
    }
}

/// `write` produces the content. It is called again if a draft without a name cannot be given one.
pub fn replace(file: &Path, write: impl Fn(&File) -> io::Result<()>) -> io::Result<()> {
    let _drafting = DRAFTING.read();
    let fill = |draft: &File| write(draft).and_then(|()| copy_access(file, draft));
    if let Some(draft) = unnamed::create(folder_of(file)) {
        fill(&draft)?;
        if let Ok(draft) = named(file, |name| unnamed::link(&draft, name)) {
            return draft.persist(file).map_err(|failed| failed.error);
        }
    }
    let draft = named(file, |name| File::create_new(name))?;
    fill(draft.as_file())?;
    draft.persist(file).map(drop).map_err(|failed| failed.error)
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Calls `create` with a free name beside the file. Dropping the result removes that name.
fn named<T>(
    file: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new()
        .prefix(".meander")
        .make_in(folder_of(file), create)
}

/// Gives the draft the owner and the permissions of the file, if that exists.
fn copy_access(file: &Path, draft: &File) -> io::Result<()> {
    let Ok(existing) = fs::metadata(file) else {
        return Ok(());
    };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away.
        let _ = fchown(draft, Some(existing.uid()), Some(existing.gid()));
    }
    draft.set_permissions(existing.permissions())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// `None` if that fails, as it does on some file systems.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let draft = open(folder, flags, Mode::from_raw_mode(0o666));
        draft.ok().map(File::from)
    }

    pub fn link(draft: &File, name: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", draft.as_raw_fd());
        Ok(linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_process_that_is_killed_while_it_writes_has_nothing_to_leave_behind() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("proof.xml");
        let entries = || fs::read_dir(folder.path()).unwrap().count();
        fs::write(&file, "old").unwrap();
        let write = |mut draft: &File| {
            draft.write_all(b"new")?;
            assert_eq!((entries(), fs::read(&file)?), (1, b"old".to_vec()));
            Ok(())
        };
        replace(&file, write).unwrap();
        assert_eq!((entries(), fs::read(&file).unwrap()), (1, b"new".to_vec()));
    }
}
