use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().order_by(|p: &Product| p.id);
}
