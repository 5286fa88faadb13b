"""Whatever holds numbers, in the forms that the native module takes."""

import operator
from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]
Indices = SupportsIndex | Iterable[SupportsIndex]
# Where each row starts, the columns and values of the entries, the stiffnesses, and the precision.
Rows = tuple[NDArray[np.int64], NDArray[np.int64], Array, Array, float]
# Rounded coefficients can hide a mechanism, so the engine is told how far to trust them.
PRECISIONS = {"f": 2.0**-23, "e": 2.0**-10}


def numbers(name: str, given: Any) -> Array:
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"{name} is no array: {error}") from None
    if array.dtype.kind not in "fiub":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    return np.asarray(array, dtype=np.float64, order="C")


def indices(name: str, given: Any) -> list[int]:
    items = list(given) if np.iterable(given) else [given]
    for item in items:
        is_whole = isinstance(item, int | np.integer) and not isinstance(item, bool)
        if not is_whole or not 0 <= item < 2**63:
            raise InputError(f"{name} are counted in whole numbers from 0, and one is {item!r}")
    return [operator.index(item) for item in items]


def compress(names: tuple[str, str], matrix: Any, stiffnesses: Any) -> tuple[int, Rows]:
    """The width of `matrix`, and its rows. A vector is one row."""
    if hasattr(matrix, "tocsr"):
        sparse = (matrix if matrix.ndim == 2 else matrix.reshape((1, -1))).tocsr()
        count, width = sparse.shape
        starts, columns = (np.array(part, np.int64) for part in (sparse.indptr, sparse.indices))
        values = numbers(names[0], sparse.data)
    else:
        dense = numbers(names[0], matrix)
        if dense.ndim not in (1, 2):
            raise InputError(f"{names[0]} must be a matrix, not of shape {dense.shape}")
        count, width = (1, len(dense)) if dense.ndim == 1 else dense.shape
        places = (dense.ravel() != 0).nonzero()[0]
        values = dense.take(places)
        if count == 1:
            starts, columns = np.array([0, len(places)]), places
        else:
            starts, columns = places.searchsorted(np.arange(count + 1) * width), places % width

    given = numbers(names[1], stiffnesses)
    if given.shape not in ((), (count,)):
        raise InputError(f"{names[1]} has shape {given.shape}, and {names[0]} {count} row(s)")
    precision = PRECISIONS.get(getattr(getattr(matrix, "dtype", None), "char", ""), 2.0**-52)
    given = given.repeat(count) if given.ndim == 0 else given
    return width, (starts, columns, values, given, precision)
