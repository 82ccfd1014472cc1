//! Gives a search its threads, each with a stack for deep terms and long fractions.

use std::num::NonZeroUsize;

use super::memory;
use crate::work::Deadline;

/// No more threads are started, whatever is asked for.
const MOST_JOBS: usize = 256;
/// Deep terms and long fractions recurse, so the search runs on stacks of its own.
pub const STACK_BYTES: usize = 32 << 20;

#[cfg(not(target_family = "wasm"))]
fn on_large_stack<T>(job: impl FnOnce() -> T) -> T {
    stacker::grow(STACK_BYTES, job)
}

/// A WebAssembly module gets its stack when it is linked.
#[cfg(target_family = "wasm")]
fn on_large_stack<T>(job: impl FnOnce() -> T) -> T {
    job()
}

/// Runs `search` with its deadline and its number of threads, which are those of the current pool.
/// Also tells whether it was interrupted for lack of memory.
pub fn with_threads<T: Send>(
    jobs: Option<NonZeroUsize>,
    deadline: &Deadline,
    search: impl FnOnce(&Deadline, usize) -> T + Send,
) -> Result<(T, bool), String> {
    let cores = || std::thread::available_parallelism().ok();
    let jobs = jobs
        .or(deadline.time.and_then(|_| cores()))
        .map_or(1, |jobs| jobs.get().min(MOST_JOBS));
    let run = |deadline: &Deadline, jobs: usize| {
        if jobs == 1 {
            // Waking another core and waiting for it can take longer than a whole search.
            return Ok(on_large_stack(|| search(deadline, 1)));
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs)
            .stack_size(STACK_BYTES)
            .build();
        Ok(pool
            .map_err(|error| error.to_string())?
            .install(|| search(deadline, jobs)))
    };
    match memory::room() {
        Some(room) => memory::within(room, jobs, deadline, run),
        None => Ok((run(deadline, jobs)?, false)),
    }
}
