"""Models and analyses, against closed forms and the command."""

import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import redundancy
from redundancy import Analysis, InputError, Model, RedundancyWarning, example

POINTS = np.array([[0, 0], [4, 0], [0, 3], [4, 3]])
ENDS = [[0, 2], [1, 3], [2, 3], [0, 3], [1, 2]]
FIXED = POINTS[:, [1, 1]] == 0


def test_a_braced_panel_from_arrays():
    analysis = Analysis(Model.from_arrays(POINTS, ENDS, FIXED, E=1, A=np.ones(5)))
    assert list(analysis.redundancies().values()) == pytest.approx(
        np.array([27, 27, 64, 125, 125]) / 368
    )
    assert analysis.matrix().trace() == pytest.approx(1)


def test_a_propped_cantilever_from_calls():
    model = Model(2).section("s", E=1e4, A=1, Iz=1, Wz=1)
    model.node("wall", [0, 0], "ux uy rz").node("prop", np.array([8, 0]), ["uy"])
    results = Analysis(model.beam(1, "wall", "prop", "s").load("q", member=1, qy=-1)).solve("q")
    assert pd.DataFrame(results.nodes).set_index("id").reaction["prop"][1] == pytest.approx(3)


def test_edits_refusals_and_undo():
    analysis = Analysis(example("intro-a"))
    with pytest.raises(redundancy.MechanismError, match="^the edit would make") as caught:
        analysis.remove(5)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.nodes, error.members) == (["3"], ["5"])
    analysis.add("brace", 2, 3, "bar")
    assert analysis.redundancy("brace") == pytest.approx(0.503, abs=1e-3)
    preview = analysis.preview({"op": "remove", "members": [5]})
    analysis.remove([5])
    assert analysis.redundancies() == pytest.approx(preview)
    assert [analysis.undo() for _ in range(3)] == [True, True, False]
    assert analysis.model() == example("intro-a")


def test_results_are_those_of_the_command(command):
    example("frame-b").write("frame.json")
    analysis = Analysis(pickle.loads(pickle.dumps(redundancy.read(Path("frame.json")))))
    for results, line in [
        (analysis.solve("both"), "analyze frame.json --load both"),
        (analysis.losses("wind", impact=2), "loss frame.json --load wind --impact 2"),
    ]:
        expected = pd.DataFrame(json.loads(command(f"{line} --format json"))["members"])
        keys = ["id", "reserve", "critical", "utilisation"]
        pd.testing.assert_frame_equal(pd.DataFrame(results)[keys], expected[keys])
    assert "no member is critical" in analysis.report().verdict
    assert ElementTree.fromstring(analysis._repr_svg_()).tag.endswith("svg")


def test_designs():
    analysis = Analysis(example("frame-a"))
    design = analysis.brace()
    for edit in design.edits:
        analysis.apply(edit)
    assert analysis.model() == design.model
    assert not any(row["critical"] for row in analysis.report())

    panel = Analysis(Model.from_arrays(POINTS, ENDS, FIXED, E=1, A=1))
    for design in (panel.size({2: 0.25}, range=(0.1, 10)), panel.shape({2: 0.2}, reach=1, keep=2)):
        assert design.summary["met"]
        assert Analysis(design.model).redundancy(2) == pytest.approx(
            0.25 if design.summary["kind"] == "size" else 0.2, abs=2e-3
        )
    with pytest.warns(RedundancyWarning, match="falls short"):
        panel.size({2: 0.99})


def test_warnings_name_their_members_and_the_callers_line():
    with pytest.warns(RedundancyWarning) as caught:
        Analysis(Model.from_arrays(POINTS, [*ENDS, [0, 2]], FIXED, E=1, A=1))
    (record,) = caught
    assert (record.message.kind, record.message.members) == ("duplicate_members", ["0", "5"])
    assert record.filename == __file__


def test_a_deck_and_its_errors():
    deck = "GRID,1,,0.,0.,0.,,123\nGRID,2,,4.,0.,0.,,23\nCONROD,7,1,2,1,0.01\nMAT1,1,2.1+8\n"
    Path("rod.bdf").write_text(deck)
    with pytest.warns(RedundancyWarning, match="AUTOSPC"):
        assert Analysis(redundancy.read("rod.bdf")).report()[0]["critical"]
    Path("rod.bdf").write_text(deck.replace("4.", "four"))
    with pytest.raises(redundancy.FileError) as caught:
        redundancy.read("rod.bdf")
    assert caught.value.line == 2


def test_a_building_is_read_without_its_slabs_only_on_request():
    hall = Path(__file__).parents[2] / "redundancy-io/tests/samples/hall.s2k"
    Path("hall.s2k").write_text(hall.read_text().replace('AREA"', 'AREA"\nArea=roof'))
    with pytest.raises(redundancy.FileError, match="areas: 1"):
        redundancy.read("hall.s2k")
    with pytest.warns(RedundancyWarning) as caught:
        report = Analysis(redundancy.read("hall.s2k", frame_only=True)).report()
    assert "of the frame only" in report.verdict.splitlines()[0]
    assert any("areas (1)" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Model(2).node(1, [0, np.nan]), r"model\['nodes'\]\[0\]\['at'\]\[1\] is nan"),
        (lambda: example("intro-a").bar("x", 1, 9, "bar"), 'member "x" names node "9"'),
        (lambda: Model(2).section("s", Area=1), "Area"),
        (lambda: Model.from_arrays(POINTS, [[0, 1.5]], FIXED), "ends must"),
        (lambda: Model.from_arrays(POINTS, ENDS, [0, 1]), "fixed has shape"),
        (lambda: Model.from_arrays(POINTS, ENDS, FIXED, A=[1, 2]), "A has shape"),
        (lambda: "frame.json", "is no Model"),
    ],
)
def test_bad_models_are_named(make, message):
    with pytest.raises(InputError, match=message):
        Analysis(make())


def test_what_the_command_does_for_one_loss(command):
    example("frame-b").write("frame.json")
    line = "loss frame.json --load floors --members column-B5 --format json --plot without.svg"
    expected = json.loads(command(line))["redistribution"]
    analysis = Analysis(example("frame-b"))
    found = analysis.redistribution("column-B5", "floors")
    assert found[0]["id"] == expected["members"][0]["id"]
    assert found[0]["stress"] == pytest.approx(expected["members"][0]["stress"])
    picture = analysis.losses_svg("floors", members="column-B5")
    assert "without column-B5, load case floors" in picture


def test_a_hint_is_given_in_pythons_terms():
    Path("notes.txt").write_text("a shopping list")
    with pytest.raises(redundancy.FileError, match="format=") as caught:
        redundancy.read("notes.txt")
    assert caught.value.hint == {"setting": "format"}
    with pytest.raises(InputError, match="one of json"):
        redundancy.read("notes.txt", format="list")


def test_sizes_by_section_keep_one_factor():
    design = Analysis(example("intro-b")).size(groups="section")
    assert design.summary["after"]["distance"] == pytest.approx(
        design.summary["before"]["distance"]
    )


def crossed_rods(**rod):
    model = Model(2).section("tube", E=2.1e8, A=5e-3, Iz=4e-5, strength=3.55e5)
    model.section("rod", E=2.1e8, A=3.14e-4, Iz=7.85e-9, strength=3.55e5, buckling_curve="c")
    model.node("a", [0, 0], "ux uy").node("b", [0, 3]).node("c", [4, 3]).node("d", [4, 0], "ux uy")
    for ends in ("ab", "bc", "dc"):
        model.bar(ends, *ends, "tube")
    model.bar("pull", "a", "c", "rod", **rod).bar("push", "d", "b", "rod", **rod)
    return model.load("wind", node="b", fx=40)


def test_losses_check_buckling_and_slack_rods():
    losses = pd.DataFrame(Analysis(crossed_rods()).losses("wind")).set_index("id")
    assert losses.loc["pull", "cause"] == "buckling"

    with pytest.warns(RedundancyWarning, match="act both ways"):
        analysis = Analysis(crossed_rods(acts="tension").scenario("both", ["pull", "push"]))
    forces = pd.DataFrame(analysis.solve("wind")).set_index("id")
    assert forces.loc["push", "slack"] and forces.loc["pull", "stress"] == pytest.approx(
        50 / 3.14e-4
    )
    losses = analysis.losses("wind", each="support", together=["ab", "push"], max_deflection=1e-4)
    assert {row["id"]: row["consequence"] for row in losses}["pull"] == "collapse"
    assert {row["id"]: row.get("cause") for row in losses}["push"] == "deflection"
    assert [row["id"] for row in losses.scenarios] == ["both", "ab+push", "support a", "support d"]
    assert len(losses.envelope) == 5
    assert "without buckling factors" in analysis.losses("wind", stability=False).verdict
    with pytest.raises(InputError, match="node"):
        analysis.losses("wind", each="beam")
    with pytest.raises(TypeError, match="keep_loads"):
        analysis.losses("wind", keep=True)


def test_pairs_are_those_of_the_command(command):
    example("frame-b").write("frame.json")
    analysis = Analysis(redundancy.read("frame.json"))
    pairs = analysis.pairs("floors", impact=1)
    expected = json.loads(command("pairs frame.json --load floors --impact 1 --format json"))
    pd.testing.assert_frame_equal(pd.DataFrame(pairs), pd.DataFrame(expected["members"]))
    assert pairs.critical_sets == expected["critical_sets"] != []
    assert [row["id"] for row in pairs.scenarios] == [row["id"] for row in expected["scenarios"]]
    assert pairs.verdict.startswith(expected["verdict_line"])
    assert "16 critical pairs" in analysis.pairs_svg()
    with pytest.raises(redundancy.InputError, match="chooses its own losses"):
        analysis.pairs(members=["brace-A5"])
