//! Every kind of query can be returned from a function, and goes on from there.

use std::sync::Mutex;

use keyquery::prelude::*;
use keyquery::shared::LockedRows;
use keyquery::{Logic, Predicate, Rows, Values};

#[derive(Keypath, Clone, Debug, PartialEq)]
struct Task {
    id: u32,
    after: Option<u32>,
}

fn tasks() -> [Task; 3] {
    [(1, None), (2, Some(1)), (3, Some(2))].map(|(id, after)| Task { id, after })
}

fn waits() -> impl Predicate<Task> + Logic + Copy {
    Task::after().is_not_null()
}

fn latest<'a>(tasks: LazyQuery<impl Rows<'a, Task>>) -> Option<&'a Task> {
    tasks.order_by(Task::id().desc()).first()
}

#[test]
fn conditions() {
    let tasks = tasks();
    assert_eq!(tasks.query().filter(waits().not()).select(Task::id()), [1]);

    type Chosen = Box<dyn Fn(&Task) -> bool>;
    let chosen: Vec<Chosen> =
        vec![Box::new(|task| waits().holds(task)), Box::new(|task| task.id < 3)];
    let found = chosen.iter().fold(tasks.query(), |found, test| found.filter(test));
    assert_eq!(found.select(Task::id()), [2]);
}

#[test]
fn the_join_of_an_eager_query_outlives_it() {
    fn pairs(tasks: &[Task]) -> LazyQuery<impl Values<(&Task, &Task)>> {
        tasks.query().filter(Task::id().gt(2)).join(tasks, Task::after(), Task::id())
    }
    assert_eq!(pairs(&tasks()).select(right(Task::id())).all(), [2]);
}

#[test]
fn lazy_and_locked() {
    fn waiting(tasks: &[Mutex<Task>]) -> LazyQuery<impl LockedRows<Task>> {
        tasks.lock_lazy_query().filter(waits())
    }
    assert_eq!(latest(tasks().lazy_query().filter(waits())).unwrap().id, 3);
    assert_eq!(waiting(&tasks().map(Mutex::new)).sum(Task::id()), 5);
}

#[cfg(feature = "macros")]
#[test]
fn sql_that_selects_whole_rows_lends_them_as_the_builder_does() {
    fn below(tasks: &[Task], id: u32) -> LazyQuery<impl Rows<'_, Task>> {
        query!(SELECT t FROM tasks t WHERE t.id < id)
    }
    let tasks = tasks();
    assert_eq!(latest(below(&tasks, 3)), Some(&tasks[1]));
    assert_eq!(below(&tasks, 2).chain(&tasks).cloned().all()[1..], tasks);
    let inner = query!(SELECT * FROM tasks t);
    let lent: Vec<&Task> = query!(SELECT t FROM inner t WHERE t.id = 1).all();
    assert!(std::ptr::eq(lent[0], &tasks[0]));
    assert_eq!(latest(query!(SELECT t FROM (SELECT u FROM tasks u LIMIT 1) t)), Some(&tasks[0]));

    let before = query!(SELECT b FROM tasks t LEFT JOIN tasks b ON b.id = t.after LIMIT 2);
    assert_eq!(before.all(), [None, Some(&tasks[0])]);
    let (left, right) = ([1, 2], [2]);
    let both = query!(SELECT r FROM left l LEFT JOIN right r ON r = l);
    assert_eq!(both.all(), [None, Some(2)]);
    let lists = [(vec![1, 2],), (vec![3],)];
    assert_eq!(query!(SELECT n FROM lists l, l.0 n).all(), [1, 2, 3]);
}

#[cfg(feature = "rayon")]
#[test]
fn parallel() {
    use keyquery::{Parallel, Splittable};

    fn waiting(tasks: &[Task]) -> LazyQuery<impl Rows<'_, Task> + Splittable, Parallel> {
        tasks.par_query().filter(waits())
    }
    let tasks = tasks();
    assert_eq!(waiting(&tasks).order_by(Task::id().desc()).select(Task::id()).all(), [3, 2]);
    assert_eq!(waiting(&tasks).join(waiting(&tasks), Task::after(), Task::id()).count(), 1);
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn asynchronous() {
    use keyquery::shared::Async;
    use tokio::sync::RwLock;

    fn waiting(tasks: &[RwLock<Task>]) -> LazyQuery<impl LockedRows<Task>, Async<'_>> {
        tasks.async_query().filter(waits())
    }
    let tasks = tasks().map(RwLock::new);
    assert_eq!(waiting(&tasks).select(Task::id()).all().await, [2, 3]);
}
