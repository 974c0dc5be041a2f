//! Six questions about the flights that left New York around the blizzard of February 2013,
//! answered from Parquet files.
//!
//! `cargo run --example flights` runs them in this process. To run them on a cluster, turn on the
//! feature `ballista`, and name its scheduler and a folder that has the same path on every machine:
//! `cargo run --features ballista --example flights -- df://host:50050 /shared/flights`.

mod report;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use keyquery_datafusion::Engine;

const USAGE: &str = "usage: flights [SCHEDULER_URL [FOLDER]]
FOLDER is where the Parquet files are written; by default, a temporary one";

#[tokio::main]
async fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match run(&arguments).await {
        Ok(report) => {
            print!("{report}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

async fn run(arguments: &[String]) -> Result<String, Box<dyn Error>> {
    let engine = match arguments {
        [] => Engine::local(),
        [option, ..] if option.starts_with('-') => return Err(USAGE.into()),
        #[cfg(feature = "ballista")]
        [url] | [url, _] => Engine::connect(url).await?,
        #[cfg(not(feature = "ballista"))]
        [_] | [_, _] => return Err("to reach a cluster, build with `--features ballista`".into()),
        _ => return Err(USAGE.into()),
    };
    let temporary = tempfile::tempdir()?;
    Ok(report::report(&engine, arguments.get(1).map_or(temporary.path(), Path::new)).await?)
}
