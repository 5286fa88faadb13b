"""Exceptions and warnings."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


class Error(Exception):
    """The base of our exceptions. After one, the engine or analysis is as it was.

    `hint` names the `setting` that the message speaks of, and may suggest a `value` for it.
    """

    hint: Mapping[str, Any] | None = None


class InputError(Error, ValueError):
    """A value, a shape or a name is wrong."""


class InputTypeError(InputError, TypeError):
    """An argument is of the wrong type, which Python's habit makes a `TypeError` too."""


class FileError(InputError):
    """A file cannot be read. `line` and `column` count from 1, where they are known."""

    file: str = ""
    line: int | None = None
    column: int | None = None


class MechanismError(Error):
    """The structure is a mechanism, or an edit would make it one.

    `nodes` move, once the `members` are removed. An `Engine` gives the columns of A, as `dofs`.
    """

    nodes: Sequence[str] = ()
    members: Sequence[str] = ()
    dofs: Sequence[int] = ()


class ConditioningError(Error, ArithmeticError):
    """The structure is stable, but too badly conditioned to compute."""


class OutOfMemoryError(Error, MemoryError):
    """The matrices do not fit. This is found before they are allocated."""


class RedundancyWarning(UserWarning):
    """A doubt about the model or a result, of some `kind`, at these `nodes` and `members`."""

    kind: str = ""
    hint: Mapping[str, Any] | None = None
    nodes: Sequence[str] = ()
    members: Sequence[str] = ()


_KEYWORDS = {
    "tolerance": "the keyword `tolerance` of `read` or `Model`",
    "frame_only": "`read(..., frame_only=True)`",
    "format": "`read(..., format=...)`",
    "stiffness_file": "`Engine.read(path, stiffness)`",
    "subcase": "`read(..., subcase=...)`",
    "as_truss": "`read(..., as_truss=True)`",
    "as_plane": "`read(..., as_plane=True)`",
    "allow_mechanisms": "`allow_mechanisms=True` accepts that",
}


def _with_keyword(message: str, hint: Mapping[str, Any] | None) -> str:
    keyword = hint and _KEYWORDS.get(hint["setting"])
    return f"{message} ({keyword})" if keyword else message


def exception(name: str, message: str, attributes: str) -> Error:
    """The native module raises what this makes."""
    given = json.loads(attributes)
    error: Error = globals()[name](_with_keyword(message, given["hint"]))
    vars(error).update(given)
    return error


def warn(entries: Iterable[dict[str, Any]], depth: int) -> None:
    """`depth` counts our functions between the user's code and this one."""
    for entry in entries:
        warning = RedundancyWarning(_with_keyword(entry["message"], entry.get("hint")))
        vars(warning).update(entry)
        warnings.warn(warning, stacklevel=depth + 2)
