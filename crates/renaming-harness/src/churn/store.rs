//! The simplest kind of contestant: its keys are bare integers, and a thread keeps at most a hint.

use sbitmap::Sbitmap;

use super::contestant::Contestant;

/// Hands out integers and takes them back.
pub trait Store: Sync {
    /// Whether it can list the keys in use.
    const SCANS: bool = false;
    /// Whether its keys mean anything. A limit's do not.
    const UNIQUE: bool = true;

    /// What it hands out.
    type Key: Copy + Send + TryInto<usize>;

    /// `hint` is the thread's own. A refusal is tried again.
    fn take(&self, hint: &mut usize) -> Option<Self::Key>;

    /// If it can tell that `key` is not out, it panics: two threads were given that key.
    fn give(&self, key: Self::Key, hint: &mut usize);

    /// The hint that `thread` starts with.
    fn first_hint(&self, thread: usize) -> usize {
        thread
    }

    /// Calls `each` with every key in use.
    fn for_each_held(&self, _each: impl FnMut(usize)) {}
}

/// A [`Store`] as a [`Contestant`].
pub(crate) struct Keyed<S>(pub(crate) S);

impl<S: Store> Contestant for Keyed<S> {
    const SCANS: bool = S::SCANS;
    const UNIQUE: bool = S::UNIQUE;
    type Local<'a>
        = usize
    where
        S: 'a;
    type Name<'a>
        = S::Key
    where
        S: 'a;

    fn local(&self, thread: usize) -> usize {
        self.0.first_hint(thread)
    }

    #[inline(always)]
    fn try_take(&self, hint: &mut usize) -> Option<S::Key> {
        self.0.take(hint)
    }

    #[inline(always)]
    fn give(&self, key: S::Key, hint: &mut usize) {
        self.0.give(key, hint);
    }

    #[inline(always)]
    fn give_all(&self, held: &mut Vec<S::Key>, hint: &mut usize) {
        held.iter().for_each(|&key| self.0.give(key, hint));
        held.clear();
    }

    fn index(&self, key: &S::Key) -> usize {
        (*key).try_into().ok().expect("a key that is checked fits a usize")
    }

    #[inline]
    fn for_each_held(&self, each: impl FnMut(usize)) {
        self.0.for_each_held(each);
    }
}

impl Store for Sbitmap {
    const SCANS: bool = true;
    type Key = usize;

    #[inline(always)]
    fn take(&self, hint: &mut usize) -> Option<usize> {
        self.get(hint)
    }

    #[inline(always)]
    fn give(&self, index: usize, hint: &mut usize) {
        self.put(index, hint);
    }

    /// Hints start far apart, by the golden ratio, as the kernel's random ones do.
    fn first_hint(&self, thread: usize) -> usize {
        ((thread as f64 * 0.618_034).fract() * self.depth() as f64) as usize
    }

    fn for_each_held(&self, each: impl FnMut(usize)) {
        (0..self.depth()).filter(|&index| self.test_bit(index)).for_each(each);
    }
}

/// The usual way to hand out integers, and a peer in more than one family.
pub type LockedSlab = parking_lot::Mutex<slab::Slab<()>>;

impl Store for LockedSlab {
    const SCANS: bool = true;
    type Key = usize;

    #[inline(always)]
    fn take(&self, _: &mut usize) -> Option<usize> {
        Some(self.lock().insert(()))
    }

    #[inline(always)]
    fn give(&self, index: usize, _: &mut usize) {
        self.lock().remove(index);
    }

    fn for_each_held(&self, each: impl FnMut(usize)) {
        self.lock().iter().map(|(index, ())| index).for_each(each);
    }
}
