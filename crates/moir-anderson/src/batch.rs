//! Many names of a [`Bitmap`] at once.
//!
//! A batch of n names acts as n processes that walk up the bitmap together, so Lemma 2 covers it.
//! In each word it sets all the bits that it wants with one `fetch_or`. The old value tells which of
//! them it won: it keeps those, and looks for the rest further up.

use alloc::vec::Vec;
use core::{fmt, iter};

use renaming_core::memory::{Memory, Native, Ordering::SeqCst};
use renaming_core::{Full, Name, Renaming};

use crate::Bitmap;
use crate::bitmap::{WORD_BITS, low_bits};

/// How many words a batch can span before it allocates.
const INLINE: usize = 4;

impl<M: Memory> Bitmap<M> {
    /// Takes the lowest `count` free names, or none. It uses one read-modify-write for each word that
    /// they lie in, and one more each time that it loses a race.
    ///
    /// Unlike a single acquire, it allocates if the names lie in more than four words, and on x86-64
    /// it is only lock-free, since a `fetch_or` of several bits is a compare-and-swap loop there.
    ///
    /// # Errors
    ///
    /// [`Full`], and only if these `count` names and the others that are held or being acquired
    /// exceed the capacity. The names that it had won by then are given back. Until that moment they
    /// are held, and a collect may list them.
    #[inline]
    pub fn acquire_batch(&self, count: usize) -> Result<NameBatch<'_, M>, Full> {
        if count > self.capacity() {
            return Err(Full);
        }
        let mut batch = NameBatch::empty(self);
        let mut h = 0;
        while batch.len < count {
            let word = self.words.get(h).ok_or(Full)?;
            let (mut candidates, mut won) = (self.bits_of(h), 0);
            while candidates != 0 && batch.len < count {
                let zeros = !word.load(SeqCst) & candidates;
                if zeros == 0 {
                    break;
                }
                let (wanted, how_many) = lowest(zeros, count - batch.len);
                let lost = word.fetch_or(wanted, SeqCst) & wanted;
                won |= wanted & !lost;
                batch.len += how_many - if lost == 0 { 0 } else { lost.count_ones() as usize };
                // If it wanted every zero, it has seen the whole word taken.
                candidates &= if wanted == zeros { 0 } else { !1 << wanted.ilog2() };
            }
            batch.add(Part { h, bits: won });
            h += 1;
        }
        Ok(batch)
    }
}

/// The lowest `count` set bits of `bits`, or all if there are fewer, and how many that is. Neither
/// argument is 0.
#[inline]
fn lowest(bits: u64, count: usize) -> (u64, usize) {
    let (count, start) = (count.min(WORD_BITS), bits.trailing_zeros());
    // Free names mostly come in runs.
    let run = low_bits(count);
    if (bits >> start) & run == run {
        return (run << start, count);
    }
    let available = bits.count_ones() as usize;
    if available <= count {
        return (bits, available);
    }
    let above = (0..count).fold(bits, |rest, _| rest & (rest - 1));
    (bits ^ above, count)
}

/// The names of a batch that lie in word `h`.
#[derive(Clone, Copy, Default)]
struct Part {
    h: usize,
    bits: u64,
}

/// Names from [`Bitmap::acquire_batch`]. Dropping it gives them back with one atomic operation a word.
///
/// ```
/// use moir_anderson::{Bitmap, Renaming};
///
/// let names = Bitmap::new(100);
/// let mut batch = names.acquire_batch(70)?;
/// assert!(batch.iter().eq(0..70));
/// assert!(names.acquire_batch(31).is_err()); // all or nothing
///
/// let kept = batch.pop().unwrap();
/// drop(batch);
/// assert!(names.held().eq([kept.index()]));
/// # Ok::<(), moir_anderson::Full>(())
/// ```
#[must_use = "the names are given back as soon as the batch is dropped"]
pub struct NameBatch<'a, M: Memory = Native> {
    bitmap: &'a Bitmap<M>,
    len: usize,
    /// The parts are `inline[..used]` and then `spilled`, in increasing order. None is empty.
    used: usize,
    inline: [Part; INLINE],
    spilled: Vec<Part>,
}

impl<'a, M: Memory> NameBatch<'a, M> {
    #[inline]
    fn empty(bitmap: &'a Bitmap<M>) -> Self {
        Self { bitmap, len: 0, used: 0, inline: Default::default(), spilled: Vec::new() }
    }

    #[inline]
    fn add(&mut self, part: Part) {
        if part.bits == 0 {
            return;
        }
        if let Some(place) = self.inline.get_mut(self.used) {
            *place = part;
            self.used += 1;
        } else {
            self.spilled.push(part);
        }
    }

    #[inline]
    fn parts(&self) -> impl Iterator<Item = Part> {
        self.inline[..self.used].iter().chain(&self.spilled).copied()
    }

    /// How many names it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The names' indices, in increasing order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.parts().flat_map(|Part { h, mut bits }| {
            let first = self.bitmap.b * h;
            iter::from_fn(move || {
                let g = (bits != 0).then(|| bits.trailing_zeros())?;
                bits &= bits - 1;
                Some(first + g as usize)
            })
        })
    }

    /// Moves the greatest name into a guard of its own, with no shared-memory step.
    pub fn pop(&mut self) -> Option<Name<'a, Bitmap<M>>> {
        let part = self.spilled.last_mut().or(self.inline[..self.used].last_mut())?;
        let g = part.bits.ilog2();
        let index = self.bitmap.b * part.h + g as usize;
        part.bits ^= 1 << g;
        if part.bits == 0 && self.spilled.pop().is_none() {
            self.used -= 1;
        }
        self.len -= 1;
        // SAFETY: the batch held this name, and has now forgotten it.
        Some(unsafe { Name::from_index(self.bitmap, index) })
    }
}

impl<M: Memory> Drop for NameBatch<'_, M> {
    #[inline]
    fn drop(&mut self) {
        self.parts().for_each(|part| self.bitmap.clear_bits(part.h, part.bits));
    }
}

impl<M: Memory> fmt::Debug for NameBatch<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("NameBatch")?;
        f.debug_list().entries(self.iter()).finish()
    }
}
