//! TL2's commit: lock, tick, validate, write, unlock.
//!
//! A transaction takes effect at the moment when it holds all its locks. Validation shows that what
//! it read was still in place then. It compares versions for equality and never consults the clock,
//! so transactions that write are serializable on any clock.
//!
//! No user code runs while a lock is held, so no panic can leave one behind. And only the transaction
//! that runs alone ever waits while it holds one, so there is no deadlock.

use renaming_core::memory::Memory;
use renaming_core::memory::Ordering::Relaxed;

use crate::Transaction;
use crate::lock::Stamp;

impl<M: Memory> Transaction<'_, '_, M> {
    /// Makes the writes visible, or says that the transaction must run again.
    #[inline(always)]
    pub(crate) fn commit(&mut self) -> bool {
        let (stm, alone) = (self.snapshot.stm, self.snapshot.alone.is_some());
        if self.log.writes.entries.is_empty() {
            return true;
        }
        let Some(latest_version) = self.lock_write_set() else { return false };
        // Orders the locks before the loads of the gate, the clock and the read set: of two commits
        // that each read what the other writes, one sees the other's lock. It also releases the
        // locks and the new boxes to whoever loads a new value or the ticked clock.
        M::fence_after_update();
        if !alone && stm.gate.is_closed() {
            self.unlock_first(self.log.writes.entries.len());
            stm.gate.wait();
            return false;
        }
        let write_version = stm.clock.write_version(self.snapshot.read_version);
        if !alone && !self.validate_read_set() {
            self.unlock_first(self.log.writes.entries.len());
            return false;
        }
        // Where stamps run ahead of the clock, a variable may have a later one already.
        self.write_back(Stamp::new(write_version.max(latest_version + 1)));
        true
    }

    /// The latest version among the locked variables, or `None` with no lock held.
    #[inline(always)]
    fn lock_write_set(&mut self) -> Option<u64> {
        let mut latest_version = 0;
        for (locked, write) in self.log.writes.entries.iter_mut().enumerate() {
            let lock = &write.slot.lock;
            write.before = loop {
                match lock.try_lock() {
                    Some(stamp) => break stamp,
                    // Whoever holds it will find the gate closed, and let go.
                    None if self.snapshot.alone.is_some() => lock.wait(),
                    None => {
                        self.unlock_first(locked);
                        // Running again before the holder is done would only use up patience.
                        lock.wait();
                        return None;
                    }
                }
            };
            latest_version = latest_version.max(write.before.version());
        }
        Some(latest_version)
    }

    #[cold]
    fn unlock_first(&self, count: usize) {
        for write in &self.log.writes.entries[..count] {
            write.slot.lock.unlock(write.before);
        }
    }

    #[inline(always)]
    fn validate_read_set(&self) -> bool {
        self.log.reads.iter().all(|&(slot, version)| {
            let now = match self.log.writes.get(slot) {
                Some(locked_by_us) => Some(locked_by_us.before),
                None => slot.lock.recheck(),
            };
            now.is_some_and(|stamp| stamp.version() == version)
        })
    }

    #[inline(always)]
    fn write_back(&mut self, stamp: Stamp) {
        let mut more_to_do = false;
        for write in &mut self.log.writes.entries {
            let new = write.word;
            if write.free.is_some() {
                write.word = write.slot.value.load(Relaxed);
            }
            write.slot.value.store(new, Relaxed);
            write.slot.lock.unlock(stamp);
            more_to_do |= write.free.is_some() | write.before.is_watched();
        }
        if more_to_do {
            self.retire_and_wake();
        }
    }

    #[inline(never)]
    fn retire_and_wake(&mut self) {
        let stm = self.snapshot.stm;
        for write in &mut self.log.writes.entries {
            if let Some(replaced) = write.take_box() {
                stm.graveyard.retire(replaced, self.snapshot.guard.as_ref());
            }
        }
        let watched = self.log.writes.entries.iter().filter(|write| write.before.is_watched());
        stm.waiters.wake(watched.map(|write| write.slot.address()));
    }
}
