"""Structures."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Unpack

from . import _native
from ._arrays import Array
from ._engine import Copyable, Settings, complete
from ._errors import InputError, warn
from ._losing import LossSettings, losing
from ._model import Id, Ids, Model, texts, to_json
from ._native import Analysis as NativeAnalysis
from ._results import Design, Results

def _by_id(target: Mapping[Id, float] | None) -> list[tuple[str, float]] | None:
    return None if target is None else [(str(id), value) for id, value in target.items()]


class Analysis(Copyable):
    """A copy of `model` with its redundancy, kept current through edits.

    The settings are those of `Engine`. Each edit returns "update" or "recompute". Warnings come at
    the start, and those that edits have caused with the next `report`, `solve` or `losses`.
    """

    _native: NativeAnalysis

    def __init__(self, model: Model, **settings: Unpack[Settings]) -> None:
        if not isinstance(model, Model):
            raise InputError(f"{model!r} is no Model: redundancy.read makes one from a file")
        self._native = _native.Analysis(to_json("model", model.data), complete(settings))
        self._warned: list[dict[str, Any]] = []
        self._results(self._native.report(None))

    def _results(self, answer: tuple[str, list[str]]) -> Results:
        results = Results(json.loads(answer[0]), answer[1])
        warn((each for each in results.summary["warnings"] if each not in self._warned), 2)
        self._warned = list(results.summary["warnings"])
        return results

    def redundancy(self, member: Id) -> float:
        """The sum over a member's modes."""
        return self._native.redundancy(str(member))

    def redundancies(self) -> dict[str, float]:
        """That of every member, without any solve."""
        return dict(self._native.redundancies())

    def report(self) -> Results:
        """Each member's redundancy, modes and reserve, and whether it is critical."""
        return self._results(self._native.report(None))

    def solve(self, case: Id) -> Results:
        """The report, with the forces, displacements, reactions and checks under a load case."""
        return self._results(self._native.report(str(case)))

    def losses(self, cases: Ids = (), **settings: Unpack[LossSettings]) -> Results:
        """What the loss of each member and each scenario does, at worst among the cases.

        The settings are the options of `redundancy loss`: `members`, `together`, `each`, `impact`,
        `keep_loads`, `max_rotation`, `max_deflection` and `stability`.
        """
        return self._results(self._native.losses(losing(cases, settings)))

    def redistribution(self, member: Id, case: Id | None = None, *, impact: float = 1) -> Results:
        """Who takes over from one member. Each value in a row is a pair of before and after."""
        name = None if case is None else str(case)
        found = json.loads(self._native.redistribution(str(member), name, impact))
        critical = ", ".join(found["newly_critical"]) or "none"
        return Results(found, [f"Members that become critical without {member}: {critical}."])

    def matrix(self) -> Array:
        """The whole of R, in the order of the members and their modes."""
        return self._native.matrix().reshape((self.info()["modes"],) * 2).T

    def model(self) -> Model:
        """A copy of the structure as it is now."""
        return Model(**json.loads(self._native.model()))

    def info(self) -> dict[str, Any]:
        """As `Engine.info`."""
        return dict(json.loads(self._native.info()))

    def apply(self, edit: Mapping[str, Any]) -> str:
        """Makes one entry of an edit file, such as `{"op": "move", "nodes": [...]}`."""
        return self._native.apply(to_json("edit", dict(edit)))

    def preview(self, edit: Mapping[str, Any]) -> dict[str, float]:
        """The redundancies as they would be after the edit, which is not made."""
        return dict(self._native.preview(to_json("edit", dict(edit))))

    def add(
        self,
        id: Id,
        start: Id,
        end: Id,
        section: str,
        kind: Literal["bar", "beam"] = "bar",
        **keys: Any,
    ) -> str:
        """Adds a member between two nodes."""
        member = {"id": id, "kind": kind, "nodes": [start, end], "section": section, **keys}
        return self.apply({"op": "add", "members": [member]})

    def remove(self, members: Ids) -> str:
        """Removes one member, or several."""
        return self.apply({"op": "remove", "members": texts(members)})

    def undo(self) -> bool:
        """Takes the last edit back, and says whether there was one."""
        return self._native.undo()

    def _design(self, **task: Any) -> Design:
        model, rest = map(json.loads, self._native.design(task))
        warn(rest["warnings"], 2)
        return Design("\n".join(rest["verdict"]), Model(**model), rest["edits"], rest["summary"])

    def brace(
        self,
        *,
        count: int | None = None,
        max_length: float | None = None,
        section: str | None = None,
        candidates: Iterable[tuple[Id, Id]] | None = None,
    ) -> Design:
        """Proposes the fewest bars that leave no member critical, or the `count` that help most."""
        pairs = None if candidates is None else [(str(a), str(b)) for a, b in candidates]
        return self._design(count=count, max_length=max_length, section=section, candidates=pairs)

    def size(
        self,
        target: Mapping[Id, float] | None = None,
        *,
        range: tuple[float, float] | None = None,
        groups: Mapping[Id, Id] | Literal["section"] | None = None,
    ) -> Design:
        """Proposes stiffnesses that give members their `target`, or else even the redundancy out.

        `range` bounds the factors. Members with one name in `groups` keep one size, and with
        `groups="section"` those that share a section do.
        """
        if isinstance(groups, str) and groups != "section":
            raise InputError(f'groups is a mapping or "section", not {groups!r}')
        named = {} if groups is None or isinstance(groups, str) else groups
        pairs = [(str(id), str(group)) for id, group in named.items()]
        bounds = None if range is None else tuple(range)
        return self._design(
            target=_by_id(target), range=bounds, groups=pairs, by_section=isinstance(groups, str)
        )

    def shape(
        self,
        target: Mapping[Id, float] | None = None,
        *,
        reach: float | None = None,
        keep: Ids = (),
    ) -> Design:
        """Proposes to move the free nodes but those to `keep`, each within `reach`, to that end."""
        return self._design(target=_by_id(target), reach=reach, keep=texts(keep))

    def svg(
        self, case: Id | None = None, quantity: str | None = None, *, view: str = "auto"
    ) -> str:
        """The picture of `analyze --plot`, with its `--load`, `--quantity` and `--view`."""
        return self._native.svg(None if case is None else str(case), quantity, view)

    def losses_svg(
        self,
        cases: Ids = (),
        *,
        quantity: str | None = None,
        view: str = "auto",
        **settings: Unpack[LossSettings],
    ) -> str:
        """The picture of `loss --plot`."""
        return self._native.losses_svg(losing(cases, settings), quantity, view)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<Analysis: {modes} modes, n_s = {indeterminacy}>".format(**self.info())
