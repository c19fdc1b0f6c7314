"""An *era*: a time in which a station's clock ran smoothly, as a relation between nominal times and times of reception.

The relation is a chain of straight lines, with a point for every 20 seconds (stamps.py finds them). An era may last a
year, so its points wait in a scratch stream, and those that are needed are fetched for each stretch of time.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO, Protocol

from ...formats.scratch import StoredSamples


class _Times(Protocol):
    """Rising times in nanoseconds: a list, or a `_StoredTimes`."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> int: ...


@dataclass
class Era:
    """The frames from one jump to the next. The lines go through the points (`nominal[i]`, `received[i]`).

    >>> era = Era(0, 20, nominal=[0, 10, 20], received=[5, 15, 35])
    >>> era.received_at(15), era.nominal_at(25)
    (25, 15)
    """

    first_ns: int  # the nominal time of the first frame
    last_ns: int
    nominal: _Times
    received: _Times

    def received_at(self, nominal_ns: int) -> int:
        """Return the time of reception that belongs to a nominal time."""
        return _along(self.nominal, self.received, nominal_ns)

    def nominal_at(self, received_ns: int) -> int:
        """Return the nominal time that belongs to a time of reception."""
        return _along(self.received, self.nominal, received_ns)

    def in_memory(self, start_ns: int, end_ns: int) -> "Era":
        """Return an era that is the same between two times of reception, and quick to ask."""
        indices = range(_point_after(self.received, start_ns) - 1, _point_after(self.received, end_ns) + 1)
        nominal = [self.nominal[index] for index in indices]
        received = [self.received[index] for index in indices]
        return Era(self.first_ns, self.last_ns, nominal, received)


def stored_points(points: Iterable[tuple[int, int]], origin_ns: int, scratch: IO[bytes]) -> tuple[_Times, _Times]:
    """Put pairs of a nominal time and a time of reception in `scratch`, and return the two columns.

    They are counted from `origin_ns` there, since 64 bits of nanoseconds reach only from 1677 to 2262.
    """
    pairs = (array("q", [nominal_ns - origin_ns, received_ns - origin_ns]) for nominal_ns, received_ns in points)
    stored = StoredSamples("q", pairs, scratch)
    return _StoredTimes(stored, 0, origin_ns), _StoredTimes(stored, 1, origin_ns)


@dataclass
class _StoredTimes:
    """One column of the pairs that `stored_points` has put away."""

    pairs: StoredSamples
    column: int
    origin_ns: int

    def __len__(self) -> int:
        return self.pairs.count // 2

    def __getitem__(self, index: int) -> int:
        (pair,) = self.pairs.chunks(2 * index, 2 * index + 2)
        return self.origin_ns + int(pair[self.column])


def _point_after(xs: _Times, x: int) -> int:
    """Return the index of the point that ends the line on which `x` lies. The first and the last go on for ever."""
    return bisect_right(xs, x, lo=1, hi=len(xs) - 1)


def _along(xs: _Times, ys: _Times, x: int) -> int:
    """Return y at `x`, on the straight lines that join some points."""
    after = _point_after(xs, x)
    before = after - 1
    return ys[before] + (ys[after] - ys[before]) * (x - xs[before]) // (xs[after] - xs[before])
