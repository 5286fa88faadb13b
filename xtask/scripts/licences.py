"""Writes the licences of everything that is linked into a package.

The arguments are the package, the target and the file to write.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
NAMES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")
NOT_LINKED = {"tests", "benches", "examples"}
MINGW = Path("/usr/share/doc/mingw-w64-common/copyright")
RULE = "=" * 79
PREFACE = """This program contains the work of others, under the licences below.
The source of each crate is in Rust's public registry, under its name and version.
The crate dejavu holds the font of the pictures.
Rust's standard library is by the Rust Project Developers, under MIT OR Apache-2.0.
"""


def cargo(line: str) -> str:
    return subprocess.check_output(["cargo", *line.split()], cwd=ROOT, encoding="utf8")


def linked_crates(package: str, target: str) -> list[dict[str, Any]]:
    features = "--features extension" if package == "redundancy-python" else ""
    tree = cargo(
        f"tree --locked --package {package} --target {target} {features}"
        " --edges normal,no-proc-macro --prefix none"
    )
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = cargo(
        f"metadata --locked --all-features --format-version 1 --filter-platform {target}"
    )
    return [
        crate
        for crate in json.loads(metadata)["packages"]
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked
    ]


def packed_texts(crate: dict[str, Any]) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    return [
        file.read_text("utf8", "replace").strip()
        for file in sorted(folder.rglob("*"))
        if file.name.upper().startswith(NAMES)
        and file.is_file()
        and file.suffix != ".rs"
        and NOT_LINKED.isdisjoint(file.relative_to(folder).parts)
    ]


def standard_text(crate: dict[str, Any]) -> str:
    """For a crate that names its licence and packs no text."""
    choices = (crate["license"] or "").replace("/", " OR ").split(" OR ")
    if "Apache-2.0" in choices:
        return (ROOT / "LICENSE-APACHE").read_text("utf8").strip()
    if "MIT" in choices:
        ours = (ROOT / "LICENSE-MIT").read_text("utf8")
        authors = ", ".join(crate["authors"]) or f"the authors of {crate['name']}"
        return f"Copyright (c) {authors}\n\n{ours[ours.index('Permission') :].strip()}"
    sys.exit(f"error: {crate['name']} packs no text of its licence, {crate['license']}")


def main(package: str, target: str, file: str) -> None:
    holders: dict[str, list[str]] = {}
    for crate in linked_crates(package, target):
        for text in packed_texts(crate) or [standard_text(crate)]:
            name = f"{crate['name']} {crate['version']} ({crate['license']})"
            holders.setdefault(text, []).append(name)
    if "windows" in target:
        holders[MINGW.read_text("utf8")] = ["The run-time library of MinGW-w64"]
    parts = ["\n".join([RULE, *names, RULE, "", text, ""]) for text, names in holders.items()]
    Path(file).write_text("\n".join([PREFACE, *parts]), "utf8")


if __name__ == "__main__":
    main(*sys.argv[1:])
