//! The memory that the advisor quotes is what the algorithms take. It is alone in its program, since
//! the meter counts every thread.

use moir_anderson::{OneTimeCompact, OneTimeFolded, OneTimeGrid};
use renaming_advisor::{Needs, advise};
use renaming_core::{SizeError, memory::Native};
use renaming_harness::Meter;
use renaming_harness::renaming::{Algorithm, Visitor, visit_algorithms};

#[global_allocator]
static METER: Meter = Meter;

#[track_caller]
fn assert_close<T>(name: &str, quoted: f64, build: impl FnOnce() -> Result<T, SizeError>) {
    let taken = Meter::bytes(build).unwrap().1.unwrap();
    let close = taken <= 1.15 * quoted + 256.0 && quoted <= 2.0 * taken + 65_536.0;
    assert!(close, "{name} takes {taken} bytes, and the advisor says {quoted}");
}

struct Each;

impl Visitor for Each {
    fn visit<A: Algorithm>(&mut self) {
        let Some(profile) = A::PROFILE else { return };
        for k in [3, 100, 100_000].into_iter().filter(|&k| k <= profile.max_capacity) {
            assert_close(profile.type_name, (profile.bytes)(k as f64), || A::build(k, Native));
        }
    }
}

#[test]
fn quoted_memory_is_close_to_the_real() {
    visit_algorithms(&mut Each);
    let quoted = |names_below| {
        let mut needs = Needs::new(2, Some(30));
        (needs.one_time, needs.reads_and_writes_only, needs.names_below) =
            (true, true, names_below);
        advise(&needs).unwrap().bytes.unwrap() as f64
    };
    assert_close("OneTimeGrid", quoted(None), || OneTimeGrid::try_new(30));
    assert_close("OneTimeFolded", quoted(Some(255)), || OneTimeFolded::try_new(30));
    assert_close("OneTimeCompact", quoted(Some(59)), || OneTimeCompact::try_new(30));
}
