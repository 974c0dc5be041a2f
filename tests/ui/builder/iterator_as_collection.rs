use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = Query::new(&products().iter());
}
