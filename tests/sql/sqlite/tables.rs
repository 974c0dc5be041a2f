//! Seeded tables, as Rust values and in SQLite.

use fastrand::Rng;
use rusqlite::{Connection, params};

#[derive(Debug)]
pub struct Emp {
    pub id: u32,
    pub name: String,
    pub dept: Option<u32>,
    pub boss: Option<u32>,
    pub age: i32,
    pub pay: f64,
    pub bonus: Option<i64>,
    pub nick: Option<String>,
    pub active: bool,
    /// In SQLite, the table `skills`.
    pub skills: Vec<Skill>,
    /// In SQLite, the columns `home_city` and `home_zip`.
    pub home: Option<Home>,
}

#[derive(Debug)]
pub struct Skill {
    pub tag: String,
    pub level: Option<u8>,
}

#[derive(Debug)]
pub struct Home {
    pub city: String,
    pub zip: Option<u32>,
}

/// Its `id` repeats.
#[derive(Debug)]
pub struct Dept {
    pub id: u32,
    pub name: String,
    pub city: Option<String>,
    pub budget: Option<i64>,
}

#[derive(Debug)]
pub struct Task {
    pub id: u32,
    pub emp: Option<u32>,
    pub dept: u32,
    pub hours: i32,
    pub cost: Option<f64>,
    pub tag: String,
}

pub struct Tables {
    pub emps: Vec<Emp>,
    pub depts: Vec<Dept>,
    pub tasks: Vec<Task>,
}

const NAMES: [&str; 9] = ["ann", "Ann", "bob", "cy", "", "a_n", "50%", "zoë", "annabel lee jones"];
const CITIES: [&str; 4] = ["Oslo", "Lima", "Pune", "ann"];
const TAGS: [&str; 4] = ["fix", "plan", "ship", "a%"];

fn pick(rng: &mut Rng, words: &[&str]) -> String {
    words[rng.usize(..words.len())].to_owned()
}

/// Null one time in four.
fn maybe<T>(rng: &mut Rng, value: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (rng.u8(..4) > 0).then(|| value(rng))
}

impl Tables {
    /// Floats are multiples of a quarter, so that their sums are exact in any order.
    pub fn new(seed: u64, [emps, depts, tasks]: [u32; 3]) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (emp_ids, dept_ids) = (..emps + 2, ..(depts / 2).max(5));
        let emp = |id| Emp {
            id,
            name: pick(rng, &NAMES),
            dept: maybe(rng, |rng| rng.u32(dept_ids)),
            boss: maybe(rng, |rng| rng.u32(emp_ids)),
            age: rng.i32(20..30),
            pay: f64::from(rng.i32(-4..24)) / 4.0,
            bonus: maybe(rng, |rng| rng.i64(-3..6)),
            nick: maybe(rng, |rng| pick(rng, &NAMES)),
            active: rng.bool(),
            skills: (0..rng.u8(..4))
                .map(|_| Skill { tag: pick(rng, &TAGS), level: maybe(rng, |rng| rng.u8(..4)) })
                .collect(),
            home: maybe(rng, |rng| Home {
                city: pick(rng, &CITIES),
                zip: maybe(rng, |rng| rng.u32(..5)),
            }),
        };
        let emps = (0..emps).map(emp).collect();
        let dept = |_| Dept {
            id: rng.u32(dept_ids),
            name: pick(rng, &NAMES),
            city: maybe(rng, |rng| pick(rng, &CITIES)),
            budget: maybe(rng, |rng| rng.i64(0..8)),
        };
        let depts = (0..depts).map(dept).collect();
        let task = |id| Task {
            id,
            emp: maybe(rng, |rng| rng.u32(emp_ids)),
            dept: rng.u32(dept_ids),
            hours: rng.i32(-2..8),
            cost: maybe(rng, |rng| f64::from(rng.i32(0..16)) / 4.0),
            tag: pick(rng, &TAGS),
        };
        Self { emps, depts, tasks: (0..tasks).map(task).collect() }
    }

    pub fn in_sqlite(&self) -> rusqlite::Result<Connection> {
        let db = Connection::open_in_memory()?;
        db.execute_batch(
            "PRAGMA case_sensitive_like = ON;
             CREATE TABLE emps (id, name, dept, boss, age, pay, bonus, nick, active, home_city, home_zip);
             CREATE TABLE skills (emp, tag, level);
             CREATE TABLE depts (id, name, city, budget);
             CREATE TABLE tasks (id, emp, dept, hours, cost, tag);",
        )?;
        for e in &self.emps {
            let home = e.home.as_ref();
            let (city, zip) = (home.map(|home| &home.city), home.and_then(|home| home.zip));
            let Emp { id, name, dept, boss, age, pay, bonus, nick, active, .. } = e;
            let row = params![id, name, dept, boss, age, pay, bonus, nick, active, city, zip];
            db.execute("INSERT INTO emps VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)?;
            for s in &e.skills {
                db.execute("INSERT INTO skills VALUES (?, ?, ?)", params![id, s.tag, s.level])?;
            }
        }
        for d in &self.depts {
            let row = params![d.id, d.name, d.city, d.budget];
            db.execute("INSERT INTO depts VALUES (?, ?, ?, ?)", row)?;
        }
        for t in &self.tasks {
            let row = params![t.id, t.emp, t.dept, t.hours, t.cost, t.tag];
            db.execute("INSERT INTO tasks VALUES (?, ?, ?, ?, ?, ?)", row)?;
        }
        Ok(db)
    }
}
