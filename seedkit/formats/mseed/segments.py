"""Joins records into segments, from their headers alone.

A *segment* is a run of one channel's samples with no gap in it. The standard gives each record a start time of its own,
and leaves it to the reader to decide which records follow each other. These are the rules here:

- A record joins a segment when it starts within half a sample of the time predicted from the *segment's* start. A
  comparison with the previous record would let a drifting clock add up unseen.
- Exact duplicates are dropped and counted. Overlaps are kept as segments of their own.
- A table or a SAC file is joined as if it were one long record.
- A leap second ends a segment where it makes the next record seem to overlap (`leap_seconds.py`).
- The order of the records, and the files they came from, do not matter.

Because of the last, nothing can be joined until every record has been seen. So `SegmentIndex` first notes a few numbers
about each, and then goes through those notes in order of time.
"""

from __future__ import annotations

import struct
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Protocol

from ...base.errors import SeedError
from ...base.samples import TEXT
from ...base.times import DAY, MICROSECOND, SECOND, TICK, sample_time
from ...model.joining import HALF_A_SAMPLE
from ...model.trace import TraceStream
from .leap_seconds import KNOWN_LEAP_SECONDS, LeapSecond, flagged_in, is_a_step_back, second_60_of
from .open_segments import OpenSegments
from .record import Record

# The note about one record. It is packed into bytes, so that millions of records take little room. The start comes
# first, so that notes sort by time, and in two parts, since 64 bits of nanoseconds reach only from 1677 to 2262.
NOTE = struct.Struct(
    "="
    "q"  # the start: whole seconds since 1970
    "I"  # the start: nanoseconds after that. Second 60 counts as more of second 59, and so sorts before midnight
    "q"  # the caller's number for the record, its *place*
    "I"  # the number of samples
    "I"  # the rate, as an index into a list of the rates seen
    "q"  # a hash of the payload, by which duplicates are known
    "I"  # the unit that the start was rounded to, in nanoseconds
)
Note = tuple[int, ...]  # the same, unpacked


@dataclass
class Segment:
    """A run of one channel's samples with no gap in it. It knows which records hold them, but not their values.

    Its fields are:

        id            the channel's id
        start_ns      the time of the first sample, in nanoseconds since 1970
        rate          the sample rate in Hz, which is that of the first record
        sample_type   the `array` module's letter for the type of the samples, or "text"
        count         the number of samples
        drift_ns      the largest departure of a record's start from its predicted time; positive if it was late
        duplicates    the number of records that were dropped as exact copies
        places        the caller's number for each record, in order of time
        units         the physical units of the samples, which only a table or a SAC file can state, or None
        end_drift_ns  as `drift_ns`, for the last samples of records whose rate is not quite the segment's
        rounding_ns   the unit that the records' starts were rounded to
        leap_second   the one that the samples run into, if any is known to
        first_place   the first of the places, even if those are not kept
        last_place    the last of them
    """

    id: str
    start_ns: int
    rate: Fraction
    sample_type: str
    count: int = 0
    drift_ns: int = 0
    duplicates: int = 0
    places: array[int] = field(default_factory=lambda: array("q"))
    units: str | None = None
    end_drift_ns: int = 0
    rounding_ns: int = TICK
    leap_second: LeapSecond | None = None
    first_place: int = 0
    last_place: int = 0

    @property
    def end_ns(self) -> int:
        """The time of the last sample, in nanoseconds since 1970."""
        return sample_time(self.start_ns, self.count - 1, self.rate)

    @property
    def next_ns(self) -> int:
        """The time at which one more sample would come, and so at which the next record should start."""
        return sample_time(self.start_ns, self.count, self.rate)

    @property
    def shift_ns(self) -> int:
        """The farthest that joining moves a sample from the time that its record gives it, in either direction.

        It is 0 if the rounding of the records' starts accounts for it, since the joined times are then as good.
        """
        shift_ns = max(abs(self.drift_ns), abs(self.end_drift_ns))
        return shift_ns if shift_ns > self.rounding_ns else 0


# What is done as a record joins a segment. It is given the segment, the record's place, and its number of samples.
OnJoining = Callable[[Segment, int, int], None]


def _keep_place(segment: Segment, place: int, _count: int) -> None:
    segment.places.append(place)


class Notebook(Protocol):
    """Where the notes about one channel's records wait. `long_index.py` has one that uses a file."""

    def add(self, packed: bytes) -> None:
        """Keep a note, as `NOTE` packs it."""

    def in_order(self) -> Iterable[Note]:
        """Return all the notes, unpacked and sorted."""


class _NotesInMemory:
    """The usual `Notebook`."""

    def __init__(self) -> None:
        self._packed = bytearray()

    def add(self, packed: bytes) -> None:
        self._packed += packed

    def in_order(self) -> Iterable[Note]:
        # Sorting needs them all unpacked at once, so it is done only if they are disordered.
        if any(later < earlier for earlier, later in pairwise(NOTE.iter_unpack(self._packed))):
            return sorted(NOTE.iter_unpack(self._packed))
        return NOTE.iter_unpack(self._packed)


class SegmentIndex:
    """Takes note of records one by one, and then gives their segments.

    `tolerance` is how far from its predicted time a record may start and still join, in sample periods. `new_notebook`
    is called for each channel. With another `on_joining`, or None, the segments' `places` stay empty.
    """

    def __init__(
        self,
        tolerance: float = HALF_A_SAMPLE,
        *,
        new_notebook: Callable[[], Notebook] = _NotesInMemory,
        on_joining: OnJoining | None = _keep_place,
    ) -> None:
        if not hasattr(tolerance, "__float__") or not tolerance >= 0:  # written so that NaN is refused too
            raise SeedError(f"the tolerance is {tolerance!r}, expected zero or more samples")
        self._tolerance = tolerance
        self._on_joining = on_joining
        # By channel id, type of sample and units.
        self._notebooks: defaultdict[tuple[str, str, str | None], Notebook] = defaultdict(new_notebook)
        self._stated_leap_seconds: dict[str, set[LeapSecond]] = {}  # by channel id
        self._rates: list[Fraction] = []
        self._rate_numbers: dict[tuple[int, int], int] = {}  # by numerator and denominator: a Fraction hashes slowly

    def add(self, record: Record, place: int, indices: range | None = None) -> None:
        """Note the record, or only its samples at `indices`. One without samples is ignored.

        `place` is any number by which the caller can find the record again. It comes back in a segment's `places`.
        """
        channel_id = record.id
        start_ns = record.start_ns
        rate = record.rate
        count = record.sample_count
        rounding_ns = _rounding_of(start_ns)
        if indices is not None:
            start_ns = sample_time(start_ns, indices.start, rate)
            count = len(indices)
        if not count:
            return

        second, nanosecond = divmod(start_ns, SECOND)
        second_60 = second_60_of(record)
        if second_60 and second * SECOND == second_60.midnight_ns:
            second -= 1
            nanosecond += SECOND
        if leap_second := second_60 or flagged_in(record):
            self._stated_leap_seconds.setdefault(channel_id, set()).add(leap_second)
        payload_hash = hash(record.payload.rstrip(b"\0"))  # a copy in a longer record differs only in its zeros
        note = NOTE.pack(second, nanosecond, place, count, self._number_of(rate), payload_hash, rounding_ns)
        self._notebooks[channel_id, record.codec.sample_type, None].add(note)

    def add_trace(self, trace: TraceStream, place: int) -> None:
        """Note a whole trace, as a table or a SAC file holds it. `place` is as for `add`."""
        second, nanosecond = divmod(trace.start_ns, SECOND)
        samples_hash = hash(tuple(hash(bytes(chunk)) for chunk in trace.chunks()))
        rate_number = self._number_of(trace.rate)
        note = NOTE.pack(
            second, nanosecond, place, trace.count, rate_number, samples_hash, _rounding_of(trace.start_ns)
        )
        self._notebooks[trace.id, trace.sample_type, trace.units].add(note)

    def _number_of(self, rate: Fraction) -> int:
        """Return the index of a rate in the list of those seen. A new one is added to it."""
        number = self._rate_numbers.setdefault(rate.as_integer_ratio(), len(self._rates))
        if number == len(self._rates):
            self._rates.append(rate)
        return number

    def segments(self) -> list[Segment]:
        """Return the segments of all the records noted so far, in order of channel id and then of time."""
        segments: list[Segment] = []
        for (channel_id, type_of_samples, units), notebook in self._notebooks.items():
            segments += self._join(channel_id, type_of_samples, units, notebook.in_order())
        for segment in segments:
            segment.leap_second = self._leap_second_of(segment, has_stepped_back=is_a_step_back(segment.drift_ns))
        return sorted(segments, key=_order_of)

    def _join(self, channel_id: str, type_of_samples: str, units: str | None, notes: Iterable[Note]) -> list[Segment]:
        """Return the segments of one channel's records of one type of sample."""
        segments = []
        open_segments: OpenSegments[Segment] = OpenSegments(self._tolerance, self._leap_second_of)
        # Copies start at the same time, so only the records with the latest start need be remembered.
        latest_start = None
        joined_at_latest_start: dict[tuple[int, int, int], Segment] = {}

        for second, nanosecond, place, count, rate_number, payload_hash, rounding_ns in notes:
            if (second, nanosecond) != latest_start:
                latest_start = (second, nanosecond)
                joined_at_latest_start = {}
            content = (count, rate_number, payload_hash)
            if content in joined_at_latest_start:
                joined_at_latest_start[content].duplicates += 1
                continue

            start_ns = second * SECOND + nanosecond
            rate = self._rates[rate_number]
            segment = open_segments.continued(start_ns, count, rate)
            if segment:
                lateness_ns = start_ns - segment.next_ns
                if abs(lateness_ns) > abs(segment.drift_ns):
                    segment.drift_ns = lateness_ns
            else:
                for closed in open_segments.close_at_leap_second(start_ns):
                    closed.leap_second = self._leap_second_of(closed)
                segment = Segment(channel_id, start_ns, rate, type_of_samples, units=units, first_place=place)
                segments.append(segment)
                if nanosecond >= SECOND:  # it starts in second 60
                    segment.leap_second = LeapSecond(midnight_ns=(second + 1) * SECOND)
                if rate and type_of_samples != TEXT:  # text, or samples with no rate, predict no next time
                    open_segments.add(segment)
            segment.count += count
            segment.last_place = place
            if self._on_joining:
                self._on_joining(segment, place, count)
            if rounding_ns < segment.rounding_ns:
                segment.rounding_ns = rounding_ns
            if rate is not segment.rate:
                end_drift_ns = sample_time(start_ns, count - 1, rate) - segment.end_ns
                segment.end_drift_ns = max(segment.end_drift_ns, end_drift_ns, key=abs)
            joined_at_latest_start[content] = segment
        return segments

    def _leap_second_of(self, segment: Segment, has_stepped_back: bool = True) -> LeapSecond | None:
        """Return the leap second that a segment runs into, or None.

        One that no record states counts only if the records' times have stepped back by a second.
        """
        if not has_stepped_back and segment.id not in self._stated_leap_seconds:
            return segment.leap_second
        candidates = sorted(self._stated_leap_seconds.get(segment.id, ()))
        end_ns = segment.end_ns
        if has_stepped_back and segment.start_ns // DAY != end_ns // DAY:  # the known ones are all at midnight
            candidates += KNOWN_LEAP_SECONDS
        for leap_second in reversed(candidates):
            if leap_second.is_within(segment.start_ns, end_ns):
                return leap_second
        return segment.leap_second


def _order_of(segment: Segment) -> tuple[str, int]:
    """Return what segments are sorted by. One that starts in second 60 comes before any that starts at midnight."""
    if segment.leap_second:
        return segment.id, min(segment.start_ns, segment.leap_second.midnight_ns - 1)
    return segment.id, segment.start_ns


def _rounding_of(start_ns: int) -> int:
    """Return the unit that a start seems to be rounded to: a header's 0.0001 s, a microsecond or a nanosecond.

    The format does not settle it. A time that began in a fixed header stays as coarse in whatever format it goes to.
    """
    if start_ns % TICK == 0:
        return TICK
    if start_ns % MICROSECOND == 0:
        return MICROSECOND
    return 1
