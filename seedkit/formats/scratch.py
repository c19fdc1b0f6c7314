"""Where readers, filters and rotations keep what may be too much for memory.

A *scratch* stream is a temporary file, or an `io.BytesIO` if the caller will load the samples anyway.
"""

from __future__ import annotations

import io
import struct
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO, TYPE_CHECKING

from ..base import lazy
from ..base.samples import Samples
from ..model.trace import Seekable, TraceStream

if TYPE_CHECKING:
    from . import spooling
else:
    spooling = lazy.module(".spooling", __package__)

CHUNK_SAMPLES = 65_536
NO_ENTRY = -1  # the place that follows the last of some `LinkedEntries`

_LINK = struct.Struct("=q")
_LEAST_BYTES_WRITTEN = 1 << 14
_BYTES_IN_MEMORY = 1 << 20  # more wait in a temporary file


def scratch_like(scratch: IO[bytes]) -> IO[bytes]:
    """Return a new scratch stream, for the caller to close. It stays in memory if `scratch` does."""
    if isinstance(scratch, io.BytesIO):
        return io.BytesIO()
    return temporary_scratch()


def temporary_scratch(bytes_in_memory: int | None = None) -> IO[bytes]:
    """Return a scratch stream that goes to a temporary file once it is large, for the caller to close."""
    return spooling.Spool(bytes_in_memory or _BYTES_IN_MEMORY)


class StoredSamples:
    """Numbers of one type, which are added to the end of a scratch stream as `chunks` gives them.

    >>> stored = StoredSamples("i", [array("i", [3, 1]), array("i", [4, 1])], io.BytesIO())
    >>> stored.count, list(stored.chunks(1, 3))
    (4, [array('i', [1, 4])])
    """

    def __init__(self, sample_type: str, chunks: Iterable[Samples], scratch: IO[bytes]) -> None:
        self.sample_type = sample_type
        self.count = 0
        self._scratch = scratch
        self._place = scratch.seek(0, io.SEEK_END)
        waiting = bytearray()  # since a seek for each of many short chunks would take most of the time
        for chunk in chunks:
            waiting += chunk
            self.count += len(chunk)
            if len(waiting) >= _LEAST_BYTES_WRITTEN:
                self._append(waiting)
                waiting = bytearray()
        self._append(waiting)

    def _append(self, data: bytearray) -> None:
        self._scratch.seek(0, io.SEEK_END)  # making the chunks may have read from the same stream
        self._scratch.write(data)

    def chunks(self, first: int = 0, stop: int | None = None) -> Iterator[Samples]:
        """Yield the samples from the index `first` up to, but not including, `stop`."""
        if stop is None:
            stop = self.count
        sample_bytes = array(self.sample_type).itemsize
        for index in range(first, stop, CHUNK_SAMPLES):
            count = min(CHUNK_SAMPLES, stop - index)
            self._scratch.seek(self._place + index * sample_bytes)
            yield array(self.sample_type, self._scratch.read(count * sample_bytes))


class LinkedEntries:
    """Linked lists in a scratch stream, for what grows in many places at once. An entry's *place* is its offset.

        | place of the next entry, or NO_ENTRY | bytes |

    >>> entries = LinkedEntries(io.BytesIO())
    >>> second, first = entries.store(b"B"), entries.store(b"A")
    >>> entries.link(first, second)
    >>> [entry.read(1) for entry in entries.follow(first)]
    [b'A', b'B']
    """

    __slots__ = ("_scratch",)

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch

    def store(self, data: bytes) -> int:
        """Add an entry that nothing follows, and return its place."""
        place = self._scratch.seek(0, io.SEEK_END)
        self._scratch.write(_LINK.pack(NO_ENTRY) + data)
        return place

    def link(self, place: int, next_place: int) -> None:
        """Make one entry follow another."""
        self._scratch.seek(place)
        self._scratch.write(_LINK.pack(next_place))

    def follow(self, place: int) -> Iterator[IO[bytes]]:
        """Yield the stream at the bytes of the entry at `place`, and then at those of each that follows it."""
        while place != NO_ENTRY:
            self._scratch.seek(place)
            (place,) = _LINK.unpack(self._scratch.read(_LINK.size))
            yield self._scratch


def moved_to(scratch: IO[bytes], trace: TraceStream) -> TraceStream:
    """Return the same trace with its samples in `scratch`."""
    stored = StoredSamples(trace.sample_type, trace.chunks(), scratch)
    return replace(trace, chunks=Seekable(stored.chunks, range(stored.count)))


def seekable(trace: TraceStream, scratch: IO[bytes]) -> TraceStream:
    """Return a trace of numbers as one whose parts can be read at once. If need be, it is copied to `scratch`."""
    if isinstance(trace.chunks, Seekable):
        return trace
    return moved_to(scratch, trace)


def with_samples(trace: TraceStream, doubles: Iterable[Samples], scratch: IO[bytes]) -> TraceStream:
    """Return a trace with other samples: chunks of 64-bit floats, which are put in `scratch` as they come."""
    stored = StoredSamples("d", doubles, scratch)
    return replace(trace, count=stored.count, sample_type="d", chunks=Seekable(stored.chunks, range(stored.count)))
