//! A booking system. A customer compares some flights, gives up their seat, and takes one on the
//! flight with the most seats free. There are as many customers as flights.

use std::array;
use std::cell::Cell;
use std::convert::Infallible;

use parking_lot::Mutex;
use relaxed_stm::{Clock, Stm};
use renaming_core::memory::{Memory, Native};
use renaming_core::try_boxed_slice;
use renaming_harness::plan::Case;
use renaming_harness::{Error, Trial, check};

use super::{Measured, time};

const SEATS: usize = 4;
const OFFERS: usize = 16;

/// The cells are each flight's free seats, and then each customer's flight.
fn first_value(cell: usize, flights: usize) -> usize {
    if cell < flights { SEATS - 1 } else { cell - flights }
}

struct Request {
    customer: usize,
    offers: [usize; OFFERS],
}

impl Request {
    #[inline(always)]
    fn random(flights: usize) -> Self {
        Native::with_caller(|random| Self {
            customer: flights + random.below(flights),
            offers: array::from_fn(|_| random.below(flights)),
        })
    }

    /// The transaction, on whatever `read` and `write` reach through `tx`.
    #[inline(always)]
    fn rebook<Tx, E>(
        &self,
        tx: &mut Tx,
        read: impl Fn(&mut Tx, usize) -> Result<usize, E>,
        write: impl Fn(&mut Tx, usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut best = (0, 0);
        for &flight in &self.offers {
            let free = read(tx, flight)?;
            best = if free > best.0 { (free, flight) } else { best };
        }
        let ((free, new), old) = (best, read(tx, self.customer)?);
        if free > 0 {
            write(tx, new, free - 1)?;
            let free = read(tx, old)?;
            write(tx, old, free + 1)?;
            write(tx, self.customer, new)?;
        }
        Ok(())
    }
}

fn checked(measured: Measured, cells: impl Iterator<Item = usize>) -> Result<Measured, Error> {
    let mut cells: Vec<usize> = cells.collect();
    let flights = cells.len() / 2;
    let (seats, bookings) = cells.split_at_mut(flights);
    bookings.iter().for_each(|&flight| seats[flight] += 1);
    check::that(seats.iter().all(|&all| all == SEATS), "a seat was lost or sold twice")?;
    Ok(measured)
}

pub(crate) fn ours(case: Case<Clock>, trial: &Trial) -> Result<Measured, Error> {
    let (stm, flights) = (Stm::try_with_clock(case.work)?, case.size);
    let cells = &*try_boxed_slice(2 * flights, |cell| stm.var(first_value(cell, flights)))?;
    let measured = time(case.threads, trial, || {
        || {
            let (request, mut attempts) = (Request::random(flights), 0);
            stm.atomically(|tx| {
                attempts += 1;
                request.rebook(
                    tx,
                    |tx, at| tx.read(&cells[at]),
                    |tx, at, n| tx.write(&cells[at], n),
                )
            });
            attempts
        }
    })?;
    checked(measured, cells.iter().map(|cell| stm.load(cell)))
}

pub(crate) fn peer(case: Case, trial: &Trial) -> Result<Measured, Error> {
    let Case { threads, size: flights, .. } = case;
    let cells = try_boxed_slice(2 * flights, |at| fast_stm::TVar::new(first_value(at, flights)))?;
    let measured = time(threads, trial, || {
        || {
            let (request, attempts) = (Request::random(flights), Cell::new(0));
            fast_stm::atomically(|tx| {
                attempts.update(|attempts| attempts + 1);
                request.rebook(tx, |tx, at| cells[at].read(tx), |tx, at, n| cells[at].write(tx, n))
            });
            attempts.get()
        }
    })?;
    checked(measured, cells.iter().map(fast_stm::TVar::read_atomic))
}

pub(crate) fn locked(case: Case, trial: &Trial) -> Result<Measured, Error> {
    let Case { threads, size: flights, .. } = case;
    let cells = Mutex::new(try_boxed_slice(2 * flights, |cell| first_value(cell, flights))?);
    let measured = time(threads, trial, || {
        || {
            let write = |cells: &mut Box<[usize]>, at: usize, value| {
                cells[at] = value;
                Ok::<(), Infallible>(())
            };
            let request = Request::random(flights);
            let Ok(()) = request.rebook(&mut *cells.lock(), |cells, at| Ok(cells[at]), write);
            1
        }
    })?;
    checked(measured, cells.into_inner().into_iter())
}
