use std::borrow::Cow;
use std::rc::Rc;

use keyquery::prelude::*;
use keyquery::runtime::{ErrorKind, Options, RuntimeFields};

#[track_caller]
fn count<T: RuntimeFields>(rows: &[T], query: &str) -> usize {
    let spec = Spec::<T>::parse(query).unwrap();
    assert_eq!(spec.to_string().parse(), Ok(spec.clone()));
    rows.query().apply(&spec).count()
}

#[test]
fn rows_may_borrow_and_be_generic() {
    #[derive(Keypath)]
    struct Data<'a, T, U> {
        #[keypath(runtime)]
        name: &'a str,
        #[keypath(runtime)]
        note: Option<Cow<'a, str>>,
        #[keypath(runtime)]
        value: T,
        other: U,
    }
    let name = String::from("pen");
    let rows = [1.5, 2.5].map(|value| Data { name: &name, note: None, value, other: &name });
    assert_eq!(count(&rows, "name=in.(pen)&note=is.null&value=gt.2&order=value,name"), 1);
}

#[test]
fn a_type_may_contain_itself() {
    #[derive(Keypath)]
    struct Person {
        #[keypath(runtime)]
        age: u8,
        #[keypath(runtime)]
        boss: Option<Rc<Self>>,
        #[keypath(runtime)]
        children: Vec<Person>,
    }
    let person =
        |age, boss: Option<Person>, children| Person { age, boss: boss.map(Rc::new), children };
    let alone = |age| person(age, None, vec![]);
    let boss = person(50, Some(alone(60)), vec![]);
    let rows = [person(30, Some(boss), vec![alone(3), alone(9)]), alone(40)];
    assert_eq!(count(&rows, "boss.boss.age=eq.60&order=boss.boss.age"), 1);
    assert_eq!(count(&rows, "children.age=lt.5"), 1);
    assert_eq!(count(&rows, "children.age=not.lt.5"), 1);
    assert_eq!(count(&rows, "children.age=not.lt.2"), 1);
    assert_eq!(count(&rows, "children->age=not.lt.2"), 2);
    assert_eq!(count(&rows, "children=is.null"), 1);
    assert_eq!(count(&rows, "boss->children=is.null"), 2);

    let kind = |query: &str| Spec::<Person>::parse(query).unwrap_err().kind();
    assert_eq!(kind("order=children.age"), ErrorKind::Unsupported);
    assert_eq!(kind("boss.ag=eq.1"), ErrorKind::UnknownField);
    assert_eq!(kind(&format!("{}age=eq.1", "boss.".repeat(2000))), ErrorKind::LimitExceeded);

    fn shareable(_: impl Send + Sync + 'static) {}
    shareable(Spec::<Person>::default());
}

#[test]
fn names_follow_rename_and_may_be_keywords() {
    #[derive(Keypath)]
    #[keypath(suffix = "_path")]
    pub struct Account {
        #[keypath(runtime, rename = "größe")]
        size: u8,
        #[keypath(runtime)]
        r#type: u8,
        #[keypath(runtime)]
        limit: u8,
        #[keypath(runtime)]
        order: Private,
    }
    #[derive(Keypath)]
    struct Private {
        #[keypath(runtime)]
        desc: u8,
        #[keypath(runtime)]
        like: u8,
    }
    let rows = [Account { size: 1, r#type: 2, limit: 3, order: Private { desc: 4, like: 5 } }];
    for query in [
        "größe=eq.1&type=eq.2",
        "\"limit\"=eq.3&limit=1&order=limit",
        "order.desc=eq.4&order=order->desc.desc,order(like)",
        "or=(order.\"like\".eq.5)",
    ] {
        assert_eq!(count(&rows, query), 1, "{query}");
    }
    assert!(Spec::<Account>::parse_with("size=eq.1", &Options::new()).is_err());
}

#[test]
fn a_variants_field_is_null_for_other_variants() {
    #[derive(Keypath)]
    enum Shape {
        Circle {
            #[keypath(runtime)]
            radius: f64,
        },
        Square(f64),
    }
    let rows = [Shape::Circle { radius: 1.0 }, Shape::Square(1.0)];
    assert_eq!(count(&rows, "circle_radius=not.gt.5"), 1);
    assert_eq!(count(&rows, "circle_radius=is.null"), 1);
}
