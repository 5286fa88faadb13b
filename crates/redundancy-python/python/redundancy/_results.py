"""What an analysis returns."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Self

from ._model import Model


class Results(list[dict[str, Any]]):
    """A row for each member, which `pandas.DataFrame` takes as it is.

    `verdict` is the outcome in words, `nodes` has a row for each node under load, and `summary`
    the other fields of the command's JSON.
    """

    def __init__(self, document: dict[str, Any], verdict: list[str]) -> None:
        super().__init__(document.pop("members"))
        for row in self:
            row.update((mode["name"], mode["redundancy"]) for mode in row.pop("modes", ()))
        self.nodes: list[dict[str, Any]] = document.pop("nodes", [])
        self.summary = document
        self.verdict = "\n".join(verdict)

    @property
    def scenarios(self) -> list[dict[str, Any]]:
        """Of losses: a row for each physical member, run and scenario."""
        return list(self.summary.get("scenarios", []))

    @property
    def envelope(self) -> list[dict[str, Any]]:
        """Of losses: a row for each member, with its worst utilisations and their causes."""
        return list(self.summary.get("envelope", []))

    def __copy__(self) -> Self:
        return deepcopy(self)

    def __repr__(self) -> str:
        return f"<Results for {len(self)} members>\n{self.verdict}"


@dataclass(frozen=True)
class Design:
    """The new `model`, the `edits` that lead there, and whether its `summary["met"]` the target."""

    verdict: str
    model: Model
    edits: list[dict[str, Any]] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)

    def __copy__(self) -> Self:
        return deepcopy(self)
