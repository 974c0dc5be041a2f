"""Measures what keyquery adds to a user's builds: `python3 benches/build_cost.py`."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

CHECKOUT = Path(__file__).resolve().parent.parent
RUNS = 3
TYPES = ["u32", "String", "f64", "Option<f32>", "Vec<String>"] * 2

TABLES = """
pub struct User { id: u32, country: String, age: u8 }
pub struct Item { id: u32, name: String, price: f64 }
pub struct Sale { user: u32, item: u32, count: u32 }
"""


def structs(derive: str) -> str:
    fields = ", ".join(f"pub f{at}: {kind}" for at, kind in enumerate(TYPES))
    return "\n".join(f"{derive} pub struct S{n} {{ {fields} }}" for n in range(100))


def query(number: int) -> str:
    return f"""
pub fn q{number}(users: &[User], items: &[Item], sales: &[Sale]) -> usize {{
    keyquery::query! {{
        SELECT u.country, i.name, SUM(i.price * s.count) AS total
        FROM sales s JOIN users u ON s.user = u.id JOIN items i ON s.item = i.id
        WHERE u.age > {number} AND i.price < 100.0
        GROUP BY u.country, i.name ORDER BY total DESC LIMIT 10
    }}.count()
}}"""


def cargo(project: Path, *arguments: str) -> float:
    """Seconds, with nothing kept from an earlier build of the user's own crate."""
    environment = os.environ | {
        "CARGO_INCREMENTAL": "0",
        "CARGO_TARGET_DIR": str(project / "target"),
    }
    start = time.perf_counter()
    subprocess.run(
        ["cargo", "--quiet", *arguments], cwd=project, env=environment, check=True
    )
    return time.perf_counter() - start


def check(project: Path, source: str) -> float:
    def once() -> float:
        (project / "src/lib.rs").write_text("#![allow(dead_code)]\n" + source)
        return cargo(project, "check")

    once()
    return median(once() for _ in range(RUNS))


def clean_build(project: Path) -> float:
    cargo(project, "clean")
    return cargo(project, "build")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder)
        (project / "src").mkdir()
        (project / "src/lib.rs").write_text("")
        (project / "Cargo.toml").write_text(
            "[package]\nname = 'user'\nedition = '2024'\n"
            f"[dependencies]\nkeyquery.path = '{CHECKOUT}'\n"
        )
        cargo(project, "fetch")
        clean = median(clean_build(project) for _ in range(RUNS))
        print(f"A clean debug build with default features: {clean:.1f} s")
        derived = check(project, structs("#[derive(keyquery::Keypath)]"))
        derived -= check(project, structs(""))
        print(f"100 derived ten-field structs add to cargo check: {derived:.2f} s")
        queries = check(project, TABLES + "".join(map(query, range(50))))
        queries -= check(project, TABLES)
        print(f"50 three-table queries add to cargo check: {queries:.2f} s")


if __name__ == "__main__":
    main()
