"""Where a segment's samples lie in a scratch stream, in the same memory however many records it has.

Samples are put away in the order in which their records come. If a file holds one channel in order of time, they lie
end to end, and make one *stretch* of bytes. But a station's link mixes its channels, and then each record is a stretch
of its own, and a year has millions. So a `Chain` keeps only its last stretch in memory. The others go to the scratch
stream too, as a linked list.
"""

import struct
from collections.abc import Iterator
from typing import IO

from ..scratch import NO_ENTRY, LinkedEntries

_STRETCH = struct.Struct("=qq")  # where one starts, and where it stops


class Chain:
    """The stretches of one segment, in order. It begins with the bytes from `start` up to `stop`.

    >>> import io
    >>> chain = Chain(io.BytesIO(), 0, 40)
    >>> chain.add(40, 80)
    >>> chain.add(200, 240)
    >>> list(chain)
    [(0, 80), (200, 240)]
    """

    __slots__ = ("_entries", "_first_entry", "_last_entry", "_start", "_stop")

    def __init__(self, scratch: IO[bytes], start: int, stop: int) -> None:
        self._entries = LinkedEntries(scratch)
        self._first_entry = NO_ENTRY
        self._last_entry = NO_ENTRY
        self._start = start  # of the last stretch, which is in no entry
        self._stop = stop

    def add(self, start: int, stop: int) -> None:
        """Add bytes to the end. If they follow on from the last stretch, they lengthen it."""
        if start != self._stop:
            self._put_away_last_stretch()
            self._start = start
        self._stop = stop

    def __iter__(self) -> Iterator[tuple[int, int]]:
        """Yield where each stretch starts and stops."""
        for entry in self._entries.follow(self._first_entry):
            yield _STRETCH.unpack(entry.read(_STRETCH.size))
        yield self._start, self._stop

    def _put_away_last_stretch(self) -> None:
        place = self._entries.store(_STRETCH.pack(self._start, self._stop))
        if self._last_entry == NO_ENTRY:
            self._first_entry = place
        else:
            self._entries.link(self._last_entry, place)
        self._last_entry = place
