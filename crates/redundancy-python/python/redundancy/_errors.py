"""Exceptions and warnings."""

import json
import warnings
from collections.abc import Iterable, Sequence
from typing import Any


class Error(Exception):
    """The base of our exceptions. After one, the engine or analysis is as it was."""


class InputError(Error, ValueError):
    """A value, a shape or a name is wrong."""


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
    nodes: Sequence[str] = ()
    members: Sequence[str] = ()


def exception(name: str, message: str, attributes: str) -> Error:
    """The native module raises what this makes."""
    error: Error = globals()[name](message)
    vars(error).update(json.loads(attributes))
    return error


def warn(entries: Iterable[dict[str, Any]], depth: int) -> None:
    """`depth` counts our functions between the user's code and this one."""
    for entry in entries:
        warning = RedundancyWarning(entry["message"])
        vars(warning).update(entry)
        warnings.warn(warning, stacklevel=depth + 2)
