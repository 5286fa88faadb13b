"""The pickles of the releases, which wrote the files in `released`."""

import pickle
from pathlib import Path

import pytest

import redundancy

RELEASED = Path(__file__).with_name("released")


def test_the_pickles_of_the_release_open_whole():
    stored = pickle.loads((RELEASED / "31d1e19.pickle").read_bytes())
    assert stored["model"] == redundancy.example("intro-a")
    analysis = redundancy.Analysis(stored["model"])
    assert stored["design"].model == analysis.brace().model
    assert stored["design"].summary["met"] and stored["design"].edits[0]["op"] == "add"
    assert list(stored["results"]) == [pytest.approx(row) for row in analysis.report()]
    assert (stored["mechanism"].nodes, stored["mechanism"].hint) == (["3"], None)
    assert stored["file"].file == "missing.json"


def test_the_pickles_of_6fafcad_open_whole():
    stored = pickle.loads((RELEASED / "6fafcad.pickle").read_bytes())
    model, design = stored["model"], stored["design"]
    assert model.data["units"] == {"length": "m", "force": "kN"}
    assert model.data["sections"]["girder"] == {"profile": "IPE 200", "grade": "S235"}
    again = redundancy.Analysis(model).strengthen("crane", members="gone", impact=1)
    assert (design.model, design.edits) == (again.model, again.edits)
    assert design.losses.scenarios[0]["consequence"] == "stands"
    assert design.losses.envelope == [pytest.approx(row) for row in again.losses.envelope]
