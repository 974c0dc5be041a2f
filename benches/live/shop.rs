//! The tables, the writes to them, and the leaderboard as keyquery keeps it.

use fastrand::Rng;
use keyquery::prelude::*;

#[derive(Keypath)]
pub struct User {
    pub id: u32,
    pub name: String,
}

#[derive(Keypath, Clone)]
pub struct Order {
    pub id: u32,
    pub user: u32,
    pub total: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Leader {
    pub name: String,
    pub spent: u64,
}

pub struct Shop {
    pub users: Table<User, u32>,
    pub orders: Table<Order, u32>,
    /// Two thirds of the ids below this are in use.
    ids: u32,
    rng: Rng,
}

/// The ten users who have spent most.
pub trait Board {
    /// Hears that a write has replaced `old` with `new`.
    fn written(&mut self, _old: Option<Order>, _new: Option<Order>) {}
    fn refresh(&mut self);
    fn leaders(&self) -> Vec<Leader>;
}

impl Shop {
    /// About so many orders, and a user for each ten.
    pub fn new(orders: u32) -> Self {
        let mut users = Table::new(User::id());
        let user = |id| User { id, name: format!("user {id:06}") };
        assert!(users.insert_all((0..orders / 10).map(user)).is_ok());
        let (ids, rng) = (orders / 2 * 3, Rng::with_seed(1));
        let mut shop = Self { users, orders: Table::new(Order::id()), ids, rng };
        for id in (0..ids).filter(|id| id % 3 > 0) {
            let order = shop.any_order(id);
            assert!(shop.orders.insert(order).is_ok());
        }
        shop
    }

    fn any_order(&mut self, id: u32) -> Order {
        Order { id, user: self.rng.u32(..self.users.len() as u32), total: self.rng.u32(1..10_000) }
    }

    /// Inserts, changes or removes a random order, each about as often.
    fn write(&mut self, board: &mut dyn Board) {
        let id = self.rng.u32(..self.ids);
        let new = self.any_order(id);
        if let Some(old) = self.rng.bool().then(|| self.orders.remove(&id)).flatten() {
            board.written(Some(old), None);
        } else if let Ok(old) = self.orders.upsert(new.clone()) {
            board.written(old, Some(new));
        }
    }

    /// Makes so many writes, with a refresh after each `batch` of them.
    pub fn run(&mut self, board: &mut dyn Board, writes: usize, batch: usize) {
        for _ in 0..writes / batch {
            (0..batch).for_each(|_| self.write(board));
            board.refresh();
        }
    }

    pub fn leaders(&self) -> Vec<Leader> {
        let query = query! {
            SELECT Leader { name: u.name, spent: SUM(o.total) }
            FROM self.orders o JOIN self.users u ON o.user = u.id
            GROUP BY u.name ORDER BY SUM(o.total) DESC, u.name LIMIT 10
        };
        query.all()
    }

    pub fn live(&self) -> Box<dyn Board> {
        Box::new(query! {
            LIVE SELECT Leader { name: u.name, spent: SUM(o.total) }
            FROM self.orders o JOIN self.users u ON o.user = u.id
            GROUP BY u.name ORDER BY SUM(o.total) DESC, u.name LIMIT 10
        })
    }
}

impl Board for LiveQuery<Leader> {
    fn refresh(&mut self) {
        std::hint::black_box((Self::refresh(self), self.rows()));
    }
    fn leaders(&self) -> Vec<Leader> {
        self.rows().to_vec()
    }
}

/// No board, for what the table alone costs.
impl Board for () {
    fn refresh(&mut self) {}
    fn leaders(&self) -> Vec<Leader> {
        Vec::new()
    }
}
