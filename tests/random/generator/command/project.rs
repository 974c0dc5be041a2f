//! The Cargo package in which batches are compiled.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use generator::{Case, Sources};

/// The dependencies are built once and run often, so they alone are optimized. Level 1 is the
/// highest at which they still share their generic code with a batch.
const PROFILE: &str = r#"
[profile.dev]
debug = false
incremental = false
codegen-units = 1

[profile.dev.package."*"]
opt-level = 1
codegen-units = 16
"#;

pub struct Project {
    folder: PathBuf,
    sources: Sources,
}

impl Project {
    pub fn create(folder: &Path, checkout: &Path, sources: Sources) -> io::Result<Self> {
        fs::create_dir_all(folder.join("src/bin"))?;
        let manifest = format!(
            "[package]\nname = 'batches'\nedition = '2024'\n\n[workspace]\n\n[dependencies]\n\
             keyquery.path = {checkout:?}\nkeyquery-judge.path = {:?}\n{PROFILE}",
            checkout.join("tests/random/judge"),
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(checkout.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { folder: folder.to_owned(), sources })
    }

    pub fn program(&self, batch: usize) -> PathBuf {
        self.folder.join(format!("target/debug/batch{batch}"))
    }

    /// Compiles the batches. A query that does not compile is taken out of its batch, and
    /// returned with the first error.
    pub fn build(&self, batches: &mut [Vec<Case>]) -> io::Result<Vec<(Case, String)>> {
        let mut rejected = Vec::new();
        while let Some(errors) = self.errors(batches)? {
            let earlier = rejected.len();
            for (batch, cases) in batches.iter_mut().enumerate() {
                for at in (0..cases.len()).rev() {
                    let place = format!("src/bin/batch{batch}.rs:{}:", at + 2);
                    let here = |line: &&str| line.starts_with(&place) && line.contains(": error");
                    if let Some(error) = errors.lines().find(here) {
                        rejected.push((cases.remove(at), error.to_owned()));
                    }
                }
            }
            if rejected.len() == earlier {
                return Err(io::Error::other(errors));
            }
        }
        Ok(rejected)
    }

    fn errors(&self, batches: &[Vec<Case>]) -> io::Result<Option<String>> {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.args(["build", "--quiet", "--keep-going", "--message-format=short"]);
        cargo.args(["--target-dir", "target"]).current_dir(&self.folder);
        for (batch, cases) in batches.iter().enumerate() {
            let path = self.folder.join(format!("src/bin/batch{batch}.rs"));
            let source = Case::batch(cases, self.sources) + "fn main() { judge::serve(CASES) }\n";
            if !fs::read_to_string(&path).is_ok_and(|written| written == source) {
                fs::write(path, source)?;
            }
            cargo.arg(format!("--bin=batch{batch}"));
        }
        let output = cargo.output()?;
        Ok((!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned()))
    }
}
