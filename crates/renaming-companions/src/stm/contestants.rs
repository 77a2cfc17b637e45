//! The STMs that are compared.

use relaxed_stm::Clock;
use renaming_harness::Listing;

/// A clock's listing, and the clock for a number of threads.
pub(super) type Entry = (Listing, fn(usize) -> Clock);

pub(crate) const CLOCKS: [Entry; 4] = [
    (Listing::ours("tl2", "TL2 on the default clock: every commit does a fetch-and-add"), |_| {
        Clock::fetch_add()
    }),
    (Listing::ours("tl2-cas", "TL2 on an exact clock that commits try once to increment"), |_| {
        Clock::compare_and_swap()
    }),
    (Listing::ours("tl2-lazy", "TL2 on an exact clock that only aborts advance"), |_| {
        Clock::lazy()
    }),
    (
        Listing::ours("tl2-relaxed", "TL2 on a MultiCounter; serializable with high probability"),
        relaxed_clock,
    ),
];
pub(super) const PEER: Listing =
    Listing::peer("fast-stm", "a lock and an Arc for each variable, and no clock");
pub(super) const LOCK: Listing =
    Listing::baseline("global-lock", "plain data behind one parking_lot mutex, changed in place");

/// The relaxed clock at the size that its documentation advises.
pub(super) fn relaxed_clock(threads: usize) -> Clock {
    Clock::relaxed(threads.saturating_mul(2))
}
