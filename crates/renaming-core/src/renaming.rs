//! The long-lived renaming trait and its contract, with the guards and the iterator that it returns.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use core::{fmt, iter::FusedIterator, mem::ManuallyDrop};

use crate::{Full, Seen};

/// Long-lived renaming: threads take and give back small unique integers, and a scanner lists
/// those in use.
///
/// # The contract
///
/// 1. **Uniqueness.** No two live guards share an index, and every index is below
///    [`namespace`](Self::namespace). This holds under any load, past the capacity too.
/// 2. **Service.** While at most [`capacity`](Self::capacity) names are held or being acquired,
///    [`acquire`](Self::acquire) succeeds. Past that it returns a unique name or [`Full`], in
///    bounded time, and leaves no damage behind.
/// 3. **Handover.** A release happens-before the next acquire of the same index.
/// 4. **Collect.** [`held`](Self::held) yields every index held throughout the scan, and only
///    indices held at some time during it. A name counts as held from some instant inside its
///    acquire to some instant inside its release. If a scan passes over an index because it was
///    released, that release happens-before whatever follows the scan.
/// 5. **Anywhere.** Acquire, release and collect neither allocate nor register a thread-local
///    destructor. They work in a thread-local destructor, a global allocator and a signal handler.
///
/// # Safety
///
/// Users index `UnsafeCell`s with names, so unsafe code may rely on rules 1, 3 and 4, and on
/// `capacity` and `namespace` never changing. An implementation must uphold all of these.
///
/// # Implementing it
///
/// ```
/// use renaming_core::{Full, Renaming, Seen};
/// use std::sync::atomic::{AtomicBool, Ordering::{AcqRel, Acquire, Release}};
///
/// /// Test-and-set from left to right.
/// struct Flags([AtomicBool; 4]);
///
/// // SAFETY: one swap at a time sees `false`, and it pairs with the releasing store.
/// unsafe impl Renaming for Flags {
///     fn capacity(&self) -> usize { 4 }
///     fn namespace(&self) -> usize { 4 }
///     fn acquire_index(&self) -> Result<usize, Full> {
///         self.0.iter().position(|flag| !flag.swap(true, AcqRel)).ok_or(Full)
///     }
///     unsafe fn release_index(&self, index: usize) {
///         self.0[index].store(false, Release);
///     }
///     fn scan(&self, from: usize) -> Option<Seen> {
///         (from..4).find(|&index| self.0[index].load(Acquire)).map(Seen::one)
///     }
/// }
///
/// let names = Flags(Default::default());
/// let (first, second) = (names.acquire()?, names.acquire()?);
/// drop(first);
/// assert!(names.held().eq([second.index()]));
/// # Ok::<(), Full>(())
/// ```
pub unsafe trait Renaming: Sync {
    /// How many names can be held, or be in the middle of an acquire, with no refusal.
    fn capacity(&self) -> usize;

    /// One more than the greatest index that can be handed out. Size per-name arrays with this.
    fn namespace(&self) -> usize;

    /// Takes a name without a guard. It stays held until [`release_index`](Self::release_index).
    ///
    /// # Errors
    ///
    /// [`Full`], and only when the capacity is exceeded.
    fn acquire_index(&self) -> Result<usize, Full>;

    /// Gives a name back, from any thread.
    ///
    /// # Safety
    ///
    /// `index` is a name of this object that the caller holds and that no guard will release.
    unsafe fn release_index(&self, index: usize);

    /// One stride of a collect: reads upwards from index `from`, and reports a run of indices before
    /// which it found no name held. `None` says that it found none up to the end.
    ///
    /// Any `from` is accepted. Users call [`held`](Self::held), which is a loop over this.
    fn scan(&self, from: usize) -> Option<Seen>;

    /// Takes a name, which goes back when the guard is dropped.
    ///
    /// # Errors
    ///
    /// [`Full`], and only when the capacity is exceeded.
    #[inline]
    fn acquire(&self) -> Result<Name<'_, Self>, Full>
    where
        Self: Sized,
    {
        let index = self.acquire_index()?;
        // SAFETY: the index was acquired just now, and nothing else knows of it.
        Ok(unsafe { Name::from_index(self, index) })
    }

    /// Takes a name whose guard keeps the object alive, for spawned threads and tasks.
    ///
    /// # Errors
    ///
    /// [`Full`], and only when the capacity is exceeded.
    #[cfg(target_has_atomic = "ptr")]
    #[inline]
    fn acquire_owned(self: &Arc<Self>) -> Result<OwnedName<Self>, Full>
    where
        Self: Sized,
    {
        let index = self.acquire_index()?;
        // SAFETY: the index was acquired just now, and nothing else knows of it.
        Ok(unsafe { OwnedName::from_index(Arc::clone(self), index) })
    }

    /// Collect: the indices in use, each at most once, in increasing order.
    ///
    /// This is no snapshot. A name that is acquired or released during the scan may or may not
    /// appear, and two indices that appear need not have been held at the same time.
    ///
    /// # Fences for memory reclamation
    ///
    /// A reclamation scheme needs "the scanner sees the reader, or the reader sees the unlink".
    /// That orders a store before a later load, so each side needs a `fence(SeqCst)`:
    ///
    /// | Reader | Scanner |
    /// |---|---|
    /// | `acquire`, and publish a hazard or an epoch | unlink the node |
    /// | `fence(SeqCst)` | `fence(SeqCst)` |
    /// | load the shared pointer | `held`, and read what each holder published |
    #[inline]
    fn held(&self) -> Held<'_, Self>
    where
        Self: Sized,
    {
        Held { names: Some(self), seen: Seen::NOTHING }
    }
}

/// A held name, from [`Renaming::acquire`]. Dropping it, on any thread, gives the name back.
///
/// ```
#[doc = include_str!("example_names.txt")]
/// let name = names.acquire()?;
/// assert!(name.index() < names.namespace());
/// std::thread::scope(|scope| drop(scope.spawn(move || drop(name))));
/// assert_eq!(names.held().count(), 0);
/// # Ok::<(), renaming_core::Full>(())
/// ```
///
/// It cannot outlive the object that it came from; [`OwnedName`] can.
///
/// ```compile_fail,E0515
/// # use renaming_core::{Name, Renaming};
/// fn escape<R: Renaming + 'static>(names: R) -> Name<'static, R> {
///     names.acquire().unwrap()
/// }
/// ```
#[must_use = "the name is given back as soon as its guard is dropped"]
pub struct Name<'a, R: Renaming> {
    names: &'a R,
    index: usize,
}

impl<'a, R: Renaming> Name<'a, R> {
    /// Puts a guard around a bare index.
    ///
    /// # Safety
    ///
    /// `index` is a name of `names` that the caller holds and that nothing else will release.
    #[inline]
    pub unsafe fn from_index(names: &'a R, index: usize) -> Self {
        Self { names, index }
    }

    /// The name: below [`Renaming::namespace`], and unlike that of every other live guard.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The object that this name came from.
    #[inline]
    pub fn source(&self) -> &'a R {
        self.names
    }

    /// Drops the guard but keeps the name held, until [`Renaming::release_index`] or for ever.
    #[inline]
    #[must_use = "without its index the name can never be given back"]
    pub fn into_index(self) -> usize {
        ManuallyDrop::new(self).index
    }
}

impl<R: Renaming> Drop for Name<'_, R> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this guard is the only holder of the index, and is dropped once.
        unsafe { self.names.release_index(self.index) }
    }
}

impl<R: Renaming> fmt::Debug for Name<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Name").field(&self.index).finish()
    }
}

/// A held name that keeps its source alive, from [`Renaming::acquire_owned`].
///
/// The reference count is a cache line that all holders share, so prefer [`Name`] on a hot path.
///
/// ```
#[doc = include_str!("example_names.txt")]
/// let names = std::sync::Arc::new(names);
/// let name = names.acquire_owned()?;
/// let index = std::thread::spawn(move || name.index()).join().unwrap();
/// assert!(index < names.namespace() && names.held().next().is_none());
/// # Ok::<(), renaming_core::Full>(())
/// ```
#[must_use = "the name is given back as soon as its guard is dropped"]
#[cfg(target_has_atomic = "ptr")]
pub struct OwnedName<R: Renaming> {
    names: Arc<R>,
    index: usize,
}

#[cfg(target_has_atomic = "ptr")]
impl<R: Renaming> OwnedName<R> {
    /// Puts a guard around a bare index.
    ///
    /// # Safety
    ///
    /// `index` is a name of `names` that the caller holds and that nothing else will release.
    #[inline]
    pub unsafe fn from_index(names: Arc<R>, index: usize) -> Self {
        Self { names, index }
    }

    /// The name: below [`Renaming::namespace`], and unlike that of every other live guard.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The object that this name came from.
    #[inline]
    pub fn source(&self) -> &Arc<R> {
        &self.names
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<R: Renaming> Drop for OwnedName<R> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this guard is the only holder of the index, and is dropped once.
        unsafe { self.names.release_index(self.index) }
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<R: Renaming> fmt::Debug for OwnedName<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnedName").field(&self.index).finish()
    }
}

/// The indices in use, in increasing order. See [`Renaming::held`] for what it promises.
///
/// ```
#[doc = include_str!("example_names.txt")]
/// let name = names.acquire()?;
/// assert_eq!(names.held().collect::<Vec<_>>(), [name.index()]);
/// # Ok::<(), renaming_core::Full>(())
/// ```
#[must_use = "the scan happens as the iterator is advanced"]
pub struct Held<'a, R> {
    /// `None` once the scan has reached the end.
    names: Option<&'a R>,
    /// The current stride, less the names already yielded.
    seen: Seen,
}

impl<R: Renaming> Iterator for Held<'_, R> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.seen.bits == 0 {
            let Some(seen) = self.names?.scan(self.seen.end) else {
                self.names = None;
                return None;
            };
            self.seen = seen;
        }
        self.seen.pop()
    }

    /// Keeps the scan out of the loop over one stride's names.
    #[inline]
    fn fold<B, F: FnMut(B, usize) -> B>(mut self, mut folded: B, mut f: F) -> B {
        while let Some(first) = self.next() {
            folded = f(folded, first);
            while let Some(index) = self.seen.pop() {
                folded = f(folded, index);
            }
        }
        folded
    }
}

impl<R: Renaming> FusedIterator for Held<'_, R> {}

impl<R> fmt::Debug for Held<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Held").field("scanned_to", &self.seen.end).finish_non_exhaustive()
    }
}
