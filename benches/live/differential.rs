//! The leaderboard in differential-dataflow, on one worker in the calling thread.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use differential_dataflow::VecCollection;
use differential_dataflow::hashable::Hashable;
use differential_dataflow::input::InputSession;
use differential_dataflow::operators::CountTotal;
use timely::WorkerConfig;
use timely::communication::allocator::{Allocator, Thread};
use timely::dataflow::ProbeHandle;
use timely::worker::Worker;

use crate::shop::{Board, Leader, Order, Shop};

type Place = (Reverse<isize>, String);

#[derive(Clone, Copy)]
pub enum Style {
    /// The query's own steps: a join, a sum for each name, and a top 10 in four rounds.
    AsWritten,
    /// Rewritten by hand. An order is only a weight on its user, so none is kept, and the sums
    /// leave the dataflow for a `BTreeMap`.
    Tuned,
}

pub struct Differential {
    orders: InputSession<u32, (u32, u32), isize>,
    users: InputSession<u32, (u32, String), isize>,
    probe: ProbeHandle<u32>,
    places: Rc<RefCell<BTreeMap<Place, isize>>>,
    worker: Worker,
}

/// The first ten of each bucket, among ever fewer buckets, so that no change reads a long list.
fn top_ten(mut places: VecCollection<'_, u32, Place>) -> VecCollection<'_, u32, Place> {
    for buckets in [4096, 256, 16, 1] {
        places = places
            .map(move |place| (place.1.hashed() % buckets, place))
            .reduce(|_, all, first| {
                first.extend(all.iter().take(10).map(|&(place, n)| (place.clone(), n)))
            })
            .map(|(_, place)| place);
    }
    places
}

impl Differential {
    pub fn board(shop: &Shop, style: Style) -> Box<dyn Board> {
        let worker =
            Worker::new(WorkerConfig::default(), Allocator::Thread(Thread::default()), None);
        let (orders, users) = (InputSession::new(), InputSession::new());
        let (probe, places) = Default::default();
        let mut board = Self { orders, users, probe, places, worker };
        board.declare(style);
        shop.users.iter().for_each(|user| board.users.insert((user.id, user.name.clone())));
        shop.orders.iter().for_each(|order| board.orders.insert((order.user, order.total)));
        board.refresh();
        Box::new(board)
    }

    fn declare(&mut self, style: Style) {
        let shown = Rc::clone(&self.places);
        self.worker.dataflow(|scope| {
            let (orders, users) =
                (self.orders.to_collection(scope), self.users.to_collection(scope));
            let weighted = match style {
                Style::AsWritten => orders
                    .join_map(users, |_, &total, name| (name.clone(), total as isize))
                    .explode(Some),
                Style::Tuned => users
                    .semijoin(orders.explode(|(user, total)| Some((user, total as isize))))
                    .map(|(_, name)| name),
            };
            let places = weighted.count_total().map(|(name, spent)| (Reverse(spent), name));
            let places = if let Style::AsWritten = style { top_ten(places) } else { places };
            let show = move |(place, _, change): &(Place, u32, isize)| match shown
                .borrow_mut()
                .entry(place.clone())
            {
                Entry::Occupied(entry) if entry.get() + change == 0 => _ = entry.remove(),
                entry => *entry.or_default() += change,
            };
            places.inspect(show).probe_with(&self.probe);
        });
    }
}

impl Board for Differential {
    fn written(&mut self, old: Option<Order>, new: Option<Order>) {
        old.into_iter().for_each(|order| self.orders.remove((order.user, order.total)));
        new.into_iter().for_each(|order| self.orders.insert((order.user, order.total)));
    }

    fn refresh(&mut self) {
        let next = self.orders.time() + 1;
        self.orders.advance_to(next);
        self.users.advance_to(next);
        self.orders.flush();
        self.users.flush();
        self.worker.step_while(|| self.probe.less_than(&next));
    }

    fn leaders(&self) -> Vec<Leader> {
        let leader = |(spent, name): &Place| Leader { name: name.clone(), spent: spent.0 as u64 };
        self.places.borrow().keys().take(10).map(leader).collect()
    }
}
