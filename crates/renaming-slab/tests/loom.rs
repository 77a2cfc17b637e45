//! Small models of the slab's races, under the C++ memory model.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use loom::cell::UnsafeCell;
use loom::thread::{self, JoinHandle};
use renaming_core::hints;
use renaming_core::memory::{Interleaved, Loom, Memory};
use renaming_slab::{Growing, Slab, SlabKey};

/// loom fails a model in which a read of this and its drop are unordered.
struct Value(UnsafeCell<()>, Rc<Cell<u32>>);

impl Value {
    fn read(&self) {
        self.0.with(|_| ());
        assert_eq!(self.1.get(), 0, "read after its drop");
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        self.0.with_mut(|_| ());
        self.1.set(self.1.get() + 1);
    }
}

fn value() -> Value {
    Value(UnsafeCell::new(()), Rc::default())
}

type Model<M> = Slab<Value, Growing, M>;

fn model(preemptions: usize, run: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    (builder.preemption_bound, builder.max_branches) = (Some(preemptions), 10_000);
    builder.check(run);
}

fn spawn<S: 'static, T: 'static>(
    shared: &Rc<S>,
    work: impl FnOnce(&S) -> T + 'static,
) -> JoinHandle<T> {
    let shared = Rc::clone(shared);
    thread::spawn(move || work(&shared))
}

/// Runs `other` beside `main` on a value that nobody has read, and on one whose readers will post.
/// Each says whether it removed the value, which must be dropped exactly if one did.
fn race<M: Memory>(
    memory: M,
    main: fn(&Model<M>, SlabKey) -> bool,
    other: fn(&Model<M>, SlabKey) -> bool,
) {
    for read_before in [false, true] {
        model(2, move || {
            let (slab, value) = (Rc::new(Slab::new_in(memory)), value());
            let drops = value.1.clone();
            let key = slab.insert(value);
            if read_before {
                read(&slab, key);
            }
            let other = spawn(&slab, move |slab| other(slab, key));
            let removals = u32::from(main(&slab, key)) + u32::from(other.join().unwrap());
            assert_eq!((drops.get(), slab.contains(key)), (removals, removals == 0));
        });
    }
}

fn read<M: Memory>(slab: &Model<M>, key: SlabKey) -> bool {
    slab.get(key).inspect(|value| value.read());
    false
}

fn take<M: Memory>(slab: &Model<M>, key: SlabKey) -> bool {
    slab.take(key).is_some()
}

fn try_take<M: Memory>(slab: &Model<M>, key: SlabKey) -> bool {
    matches!(slab.try_take(key), Ok(Some(_)))
}

#[test]
fn a_removed_value_outlasts_its_reader_and_no_longer() {
    race(Loom, Slab::remove, read);
    race(Interleaved, Slab::remove, read);
}

#[test]
fn take_waits_for_a_reader() {
    race(Loom, take, read);
    race(Interleaved, take, read);
}

#[test]
fn try_take_leaves_a_value_that_is_being_read() {
    race(Loom, try_take, read);
    race(Interleaved, try_take, read);
}

#[test]
fn of_two_removals_one_succeeds() {
    race(Interleaved, take, Slab::remove);
    race(Interleaved, try_take, Slab::remove);
}

#[test]
fn a_removal_beside_a_try_take_respects_a_posted_reader() {
    model(2, || {
        let slab = Rc::new(Slab::new_in(Interleaved));
        let key = slab.insert(value());
        read(&slab, key);
        let posted = slab.get(key).unwrap();
        let trier = spawn(&slab, move |slab| try_take(slab, key));
        assert!(slab.remove(key));
        assert!(!trier.join().unwrap());
        posted.read();
    });
}

/// Two guards are dropped on other threads while the value is removed. Each is posted or counted.
fn two_leave<M: Memory>(memory: M, posted: [bool; 2], preemptions: usize) {
    model(preemptions, move || {
        let (slab, value) = (Rc::new(Slab::new_in(memory)), value());
        let drops = value.1.clone();
        let key = slab.insert(value);
        let choose =
            |post| M::with_caller(|caller| caller.hint(0, hints::SLAB_POST).set_word(post));
        for post in (0..2).filter(|&post| posted[post]) {
            choose(post);
            read(&slab, key);
        }
        let readers = [0, 1].map(|post| {
            spawn(&slab, move |slab| {
                choose(post);
                read(slab, key);
            })
        });
        assert!(slab.remove(key));
        readers.into_iter().for_each(|reader| reader.join().unwrap());
        assert_eq!(drops.get(), 1);
    });
}

#[test]
fn of_two_readers_that_leave_together_one_drops_the_value() {
    two_leave(Interleaved, [true, true], 2);
    two_leave(Interleaved, [true, false], 2);
}

/// loom fails a model in which a read of this and the next value's write are unordered.
type NoDestructor = ManuallyDrop<UnsafeCell<()>>;

fn leaving_without_a_fence<M: Memory>(memory: M) {
    model(3, move || {
        let slab = Rc::new(Slab::<NoDestructor, _, _>::new_in(memory));
        let key = slab.insert(NoDestructor::default());
        drop(slab.get(key));
        let reader = spawn(&slab, move |slab| slab.get(key).map(|value| value.with(|_| ())));
        assert!(slab.remove(key));
        slab.insert(NoDestructor::default());
        reader.join().unwrap();
        let mut slab = Rc::into_inner(slab).unwrap();
        slab.clear();
        slab.shrink_to_fit();
        assert_eq!(slab.capacity(), 0, "a slot was lost");
    });
}

#[test]
fn a_value_with_no_destructor_outlasts_its_reader_and_its_slot_comes_back() {
    leaving_without_a_fence(Loom);
    leaving_without_a_fence(Interleaved);
}

#[test]
fn a_key_that_arrives_unordered_finds_a_whole_value_or_none() {
    model(2, || {
        let slab = Rc::new(Slab::new_in(Loom));
        let stale = slab.insert(value());
        read(&slab, stale);
        let next = SlabKey::from(u64::from(stale) + (1 << 32));
        let reader = spawn(&slab, move |slab| [stale, next, next].map(|key| read(slab, key)));
        slab.remove(stale);
        slab.insert(value());
        reader.join().unwrap();
    });
}

#[test]
fn two_first_inserts_agree_on_one_segment() {
    model(2, || {
        let slab = Rc::new(Slab::new_in(Loom));
        let other = spawn(&slab, |slab| slab.insert(1));
        let keys = [slab.insert(0), other.join().unwrap()];
        assert_eq!(keys.map(|key| slab.take(key)), [Some(0), Some(1)]);
    });
}

/// One thread's removal overfills its stash, while another's first insert finds every block empty.
fn spilling_beside_a_search<M: Memory>(memory: M) {
    const FIRST_BATCH: usize = 8;
    model(2, move || {
        let slab = Rc::new(Slab::new_in(memory));
        let keys: Vec<_> = (0..96).map(|number| slab.insert(number)).collect();
        assert!(keys[..64].iter().all(|&key| slab.take(key).is_some()));
        let inserter = spawn(&slab, |slab| slab.insert(96));
        assert_eq!(slab.take(keys[64]), Some(64));
        let last = inserter.join().unwrap();
        let capacity = slab.capacity();
        (31 + FIRST_BATCH..capacity).for_each(|_| _ = slab.insert(0));
        assert_eq!((slab.capacity(), slab.take(last)), (capacity, Some(96)), "a slot was lost");
    });
}

#[test]
fn a_search_that_closes_a_block_hides_no_slot_that_is_coming_back() {
    spilling_beside_a_search(Loom);
    spilling_beside_a_search(Interleaved);
}

#[test]
fn a_slot_that_another_thread_gave_back_comes_with_all_that_it_did_there() {
    // The inserter runs last, and only the block's word orders it after the removals.
    model(0, || {
        let slab = Rc::new(Slab::new_in(Loom));
        let keys: Vec<_> = (0..96).map(|number| slab.insert(number)).collect();
        let inserter = spawn(&slab, |slab| slab.insert(96));
        assert!(keys[..65].iter().all(|&key| slab.take(key).is_some()));
        assert_eq!(slab.take(inserter.join().unwrap()), Some(96));
    });
}

#[test]
fn two_threads_that_take_from_one_block_get_different_slots() {
    model(2, || {
        let slab = Rc::new(Slab::new_in(Interleaved));
        slab.reserve(1);
        let other = spawn(&slab, |slab| slab.insert(1));
        let keys = [slab.insert(0), other.join().unwrap()];
        assert_eq!(keys.map(|key| slab.take(key)), [Some(0), Some(1)]);
    });
}
