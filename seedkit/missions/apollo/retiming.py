"""Putting Apollo's samples on the times at which their frames reached Earth.

The true rate differs from the nominal one by less than a part in 10,000, and wanders. Writing it into the headers would
keep the counts as they are. But readers take rates so close for equal, and join records that nearly meet, which would
undo the correction unseen. So the nominal rate stays, and the signal is interpolated (dsp/sinc.py) at even steps of the
time of reception. stamps.py supplies the clock, and days.py says which stamps go into it.
"""

import io
import math
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import IO

from ...base.errors import Reporter, SeedError
from ...base.samples import TEXT
from ...base.times import SECOND, format_time, sample_time
from ...dsp.doubts import tell_doubt
from ...dsp.prediction import SAMPLES_TO_LEARN_FROM
from ...dsp.sinc import values_at
from ...formats.scratch import seekable, with_samples
from ...model.arguments import each_trace
from ...model.joining import HALF_A_SAMPLE, join_streams
from ...model.trace import Trace, TraceStream, part_of, stream_between
from ..missing_values import is_apollo
from .channels import is_timing
from .days import OVERHANG_NS, SAME_FRAME_NS, same_day, station_of
from .eras import Era
from .missing_samples import interpolate_missing, present_runs, present_runs_in
from .reception import AttFinder
from .stamps import Clock, Fault, clock_of

BLOCK_SAMPLES = 1 << 16  # that are interpolated at once

# Loaded on either side of a block. The sinc reaches much less far, but beyond a trace's ends it predicts from many.
_MARGIN_SAMPLES = 2 * SAMPLES_TO_LEARN_FROM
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

    The traces may be of any length. The results wait in `scratch`.
    """
    att = [seekable(trace, scratch) for trace in traces if is_timing(trace.id) and trace.sample_type != TEXT]
    seismic = [trace for trace in traces if not is_timing(trace.id) and trace.count]
    for trace in seismic:
        if not is_apollo(trace.id) or trace.sample_type == TEXT or not trace.rate:
            raise SeedError(f"{trace.id} is not one of Apollo's time series, so ATT cannot time it; leave it out")
    retimer = _Retimer(att, start_ns, end_ns, scratch)
    for trace in sorted(seismic, key=lambda trace: (station_of(trace), trace.start_ns)):
        retimer.add(seekable(trace, scratch))
    retimer.tell_faults(strict)
    return join_streams(retimer.pieces)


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
    """Corrects traces one by one. They come in order of station and time, so one clock at a time will do."""

    def __init__(self, att: list[TraceStream], start_ns: int | None, end_ns: int | None, scratch: IO[bytes]) -> None:
        self.pieces: list[TraceStream] = []
        self._att = AttFinder(att)
        self._start_ns = start_ns
        self._end_ns = end_ns
        self._scratch = scratch
        self._latest: dict[str, TraceStream] = {}  # the last piece of each channel
        self._in_use: _ClockInUse | None = None
        self._faults: list[Fault] = []

    def add(self, trace: TraceStream) -> None:
        """Add the corrected pieces of a trace, which can seek, to `pieces`."""
        wanted = stream_between(trace, self._start_ns, self._end_ns)
        day = same_day(trace, self._att.near(trace))
        if not day:
            if wanted.count:
                samples = f"{trace.id} from {format_time(trace.start_ns)}"
                advice = "add the ATT file of that station and day"
                raise SeedError(f"no trace of XA.{station_of(trace)}..ATT covers {samples}: {advice}")
            return
        in_use = self._clock_of(day)
        self._note_samples_beyond(wanted, in_use.clock)
        for era, part in _cut_at_jumps(trace, in_use.clock):
            grid = self._grid_for(part, era)
            if grid.count:
                piece = with_samples(grid, _interpolated(part, era, grid), self._scratch)
                self.pieces.append(piece)
                self._latest[piece.id] = piece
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
            self._in_use = _ClockInUse(extents, clock_of(day, self._scratch))
        return self._in_use

    def _put_clock_away(self) -> None:
        """Forget the clock in use, but for its faults."""
        if self._in_use:
            self._faults += self._in_use.faults()
        self._in_use = None

    def _note_samples_beyond(self, wanted: TraceStream, clock: Clock) -> None:
        """Note a fault if wanted samples, other than missing ones, lie before the first stamp or after the last."""
        first_ns, last_ns = clock.eras[0].first_ns, clock.eras[-1].last_ns
        before = stream_between(wanted, None, first_ns - OVERHANG_NS)
        after = stream_between(wanted, last_ns + OVERHANG_NS, None)
        beyond = {
            f"before the first stamp, at {format_time(first_ns, 3)}": before,
            f"after the last stamp, at {format_time(last_ns, 3)}": after,
        }
        for where, part in beyond.items():
            if any(present_runs_in(part, chunk) for chunk in part.chunks()):
                treatment = f"the drift is continued for up to {_REACH_NS // SECOND} s, and any beyond are left out"
                self._faults.append(Fault(f"{wanted.id}: ATT has a gap for samples {where}; {treatment}"))

    def _grid_for(self, part: TraceStream, era: Era) -> TraceStream:
        """Return the even steps of the time of reception that one era's samples span, as far as they are in the window.

        Only its start, rate and count hold: it has no samples of its own yet.
        """
        first_ns = self._start_of(part, era.received_at(part.start_ns))
        count = math.floor((era.received_at(part.end_ns) - first_ns) * part.rate / SECOND + _ROUNDING) + 1
        grid = replace(part, start_ns=first_ns, count=max(count, 0), floats_are_counts=False)
        grid = stream_between(grid, self._start_ns, self._end_ns)
        return replace(grid, start_ns=round(grid.start_ns, -3))  # to the microsecond, which every format can hold

    def _start_of(self, part: TraceStream, received_ns: int) -> int:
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
        return received_ns


def _cut_at_jumps(trace: TraceStream, clock: Clock) -> list[tuple[Era, TraceStream]]:
    """Return the part of a trace that lies in each era. An era lasts until the first frame of the next."""
    jumps = [era.first_ns - SAME_FRAME_NS for era in clock.eras[1:]]
    starts = [clock.eras[0].first_ns - _REACH_NS, *jumps]
    ends = [*jumps, clock.eras[-1].last_ns + _REACH_NS]
    parts = [stream_between(trace, start_ns, end_ns) for start_ns, end_ns in zip(starts, ends)]
    return [(era, part) for era, part in zip(clock.eras, parts) if part.count]


def _interpolated(part: TraceStream, era: Era, grid: TraceStream) -> Iterator["array[float]"]:
    """Yield the values of one era's samples at the times of `grid`, a block at a time."""
    for first in range(0, grid.count, BLOCK_SAMPLES):
        indices = range(first, min(first + BLOCK_SAMPLES, grid.count))
        positions = _positions_in(part, era, [sample_time(grid.start_ns, index, grid.rate) for index in indices])
        first_loaded = max(math.floor(positions[0]) - _MARGIN_SAMPLES, 0)
        stop_loaded = min(math.ceil(positions[-1]) + 1 + _MARGIN_SAMPLES, part.count)
        loaded = part.part(first_loaded, stop_loaded).load()
        yield _values_or_missing(loaded, [position - first_loaded for position in positions])


def _positions_in(part: TraceStream, era: Era, received: list[int]) -> list[float]:
    """Return where some rising times of reception fall among the old samples: 0.5 is between the first two."""
    era = era.in_memory(received[0], received[-1])
    samples_per_ns = float(part.rate) / SECOND
    positions = ((era.nominal_at(received_ns) - part.start_ns) * samples_per_ns for received_ns in received)
    return [min(max(position, 0), part.count - 1) for position in positions]


def _values_or_missing(trace: Trace, positions: list[float]) -> "array[float]":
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
