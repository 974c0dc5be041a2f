"""Checks that the flights example, which a newcomer runs first, builds few crates and no C."""

import json
import subprocess
import sys

MOST_CRATES = 35


def main() -> None:
    command = [
        "cargo",
        "check",
        "--quiet",
        "--example",
        "flights",
        "--message-format=json",
    ]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    events = [json.loads(line) for line in output.splitlines()]
    crates = {e["package_id"] for e in events if e["reason"] == "compiler-artifact"}
    names = sorted(crate.rpartition("#")[2] for crate in crates)
    print(f"The flights example builds {len(names)} crates.")
    if len(names) > MOST_CRATES:
        sys.exit(f"That is more than {MOST_CRATES}: {', '.join(names)}")
    if any(name.startswith("cc@") for name in names):
        sys.exit("One of them needs a C compiler.")


if __name__ == "__main__":
    main()
