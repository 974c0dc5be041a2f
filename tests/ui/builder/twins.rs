//! Each case in this folder, put right.

#![allow(dead_code)]

use keyquery::prelude::*;
use shop::*;

fn misspelt_field() {
    let _ = products().query().sum(Product::price());
}

fn private_field() {
    let _ = products().query().sum(Product::price());
}

fn path_not_called() {
    let _ = products().lazy_query().order_by(Product::price()).all();
}

fn filter_by_other_struct() {
    let _ = products().lazy_query().filter(Product::price().gt(1.0)).count();
}

fn sort_by_other_struct() {
    let _ = products().lazy_query().order_by(Product::price()).all();
}

fn sum_of_other_struct() {
    let _ = products().query().sum(Product::price());
}

fn then_other_struct() {
    let _ = Product::shape().then(computed(|_: &Shape| 1));
}

fn integer_with_text() {
    let _ = products().lazy_query().filter(Product::id().eq(1)).count();
}

fn float_with_integer() {
    let _ = products().lazy_query().filter(Product::price().gt(100.0)).count();
}

fn text_with_integer() {
    let _ = products().query().filter(Product::name().eq("1"));
}

fn list_of_wrong_type() {
    let _ = products().query().filter(Product::id().is_in([1]));
}

fn like_on_number() {
    let _ = products().query().filter(Product::name().like("1%"));
}

fn contains_on_collection() {
    let _ = products().query().filter(Product::tags().each().eq("new"));
}

fn each_of_one_value() {
    let _ = Product::tags().each();
}

fn path_as_condition() {
    let _ = products().lazy_query().filter(Product::rating().is_not_null()).count();
}

fn sum_of_text() {
    let _ = products().lazy_query().sum(Product::price());
}

fn grouped_sum_of_text() {
    let _ = products().lazy_query().group_by(Product::id()).agg(sum(Product::price())).all();
}

fn average_of_enum() {
    let _ = products().query().avg(Product::rating());
}

fn path_as_aggregate() {
    let _ = products().lazy_query().group_by(Product::id()).agg(max(Product::price())).all();
}

fn sort_by_unordered() {
    let _ = products().lazy_query().order_by(Product::size()).all();
}

fn group_by_unhashable() {
    let _ = products().query().group_by(Product::size());
}

fn sort_by_closure() {
    let _ = products().query().order_by_key(|p: &Product| p.id);
}

fn sort_by_elements() {
    let _ = products().query().order_by(Product::tags());
}

fn computed_foreign_key() {
    let _ = products().query().group_by(computed(|p: &Product| keyquery::Plain(p.size)));
}

fn select_without_clone() {
    let _ = products().query().select(Product::size());
}

fn collect_into_set() {
    let _: std::collections::HashSet<_> =
        products().lazy_query().map(|p| p.id).into_iter().collect();
}

fn join_keys_of_different_types() {
    let _ = products().lazy_query().join(&orders(), Product::id(), Order::code()).count();
}

fn join_number_with_text() {
    let _ = JoinQuery::new(&products(), &orders()).inner_join(
        Product::name(),
        Order::note(),
        |_, _| (),
    );
}

fn join_keys_of_different_lengths() {
    let _ = products().lazy_query().join(&orders(), Product::id(), Order::product_id()).count();
}

fn join_keys_swapped() {
    let _ = products().lazy_query().join(&orders(), Product::id(), Order::product_id()).count();
}

fn joined_path_without_side() {
    let _ = products()
        .lazy_query()
        .join(&orders(), Product::id(), Order::product_id())
        .sum(right(Order::total()));
}

fn side_without_join() {
    let _ = products().lazy_query().sum(Product::price());
}

fn iterator_as_collection() {
    let _ = LazyQuery::from_iter(products().iter());
}

fn derive_on_union() {
    #[derive(Keypath)]
    struct Bits {
        int: u32,
        float: f32,
    }
}

fn derive_on_packed() {
    #[derive(Keypath)]
    #[repr(C)]
    struct Header {
        length: u32,
    }
}

fn unknown_field_option() {
    #[derive(Keypath)]
    struct Row {
        #[keypath(skip)]
        id: u32,
        size: u32,
    }

    const _: &str = Row::size().name();
}

fn unknown_type_option() {
    #[derive(Keypath)]
    #[keypath(suffix = "_path")]
    struct Row {
        id: u32,
    }
}

fn option_given_twice() {
    #[derive(Keypath)]
    struct Row {
        #[keypath(rename = "a")]
        id: u32,
    }
}

fn rename_to_no_name() {
    #[derive(Keypath)]
    struct Row {
        #[keypath(rename = "unit_price")]
        price: f64,
    }
}

fn rename_without_quotes() {
    #[derive(Keypath)]
    struct Row {
        #[keypath(rename = "cost")]
        price: f64,
    }
}

fn two_paths_of_one_name() {
    #[derive(Keypath)]
    struct Row {
        id: u32,
        #[keypath(rename = "key")]
        code: u32,
    }
}

fn method_named_like_field() {
    #[derive(Keypath)]
    #[keypath(suffix = "_path")]
    struct Row {
        size: u32,
    }

    impl Row {
        fn size(&self) -> u32 {
            self.size
        }
    }
}

fn iterator_as_other_side() {
    let (products, orders) = (products(), orders());
    let query = orders.lazy_query().join(LazyQuery::from_iter(products.iter()), Order::product_id(), Product::id());
    let _ = query.count();
}

fn column_with_column() {
    let _ = products().lazy_query().where_row(|p| p.price > f64::from(p.id)).count();
}

fn steps_after_a_mistake() {
    let products = products();
    let query = products.lazy_query().select(Product::price());
    let _ = query.where_row(|&n| n > 1.0).order_by(itself()).limit(3).all();
}
