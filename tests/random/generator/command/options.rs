//! The command line.

use std::path::{Path, PathBuf};

use generator::{Sources, Syntax};

pub const USAGE: &str = "\
cargo run -p keyquery-random -- [OPTION]..

  --seed N        the seed of the first query (0)
  --count N       how many queries, of consecutive seeds (1)
  --jobs N        how many batches to compile and run at once (1)
  --mixed-keys    leave out the casts between join keys of two number types
  --alternate     compile even seeds only for Vecs and odd ones only for Tables
  --most-rows N   leave out the tables that are larger
  --longest N     pass over the queries of more characters, which are slower to compile
  --print         only print the queries
  --folder PATH   where to build (target/random)
  --checkout PATH the keyquery to test, with its judge (this one)";

pub struct Options {
    pub seed: u64,
    pub count: usize,
    pub jobs: usize,
    pub syntax: Syntax,
    pub sources: Sources,
    pub most_rows: u32,
    pub longest: usize,
    pub print: bool,
    pub folder: PathBuf,
    pub checkout: PathBuf,
}

impl Options {
    /// Nothing if an argument is not understood.
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Option<Self> {
        let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(3)?;
        let mut options = Self {
            seed: 0,
            count: 1,
            jobs: 1,
            syntax: Syntax::default(),
            sources: Sources::Both,
            most_rows: u32::MAX,
            longest: usize::MAX,
            print: false,
            folder: checkout.join("target/random"),
            checkout: checkout.to_owned(),
        };
        while let Some(name) = arguments.next() {
            match name.as_str() {
                "--seed" => options.seed = arguments.next()?.parse().ok()?,
                "--count" => options.count = arguments.next()?.parse().ok()?,
                "--jobs" => options.jobs = arguments.next()?.parse().ok().filter(|&n| n > 0)?,
                "--mixed-keys" => options.syntax.mixed_keys = true,
                "--alternate" => options.sources = Sources::Alternate,
                "--most-rows" => options.most_rows = arguments.next()?.parse().ok()?,
                "--longest" => {
                    options.longest = arguments.next()?.parse().ok().filter(|&n| n >= 100)?
                }
                "--print" => options.print = true,
                "--folder" => options.folder = std::path::absolute(arguments.next()?).ok()?,
                "--checkout" => options.checkout = std::path::absolute(arguments.next()?).ok()?,
                _ => return None,
            }
        }
        Some(options)
    }
}
