//! Mistakes that must not compile, and what the compiler says of them.
//!
//! Each folder in `tests/ui` holds cases, each with a `.stderr` snapshot, and a `twins.rs` with
//! the same code put right, so that no case fails for another reason than the one meant.
//! To renew the snapshots, run `TRYBUILD=overwrite cargo test --test ui` and read the changes.
//!
//! The cases are built against `tests/ui/Cargo.toml`, so they do not depend on the features and
//! dev-dependencies of this run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

/// The compiler whose wording the snapshots hold.
const SNAPSHOT_COMPILER: &str = "rustc 1.95.";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn ui() -> PathBuf {
    root().join("tests").join("ui")
}

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("ui")
}

/// The twins and the cases, relative to `tests/ui`.
fn sources() -> (Vec<PathBuf>, Vec<PathBuf>) {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let folders = entries(&ui()).filter(|path| path.is_dir());
    let mut files: Vec<_> = folders
        .flat_map(|folder| entries(&folder))
        .filter(|file| file.extension().is_some_and(|extension| extension == "rs"))
        .map(|file| file.strip_prefix(ui()).unwrap().to_owned())
        .collect();
    files.sort();
    files.into_iter().partition(|file| file.ends_with("twins.rs"))
}

#[test]
fn mistakes_get_our_errors_and_their_twins_compile() {
    let (twins, cases) = sources();
    assert!(cases.len() >= 25);
    // trybuild finds its package through this variable, so it runs in a second process.
    if env::var_os("CARGO_MANIFEST_DIR").is_some_and(|folder| folder == ui()) {
        let snapshots = trybuild::TestCases::new();
        return cases.iter().for_each(|case| snapshots.compile_fail(case));
    }
    let rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())).arg("-V").output();
    if rustc.unwrap().stdout.starts_with(SNAPSHOT_COMPILER.as_bytes()) {
        let mut this_test = Command::new(env::current_exe().unwrap());
        this_test.arg("--nocapture").current_dir(ui());
        this_test.env("CARGO_MANIFEST_DIR", ui()).env("CARGO_TARGET_DIR", scratch());
        assert!(this_test.status().unwrap().success(), "the errors differ from their snapshots");
    }

    let errors = first_errors(twins.iter().chain(&cases));
    for twin in &twins {
        if let Some(error) = errors.get(twin).unwrap_or_else(|| panic!("{twin:?} was not built")) {
            panic!("{twin:?} must compile:\n{}", error["rendered"].as_str().unwrap());
        }
    }
    for case in &cases {
        assert!(twins.contains(&case.with_file_name("twins.rs")), "{case:?} has no twin");
        let error = errors.get(case).and_then(Option::as_ref);
        check_first_error(case, error.unwrap_or_else(|| panic!("{case:?} gave no error")));
    }
}

/// What holds on any compiler: the first error is the snapshot's, in our words if it has them.
fn check_first_error(case: &Path, error: &Value) {
    let snapshot = fs::read_to_string(ui().join(case).with_extension("stderr")).unwrap();
    let heading = snapshot.lines().find(|line| line.starts_with("error")).unwrap();
    let (kind, message) = heading.split_once(": ").unwrap();
    let found = error["rendered"].as_str().unwrap();
    assert!(found.starts_with(kind), "{case:?} should give {heading}, not\n{found}");
    if matches!(kind, "error" | "error[E0277]") {
        // Compilers differ in how they print the types between backticks.
        let mut words = message.split('`').step_by(2);
        assert!(words.all(|words| found.contains(words)), "{case:?} lacks {message}:\n{found}");
    }
}

/// Checks all the files in one run of cargo. A file that compiles has `None`.
fn first_errors<'a>(files: impl Iterator<Item = &'a PathBuf>) -> HashMap<PathBuf, Option<Value>> {
    let files: Vec<_> = files.collect();
    let mut manifest = format!(
        "[workspace]\n[package]\nname = 'cases'\nedition = '2024'\n[dependencies]\n\
         keyquery.path = {:?}\nshop.path = {:?}\n",
        root(),
        ui()
    );
    for (at, file) in files.iter().enumerate() {
        let path = ui().join(file);
        manifest +=
            &format!("[[example]]\nname = 'f{at}'\npath = {path:?}\ncrate-type = ['lib']\n");
    }
    let project = scratch();
    fs::create_dir_all(&project).unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let output = Command::new(env!("CARGO"))
        .args(["check", "--examples", "--keep-going", "--offline", "--message-format=json"])
        .env("CARGO_TARGET_DIR", project.join("target"))
        .env_remove("RUSTFLAGS")
        .current_dir(&project)
        .output()
        .unwrap();

    let mut errors = HashMap::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let mut event: Value = serde_json::from_str(line).unwrap();
        let name = event["target"]["name"].as_str().and_then(|name| name.strip_prefix('f'));
        let Some(at) = name.and_then(|at| at.parse::<usize>().ok()) else { continue };
        let first = errors.entry(files[at].clone()).or_insert(None);
        if event["message"]["level"] == "error" {
            first.get_or_insert(event["message"].take());
        }
    }
    assert!(!errors.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    errors
}
