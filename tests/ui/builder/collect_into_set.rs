use keyquery::prelude::*;
use shop::*;

fn main() {
    let _ = products().lazy_query().map(|p| p.id).collect::<std::collections::HashSet<_>>();
}
