//! The public type, its constructors and its size.

use core::fmt;

use renaming_core::memory::Ordering::{Acquire, Relaxed};
use renaming_core::memory::{Inspect, Memory, Native, Visit};
use renaming_core::{Full, Renaming, Seen, SizeError};

use crate::SlabKey;
use crate::readers::Readers;
use crate::room::Room;
use crate::segments::{MOST_SLOTS, SEGMENTS, Segments};
use crate::slot::{self, FREE, PHASE};
use crate::stash::Stashes;

/// Values under small keys, for any number of threads.
///
/// | | |
/// |---|---|
/// | Insert | usually no read-modify-write, as each thread keeps a few free slots; lock-free |
/// | [`get`](Self::get) | one read-modify-write, or two if `T` has a destructor, on the thread's own line from its second read on; lock-free |
/// | [`remove`](Self::remove) | one compare-and-swap; lock-free |
/// | [`take`](Self::take) | the same, but it waits for the value's readers |
/// | Memory | about 10¼ bytes beside each value, in segments that double; 3 KiB; and 1 KiB a thread |
///
/// A value never moves while it is in the slab. Its key finds nothing once it is removed, and that lasts
/// until the same slot has been reused 2<sup>32</sup> times. If [`shrink_to_fit`](Self::shrink_to_fit) is
/// called, it lasts for at least 2<sup>31</sup> further removals.
///
/// ```
/// use renaming_slab::Slab;
///
/// static SESSIONS: Slab<String> = Slab::new();
///
/// let key = SESSIONS.insert("ann".to_owned());
/// let reader = SESSIONS.get(key).unwrap();
/// assert!(std::thread::spawn(move || SESSIONS.remove(key)).join().unwrap());
/// assert!(SESSIONS.get(key).is_none());
/// assert_eq!(*reader, "ann"); // it is dropped when this last reader leaves
/// ```
///
/// A thread's first insert or removal in a growing slab allocates, and takes a thread number, which registers a
/// thread-local destructor. A growing slab is not for signal handlers, nor to be shared by libraries that each
/// link their own copy of this crate.
///
/// Threads share values and drop each other's, so sharing a slab needs `T: Send + Sync`.
///
/// ```compile_fail,E0277
/// fn share(_: &impl Sync) {}
/// share(&renaming_slab::Slab::<std::cell::Cell<u8>>::new());
/// ```
pub struct Slab<T, R: Renaming = Growing, M: Memory = Native> {
    pub(crate) segments: Segments<T, M>,
    pub(crate) readers: Readers<M>,
    /// This and the room are unused if there are `names`.
    pub(crate) stashes: Stashes<T, M>,
    pub(crate) room: Room<M>,
    pub(crate) names: Option<R>,
}

/// Stands in the place of a [`Renaming`] in a [`Slab`] that finds its own slots and grows. It has no values.
///
/// ```
/// use renaming_slab::{Growing, Slab};
///
/// let slab: Slab<u8, Growing> = Slab::<u8>::new();
/// assert_eq!(slab.capacity(), 0);
/// ```
#[derive(Debug)]
pub enum Growing {}

// SAFETY: there is no value to call these on.
unsafe impl Renaming for Growing {
    fn capacity(&self) -> usize {
        match *self {}
    }

    fn namespace(&self) -> usize {
        match *self {}
    }

    fn acquire_index(&self) -> Result<usize, Full> {
        match *self {}
    }

    unsafe fn release_index(&self, _: usize) {
        match *self {}
    }

    fn scan(&self, _: usize) -> Option<Seen> {
        match *self {}
    }
}

impl<T> Slab<T> {
    /// An empty slab that grows as needed, to just under 2<sup>31</sup> values. It allocates nothing yet.
    pub const fn new() -> Self {
        Self {
            segments: Segments::empty(),
            readers: Readers::empty(),
            stashes: Stashes::empty(),
            room: Room::empty(),
            names: None,
        }
    }

    /// As [`new`](Self::new), with room for `capacity` values, as by [`reserve`](Self::reserve).
    ///
    /// # Panics
    ///
    /// Where [`try_reserve`](Self::try_reserve) returns an error.
    #[track_caller]
    pub fn with_capacity(capacity: usize) -> Self {
        let slab = Self::new();
        slab.reserve(capacity);
        slab
    }
}

impl<T, R: Renaming> Slab<T, R> {
    /// A slab whose indices are the names of `names`. It has their capacity, and allocates a slot for each
    /// of the namespace at once and nothing later.
    ///
    /// ```
    /// let slab = renaming_slab::Slab::over(moir_anderson::Bitmap::new(2));
    /// assert_eq!([slab.insert('a').index(), slab.insert('b').index()], [0, 1]);
    /// assert!(slab.try_insert('c').is_err());
    /// ```
    ///
    /// # Panics
    ///
    /// Where [`try_over`](Self::try_over) returns an error.
    #[track_caller]
    pub fn over(names: R) -> Self {
        match Self::try_over(names) {
            Ok(slab) => slab,
            Err(error) => panic!("cannot make a Slab: {error}"),
        }
    }

    /// As [`over`](Self::over), without the panic.
    ///
    /// # Errors
    ///
    /// If the namespace is about 2<sup>31</sup> or more, or the memory is refused.
    pub fn try_over(names: R) -> Result<Self, SizeError> {
        Self::try_over_in(names, Native)
    }
}

impl<T, M: Memory> Slab<T, Growing, M> {
    /// A growing slab in another memory, such as loom's or the simulator's.
    pub fn new_in(_memory: M) -> Self {
        Self::with_parts(MOST_SLOTS, None)
    }

    /// Makes room for `additional` values more than [`len`](Self::len) counts, beside the free slots that other
    /// threads may keep. For threads that have yet to use the slab, add 64 each: see
    /// [`capacity`](Self::capacity).
    ///
    /// # Panics
    ///
    /// Where [`try_reserve`](Self::try_reserve) returns an error.
    #[track_caller]
    pub fn reserve(&self, additional: usize) {
        if let Err(error) = self.try_reserve(additional) {
            panic!("cannot grow a Slab: {error}");
        }
    }

    /// As [`reserve`](Self::reserve), without the panic.
    ///
    /// # Errors
    ///
    /// If that would be about 2<sup>31</sup> values or more, or the memory is refused.
    pub fn try_reserve(&self, additional: usize) -> Result<(), SizeError> {
        let kept = if additional > 0 { self.stashes.most_kept_by_others() } else { 0 };
        let wanted = (self.len() + kept).saturating_add(additional);
        self.grow_to(SizeError::check("a slab's capacity", wanted, 0..=MOST_SLOTS)?)?;
        if additional > 0 {
            self.stashes.open();
        }
        Ok(())
    }

    /// Frees each segment that has no value in it. Values never move, so one that stays keeps its segment.
    ///
    /// Stale keys stay stale. For their sake a segment is also kept while one of its slots is
    /// 2<sup>31</sup> reuses ahead of where it began.
    pub fn shrink_to_fit(&mut self) {
        // SAFETY: nobody else has the slab.
        unsafe { self.recover::<true>() };
        self.stashes.close();
        for segment in 0..SEGMENTS {
            let first = self.segments.first_generation[segment];
            let reuses =
                self.segments.get(segment).unwrap_or(&[]).iter().try_fold(0, |most, slot| {
                    let seen = slot.state.load(Relaxed);
                    (seen & PHASE == FREE)
                        .then(|| slot::generation(seen).wrapping_sub(first).max(most))
                });
            if let Some(reuses) = reuses.filter(|&reuses| reuses < 1 << 31) {
                self.segments.first_generation[segment] = first.wrapping_add(reuses);
                drop(self.segments.take(segment));
                self.room.free(segment);
            }
        }
        if self.capacity() == 0 {
            self.readers.free();
        }
    }
}

impl<T, R: Renaming, M: Memory> Slab<T, R, M> {
    /// As [`try_over`](Slab::try_over), in another memory.
    ///
    /// # Errors
    ///
    /// As [`try_over`](Slab::try_over).
    pub fn try_over_in(names: R, _memory: M) -> Result<Self, SizeError> {
        let namespace = SizeError::check("a slab's namespace", names.namespace(), 0..=MOST_SLOTS)?;
        let slab = Self::with_parts(namespace, Some(names));
        slab.grow_to(namespace)?;
        Ok(slab)
    }

    fn with_parts(limit: usize, names: Option<R>) -> Self {
        Self {
            segments: Segments::new(limit),
            readers: Readers::new(),
            stashes: Stashes::new(),
            room: Room::new(),
            names,
        }
    }

    /// How many values fit: before it has to grow, or by the capacity of its names.
    ///
    /// Each thread keeps up to 64 free slots of a growing slab for its own inserts. So other threads may make
    /// it grow sooner by that many.
    pub fn capacity(&self) -> usize {
        self.names.as_ref().map_or_else(|| self.segments.capacity(), R::capacity)
    }

    /// How many values [`iter`](Self::iter) would yield. There is no shared count, so it reads every slot.
    pub fn len(&self) -> usize {
        self.segments.iter().filter(|(index, slot)| slot.key(*index).is_some()).count()
    }

    /// Whether [`iter`](Self::iter) would yield nothing.
    pub fn is_empty(&self) -> bool {
        self.segments.next_live(&mut 0).is_none()
    }

    /// Whether `key` finds a value.
    #[inline]
    pub fn contains(&self, key: SlabKey) -> bool {
        self.segments
            .slot(key.index())
            .is_some_and(|slot| slot::is_live(slot.state.load(Acquire), key))
    }

    fn grow_to(&self, slots: usize) -> Result<(), SizeError> {
        // The segment is chosen first, so that one which another thread adds meanwhile is counted.
        while let Some(segment) = self.segments.first_missing() {
            if self.segments.capacity() >= slots {
                break;
            }
            self.grow(segment)?;
        }
        Ok(())
    }

    /// The slots come last, so whoever sees them sees the rest.
    #[cold]
    pub(crate) fn grow(&self, segment: usize) -> Result<(), SizeError> {
        self.readers.fill()?;
        if self.names.is_none() {
            self.room.fill(segment)?;
        }
        self.segments.fill(segment)
    }
}

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, R: Renaming, M: Memory> Drop for Slab<T, R, M> {
    /// The names may be borrowed, and outlive the slab.
    fn drop(&mut self) {
        let Some(names) = &self.names else { return };
        for (index, slot) in self.segments.iter() {
            if slot.state.load(Relaxed) & PHASE != FREE {
                // SAFETY: a slot is out of phase `FREE` only while the slab holds its name.
                unsafe { names.release_index(index) };
            }
        }
    }
}

impl<T, R: Renaming + Inspect, M: Memory> Inspect for Slab<T, R, M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        for (segment, slots) in self.segments.slots.iter().enumerate() {
            visit(slots.word(), format_args!("segment {segment}"));
        }
        for (index, slot) in self.segments.iter() {
            visit(&slot.state, format_args!("slot {index}"));
        }
        self.readers.inspect(visit);
        match &self.names {
            Some(names) => names.inspect(visit),
            None => self.room.inspect(visit),
        }
    }
}

impl Inspect for Growing {
    fn inspect(&self, _: &mut Visit<'_>) {
        match *self {}
    }
}

/// Shows no value, since reading one would make a `take` on another thread wait.
impl<T, R: Renaming, M: Memory> fmt::Debug for Slab<T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Slab")
            .field("len", &self.len())
            .field("capacity", &self.capacity())
            .finish_non_exhaustive()
    }
}
