//! Keeps a search within `ulimit -v` and `ulimit -d`, past which an allocation aborts the process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};

use super::threads::STACK_BYTES;
use crate::work::Deadline;
use std::time::Duration;

/// The allocator maps this much at a time.
const BLOCK_BYTES: usize = 32 << 20;
/// A thread's stack and first block.
const THREAD_BYTES: usize = STACK_BYTES + BLOCK_BYTES;
/// Under a limit on memory, there is one thread for this much room.
const ROOM_PER_THREAD: usize = 4 * THREAD_BYTES;
/// The stack of the thread that watches the room. Its block stands in for the caller's, which has one.
const WATCHER_BYTES: usize = 4 << 20;
/// How often that thread looks.
const BETWEEN_LOOKS: Duration = Duration::from_millis(1);

/// The bytes that the process may still map, if there is a limit.
#[cfg(target_os = "linux")]
pub fn room() -> Option<usize> {
    use rustix::process::{Resource, getrlimit};

    let under = |(resource, field): (Resource, &str)| {
        let limit = usize::try_from(getrlimit(resource).current?).ok()?;
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let used = status.lines().find_map(|line| line.strip_prefix(field))?;
        let kibibytes: usize = used.split_whitespace().next()?.parse().ok()?;
        Some(limit.saturating_sub(kibibytes << 10))
    };
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")]
        .into_iter()
        .filter_map(under)
        .min()
}

#[cfg(not(target_os = "linux"))]
pub fn room() -> Option<usize> {
    None
}

/// Runs `search` on as many of `jobs` threads as fit, and interrupts it once it has taken half of
/// the room that they leave. The other half is for tables that double, and for the certificate.
pub fn within<T>(
    room_at_start: usize,
    jobs: usize,
    deadline: &Deadline,
    search: impl FnOnce(&Deadline, usize) -> Result<T, String>,
) -> Result<(T, bool), String> {
    if room_at_start < THREAD_BYTES + WATCHER_BYTES {
        let cause = "the limit on memory (ulimit -v or -d) leaves no room for it";
        return Err(cause.to_owned());
    }
    let jobs = jobs.min(room_at_start / ROOM_PER_THREAD).max(1);
    let least_room = ((room_at_start - jobs * THREAD_BYTES) / 2).max(BLOCK_BYTES + WATCHER_BYTES);
    let is_interrupted = || {
        let flag = deadline.interrupt.as_ref();
        flag.is_some_and(|flag| flag.load(Ordering::Relaxed))
    };
    let stop = Arc::new(AtomicBool::new(is_interrupted()));
    let mut watched = deadline.clone();
    watched.interrupt = Some(Arc::clone(&stop));
    let flag = &stop;
    let answer = std::thread::scope(|scope| {
        let (searching, ended) = channel::<()>();
        let watch = move || {
            while ended.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
                if is_interrupted() || room().is_some_and(|room| room < least_room) {
                    flag.store(true, Ordering::Relaxed);
                }
            }
        };
        let watcher = std::thread::Builder::new()
            .spawn_scoped(scope, watch)
            .map_err(|error| error.to_string())?;
        let answer = search(&watched, jobs);
        drop(searching);
        // Joining returns the thread's memory before another search asks how much there is.
        drop(watcher.join());
        answer
    });
    Ok((answer?, stop.load(Ordering::Relaxed) && !is_interrupted()))
}
