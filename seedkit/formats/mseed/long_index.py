"""Joins any number of records into segments, in the memory that a few thousand take.

`SegmentIndex` keeps a note of 40 bytes about each record, because records may come in any order. For a year of one
station that is hundreds of megabytes. Here the notes go through an *external merge sort*: whenever a channel has a few
thousand, they are sorted and put away in a temporary file as one *run*. At the end the runs are merged. Only the
keeping of the notes differs, so the segments are the same, except that they have no `places`.
"""

from __future__ import annotations

import heapq
import os
import weakref
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO

from ...model.joining import HALF_A_SAMPLE
from ..scratch import temporary_scratch
from .segments import NOTE, Note, OnJoining, SegmentIndex

_NOTES_IN_A_RUN = 4096
_NOTES_READ_AT_ONCE = 16  # few, because every run of a channel has this many in memory during the merge


class _RunFile:
    """The temporary file that holds the runs of all channels. It is opened for the first run."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None

    def store(self, notes: Iterable[Note]) -> range:
        """Put a run away, and return its offsets in the file."""
        if self._file is None:
            self._file = temporary_scratch()
            weakref.finalize(self, self._file.close)
        start = self._file.seek(0, os.SEEK_END)
        self._file.writelines(NOTE.pack(*note) for note in notes)
        return range(start, self._file.tell())

    def notes_of(self, run: range) -> Iterator[Note]:
        """Yield the notes of a run that was stored."""
        assert self._file
        block_size = _NOTES_READ_AT_ONCE * NOTE.size
        for offset in run[::block_size]:
            self._file.seek(offset)
            yield from NOTE.iter_unpack(self._file.read(min(block_size, run.stop - offset)))


class _NotesInRuns:
    """A `Notebook` that has only its latest notes in memory."""

    def __init__(self, file: _RunFile, run_length: int) -> None:
        self._file = file
        self._run_size = run_length * NOTE.size
        self._runs: list[range] = []
        self._latest = bytearray()

    def add(self, packed: bytes) -> None:
        self._latest += packed
        if len(self._latest) >= self._run_size:
            self._runs.append(self._file.store(sorted(NOTE.iter_unpack(self._latest))))
            self._latest.clear()

    def in_order(self) -> Iterable[Note]:
        return heapq.merge(sorted(NOTE.iter_unpack(self._latest)), *map(self._file.notes_of, self._runs))


class LongIndex(SegmentIndex):
    """A SegmentIndex whose notes wait in a file. To look records up again, note their places with `on_joining`."""

    def __init__(
        self, tolerance: float = HALF_A_SAMPLE, run_length: int = _NOTES_IN_A_RUN, on_joining: OnJoining | None = None
    ) -> None:
        super().__init__(tolerance, new_notebook=partial(_NotesInRuns, _RunFile(), run_length), on_joining=on_joining)
