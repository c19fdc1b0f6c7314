"""Lays a whole volume out in logical records, and writes its indexes (SEED Reference Manual 2.4, chapters 3 and 4).

The volume header holds the record number of each station header (blockette 11) and of each time span header
(blockette 12), and those hold the record numbers of the data. None is known until all that comes before it has been
laid out. So the headers are laid out twice: once to learn the numbers, and once with them filled in. The numbers have
fixed widths, so nothing moves.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace

from ..mseed.record import Record
from .blockette import Blockette
from .logical_records import Header, control_record, group_into_headers, header_letter, pack_data_records, record_bodies
from .station_blockettes import StationIdentifier
from .time_spans import shift_pointers, with_time_spans
from .volume_blockettes import (
    DataStartIndex,
    SeriesIndex,
    StationEntry,
    StationIndex,
    TimeSpan,
    TimeSpanEntry,
    TimeSpanIndex,
    VolumeIdentifier,
)

_HEADERS_WITH_RECORD_NUMBERS = ("V", "T")


def lay_out(
    blockettes: list[Blockette], records: Iterable[Record], record_length: int, records_are_as_read: bool
) -> Iterator[bytes]:
    """Yield the bytes of a volume, piece by piece. The blockettes that are given are not changed.

    `records` is gone through several times. `records_are_as_read` says that they are those which the time span headers
    were written for. Raise SeedError if a blockette or a record cannot be written.
    """
    # A field volume or a telemetry volume, which opens with blockette 5 or 8, has no indexes.
    has_indexes = any(isinstance(blockette, VolumeIdentifier) for blockette in blockettes)
    blockettes = [_copy_if_it_will_change(blockette) for blockette in blockettes]
    if has_indexes:
        blockettes = with_time_spans(blockettes, records, record_length, records_are_as_read)

    station_index = _new_station_index(blockettes)
    span_index = _new_time_span_index(blockettes)
    blockettes = [blockette for blockette in blockettes if not isinstance(blockette, StationIndex | TimeSpanIndex)]
    if has_indexes:
        blockettes.append(station_index)
        if span_index.entries:
            blockettes.append(span_index)

    # The first laying out gives the number of each header's first record.
    headers = group_into_headers(blockettes)
    bodies_of_headers = [record_bodies(header, record_length) for header in headers]
    first_numbers = []
    next_number = 1
    for bodies in bodies_of_headers:
        first_numbers.append(next_number)
        next_number += len(bodies)
    first_data_number = next_number

    if has_indexes:
        _fill_in_index(station_index.entries, StationIdentifier, headers, first_numbers)
        _fill_in_index(span_index.entries, TimeSpan, headers, first_numbers)
        shift_pointers(blockettes, first_data_number)

    # The second is needed only for the headers that hold such numbers.
    control_records = []
    for header, bodies, first_number in zip(headers, bodies_of_headers, first_numbers):
        letter = header_letter(header[0].type)
        if letter in _HEADERS_WITH_RECORD_NUMBERS:
            bodies = record_bodies(header, record_length)
        for number, body in enumerate(bodies, start=first_number):
            control_records.append(control_record(number, letter, body, is_continuation=number > first_number))

    yield b"".join(control_records)
    yield from pack_data_records(records, record_length, first_data_number)


def _copy_if_it_will_change(blockette: Blockette) -> Blockette:
    if blockette.type in (TimeSpan.type, DataStartIndex.type, SeriesIndex.type):
        return deepcopy(blockette)
    return blockette


def _new_station_index(blockettes: list[Blockette]) -> StationIndex:
    """Return a blockette 11 that lists each station epoch, as yet without its record number."""
    entries = [StationEntry(blockette.station) for blockette in blockettes if isinstance(blockette, StationIdentifier)]
    for blockette in blockettes:
        if isinstance(blockette, StationIndex):
            return replace(blockette, entries=entries)  # a copy of the old index keeps its spelling
    return StationIndex(entries=entries)


def _new_time_span_index(blockettes: list[Blockette]) -> TimeSpanIndex:
    """Return a blockette 12 that lists each time span, as yet without its record number."""
    spans = [blockette for blockette in blockettes if isinstance(blockette, TimeSpan)]
    return TimeSpanIndex(entries=[TimeSpanEntry(span.start_ns, span.end_ns) for span in spans])


def _fill_in_index(
    entries: Sequence[StationEntry | TimeSpanEntry],
    opening_class: type[Blockette],
    headers: list[Header],
    first_numbers: list[int],
) -> None:
    """Give the entries, in turn, the record numbers of the headers that open with a blockette of `opening_class`."""
    numbers = [number for header, number in zip(headers, first_numbers) if type(header[0]) is opening_class]
    for entry, number in zip(entries, numbers):
        entry.record = number
