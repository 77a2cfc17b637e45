//! The little that a workload needs, so that peers with other interfaces can run it too.

use renaming_core::{Name, Renaming};

pub(crate) trait Contestant: Sync {
    /// Whether it can list the names in use.
    const SCANS: bool = true;
    /// Whether its indices mean anything. A limit's do not.
    const UNIQUE: bool = true;
    /// Whether a refusal within the capacity is a broken promise, and not only a cost.
    const NEVER_REFUSES: bool = false;

    /// Whether a name can be given back on another thread.
    const HANDS_OVER: bool = true;

    /// What one thread keeps between operations, such as a hint or a lease. It stays on its thread.
    type Local<'a>
    where
        Self: 'a;
    type Name<'a>: Send
    where
        Self: 'a;

    fn local(&self, thread: usize) -> Self::Local<'_>;
    fn try_take<'a>(&'a self, local: &mut Self::Local<'a>) -> Option<Self::Name<'a>>;
    fn give<'a>(&'a self, name: Self::Name<'a>, local: &mut Self::Local<'a>);
    fn index<'a>(&'a self, name: &Self::Name<'a>) -> usize;

    /// Gives back all of `held`, first to last.
    #[inline(always)]
    fn give_all<'a>(&'a self, held: &mut Vec<Self::Name<'a>>, local: &mut Self::Local<'a>) {
        held.drain(..).for_each(|name| self.give(name, local));
    }

    /// Calls `each` with every index in use.
    fn for_each_held(&self, _each: impl FnMut(usize)) {}
}

/// Through plain `acquire()` and drop, as a program would.
impl<R: Renaming> Contestant for R {
    const NEVER_REFUSES: bool = true;

    type Local<'a>
        = ()
    where
        R: 'a;
    type Name<'a>
        = Name<'a, R>
    where
        R: 'a;

    fn local(&self, _: usize) {}

    #[inline(always)]
    fn try_take<'a>(&'a self, (): &mut ()) -> Option<Name<'a, R>> {
        self.acquire().ok()
    }

    #[inline(always)]
    fn give<'a>(&'a self, name: Name<'a, R>, (): &mut ()) {
        drop(name);
    }

    #[inline(always)]
    fn give_all<'a>(&'a self, held: &mut Vec<Name<'a, R>>, (): &mut ()) {
        held.clear();
    }

    fn index<'a>(&'a self, name: &Name<'a, R>) -> usize {
        name.index()
    }

    #[inline]
    fn for_each_held(&self, each: impl FnMut(usize)) {
        self.held().for_each(each);
    }
}
