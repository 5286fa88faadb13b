"""Strengthening against SciPy's general optimiser, on a truss model written in NumPy."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

from redundancy import Analysis, Model, example

E, STRENGTH, GYRATION = 2.1e8, 2.35e5, 0.04


def cantilever_truss(seed):
    """Two crossed bays, whose first two nodes are held, with two load cases."""
    random = np.random.default_rng(seed)
    points = np.array([[3.0 * i, 2.5 * j] for i in range(3) for j in (0, 1)])
    points[2:] += random.uniform(-0.5, 0.5, (4, 2))
    bay = np.array([(0, 2), (1, 3), (0, 3), (1, 2), (2, 3)])
    loads = np.zeros((2, 6, 2))
    loads[0, 2:, 1] = -random.uniform(20, 80, 4)
    loads[1, -1] = random.uniform(-100, 100, 2)
    return points, np.vstack([bay, bay + 2]), loads, random.uniform(4e-4, 2e-3, 10)


def least_volume(points, ends, loads, areas, impact):
    chords = points[ends[:, 1]] - points[ends[:, 0]]
    lengths = np.hypot(*chords.T)
    A = np.zeros((len(ends), 6, 2))
    for row, (start, end) in enumerate(ends):
        A[row, start], A[row, end] = -chords[row] / lengths[row], chords[row] / lengths[row]
    A, forces = A[:, 2:].reshape(len(ends), -1), loads[:, 2:].reshape(2, -1).T
    # EN 1993-1-1, equation 6.49, on curve c.
    slenderness = lengths / GYRATION / np.pi * np.sqrt(STRENGTH / E)
    phi = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    reduction = 1 / (phi + np.sqrt(phi**2 - slenderness**2))

    def margins(factors):
        found = []
        for lost in range(-1, len(ends)):
            kept = np.arange(len(ends)) != lost
            K = A[kept].T * (E * areas * factors / lengths)[kept] @ A[kept]
            after = np.linalg.solve(K, forces)
            if lost < 0:
                before = after
            moved = before + impact * (after - before)
            used = E * (A[kept] @ moved) / lengths[kept, None] / STRENGTH
            found += [1 - used, 1 + used / reduction[kept, None]]
        return np.concatenate(found).ravel()

    volumes = areas * lengths
    best = minimize(
        lambda factors: volumes @ factors / volumes.sum(),
        np.full(len(ends), 3.0),
        bounds=[(1, 100)] * len(ends),
        constraints={"type": "ineq", "fun": margins},
        method="SLSQP",
    )
    assert best.success and margins(best.x).min() > -1e-4
    return volumes @ best.x


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("impact", [1, 2])
def test_the_volume_is_within_3_percent_of_a_general_optimisers(seed, impact):
    points, ends, loads, areas = cantilever_truss(seed)
    fixed = np.repeat(np.arange(6) < 2, 2).reshape(6, 2)
    sections = {"E": E, "A": areas, "Iz": areas * GYRATION**2, "strength": STRENGTH}
    model = Model.from_arrays(points, ends, fixed, **sections)
    for member in model.data["members"]:
        member["restrained"] = True
    for case, node in np.ndindex(2, 6):
        model.load(str(case), node=node, fx=loads[case, node, 0], fy=loads[case, node, 1])

    design = Analysis(model).strengthen(["0", "1"], impact=impact)
    assert design.summary["met"]
    assert {row["consequence"] for row in design.losses} == {"stands"}
    ratio = design.summary["after"]["volume"] / least_volume(points, ends, loads, areas, impact)
    assert 0.999 < ratio < 1.03


def test_a_profile_grows_through_its_series_and_the_report_says_so():
    model = Model(2).units("m", "kN").section("girder", profile="IPE 200", grade="S235")
    model.node("a", [0, 0], "ux uy rz").node("b", [4, 0]).node("c", [8, 0], "ux uy rz")
    model.node("foot", [4, -3], "ux uy").bar("prop", "foot", "b", "girder")
    model.beam("left", "a", "b", "girder", restrained=True)
    model.beam("right", "b", "c", "girder", restrained=True)
    model.load("crane", node="b", fy=-100)
    # Without the prop, twice PL/8 is 200 kN m, or 851 cm³.
    # The plastic modulus of IPE 330 is 804, and that of IPE 360 is 1019.
    design = Analysis(model).strengthen("crane", members="prop", groups={"left": 1, "right": 1})
    sections = design.model.data["sections"]
    profiles = [sections[member["section"]]["profile"] for member in design.model.data["members"]]
    assert profiles == ["IPE 200", "IPE 360", "IPE 360"]
    Analysis(design.model).write_report("report.html", "crane", members="prop")
    assert "IPE 360" in Path("report.html").read_text("utf8")


def test_braces_under_load_come_with_their_losses():
    design = Analysis(example("frame-a")).brace(cases="wind")
    assert "collapse" not in {row["consequence"] for row in design.losses}


def test_a_loss_is_sudden_keeps_its_loads_and_stands_only_if_it_is_verified():
    model = example("frame-b")
    analysis = Analysis(model)
    summary = analysis.losses("floors").summary
    assert (summary["impact"], summary["keep_loads"]) == (2, True)
    for keeps in (True, False):
        [loss] = analysis.losses("floors", members="beam-BC1", keep_loads=keeps)
        takeover = analysis.redistribution("beam-BC1", "floors", keep_loads=keeps)
        assert max(row["stress"][1] for row in takeover) == pytest.approx(loss["stress"])
        assert ("lost_load" in loss) != keeps

    del model.data["sections"]["steel"]["Wz"]
    [loss] = Analysis(model).losses("floors", members="column-B5")
    assert (loss["consequence"], loss["unverified_in"]) == ("unverified", "beam-BC5")
