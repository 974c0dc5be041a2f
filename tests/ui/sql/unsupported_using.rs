use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!(SELECT a.id FROM products a JOIN products b USING (id)).all();
}
