//! Writes the queries of `fixed_batch.rs`.

use std::ops::Range;
use std::path::PathBuf;
use std::{env, fs, io};

use generator::{Case, Sources, Syntax};

/// They reach into two series of tables, and so to both of the large thresholds.
const SEEDS: Range<u64> = 63..87;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let cases = Vec::from_iter(SEEDS.map(|seed| Case::new(seed, Syntax::default())));
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    fs::write(folder.join("cases.rs"), Case::batch(&cases, Sources::Alternate))
}
