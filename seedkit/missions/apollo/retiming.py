"""Putting Apollo's samples on the times at which their frames reached Earth.

The true rate differs from the nominal one by less than a part in 10,000, and wanders. Writing it into the headers would
keep the counts as they are. But readers take rates so close for equal, and join records that nearly meet, which would
undo the correction unseen. So the nominal rate stays, and the signal is interpolated (dsp/sinc.py) at even steps of the
time of reception. stamps.py supplies the clock, and days.py says which stamps go into it.
"""

import io
import math
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import IO

from ...base.errors import Reporter, SeedError
from ...base.samples import TEXT
from ...base.times import SECOND, format_time, sample_time
from ...dsp.doubts import tell_doubt
from ...dsp.sinc import values_at
from ...formats.scratch import moved_to
from ...model.arguments import each_trace
from ...model.joining import HALF_A_SAMPLE, join_streams
from ...model.trace import Trace, TraceStream, part_of, split_id
from ..missing_values import is_apollo
from .channels import is_timing
from .days import OVERHANG_NS, SAME_FRAME_NS, DaysOfAtt, Portion, portions_of
from .missing_samples import interpolate_missing, present_runs
from .stamps import Clock, Era, Fault, clock_of

_REACH_NS = 600 * SECOND  # how far beyond the first and the last stamp a clock is trusted
_ROUNDING = 1e-3  # of a sample
_LEAST_GAP = 0.97  # in samples: one that is absent, less what drift can take from it


def on_reception_times(traces: Iterable[Trace], *, strict: bool = False) -> list[Trace]:
    """Return Apollo's traces on the times at which their frames reached Earth, by the ATT traces among them.

    Each result starts when its first sample was received, keeps the nominal rate, and holds 64-bit floats, found by
    band-limited interpolation. Gaps stay gaps, and a new sample is missing if the nearest old one was. A trace is cut
    where the stamps jump. ATT itself is not returned, so the correction cannot be made twice.

    Args:
        traces: Seismic channels, in counts or calibrated, and the ATT of the same stations and days.
        strict: Raise SeedError, rather than issue a SeedWarning, at a jump or a stray stamp, at a gap of over ten
            seconds in the stamps, and at samples beyond them.

    Raises:
        SeedError: A trace is not Apollo's, or has no ATT of its station and day.

    >>> att = Trace("XA.S16..ATT", 100 * SECOND, 1, [102.5, 103.5, 104.5])
    >>> (trace,) = on_reception_times([att, Trace("XA.S16.00.MHZ", 100 * SECOND, 2, [500, 501, -1, 503])])
    >>> trace.start_ns / SECOND, [round(value) for value in trace.samples]
    (102.5, [500, 501, -1, 503])
    """
    streams = [TraceStream.of(trace) for trace in each_trace(traces)]
    return [stream.load() for stream in retime(streams, None, None, strict, io.BytesIO())]


def retime(
    traces: list[TraceStream], start_ns: int | None, end_ns: int | None, strict: bool, scratch: IO[bytes]
) -> list[TraceStream]:
    """Do what `on_reception_times` does, for a window in the time of reception. Only its faults are reported.

    About a day of one channel is in memory at once. The results wait in `scratch`.
    """
    portions: list[Portion] = []
    for trace in traces:
        if is_timing(trace.id) or not trace.count:
            continue
        if not is_apollo(trace.id) or trace.sample_type == TEXT or not trace.rate:
            raise SeedError(f"{trace.id} is not one of Apollo's time series, so ATT cannot time it; leave it out")
        portions += portions_of(trace, start_ns, end_ns, scratch)

    att = DaysOfAtt((trace for trace in traces if is_timing(trace.id)), scratch)
    retimer = _Retimer(att, scratch)
    for portion in sorted(portions, key=_station_and_start):
        retimer.add(portion)
    retimer.tell_faults(strict)
    return join_streams(retimer.pieces)


def _station_and_start(portion: Portion) -> tuple[str, int]:
    _, station, _, _ = split_id(portion.trace.id)
    return station, portion.trace.start_ns


@dataclass
class _ClockInUse:
    """A day's clock, which all the channels of its station share, and how much of it they have used."""

    extents: list[tuple[str, int, int]]  # the id, the start and the length of each ATT trace that it was made from
    clock: Clock
    used: list[int] = field(default_factory=list)  # the nominal times of the ends of the pieces that it has timed

    def faults(self) -> list[Fault]:
        """Return what is wrong with the stamps that were used."""
        if not self.used:
            return []
        att_id, _, _ = self.extents[0]
        found = self.clock.faults(min(self.used), max(self.used))
        return [fault._replace(message=f"{att_id}: {fault.message}") for fault in found]


class _Retimer:
    """Corrects portions one by one. They come in order of station and time, so one clock at a time will do."""

    def __init__(self, att: DaysOfAtt, scratch: IO[bytes]) -> None:
        self.pieces: list[TraceStream] = []
        self._att = att
        self._scratch = scratch
        self._latest: dict[str, TraceStream] = {}  # the last piece of each channel
        self._in_use: _ClockInUse | None = None
        self._faults: list[Fault] = []

    def add(self, portion: Portion) -> None:
        """Add the corrected pieces of a portion to `pieces`."""
        trace = portion.trace.load()
        wanted = trace.between(portion.start_ns, portion.end_ns)
        day = self._att.timing(trace)
        if not day:
            if wanted.samples:
                att_id = f"{trace.network}.{trace.station}..ATT"
                raise SeedError(f"no trace of {att_id} covers {trace!r}: add the ATT file of that station and day")
            return
        in_use = self._clock_of(day)
        self._note_samples_beyond(wanted, in_use.clock)
        for era, part in _cut_at_jumps(trace, in_use.clock):
            piece = self._retimed(part, era, portion)
            if piece.samples:
                self._keep(piece)
                in_use.used += [era.nominal_at(piece.start_ns), era.nominal_at(piece.end_ns)]

    def tell_faults(self, strict: bool) -> None:
        """Warn of what was wrong with the stamps that were used. If `strict`, raise SeedError at a doubt."""
        self._put_clock_away()
        for message, is_doubt in dict.fromkeys(self._faults):
            if is_doubt:
                tell_doubt(message, strict)
            else:
                Reporter().remark(message)

    def _clock_of(self, day: list[TraceStream]) -> _ClockInUse:
        """Return the clock of a day's ATT. It is worked out unless it is the one in use."""
        extents = [(att.id, att.start_ns, att.count) for att in day]
        if not self._in_use or self._in_use.extents != extents:
            self._put_clock_away()
            self._in_use = _ClockInUse(extents, clock_of([att.load() for att in day]))
        return self._in_use

    def _put_clock_away(self) -> None:
        """Forget the clock in use, but for its faults."""
        if self._in_use:
            self._faults += self._in_use.faults()
        self._in_use = None

    def _keep(self, piece: Trace) -> None:
        stored = moved_to(self._scratch, TraceStream.of(piece))
        self.pieces.append(stored)
        self._latest[piece.id] = stored

    def _note_samples_beyond(self, wanted: Trace, clock: Clock) -> None:
        """Note a fault if wanted samples, other than missing ones, lie before the first stamp or after the last."""
        first_ns, last_ns = clock.eras[0].first_ns, clock.eras[-1].last_ns
        beyond = {
            f"before the first stamp, at {format_time(first_ns, 3)}": wanted.between(end=first_ns - OVERHANG_NS),
            f"after the last stamp, at {format_time(last_ns, 3)}": wanted.between(start=last_ns + OVERHANG_NS),
        }
        for where, part in beyond.items():
            if present_runs(part):
                treatment = f"the drift is continued for up to {_REACH_NS // SECOND} s, and any beyond are left out"
                self._faults.append(Fault(f"{wanted.id}: ATT has a gap for samples {where}; {treatment}"))

    def _retimed(self, part: Trace, era: Era, portion: Portion) -> Trace:
        """Return the samples of one era, at even steps of the time of reception, as far as they are wanted."""
        first_ns = self._start_of(part, era.received_at(part.start_ns), portion)
        count = math.floor((era.received_at(part.end_ns) - first_ns) * part.rate / SECOND + _ROUNDING) + 1
        grid = replace(part, start_ns=first_ns, samples=array("d", [0.0]) * count)
        grid = grid.between(portion.start_ns, portion.end_ns)
        grid.start_ns = round(grid.start_ns, -3)  # to the microsecond, which every format can hold

        samples_per_ns = float(part.rate) / SECOND
        last_position = len(part.samples) - 1
        positions = array("d")
        for index in range(len(grid.samples)):
            position = (era.nominal_at(grid.time_of(index)) - part.start_ns) * samples_per_ns
            positions.append(min(max(position, 0), last_position))
        return replace(grid, samples=_values_or_missing(part, positions))

    def _start_of(self, part: Trace, received_ns: int, portion: Portion) -> int:
        """Return when a piece is to start: when it was received, or in step with the one before if it continues that.

        Otherwise a reader would join the two, as it will at midnight, and so move all the samples of the later one.
        """
        earlier = self._latest.get(part.id)
        if not earlier:
            return received_ns
        due_ns = sample_time(earlier.start_ns, earlier.count, earlier.rate)
        periods_late = (received_ns - due_ns) * part.rate / SECOND
        # A piece ends up to one sample short of its last old sample, so its sequel may seem late by as much.
        if -HALF_A_SAMPLE <= periods_late < _LEAST_GAP:
            return due_ns
        # A day of a long trace has samples from before its midnight, but takes up where the day before was cut off.
        periods_after_the_cut = (due_ns - portion.start_ns) * part.rate / SECOND
        if portion.is_sequel and received_ns < due_ns and abs(periods_after_the_cut) <= 1 + _ROUNDING:
            return due_ns
        return received_ns


def _cut_at_jumps(trace: Trace, clock: Clock) -> list[tuple[Era, Trace]]:
    """Return the part of a trace that lies in each era. An era lasts until the first frame of the next."""
    jumps = [era.first_ns - SAME_FRAME_NS for era in clock.eras[1:]]
    starts = [clock.eras[0].first_ns - _REACH_NS, *jumps]
    ends = [*jumps, clock.eras[-1].last_ns + _REACH_NS]
    parts = [trace.between(start_ns, end_ns) for start_ns, end_ns in zip(starts, ends)]
    return [(era, part) for era, part in zip(clock.eras, parts) if part.samples]


def _values_or_missing(trace: Trace, positions: "array[float]") -> "array[float]":
    """Return the signal at each position, or the mark of a missing sample where the nearest sample is one.

    The sinc must not take such a mark for a value, so it works on a copy in which straight lines bridge them.
    """
    trace = replace(trace, units=None)  # so that NaN counts as missing in a calibrated trace too
    if any(map(math.isinf, trace.samples)):
        raise SeedError(f"{trace.id} has an infinite sample: split the trace there, or fill it")
    runs = present_runs(trace)
    is_present = bytearray(len(trace.samples))
    for run in runs:
        is_present[run.start : run.stop] = b"\x01" * len(run)

    values = array("d", [0.0]) * len(positions)
    if runs and positions:
        first, stop = runs[0].start, runs[-1].stop
        (bridged,) = interpolate_missing(part_of(trace, range(first, stop)))
        inside = (min(max(position - first, 0), stop - first - 1) for position in positions)
        values = array("d", values_at(bridged.samples, inside))
    for index, position in enumerate(positions):
        nearest = round(position)
        if not is_present[nearest]:
            values[index] = trace.samples[nearest]  # -1, or NaN if it was masked
    return values
