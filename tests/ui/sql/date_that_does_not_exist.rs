use keyquery::prelude::*;

fn main() {
    let _ = query!(SELECT EXTRACT(DOW FROM DATE "2025-02-29")).all();
}
