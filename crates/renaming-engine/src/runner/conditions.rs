//! Whether this machine can give a fair measurement now.

use std::time::{Duration, Instant};

use crate::results::Row;
use crate::timing::{has_room, timed_once};
use crate::{Error, Settings, cores};

/// A thread that finds this much time gone between two looks at the clock was not running.
const GAP: Duration = Duration::from_micros(200);
/// The machine is busy if spinning threads lose more than this share of their time.
const BUSY: f64 = 0.1;
/// Long enough for a scheduler to give a rival its turn.
const SAMPLE: Duration = Duration::from_millis(30);
const BETWEEN_SAMPLES: Duration = Duration::from_secs(1);

/// The share of the cores that other programs take, sampled now and then during a comparison.
pub(super) struct Load {
    /// When the next sample is due. Never, if nothing is timed.
    due: Option<Instant>,
    shares: Vec<f64>,
}

impl Load {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { due: (!settings.simulate).then(Instant::now), shares: Vec::new() }
    }

    pub(super) fn sample_if_due(&mut self) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            // If no thread can be started, the benchmark that follows says so.
            let lost = timed_once(cores(), |_| lost_share).map(|(_, lost)| lost);
            self.shares.extend(lost.unwrap_or_default());
            self.due = Some(Instant::now() + BETWEEN_SAMPLES);
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        let share = self.shares.iter().sum::<f64>() / self.shares.len() as f64;
        (share > BUSY).then(|| {
            format!("the machine is busy: other work took {:.0}% of the cores' time", 100.0 * share)
        })
    }
}

fn lost_share() -> f64 {
    let (start, mut lost) = (Instant::now(), Duration::ZERO);
    let mut last = start;
    while last - start < SAMPLE {
        let now = Instant::now();
        if now - last > GAP {
            lost += now - last;
        }
        last = now;
    }
    lost.div_duration_f64(last - start)
}

/// Names the workloads that had more threads than cores, but for the one that says so itself.
pub(super) fn crowding(rows: &[Row]) -> Option<String> {
    let cores = cores();
    let crowded = rows.iter().filter(|row| !row.simulated && row.threads > cores);
    let mut workloads: Vec<_> = crowded.map(|row| row.workload.as_str()).collect();
    workloads.retain(|&workload| workload != "oversubscribed");
    workloads.sort_unstable();
    workloads.dedup();
    (!workloads.is_empty()).then(|| {
        let workloads = workloads.join(", ");
        format!("threads outnumber the cores ({cores}) in {workloads}, so they took turns")
    })
}

/// Refuses threads whose stacks would not fit in the memory that this process may use.
pub(super) fn check_memory(threads: usize, simulated: bool) -> Result<(), Error> {
    let kib_each = if simulated { 640 } else { 2176 };
    let mib = threads * kib_each / 1024;
    if has_room(mib) {
        return Ok(());
    }
    Err(Error::Settings(format!(
        "{threads} threads need about {mib} MiB for their stacks, which is more memory than this \
         process may use; choose fewer with --threads"
    )))
}

#[test]
fn a_machine_is_busy_by_the_mean_of_its_samples() {
    let warning = |shares: &[f64]| Load { due: None, shares: shares.to_vec() }.warning();
    assert_eq!(warning(&[0.0, 0.15, 0.0]), None);
    assert!(warning(&[0.5, 0.1]).unwrap().contains("30%"));
}
