//! How a value outlasts its readers.
//!
//! A reader can *count* itself in the slot's state. That writes to the value's cache line, so threads
//! that read the same values would keep taking it from each other. A reader that comes again therefore
//! *posts* the key on a line of its own, as with hazard pointers, and only reads the slot.
//!
//! There are 32 posts in 8 *stripes*. Counting sets the bit of the thread's stripe in the state, and only a
//! thread that finds its bit set may post. So a removal reads only the posts of those who read in that slot,
//! and none if nobody does. A slot's next few values inherit its stripes, as they tend to have the same
//! readers.
//!
//! In each of the two races, both sides write before they read, so one of them notices the other:
//!
//! | A reader comes | A removal | | A reader leaves | A removal that has seen it |
//! |---|---|---|---|---|
//! | post the key | make it `LEAVING` | | clear the post | make it `REMOVED` |
//! | fence | fence | | fence | fence |
//! | check the state | read the posts | | check the state | read the posts again |
//!
//! Only the first keeps a value from being dropped under its reader. The second sees to it that the value is
//! dropped at all. So if it has no destructor, a reader leaves without the fence, and a growing slab looks for
//! the rare slot that both sides left before it grows.

use renaming_core::memory::Ordering::{AcqRel, Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory, Native, Visit};
use renaming_core::{Caller, Hint, SizeError, hints};

use crate::SlabKey;
use crate::lazy::Lazy;
use crate::slot::{
    self, CLOSED, FIRST_STRIPE, GENERATION, LIVE, PHASE, READER, READERS, STRIPES, Slot,
};

const POSTS: usize = 32;
const STRIPE_COUNT: usize = STRIPES.count_ones() as usize;
/// A slot forgets its stripes once in this many generations.
const STRIPES_LAST: u32 = 16;

const EMPTY: u64 = 0;

/// A thread that finds its post in use moves to another once in this many times. It may be its own guard
/// that is in the way, and then moving helps nobody.
const MOVES_ONCE_IN: usize = 16;

/// `EMPTY`, or a key with the top bit of its index set, which no index has.
#[repr(align(64))]
pub(crate) struct Post<M: Memory>(Atomic<u64, M>);

#[inline(always)]
fn posted(key: SlabKey) -> u64 {
    u64::from(key) | 1 << 31
}

impl<M: Memory> Post<M> {
    /// Ends a read. Release pairs with `has_posted`.
    #[inline(always)]
    pub(crate) fn clear(&self, with_fence: bool) {
        if with_fence {
            // Acquire keeps a compiler from making this a store, which would be no fence.
            self.0.swap(EMPTY, AcqRel);
            M::fence_after_update();
        } else {
            self.0.store(EMPTY, Release);
        }
    }
}

/// The stripes that the slot's value of the generation `next` gets from the one before.
#[inline(always)]
pub(crate) fn inherited(seen: u64, next: u32) -> u64 {
    if next % STRIPES_LAST == 0 { 0 } else { seen & STRIPES }
}

/// The thread's choice of post, in every slab.
#[inline(always)]
fn choice(caller: &Caller) -> &Hint {
    caller.hint(0, hints::SLAB_POST)
}

#[inline(always)]
fn stripe(post: usize) -> u64 {
    FIRST_STRIPE << (post % STRIPE_COUNT)
}

/// What came of an attempt to read by posting.
pub(crate) enum Posted<'a, M: Memory> {
    /// The value stays until the post is cleared.
    Reading(&'a Post<M>),
    /// The state changed, and the post has to be cleared.
    TooLate(&'a Post<M>),
    No,
}

/// A slab's posts. They are allocated before any of its slots.
pub(crate) struct Readers<M: Memory>(Lazy<Post<M>, M>);

impl Readers<Native> {
    pub(crate) const fn empty() -> Self {
        Self(Lazy::empty())
    }
}

impl<M: Memory> Readers<M> {
    pub(crate) fn new() -> Self {
        Self(Lazy::new())
    }

    pub(crate) fn fill(&self) -> Result<(), SizeError> {
        self.0.fill(POSTS, |_| Post(Atomic::new(EMPTY)))
    }

    pub(crate) fn free(&mut self) {
        // SAFETY: that is the length in `fill`.
        drop(unsafe { self.0.take(POSTS) });
    }

    #[inline(always)]
    fn posts(&self) -> &[Post<M>] {
        // SAFETY: as in `free`.
        unsafe { self.0.get(POSTS) }.unwrap_or(&[])
    }

    /// The reader's side.
    #[inline(always)]
    pub(crate) fn post<T>(&self, slot: &Slot<T, M>, key: SlabKey) -> Posted<'_, M> {
        let number = M::with_caller(|caller| choice(caller).word()) % POSTS;
        let mask = GENERATION | CLOSED | PHASE | stripe(number);
        let wanted = slot::state(key.generation(), LIVE) | stripe(number);
        let Some(post) = self.posts().get(number) else { return Posted::No };
        if slot.state.load(Relaxed) & mask != wanted {
            return Posted::No;
        }
        // Acquire pairs with the post's last `clear`, so that the next one vouches for both readers.
        if post.0.compare_exchange(EMPTY, posted(key), Acquire, Relaxed).is_err() {
            M::with_caller(consider_moving);
            return Posted::No;
        }
        // Pairs with the fence in `has_posted`.
        M::fence_after_update();
        // Acquire pairs with the insert's store.
        if slot.state.load(Acquire) & mask == wanted {
            Posted::Reading(post)
        } else {
            Posted::TooLate(post)
        }
    }

    /// The removal's side: whether a post in the stripes of `seen` has the key. It comes straight after a
    /// read-modify-write of the state.
    #[inline(always)]
    pub(crate) fn has_posted(&self, key: SlabKey, seen: u64) -> bool {
        M::fence_after_update();
        let Some(posts) = self.posts().first_chunk::<POSTS>() else { return false };
        let (mut stripes, mut found) = ((seen & STRIPES) / FIRST_STRIPE, false);
        while stripes != 0 {
            let stripe = stripes.trailing_zeros() as usize % STRIPE_COUNT;
            for row in 0..POSTS / STRIPE_COUNT {
                // Acquire pairs with `clear`: a reader that has left is done with the value.
                found |= posts[row * STRIPE_COUNT + stripe].0.load(Acquire) == posted(key);
            }
            stripes &= stripes - 1;
        }
        found
    }

    pub(crate) fn inspect(&self, visit: &mut Visit<'_>) {
        visit(self.0.word(), format_args!("posts"));
        for (number, post) in self.posts().iter().enumerate() {
            visit(&post.0, format_args!("post {number}"));
        }
    }
}

impl<M: Memory> Drop for Readers<M> {
    fn drop(&mut self) {
        self.free();
    }
}

#[cold]
fn consider_moving(caller: &Caller) {
    if caller.below(MOVES_ONCE_IN) == 0 {
        choice(caller).set_word(caller.below(POSTS));
    }
}

/// Counts a reader in if `key` finds the value, and lets its thread post the next time.
#[inline(always)]
pub(crate) fn count_in<T, M: Memory>(slot: &Slot<T, M>, key: SlabKey) -> bool {
    let stripe = stripe(M::with_caller(|caller| choice(caller).word()));
    let mut seen = slot.state.load(Relaxed);
    while slot::is_live(seen, key) {
        let fits = seen & READERS != READERS;
        assert!(fits, "a slab's value has a million readers at once: are guards being forgotten?");
        // Acquire pairs with the insert's store.
        match slot.state.compare_exchange(seen, (seen | stripe) + READER, Acquire, Relaxed) {
            Ok(_) => return true,
            Err(now) => seen = now,
        }
    }
    false
}
