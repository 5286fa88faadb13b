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
    assert [member["section"] for member in design.model.data["members"]] == [
        "girder",
        "IPE 270",
        "IPE 270",
    ]
    edited = redundancy.Analysis(model)
    edited.apply(*design.edits)
    assert edited.model() == design.model
    assert design.losses.scenarios[0]["consequence"] == "stands"
    # That release used the elastic modulus: 100 kN m over 428.9 cm³.
    assert design.losses.envelope[1]["utilisation"] == pytest.approx(0.99221)
