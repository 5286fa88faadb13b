"""Checks of arguments, so that a wrong one is refused in plain words."""

import operator
import reprlib
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from os import PathLike, fspath
from typing import Any, TypeVar

import numpy as np

from ._errors import InputError, InputTypeError

Id = str | int
Ids = Id | Iterable[Id]
T = TypeVar("T")


def refusal(name: str, expected: str, given: Any) -> InputError:
    return InputTypeError(f"{name} must be {expected}, not {reprlib.repr(given)}")


def optional(check: Callable[[str, Any], T], name: str, given: Any) -> T | None:
    return None if given is None else check(name, given)


def flag(name: str, given: Any) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise refusal(name, "True or False", given)
    return bool(given)


def number(name: str, given: Any) -> float:
    if not isinstance(given, Real) and not hasattr(given, "__float__"):
        raise refusal(name, "a number", given)
    try:
        return float(given)
    except (TypeError, ValueError, OverflowError):
        raise refusal(name, "one number", given) from None


def whole(name: str, given: Any) -> int:
    try:
        value = operator.index(given)
    except TypeError:
        raise refusal(name, "a whole number", given) from None
    if not 0 <= value < 2**63:
        raise InputError(f"{name} must be a whole number from 0, not {reprlib.repr(given)}")
    return value


def text(name: str, given: Any) -> str:
    if not isinstance(given, str):
        raise refusal(name, "a text", given)
    return given


def file_name(name: str, given: Any) -> str:
    if not isinstance(given, str | PathLike):
        raise refusal(name, "the name of a file", given)
    return text(name, fspath(given))


def mapping(name: str, given: Any) -> dict[Any, Any]:
    """A dict, or whatever else has `items`, such as a pandas Series."""
    if not hasattr(given, "items"):
        raise refusal(name, "a dict", given)
    return dict(given.items())


def sequence(name: str, given: Any) -> list[Any]:
    if isinstance(given, str | bytes) or not np.iterable(given):
        raise refusal(name, "a list", given)
    return list(given)


def pair(name: str, given: Any) -> tuple[Any, Any]:
    items = sequence(name, given)
    if len(items) != 2:
        raise refusal(name, "a pair", given)
    return items[0], items[1]


def one_id(name: str, given: Any) -> str:
    is_several = np.iterable(given) and not isinstance(given, str)
    if given is None or is_several or isinstance(given, bool | np.bool_):
        raise refusal(name, "one id", given)
    return str(given)


def ids(name: str, given: Any) -> list[str]:
    """One id or several, as the native module takes them."""
    if np.iterable(given) and not isinstance(given, str):
        return [one_id(f"each of {name}", item) for item in given]
    return [one_id(name, given)]


def known_keywords(given: Mapping[str, Any], known: Iterable[str]) -> None:
    for name in given.keys() - set(known):
        raise InputTypeError(f"there is no keyword {name!r}: the settings are {', '.join(known)}")
