"""Where a channel's samples are missing, and where it has two for one time.

A gap is measured from the time at which a sample was *due* to the time at which one came, so unbroken data have a gap
of 0 and not of one period. The segments are those that `read` gives as traces, joined across files. A gap is therefore
what lies between two of them: nothing is known of the time before the first, or after the last.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from ..base.files import Input, Source, open_input
from ..base.samples import TEXT, ByteOrder
from ..base.times import SECOND, AnyTime
from ..formats.detection import detect_format
from ..formats.mseed.long_index import LongIndex
from ..formats.mseed.reader import Assumptions
from ..formats.mseed.segments import Segment
from ..formats.mseed.to_traces import select_records
from ..model.joining import HALF_A_SAMPLE
from ..model.selection import Selection
from .folders import WAVEFORMS, without_folders
from .reading import records_of
from .trace_files import TRACE_FORMATS, streams_of


@dataclass(frozen=True)
class Gap:
    """A time for which a channel has no samples, or has them twice.

    Attributes:
        id: The channel's id.
        kind: "gap" or "overlap".
        start_ns: The time of the first missing or surplus sample, in nanoseconds since 1970.
        end_ns: When all is in order again: one period after the last such sample.
        rate: The rate in Hz of the segment that comes after the gap, or that overlaps.
        at_leap_second: Whether the segment before runs into a leap second, which looks like an overlap of a second.
    """

    id: str
    kind: str
    start_ns: int
    end_ns: int
    rate: Fraction
    at_leap_second: bool = False

    @property
    def duration_s(self) -> float:
        """The length in seconds, which is positive for an overlap too."""
        return (self.end_ns - self.start_ns) / SECOND

    @property
    def samples(self) -> float:
        """The length in sample periods."""
        return float((self.end_ns - self.start_ns) * self.rate / SECOND)


def find_gaps(
    source: Source | list[Source],
    *,
    select: str | Iterable[str] | None = None,
    start: AnyTime | None = None,
    end: AnyTime | None = None,
    strict: bool = False,
    tolerance: float = HALF_A_SAMPLE,
    record_length: int | None = None,
    encoding: str | None = None,
    byte_order: ByteOrder | None = None,
) -> list[Gap]:
    """Return the gaps and overlaps between the selected samples, across files too, sorted by id and time.

    The arguments and errors are those of `read`. Of miniSEED only the headers are read, and memory does not grow with
    the number of records. An exact copy of a record is no overlap.

    >>> import seedkit
    >>> seedkit.write([seedkit.Trace("XX.STA..BHZ", f"2019-02-11T00:0{m}", 1, range(45)) for m in "01"], "two.mseed")
    []
    >>> [(gap.kind, gap.duration_s) for gap in seedkit.find_gaps("two.mseed")]
    [('gap', 15.0)]
    """
    sources = source if isinstance(source, list | tuple) else [source]
    selection = Selection.of(select, start, end)
    assume = Assumptions(record_length, encoding, byte_order)
    index = LongIndex(tolerance)
    for file in without_folders(sources, WAVEFORMS):
        with open_input(file, strict) as opened:
            add_to_index(index, opened, selection, assume)
    return gaps_between(index.segments(), tolerance)


def add_to_index(index: LongIndex, source: Input, selection: Selection, assume: Assumptions) -> None:
    """Note the selected waveforms of an open source. Raises SeedError if it is in no format of waveforms."""
    if detect_format(source) in TRACE_FORMATS:
        for trace in streams_of(source, io.BytesIO(), selection):
            index.add_trace(trace, 0)
    else:
        for record, indices in select_records(records_of(source, assume, "waveforms"), selection):
            index.add(record, 0, indices)


def gaps_between(segments: list[Segment], tolerance: float) -> list[Gap]:
    """Return the gaps and overlaps of segments that are sorted by id and time."""
    timed = [segment for segment in segments if segment.rate and segment.sample_type != TEXT]  # a log has no gaps
    gaps: list[Gap] = []
    for _, of_one_channel in groupby(timed, key=lambda segment: segment.id):
        gaps += _gaps_of_channel(list(of_one_channel), tolerance)
    return gaps


def _gaps_of_channel(segments: list[Segment], tolerance: float) -> Iterator[Gap]:
    furthest = segments[0]  # the one that ends last so far. A short segment within a long one leaves no gap behind it
    for segment in segments[1:]:
        due_ns = furthest.next_ns
        allowed_ns = tolerance * SECOND / furthest.rate  # segments also part, on time, where the rate or type changes
        if segment.start_ns - due_ns > allowed_ns:
            yield Gap(segment.id, "gap", due_ns, segment.start_ns, segment.rate)
        elif due_ns - segment.start_ns > allowed_ns:
            end_ns = min(due_ns, segment.next_ns)
            at_leap_second = furthest.leap_second is not None
            yield Gap(segment.id, "overlap", segment.start_ns, end_ns, segment.rate, at_leap_second)
        if segment.next_ns > due_ns:
            furthest = segment
