"""Where a segment's samples lie in a scratch stream, in the same memory however many records it has.

Samples are put away in the order in which their records come. If a file holds one channel in order of time, they lie
end to end, and make one *stretch* of bytes. But a station's link mixes its channels, and then each record is a stretch
of its own, and a year has millions. So a `Chain` keeps only its last stretch in memory. The others go to the scratch
stream too, as a linked list:

    | start | stop | next --+-->  | start | stop | next --+-->  | start | stop | -1 |
"""

import io
import struct
from collections.abc import Iterator
from typing import IO

_LINK = struct.Struct(
    "="
    "q"  # where a stretch starts
    "q"  # where it stops
    "q"  # where the next link is
)
_NO_LINK = -1


class Chain:
    """The stretches of one segment, in order. It begins with the bytes from `start` up to `stop`.

    >>> chain = Chain(io.BytesIO(), 0, 40)
    >>> chain.add(40, 80)
    >>> chain.add(200, 240)
    >>> list(chain)
    [(0, 80), (200, 240)]
    """

    __slots__ = ("_first_link", "_last_link", "_scratch", "_start", "_stop")

    def __init__(self, scratch: IO[bytes], start: int, stop: int) -> None:
        self._scratch = scratch
        self._first_link = _NO_LINK
        self._last_link = _NO_LINK
        self._start = start  # of the last stretch, which is in no link
        self._stop = stop

    def add(self, start: int, stop: int) -> None:
        """Add bytes to the end. If they follow on from the last stretch, they lengthen it."""
        if start != self._stop:
            self._put_away_last_stretch()
            self._start = start
        self._stop = stop

    def __iter__(self) -> Iterator[tuple[int, int]]:
        """Yield where each stretch starts and stops."""
        link = self._first_link
        while link != _NO_LINK:
            start, stop, link = self._read_link(link)
            yield start, stop
        yield self._start, self._stop

    def _put_away_last_stretch(self) -> None:
        new_link = self._scratch.seek(0, io.SEEK_END)
        self._scratch.write(_LINK.pack(self._start, self._stop, _NO_LINK))
        if self._last_link == _NO_LINK:
            self._first_link = new_link
        else:
            start, stop, _ = self._read_link(self._last_link)
            self._scratch.seek(self._last_link)
            self._scratch.write(_LINK.pack(start, stop, new_link))
        self._last_link = new_link

    def _read_link(self, link: int) -> tuple[int, int, int]:
        self._scratch.seek(link)
        return _LINK.unpack(self._scratch.read(_LINK.size))
