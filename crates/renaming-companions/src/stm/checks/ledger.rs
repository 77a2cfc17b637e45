//! Accounts in the simulator, the transactions on them, and the judge of what those saw.

use std::cell::RefCell;

use relaxed_stm::{Interrupt, Stm, TVar, Transaction};
use renaming_core::memory::{Inspect, Visit};
use renaming_sim::check::Violation;
use renaming_sim::{History, Sim, Simulation, linearizable, note};

/// What each account holds at first: more than any setup can take from it.
const OPENING: u64 = 1_000_000;
/// A longer history is judged by its invariants and its final state alone, so its calls must commute.
pub(super) const MOST_EVENTS_TO_ORDER: usize = 16;

/// What an account holds.
pub(super) trait Balance: Clone + Send + Sync + 'static {
    fn new(amount: u64) -> Self;

    /// `None` if the value is torn or has been dropped.
    fn amount(&self) -> Option<u64>;
}

impl Balance for u64 {
    fn new(amount: u64) -> Self {
        amount
    }

    fn amount(&self) -> Option<u64> {
        Some(*self)
    }
}

/// A balance that is too large for a word: the amount, and its complement until it is dropped.
#[derive(Clone)]
pub(super) struct Sealed(u64, u64);

impl Balance for Sealed {
    fn new(amount: u64) -> Self {
        Self(amount, !amount)
    }

    fn amount(&self) -> Option<u64> {
        (self.1 == !self.0).then_some(self.0)
    }
}

impl Drop for Sealed {
    fn drop(&mut self) {
        self.1 = self.0;
        std::hint::black_box(self);
    }
}

/// A transaction. Each returns the balances that it read.
#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    /// Moves 1 between two accounts.
    Transfer { from: usize, to: usize },
    /// Reads every account, and then moves 1.
    AuditedTransfer { from: usize, to: usize },
    /// Reads every account in a read-only transaction.
    Audit,
    /// Sets one account to another's balance plus 1. Two that cross could skew.
    Outbid { rival: usize, own: usize },
    /// Waits until the first account has risen by `turn`, and adds 1 to it.
    AwaitTurn { turn: u64 },
}

/// The sequential model.
fn apply(before: &[u64], call: Call) -> (Vec<u64>, Vec<u64>) {
    let mut after = before.to_vec();
    if let Call::Transfer { from, to } | Call::AuditedTransfer { from, to } = call {
        after[from] -= 1;
        after[to] += 1;
    }
    let seen = match call {
        Call::Transfer { from, to } => vec![before[from], before[to]],
        Call::AuditedTransfer { .. } | Call::Audit => before.to_vec(),
        Call::Outbid { rival, own } => {
            after[own] = before[rival] + 1;
            vec![before[rival]]
        }
        Call::AwaitTurn { .. } => {
            after[0] += 1;
            vec![before[0]]
        }
    };
    (after, seen)
}

type Attempt<'env, 'f> =
    dyn for<'t> Fn(&mut Transaction<'t, 'env, Sim>) -> Result<Vec<u64>, Interrupt> + 'f;

/// One copy of the commit serves both kinds of balance.
fn commit<'env>(stm: &'env Stm<Sim>, attempt: &Attempt<'env, '_>) -> Vec<u64> {
    stm.atomically(attempt)
}

pub(super) struct Ledger<B: Balance> {
    stm: Stm<Sim>,
    accounts: Vec<TVar<B, Sim>>,
    history: History<Call, Vec<u64>>,
    violations: RefCell<Vec<Violation>>,
}

impl<B: Balance> Ledger<B> {
    pub(super) fn new(stm: Stm<Sim>, accounts: usize) -> Self {
        let accounts = (0..accounts).map(|_| stm.var(B::new(OPENING))).collect();
        Self { stm, accounts, history: History::new(), violations: RefCell::default() }
    }

    pub(super) fn run(&self, call: Call) {
        self.history.record(call, || {
            let seen = match call {
                Call::Audit => self.stm.read_only(|tx| self.audit(|account| tx.read(account))),
                _ => commit(&self.stm, &|tx| self.attempt(tx, call)),
            };
            note(format_args!("{call:?} is done, having read {seen:?}"));
            seen
        });
    }

    fn attempt<'t>(
        &'t self,
        tx: &mut Transaction<'t, '_, Sim>,
        call: Call,
    ) -> Result<Vec<u64>, Interrupt> {
        let mut read = |at: usize| tx.read(&self.accounts[at]).map(|balance| self.open(&balance));
        let seen = match call {
            Call::Transfer { from, to } => vec![read(from)?, read(to)?],
            Call::AuditedTransfer { .. } | Call::Audit => self.audit(|account| tx.read(account))?,
            Call::Outbid { rival, .. } => vec![read(rival)?],
            Call::AwaitTurn { .. } => vec![read(0)?],
        };
        match call {
            Call::Transfer { from, to } | Call::AuditedTransfer { from, to } => {
                tx.modify(&self.accounts[from], |old| B::new(self.open(&old) - 1))?;
                tx.modify(&self.accounts[to], |old| B::new(self.open(&old) + 1))?;
            }
            Call::Outbid { own, .. } => tx.write(&self.accounts[own], B::new(seen[0] + 1))?,
            Call::AwaitTurn { turn } => {
                tx.retry_unless(seen[0] == OPENING + turn)?;
                tx.write(&self.accounts[0], B::new(seen[0] + 1))?;
            }
            Call::Audit => {}
        }
        Ok(seen)
    }

    /// Checks the total from inside an attempt, whether or not that goes on to commit.
    fn audit<'t>(
        &'t self,
        mut read: impl FnMut(&'t TVar<B, Sim>) -> Result<B, Interrupt>,
    ) -> Result<Vec<u64>, Interrupt> {
        let amounts = self.accounts.iter().map(|account| Ok(self.open(&read(account)?)));
        let seen = amounts.collect::<Result<Vec<_>, _>>()?;
        let total = OPENING * seen.len() as u64;
        if seen.iter().sum::<u64>() != total {
            let detail = format!("a transaction saw {seen:?}, which does not add up to {total}");
            note(format_args!("{detail}"));
            self.violations.borrow_mut().push(Violation::new("opacity", detail));
        }
        Ok(seen)
    }

    fn open(&self, balance: &B) -> u64 {
        balance.amount().unwrap_or_else(|| {
            // It goes first, so that no anomaly of a broken clock can hide it.
            let violation = Violation::new("memory safety", "a value was torn or had been dropped");
            self.violations.borrow_mut().insert(0, violation);
            OPENING
        })
    }

    pub(super) fn verdict(&self, sim: &Simulation) -> Result<(), Violation> {
        self.violations.borrow().first().cloned().map_or(Ok(()), Err)?;
        let events = self.history.events(sim);
        let amounts = |tx: &mut relaxed_stm::Snapshot<'_, '_, Sim>| {
            self.accounts.iter().map(|account| Ok(self.open(&tx.read(account)?))).collect()
        };
        // A frozen thread may hold locks, and then the final state cannot be read.
        let last: Option<Vec<u64>> = sim.all_finished().then(|| self.stm.read_only(amounts));

        // The state counts the calls, so that the last of an order can be held to the final state.
        let model = |(calls, before): &(usize, Vec<u64>), call: &Call| {
            let (after, seen) = apply(before, *call);
            let fits = calls + 1 < events.len() || last.as_ref().is_none_or(|last| *last == after);
            ((calls + 1, after), if fits { seen } else { Vec::new() })
        };
        let opening = vec![OPENING; self.accounts.len()];
        let serializable = if events.len() <= MOST_EVENTS_TO_ORDER {
            linearizable(&events, &(0, opening), model)
        } else {
            let end = events.iter().fold(opening, |state, event| apply(&state, event.call).0);
            last.as_ref().is_none_or(|last| *last == end)
        };
        serializable.then_some(()).ok_or_else(|| {
            let calls: Vec<_> = events.iter().map(|event| (event.call, &event.result)).collect();
            Violation::new("serializability", format!("no order of {calls:?} ends in {last:?}"))
        })
    }
}

impl<B: Balance> Inspect for Ledger<B> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        self.stm.inspect(visit);
        for (at, account) in self.accounts.iter().enumerate() {
            account.inspect(&mut |word, name| visit(word, format_args!("account[{at}].{name}")));
        }
    }
}
