"""The true timing of Apollo's traces, from the station's ATT channel, and their share of missing samples.

seedkit apollo xa.s16..att.1972.112.0.mseed xa.s16.00.mhz.1972.112.0.mseed
"""

import argparse
from dataclasses import asdict
from typing import Any

from ..base.errors import SeedError
from ..base.times import format_time
from ..console import options as common
from ..console.running import DONE, print_json, print_lines
from ..formats.scratch import temporary_scratch
from ..missions import apollo, missing_value
from ..missions.apollo.reception import AttFinder
from ..model.trace import Trace, TraceStream
from ..operations.reading import read_streams

_LINE = (
    "{id}  {start}  offset {offset_s:+.3f} s  drift {drift_s:+.3f} s  true rate {true_rate_hz:.7f} Hz"
    "  {missing:,} of {samples:,} samples missing"
)
_MISSING_SAMPLE = -1  # the count that Apollo's archive holds where nothing was received


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `seedkit apollo`."""
    common.add_inputs(parser, "Apollo waveforms, with the ATT file of the same station and day")
    common.add_json(parser)


def run(options: argparse.Namespace) -> int:
    """Print the timing of each Apollo trace. The ATT channel holds the time at which each frame reached Earth."""
    with temporary_scratch() as scratch:
        traces: list[TraceStream] = []
        for name in options.inputs:  # file by file: each day has a clock of its own, so days must not be joined
            traces += filter(_is_from_apollo, read_streams([common.source_of(name)], scratch=scratch))
        if not traces:
            raise SeedError("the input has no trace of an Apollo station")
        finder = AttFinder(traces)
        rows = [_timing_row(trace.load(), finder) for trace in traces]
    if options.json:
        print_json(rows)
    else:
        print_lines(_LINE.format(**row) for row in rows)
    return DONE


def _is_from_apollo(trace: TraceStream) -> bool:
    return missing_value(trace.id) == _MISSING_SAMPLE


def _timing_row(trace: Trace, finder: AttFinder) -> dict[str, Any]:
    """Return what is reported of `trace`."""
    att = [one.load() for one in finder.near(trace)]
    return {
        "id": trace.id,
        "start": format_time(trace.start_ns, 6),
        **asdict(apollo.timing(trace, att)),
        "samples": len(trace.samples),
        "missing": trace.samples.count(_MISSING_SAMPLE),
    }
