"""The options of losses."""

from collections.abc import Iterable
from typing import Literal, TypedDict

from ._errors import InputError
from ._model import Ids, texts

Each = Literal["node", "support"]


class LossSettings(TypedDict, total=False):
    """The options of `redundancy loss`. `together` is one list of members to lose at once."""

    members: Ids | None
    together: Ids | None
    each: Each | Iterable[Each]
    impact: float
    keep_loads: bool
    max_rotation: float
    max_deflection: float | None
    stability: bool


def losing(cases: Ids, settings: LossSettings) -> dict[str, object]:
    """The request as the native module takes it."""
    for name in settings.keys() - LossSettings.__annotations__.keys():
        known = ", ".join(LossSettings.__annotations__)
        raise TypeError(f"there is no setting {name!r}: those of losses are {known}")
    each = texts(settings.get("each", ()))
    for kind in set(each) - {"node", "support"}:
        raise InputError(f'each is "node" or "support", not {kind!r}')
    members = settings.get("members")
    together = settings.get("together")
    return {
        "cases": texts(cases),
        "members": None if members is None else texts(members),
        "together": [] if together is None else [texts(together)],
        "each_node": "node" in each,
        "each_support": "support" in each,
        "impact": settings.get("impact", 1),
        "keep_loads": bool(settings.get("keep_loads", False)),
        "max_rotation": settings.get("max_rotation", 0.1),
        "max_deflection": settings.get("max_deflection"),
        "stability": bool(settings.get("stability", True)),
    }
