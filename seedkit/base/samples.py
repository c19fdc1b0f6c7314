"""Samples, as arrays of the standard library.

However a record has packed its samples, they are unpacked into one of four *sample types*:

    "i"      array.array of 32-bit integers, which is what digitisers give
    "f"      array.array of *singles*, or 32-bit floats
    "d"      array.array of *doubles*, or 64-bit floats
    "text"   bytes, for a station's log

An array takes a fraction of the memory of a list, and NumPy can use it without a copy (`numpy.asarray(samples)`), so
seedkit works with NumPy without needing it.
"""

from __future__ import annotations

import math
import sys
from array import array
from itertools import groupby
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from .errors import SeedError

if TYPE_CHECKING:
    Numbers: TypeAlias = array[Any]
else:
    Numbers = array  # array takes no subscript before Python 3.12

Samples: TypeAlias = Numbers | bytes
ByteOrder = Literal["big", "little"]

TEXT = "text"
TYPE_NAMES = {"i": "int32", "f": "float32", "d": "float64", TEXT: "text"}

_INT32_LIMIT = 2**31

# A buffer describes its items as the `struct` module does: a mark of their byte order, if any, and a type code.
_BYTE_ORDER_MARKS = "@=<>!"
_FOREIGN_ORDER_MARKS = ">!" if sys.byteorder == "little" else "<"
_CHARACTER_CODES = ("s", "1s", "c")


def sample_type(samples: Samples) -> str:
    """Return "i", "f", "d" or "text"."""
    if isinstance(samples, bytes):
        return TEXT
    return samples.typecode


def from_native_bytes(kind: str, data: bytes) -> Samples:
    """Return the samples of the type `kind` that `data` holds in this computer's byte order."""
    if kind == TEXT:
        return data
    return array(kind, data)


def as_samples(values: Any) -> Samples:
    """Return what a caller gave (a list, any array, a NumPy array, text) as samples, without changing a value.

    What is already of a sample type is not copied. Raises SeedError for anything but one row of real numbers or text,
    for a masked array with gaps, and for integers beyond 32 bits.

    >>> as_samples([1, 2]), as_samples([1, 2.5]), as_samples("clock locked")
    (array('i', [1, 2]), array('d', [1.0, 2.5]), b'clock locked')
    """
    if isinstance(values, bytes):
        return values
    if isinstance(values, array) and values.typecode in "ifd":
        return values
    if isinstance(values, str):
        return values.encode()
    if isinstance(values, bytearray):
        return bytes(values)
    if hasattr(values, "mask") and values.mask.any():
        raise SeedError("the samples are a masked array with gaps: fill them, or make one trace of each part")
    try:
        view = memoryview(values)
    except (TypeError, ValueError):
        return _from_numbers(values)
    return _from_buffer(values, view)


def _from_buffer(values: Any, view: memoryview) -> Samples:
    """Return the samples of an object that shows its memory as `view`. If their type is ours, copy them as bytes."""
    if view.ndim != 1:
        raise SeedError(f"the samples have {view.ndim} dimensions, expected 1")
    code = view.format.lstrip(_BYTE_ORDER_MARKS)
    if code in _CHARACTER_CODES:
        return view.tobytes()
    is_int32 = code in ("i", "l") and view.itemsize == 4  # "l", C's long, has 32 bits on some systems
    if is_int32 or code in ("f", "d"):
        samples = array("i" if is_int32 else code, view.tobytes())
        if view.format[0] in _FOREIGN_ORDER_MARKS:
            samples.byteswap()
        return samples
    if hasattr(values, "tolist"):  # NumPy can list more types than a memoryview can
        return _from_numbers(values.tolist())
    return _from_numbers(view.tolist())


def _from_numbers(values: Any) -> Numbers:
    """Return 32-bit integers if all the values are integers, and otherwise doubles."""
    try:
        numbers = list(values)
        if all(hasattr(number, "__index__") for number in numbers):
            return array("i", numbers)
        return array("d", numbers)
    except TypeError as error:
        raise SeedError(f"the samples must be real numbers: {error}") from None
    except OverflowError:
        index = next(index for index, number in enumerate(numbers) if not -_INT32_LIMIT <= number < _INT32_LIMIT)
        raise SeedError(f"sample {index} is {numbers[index]}, which is beyond 32 bits: give it as a float") from None


def finite_ranges(samples: Samples) -> list[range]:
    """Return the indices of each run of samples that are neither NaN nor infinite."""
    # If the sum is finite then so is each, and that is a quick way to tell.
    if samples and (sample_type(samples) == "i" or math.isfinite(sum(samples))):
        return [range(len(samples))]
    runs = []
    first = 0
    for is_finite, run in groupby(samples, math.isfinite):
        stop = first + sum(1 for _ in run)
        if is_finite:
            runs.append(range(first, stop))
        first = stop
    return runs
