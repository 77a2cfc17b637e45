//! What steps cost, and the cache model behind the count of transfers.

use std::ops::{Add, Sub};

use foldhash::HashMap;

use crate::{Access, Op};

const LINE: usize = 64;

/// The cost of an operation, a thread or a run.
///
/// # The cache model
///
/// Each thread has a core of its own with an unbounded cache of 64-byte lines, and words lie where they
/// really do. A step is a *transfer* if it loads from a line that only other cores have, or writes to
/// a line that any other core has. A load adds a copy, and a write removes all others. So a load and
/// then a swap of another core's line are two transfers, and the first touch of a line is none.
///
/// Only atomics are seen. If an algorithm does not align its arrays, the count depends a little on
/// where the allocator put them.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::SeqCst};
/// use renaming_sim::{Sim, Simulation, schedulers::LockStep};
/// use std::rc::Rc;
///
/// let word = Rc::new(Atomic::<u8, Sim>::new(0));
/// let cost = Simulation::scope(0, |sim| {
///     sim.spawn_each(3, &word, |word, _| word.store(1, SeqCst));
///     sim.run(&mut LockStep::new()).map(|()| sim.cost())
/// })?;
/// assert_eq!((cost.steps, cost.transfers), (3, 2));
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cost {
    /// Atomic accesses and pauses.
    pub steps: u64,
    /// The steps that were read-modify-writes.
    pub read_modify_writes: u64,
    /// The steps that moved a cache line between cores.
    pub transfers: u64,
}

impl Cost {
    pub(crate) fn of_step(op: Op, transfer: bool) -> Self {
        Self {
            steps: 1,
            read_modify_writes: op.is_read_modify_write().into(),
            transfers: transfer.into(),
        }
    }

    fn combine(self, other: Self, op: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            steps: op(self.steps, other.steps),
            read_modify_writes: op(self.read_modify_writes, other.read_modify_writes),
            transfers: op(self.transfers, other.transfers),
        }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, u64::add)
    }
}

/// What was spent since an `earlier` cost. A greater one overflows, as with integers.
impl Sub for Cost {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        self.combine(earlier, u64::sub)
    }
}

/// Which cores have a copy of each line.
#[derive(Default)]
pub(crate) struct Caches(HashMap<usize, Copies>);

/// Most lines have one copy, and looking at that one follows no pointer.
struct Copies {
    /// The core that wrote the line last, or else touched it first.
    owner: u16,
    readers: Vec<u16>,
}

impl Caches {
    /// Applies the access, and says whether it was a transfer.
    #[inline]
    pub(crate) fn touch(&mut self, core: u16, access: Access) -> bool {
        if access.op == Op::Pause {
            return false;
        }
        let untouched = || Copies { owner: core, readers: Vec::new() };
        let Copies { owner, readers } =
            self.0.entry(access.address / LINE).or_insert_with(untouched);
        if access.op.writes() {
            let others_have_it = *owner != core || !readers.is_empty();
            *owner = core;
            readers.clear();
            return others_have_it;
        }
        let missed = *owner != core && !readers.contains(&core);
        if missed {
            readers.push(core);
        }
        missed
    }
}
