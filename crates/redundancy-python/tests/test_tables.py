"""Matrices, labels, flat columns and masks."""

from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import redundancy
from redundancy import Analysis, Engine, InputError, Model, example


def test_the_version_is_the_wheels():
    assert redundancy.__version__ == version("redundancy")


def test_a_and_c_give_the_textbook_stiffness_of_a_cantilever():
    model = Model(2).section("s", E=3, A=5, Iz=7).node("wall", [0, 0], "ux uy rz")
    model.node("tip", [2, 0]).beam("b", "wall", "tip", "s")
    A, c = model.matrices()
    bending = 21 / 8 * np.array([[12, -12], [-12, 16]])
    assert_allclose((A.T * c @ A)[1:, 1:], bending)
    assert_allclose((A.T * c @ A)[0], [7.5, 0, 0])
    assert model.dofs() == [("tip", "ux"), ("tip", "uy"), ("tip", "rz")]
    assert model.modes() == [("b", "axial"), ("b", "shear_y"), ("b", "bending_z")]
    assert_allclose(model.matrices(sparse=True)[0].toarray(), A)


def test_labelled_columns_are_those_of_equation_4_after_an_edit():
    analysis = Analysis(example("frame-b"))
    analysis.remove("column-B5")
    model = analysis.model()
    A, c = model.matrices()
    R = np.eye(len(c)) - A @ np.linalg.solve(A.T * c @ A, A.T * c)
    labels = pd.MultiIndex.from_tuples(model.modes())
    expected = pd.DataFrame(R, labels, labels)[["column-B2", "column-A1"]]
    found = analysis.columns(["column-B2", "column-A1"])
    assert (found.rows, found.columns) == (list(expected.index), list(expected.columns))
    assert_allclose(found.to_pandas(), expected, atol=1e-8)
    assert_allclose(analysis.columns(), analysis.matrix())


def test_forces_and_reactions_are_flat_columns():
    model = Model(2).section("s", E=1e7, A=1, Iz=1, Wz=1).node("wall", [0, 0], "ux uy rz")
    model.node("tip", [4, 0]).beam("b", "wall", "tip", "s").load("c", node="tip", fx=5, fy=-2)
    results = Analysis(model).solve("c")
    forces = pd.DataFrame(results).loc[0, ["tension", "start_fy", "start_mz", "end_mz"]]
    assert list(forces) == pytest.approx([5, 2, 8, 0], abs=1e-9)
    nodes = pd.DataFrame(results.nodes).set_index("id")
    assert nodes.loc["wall", "reaction_mz"] == pytest.approx(8)
    assert nodes.loc["tip", "uy"] == pytest.approx(-2 * 4**3 / 3e7)


def test_a_mask_chooses_modes():
    A = np.array([[1, 0], [0, 1], [1, 1], [1, -1]])
    engine = Engine(A, [1, 2, 3, 4])
    mask = np.array([False, True, False, False])
    assert_allclose(engine.columns(mask), engine.matrix()[:, mask])
    engine.remove(mask)
    assert_allclose(engine.matrix(), Engine(A[~mask], [1, 3, 4]).matrix(), atol=1e-14)


@pytest.mark.parametrize(
    "arrange",
    [lambda table: table, lambda table: table.iloc[::-1], lambda table: table.set_index("id")],
)
def test_a_mask_chooses_members_however_its_table_is_arranged(arrange):
    analysis = Analysis(example("frame-b"))
    table = pd.DataFrame(analysis.report())
    mask = arrange(table.assign(chosen=table.id == "beam-BC1")).chosen
    assert [row["id"] for row in analysis.losses(members=mask)] == ["beam-BC1"]
    analysis.remove(mask)
    assert set(table.id) - set(analysis.redundancies()) == {"beam-BC1"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: a.losses("floors", impact="2"), "impact must be a number, not '2'"),
        (lambda a: a.losses("floors", keep_loads="no"), "keep_loads must be True or False"),
        (lambda a: a.losses(None), "cases must be one id, not None"),
        (lambda a: a.solve(["floors", "wind"]), "case must be one id"),
        (lambda a: a.remove([True, False]), "mask for members has 2 entries"),
        (lambda a: a.apply("remove"), "edit must be a dict"),
        (lambda a: a.brace(count=1.5), "count must be a whole number"),
        (lambda a: a.brace(count=-1), "count must be a whole number from 0"),
        (lambda a: a.brace(candidates=["A0", "B1"]), "each of candidates must be a list"),
        (lambda a: a.brace(impact=2), "impact needs the load `cases`"),
        (lambda a: a.size(range=3), "range must be a list"),
        (lambda a: a.size([0.5]), "target must be a dict"),
        (lambda a: a.shape(reach="far"), "reach must be a number"),
        (lambda a: a.svg(view=3), "view must be a text"),
        (lambda a: a.write_report("report.pdf"), "ends in .html"),
        (lambda a: Analysis(a.model(), deferred=1), "deferred must be True or False"),
        (lambda a: Analysis(a.model(), thread=1), "no keyword 'thread'"),
        (lambda a: a.model().write(None), "path must be the name of a file"),
        (lambda _: redundancy.read(3), "path must be the name of a file"),
        (lambda _: example("cube", 2.5), "k must be a whole number"),
        (lambda _: Model(2).node(1, [0, 0], fix=True), "fix must be a list"),
    ],
)
def test_a_wrong_argument_is_named_in_plain_words(call, message):
    with pytest.raises(InputError, match=message):
        call(Analysis(example("frame-b")))
