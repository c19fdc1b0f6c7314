"""When Apollo's samples really reached Earth.

A station sent its samples in *frames*, and each frame was stamped with the time at which it was received. The archive
spaces the samples evenly at the nominal rate, which gives each a *nominal time*, and keeps the stamps as the samples of
the channel ATT, in seconds since 1970. By the archive's specification, the two can part by a few seconds in a day.

A frame's *lag* is its stamp less its nominal time. Between frames, the lag is taken to change evenly.
"""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass

from ...base.errors import SeedError
from ...base.times import SECOND
from ...model.arguments import each_trace
from ...model.timeline import Timeline
from ...model.trace import Trace, TraceStream
from .days import OVERHANG_NS
from .missing_samples import present_runs

_SEARCH_NS = 600 * SECOND  # how far beyond a trace's ends stamps are used
_MICROSECONDS_PER_SECOND = 1e6
_MICROSECOND = SECOND // 1_000_000


@dataclass(frozen=True)
class Timing:
    """How a trace's nominal times differ from the times of reception, as `timing` returns it.

    Fields:
        offset_s: the time of reception less the nominal time, at the first sample, in seconds.
        drift_s: the seconds by which that has grown at the last sample.
        true_rate_hz: the mean rate at which the samples were received.
    """

    offset_s: float
    drift_s: float
    true_rate_hz: float


def reception_times(trace: Trace, att: Trace | Iterable[Trace]) -> list[int]:
    """Return when each sample of `trace` reached Earth, in nanoseconds since 1970.

    It left the Moon 1.2 to 1.4 s earlier. `att` is the ATT trace of the same station and day, or any traces among which
    that is. Raise SeedError if none covers `trace`, or if it has fewer than two times within ten minutes of it.

    >>> att = Trace("XA.S16..ATT", 100 * SECOND, 1, [100.5, 101.7])
    >>> trace = Trace("XA.S16.00.MHZ", 100 * SECOND, 2, [500, 501, 502])
    >>> [time_ns / SECOND for time_ns in reception_times(trace, att)]
    [100.5, 101.1, 101.7]
    """
    clock = _ReceptionClock(trace, att)
    return [clock.received(trace.time_of(index)) for index in range(len(trace.samples))]


def timing(trace: Trace, att: Trace | Iterable[Trace]) -> Timing:
    """Return the offset and drift of a trace's times, and its true sample rate.

    `att` is as for `reception_times`. Raise SeedError as that does, and if the trace is too short to show a rate.

    >>> att = Trace("XA.S16..ATT", 100 * SECOND, 1, [100.5, 101.75])
    >>> timing(Trace("XA.S16.00.MHZ", 100 * SECOND, 2, [500, 501, 502]), att)
    Timing(offset_s=0.5, drift_s=0.25, true_rate_hz=1.6)
    """
    clock = _ReceptionClock(trace, att)
    first_ns = clock.received(trace.start_ns)
    true_duration_ns = clock.received(trace.end_ns) - first_ns
    if true_duration_ns <= 0:
        raise SeedError(f"{trace!r} is too short to show a rate")
    nominal_duration_ns = trace.end_ns - trace.start_ns
    intervals = len(trace.samples) - 1
    return Timing(
        offset_s=(first_ns - trace.start_ns) / SECOND,
        drift_s=(true_duration_ns - nominal_duration_ns) / SECOND,
        true_rate_hz=intervals * SECOND / true_duration_ns,
    )


class AttFinder:
    """Finds, among many traces, the few of ATT that may time another. A year has thousands."""

    def __init__(self, traces: Iterable[TraceStream]) -> None:
        att = [trace for trace in traces if trace.id.endswith(".ATT")]
        self._timeline = Timeline(att, lambda trace: (trace.start_ns, trace.end_ns))

    def near(self, trace: Trace | TraceStream) -> list[TraceStream]:
        """Return the ATT traces, of any station, that meet a trace or all but do."""
        return self._timeline.meeting(trace.start_ns - OVERHANG_NS, trace.end_ns + OVERHANG_NS)


class _ReceptionClock:
    """Turns the nominal times of one trace into times of reception. All times are in nanoseconds."""

    def __init__(self, trace: Trace, att: Trace | Iterable[Trace]) -> None:
        stamps = _covering_att(trace, att).between(trace.start_ns - _SEARCH_NS, trace.end_ns + _SEARCH_NS)
        frames = [index for run in present_runs(stamps) for index in run]
        if len(frames) < 2:
            raise SeedError(f"{stamps.id} has fewer than two times for {trace!r}")
        self._nominal = [stamps.time_of(index) for index in frames]
        self._lags = []
        for index, nominal_ns in zip(frames, self._nominal):
            # A float of seconds since 1970 is good to a microsecond, and its digits beyond that mean nothing.
            stamp_ns = round(stamps.samples[index] * _MICROSECONDS_PER_SECOND) * _MICROSECOND
            self._lags.append(stamp_ns - nominal_ns)

    def received(self, nominal_ns: int) -> int:
        """Return when a sample was received. Before the first frame and after the last, that frame's lag holds."""
        after = bisect_right(self._nominal, nominal_ns)
        if after == 0:
            return nominal_ns + self._lags[0]
        if after == len(self._nominal):
            return nominal_ns + self._lags[-1]
        before = after - 1
        growth = self._lags[after] - self._lags[before]
        elapsed = nominal_ns - self._nominal[before]
        interval = self._nominal[after] - self._nominal[before]
        return nominal_ns + self._lags[before] + growth * elapsed // interval


def _covering_att(trace: Trace, att: Trace | Iterable[Trace]) -> Trace:
    """Return the ATT trace of the station and day of `trace`, or raise SeedError."""
    station, _location, _code = trace.id.rsplit(".", 2)
    att_id = f"{station}..ATT"
    own_station = [candidate for candidate in each_trace(att) if candidate.id == att_id]
    covering = [candidate for candidate in own_station if _covers(candidate, trace)]
    if not covering:
        raise SeedError(f"no trace of {att_id} covers {trace!r}")
    # The nearest in start is the same day's: its neighbours overlap it by seconds, with clocks of their own.
    return min(covering, key=lambda candidate: abs(candidate.start_ns - trace.start_ns))


def _covers(att: Trace, trace: Trace) -> bool:
    return att.start_ns - OVERHANG_NS <= trace.start_ns and trace.end_ns <= att.end_ns + OVERHANG_NS
