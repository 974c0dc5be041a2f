use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ =
        JoinQuery::new(&products(), &orders()).inner_join(Product::id(), Order::note(), |_, _| ());
}
