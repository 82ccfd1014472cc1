//! How much a virtual machine's host holds its cores back. Times are only as good as that is little.

use std::time::Instant;

/// Linux counts processor time in hundredths of a second.
const TICKS_PER_SECOND: f64 = 100.0;

/// The `steal` column of `/proc/stat`, over all cores.
fn stolen_seconds() -> Option<f64> {
    let statistics = std::fs::read_to_string("/proc/stat").ok()?;
    let ticks: f64 = statistics.split_whitespace().nth(8)?.parse().ok()?;
    Some(ticks / TICKS_PER_SECOND)
}

/// Runs the job, and returns the time stolen meanwhile as a share of one core, where that is known.
pub fn stolen_during(job: impl FnOnce()) -> Option<f64> {
    let (start, before) = (Instant::now(), stolen_seconds());
    job();
    Some((stolen_seconds()? - before?) / start.elapsed().as_secs_f64())
}
