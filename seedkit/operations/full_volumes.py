"""Writes a full SEED volume of more records than memory holds. formats/dataless/full_volume.py has the plain way.

A volume's control headers come first, but they describe and index the data records (SEED Reference Manual 2.4, chapter
3). So no byte can be written until every record has been seen. Meanwhile the records are sorted, and wait in a
temporary file.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from ..formats.dataless.full_volume import HeadersForRecords
from ..formats.dataless.volume import Volume
from ..formats.dataless.volume_layout import lay_out
from ..formats.mseed.record import Record
from ..formats.scratch import temporary_scratch
from ..inventory import Inventory
from ..model.losses import Losses
from .archive.sorting import Entry, entries_in, in_order, write_entries


def write_full_volume(inventory: Inventory, records: Iterable[Record], output: IO[bytes], losses: Losses) -> None:
    """Write the bytes of `full_volume(inventory, records, losses)`. There must be at least one record."""
    headers = HeadersForRecords(inventory)
    with temporary_scratch() as scratch:
        write_entries(in_order(_described(records, headers)), scratch)
        stored = _StoredRecords(scratch)
        volume = Volume(headers.blockettes(losses))
        for data in lay_out(volume.blockettes, stored, volume.record_length, records_are_as_read=False):
            output.write(data)


def _described(records: Iterable[Record], headers: HeadersForRecords) -> Iterator[Entry]:
    """Show each record to the headers, on its way to be sorted."""
    for record in records:
        headers.describe(record)
        yield Entry.of(record)


@dataclass
class _StoredRecords:
    """The records in a file of entries, which can be gone through any number of times."""

    file: IO[bytes]

    def __iter__(self) -> Iterator[Record]:
        return map(Entry.record, entries_in(self.file))
