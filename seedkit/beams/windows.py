"""An array's channels on one time grid, a window of time after another.

Channels start at different times and have gaps, but to sum them, one index must mean one time in all of them. The
*grid* is the times of the earliest channel's samples, continued for as long as any channel lasts. Every other channel
is moved to the nearest grid point. The fraction of a sample that is left over is its *lag*, which those who steer a
beam take off the delay. So nothing is resampled.

Only the current window is held in memory, so a recording may be of any length.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..base.errors import Reporter, SeedError
from ..base.samples import TEXT, Numbers, finite_ranges
from ..base.times import SECOND, sample_time
from ..missions import missing_value
from ..model.arguments import checked_trace
from ..model.trace import Trace, TraceStream
from .sensors import Sensor, pressure_sensor_of, sensor_of


class Run(NamedTuple):
    """Samples of one sensor without a gap."""

    first: int  # the index in the window of the first of them
    samples: Numbers


@dataclass
class Window:
    """What all sensors recorded at `count` grid points from `start_ns` on."""

    start_ns: int
    rate: Fraction
    count: int
    runs: dict[Sensor, list[Run]] = field(default_factory=dict)
    lags: dict[Sensor, float] = field(default_factory=dict)  # seconds by which the samples lie after the grid

    def filled(self, sensor: Sensor) -> tuple[list[float], list[range]]:
        """Return a value of the sensor for every grid point, and the gaps, whose values are made up.

        A gap is bridged by a straight line, since a step would make a filter ring. At either end of the window the
        line is level. Where runs overlap, the earlier one holds.
        """
        values: list[float] = []
        gaps = []
        for first, samples in sorted(self.runs.get(sensor, []), key=lambda run: run.first):
            if first > len(values):
                gap = range(len(values), first)
                gaps.append(gap)
                before_gap = values[-1] if values else samples[0]
                values += _straight_line(before_gap, samples[0], len(gap))
            overlap = len(values) - first
            values += samples[overlap:]
        if len(values) < self.count:
            gap = range(len(values), self.count)
            gaps.append(gap)
            before_gap = values[-1] if values else 0.0
            values += [before_gap] * len(gap)
        return values, gaps


def _straight_line(before: float, after: float, count: int) -> list[float]:
    """Return `count` evenly spaced values between `before` and `after`."""
    return [before + (after - before) * step / (count + 1) for step in range(1, count + 1)]


class ArrayData:
    """The Z, N and E channels of an array, or its pressure channels. Its windows must be asked for in order of time.

    `rate`, `start_ns` and `count` describe the grid, and `ids` holds the channel id of each sensor. `streams` are
    the traces that are used, each with its sensor. `is_pressure` says whether pressure channels stand in for Z, as they
    may if there is no Z, N or E channel.
    """

    def __init__(self, traces: Iterable[Trace | TraceStream], allow_pressure: bool = False) -> None:
        """Raise SeedError unless the traces have one sample rate, and there is one channel for each sensor."""
        streams = [_as_stream(trace) for trace in traces]
        seismic = _streams_with_sensors(streams, sensor_of)
        pressure = _streams_with_sensors(streams, pressure_sensor_of) if allow_pressure else []
        usable = seismic or pressure
        if not usable:
            raise SeedError("there is no channel that ends in Z, N or E; fk and beam also take pressure, such as BDF")
        if seismic and pressure:
            stream, _ = pressure[0]
            Reporter().remark(f"pressure channels such as {stream.id} are left out: to use them, select them alone")
        self.is_pressure = not seismic
        first_stream, _ = usable[0]
        self.rate = first_stream.rate
        self.start_ns = min(stream.start_ns for stream, _ in usable)
        self.ids: dict[Sensor, str] = {}
        for stream, sensor in usable:
            if missing_value(stream.id) and not stream.units:
                raise SeedError(f"{stream.id} marks missing samples with -1: calibrate it first")
            earlier_id = self.ids.setdefault(sensor, stream.id)
            if earlier_id != stream.id:
                raise SeedError(f"{earlier_id} and {stream.id} are the same component of a site: select one")
            if stream.rate != self.rate:
                raise SeedError(f"{first_stream.id} and {stream.id} differ in their sample rate: select one kind")
        self.streams = usable
        self._cursors = [Cursor(stream, sensor, self.start_ns) for stream, sensor in usable]
        self.count = max(cursor.stop for cursor in self._cursors)

    @property
    def stations(self) -> list[str]:
        """The station codes, in order."""
        return sorted({station for station, _ in self.ids})

    def index_of(self, time_ns: int) -> int:
        """Return the grid point nearest to a time."""
        return round((time_ns - self.start_ns) * self.rate / SECOND)

    def time_of(self, index: int) -> int:
        """Return the time of a grid point, in nanoseconds since 1970."""
        return sample_time(self.start_ns, index, self.rate)

    def next_index(self, index: int) -> int:
        """Return the first grid point from `index` on at which any channel has a sample, or else the grid's end."""
        starts = [max(cursor.first, index) for cursor in self._cursors if cursor.stop > index]
        return min(starts, default=self.count)

    def window(self, first: int, stop: int) -> Window:
        """Return the grid points from `first` up to `stop`, and forget the samples before them."""
        window = Window(self.time_of(first), self.rate, stop - first)
        self._cursors = [cursor for cursor in self._cursors if cursor.stop > first]
        for cursor in self._cursors:
            begin = max(first, cursor.first)
            end = min(stop, cursor.stop)
            if begin < end:
                runs = window.runs.setdefault(cursor.sensor, [])
                runs.extend(finite_runs(cursor.take(begin, end), begin - first))
                window.lags.setdefault(cursor.sensor, cursor.lag)
        return window


def _as_stream(trace: Trace | TraceStream) -> TraceStream:
    if isinstance(trace, TraceStream):
        return trace
    return TraceStream.of(checked_trace(trace))


def _streams_with_sensors(
    streams: Iterable[TraceStream], sensor_for: Callable[[str], Sensor | None]
) -> list[tuple[TraceStream, Sensor]]:
    """Return the streams that hold samples and for whose id `sensor_for` gives a sensor, each with that sensor."""
    found = []
    for stream in streams:
        if stream.rate and stream.sample_type != TEXT:
            sensor = sensor_for(stream.id)
            if sensor:
                found.append((stream, sensor))
    return found


class Cursor:
    """Reads one stream forwards, holding only what may be asked for again. All its indices are grid points."""

    def __init__(self, stream: TraceStream, sensor: Sensor, grid_start_ns: int) -> None:
        exact_index = (stream.start_ns - grid_start_ns) * stream.rate / SECOND
        self.sensor = sensor
        self.first = round(exact_index)
        self.stop = self.first + stream.count
        self.lag = float((exact_index - self.first) / stream.rate)
        self._chunks = iter(stream.chunks())
        self._held = array(stream.sample_type)
        self._held_from = self.first

    def take(self, first: int, stop: int) -> Numbers:
        """Return the samples from `first` up to `stop`. They stay held, since the next window may overlap this one."""
        self._drop_before(first)
        while self._held_from + len(self._held) < stop:
            self._held += next(self._chunks)  # type: ignore[arg-type]
            self._drop_before(first)
        return self._held[: stop - first]

    def finish(self) -> None:
        """Let go of the samples that are held, when no more will be asked for."""
        self._chunks = iter(())
        self._held = array(self._held.typecode)

    def _drop_before(self, index: int) -> None:
        count = min(index - self._held_from, len(self._held))
        del self._held[:count]
        self._held_from += count


def finite_runs(samples: Numbers, first: int) -> Iterator[Run]:
    """Yield the runs between NaNs and infinities, which count as gaps. `first` is the index of the first sample."""
    for run in finite_ranges(samples):
        yield Run(first + run.start, samples[run.start : run.stop])
