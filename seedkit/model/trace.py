"""A *trace*: an unbroken run of evenly spaced samples from one channel.

A *channel* is one stream of measurements, such as the vertical motion of one seismometer at 20 samples a second. SEED
names it by four codes (SEED Reference Manual 2.4, chapter 8), which are joined by dots into its *id*:

    XB.ELYSE.02.BHU
    |  |     |  channel: letters for the band, the instrument and the orientation (appendix A)
    |  |     location: tells apart like channels of one station, and is often blank
    |  station
    network

A file cuts a channel's samples into records, and a trace is what they make when they are joined again. It holds the
time of its first sample only, as the others follow from the rate. So it cannot have a gap: after one, a new trace
begins.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..base.errors import SeedError, printable
from ..base.rates import as_rate, format_rate
from ..base.samples import TYPE_NAMES, Samples, as_samples, from_native_bytes, sample_type
from ..base.times import AnyTime, as_time, format_time, sample_time, samples_before

_CODES_IN_AN_ID = 4
_CHUNK_SAMPLES = 65_536


def split_id(channel_id: str) -> list[str]:
    """Return the network, station, location and channel codes of an id. Raises SeedError unless there are four.

    >>> split_id("XA.S12..SHZ")
    ['XA', 'S12', '', 'SHZ']
    """
    codes = channel_id.split(".") if isinstance(channel_id, str) else []
    if len(codes) != _CODES_IN_AN_ID:
        raise SeedError(f"the id {channel_id!r} is not NETWORK.STATION.LOCATION.CHANNEL, as in XB.ELYSE.02.BHU")
    return codes


def _as_id(text: str) -> str:
    """Return an id that a caller gave. Raises SeedError unless it has four codes."""
    return ".".join(split_id(text))


# For each field of a Trace, the function that checks what a caller gives and turns it into what is stored.
_CONVERTERS: dict[str, Callable[[Any], object]] = {
    "id": _as_id,
    "start_ns": as_time,
    "rate": as_rate,
    "samples": as_samples,
}


class _Code:
    """One of the four codes of a trace's id, as an attribute. The id is all that is stored."""

    def __init__(self, place: int, meaning: str) -> None:
        self._place = place
        self.__doc__ = meaning

    def __get__(self, trace: Trace | None, owner: type) -> Any:
        if trace is None:  # asked of the class, as by help()
            return self
        return split_id(trace.id)[self._place]

    def __set__(self, trace: Trace, code: str) -> None:
        if not isinstance(code, str):
            raise SeedError(f"the code is {code!r}, expected text")
        codes = split_id(trace.id)
        codes[self._place] = code
        trace.id = ".".join(codes)


@dataclass(repr=False)
class Trace:
    """An unbroken run of evenly spaced samples from one channel.

    Each field is checked and converted whenever it is set, and a value that will not do raises SeedError.

    Attributes:
        id: The channel, as NETWORK.STATION.LOCATION.CHANNEL. A blank code is left empty, as in "XA.S12..SHZ".
        start_ns: The time of the first sample, in whole nanoseconds since 1970 (UTC). It may be given as text or
            as a datetime.
        network, station, location, channel: The four codes of the id. Setting one changes the id.
        rate: Samples per second, as an exact Fraction, or 0 for what is not a time series. It may be given as any
            number, or as text such as "1/30".
        samples: An array.array of 32-bit integers, 32-bit floats or 64-bit floats, or bytes for a log's text. They may
            be given as any sequence or buffer, such as a list or a NumPy array.
        units: The physical units of the samples, such as "m/s". None means *counts*, the digitiser's raw numbers.

    >>> trace = Trace("XB.ELYSE.02.BHU", "2019-02-11T12:00", 20, [5, 8, 13, 21])
    >>> trace
    <Trace XB.ELYSE.02.BHU from 2019-02-11T12:00:00.000000Z, 20 Hz, 4 int32 samples>
    >>> format_time(trace.end_ns)
    '2019-02-11T12:00:00.150000Z'
    >>> trace.between(start="2019-02-11T12:00:00.1").samples
    array('i', [13, 21])
    """

    id: str
    start_ns: int
    rate: Fraction
    samples: Samples
    units: str | None = None

    network = _Code(0, "The network's code, such as XB.")
    station = _Code(1, "The station's code, such as ELYSE.")
    location = _Code(2, "The location code, such as 02. It is often empty.")
    channel = _Code(3, "The channel's code, such as BHU.")

    def __setattr__(self, name: str, value: object) -> None:
        if name in _CONVERTERS:
            value = _CONVERTERS[name](value)
        super().__setattr__(name, value)

    def time_of(self, index: int) -> int:
        """Return the time of the sample at `index`, in nanoseconds since 1970, rounded down.

        The first sample has the index 0. An index may lie outside the trace: a negative one is before the start.
        """
        return sample_time(self.start_ns, operator.index(index), self.rate)

    @property
    def end_ns(self) -> int:
        """The time of the last sample, in nanoseconds since 1970. Without samples, it is the start."""
        last_index = max(len(self.samples) - 1, 0)
        return self.time_of(last_index)

    def between(self, start: AnyTime | None = None, end: AnyTime | None = None) -> Trace:
        """Return a new trace of the samples from `start` up to, but not including, `end`. There may be none.

        Each time is nanoseconds since 1970, text such as "2019-02-11T12:00", a datetime, or None for no limit. Raises
        SeedError for anything else.
        """
        count = len(self.samples)
        first = 0
        if start is not None:
            first = samples_before(as_time(start), self.start_ns, self.rate, count)
        stop = count
        if end is not None:
            stop = samples_before(as_time(end), self.start_ns, self.rate, count)
        return part_of(self, range(first, stop))

    def _repr_svg_(self) -> str | None:
        """Return a plot for Jupyter to show, or None if there is nothing to plot."""
        # This is the one import inside a function, and the one that goes against the order of the layers. Jupyter looks
        # for this method on the trace itself, but drawing belongs to the views, which import this module.
        from ..views.plots import plot_traces

        if not self.rate or not self.samples or isinstance(self.samples, bytes):
            return None
        return plot_traces([self])

    def __repr__(self) -> str:
        contents = f"{len(self.samples)} {TYPE_NAMES[sample_type(self.samples)]} samples"
        if self.units:
            contents += f" in {printable(self.units)}"
        start = format_time(self.start_ns)
        return f"<Trace {printable(self.id)} from {start}, {format_rate(self.rate)} Hz, {contents}>"


def part_of(trace: Trace, indices: range) -> Trace:
    """Return a new trace of the samples at `indices`, which must be consecutive."""
    return replace(trace, start_ns=trace.time_of(indices.start), samples=trace.samples[indices.start : indices.stop])


def stream_between(trace: TraceStream, start_ns: int | None, end_ns: int | None) -> TraceStream:
    """Do what `Trace.between` does, for a trace whose samples come in chunks."""
    first = 0 if start_ns is None else samples_before(start_ns, trace.start_ns, trace.rate, trace.count)
    stop = trace.count if end_ns is None else samples_before(end_ns, trace.start_ns, trace.rate, trace.count)
    return trace.part(first, max(first, stop))


@dataclass(frozen=True)
class Seekable:
    """The `chunks` of a TraceStream whose samples can be had from any index on, without going through those before.

    `read(first, stop)` gives a source's samples between two indices, and `indices` are those that the stream has.
    """

    read: Callable[[int, int], Iterable[Samples]]
    indices: range

    def __call__(self) -> Iterable[Samples]:
        """Return the samples at `indices`, in chunks."""
        return self.read(self.indices.start, self.indices.stop)


@dataclass
class TraceStream:
    """A trace whose samples come in chunks, so that a writer need not hold them all.

    Attributes:
        id, start_ns, rate, units: As in `Trace`, but neither checked nor converted.
        count: How many samples there are in all.
        sample_type: "i", "f", "d" or "text" (see base/samples.py).
        chunks: A function that gives the samples, piece by piece. Each call starts again from the first.
        floats_are_counts: Whether the samples are floats that their table called counts. No other format can say so.
    """

    id: str
    start_ns: int
    rate: Fraction
    count: int
    sample_type: str
    chunks: Callable[[], Iterable[Samples]]
    units: str | None = None
    floats_are_counts: bool = False

    @classmethod
    def of(cls, trace: Trace) -> TraceStream:
        """Return a stream of the samples of a trace that is in memory."""
        samples = trace.samples

        def read(first: int, stop: int) -> Iterator[Samples]:
            for index in range(first, stop, _CHUNK_SAMPLES):
                yield samples[index : min(index + _CHUNK_SAMPLES, stop)]

        chunks = Seekable(read, range(len(samples)))
        return cls(trace.id, trace.start_ns, trace.rate, len(samples), sample_type(samples), chunks, trace.units)

    @property
    def end_ns(self) -> int:
        """The time of the last sample. Without samples, it is the start."""
        last_index = max(self.count - 1, 0)
        return sample_time(self.start_ns, last_index, self.rate)

    def load(self) -> Trace:
        """Return the whole as a Trace, in memory."""
        return Trace(self.id, self.start_ns, self.rate, self._gathered(self.chunks()), self.units)

    def samples(self, first: int, stop: int) -> Samples:
        """Return the samples from the index `first` up to, but not including, `stop`, in memory."""
        return self._gathered(self.chunks_between(first, stop))

    def _gathered(self, chunks: Iterable[Samples]) -> Samples:
        chunks = iter(chunks)
        first_chunk = next(chunks, from_native_bytes(self.sample_type, b""))
        samples = first_chunk[:]  # a copy, since it is about to grow
        for chunk in chunks:
            samples += chunk  # type: ignore[operator]
        return samples

    def chunks_between(self, first: int, stop: int) -> Iterator[Samples]:
        """Yield what `samples` returns, in chunks. Unless they are `Seekable`, all before are gone through too."""
        if isinstance(self.chunks, Seekable):
            yield from Seekable(self.chunks.read, self.chunks.indices[first:stop])()
            return
        chunk_start = 0
        for chunk in self.chunks():
            if chunk_start >= stop:
                return
            chunk_stop = chunk_start + len(chunk)
            if chunk_stop > first:
                yield chunk[max(first - chunk_start, 0) : stop - chunk_start]
            chunk_start = chunk_stop

    def part(self, first: int, stop: int) -> TraceStream:
        """Return a stream of the samples from the index `first` up to, but not including, `stop`."""
        chunks: Callable[[], Iterable[Samples]] = partial(self.chunks_between, first, stop)
        if isinstance(self.chunks, Seekable):
            chunks = Seekable(self.chunks.read, self.chunks.indices[first:stop])
        start_ns = sample_time(self.start_ns, first, self.rate)
        return replace(self, start_ns=start_ns, count=stop - first, chunks=chunks)
