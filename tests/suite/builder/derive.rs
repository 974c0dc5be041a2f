//! What `#[derive(Keypath)]` accepts. Its output has to pass the strict lints below.

#![deny(clippy::pedantic, unused_qualifications, unused_lifetimes, single_use_lifetimes)]

use std::fmt::Debug;

use keyquery::Plain;
use keyquery::prelude::*;
use uuid::Uuid;

#[test]
fn generics_lifetimes_and_where_clauses() {
    #[derive(Keypath)]
    struct Data<'a, T, const N: usize, U = u8>
    where
        T: Debug,
    {
        name: &'a str,
        owner: Option<&'a Uuid>,
        value: T,
        samples: [U; N],
    }
    let (name, owner) = (String::from("local"), Uuid::nil());
    let rows = [(None, None), (Some(&owner), Some(0.5))].map(|(owner, value)| Data {
        name: &name,
        owner,
        value,
        samples: [1_u8, 2],
    });
    let all = rows.query();
    assert_eq!(all.order_by(Data::value()).select(Data::value()), [Some(0.5), None]);
    assert_eq!(all.order_by(Data::owner()).select(Data::owner()), [Some(&owner), None]);
    assert_eq!(all.filter(Data::name().eq("local")).sum(Data::samples().each()), 6);

    let foreign = [Data { name: "", owner: None, value: Plain(owner), samples: [0_u8; 0] }];
    assert_eq!(foreign.query().max(Data::value()), Some(owner));
}

#[test]
fn tuple_structs_raw_names_and_fields_that_are_configured_out() {
    #[derive(Keypath)]
    struct Point(i32, #[cfg(any())] Missing, f32);
    #[derive(Keypath)]
    struct Token {
        #[cfg(any())]
        gone: Missing,
        r#type: u8,
        r#gen: u8,
    }
    #[derive(Keypath)]
    struct Unit;

    assert_eq!([Point(1, 2.0)].query().select((Point::_0(), Point::_1())), [(1, 2.0)]);
    let tokens = [Token { r#type: 1, r#gen: 2 }];
    assert_eq!(tokens.query().select((Token::r#type(), Token::r#gen())), [(1, 2)]);
    assert_eq!((Token::r#type().name(), [Unit].query().count()), ("type", 1));
}

mod private {
    use keyquery::prelude::*;

    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
    struct Secret(u8);

    #[derive(Keypath, Default)]
    pub struct Account {
        pub id: u32,
        pub(super) level: u8,
        secret: Secret,
    }

    #[test]
    fn a_field_of_a_private_type_is_queried_in_its_module() {
        assert_eq!([Account::default()].query().max(Account::secret()), Some(Secret(0)));
    }
}

#[test]
fn accessors_have_their_fields_visibility() {
    use private::Account;
    assert_eq!([Account::default()].query().select((Account::id(), Account::level())), [(0, 0)]);
}

#[test]
fn a_method_named_like_a_field_is_avoided_in_three_ways() {
    #[derive(Keypath)]
    struct Renamed {
        #[keypath(rename = "bytes")]
        size: u32,
    }
    #[derive(Keypath)]
    struct Skipped {
        #[keypath(skip)]
        size: u32,
        id: u32,
    }
    #[derive(Keypath)]
    #[keypath(suffix = "_path")]
    struct Suffixed {
        size: u32,
    }
    macro_rules! with_getter {
        ($($ty:ty),*) => {$(impl $ty { fn size(&self) -> u32 { self.size } })*};
    }
    with_getter!(Renamed, Skipped, Suffixed);

    let (renamed, skipped) = (Renamed { size: 1 }, Skipped { size: 2, id: 2 });
    let suffixed = Suffixed { size: 3 };
    assert_eq!(*Renamed::bytes().get(&renamed), renamed.size());
    assert_eq!(*Skipped::id().get(&skipped), skipped.size());
    assert_eq!(*Suffixed::size_path().get(&suffixed), suffixed.size());
    assert_eq!((Renamed::bytes().name(), Suffixed::size_path().name()), ("bytes", "size"));
}

#[test]
fn a_variants_fields_are_null_for_other_variants() {
    #[derive(Keypath)]
    enum Shape {
        Circle { radius: f64 },
        Square(Option<u32>),
        HTTPLine(u8, u8),
        Empty,
    }
    let mut shapes = [
        Shape::Empty,
        Shape::Circle { radius: 2.0 },
        Shape::Square(Some(3)),
        Shape::HTTPLine(4, 5),
    ];
    *Shape::http_line_1().get_mut(&mut shapes[3]).unwrap() += 1;
    let all = shapes.query();
    assert_eq!(all.select(Shape::circle_radius()), [None, Some(2.0), None, None]);
    assert_eq!(all.select(Shape::square()), [None, None, Some(3), None]);
    assert_eq!(all.agg((sum(Shape::http_line_0()), sum(Shape::http_line_1()))), (4, 6));
    assert_eq!(all.filter(Shape::circle_radius().gt(5.0).not()).count(), 1);
}

#[test]
fn fields_may_have_any_type() {
    #[derive(Keypath)]
    struct Node<'a> {
        id: u32,
        next: Option<Box<Self>>,
        run: Box<dyn Fn(&str) -> usize + 'a>,
        pick: for<'b> fn(&'b str) -> &'b str,
        bytes: [u8; Node::WIDTH],
        show: &'a dyn Debug,
    }
    impl Node<'_> {
        const WIDTH: usize = 2;
    }
    #[derive(Keypath)]
    struct Tree {
        children: Vec<Self>,
        marks: [u8; Self::WIDTH],
    }
    impl Tree {
        const WIDTH: usize = 1;
    }
    let node = |id, next| Node {
        id,
        next,
        run: Box::new(str::len),
        pick: str::trim,
        bytes: [0; 2],
        show: &(),
    };
    let nodes = [node(1, Some(Box::new(node(2, None))))];
    assert_eq!(nodes.query().select(Node::next().then(Node::id())), [Some(2)]);
    assert!(nodes.query().where_(Node::run(), |run| run("abc") == 3).exists());
    let trees = [Tree { children: vec![Tree { children: vec![], marks: [7] }], marks: [1] }];
    assert_eq!(trees.query().sum(Tree::children().each().then(Tree::marks().each())), 7);
}

#[test]
fn an_unsized_last_field_is_skipped() {
    #[derive(Keypath)]
    struct Packet<T: ?Sized> {
        port: u16,
        #[keypath(skip)]
        _body: T,
    }
    assert_eq!([Packet { port: 80, _body: [0_u8; 4] }].query().sum(Packet::port()), 80);
}

#[test]
fn structs_written_by_a_macro() {
    macro_rules! row {
        ($name:ident, $field:ident: $ty:ty) => {
            #[derive(Keypath)]
            struct $name {
                $field: $ty,
            }
        };
    }
    row!(Made, owner: Option<Uuid>);
    assert!([Made { owner: None }].query().filter(Made::owner().is_null()).exists());
}

/// Names that generated code might lean on, all taken.
#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    use keyquery as renamed;

    struct Option;
    struct Result;
    struct Vec;
    struct Some;
    struct None;
    struct Probe;
    struct str;
    mod core {}
    mod std {}

    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub struct String(pub u8);

    #[derive(renamed::Keypath)]
    #[keypath(crate = renamed)]
    pub struct Row {
        pub own: String,
        pub maybe: ::std::option::Option<f64>,
        list: Vec,
    }

    #[derive(renamed::Keypath)]
    pub enum Either {
        Some(u8),
        None,
    }

    pub fn row(own: u8) -> Row {
        Row { own: String(own), maybe: ::std::option::Option::None, list: Vec }
    }
}

#[test]
fn std_names_may_be_shadowed() {
    use shadowed::{Either, Row};
    assert_eq!([Either::Some(2), Either::None].query().sum(Either::some()), 2);
    let rows = [1, 2].map(shadowed::row);
    assert_eq!(
        rows.query().filter(Row::maybe().is_null()).max(Row::own()),
        Some(shadowed::String(2))
    );
}
