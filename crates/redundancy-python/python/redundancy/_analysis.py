"""Structures."""

import json
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, Unpack

from . import _native
from ._arguments import (
    Id,
    Ids,
    file_name,
    flag,
    ids,
    mapping,
    number,
    one_id,
    optional,
    pair,
    sequence,
    text,
    whole,
)
from ._arrays import Array
from ._engine import Copyable, Settings, complete
from ._errors import InputError, warn
from ._losing import IMPACT, Conditions, LossSettings, MoreLossSettings, losing
from ._masks import chosen
from ._model import Model, to_json
from ._native import Analysis as NativeAnalysis
from ._results import Columns, Design, Results

Groups = Mapping[Id, Id] | Literal["section"] | None


def _target(name: str, given: Any) -> list[tuple[str, float]]:
    entries = mapping(name, given).items()
    return [(str(id), number(f"{name}[{id!r}]", value)) for id, value in entries]


def _candidates(name: str, given: Any) -> list[tuple[str, ...]]:
    pairs = [pair(f"each of {name}", entry) for entry in sequence(name, given)]
    return [tuple(ids(name, nodes)) for nodes in pairs]


def _bounds(name: str, given: Any) -> tuple[float, ...]:
    return tuple(number(f"each end of {name}", end) for end in pair(name, given))


def _grouping(groups: Groups) -> dict[str, object]:
    if isinstance(groups, str) and groups != "section":
        raise InputError(f'groups is a dict or "section", not {groups!r}')
    named = {} if groups is None or isinstance(groups, str) else mapping("groups", groups)
    pairs = [(str(id), one_id(f"groups[{id!r}]", group)) for id, group in named.items()]
    return {"pairs": pairs, "by_section": isinstance(groups, str)}


def _edit(edit: Mapping[str, Any]) -> str:
    return to_json("edit", mapping("edit", edit))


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

    def _results(self, answer: str) -> Results:
        results = Results(json.loads(answer))
        warn((each for each in results.summary["warnings"] if each not in self._warned), 2)
        self._warned = list(results.summary["warnings"])
        return results

    def _members(self) -> list[str]:
        return list(self.redundancies())

    def _nodes(self) -> list[str]:
        return [str(node["id"]) for node in self.model().data["nodes"]]

    def _losing(self, cases: Ids, settings: LossSettings) -> dict[str, object]:
        return losing(cases, settings, self._members)

    def redundancy(self, member: Id) -> float:
        """The sum over a member's modes."""
        return self._native.redundancy(one_id("member", member))

    def redundancies(self) -> dict[str, float]:
        """That of every member, without any solve."""
        return dict(self._native.redundancies())

    def report(self) -> Results:
        """Each member's redundancy, modes and reserve, and whether it is critical."""
        return self._results(self._native.report(None))

    def solve(self, case: Id) -> Results:
        """The report, with the forces, displacements, reactions and checks under a load case."""
        return self._results(self._native.report(one_id("case", case)))

    def losses(
        self,
        cases: Ids = (),
        *,
        members: Ids | None = None,
        impact: float = IMPACT,
        **settings: Unpack[MoreLossSettings],
    ) -> Results:
        """What the loss of each whole member and each scenario does, at worst among the cases.

        The settings are the options of `redundancy loss`: `members`, `together`, `each`, `impact`,
        `keep_loads`, `max_rotation`, `max_deflection` and `stability`. With `end_forces`, the
        envelope has each member's largest end forces.
        """
        request = self._losing(cases, {"members": members, "impact": impact, **settings})
        return self._results(self._native.losses(request))

    def pairs(
        self, cases: Ids = (), *, impact: float = IMPACT, **settings: Unpack[Conditions]
    ) -> Results:
        """Each whole member's `backup` and `second_reserve`, and the `critical_sets`.

        With `cases`, the `scenarios` are the loss of each member together with its backup.
        """
        request = self._losing(cases, {"impact": impact, **settings})
        return self._results(self._native.pairs(request))

    def redistribution(
        self,
        member: Id,
        case: Id | None = None,
        *,
        impact: float = IMPACT,
        keep_loads: bool = True,
    ) -> Results:
        """Who takes over from one member. Each value in a row is a pair of before and after."""
        names = one_id("member", member), optional(one_id, "case", case)
        manner = number("impact", impact), flag("keep_loads", keep_loads)
        found = json.loads(self._native.redistribution(*names, *manner))
        critical = ", ".join(found["newly_critical"]) or "none"
        return Results(found, f"Members that become critical without {member}: {critical}.")

    def matrix(self) -> Array:
        """The whole of R, in the order of the members and their modes."""
        return self._native.matrix().reshape((self.info()["modes"],) * 2).T

    def columns(self, members: Ids | None = None) -> Columns:
        """The labelled columns of R that belong to these members, or to all, without forming R."""
        wanted = self._members() if members is None else chosen("members", members, self._members)
        values, rows, modes = self._native.columns(wanted)
        matrix = values.reshape((len(modes), len(rows))).T
        return Columns(matrix, rows, [rows[mode] for mode in modes])

    def model(self) -> Model:
        """A copy of the structure as it is now."""
        return Model(**json.loads(self._native.model()))

    def info(self) -> dict[str, Any]:
        """As `Engine.info`."""
        return dict(json.loads(self._native.info()))

    def apply(self, edit: Mapping[str, Any]) -> str:
        """Makes one entry of an edit file, such as `{"op": "move", "nodes": [...]}`."""
        return self._native.apply(_edit(edit))

    def preview(self, edit: Mapping[str, Any]) -> dict[str, float]:
        """The redundancies as they would be after the edit, which is not made."""
        return dict(self._native.preview(_edit(edit)))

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
        """Removes one member, several, or those where a mask is true."""
        return self.apply({"op": "remove", "members": chosen("members", members, self._members)})

    def undo(self) -> bool:
        """Takes the last edit back, and says whether there was one."""
        return self._native.undo()

    def _design(self, **task: Any) -> Design:
        model, rest = map(json.loads, self._native.design(task))
        warn(rest["warnings"], 2)
        losses = rest["losses"] and Results(rest["losses"])
        verdict = rest["verdict"]
        return Design(verdict, Model(**model), rest["edits"], rest["summary"], losses=losses)

    def brace(
        self,
        *,
        count: int | None = None,
        max_length: float | None = None,
        section: str | None = None,
        candidates: Iterable[tuple[Id, Id]] | None = None,
        cases: Ids = (),
        **settings: Unpack[LossSettings],
    ) -> Design:
        """Proposes the fewest bars that leave no member critical, or the `count` that help most.

        With `cases`, the bars are large enough to carry their forces after each of the `losses`.
        """
        request = self._losing(cases, settings)
        if settings and not request["cases"]:
            raise InputError(f"{next(iter(settings))} needs the load `cases` that it applies to")
        return self._design(
            count=optional(whole, "count", count),
            max_length=optional(number, "max_length", max_length),
            section=optional(text, "section", section),
            candidates=optional(_candidates, "candidates", candidates),
            carrying=request if request["cases"] else None,
        )

    def strengthen(
        self, cases: Ids, *, groups: Groups = None, **settings: Unpack[LossSettings]
    ) -> Design:
        """Proposes little added steel with which none of the `losses` causes an overload.

        The `groups` are those of `size`. The design's `losses` are a fresh pass on its model.
        """
        return self._design(losing=self._losing(cases, settings), groups=_grouping(groups))

    def size(
        self,
        target: Mapping[Id, float] | None = None,
        *,
        range: tuple[float, float] | None = None,
        groups: Groups = None,
    ) -> Design:
        """Proposes stiffnesses that give members their `target`, or else even the redundancy out.

        `range` bounds the factors. Members with one name in `groups` keep one size, and with
        `groups="section"` those that share a section do.
        """
        return self._design(
            target=optional(_target, "target", target),
            range=optional(_bounds, "range", range),
            groups=_grouping(groups),
        )

    def shape(
        self,
        target: Mapping[Id, float] | None = None,
        *,
        reach: float | None = None,
        keep: Ids = (),
    ) -> Design:
        """Proposes to move the free nodes but those to `keep`, each within `reach`, to that end."""
        return self._design(
            target=optional(_target, "target", target),
            reach=optional(number, "reach", reach),
            keep=chosen("keep", keep, self._nodes),
        )

    def svg(
        self, case: Id | None = None, quantity: str | None = None, *, view: str = "auto"
    ) -> str:
        """The picture of `analyze --plot`, with its `--load`, `--quantity` and `--view`."""
        style = optional(text, "quantity", quantity), text("view", view)
        return self._native.svg(optional(one_id, "case", case), *style)

    def losses_svg(
        self,
        cases: Ids = (),
        *,
        quantity: str | None = None,
        view: str = "auto",
        **settings: Unpack[LossSettings],
    ) -> str:
        """The picture of `loss --plot`."""
        style = optional(text, "quantity", quantity), text("view", view)
        return self._native.losses_svg(self._losing(cases, settings), *style)

    def pairs_svg(self, *, view: str = "auto") -> str:
        """The picture of `pairs --plot`."""
        return self._native.pairs_svg(text("view", view))

    def write_report(
        self,
        path: str | PathLike[str],
        cases: Ids = (),
        *,
        view: str = "auto",
        project: str | None = None,
        author: str | None = None,
        date: str | None = None,
        **settings: Unpack[LossSettings],
    ) -> None:
        """Writes the HTML file of `redundancy report`, on the `losses` with these settings."""
        request = self._losing(cases, settings)
        given = {"project": project, "author": author, "date": date}
        title = [optional(text, name, value) for name, value in given.items()]
        self._native.write_report(file_name("path", path), request, text("view", view), title)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<Analysis: {modes} modes, n_s = {indeterminacy}>".format(**self.info())
