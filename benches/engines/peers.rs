//! Installs DuckDB and Polars, hands them the data, and asks them to run queries.
//!
//! Everything is kept in `target/tmp/engines`. The Python side is in `peers/`.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use answers::cell;
use serde_json::json;
use tpch::tables::Cells;

use crate::Result;
use crate::options::Options;
use crate::process::{Dialogue, output};
use crate::suite::{Column, Suite};

pub const PEERS: [&str; 2] = ["DuckDB", "Polars"];
pub const REQUIREMENTS: &str = include_str!("peers/requirements.txt");

const HOME: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/engines");
const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");

pub struct Peers {
    python: PathBuf,
    /// Holds the tables of one suite at one size.
    folder: PathBuf,
}

impl Peers {
    /// Installs the engines and exports the tables, unless an earlier run has.
    pub fn prepare<S: Suite>(db: &S, options: &Options) -> Result<Self> {
        let mut size = DefaultHasher::new();
        S::title(options).hash(&mut size);
        let folder = Path::new(HOME).join(format!("{}-{:x}", S::NAME, size.finish()));
        let peers = Self { python: install()?, folder };
        let inputs = [&[REQUIREMENTS], S::SOURCES].concat().concat();
        build_once(&peers.folder, &inputs, || peers.export(db))?;
        Ok(peers)
    }

    /// Starts one engine in a new process, and waits until it has loaded the tables.
    pub fn start(&self, peer: &str, threads: usize) -> Result<Dialogue> {
        eprintln!("Loading the tables into {peer}");
        let mut script = self.script(&format!("run_{}.py", peer.to_lowercase()));
        script.arg(threads.to_string()).env("POLARS_MAX_THREADS", threads.to_string());
        let mut dialogue = Dialogue::start(&mut script)?;
        dialogue.listen::<String>()?;
        Ok(dialogue)
    }

    fn export<S: Suite>(&self, db: &S) -> Result<()> {
        let (mut schema, mut written) = (serde_json::Map::new(), Vec::new());
        db.export(|table, columns, rows| {
            eprintln!("Exporting {table} to {}", self.folder.display());
            schema.insert(table.to_owned(), json!(columns));
            written.push(write_csv(&self.folder.join(format!("{table}.csv")), columns, rows));
        });
        written.into_iter().collect::<Result<()>>()?;
        fs::write(self.folder.join("schema.json"), serde_json::to_vec(&schema)?)?;
        output(&mut self.script("to_parquet.py")).map(drop)
    }

    fn script(&self, name: &str) -> Command {
        let mut command = Command::new(&self.python);
        command.arg("-B").arg(Path::new(SCRIPTS).join(name)).current_dir(&self.folder);
        command
    }
}

/// Returns the Python of a virtual environment that has the pinned wheels.
fn install() -> Result<PathBuf> {
    let venv = Path::new(HOME).join("venv");
    let python = venv.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    build_once(&venv, REQUIREMENTS, || {
        eprintln!("Installing DuckDB and Polars into {}", venv.display());
        output(Command::new("python3").args(["-m", "venv"]).arg(&venv))?;
        let pip = ["-m", "pip", "install", "--disable-pip-version-check", "--only-binary=:all:"];
        output(Command::new(&python).args(pip).args(REQUIREMENTS.lines())).map(drop)
    })?;
    Ok(python)
}

/// Fills a folder afresh, unless it was filled to the end from the same `inputs`.
fn build_once(folder: &Path, inputs: &str, build: impl FnOnce() -> Result<()>) -> Result<()> {
    let stamp = folder.join("built-from.txt");
    if fs::read_to_string(&stamp).is_ok_and(|last| last == inputs) {
        return Ok(());
    }
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    build()?;
    Ok(fs::write(stamp, inputs)?)
}

fn write_csv(path: &Path, columns: &[Column<'_>], rows: Cells<'_, '_>) -> Result<()> {
    let mut file = csv::Writer::from_path(path)?;
    file.write_record(columns.iter().map(|(name, _)| name))?;
    for row in rows {
        file.write_record(row.iter().map(|value| cell(&format!("{value:?}"))))?;
    }
    Ok(file.flush()?)
}
