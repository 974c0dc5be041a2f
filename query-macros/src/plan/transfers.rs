//! Decides which hash tables lend their keys to which other tables.
//!
//! A hash table that conditions have thinned knows which keys can still match. A table that borrows
//! those keys drops its other rows while it is scanned, and is then thinned in turn.

use super::{Equality, Step};
use crate::ast::{TableId, Tables};

pub struct Loan {
    pub lender: TableId,
    pub borrower: TableId,
    /// Their probe sides are the borrower's key.
    pub keys: Vec<Equality>,
}

pub struct Transfers {
    /// The positions of the steps in the order in which they are built: lenders before borrowers.
    pub order: Vec<usize>,
    pub loans: Vec<Loan>,
}

/// `steps` start with the driver's. Keys go from the leaves towards the driver, and from there
/// sideways to the tables that nothing else has thinned.
pub fn transfers(steps: &[Step]) -> Transfers {
    let (mut order, mut whole, mut loans) = (Vec::new(), Vec::new(), Vec::<Loan>::new());
    for (at, step) in steps.iter().enumerate().skip(1).rev() {
        if step.local.is_empty() && loans.iter().all(|loan| loan.borrower != step.table) {
            whole.push(at);
            continue;
        }
        order.push(at);
        let probers: Tables = step.keys.iter().flat_map(|key| key.probe().tables()).collect();
        if let [borrower] = Vec::from_iter(probers)[..] {
            loans.push(Loan { lender: step.table, borrower, keys: step.keys.clone() });
        }
    }
    for &at in &whole {
        loans.extend(order.iter().filter_map(|&lender| sideways(&steps[lender], &steps[at])));
    }
    order.extend(whole);
    Transfers { order, loans }
}

/// The loan between two tables, if the borrower is probed with every value that the lender is.
fn sideways(lender: &Step, borrower: &Step) -> Option<Loan> {
    let counterpart = |lent: &Equality| {
        let same = |own: &&Equality| own.probe().identity() == lent.probe().identity();
        let own = borrower.keys.iter().find(same)?;
        (!own.widens() && !lent.widens()).then(|| own.reversed())
    };
    let keys = lender.keys.iter().map(counterpart).collect::<Option<_>>()?;
    Some(Loan { lender: lender.table, borrower: borrower.table, keys })
}
