"""Records in the order of their channels and times, in constant memory.

A miniSEED record stands alone, so a file may have its records in any order. A station's link mixes channels, sends
late what it could not send in time, and after a break often sends some records twice.

A year of records does not fit in memory, so this is an *external merge sort*. A batch at a time is sorted in memory and
written to a temporary file, a *run*. The runs are then read side by side, always taking the earliest of their next
records. The sort is stable, because the records of one long log message all have the same time.
"""

import hashlib
import heapq
import io
import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from operator import attrgetter
from typing import IO, NamedTuple

from ...base.errors import Reporter, SeedError, counted
from ...base.samples import ByteOrder
from ...formats.mseed.record import Record
from ...formats.mseed.record2 import Record2, parse_record2
from ...formats.mseed.record3 import parse_record3
from ...model.arguments import described

BATCH_BYTES = 1 << 20
MOST_RUNS_MERGED = 32  # each is an open file, and a process may have only a few hundred


class Entry(NamedTuple):
    """A record as it waits to be sorted: its bytes, and what is needed to place it and to read it again."""

    file: str  # the name of the file that it goes to, if there are several
    id: str
    start_ns: int
    end_ns: int
    data: bytes
    byte_order: ByteOrder | None  # of a version 2 header; None for version 3
    encoding_code: int  # which is in no byte of a record without blockette 1000

    @classmethod
    def of(cls, record: Record, file: str = "") -> "Entry":
        """Return the entry for a record."""
        byte_order = record.byte_order if isinstance(record, Record2) else None
        return cls(file, record.id, record.start_ns, record.end_ns, record.to_bytes(), byte_order, record.encoding_code)

    def record(self) -> Record:
        """Return the record again."""
        if self.byte_order is None:
            return parse_record3(self.data, check_crc=False)
        record = parse_record2(self.data, self.byte_order)
        record.assumed_encoding = self.encoding_code
        return record


place_of = attrgetter("file", "id", "start_ns")  # what entries are sorted by


def sort_records(records: Record | Iterable[Record]) -> Iterator[Record]:
    """Yield miniSEED records by channel and then by start time, without exact duplicates, in constant memory.

    No byte of a record changes. A duplicate has every byte of an earlier record, and one SeedWarning counts them.
    Records that only overlap are all kept, and those that start together stay in the order given.

    All the records are read before the first is yielded. They wait in the system's folder for temporary files.

    >>> import seedkit
    >>> seedkit.write([seedkit.Trace(f"XX.STA..BH{code}", "2019-042", 20, [1]) for code in "ZE"], "two.mseed")
    []
    >>> [record.id for record in seedkit.sort_records(seedkit.read_records("two.mseed"))]
    ['XX.STA..BHE', 'XX.STA..BHZ']
    """
    entries = map(Entry.of, each_record(records))
    for entry in without_duplicates(in_order(entries)):
        yield entry.record()


def each_record(records: Record | Iterable[Record]) -> Iterator[Record]:
    """Yield the records that a caller gave. Raise a SeedError at anything else."""
    if not isinstance(records, Iterable):
        records = [records]
    for record in records:
        if not isinstance(record, Record):
            raise SeedError(f"found {described(record)}, expected records as seedkit.read_records gives them")
        yield record


def without_duplicates(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Yield sorted entries but for those that repeat an earlier one, and warn of how many those were."""
    duplicates = 0
    for _, in_one_place in groupby(entries, place_of):
        seen = set()
        for entry in in_one_place:
            fingerprint = fingerprint_of(entry)
            if fingerprint in seen:
                duplicates += 1
            else:
                seen.add(fingerprint)
                yield entry
    if duplicates:
        Reporter().remark(f"{counted(duplicates, 'duplicate record')} dropped")


def fingerprint_of(entry: Entry) -> bytes:
    """Return a short stand-in for a record's bytes. A stopped clock can give a great many records the same time."""
    return hashlib.sha256(entry.data).digest()


def in_order(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Yield what `sorted(entries, key=place_of)` gives, with no more than a batch in memory."""
    runs = _Runs()
    batch: list[Entry] = []
    batch_bytes = 0
    try:
        for entry in entries:
            batch.append(entry)
            batch_bytes += len(entry.data)
            if batch_bytes >= BATCH_BYTES:
                runs.add(sorted(batch, key=place_of))
                batch = []
                batch_bytes = 0
        yield from heapq.merge(runs.merged(), sorted(batch, key=place_of), key=place_of)
    finally:
        runs.close()


class _Runs:
    """Temporary files of sorted entries, oldest first.

    So that few are open, they are merged as the digits of a counter carry: MOST_RUNS_MERGED runs of one level become
    one of the next. A record is thus copied once for each level, and four levels hold a terabyte.
    """

    def __init__(self) -> None:
        self._files: list[IO[bytes]] = []
        self._levels: list[int] = []

    def add(self, entries: Iterable[Entry]) -> None:
        """Keep entries that are in order."""
        self._write(entries, level=0)
        while self._levels.count(self._levels[-1]) == MOST_RUNS_MERGED:
            newest = slice(len(self._files) - MOST_RUNS_MERGED, len(self._files))
            self._write(_merge(self._files[newest]), self._levels[-1] + 1)
            for file in self._files[newest]:
                file.close()
            del self._files[newest], self._levels[newest]

    def merged(self) -> Iterator[Entry]:
        """Return all the entries, in order."""
        return _merge(self._files)

    def close(self) -> None:
        """Give up the files, which the system then removes."""
        for file in self._files:
            with suppress(OSError):  # on a full disk, closing fails again at what could not be written
                file.close()

    def _write(self, entries: Iterable[Entry], level: int) -> None:
        try:
            file = _temporary_file()
            self._files.append(file)
            self._levels.append(level)
            write_entries(entries, file)
            file.flush()
        except OSError as error:
            cause = f"{error.strerror}; records wait here to be sorted, so make room or set TMPDIR to another folder"
            raise OSError(error.errno, cause, tempfile.gettempdir()) from None


def _temporary_file() -> IO[bytes]:
    """Return a new temporary file or, if no folder can be written to, a stand-in in memory."""
    try:
        return tempfile.TemporaryFile()
    except FileNotFoundError:  # how `tempfile` says that it has tried every folder
        return io.BytesIO()


def _merge(files: list[IO[bytes]]) -> Iterator[Entry]:
    return heapq.merge(*map(entries_in, files), key=place_of)  # of equals, it takes first that of the earlier file


def write_entries(entries: Iterable[Entry], file: IO[bytes]) -> None:
    """Put entries in a temporary file that holds nothing else."""
    for entry in entries:
        pickle.dump(tuple(entry), file)


def entries_in(file: IO[bytes]) -> Iterator[Entry]:
    """Yield what `write_entries` has put in a file, from its start."""
    file.seek(0)
    with suppress(EOFError):
        while True:
            yield Entry(*pickle.load(file))  # which is safe, since only this process has the file
