use keyquery::prelude::*;

fn main() {
    let _ = query!(SELECT n FROM (VALUES (1), (2)) n).all();
}
