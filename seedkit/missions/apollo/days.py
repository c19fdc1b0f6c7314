"""Which stamps time which samples, and no more than about a day of either at once.

The archive has a trace for each channel and day, and each day has a clock of its own (the archive's specification,
section 3.3.3). So a trace is timed by the ATT of its day alone, and both fit in memory.

But days that meet exactly are read as one trace, which may then be a year long. Such a trace is taken a day at a time,
with some minutes of the days before and after: a sample that was received on one day may have its nominal time on
another, and the interpolation needs its neighbours too.
"""

from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

from ...base.times import DAY, EARLIEST, LATEST, SECOND, sample_time, samples_before
from ...formats.scratch import seekable
from ...model.trace import Trace, TraceStream, split_id
from .reception import AttFinder
from .stamps import LARGEST_LAG_NS

MARGIN_NS = 2 * LARGEST_LAG_NS  # of nominal time, that must be read on either side of a window in time of reception
SAME_FRAME_NS = SECOND // 1000  # headers round their times
OVERHANG_NS = 2 * SECOND  # a frame's samples follow its stamp, so a trace always outlasts its stamps a little

_MIDNIGHT_OVERLAP_NS = 30 * SECOND  # more than one day's traces run on into the next
_LONGEST_TAKEN_WHOLE_NS = DAY + DAY // 2


class Portion(NamedTuple):
    """Samples that are retimed together, and the times of reception that are wanted of them."""

    trace: TraceStream
    start_ns: int
    end_ns: int  # the first that is not wanted
    is_sequel: bool = False  # whether the portion before was of the same trace


def portions_of(trace: TraceStream, start_ns: int | None, end_ns: int | None, scratch: IO[bytes]) -> Iterator[Portion]:
    """Yield the whole trace or, if it is long, each of its days. A time that is None sets no limit."""
    start_ns = EARLIEST if start_ns is None else start_ns
    end_ns = LATEST if end_ns is None else end_ns
    if not _is_long(trace):
        yield Portion(trace, start_ns, end_ns)
        return
    trace = seekable(trace, scratch)
    midnights = range(_midnight_before(trace.start_ns), trace.end_ns + 1, DAY)
    for midnight_ns in midnights:
        # What was received before the trace's first day, or after its last, goes with that day.
        is_first = midnight_ns == midnights[0]
        is_last = midnight_ns == midnights[-1]
        day_start_ns = start_ns if is_first else max(start_ns, midnight_ns)
        day_end_ns = end_ns if is_last else min(end_ns, midnight_ns + DAY)
        if day_start_ns < day_end_ns:
            part = _between(trace, midnight_ns - MARGIN_NS, midnight_ns + DAY + MARGIN_NS)
            yield Portion(part, day_start_ns, day_end_ns, is_sequel=not is_first)


class DaysOfAtt:
    """The ATT traces of any stations and days. `scratch` is where long ones wait."""

    def __init__(self, att: Iterable[TraceStream], scratch: IO[bytes]) -> None:
        self._finder = AttFinder(seekable(one, scratch) if _is_long(one) else one for one in att)

    def timing(self, trace: Trace) -> list[TraceStream]:
        """Return the ATT that times a trace, in order of time, or none. Of a long ATT, only those days are given."""
        day = _same_day(trace, self._finder.near(trace))
        # Whole days are taken, so that all the channels and pieces of a day get the same stamps, and so the same clock.
        first_ns = _midnight_before(trace.start_ns + MARGIN_NS) - MARGIN_NS
        last_ns = _midnight_before(trace.end_ns - MARGIN_NS) + DAY + MARGIN_NS
        return [_between(one, first_ns, last_ns) if _is_long(one) else one for one in day]


def _is_long(trace: TraceStream) -> bool:
    return trace.end_ns - trace.start_ns > _LONGEST_TAKEN_WHOLE_NS


def _midnight_before(time_ns: int) -> int:
    return time_ns - time_ns % DAY


def _between(trace: TraceStream, start_ns: int, end_ns: int) -> TraceStream:
    first = samples_before(start_ns, trace.start_ns, trace.rate, trace.count)
    stop = samples_before(end_ns, trace.start_ns, trace.rate, trace.count)
    return trace.part(first, stop)


def _same_day(trace: Trace, att: list[TraceStream]) -> list[TraceStream]:
    """Return the ATT traces that time a trace, if any. The days before and after have clocks of their own."""

    def overlap_ns(other: TraceStream) -> int:
        return min(trace.end_ns, other.end_ns) - max(trace.start_ns, other.start_ns)

    def is_own(other: TraceStream) -> bool:
        _, station, _, _ = split_id(other.id)
        return station == trace.station and bool(other.rate) and overlap_ns(other) >= -OVERHANG_NS

    own = list(filter(is_own, att))
    if not own:
        return []
    best = max(own, key=lambda one: (overlap_ns(one), -abs(one.start_ns - trace.start_ns)))
    half_ns = (trace.end_ns - trace.start_ns) // 2
    if overlap_ns(best) < min(_MIDNIGHT_OVERLAP_NS, half_ns - OVERHANG_NS):
        return []
    day = [one for one in own if _are_in_step(one, best) or overlap_ns(one) >= _MIDNIGHT_OVERLAP_NS]
    return sorted(day, key=lambda one: one.start_ns)


def _are_in_step(one: TraceStream, other: TraceStream) -> bool:
    """Tell whether two ATT traces count the same frames, as the parts of one day do."""
    frames_apart = round((one.start_ns - other.start_ns) * other.rate / SECOND)
    return abs(one.start_ns - sample_time(other.start_ns, frames_apart, other.rate)) <= SAME_FRAME_NS
