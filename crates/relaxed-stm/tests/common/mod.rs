use relaxed_stm::{Clock, Stm};

/// One `Stm` on each clock, and one whose transactions all run alone.
pub(crate) fn every_stm() -> [Stm; 5] {
    [
        Stm::new(),
        Stm::with_clock(Clock::compare_and_swap()),
        Stm::with_clock(Clock::lazy()),
        Stm::with_clock(Clock::relaxed(4)),
        Stm::new().with_patience(0),
    ]
}
