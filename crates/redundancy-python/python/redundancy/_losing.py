"""The options of losses."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, TypedDict

from ._arguments import Ids, flag, ids, known_keywords, number, optional
from ._errors import InputError
from ._masks import chosen

Each = Literal["node", "support"]

IMPACT = 2
"""That of a sudden loss."""


class Conditions(TypedDict, total=False):
    """How a loss happens, and against which limits it is checked."""

    keep_loads: bool
    max_rotation: float
    max_deflection: float | None
    stability: bool
    end_forces: bool


class MoreLossSettings(Conditions, total=False):
    """The rarer options of `redundancy loss`. `together` is one list of members to lose at once."""

    together: Ids | None
    each: Each | Iterable[Each]


class LossSettings(MoreLossSettings, total=False):
    """All options of `redundancy loss`."""

    members: Ids | None
    impact: float


def losing(
    cases: Ids, settings: LossSettings, all_members: Callable[[], Sequence[str]]
) -> dict[str, object]:
    """The request as the native module takes it."""
    known_keywords(settings, LossSettings.__annotations__)
    each = ids("each", settings.get("each", ()))
    for kind in set(each) - {"node", "support"}:
        raise InputError(f'each is "node" or "support", not {kind!r}')
    members = settings.get("members")
    together = settings.get("together")
    return {
        "cases": ids("cases", cases),
        "members": None if members is None else chosen("members", members, all_members),
        "together": [] if together is None else [chosen("together", together, all_members)],
        "each_node": "node" in each,
        "each_support": "support" in each,
        "impact": number("impact", settings.get("impact", IMPACT)),
        "keep_loads": flag("keep_loads", settings.get("keep_loads", True)),
        "max_rotation": number("max_rotation", settings.get("max_rotation", 0.1)),
        "max_deflection": optional(number, "max_deflection", settings.get("max_deflection")),
        "stability": flag("stability", settings.get("stability", True)),
        "end_forces": flag("end_forces", settings.get("end_forces", False)),
    }
