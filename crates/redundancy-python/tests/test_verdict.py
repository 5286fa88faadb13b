"""The line, the table, the JSON, the CSV, Python and the report must agree on random models."""

import csv
import html
import io
import json
import random
import re
import subprocess
import warnings
from pathlib import Path

import pytest

import redundancy

WORDS = {"pass": "PASS", "fail": "FAIL", "unverified": "NOT VERIFIED"}
FAILING = {"collapse", "near_collapse", "overload"}


def frame(rng):
    """Two bays and two storeys. Girders may be divided or pinned, and a strength may be missing."""
    model = redundancy.Model(2).units("m", "kN")
    model.section("column", profile=rng.choice(["HEB 200", "HEB 300"]), grade="S355")
    steel = {"grade": "S355"} if rng.random() < 0.7 else {"E": 2.1e8, "G": 8.1e7}
    model.section("girder", profile=rng.choice(["IPE 240", "IPE 450"]), **steel)
    weight = rng.choice([1, 3, 25])
    pinned = {"releases": {"start": ["rz"], "end": ["rz"]}} if rng.random() < 0.2 else {}
    for x in range(3):
        model.node(f"{x}.0", [5 * x, 0], fix=["ux", "uy", "rz"])
        for y in (1, 2):
            model.node(f"{x}.{y}", [5 * x, 3 * y])
            model.beam(f"C-{x}.{y}", f"{x}.{y - 1}", f"{x}.{y}", "column", restrained=True)
    for x, y in [(0, 1), (1, 1), (0, 2), (1, 2)]:
        name, ends = f"G-{x}.{y}", [f"{x}.{y}", f"{x + 1}.{y}"]
        pieces, keys = [(name, *ends)], pinned
        if rng.random() < 0.4 and not pinned:
            model.node(name, [5 * x + 2, 3 * y])
            pieces = [(f"{name}/1", ends[0], name), (f"{name}/2", name, ends[1])]
            keys = {"piece_of": name}
        for piece in pieces:
            model.beam(*piece, "girder", restrained=True, **keys)
            model.load("floors", member=piece[0], qy=-weight * rng.uniform(0.5, 1.5))
    model.load("wind", node="0.2", fx=weight)
    if rng.random() < 0.3:
        model.scenario("corner", members=["C-0.1", "G-0.1"])
    return model


def test_every_front_gives_the_same_verdict(program):
    seen = []
    for seed in range(40):
        rng = random.Random(seed)
        model = frame(rng)
        model.write("frame.json")
        cases = ["floors", "wind"][: rng.randint(1, 2)]
        members = rng.choice([None, None, "C-*.1"])
        options = [f"--load={case}" for case in cases] + [f"--members={members}"] * bool(members)

        def run(command, *more, options=options):
            words = [program, command, "frame.json", *options, "--check", *more]
            return subprocess.run(words, capture_output=True, text=True, timeout=120)

        runs = [run("loss"), run("loss", "--format=json"), run("loss", "--format=csv")]
        runs.append(run("report", "-o", "report.html", "--pictures=1"))
        text, document, rows = (
            runs[0].stdout.splitlines(),
            json.loads(runs[1].stdout),
            runs[2].stdout,
        )
        with warnings.catch_warnings(action="ignore"):
            analysis = redundancy.Analysis(model)
            losses = analysis.losses(cases, members=members)
            intact = [analysis.solve(case).summary["verdict"] for case in cases]
        page = html.unescape(Path("report.html").read_text())

        # The word follows from the rows, by another route than the library's.
        found = {row["consequence"] for row in losses}
        is_open = "unverified" in found or "unverified" in intact
        expected = (
            "fail" if found & FAILING or "fail" in intact else "unverified" if is_open else "pass"
        )
        line = text[0]
        assert line.startswith(f"{WORDS[expected]} for "), (seed, line)
        assert document["verdict"] == losses.summary["verdict"] == expected
        assert {each.returncode for each in runs} == {0 if expected == "pass" else 5}
        assert line == document["verdict_line"] == losses.verdict.splitlines()[0]
        assert line == runs[3].stdout.splitlines()[0]
        assert f'<p class="verdict {expected}">{line}</p>' in page
        assert all(text.count(note) == page.count(note) == 1 for note in document["verdict_notes"])

        counted = [row for row in csv.DictReader(io.StringIO(rows)) if row["in_verdict"] == "true"]
        assert [(row["id"], row["consequence"]) for row in counted] == [
            (row["id"], row["consequence"]) for row in losses
        ]
        assert not any("/" in row["id"] for row in losses)
        assert f" {len(losses)} {'chosen ' * bool(members)}losses" in line
        if failing := sum(row["consequence"] in FAILING for row in losses):
            assert f" {failing} " in line

        # The line names the first row of the table, with the largest number of all rows.
        first = text[text.index("Worst losses") + 3].split()
        assert f" {first[0]}, " in line, (seed, line)
        assert f"<tbody><tr><td>{first[0]}</td><td>{first[1]}</td>" in page
        if "collapse" not in found and expected != "unverified":
            worst = max(row["worst_utilisation"] for row in losses)
            percent = float(re.search(r"([\d.]+) %", line)[1])
            assert percent / 100 == pytest.approx(worst, rel=1e-3), (seed, line)
            worked = re.search(r"<td>utilisation</td><td>[^<]*</td><td>([\d.]+)</td>", page)
            assert float(worked[1]) == pytest.approx(worst, rel=2e-3)
        seen.append("collapse" if "collapse" in found else expected)
    assert all(seen.count(kind) >= 3 for kind in [*WORDS, "collapse"]), seen
