"""Reading Apollo's files onto the times at which their frames reached Earth, as `--att` does.

missions/apollo/retiming.py makes the correction. It needs more than the user selected: the channel ATT, and samples
beyond the window, since the window is meant in corrected times and the files have nominal ones.
"""

from dataclasses import replace
from typing import IO

from ..base.errors import SeedError
from ..missions.apollo.channels import is_timing
from ..missions.apollo.retiming import retime
from ..missions.apollo.stamps import LARGEST_LAG_NS
from ..model.selection import Selection
from ..model.trace import TraceStream

NOTE = (
    "the samples are interpolated onto the times at which their frames reached Earth; "
    "ATT is left out, as it does not apply to those"
)
# In sample periods. Each day has a clock of its own, so two days are joined only if they meet all but exactly.
_TOLERANCE = 0.02

_MARGIN_NS = 2 * LARGEST_LAG_NS


def widened(selection: Selection) -> Selection:
    """Return what must be read to correct the times of a selection."""
    wider = replace(selection, matched=set())
    if selection.patterns:
        wider = replace(wider, patterns=(*selection.patterns, "XA.*.ATT"))
    if selection.start_ns is not None:
        wider = replace(wider, start_ns=selection.start_ns - _MARGIN_NS)
    if selection.end_ns is not None:
        wider = replace(wider, end_ns=selection.end_ns + _MARGIN_NS)
    return wider


def tolerance(chosen: float | None) -> float:
    """Return the tolerance with which to join records that are to be corrected, unless the user has chosen one."""
    return _TOLERANCE if chosen is None else chosen


def corrected(streams: list[TraceStream], selection: Selection, strict: bool, scratch: IO[bytes]) -> list[TraceStream]:
    """Return a selection on the times of reception, from the streams that its `widened` form gave."""
    traces = [stream for stream in streams if selection.wants(stream.id) or is_timing(stream.id)]
    if traces and all(is_timing(trace.id) for trace in traces):
        raise SeedError("there is only ATT, and no samples for it to time: add or select the station's other channels")
    return retime(traces, selection.start_ns, selection.end_ns, strict, scratch)
