use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().query().group_by(computed(|p: &Product| p.size));
}
