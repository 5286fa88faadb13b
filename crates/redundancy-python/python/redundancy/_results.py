"""What an analysis returns."""

from copy import deepcopy
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Self

import numpy as np

from ._arrays import Array
from ._model import Model

# The names of a node's components, by their number: three in the plane, and six in space.
MOTIONS = {3: ("ux", "uy", "rz"), 6: ("ux", "uy", "uz", "rx", "ry", "rz")}
FORCES = {3: ("fx", "fy", "mz"), 6: ("fx", "fy", "fz", "mx", "my", "mz")}


def _named_forces(prefix: str, values: list[float]) -> dict[str, float]:
    names = FORCES[len(values)]
    return {f"{prefix}_{name}": value for name, value in zip(names, values, strict=True)}


def _add_member_columns(row: dict[str, Any]) -> None:
    row.update((mode["name"], mode["redundancy"]) for mode in row.pop("modes", ()))
    if forces := row.get("end_forces"):
        row["tension"] = (forces["end"][0] - forces["start"][0]) / 2
        row.update(_named_forces("start", forces["start"]) | _named_forces("end", forces["end"]))
    if forces := row.get("spring_forces"):
        row.update(_named_forces("end", forces))


def _add_node_columns(row: dict[str, Any]) -> None:
    if displacement := row.get("displacement"):
        for name, value in zip(MOTIONS[len(displacement)], displacement, strict=True):
            row[name] = None if name in row.get("undefined", ()) else value
    if reaction := row.get("reaction"):
        row.update(_named_forces("reaction", reaction))


class Results(list[dict[str, Any]]):
    """A row for each member, or for each loss of a whole member or a scenario.

    `pandas.DataFrame` takes it as it is. `verdict` is the command's line with its notes, `nodes`
    has a row for each node under load, and `summary` the other fields of the command's JSON.
    """

    def __init__(self, document: dict[str, Any], verdict: str | None = None) -> None:
        rows = document.pop("members")
        if "scenarios" in document and "critical_sets" not in document:
            rows = rows + document["scenarios"]
            document["pieces"] = [row for row in rows if not row["in_verdict"]]
        super().__init__(row for row in rows if row.get("in_verdict", True))
        for row in self:
            _add_member_columns(row)
        self.nodes: list[dict[str, Any]] = document.pop("nodes", [])
        for row in self.nodes:
            _add_node_columns(row)
        self.summary = document
        self.verdict = verdict or "\n".join([document["verdict_line"], *document["verdict_notes"]])

    @property
    def pieces(self) -> list[dict[str, Any]]:
        """Of losses: a row for each piece of a whole member. The verdict does not count those."""
        return list(self.summary.get("pieces", []))

    @property
    def scenarios(self) -> list[dict[str, Any]]:
        """Of losses: the rows of the physical members, the runs and the scenarios.

        Of pairs under load: the loss of each member together with its backup.
        """
        return list(self.summary.get("scenarios", []))

    @property
    def critical_sets(self) -> list[list[str]]:
        """Of pairs: without any two members of one set, the structure is a mechanism."""
        return list(self.summary.get("critical_sets", []))

    @property
    def envelope(self) -> list[dict[str, Any]]:
        """Of losses: a row for each member, with its worst utilisations and their causes."""
        return list(self.summary.get("envelope", []))

    def __copy__(self) -> Self:
        return deepcopy(self)

    def __repr__(self) -> str:
        return f"<Results with {len(self)} rows>\n{self.verdict}"


@dataclass(frozen=True, eq=False)
class Columns:
    """Some columns of R as `values`. The `rows` and `columns` are labelled by member and mode."""

    values: Array
    rows: list[tuple[str, str]] = field(repr=False)
    columns: list[tuple[str, str]]

    def to_pandas(self) -> Any:
        """A `DataFrame` whose index and columns have the levels `member` and `mode`."""
        pandas = import_module("pandas")
        rows, columns = (
            pandas.MultiIndex.from_tuples(labels, names=["member", "mode"])
            for labels in (self.rows, self.columns)
        )
        return pandas.DataFrame(self.values, rows, columns)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __copy__(self) -> Self:
        return deepcopy(self)


@dataclass(frozen=True)
class Design:
    """The new `model`, the `edits` that lead there, and whether its `summary["met"]` the target."""

    verdict: str
    model: Model
    edits: list[dict[str, Any]] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)
    # A fresh pass of losses on the new model, if the design is one under load.
    losses: Results | None = field(default=None, repr=False, kw_only=True)

    def __copy__(self) -> Self:
        return deepcopy(self)
