"""What `convert --missing` does about the -1 with which Apollo marks a missing sample.

The three treatments are those of missions/apollo/missing_samples.py, for traces that need not fit in memory.
"""

from collections.abc import Iterable, Iterator
from typing import IO, Literal

from ..base.samples import TEXT, Samples
from ..formats.scratch import seekable, with_samples
from ..missions.apollo.missing_samples import mask_missing
from ..missions.missing_values import missing_value
from ..model.trace import Trace, TraceStream
from .unbroken import interpolated_pieces, present_pieces

Treatment = Literal["mask", "split", "interpolate"]


def treated(trace: TraceStream, treatment: Treatment, max_gap: float, scratch: IO[bytes]) -> Iterable[TraceStream]:
    """Return the traces that become of one. Text, and a trace of another network, stay as they are.

    >>> import io
    >>> trace = TraceStream.of(Trace("XA.S16.00.MHZ", "1972-04-21", 1, [500, -1, 504]))
    >>> for treatment in ("mask", "split", "interpolate"):
    ...     print([list(part.load().samples) for part in treated(trace, treatment, 1, io.BytesIO())])
    [[500.0, nan, 504.0]]
    [[500], [504]]
    [[500.0, 502.0, 504.0]]
    """
    if missing_value(trace.id) is None or trace.sample_type == TEXT:
        return [trace]
    if treatment == "mask":
        return [with_samples(trace, _masked_chunks(trace), scratch)]
    if treatment == "split":
        return present_pieces(seekable(trace, scratch))
    return interpolated_pieces(trace, max_gap, scratch)


def _masked_chunks(trace: TraceStream) -> Iterator[Samples]:
    for chunk in trace.chunks():
        yield mask_missing(Trace(trace.id, 0, trace.rate, chunk, trace.units)).samples
