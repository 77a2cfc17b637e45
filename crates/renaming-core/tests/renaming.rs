//! The guards and the collect iterator, over the smallest implementation that can carry them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

use renaming_core::{Full, Name, Renaming, Seen, SizeError, try_boxed_slice};

/// Six names in one word, scanned three at a time.
#[derive(Default)]
struct Six(AtomicU8);

// SAFETY: each bit is set by one `fetch_or` at a time.
unsafe impl Renaming for Six {
    fn capacity(&self) -> usize {
        5
    }

    fn namespace(&self) -> usize {
        6
    }

    fn acquire_index(&self) -> Result<usize, Full> {
        (0..6).find(|bit| self.0.fetch_or(1 << bit, SeqCst) & 1 << bit == 0).ok_or(Full)
    }

    unsafe fn release_index(&self, index: usize) {
        assert!(self.0.fetch_and(!(1 << index), SeqCst) & 1 << index != 0, "released twice");
    }

    fn scan(&self, from: usize) -> Option<Seen> {
        (from < 6).then(|| Seen::run(from, 3, u64::from(self.0.load(SeqCst) >> from & 7)))
    }
}

fn guards_hold_and_release(names: &impl Renaming) {
    assert_eq!((names.capacity(), names.namespace()), (5, 6));
    let mut held: Vec<_> = std::iter::from_fn(|| names.acquire().ok()).collect();
    held.retain(|name| [3, 5].contains(&name.index()));
    assert_eq!(format!("{held:?}"), "[Name(3), Name(5)]");
    assert!(names.held().eq([3, 5]));
}

#[test]
fn guards_work_directly_and_through_pointers() {
    guards_hold_and_release(&Six::default());
    guards_hold_and_release(&&Six::default());
    guards_hold_and_release(&(Box::new(Six::default()) as Box<dyn Renaming>));
}

#[test]
fn a_name_survives_the_trip_through_a_bare_index() {
    let names = Six::default();
    let _first = names.acquire().unwrap();
    let index = names.acquire().unwrap().into_index();
    assert!(names.held().eq([0, 1]));
    // SAFETY: the index is held, and has no guard.
    drop(unsafe { Name::from_index(&names, index) });
    assert!(names.held().eq([0]));
}

#[test]
fn an_owned_name_keeps_its_source_alive_on_another_thread() {
    let names = Arc::new(Six::default());
    let [first, second, third] = [(); 3].map(|()| names.acquire_owned().unwrap());
    drop((names, first, second));
    let seen = std::thread::spawn(move || {
        (format!("{third:?}"), third.index(), third.source().held().collect())
    });
    assert_eq!(seen.join().unwrap(), ("OwnedName(2)".to_owned(), 2, vec![2]));
}

#[test]
fn a_finished_collect_stays_finished() {
    let names = Six::default();
    let mut scan = names.held();
    assert_eq!(scan.next(), None);
    let _name = names.acquire().unwrap();
    assert_eq!(scan.next(), None);
}

#[test]
fn errors_say_what_went_wrong() {
    assert_eq!(Full.to_string(), "no name is free: the capacity is used up");
    assert_eq!(SizeError::check("size", 3, 1..=3), Ok(3));
    let refused = try_boxed_slice(usize::MAX / 2, |_| 0_u16).unwrap_err();
    assert_eq!(refused.to_string(), format!("could not allocate {} bytes", usize::MAX - 1));
}
