//! A file of random edges, and the time that a reader takes over it.

use std::io::{self, BufWriter, Write};
use std::time::Instant;

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use renaming_harness::plan::Outcome;
use renaming_harness::{Error, Meter, Sample, Trial};
use tempfile::NamedTempFile;

use super::contestants::{Answer, Solve, with_petgraph};

pub(super) struct Input {
    file: NamedTempFile,
    bytes: u64,
    edges: usize,
    answer: Answer,
}

impl Input {
    pub(super) fn generate(edges: usize, seed: u64) -> io::Result<Self> {
        let ids = edges.div_ceil(5);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let file = NamedTempFile::new()?;
        let mut out = BufWriter::with_capacity(1 << 16, file.as_file());
        let mut all = Vec::with_capacity(edges);
        for _ in 0..edges {
            let [from, to] = [(); 2].map(|()| random.random_range(0..ids as u32));
            writeln!(out, "{from}\t{to}")?;
            all.push((from, to));
        }
        let bytes = out.into_inner()?.metadata()?.len();
        Ok(Self { file, bytes, edges, answer: with_petgraph(&all) })
    }

    pub(super) fn time(&self, solve: Solve, threads: usize, trial: &Trial) -> Outcome {
        let solve = || solve(self.file.path(), threads);
        let usage = (trial.repetition == 0).then(|| Meter::measure(solve).1).flatten();
        let start = Instant::now();
        let answer = solve()?;
        let seconds = start.elapsed().as_secs_f64();
        if answer != self.answer {
            return Err(Error::Wrong(format!(
                "the components and the largest are {answer:?}, and should be {:?}",
                self.answer
            )));
        }
        Ok(Sample::throughput(self.bytes as f64 / seconds)
            .metric("edge_ns", seconds * 1e9 / self.edges as f64)
            .metric("peak_bytes", usage.map(|usage| usage.peak as f64)))
    }
}
