"""Tests keyquery in a program that pins each of its dependencies to the oldest version allowed.

The program runs the manual's examples and the tests of shared state. It is then checked with each
of tokio's long-term releases.
"""

import json
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent
TOKIO_LONG_TERM = ["~1.51", "~1.53"]
# These cannot be pinned beside the rest: jiff asks for a newer serde, and parking_lot for a newer
# smallvec. Each is a feature, and is checked alone.
PINNED_ALONE = ["jiff", "smallvec"]
# What the tests need beyond the dependencies of the published crates.
FOR_TESTS = """
chrono-tz = "0.10"
fastrand = "2"
parking_lot_012 = { package = "parking_lot", version = "=0.12.0" }
serde_json = "1"
"""

Json = dict[str, Any]


@dataclass
class Pin:
    package: str
    version: str
    features: list[str] = field(default_factory=list)


def oldest(published: list[Json]) -> dict[str, Pin]:
    return {
        needed["rename"] or needed["name"]: Pin(
            needed["name"], "=" + needed["req"].removeprefix("^")
        )
        for package in published
        for needed in package["dependencies"]
        if needed["kind"] is None and needed["source"]
    }


def manifest(features: list[str], pins: dict[str, Pin], unpinned: str) -> str:
    dependencies = "\n".join(
        f"{name} = {{ package = '{pin.package}', version = '{pin.version}', "
        f"features = {pin.features} }}"
        for name, pin in pins.items()
    )
    declared = "\n".join(f"{feature} = []" for feature in features)
    return f"""
[workspace]
[package]
name = "oldest"
edition = "2024"
[lib]
path = '{CHECKOUT / "src/manual.rs"}'
[[test]]
name = "shared"
path = "shared.rs"
[lints.rust]
unexpected_cfgs = "allow"
[profile.dev]
debug = false
[features]
{declared}
[dependencies]
keyquery = {{ path = '{CHECKOUT}', features = {features} }}
{dependencies}
{unpinned}"""


def main() -> None:
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    workspace = json.loads(subprocess.check_output(command, cwd=CHECKOUT))
    published = [p for p in workspace["packages"] if p["publish"] != []]
    features = next(list(p["features"]) for p in published if p["name"] == "keyquery")
    pins = oldest(published)
    alone = {name: pins.pop(name) for name in PINNED_ALONE}
    features = [feature for feature in features if feature not in alone]
    pins["tokio"].features = ["macros", "rt-multi-thread", "sync", "time"]

    project = Path(workspace["target_directory"]) / "oldest-versions"
    project.mkdir(parents=True, exist_ok=True)
    tests = CHECKOUT / "tests/suite/shared/mod.rs"
    (project / "shared.rs").write_text(f'#[path = r"{tests}"]\nmod shared;\n')

    def run(cargo_toml: str, *arguments: str) -> None:
        (project / "Cargo.toml").write_text(cargo_toml)
        (project / "Cargo.lock").unlink(missing_ok=True)
        options = ["--quiet", "--all-features", "--target-dir", "target"]
        subprocess.run(["cargo", *arguments, *options], cwd=project, check=True)

    def cargo(*arguments: str) -> None:
        print(
            f"--> cargo {arguments[0]} with tokio {pins['tokio'].version}", flush=True
        )
        run(manifest(features, pins, FOR_TESTS), *arguments)

    cargo("test")
    for release in TOKIO_LONG_TERM:
        pins["tokio"].version = release
        cargo("check", "--tests")
    for name, pin in alone.items():
        print(f"--> cargo check with {name} {pin.version}", flush=True)
        run(manifest([name], {name: pin}, ""), "check")


if __name__ == "__main__":
    main()
