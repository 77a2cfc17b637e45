//! How many steps a second the simulator takes, with the cache model on and a random schedule.

use std::rc::Rc;

use criterion::{BenchmarkId, Criterion, Throughput};
use renaming::{LevelArray, Renaming};
use renaming_sim::schedulers::Random;
use renaming_sim::{Scheduler, Sim, Simulation, stopping};

const STEPS: u64 = 100_000;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("simulator");
    group.throughput(Throughput::Elements(STEPS));
    for threads in [2, 80, 256] {
        let names =
            Rc::new(LevelArray::try_new_in(threads, Sim).expect("the capacity is in range"));
        let mut random = Random::new(1);
        Simulation::scope(1, |sim| {
            sim.spawn_each(threads, &names, |names, _| {
                while !stopping() {
                    drop(names.acquire());
                }
            });
            group.bench_function(BenchmarkId::new("steps", threads), |bencher| {
                bencher.iter(|| {
                    let end = sim.now() + STEPS;
                    sim.run(&mut |sim: &Simulation| random.pick(sim).filter(|_| sim.now() < end))
                });
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
