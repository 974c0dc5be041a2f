//! Mistakes that must not compile, each beside a twin that does.
//!
//! rustc is called on the libraries that this test was built with, as trybuild would build DataFusion
//! a second time.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

const PRELUDE: &str = "use keyquery::prelude::*; use keyquery_datafusion::{Dataset, Engine}; \
    #[derive(Keypath, serde::Serialize, serde::Deserialize)] pub struct Shirt { name: String, stock: u8 }";

/// A query, a piece of it, what that piece is in the twin, and words of the one error.
type Mistake = (&'static str, &'static str, &'static str, &'static str);

/// These have the same error in memory.
const SHARED: &[Mistake] = &[
    ("SELECT s.nmae FROM shirts s", "nmae", "name", "no field `nmae`"),
    ("SELECT s.stock FROM shirts s WHERE s.name > 1", "1", "\"a\"", "cannot compare"),
    ("SELECT SUM(s.name) FROM shirts s", "name", "stock", "cannot take the sum"),
    ("SELECT s.name, COUNT(*) FROM shirts s", "s.name", "MAX(s.name)", "neither grouped"),
];

const ON_AN_ENGINE: &[Mistake] = &[
    (
        "SELECT s.name.to_uppercase() FROM shirts s",
        "s.name.to_uppercase()",
        "UPPER(s.name)",
        "write UPPER(x)",
    ),
    ("SELECT s.name[..2] FROM shirts s", "s.name[..2]", "LEFT(s.name, 2)", "write SUBSTRING"),
    (
        "SELECT s.name FROM shirts s WHERE { s.stock & 1 == 1 }",
        "s.stock &",
        "3 &",
        "Rust that reads a row",
    ),
    ("SELECT format!(\"{}\", COUNT(*)) FROM shirts s", "format!", "CONCAT", "write CONCAT"),
    ("SELECT s.name FROM rows s", "rows", "shirts", "cannot stand in FROM of a query ON an engine"),
    ("LIVE SELECT s.name FROM shirts s", "LIVE", "", "cannot be LIVE"),
    (
        "SELECT COUNT(DISTINCT s.name) OVER () FROM shirts s",
        "DISTINCT",
        "",
        "DISTINCT over a window",
    ),
    ("SELECT s.stock as i128 FROM shirts s", "i128", "i64", "a cast to `i128`"),
    (
        "WITH RECURSIVE n (x) AS (SELECT 1 UNION SELECT 2 FROM n m) SELECT n.x FROM n",
        "FROM n m",
        "",
        "a recursive query",
    ),
];

/// Steps of the builder.
const STEPS: &[Mistake] = &[
    (
        "filter(|s: &Shirt| s.stock > 1)",
        "|s: &Shirt| s.stock > 1",
        "Shirt::stock().gt(1)",
        "an engine cannot test",
    ),
    (
        "filter(Shirt::stock().gt(1).and(Shirt::stock().satisfies(|_| true)))",
        "satisfies(|_| true)",
        "lt(9)",
        "an engine cannot test",
    ),
    (
        "where_row(|_: &Shirt| true)",
        "where_row(|_: &Shirt| true)",
        "limit(1)",
        "cannot run a closure",
    ),
    (
        "order_by(computed(|s: &Shirt| s.stock))",
        "computed(|s: &Shirt| s.stock)",
        "Shirt::stock()",
        "an engine cannot sort",
    ),
    (
        "select(computed(|s: &Shirt| s.stock))",
        "computed(|s: &Shirt| s.stock)",
        "Shirt::stock()",
        "an engine cannot take",
    ),
    ("agg((count(), first(Shirt::stock())))", "first", "min", "an engine cannot compute"),
];

/// The builds of a library beside this test, the newest first.
fn builds(folder: &Path, name: &str) -> Vec<PathBuf> {
    let is_build = |path: &PathBuf| {
        let file = path.file_name().unwrap().to_string_lossy();
        file.starts_with(&format!("lib{name}-")) && file.ends_with(".rlib")
    };
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut builds = Vec::from_iter(files.filter(is_build));
    builds.sort_by_key(|path| std::cmp::Reverse(path.metadata().unwrap().modified().unwrap()));
    builds
}

/// The messages of the errors of each expression.
fn errors(libraries: &[(&str, &PathBuf)], queries: &[String]) -> Vec<Vec<String>> {
    let function = |(at, query)| {
        format!(
            "\npub fn f{at}(engine: &Engine, shirts: &Dataset<Shirt>, rows: &[Shirt]) {{ let _ = {query}; }}"
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let source = PRELUDE.to_owned() + &String::from_iter(queries.iter().enumerate().map(function));
    fs::write(folder.path().join("case.rs"), source).unwrap();
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--error-format=json"]);
    rustc.arg(folder.path().join("case.rs")).arg("--out-dir").arg(folder.path());
    for (name, path) in libraries {
        rustc.arg(format!("--extern={name}={}", path.display()));
        rustc.arg(format!("-Ldependency={}", path.parent().unwrap().display()));
    }
    let mut errors = vec![Vec::new(); queries.len()];
    for line in String::from_utf8(rustc.output().unwrap().stderr).unwrap().lines() {
        let event: Value = serde_json::from_str(line).unwrap();
        let (mut span, message) = (&event["spans"][0], event["message"].as_str().unwrap());
        while span["expansion"].is_object() {
            span = &span["expansion"]["span"];
        }
        if event["level"] == "error" && !message.starts_with("aborting") {
            errors[span["line_start"].as_u64().unwrap_or(0).saturating_sub(2) as usize]
                .push(message.into());
        }
    }
    errors
}

#[test]
fn each_mistake_gives_one_error_and_its_twin_compiles() {
    let (all, this_test) = ([SHARED, ON_AN_ENGINE].concat(), env::current_exe().unwrap());
    let names = ["keyquery_datafusion", "keyquery", "serde"];
    let [ours, cores, serdes] = names.map(|name| builds(this_test.parent().unwrap(), name));
    let twins = Vec::from_iter(
        all.iter()
            .map(|(query, from, to, _)| format!("query!(ON engine {})", query.replace(from, to))),
    );
    // Builds with other features may lie beside those that fit together.
    let choices = cores
        .iter()
        .flat_map(|core| serdes.iter().map(|serde| [&ours[0], core, serde]).collect::<Vec<_>>());
    let mut choices = choices.map(|paths| Vec::from_iter(names.into_iter().zip(paths))).peekable();
    let newest = choices.peek().unwrap().clone();
    let libraries = choices.find(|libraries| errors(libraries, &twins).concat().is_empty());
    let libraries = libraries.unwrap_or_else(|| panic!("{:#?}", errors(&newest, &twins)));

    let on_engine = errors(
        &libraries,
        &Vec::from_iter(all.iter().map(|(query, ..)| format!("query!(ON engine {query})"))),
    );
    for ((query, .., words), errors) in all.iter().zip(&on_engine) {
        assert!(matches!(&errors[..], [only] if only.contains(words)), "{query}: {errors:#?}");
    }
    let in_memory = Vec::from_iter(
        SHARED.iter().map(|(query, ..)| format!("query!({})", query.replace("shirts", "rows"))),
    );
    assert_eq!(errors(&libraries, &in_memory), on_engine[..SHARED.len()]);

    for (step, from, to, words) in STEPS {
        let both = [step.to_string(), step.replace(from, to)];
        let errors = errors(&libraries, &both.map(|step| format!("shirts.lazy_query().{step}")));
        assert!(matches!(&errors[0][..], [only] if only.contains(words)), "{step}: {errors:#?}");
        assert_eq!(errors[1], [""; 0]);
    }
}
