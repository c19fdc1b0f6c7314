"""The samples of one beam. This is beamforming in its plain form.

Each channel is filtered and shifted by its delay, and the beam is their weighted mean. The detector sums its many beams
the same way, but faster (delay_and_sum.py). A recording may be a year long, so the sum is taken a block at a time.
"""

import math
from array import array
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..base.samples import Numbers, Samples
from ..dsp.filters import Section, SectionFilter
from ..model.timeline import Timeline
from ..model.trace import TraceStream
from .sensors import Sensor
from .windows import ArrayData, Cursor, finite_runs

BLOCK_SAMPLES = 16_384


class Term(NamedTuple):
    """What one sensor adds to a beam."""

    sensor: Sensor
    weight: float
    share: float  # of a site: each horizontal counts as half
    delay: float  # the seconds by which the wave reaches it after the array's centre


class _Shifted:
    """One unbroken trace of a sensor, filtered, and moved by whole samples to its place in the beam."""

    def __init__(self, stream: TraceStream, term: Term, data: ArrayData, band_pass: list[Section]) -> None:
        filtered = replace(stream, sample_type="d", chunks=partial(_filtered, stream, band_pass))
        self.term = term
        self._cursor = Cursor(filtered, term.sensor, data.start_ns)
        self._shift = round((term.delay - self._cursor.lag) * data.rate)
        self.first = self._cursor.first - self._shift
        self.stop = self._cursor.stop - self._shift

    def take(self, first: int, stop: int) -> Numbers:
        """Return the samples between two indices of the beam. Those before them cannot be had again."""
        samples = self._cursor.take(first + self._shift, stop + self._shift)
        if stop == self.stop:
            self._cursor.finish()
        return samples


def beam_chunks(data: ArrayData, terms: list[Term], band_pass: list[Section]) -> Iterator[Samples]:
    """Yield a value for each point of the array's grid. Where some sensors have a gap, it is the mean of the others."""
    traces = []
    for term in terms:
        traces += [_Shifted(stream, term, data, band_pass) for stream, sensor in data.streams if sensor == term.sensor]
    timeline = Timeline(traces, lambda trace: (trace.first, trace.stop - 1))
    for first in range(0, data.count, BLOCK_SAMPLES):
        stop = min(first + BLOCK_SAMPLES, data.count)
        yield _mean_of(timeline.meeting(first, stop - 1), first, stop)


def _mean_of(traces: list[_Shifted], first: int, stop: int) -> Samples:
    """Return the beam from the index `first` up to `stop`, as 32-bit floats."""
    totals = [0.0] * (stop - first)
    sites_present = [0.0] * (stop - first)
    for trace in traces:
        _, weight, share, _ = trace.term
        begin = max(first, trace.first)
        samples = trace.take(begin, min(stop, trace.stop))
        for run in finite_runs(samples, begin - first):
            for index, value in enumerate(run.samples, run.first):
                totals[index] += weight * value
                sites_present[index] += share
    return array("f", (total / max(count, 1) for total, count in zip(totals, sites_present)))


def _filtered(stream: TraceStream, band_pass: list[Section]) -> Iterator[Samples]:
    """Yield a trace band-passed. A sample that is not finite gives NaN, and the filter starts afresh after it."""
    running = None
    for chunk in stream.chunks():
        assert not isinstance(chunk, bytes)
        outputs = array("d", [math.nan]) * len(chunk)
        for first, samples in finite_runs(chunk, 0):
            if first > 0 or running is None:
                running = SectionFilter(band_pass, samples[0])
            outputs[first : first + len(samples)] = array("d", running(samples))
        if chunk and not math.isfinite(chunk[-1]):
            running = None
        yield outputs
