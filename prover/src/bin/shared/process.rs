//! The allocator and the signals of `meander` and `solver`.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::signal;

/// The search's threads free each other's memory, and would wait for the C library's locks.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The smaller of `ulimit -v` and `ulimit -d`, in bytes.
pub fn memory_limit() -> Option<u64> {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        let limits = [Resource::As, Resource::Data].map(|limit| getrlimit(limit).current);
        limits.into_iter().flatten().min()
    }
    #[cfg(not(target_os = "linux"))]
    None
}

/// mimalloc reserves 1 GiB at once, and glibc 64 MiB for each thread, all of which counts against a
/// limit. They read their settings before `main`, so under a limit the program starts anew.
pub fn fit_allocators_to_limit() {
    const RESERVE: &str = "MIMALLOC_ARENA_RESERVE";
    if memory_limit().is_some()
        && std::env::var_os(RESERVE).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        let mut again = std::process::Command::new(program);
        again.args(std::env::args_os().skip(1));
        again.env(RESERVE, "0").env("MALLOC_ARENA_MAX", "1");
        // If this fails, the settings stay as they are.
        #[cfg(unix)]
        let _ = std::os::unix::process::CommandExt::exec(&mut again);
    }
}

/// From now on, a write past `ulimit -f` fails with an error. By default, SIGXFSZ would kill the
/// process in the middle of it.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    // A signal that cannot be caught keeps its usual effect.
    drop(signal_hook::flag::register(signal::SIGXFSZ, Arc::default()));
}

/// The signals that are ignored, one bit each, where the system tells.
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    u128::from_str_radix(mask?.trim(), 16).ok()
}

/// From now on, a signal that asks the process to end only sets this flag. One that is ignored, as
/// under `nohup`, stays ignored.
pub fn catch_signals() -> Arc<AtomicBool> {
    let (flag, ignored) = (Arc::<AtomicBool>::default(), ignored_signals());
    let mut signals: Vec<c_int> = vec![signal::SIGINT, signal::SIGTERM];
    #[cfg(unix)]
    signals.extend(
        ignored
            .map(|_| signal::SIGHUP)
            .into_iter()
            .chain([signal::SIGXCPU]),
    );
    signals.retain(|signal| ignored.unwrap_or(0) & (1 << (signal - 1)) == 0);
    for signal in signals {
        // A signal that cannot be caught keeps its usual effect.
        let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
    }
    flag
}
