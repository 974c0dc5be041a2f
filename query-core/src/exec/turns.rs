//! Lets one thread at a time run a query, without a deadlock in rayon's pool.
//!
//! A plain mutex will not do. A query that has forked ends only when the pool has run its parts,
//! and a pool thread that waits for a part takes up other tasks meanwhile. If those tasks wait for
//! the query, it never ends. So such a task leaves a request instead, and the thread whose turn it
//! is runs the query once more.

use std::cell::RefCell;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

thread_local! {
    /// The turns that this thread has, the innermost last.
    static HELD: RefCell<Vec<Arc<Turns>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Default)]
pub struct Turns {
    state: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    holder: Option<ThreadId>,
    /// Whether the holder has handed work to a pool.
    forked: bool,
    /// Whether a run was asked for since the last one began.
    requested: bool,
}

/// What to do while another thread has the turn.
#[derive(Clone, Copy, PartialEq)]
pub enum IfBusy {
    WaitIfSafe,
    Request,
}

impl Turns {
    /// Calls `work` in a turn of its own, and again for as long as requests come in meanwhile.
    pub fn run(self: &Arc<Self>, if_busy: IfBusy, mut work: impl FnMut()) {
        let mut turn = self.take(if_busy);
        while let Some(held) = turn {
            work();
            turn = held.renew();
        }
    }

    fn take(self: &Arc<Self>, if_busy: IfBusy) -> Option<Turn<'_>> {
        let this = Some(thread::current().id());
        let waits = |state: &mut Queue| {
            let unsafe_to_wait = state.holder == this || (state.forked && in_pool());
            state.holder.is_some() && if_busy == IfBusy::WaitIfSafe && !unsafe_to_wait
        };
        let mut state =
            self.changed.wait_while(self.state(), waits).unwrap_or_else(PoisonError::into_inner);
        if state.holder.is_some() {
            state.requested = true;
            return None;
        }
        *state = Queue { holder: this, ..Queue::default() };
        // This fails only in a thread that is ending.
        let _ = HELD.try_with(|held| held.borrow_mut().push(Arc::clone(self)));
        Some(Turn(self))
    }

    fn state(&self) -> MutexGuard<'_, Queue> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Turn<'a>(&'a Arc<Turns>);

impl Turn<'_> {
    /// Ends the turn, and takes another if a request is open that no other thread has taken on.
    fn renew(self) -> Option<Self> {
        let turns = self.0;
        drop(self);
        let state = turns.state();
        let open = state.requested && state.holder.is_none();
        drop(state);
        if open { turns.take(IfBusy::Request) } else { None }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let _ = HELD.try_with(|held| held.borrow_mut().pop());
        self.0.state().holder = None;
        self.0.changed.notify_all();
    }
}

fn in_pool() -> bool {
    cfg_select! {
        feature = "rayon" => rayon::current_thread_index().is_some(),
        _ => false,
    }
}

/// Frees the pool threads that wait for a turn of this thread. Call it before handing work to rayon.
#[cfg(feature = "rayon")]
pub fn before_fork() {
    let _ = HELD.try_with(|held| {
        for turns in held.borrow().iter() {
            turns.state().forked = true;
            turns.changed.notify_all();
        }
    });
}
