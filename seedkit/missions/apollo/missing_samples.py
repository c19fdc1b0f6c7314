"""Three things to do about the -1 that marks a missing sample (the archive's specification, section 3.3.2).

Real samples run from 0 to 1023, so to a filter or a plot each -1 is a large spike. It can be masked, cut out, or
bridged. These functions pass the traces of any other network on unchanged, so a caller need not ask whose a trace is.
"""

import math
import re
from array import array
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ...base.samples import Samples
from ...model.arguments import checked_trace
from ...model.trace import Trace, TraceStream, part_of
from ..missing_values import missing_value

_RUN_OF_ONES = re.compile(b"\x01+")
_ROUNDING_ALLOWANCE = 1 + 1e-9  # so that a gap of exactly `max_gap` seconds is filled


def present_runs(trace: Trace) -> list[range]:
    """Return the indices of each run of samples that are neither missing nor masked with NaN."""
    samples = checked_trace(trace).samples
    if not samples:
        return []
    marker = missing_value(trace.id)
    # Text has no missing samples, and in a calibrated trace -1 is a value like any other.
    if marker is None or isinstance(samples, bytes) or trace.units:
        return [range(len(samples))]
    if marker not in samples and not math.isnan(sum(samples)):
        return [range(len(samples))]

    # A byte for each sample, 1 if it is present, lets a regular expression find the runs much faster than a loop.
    # NaN is the one value that does not equal itself.
    is_present = bytes(value != marker and value == value for value in samples)
    return [range(run.start(), run.end()) for run in _RUN_OF_ONES.finditer(is_present)]


def present_runs_in(trace: TraceStream, chunk: Samples) -> list[range]:
    """Return the `present_runs` of one chunk of a trace, counted from the chunk's start."""
    return present_runs(Trace(trace.id, 0, trace.rate, chunk, trace.units))


def mask_missing(trace: Trace) -> Trace:
    """Return a copy of an Apollo trace as 64-bit floats, with NaN for each missing sample.

    A trace of text, or of another network, is returned as it is.

    >>> list(mask_missing(Trace("XA.S16.00.MHZ", "1972-04-21", 1, [500, -1, 504])).samples)
    [500.0, nan, 504.0]
    """
    checked_trace(trace)
    if missing_value(trace.id) is None or isinstance(trace.samples, bytes):
        return trace
    samples = array("d", [math.nan]) * len(trace.samples)
    for run in present_runs(trace):
        samples[run.start : run.stop] = array("d", trace.samples[run.start : run.stop])
    return replace(trace, samples=samples)


def split_at_missing(trace: Trace) -> list[Trace]:
    """Return a trace for each run of samples that are neither missing nor masked, each with its own start time.

    >>> parts = split_at_missing(Trace("XA.S16.00.MHZ", "1972-04-21", 1, [500, 501, -1, 504]))
    >>> [list(part.samples) for part in parts]
    [[500, 501], [504]]
    """
    return [part_of(trace, run) for run in present_runs(trace)]


def interpolate_missing(trace: Trace, max_gap: float = math.inf) -> list[Trace]:
    """Fill each gap of at most `max_gap` seconds with a straight line, and return the traces between longer ones.

    A gap's length is its number of missing samples over the rate. Missing samples at either end are dropped. The
    results are 64-bit floats, except that a trace with nothing missing is returned as it is.

    >>> trace = Trace("XA.S16.00.MHZ", "1972-04-21", 1, [500, -1, 504, -1, -1, 510])
    >>> [list(part.samples) for part in interpolate_missing(trace, max_gap=1)]
    [[500.0, 502.0, 504.0], [510.0]]
    """
    runs = present_runs(trace)
    if runs == [range(len(trace.samples))]:
        return [trace]
    samples = array("d", trace.samples)
    groups = _bridged_runs(runs, longest_filled_gap(max_gap, trace.rate))
    for group in groups:
        for previous, run in pairwise(group):
            last_present = previous.stop - 1
            slope = (samples[run.start] - samples[last_present]) / (run.start - last_present)
            for index in range(previous.stop, run.start):
                samples[index] = samples[last_present] + slope * (index - last_present)
    filled = replace(trace, samples=samples)
    return [part_of(filled, range(group[0].start, group[-1].stop)) for group in groups]


def longest_filled_gap(max_gap: float, rate: Fraction) -> float:
    """Return how many samples in a row may be missing in a gap of at most `max_gap` seconds."""
    return max_gap * float(rate) * _ROUNDING_ALLOWANCE


def _bridged_runs(runs: list[range], most_missing: float) -> list[list[range]]:
    """Return the runs of present samples in groups, within which no gap has more than `most_missing` samples."""
    groups: list[list[range]] = []
    for run in runs:
        if not groups or run.start - groups[-1][-1].stop > most_missing:
            groups.append([])
        groups[-1].append(run)
    return groups
