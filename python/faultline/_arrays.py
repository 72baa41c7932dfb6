"""Tables of bits between NumPy and the library."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error

X = 2
Z = 3

Bits = NDArray[np.uint8]
Array = TypeVar("Array", bound=NDArray[Any])


def to_core(name: str, values: ArrayLike, n_columns: int | None = None, n_unknown: int = 0) -> Bits:
    """The values as the library takes them, with `n_unknown` more columns of X."""
    if isinstance(values, np.ma.MaskedArray):
        raise Error(f"{name} must not be a masked array; fill it with 2 for X")
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as cause:
        raise Error(f"{name} must be a table of numbers: {cause}") from None
    if array.dtype.kind not in "biuf":
        raise Error(f"{name} must be a table of numbers, not of {array.dtype}")
    if array.ndim != 2:
        raise Error(f"{name} must have rows and columns, but has the shape {array.shape}")
    if n_columns not in (None, array.shape[1]):
        raise Error(f"{name} must have {n_columns} columns, but has {array.shape[1]}")
    if array.dtype != np.uint8:
        with np.errstate(invalid="ignore"):
            narrow = array.astype(np.uint8)
        if (narrow != array).any():
            row, column = np.argwhere(narrow != array)[0]
            raise Error(f"{name} has {array[row, column]} in row {row}, column {column}; a value is 0, 1, or 2 for X")
        array = narrow
    if n_unknown:
        array = np.pad(array, ((0, 0), (0, n_unknown)), constant_values=X)
    return np.ascontiguousarray(array)


def from_core(table: tuple[bytearray, int, int], n_unwanted: int = 0) -> Bits:
    """Leaves out the last `n_unwanted` columns."""
    values, n_rows, n_columns = table
    return np.frombuffer(values, np.uint8).reshape(n_rows, n_columns)[:, :n_columns - n_unwanted]


def frozen(array: Array) -> Array:
    """For an array that an object keeps, and gives to every caller."""
    array.flags.writeable = False
    return array
