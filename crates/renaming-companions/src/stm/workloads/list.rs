//! A set in a sorted linked list, half full. Four operations in five look a key up, and the others
//! insert it or, if it is there, remove it.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::{hint::black_box, iter};

use parking_lot::Mutex;
use relaxed_stm::{Clock, Stm, TVar};
use renaming_core::memory::{Memory, Native};
use renaming_harness::plan::Case;
use renaming_harness::timing::Tally;
use renaming_harness::{Error, Trial, check};

use super::{Measured, time};

/// An operation walks the list, and the peer's is dropped by recursion.
pub(crate) const MOST_KEYS: usize = 2000;

/// Each operation returns whether the key was there, and how many attempts it took.
trait SortedList: Sync {
    fn contains(&self, key: usize) -> (bool, u64);
    fn toggle(&self, key: usize) -> (bool, u64);
    fn keys(&self) -> Vec<usize>;
}

struct Node {
    key: usize,
    next: TVar<Option<Arc<Node>>>,
}

struct Ours {
    stm: Stm,
    head: TVar<Option<Arc<Node>>>,
}

impl SortedList for Ours {
    fn contains(&self, key: usize) -> (bool, u64) {
        let mut attempts = 0;
        let found = self.stm.read_only(|tx| {
            attempts += 1;
            let mut link = &self.head;
            loop {
                match tx.borrow(link)? {
                    Some(node) if node.key < key => link = &node.next,
                    node => return Ok(node.as_ref().is_some_and(|node| node.key == key)),
                }
            }
        });
        (found, attempts)
    }

    fn toggle(&self, key: usize) -> (bool, u64) {
        let mut attempts = 0;
        let found = self.stm.atomically(|tx| {
            attempts += 1;
            let mut link = &self.head;
            loop {
                match tx.borrow(link)? {
                    Some(node) if node.key < key => link = &node.next,
                    Some(node) if node.key == key => {
                        let rest = tx.read(&node.next)?;
                        return tx.write(link, rest).map(|()| true);
                    }
                    rest => {
                        let node = Arc::new(Node { key, next: self.stm.var(rest.clone()) });
                        return tx.write(link, Some(node)).map(|()| false);
                    }
                }
            }
        });
        (found, attempts)
    }

    fn keys(&self) -> Vec<usize> {
        let nodes = iter::successors(self.stm.load(&self.head), |node| self.stm.load(&node.next));
        nodes.map(|node| node.key).collect()
    }
}

/// The peer's variables are counted references already, so a node needs no `Arc`.
#[derive(Clone)]
struct PeerNode {
    key: usize,
    next: PeerLink,
}

type PeerLink = fast_stm::TVar<Option<PeerNode>>;

fn on_peer(head: &PeerLink, key: usize, toggles: bool) -> (bool, u64) {
    let attempts = Cell::new(0);
    let found = fast_stm::atomically(|tx| {
        attempts.update(|attempts| attempts + 1);
        let mut link = head.clone();
        loop {
            match link.read(tx)? {
                Some(node) if node.key < key => link = node.next,
                node if !toggles => return Ok(node.is_some_and(|node| node.key == key)),
                Some(node) if node.key == key => {
                    let rest = node.next.read(tx)?;
                    return link.write(tx, rest).map(|()| true);
                }
                rest => {
                    let node = PeerNode { key, next: PeerLink::new(rest) };
                    return link.write(tx, Some(node)).map(|()| false);
                }
            }
        }
    });
    (found, attempts.get())
}

impl SortedList for PeerLink {
    fn contains(&self, key: usize) -> (bool, u64) {
        on_peer(self, key, false)
    }

    fn toggle(&self, key: usize) -> (bool, u64) {
        on_peer(self, key, true)
    }

    fn keys(&self) -> Vec<usize> {
        let nodes = iter::successors(self.read_atomic(), |node| node.next.read_atomic());
        nodes.map(|node| node.key).collect()
    }
}

struct PlainNode {
    key: usize,
    next: PlainLink,
}

type PlainLink = Option<Box<PlainNode>>;

/// The link to the first node whose key is at least `key`.
fn seek(mut link: &mut PlainLink, key: usize) -> &mut PlainLink {
    while link.as_ref().is_some_and(|node| node.key < key) {
        link = &mut link.as_mut().expect("it was just seen").next;
    }
    link
}

impl SortedList for Mutex<PlainLink> {
    fn contains(&self, key: usize) -> (bool, u64) {
        (seek(&mut self.lock(), key).as_ref().is_some_and(|node| node.key == key), 1)
    }

    fn toggle(&self, key: usize) -> (bool, u64) {
        let mut head = self.lock();
        let link = seek(&mut head, key);
        let (rest, found) = match link.take() {
            Some(node) if node.key == key => (node.next, true),
            next => (Some(Box::new(PlainNode { key, next })), false),
        };
        *link = rest;
        (found, 1)
    }

    fn keys(&self) -> Vec<usize> {
        let head = self.lock();
        iter::successors(head.as_ref(), |node| node.next.as_ref()).map(|node| node.key).collect()
    }
}

fn run(
    list: impl SortedList,
    threads: usize,
    keys: usize,
    trial: &Trial,
) -> Result<Measured, Error> {
    let first_length = (0..keys).step_by(2).rev().filter(|&key| !list.toggle(key).0).count();
    let (list, changes) = (&list, [AtomicU64::new(0), AtomicU64::new(0)]);
    let measured = time(threads, trial, || {
        let mut changes = changes.each_ref().map(Tally::new);
        move || {
            let (key, kind) = Native::with_caller(|random| (random.below(keys), random.below(5)));
            if kind > 0 {
                return black_box(list.contains(key)).1;
            }
            let (removed, attempts) = list.toggle(key);
            changes[usize::from(removed)].add(1);
            attempts
        }
    })?;
    let ([inserted, removed], left) = (changes.map(AtomicU64::into_inner), list.keys());
    check::that(left.is_sorted_by(|a, b| a < b), "the list is out of order")?;
    check::equal("the length", left.len() as u64 + removed, first_length as u64 + inserted)?;
    let finds = |key: usize| list.contains(key).0 == left.binary_search(&key).is_ok();
    check::that((0..keys).step_by(keys / 64 + 1).all(finds), "a lookup is wrong")?;
    Ok(measured)
}

pub(crate) fn ours(case: Case<Clock>, trial: &Trial) -> Result<Measured, Error> {
    let stm = Stm::try_with_clock(case.work)?;
    run(Ours { head: stm.var(None), stm }, case.threads, case.size, trial)
}

pub(crate) fn peer(case: Case, trial: &Trial) -> Result<Measured, Error> {
    run(PeerLink::new(None), case.threads, case.size, trial)
}

pub(crate) fn locked(case: Case, trial: &Trial) -> Result<Measured, Error> {
    run(Mutex::<PlainLink>::new(None), case.threads, case.size, trial)
}
