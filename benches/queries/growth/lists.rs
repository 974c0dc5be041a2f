//! Membership in a long list of values that are neither numbers nor text.

use keyquery::prelude::*;

use crate::case::{Case, Cell, Row};
use crate::data::Event;
use crate::naive::filter;

cases! {
    data { events, others, users, user_set, tokens, .. }

    "in/newtype" { SELECT a.id, a.at AS value FROM events a WHERE a.user IN users }
        => filter(data, |a| users.contains(&a.user));
    "in/newtype-negated" { SELECT a.id, a.at AS value FROM events a WHERE a.user NOT IN users }
        => filter(data, |a| !users.contains(&a.user));
    "in/newtype-set" { SELECT a.id, a.at AS value FROM events a WHERE a.user IN user_set }
        => filter(data, |a| users.contains(&a.user));
    "in/newtype-subquery" { SELECT a.id, a.at AS value FROM events a WHERE a.user IN (SELECT b.user FROM others b) }
        => filter(data, |a| others.iter().any(|b| b.user == a.user));
    "in/uuid" { SELECT a.id, a.at AS value FROM events a WHERE a.token IN tokens }
        => filter(data, |a| tokens.contains(&a.token));
    "in/uuid-under-or" { SELECT a.id, a.at AS value FROM events a WHERE a.shop = 0 OR a.token IN tokens }
        => filter(data, |a| a.shop == 0 || tokens.contains(&a.token));
}

fn rows(events: Vec<&Event>) -> Box<dyn Iterator<Item = Row> + '_> {
    Box::new(events.into_iter().map(|a| (a.id.cell(), a.at.cell())))
}

pub const BUILDER_CASES: &[Case] = &[
    Case {
        name: "is_in/newtype",
        query: |data| rows(data.events.lazy_query().filter(Event::user().is_in(&data.users)).all()),
        naive: |data| filter(data, |a| data.users.contains(&a.user)),
    },
    Case {
        name: "is_in/newtype-negated",
        query: |data| {
            let listed = Event::user().is_in(data.user_set.iter().copied());
            rows(data.events.lazy_query().filter(listed.not()).all())
        },
        naive: |data| filter(data, |a| !data.users.contains(&a.user)),
    },
    Case {
        name: "is_in/uuid",
        query: |data| {
            rows(data.events.lazy_query().filter(Event::token().is_in(&data.tokens)).all())
        },
        naive: |data| filter(data, |a| data.tokens.contains(&a.token)),
    },
];
