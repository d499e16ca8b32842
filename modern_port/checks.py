"""A caller's numbers and arrays, checked and made plain doubles.

numpy and `float` drop a unit, a mask or an imaginary part, and read a date as a count. So every
number that a public call takes goes through `plain`, which knows such values by what they have
and not by the library that made them.
"""

import datetime
import math
import operator
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from modern_port.errors import InputError
from modern_port.files import is_file_name

Floats = NDArray[np.float64]

_DOUBLE = np.dtype(np.float64)
# Exact types, since a subclass may carry anything.
_NUMBERS = frozenset({float, int, np.float64, np.float32, np.int64, np.int32})
_TIMES = (datetime.date, datetime.time, datetime.timedelta)
_NO_UNIT = ("", "dimensionless")
_DEEPEST = 32
_UNCONVERTIBLE = (TypeError, ValueError, OverflowError)


class _NotPlain(TypeError):
    """The message says what the value has that a double cannot keep."""


def plain(name: str, value: object) -> Any:
    """A number or a collection, unless it has a unit, a date or a masked part at any depth."""
    try:
        return _screened(value)
    except _NotPlain as error:
        raise InputError(f"{name} must be plain real numbers: {error}") from None


def real(name: str, value: object) -> float:
    """A number, which may be infinite."""
    if math.isnan(number := _number(name, value)):
        raise InputError(f"{name} must be a number, not {value!r}")
    return number


def finite(name: str, value: object) -> float:
    if not math.isfinite(number := _number(name, value)):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number


def positive(name: str, value: object) -> float:
    if (number := finite(name, value)) <= 0:
        raise InputError(f"{name} must be positive, not {number:g}")
    return number


def not_negative(name: str, value: object) -> float:
    if (number := finite(name, value)) < 0:
        raise InputError(f"{name} must not be negative, but is {number:g}")
    return number


def whole(name: str, value: object) -> int:
    try:
        return operator.index(_screened(value))
    except _NotPlain as error:
        raise InputError(f"{name} must be a whole number: {error}") from None
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None


def flag(name: str, value: object) -> bool:
    try:
        return bool(value)
    except _UNCONVERTIBLE:  # as an array is
        raise InputError(f"{name} must be True or False, not {value!r:.60}") from None


def check_path(path: object) -> None:
    if not is_file_name(path):
        raise InputError(f"path must be the name of a file, not {path!r:.60}")


def from_home(path: str | os.PathLike[str]) -> Path:
    """With "~" spelt out, unless it names no user, as in "~draft.bsp"."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        return Path(path)


def float_array(name: str, values: Any) -> Floats:
    """A fresh array of doubles, in C order."""
    kind = type(values)
    if kind is np.ndarray and values.dtype is _DOUBLE:
        return values.copy()  # type: ignore[no-any-return]
    try:
        if kind is list or kind is tuple:
            if _NUMBERS.issuperset(map(type, values)):
                return np.fromiter(values, _DOUBLE, len(values))
        elif kind in _NUMBERS:
            return np.array(values, _DOUBLE)
        array = np.array(_screened(values), order="C")
        if array.dtype.kind not in "biufO":
            raise TypeError("it holds text")
        return array.astype(_DOUBLE, copy=False)
    except _UNCONVERTIBLE as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from None


def as_floats(name: str, values: object) -> Floats:
    """Like `float_array`, but an array of doubles is returned as it is, in whatever order."""
    if type(values) is np.ndarray and values.dtype is _DOUBLE:
        return values
    return float_array(name, values)


def require_finite(name: str, values: Floats) -> None:
    if not np.isfinite(values).all():
        place = np.argwhere(~np.isfinite(values))[0].tolist()
        raise InputError(
            f"{name} must be finite, but {name}{place or ''} is {values[tuple(place)]}"
        )


def finite_vector(name: str, values: object, parts: str) -> Floats:
    """`parts` names the components, such as "x, y, z"."""
    vector = float_array(name, values)
    if vector.shape != (parts.count(",") + 1,):
        raise InputError(f"{name} must be {parts}, not an array of shape {vector.shape}")
    require_finite(name, vector)
    return vector


def _number(name: str, value: Any) -> float:
    """NaN for what is no number."""
    try:
        return float(value if type(value) in _NUMBERS else _screened(value))
    except _NotPlain as error:
        raise InputError(f"{name} must be a finite number: {error}") from None
    except _UNCONVERTIBLE:
        return math.nan


def _screened(value: Any, depth: int = 0) -> Any:
    kind = type(value)
    if kind in _NUMBERS or kind in (str, bytes, range):
        return value
    if depth > _DEEPEST:
        raise _NotPlain("it is nested too deeply")
    if kind is memoryview:  # which cannot be walked if it has several dimensions
        value = np.asarray(value)
    if kind is list or kind is tuple:
        parts = value
    elif kind is np.ndarray:
        parts = _objects_in(value)
    else:
        value = _without_unit_or_mask(value)
        parts = _parts_of(value)
    if not _NUMBERS.issuperset(map(type, parts)):
        for part in parts:
            _screened(part, depth + 1)
    return value


def _without_unit_or_mask(value: object) -> Any:
    """Refuse a unit or a mask. A ratio whose units have cancelled is a plain number."""
    if isinstance(value, _TIMES) or hasattr(value, "jd1"):  # the second is astropy's
        raise _NotPlain(f"it holds a date or a duration ({type(value).__name__})")
    # pandas keeps a unit in each column's type, and xarray in the array that it wraps.
    types = getattr(value, "dtypes", None)
    holders = [value, getattr(value, "data", None) if hasattr(value, "dims") else None]
    for holder in [*holders, *(types if np.iterable(types) else [types])]:
        for unit in (getattr(holder, "unit", None), getattr(holder, "units", None)):
            if unit is not None and str(unit) not in _NO_UNIT:
                raise _NotPlain(f"it has a unit ({unit}); convert it and pass the bare numbers")
    mask = getattr(value, "mask", None)
    if isinstance(mask, np.ndarray | np.bool_ | bool) and np.count_nonzero(mask):
        raise _NotPlain("it has a masked value")
    return getattr(value, "magnitude", value) if hasattr(value, "units") else value


def _parts_of(value: Any) -> Any:
    """Whatever numpy would look into, and might strip."""
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        if hasattr(value, "isna") and array.dtype.kind == "f" and np.isnan(array).any():
            array = value.to_numpy(dtype=object)  # tells pandas's NA from NaN
        return _objects_in(array)
    if isinstance(value, complex):
        raise _NotPlain("it holds a complex number")
    if hasattr(value, "__len__") and np.iterable(value):
        return list(value)
    if value is None or type(value).__name__ == "NAType":
        raise _NotPlain(f"it has a missing value ({value})")
    if not any(hasattr(value, way) for way in ("__float__", "__index__", "__iter__")):
        raise _NotPlain(f"it holds an object of type {type(value).__name__}")
    return ()


def _objects_in(array: NDArray[Any]) -> Any:
    if array.dtype.kind in "mM":
        raise _NotPlain(f"it holds a date or a duration ({array.dtype})")
    if array.dtype.kind in "cV":
        raise _NotPlain(f"it holds {array.dtype}")
    return array.ravel() if array.dtype.kind == "O" else ()
