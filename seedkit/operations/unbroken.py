"""The stretches of a trace that a filter or a spectrum may be run over.

A gap usually ends a trace, but two kinds hide inside one: a float that is NaN or infinite, and the -1 with which Apollo
marks a missing sample. Taken for a measurement, the first would spoil every result after it, and the second would ring
like a quake. So the trace is cut at each.

A trace may be a year long, and Apollo's SHZ lacks three samples of every frame. So a trace is searched a chunk at a
time, its pieces come one by one, and they only point at their samples.
"""

from array import array
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from numbers import Real
from typing import IO, NamedTuple

from ..base.errors import SeedError
from ..base.samples import TEXT, Samples, finite_ranges
from ..formats.scratch import CHUNK_SAMPLES, seekable, with_samples
from ..missions.apollo.missing_samples import longest_filled_gap, present_runs_in
from ..missions.missing_values import is_apollo
from ..model.trace import TraceStream

_LARGEST_SAMPLE = 1e100  # so that sums of squares are still numbers


def is_signal(trace: TraceStream) -> bool:
    """Tell whether a trace is a time series of measurements. A log is not, nor are the times in Apollo's ATT."""
    is_timing = is_apollo(trace.id) and trace.id.endswith(".ATT")
    return bool(trace.rate) and trace.sample_type != TEXT and not is_timing


def unbroken_pieces(trace: TraceStream, max_gap: float, scratch: IO[bytes]) -> list[TraceStream]:
    """Return the stretches in which no sample is missing. Apollo's gaps of at most `max_gap` seconds are filled.

    >>> import io
    >>> import math
    >>> from seedkit import Trace
    >>> trace = Trace("XA.S16.00.MHZ", "1972-04-21", 1, [500, -1, 504, math.inf, 510])
    >>> [list(piece.load().samples) for piece in unbroken_pieces(TraceStream.of(trace), 0, io.BytesIO())]
    [[500.0], [504.0], [510.0]]
    """
    if not isinstance(max_gap, Real) or not float(max_gap) >= 0:
        raise SeedError(f"the longest gap to fill is {max_gap!r}, expected 0 or more seconds")
    pieces = []
    for present in interpolated_pieces(seekable(trace, scratch), max_gap, scratch):
        pieces += finite_pieces(present)
    for piece in pieces:
        if piece.sample_type == "d" and any(max(map(abs, chunk)) > _LARGEST_SAMPLE for chunk in piece.chunks()):
            raise SeedError(f"{trace.id}: a sample is beyond {_LARGEST_SAMPLE:g}, which is too large to compute with")
    return pieces


def finite_pieces(trace: TraceStream) -> list[TraceStream]:
    """Return the stretches between samples that are NaN or infinite."""
    return [trace.part(run.start, run.stop) for run in _runs_in(trace, finite_ranges)]


def present_pieces(trace: TraceStream) -> Iterator[TraceStream]:
    """Yield the stretches between Apollo's missing samples, as `split_at_missing` does for a trace in memory."""
    for run in _runs_in(trace, partial(present_runs_in, trace)):
        yield trace.part(run.start, run.stop)


def interpolated_pieces(trace: TraceStream, max_gap: float, scratch: IO[bytes]) -> Iterator[TraceStream]:
    """Yield what `interpolate_missing` returns for a trace in memory. The filled samples wait in `scratch`."""
    first_run = next(_runs_in(trace, partial(present_runs_in, trace)), None)
    if first_run == range(trace.count):
        yield trace
        return
    filled = _with_straight_lines(trace, longest_filled_gap(max_gap, trace.rate))
    for piece_start, stretches in groupby(filled, key=lambda stretch: stretch.piece_start):
        values = (stretch.values for stretch in stretches)
        yield with_samples(trace.part(piece_start, trace.count), values, scratch)


# Finding the runs


def _runs_in(trace: TraceStream, find_runs: Callable[[Samples], list[range]]) -> Iterator[range]:
    """Yield the runs of indices that `find_runs` finds in each chunk, made whole where a chunk's end cuts one."""
    latest = range(0)  # which is held back, as the next chunk may continue it
    chunk_start = 0
    for chunk in trace.chunks():
        for run in find_runs(chunk):
            first = chunk_start + run.start
            if first == latest.stop:
                first = latest.start
            elif latest:
                yield latest
            latest = range(first, chunk_start + run.stop)
        chunk_start += len(chunk)
    if latest:
        yield latest


# Filling short gaps


class _Stretch(NamedTuple):
    """Some values in a row, which were present or are made up."""

    piece_start: int  # the index in the trace at which the piece that they belong to begins
    values: Samples


def _with_straight_lines(trace: TraceStream, most_missing: float) -> Iterator[_Stretch]:
    """Yield the runs of present samples as 64-bit floats, and a straight line across each gap that is short enough.

    A longer gap ends a piece.
    """
    piece_start = None
    last_index = 0  # of the last sample that was present
    last_value = 0.0
    for first, values in _present_values(trace):
        missing = first - last_index - 1
        if piece_start is None or missing > most_missing:
            piece_start = first
        else:
            for line in _straight_line(last_value, values[0], missing):
                yield _Stretch(piece_start, line)
        yield _Stretch(piece_start, values)
        last_index = first + len(values) - 1
        last_value = values[-1]


def _present_values(trace: TraceStream) -> Iterator[tuple[int, "array[float]"]]:
    """Yield each run of present samples that lies within a chunk: the index of its first sample, and their values."""
    chunk_start = 0
    for chunk in trace.chunks():
        doubles = array("d", chunk)
        for run in present_runs_in(trace, chunk):
            yield chunk_start + run.start, doubles[run.start : run.stop]
        chunk_start += len(chunk)


def _straight_line(before: float, after: float, count: int) -> Iterator[Samples]:
    """Yield `count` evenly spaced values between `before` and `after`, in chunks."""
    steps = range(1, count + 1)
    slope = (after - before) / (count + 1)
    for first in range(0, count, CHUNK_SAMPLES):
        yield array("d", [before + slope * step for step in steps[first : first + CHUNK_SAMPLES]])
