use keyquery::prelude::*;
use keyquery::runtime::ErrorKind::{
    InvalidValue, LimitExceeded, Syntax, UnknownField, Unsupported,
};
use keyquery::runtime::Options;

use super::{Product, refusal, spec};

#[test]
fn an_unknown_name_lists_the_valid_ones() {
    let error = refusal("order=prise.desc");
    assert_eq!(
        error.to_string(),
        "parameter `order`: there is no field `prise` (the nearest is `price`); expected one of: \
         id, name, price, rating, active, size, maker.country, maker.founded, tags"
    );
    for (query, nearest) in [
        ("Name=eq.a", "name"),
        ("country=eq.DE", "maker.country"),
        ("or=(maker.fonded.eq.1)", "maker.founded"),
        ("price>=10", "price"),
        ("order=price.dsc", "price"),
    ] {
        assert_eq!(refusal(query).nearest_field(), Some(nearest), "{query}");
    }
}

#[test]
fn an_unmarked_field_looks_like_one_that_does_not_exist() {
    #[derive(Keypath)]
    struct With {
        #[keypath(runtime)]
        price: u8,
        #[keypath(runtime)]
        parent: Option<Box<Self>>,
        cost: u8,
    }
    #[derive(Keypath)]
    struct Without {
        #[keypath(runtime)]
        price: u8,
        #[keypath(runtime)]
        parent: Option<Box<Self>>,
    }
    for query in [
        "cost=eq.1",
        "cost=",
        "cosst=eq.1",
        "cost.x=eq.1",
        "order=cost",
        "or=(cost.is.null)",
        "parent.cost=eq.1",
        "parent=eq.1",
    ] {
        let error = Spec::<With>::parse(query).unwrap_err();
        assert_eq!(error, Spec::<Without>::parse(query).unwrap_err());
    }
}

#[test]
fn each_mistake_names_its_parameter_and_what_was_expected() {
    for (query, kind, parameter, expected) in [
        ("page=2", UnknownField, "page", "no field `page`"),
        ("price=10", Syntax, "price", "an operator (eq, neq"),
        ("price=ge.10", Syntax, "price", "found `ge.10`"),
        ("price", Syntax, "price", "`=` and a value"),
        ("price=eq.ten", InvalidValue, "price", "expected a number for `price`, found `ten`"),
        ("price=eq.", InvalidValue, "price", "found nothing"),
        ("rating=gt.1e39", InvalidValue, "rating", "a number from"),
        ("rating=eq.null", InvalidValue, "rating", "use `is.null`"),
        ("id=eq.-1", InvalidValue, "id", "from 0 to 4294967295"),
        ("or=(id.in.(1,x))", InvalidValue, "or", "for `id`, found `x`"),
        ("size=eq.Huge", InvalidValue, "size", "a valid Size (Small, Medium or Large)"),
        ("active=eq.maybe", InvalidValue, "active", "true or false"),
        ("active=is.maybe", Syntax, "active", "null, not_null, true or false"),
        ("id=is.true", Unsupported, "id", "for booleans"),
        ("id=like.1*", Unsupported, "id", "for text"),
        ("maker=eq.1", Unsupported, "maker", "maker.country, maker.founded"),
        ("order=maker", Unsupported, "order", "maker.country"),
        ("order=tags", Unsupported, "order", "several values"),
        ("order=id.desc.asc", Syntax, "order", "`.nullsfirst`"),
        ("order=id,", Syntax, "order", "the name of a field"),
        ("select=id", Unsupported, "select", "`*`"),
        ("id=in.1,2", Syntax, "id", "a list such as `(a,b)`"),
        ("id=in.(1,2", Syntax, "id", "`,` or `)`"),
        ("id=in.(1)2", Syntax, "id", "nothing more"),
        ("name=eq(any).{a,}", Syntax, "name", "in double quotes if it is empty"),
        ("name=eq(any).{{a},{b}}", Syntax, "name", "holds `{`"),
        ("name=eq(any).{a\"b\"}", Syntax, "name", "`,` or `}`"),
        ("name=eq(any).{\"a\"b}", Syntax, "name", "`,` or `}`"),
        ("name=eq(any).{a", Syntax, "name", "`,` or `}`"),
        ("or=id.eq.1", Syntax, "or", "in parentheses"),
        ("or=()", Syntax, "or", "the name of a field"),
        ("or=(id.xx.1)", Syntax, "or", "an operator"),
        ("not.and=(id.eq.1", Syntax, "not.and", "`,` or `)`"),
        ("name=eq.%FF", Syntax, "name", "UTF-8"),
        ("limit=-1", InvalidValue, "limit", "a number of rows"),
        ("limit=1&limit=2", Syntax, "limit", "twice"),
        ("limit=1001", LimitExceeded, "limit", "at most 1000 rows"),
        ("offset=99999999999999999999999", LimitExceeded, "offset", "at most"),
    ] {
        let error = refusal(query);
        assert_eq!((error.kind(), error.parameter()), (kind, Some(parameter)), "{query}: {error}");
        assert!(error.to_string().contains(expected), "{query}: {error}");
    }
}

#[test]
fn a_message_is_short_and_on_one_line() {
    let long = "x%0A".repeat(2000);
    for query in [format!("{long}=eq.1"), format!("id=eq.{long}"), format!("or={long}")] {
        let message = refusal(&query).to_string();
        assert!(message.len() < 500 && !message.contains('\n'), "{message}");
    }
}

#[test]
fn each_limit_holds_at_its_default_and_can_be_moved() {
    let holds = |query: &dyn Fn(usize) -> String, default, set: fn(Options, usize) -> Options| {
        spec(&query(default));
        assert_eq!(refusal(&query(default + 1)).kind(), LimitExceeded);
        assert_eq!(refusal(&query(200_000)).kind(), LimitExceeded);
        let under =
            |most| Spec::<Product>::parse_with(&query(default + 1), &set(Options::new(), most));
        under(default + 1).unwrap();
        let message = under(2).unwrap_err().to_string();
        assert!(message.contains("at most 2 "), "{message}");
    };
    holds(&|n| format!("name=eq.{}", "%61".repeat(n - 8)), 16_384, Options::max_length);
    let nested = |n: usize| format!("or=({}id.eq.1{}", "or(".repeat(n - 1), ")".repeat(n));
    holds(&nested, 8, Options::max_depth);
    holds(&|n| format!("id=in.({})", vec!["1"; n].join(",")), 1000, Options::max_list_size);
    holds(&|n| "id=gt.0&".repeat(n - 1) + "order=id", 100, Options::max_conditions);
    holds(&|n| format!("limit={n}"), 1000, Options::max_page_size);

    let boundless = Options::new().max_length(usize::MAX).max_depth(usize::MAX);
    let error = Spec::<Product>::parse_with(&nested(200_000), &boundless).unwrap_err();
    assert!(error.to_string().contains("at most 32 levels"));
}

#[test]
fn a_page_size_bounds_a_request_without_a_limit() {
    let limit = |query, options| Spec::<Product>::parse_with(query, &options).unwrap().limit();
    assert_eq!(limit("", Options::new()), None);
    assert_eq!(limit("", Options::new().max_page_size(50)), Some(50));
    assert_eq!(limit("", Options::new().max_page_size(50).default_page_size(10)), Some(10));
    assert_eq!(limit("", Options::new().max_page_size(50).default_page_size(99)), Some(50));
    assert_eq!(limit("limit=30", Options::new().default_page_size(10)), Some(30));
}

#[test]
fn an_endpoints_own_parameters_pass() {
    let options = Options::new().ignore(["lang", "pretty", "select"]);
    let parse = |query| Spec::<Product>::parse_with(query, &options);
    assert_eq!(parse("lang=%FF&pretty&select=id,name&id=eq.1"), Ok(spec("id=eq.1")));
    assert_eq!(parse("lng=de").unwrap_err().kind(), UnknownField);
}
