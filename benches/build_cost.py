"""Measures what keyquery adds to a user's builds: `python3 benches/build_cost.py`.

basics   a clean build, and what derives and queries add to `cargo check`
release  the CPU time and machine code that a join adds to an optimized build
joins    `cargo check` of an inner join of many tables, and whether it then runs
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import build_programs as programs

CHECKOUT = Path(__file__).resolve().parent.parent
PARTS = ["basics", "release", "joins"]
MORE_COPIES = 8
ADDRESS_SPACE_KB = 4 << 20
NO_MAIN = "\nfn main() {}"


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


@dataclass
class Project:
    """A user's package of one file, which depends on keyquery."""

    folder: Path
    runs: int

    def create(self, checkout: Path) -> None:
        (self.folder / "src").mkdir(parents=True, exist_ok=True)
        self.write(NO_MAIN)
        (self.folder / "Cargo.toml").write_text(
            "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n"
            f"[dependencies]\nkeyquery.path = '{checkout}'\n"
        )
        shutil.copy(checkout / "Cargo.lock", self.folder)

    def write(self, source: str) -> None:
        (self.folder / "src/main.rs").write_text("#![allow(unused)]\n" + source)

    def cargo(self, *arguments: str, timeout: int | None = None) -> Cost:
        """With a timeout, memory is limited too."""
        command = ["cargo", "--quiet", *arguments]
        if timeout:
            limits = f'ulimit -v {ADDRESS_SPACE_KB} && exec timeout {timeout} "$@"'
            command = ["sh", "-c", limits, "sh", *command]
        environment = os.environ | {
            "CARGO_INCREMENTAL": "0",
            "CARGO_TARGET_DIR": str(self.folder / "target"),
        }
        start = time.perf_counter()
        with subprocess.Popen(command, cwd=self.folder, env=environment) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            code = os.waitstatus_to_exitcode(status)
            raise subprocess.CalledProcessError(code, command)
        return Cost(
            seconds=time.perf_counter() - start,
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            peak_megabytes=usage.ru_maxrss / 1024,
        )

    def build_dependencies(self, *arguments: str) -> None:
        self.write(NO_MAIN)
        self.cargo(*arguments)

    def cost(self, source: str, *arguments: str, timeout: int | None = None) -> Cost:
        """Medians, with nothing kept from an earlier build of the user's own crate."""
        costs = []
        for _ in range(self.runs):
            self.write(source)
            costs.append(self.cargo(*arguments, timeout=timeout))
        return Cost(
            seconds=median(cost.seconds for cost in costs),
            cpu_seconds=median(cost.cpu_seconds for cost in costs),
            peak_megabytes=median(cost.peak_megabytes for cost in costs),
        )

    def program(self, profile: str) -> Path:
        return self.folder / "target" / profile / "user"


def basics(project: Project) -> None:
    def clean_build() -> float:
        project.cargo("clean", "--profile", "dev")
        return project.cargo("build").seconds

    def check(source: str) -> float:
        return project.cost(source + NO_MAIN, "check").seconds

    project.build_dependencies("fetch")
    clean = median(clean_build() for _ in range(project.runs))
    print(f"A clean debug build with default features: {clean:.1f} s")
    project.build_dependencies("check")
    derived = check(programs.structs("#[derive(keyquery::Keypath)]"))
    derived -= check(programs.structs(""))
    print(f"100 derived ten-field structs add to cargo check: {derived:.2f} s")
    queries = check(programs.SHOP + "".join(map(programs.shop_query, range(50))))
    queries -= check(programs.SHOP)
    print(f"50 three-table queries add to cargo check: {queries:.2f} s")


def machine_code_kb(program: Path) -> float:
    sections = subprocess.check_output(["size", "-A", program], text=True).split()
    return int(sections[sections.index(".text") + 1]) / 1024


def added_by_copies(
    project: Project, tables: int, by_hand: bool
) -> tuple[float, float, str]:
    """The CPU seconds and KB that more copies add, and what all the copies print."""
    program = project.program("release")

    def build(copies: int) -> tuple[float, float]:
        source = programs.top_ten(tables, copies, by_hand)
        cost = project.cost(source, "build", "--release")
        return cost.cpu_seconds, machine_code_kb(program)

    (seconds, code), (more_seconds, more_code) = build(1), build(1 + MORE_COPIES)
    output = subprocess.check_output(program, text=True)
    return more_seconds - seconds, more_code - code, output


def release(project: Project, sizes: list[int]) -> None:
    project.build_dependencies("build", "--release")
    print(f"\nWhat {MORE_COPIES} more copies of a join, group and top 10 add\n")
    print("| Tables | query!, CPU s | By hand | Ratio | query!, KB | By hand | Ratio |")
    print("|--:" * 7 + "|")
    for tables in sizes:
        seconds, code, rows = added_by_copies(project, tables, by_hand=False)
        hand_seconds, hand_code, wanted = added_by_copies(project, tables, by_hand=True)
        if rows != wanted or "[]" in rows:
            raise SystemExit(f"query! gave\n{rows}and the loops gave\n{wanted}")
        print(
            f"| {tables} | {seconds:.2f} | {hand_seconds:.2f} "
            f"| {seconds / hand_seconds:.2f} "
            f"| {code:.0f} | {hand_code:.0f} | {code / hand_code:.2f} |",
            flush=True,
        )


def run_join(project: Project, timeout: int) -> float:
    """The seconds that a debug build of the join runs. A cross product never ends."""
    project.cargo("build", timeout=timeout)
    start = time.perf_counter()
    limited = f'ulimit -v {ADDRESS_SPACE_KB} && exec timeout {timeout} "$0"'
    count = subprocess.check_output(["sh", "-c", limited, project.program("debug")])
    if int(count) != programs.JOINED_ROWS:
        raise SystemExit(f"the join gave {int(count)} rows")
    return time.perf_counter() - start


def joins(project: Project, sizes: list[int], timeout: int) -> None:
    project.build_dependencies("check")
    project.build_dependencies("build")
    print(f"\nOne inner join, of tables with {programs.JOINED_ROWS} rows\n")
    print("| Shape | Tables | cargo check, s | CPU s | Peak MB | Debug run, s |")
    print("|---" + "|--:" * 5 + "|")
    for shape in programs.SHAPES:
        for tables in sizes:
            print(f"| {shape} | {tables} ", end="", flush=True)
            try:
                source = programs.wide_join(tables, shape)
                cost = project.cost(source, "check", timeout=timeout)
                print(
                    f"| {cost.seconds:.2f} | {cost.cpu_seconds:.2f} "
                    f"| {cost.peak_megabytes:.0f} ",
                    end="",
                    flush=True,
                )
                print(f"| {run_join(project, timeout):.2f} |")
            except subprocess.CalledProcessError as error:
                print("| timed out |" if error.returncode == 124 else "| failed |")
                break


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=PARTS, help="all if left out")
    parser.add_argument("--tables", nargs="+", type=int, help="the sizes of the joins")
    parser.add_argument("--runs", type=int, default=3, help="builds for each median")
    parser.add_argument("--timeout", type=int, default=60, help="seconds, for joins")
    parser.add_argument("--keep", type=Path, help="a folder to build in, and to reuse")
    parser.add_argument("--checkout", type=Path, default=CHECKOUT, help="of keyquery")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        project = Project((options.keep or Path(temporary)).resolve(), options.runs)
        project.create(options.checkout.resolve())
        if options.part in (None, "basics"):
            basics(project)
        if options.part in (None, "release"):
            release(project, options.tables or [2, 3, 6])
        if options.part in (None, "joins"):
            joins(project, options.tables or [8, 16, 32, 64], options.timeout)


if __name__ == "__main__":
    main()
