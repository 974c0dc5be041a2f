use keyquery::prelude::*;
use shop::*;

fn main() {
    let products = products();
    let _ = query!("select size, name, count(*) from products group by size").all();
}
