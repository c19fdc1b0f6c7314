"""Keeps a volume's time span headers true to its data records (SEED Reference Manual 2.4, chapter 7).

A time span header is a blockette 70, which gives a span of time, and then *pointers* to the data of that span: a
blockette 74 for each unbroken series of a channel, or in SEED 2.0 a blockette 73. A pointer is the place of a data
record, so it must change whenever the control headers before the data grow or shrink.

Their length is not known until these blockettes have been made. So the pointers first count the logical records of
data from 0 (`with_time_spans`), and are then moved past the control headers (`shift_pointers`).
"""

from collections.abc import Callable, Iterable

from ...model.trace import split_id
from ..mseed.long_index import LongIndex
from ..mseed.record import Record
from .blockette import Blockette
from .logical_records import Place, data_offsets, place_at
from .volume_blockettes import DataStartIndex, SeriesIndex, TimeSpan

# A SegmentIndex knows a record by one number, so a place is given to it as a number of two digits in this base.
_MOST_SUBRECORDS = 1 << 16


def with_time_spans(
    blockettes: list[Blockette], records: Iterable[Record], record_length: int, records_are_as_read: bool
) -> list[Blockette]:
    """Return the blockettes, with pointers to `records` that count logical records from 0 at the first of data.

    `records` may be gone through several times. `records_are_as_read` says that they are those which the time span
    headers were written for. Blockettes 70, 73 and 74 are changed in place.
    """
    if records_are_as_read:
        new_place_of = _new_places_by_old(records, record_length)
        if new_place_of is not None and _has_sound_pointers(blockettes, new_place_of):
            # The last entry of a blockette 73 points at no record, but just past the data.
            last_record = max((place.record for place in new_place_of.values()), default=-1)
            past_the_end = Place(last_record + 1, 1)
            _move_pointers(blockettes, lambda old_place: new_place_of.get(old_place, past_the_end))
            return blockettes

    # The data are new or have changed, so they are indexed afresh.
    kept = [blockette for blockette in blockettes if not _holds_pointers(blockette)]
    indexes = _series_indexes(records, record_length)
    if times := _time_range(records):
        _cover_with_last_span(kept, *times)
    return kept + indexes


def _time_range(records: Iterable[Record]) -> tuple[int, int] | None:
    """Return the times of the first and the last sample of all the records, or None if there is no record."""
    times = None
    for record in records:
        start_ns, end_ns = times or (record.start_ns, record.end_ns)
        times = min(start_ns, record.start_ns), max(end_ns, record.end_ns)
    return times


def _new_places_by_old(records: Iterable[Record], record_length: int) -> dict[Place, Place] | None:
    """Return where each record goes, by where it stood in its file. Return None unless each had a place of its own."""
    new_place_of = {}
    for record, offset in data_offsets(records, record_length):
        if record.offset is None:
            return None
        from_zero = place_at(record.offset, record.length, record_length)
        old_place = Place(from_zero.record + 1, from_zero.subrecord)
        if old_place in new_place_of:
            return None
        new_place_of[old_place] = place_at(offset, record.length, record_length)
    return new_place_of


def shift_pointers(blockettes: list[Blockette], first_data_number: int) -> None:
    """Make pointers that count from 0 count from the number of the first logical record of data, in place."""
    _move_pointers(blockettes, lambda place: Place(place.record + first_data_number, place.subrecord or 1))


def _holds_pointers(blockette: Blockette) -> bool:
    return isinstance(blockette, SeriesIndex | DataStartIndex)


def _pointer(record: int | None, subrecord: int | None) -> Place:
    """Return the place that two fields give. A blank one counts as 0."""
    return Place(record or 0, subrecord or 0)


def _has_sound_pointers(blockettes: list[Blockette], new_place_of: dict[Place, Place]) -> bool:
    """Tell whether there are pointers, and each series starts and ends at a place where a data record stood."""
    for series in blockettes:
        if isinstance(series, SeriesIndex):
            first = _pointer(series.first_record, series.first_subrecord)
            last = _pointer(series.last_record, series.last_subrecord)
            if first not in new_place_of or last not in new_place_of:
                return False
    return any(_holds_pointers(blockette) for blockette in blockettes)


def _move_pointers(blockettes: list[Blockette], moved: Callable[[Place], Place]) -> None:
    """Replace each pointer in the blockettes by what `moved` returns for it."""
    for index in blockettes:
        if isinstance(index, SeriesIndex):
            index.first_record, index.first_subrecord = moved(_pointer(index.first_record, index.first_subrecord))
            index.last_record, index.last_subrecord = moved(_pointer(index.last_record, index.last_subrecord))
        if isinstance(index, SeriesIndex | DataStartIndex):
            for entry in index.entries:
                entry.record, entry.subrecord = moved(_pointer(entry.record, entry.subrecord))


def _cover_with_last_span(blockettes: list[Blockette], start_ns: int, end_ns: int) -> None:
    """Widen the last time span, which the new indexes will follow, to cover these times. Add one if there is none."""
    spans = [blockette for blockette in blockettes if isinstance(blockette, TimeSpan)]
    if not spans:
        blockettes.append(TimeSpan(start_ns=start_ns, end_ns=end_ns))
        return
    last_span = spans[-1]
    if last_span.start_ns is None or start_ns < last_span.start_ns:
        last_span.start_ns = start_ns
    if last_span.end_ns is None or end_ns > last_span.end_ns:
        last_span.end_ns = end_ns


def _series_indexes(records: Iterable[Record], record_length: int) -> list[Blockette]:
    """Return a blockette 74 for each unbroken series among the records."""
    segment_index = LongIndex()
    for record, offset in data_offsets(records, record_length):
        place = place_at(offset, record.length, record_length)
        segment_index.add(record, place.record * _MOST_SUBRECORDS + place.subrecord)

    indexes: list[Blockette] = []
    for segment in segment_index.segments():
        network, station, location, channel = map(_writable_code, split_id(segment.id))
        first = Place(*divmod(segment.first_place, _MOST_SUBRECORDS))
        last = Place(*divmod(segment.last_place, _MOST_SUBRECORDS))
        series = SeriesIndex(
            network=network,
            station=station,
            location=location,
            channel=channel,
            start_ns=segment.start_ns,
            first_record=first.record,
            first_subrecord=first.subrecord,
            end_ns=segment.end_ns,
            last_record=last.record,
            last_subrecord=last.subrecord,
        )
        indexes.append(series)
    return indexes


def _writable_code(code: str) -> str:
    """Return a code, or "" if it has a backslash: that escapes a byte which a control header cannot hold."""
    return "" if "\\" in code else code
