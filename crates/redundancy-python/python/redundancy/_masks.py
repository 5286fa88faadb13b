"""Boolean masks, which choose among modes, members or nodes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._arguments import ids
from ._errors import InputError


def is_mask(given: Any) -> bool:
    if hasattr(given, "dtype"):
        return bool(given.dtype.kind == "b" and given.ndim == 1)
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return is_list and all(isinstance(item, bool | np.bool_) for item in given)


def places(name: str, mask: Any, count: int) -> list[Any]:
    """Where the mask is true. A pandas Series gives its labels, since it may have been sorted."""
    if hasattr(mask, "iloc"):
        return list(mask.index[mask])
    if len(mask) != count:
        raise InputError(f"the mask for {name} has {len(mask)} entries, and needs {count}")
    return list(np.flatnonzero(mask))


def chosen(name: str, given: Any, all_ids: Callable[[], Sequence[str]]) -> list[str]:
    """The ids that are given, or those that a mask chooses."""
    if not is_mask(given):
        return ids(name, given)
    known = all_ids()
    found = []
    for place in places(name, given, len(known)):
        if isinstance(place, str):
            found.append(place)
        elif isinstance(place, int | np.integer) and 0 <= place < len(known):
            found.append(known[int(place)])
        else:
            raise InputError(f"the mask for {name} has the label {place!r}, which is no id or row")
    return found
