//! The free slots of a growing slab that any thread may take.
//!
//! Slots come in *blocks* of 32. A block has a word with a bit for each of its slots that is here, so one
//! read-modify-write takes or gives back a whole batch. A search uses two more things about each block:
//!
//! - Its **room** bit, which is set unless the word is zero. A search passes 1,024 slots with one load, and
//!   the slab grows only after a search of all of it, so memory follows the peak number of values.
//! - Its **owner**, the thread that last took from it. Threads prefer their own blocks, and so stay on
//!   cache lines that they have. Any thread may take any block, so nothing is stranded here.
//!
//! A search clears the room bit of a block that it finds empty. That races with slots coming back, and each
//! side writes before it reads: the giver changes the word and then checks the bit, and the search clears
//! the bit and then checks the word.
//!
//! `ALONE` says that the caller has the slab to itself, and needs no read-modify-write.

use core::array;
use core::sync::atomic::AtomicUsize;

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory, Native, Visit};
use renaming_core::{Caller, Hint, SizeError, hints};

use crate::lazy::Lazy;
use crate::segments::{MOST_SLOTS, SEGMENTS, Segments, locate, start};

pub(crate) const BLOCK: usize = u32::BITS as usize;
/// How many blocks have their room bits in one word.
const GROUP: usize = u32::BITS as usize;
/// No owner. A thread's tag is made odd.
const NOBODY: u32 = 0;

/// Set in a cursor that a search left. It makes that greater than any that `give` would leave.
const SEARCHED: usize = 1 << 31;

/// How many blocks with room a search looks at for one of its own.
const OWN_LOOKS: usize = 128;
/// How many empty blocks of its own it passes before it starts to close them. Closing writes to a line that
/// all threads read, and the slots of these are likely to be back soon.
const PATIENCE: usize = 8;

/// Some slots of one block: bit i stands for the slot `first + i`.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub(crate) first: usize,
    pub(crate) bits: u32,
}

impl Batch {
    #[inline(always)]
    pub(crate) fn of(index: usize) -> Self {
        Self { first: index & !(BLOCK - 1), bits: 1 << (index % BLOCK) }
    }

    /// Splits its lowest slot off.
    #[inline(always)]
    pub(crate) fn pop_lowest(&mut self) -> usize {
        let index = self.first + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        index
    }
}

/// A block's word, on a cache line of its own.
#[repr(align(64))]
struct Free<M: Memory>(Atomic<u32, M>);

/// What is known about one segment's blocks. Searches read the last two, and seldom write them.
struct Blocks<'a, M: Memory> {
    words: &'a [Free<M>],
    room: &'a [Atomic<u32, M>],
    owners: &'a [Atomic<u32, M>],
}

fn blocks_in(segment: usize) -> usize {
    1 << segment
}

fn groups_in(segment: usize) -> usize {
    blocks_in(segment).div_ceil(GROUP)
}

fn marks_in(segment: usize) -> usize {
    groups_in(segment) + blocks_in(segment)
}

/// A segment's words and marks are allocated before its slots.
pub(crate) struct Room<M: Memory> {
    /// Which of each thread's sets of hints this slab uses. No step of the algorithm, so not in `M`.
    lane: AtomicUsize,
    words: [Lazy<Free<M>, M>; SEGMENTS],
    /// The room bits, and then the owners.
    marks: [Lazy<Atomic<u32, M>, M>; SEGMENTS],
}

impl Room<Native> {
    pub(crate) const fn empty() -> Self {
        Self {
            lane: AtomicUsize::new(0),
            words: [const { Lazy::empty() }; SEGMENTS],
            marks: [const { Lazy::empty() }; SEGMENTS],
        }
    }
}

impl<M: Memory> Room<M> {
    pub(crate) fn new() -> Self {
        Self {
            lane: AtomicUsize::new(0),
            words: array::from_fn(|_| Lazy::new()),
            marks: array::from_fn(|_| Lazy::new()),
        }
    }

    /// Makes every slot of a new segment free.
    pub(crate) fn fill(&self, segment: usize) -> Result<(), SizeError> {
        if segment == 0 {
            self.lane.store(Caller::next_lane(), Relaxed);
        }
        self.words[segment].fill(blocks_in(segment), |_| Free(Atomic::new(u32::MAX)))?;
        let room = u32::MAX >> GROUP.saturating_sub(blocks_in(segment));
        let mark = |at| Atomic::new(if at < groups_in(segment) { room } else { NOBODY });
        self.marks[segment].fill(marks_in(segment), mark)
    }

    pub(crate) fn free(&mut self, segment: usize) {
        // SAFETY: those are the lengths in `fill`.
        unsafe {
            drop(self.words[segment].take(blocks_in(segment)));
            drop(self.marks[segment].take(marks_in(segment)));
        }
    }

    #[inline(always)]
    fn blocks(&self, segment: usize) -> Option<Blocks<'_, M>> {
        // SAFETY: as in `free`.
        let (words, marks) = unsafe {
            (
                self.words[segment].get(blocks_in(segment))?,
                self.marks[segment].get(marks_in(segment))?,
            )
        };
        let (room, owners) = marks.split_at(groups_in(segment));
        Some(Blocks { words, room, owners })
    }

    /// The block that begins at the slot `first`, which is allocated.
    #[inline(always)]
    fn block(&self, first: usize) -> Block<'_, M> {
        let (segment, offset) = locate(first);
        Block::new(
            first,
            &self.blocks(segment).expect("they came before the slots"),
            offset / BLOCK,
        )
    }

    /// Where the thread's next search starts: the lowest block that it has given slots back to since its
    /// last search, or else where that search ended.
    #[inline(always)]
    fn cursor<'c>(&self, caller: &'c Caller) -> &'c Hint {
        caller.hint(self.lane.load(Relaxed), hints::SLAB_CURSOR)
    }

    /// Takes from 1 to `most` slots. `grow` is asked for a segment when there are none, and `None` says
    /// that it could not help.
    #[inline]
    pub(crate) fn take<T, const ALONE: bool>(
        &self,
        segments: &Segments<T, M>,
        most: usize,
        grow: impl Fn(usize) -> bool,
    ) -> Option<Batch> {
        let (hint, me) =
            M::with_caller(|caller| (self.cursor(caller).word(), caller.tag(hints::SLAB_TAG) | 1));
        let from = Some((hint % SEARCHED) & !(BLOCK - 1)).filter(|&from| from < MOST_SLOTS);
        let from = from.unwrap_or(0);
        let batch = match self.take_own::<T, ALONE>(segments, from, me, most) {
            Some(batch) => batch,
            None => self.take_any::<T, ALONE>(segments, from, me, most, grow)?,
        };
        let is_used_up = most == BLOCK || batch.bits.leading_zeros() == 0;
        let next = batch.first + if is_used_up { BLOCK } else { 0 };
        M::with_caller(|caller| self.cursor(caller).set_word(next | SEARCHED));
        Some(batch)
    }

    /// Takes from a block nearby that is this thread's, or nobody's.
    #[inline]
    fn take_own<T, const ALONE: bool>(
        &self,
        segments: &Segments<T, M>,
        from: usize,
        me: u32,
        most: usize,
    ) -> Option<Batch> {
        let mut empty = 0;
        self.round(segments, from).take(OWN_LOOKS).find_map(|block| {
            let owner = block.owner().load(Relaxed);
            if owner != me && owner != NOBODY {
                return None;
            }
            let batch = block.take::<ALONE>(most);
            match batch {
                Some(_) if owner == NOBODY => block.settle(me),
                Some(_) => {}
                None if empty < PATIENCE => empty += 1,
                None => block.close::<ALONE>(),
            }
            batch
        })
    }

    /// Takes over any block with room, or else grows.
    #[cold]
    #[inline(never)]
    fn take_any<T, const ALONE: bool>(
        &self,
        segments: &Segments<T, M>,
        mut from: usize,
        me: u32,
        most: usize,
        grow: impl Fn(usize) -> bool,
    ) -> Option<Batch> {
        loop {
            // Read before the search of everything, so that two threads do not grow it twice.
            let missing = segments.first_missing();
            for block in self.round(segments, from) {
                if let Some(batch) = block.take::<ALONE>(most) {
                    block.settle(me);
                    return Some(batch);
                }
                block.close::<ALONE>();
            }
            from = start(missing.filter(|&segment| grow(segment))?);
        }
    }

    /// Gives slots back.
    ///
    /// # Safety
    ///
    /// The caller has taken them, and leaves them in phase `FREE`.
    #[inline]
    pub(crate) unsafe fn give<const ALONE: bool>(&self, batch: Batch) {
        self.block(batch.first).give::<ALONE>(batch.bits);
        M::with_caller(|caller| {
            let cursor = self.cursor(caller);
            cursor.set_word(cursor.word().min(batch.first));
        });
    }

    /// Takes just the slot `index`, in a slab that is not shared yet.
    pub(crate) fn take_alone(&self, index: usize) {
        let batch = Batch::of(index);
        let free = self.block(batch.first).free;
        free.store(free.load(Relaxed) & !batch.bits, Relaxed);
    }

    /// Each block with room, once round from the one that begins at the slot `from`.
    #[inline(always)]
    fn round<'a, T>(
        &'a self,
        segments: &'a Segments<T, M>,
        from: usize,
    ) -> impl Iterator<Item = Block<'a, M>> {
        let (mut next, mut end) = (from, MOST_SLOTS);
        core::iter::from_fn(move || {
            loop {
                if next >= end {
                    if end < MOST_SLOTS {
                        return None;
                    }
                    (next, end) = (0, from);
                }
                let (segment, offset) = locate(next);
                next = start(segment + 1);
                let Some(blocks) = segments.get(segment).and_then(|_| self.blocks(segment)) else {
                    continue;
                };
                let mut number = offset / BLOCK;
                while let Some(room) = blocks.room.get(number / GROUP) {
                    let room = room.load(Relaxed) >> (number % GROUP);
                    if room == 0 {
                        number = (number + 1).next_multiple_of(GROUP);
                        continue;
                    }
                    number += room.trailing_zeros() as usize;
                    let first = start(segment) + number * BLOCK;
                    next = first + BLOCK;
                    return (first < end).then(|| Block::new(first, &blocks, number));
                }
            }
        })
    }

    pub(crate) fn inspect(&self, visit: &mut Visit<'_>) {
        for segment in 0..SEGMENTS {
            visit(self.words[segment].word(), format_args!("segment {segment} blocks"));
            visit(self.marks[segment].word(), format_args!("segment {segment} marks"));
            let Some(Blocks { words, room, owners }) = self.blocks(segment) else { continue };
            for (number, room) in room.iter().enumerate() {
                visit(room, format_args!("segment {segment} room {number}"));
            }
            for (block, (free, owner)) in (start(segment) / BLOCK..).zip(words.iter().zip(owners)) {
                visit(&free.0, format_args!("block {block} free"));
                visit(owner, format_args!("block {block} owner"));
            }
        }
    }
}

impl<M: Memory> Drop for Room<M> {
    fn drop(&mut self) {
        (0..SEGMENTS).for_each(|segment| self.free(segment));
    }
}

struct Block<'a, M: Memory> {
    first: usize,
    free: &'a Atomic<u32, M>,
    room: &'a Atomic<u32, M>,
    /// Its bit in `room`.
    bit: u32,
    /// Its owner, and those of the segment's later blocks.
    owners: &'a [Atomic<u32, M>],
}

impl<'a, M: Memory> Block<'a, M> {
    #[inline(always)]
    fn new(first: usize, blocks: &Blocks<'a, M>, number: usize) -> Self {
        let (room, bit) = (&blocks.room[number / GROUP], 1 << (number % GROUP));
        Self { first, free: &blocks.words[number].0, room, bit, owners: &blocks.owners[number..] }
    }

    #[inline(always)]
    fn owner(&self) -> &Atomic<u32, M> {
        &self.owners[0]
    }

    /// Makes the block this thread's. A few unowned blocks after it come too, so that threads which fill a
    /// slab together stay apart.
    #[inline(never)]
    fn settle(&self, me: u32) {
        self.owner().store(me, Relaxed);
        let after = self.owners[1..].iter().take(GROUP.min(self.first / BLOCK / 4));
        after
            .take_while(|owner| owner.load(Relaxed) == NOBODY)
            .for_each(|owner| owner.store(me, Relaxed));
    }

    /// Takes its lowest free slots, `most` at most.
    #[inline(always)]
    fn take<const ALONE: bool>(&self, most: usize) -> Option<Batch> {
        let mut seen = self.free.load(Relaxed);
        while seen != 0 {
            let left = match most {
                BLOCK => 0,
                _ => (0..most).fold(seen, |bits, _| bits & bits.wrapping_sub(1)),
            };
            if ALONE {
                self.free.store(left, Relaxed);
            // Acquire pairs with `give`.
            } else if let Err(now) = self.free.compare_exchange(seen, left, Acquire, Relaxed) {
                seen = now;
                continue;
            }
            return Some(Batch { first: self.first, bits: seen ^ left });
        }
        None
    }

    #[inline(always)]
    fn give<const ALONE: bool>(&self, bits: u32) {
        let (room, bit) = (self.room, self.bit);
        if ALONE {
            self.free.store(self.free.load(Relaxed) | bits, Relaxed);
            return room.store(room.load(Relaxed) | bit, Relaxed);
        }
        // Release pairs with `take`, and the fence with that in `close`.
        self.free.fetch_or(bits, Release);
        M::fence_after_update();
        if room.load(Relaxed) & bit == 0 {
            room.fetch_or(bit, Relaxed);
        }
    }

    /// Clears the room bit of a block that was just found empty, unless slots have come back.
    #[inline(never)]
    fn close<const ALONE: bool>(&self) {
        let (room, bit) = (self.room, self.bit);
        if ALONE {
            return room.store(room.load(Relaxed) & !bit, Relaxed);
        }
        room.fetch_and(!bit, Relaxed);
        M::fence_after_update();
        if self.free.load(Relaxed) != 0 {
            room.fetch_or(bit, Relaxed);
        }
    }
}
