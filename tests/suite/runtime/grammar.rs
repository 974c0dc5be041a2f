use keyquery::prelude::*;
use keyquery::runtime::Options;

use super::{Product, catalog, check, spec};

const ALL: &[u32] = &[1, 2, 3, 4, 5];

#[test]
fn comparisons() {
    check(&[
        ("price=eq.30", &[1, 4]),
        ("price=neq.30", &[2, 3, 5]),
        ("price=gt.30", &[2]),
        ("price=gte.30", &[1, 2, 4]),
        ("price=lt.2", &[5]),
        ("price=lte.2.0", &[3, 5]),
        ("price=gt.1&price=lt.100", &[1, 3, 4]),
        ("price=not.eq.30", &[2, 3, 5]),
        ("size=gte.Medium", &[1, 2, 4, 5]),
        ("price=gt(all).{1,2}", &[1, 2, 4]),
        ("id=eq(any).{1,3}", &[1, 3]),
    ]);
}

#[test]
fn nulls_follow_three_valued_logic() {
    check(&[
        ("rating=lt.4", &[3]),
        ("rating=not.lt.4", &[1, 4]),
        ("rating=not.in.(3)", &[1, 4]),
        ("not.or=(rating.lt.4,price.gt.100)", &[1, 4]),
        ("not.and=(rating.lt.4,price.gt.100)", &[1, 3, 4, 5]),
        ("rating=is.null", &[2, 5]),
        ("rating=not.is.null", &[1, 3, 4]),
        ("rating=is.not_null", &[1, 3, 4]),
        ("active=is.true", &[1, 4]),
        ("active=is.false", &[2]),
        ("active=not.is.true", &[2, 3, 5]),
        ("active=not.eq.true", &[2]),
        ("active=is.unknown", &[3, 5]),
        ("rating=isdistinct.3", &[1, 2, 4, 5]),
        ("rating=not.isdistinct.3", &[3]),
        ("rating=isdistinct.null", &[1, 3, 4]),
    ]);
}

#[test]
fn patterns() {
    check(&[
        ("name=like.*e*", &[2, 3]),
        ("name=like.P_n", &[3]),
        ("name=like.%25amp", &[1]),
        ("name=like.%oak%", &[2]),
        ("name=like.lamp", &[]),
        ("name=ilike.lAMP", &[1]),
        ("name=ilike.чАЙ*", &[4]),
        (r"name=like.*\%25*", &[5]),
        (r"name=like.*\*", &[]),
        ("name=like(any).{L*,P*}", &[1, 3]),
        ("name=not.like(all).{L*,*p}", &[2, 3, 4, 5]),
        ("or=(name.like(any).{L*,\"*, *\"},id.eq.3)", &[1, 2, 3]),
    ]);
}

#[test]
fn a_pattern_of_many_wildcards_finishes() {
    let rows = [Product { name: "a".repeat(2000), ..Product::default() }];
    for operator in ["like", "ilike"] {
        let wildcards = format!("name={operator}.{}", "*a_".repeat(300));
        assert_eq!(rows.query().apply(&spec(&format!("{wildcards}b"))).count(), 0);
        assert_eq!(rows.query().apply(&spec(&wildcards)).count(), 1);
    }
}

#[test]
fn lists_and_quotes() {
    check(&[
        ("name=in.(Lamp,Pen)", &[1, 3]),
        ("name=in.()", &[]),
        ("name=not.in.()", ALL),
        ("id=in.( 1, 2 )", &[1, 2]),
        ("name=in.(%22Desk, oak%22, \"Pen\")", &[2, 3]),
        (r#"name=in.("5\" nail (100%25)")"#, &[5]),
        ("name=eq.Desk, oak", &[2]),
        ("name=eq.\"Pen\"", &[]),
        ("or=(name.eq.\"Desk, oak\",name.in.(Pen,x))", &[2, 3]),
        ("%22price%22=eq.2", &[3]),
    ]);
    assert_eq!(spec("name=in.(a,)"), spec("name=in.(\"a\",\"\")"));
    assert_eq!(spec("name=in.(a, )"), spec("name=in.(a,\" \")"));
}

#[test]
fn a_list_drops_only_the_spaces_at_its_start() {
    check(&[
        ("name=in.( Pen,Lamp)", &[1, 3]),
        ("name=in.(%09Pen)", &[3]),
        ("name=in.(Pen, Lamp)", &[3]),
        ("name=in.(Pen ,Lamp)", &[1]),
        ("name=in.(\" Pen\",Lamp)", &[1]),
        ("name=in.( )", &[]),
        ("or=(name.in.( Pen,Lamp))", &[1, 3]),
    ]);
}

#[test]
fn arrays_are_read_as_postgresql_reads_them() {
    check(&[
        ("name=eq(any).{Lamp, Pen}", &[1, 3]),
        ("name=eq(any). { Lamp%0A, \"Pen\" } ", &[1, 3]),
        ("name=eq(any).{\" Pen\",Lamp\\ }", &[]),
        (r"name=eq(any).{Desk\, oak}", &[2]),
        (r#"name=eq(any).{5\" nail (100%25)}"#, &[5]),
        ("name=like(any).{L*, P*}", &[1, 3]),
        (r"name=like(any).{*\\%25*}", &[5]),
        ("or=(name.eq(any).\"{Lamp, Pen}\",id.eq.2)", &[1, 2, 3]),
    ]);
    assert_eq!(spec(r#"name=eq(any).{"null",nul\l}"#), spec("name=in.(null,null)"));
    assert_eq!(spec("or=(name.eq.{a,b},id.eq.1)"), spec("or=(name.eq.\"{a,b}\",id.eq.1)"));
}

#[test]
fn an_empty_array_decides_even_for_a_null() {
    check(&[
        ("name=like(any).{}", &[]),
        ("name=like(all).{ }", ALL),
        ("rating=not.gt(any).{}", ALL),
        ("rating=gt(all).{}", ALL),
        ("rating=not.eq(all).{}", &[]),
        ("or=(name.ilike(any).{},id.eq.1)", &[1]),
    ]);
}

#[test]
fn a_null_in_an_array_is_unknown() {
    check(&[
        ("id=eq(any).{1,NULL}", &[1]),
        ("id=not.eq(any).{1,null}", &[]),
        ("id=gt(all).{3,NULL}", &[]),
        ("id=not.gt(all).{3,NULL}", &[1, 2, 3]),
        ("name=like(any).{NULL}", &[]),
        ("name=not.like(any).{NULL}", &[]),
    ]);
}

#[test]
fn groups_nest() {
    check(&[
        ("or=(price.lt.1,price.gt.100)", &[2, 5]),
        ("and=(price.gte.2,or(id.eq.1,not.and(price.gte.3,price.lte.300)))", &[1, 3]),
        ("or=( id.eq.1, and( id.gt.3, id.not.eq.4 ) )", &[1, 5]),
        ("or=(id.eq.1,id.eq.2)&or=(id.eq.2,id.eq.3)", &[2]),
        ("or=(price.eq.0.5,active.is.false)", &[2, 5]),
    ]);
}

#[test]
fn nested_fields_and_collections() {
    check(&[
        ("maker.country=eq.DE", &[1, 4]),
        ("maker->>country=neq.DE", &[2, 5]),
        ("maker.country=is.null", &[]),
        ("maker->>country=is.null", &[3]),
        ("maker=is.null", &[3]),
        ("maker=not.is.null", &[1, 2, 4, 5]),
        ("or=(maker.country.eq.US,maker->country.eq.SE)", &[2, 5]),
        ("maker.not.or=(country.eq.US,country.eq.SE)", &[1, 4]),
        ("order=maker(country).desc", &[5, 2, 1, 4, 3]),
        ("order=maker.country.nullsfirst", &[3, 1, 4, 2, 5]),
        ("tags=eq.home", &[1, 2]),
        ("tags=not.eq.home", &[3, 4, 5]),
    ]);
}

#[test]
fn order_and_page() {
    check(&[
        ("order=name", &[5, 2, 1, 3, 4]),
        ("order=price.desc", &[2, 1, 4, 3, 5]),
        ("order=price.desc,id.desc", &[2, 4, 1, 3, 5]),
        ("order=price.desc&order=id.desc", &[2, 4, 1, 3, 5]),
        ("order=rating", &[3, 1, 4, 2, 5]),
        ("order=rating.desc", &[4, 1, 3, 2, 5]),
        ("order=rating.desc.nullsfirst", &[2, 5, 4, 1, 3]),
        ("order=rating.asc.nullslast", &[3, 1, 4, 2, 5]),
        ("order=size", &[3, 1, 4, 2, 5]),
        ("limit=2&offset=1&order=price", &[3, 1]),
        ("limit=0", &[]),
        ("offset=3", &[4, 5]),
        (&format!("order=id&limit=5&offset={}", usize::MAX), &[]),
    ]);
}

#[test]
fn input_as_people_and_browsers_send_it() {
    check(&[
        ("", ALL),
        ("?", ALL),
        ("?&&price=eq.2&=&", &[3]),
        ("name=&limit=&order=&or=&price=eq.2", &[3]),
        ("name=eq.", &[]),
        ("select=*&name=eq.Desk%2C+oak", &[2]),
        ("name=eq.%D0%A7%D0%B0%D0%B9%D0%BD%D0%B8%D0%BA", &[4]),
        ("or=%28id.eq.1%2Cid.eq.2%29", &[1, 2]),
        ("active=IS.TRUE&ORDER=id.DESC.NullsLast&Limit=1", &[4]),
        ("active=eq.TRUE&price=eq.+30+", &[1, 4]),
        ("price=gt.1e+2", &[2]),
        ("order=price.desc, id.desc ", &[2, 4, 1, 3, 5]),
    ]);
}

#[test]
fn decoded_pairs_are_not_decoded_again() {
    let pairs = [("name", "eq.5\" nail (100%)"), ("name", "neq.a+b&limit=0")];
    let spec = Spec::<Product>::from_pairs(pairs, &Options::new()).unwrap();
    assert_eq!(catalog().query().apply(&spec).select(Product::id()), [5]);
    assert!(spec.to_string().ends_with("&name=neq.a%2Bb%26limit%3D0"), "{spec}");
}
