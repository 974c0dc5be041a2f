use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let query = products.lazy_query().select(Order::total());
    let _ = query.where_row(|&n| n > 1.0).order_by(itself()).limit(3).all();
}
