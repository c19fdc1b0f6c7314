"""Which ATT traces time which samples.

The archive has a trace for each channel and day, and each day has a clock of its own (the archive's specification,
section 3.3.3). One day's traces run on a little into the next, so to overlap in time is not enough. But days that meet
exactly are read as one trace, which may then be a year long, and has one clock.
"""

from ...base.times import SECOND, sample_time
from ...model.trace import TraceStream, split_id

SAME_FRAME_NS = SECOND // 1000  # headers round their times
OVERHANG_NS = 2 * SECOND  # a frame's samples follow its stamp, so a trace always outlasts its stamps a little

_MIDNIGHT_OVERLAP_NS = 30 * SECOND  # more than one day's traces run on into the next


def station_of(trace: TraceStream) -> str:
    """Return a trace's station code."""
    _, station, _, _ = split_id(trace.id)
    return station


def same_day(trace: TraceStream, att: list[TraceStream]) -> list[TraceStream]:
    """Return those of the ATT traces that time a trace, if any, in order of time."""

    def overlap_ns(other: TraceStream) -> int:
        return min(trace.end_ns, other.end_ns) - max(trace.start_ns, other.start_ns)

    own = [one for one in att if station_of(one) == station_of(trace) and one.rate and overlap_ns(one) >= -OVERHANG_NS]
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
