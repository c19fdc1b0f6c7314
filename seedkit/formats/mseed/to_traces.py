"""Records to traces: one trace for each segment that `segments.py` finds.

Records may come in any order, so no segment is known until the last has been seen. Meanwhile the decoded samples wait
in a *scratch* stream, which may be a file if they are too many for memory. A record's *place* is the offset of its
samples there, and a segment has a `Chain` that leads through those of its records. The whole traces of tables and SAC
files are joined along with them.
"""

from __future__ import annotations

import io
from array import array
from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO

from ...base.errors import Reporter, SeedError
from ...base.samples import TEXT, Samples, from_native_bytes
from ...base.times import SECOND
from ...codecs.steim_fast_decoder import FailedCheck
from ...model.joining import HALF_A_SAMPLE
from ...model.losses import Losses
from ...model.selection import EVERYTHING, Selection
from ...model.trace import TraceStream
from .chains import Chain
from .long_index import LongIndex
from .record import Record
from .segments import Segment, SegmentIndex

_BYTES_IN_A_CHUNK = 1 << 16
_SAMPLE_BYTES = {TEXT: 1} | {letter: array(letter).itemsize for letter in "ifd"}
_RECORDS_IN_A_BATCH = 128
_SAMPLES_IN_A_BATCH = 1 << 17  # so that long records make shorter batches


class TraceJoiner:
    """Takes the samples of records and of whole traces, and then gives a trace for each segment.

    `tolerance` is how far from its predicted time a record may start and still join, in sample periods. The samples are
    added to the end of `scratch`, which must stay open until the traces have been read.
    """

    def __init__(self, scratch: IO[bytes], tolerance: float = HALF_A_SAMPLE) -> None:
        self._scratch = scratch
        # Whoever keeps the samples in memory may have no disk for the notes about them.
        index_class = SegmentIndex if isinstance(scratch, io.BytesIO) else LongIndex
        self._chains: dict[int, Chain] = {}  # by the first place of each segment
        # With a method here, the joiner and its index would hold each other, and all the samples, long after their use.
        self._index = index_class(tolerance, on_joining=partial(_add_to_chain, self._chains, scratch))
        self._whole_traces: dict[int, TraceStream] = {}  # by places below zero, which no record can have

    def add_records(self, selected: Iterable[tuple[Record, range | None]], strict: bool, salvage: bool = False) -> None:
        """Take records as `select_records` yields them. `strict` and `salvage` are as for `decode_or_report`.

        They are decoded a batch at a time, and only then noted, since a processor is faster at one loop than at two in
        turns. So a record must not be changed until this returns.
        """
        batch: list[tuple[Record, range | None, Samples]] = []
        samples_in_batch = 0
        for record, indices in selected:
            samples = decode_or_report(record, strict, salvage)
            if not samples:
                continue
            if indices is not None:
                samples = samples[indices.start : indices.stop]
            batch.append((record, indices, samples))
            samples_in_batch += record.sample_count
            if len(batch) == _RECORDS_IN_A_BATCH or samples_in_batch >= _SAMPLES_IN_A_BATCH:
                self._store(batch)
                batch = []
                samples_in_batch = 0
        self._store(batch)

    def _store(self, batch: list[tuple[Record, range | None, Samples]]) -> None:
        """Note each record, and put its samples away."""
        offset = self._scratch.seek(0, io.SEEK_END)
        stored = bytearray()
        for record, indices, samples in batch:
            self._index.add(record, offset + len(stored), indices)
            stored += samples
        self._scratch.write(stored)

    def add_traces(self, traces: Iterable[TraceStream]) -> None:
        """Take whole traces, whose samples stay where they are."""
        for trace in traces:
            place = -1 - len(self._whole_traces)
            self._whole_traces[place] = trace
            self._index.add_trace(trace, place)

    def segments(self) -> list[Segment]:
        """Return the segments of all that was taken, in order of channel id and then of time."""
        return self._index.segments()

    def trace_of(self, segment: Segment) -> TraceStream:
        """Return one of the segments with its samples."""
        chain = self._chains[segment.first_place]
        chunks = partial(self._samples_of, chain, segment.sample_type)
        trace = TraceStream(
            segment.id, segment.start_ns, segment.rate, segment.count, segment.sample_type, chunks, segment.units
        )
        trace.floats_are_counts = all(
            place in self._whole_traces and self._whole_traces[place].floats_are_counts for place, _ in chain
        )
        return trace

    def _samples_of(self, chain: Chain, sample_type: str) -> Iterator[Samples]:
        """Yield the samples of a segment in chunks."""
        for start, stop in chain:
            if start in self._whole_traces:
                yield from self._whole_traces[start].chunks()
                continue
            for offset in range(start, stop, _BYTES_IN_A_CHUNK):
                self._scratch.seek(offset)
                yield from_native_bytes(sample_type, self._scratch.read(min(_BYTES_IN_A_CHUNK, stop - offset)))


def _add_to_chain(chains: dict[int, Chain], scratch: IO[bytes], segment: Segment, place: int, count: int) -> None:
    """Note where the next samples of a segment lie. A whole trace stands in the chain as its place alone."""
    is_whole_trace = place < 0
    stop = place if is_whole_trace else place + count * _SAMPLE_BYTES[segment.sample_type]
    if place == segment.first_place:
        chains[place] = Chain(scratch, place, stop)
    else:
        chains[segment.first_place].add(place, stop)


def traces_from_records(records: Iterable[Record], *, strict: bool = False) -> list[TraceStream]:
    """Return a trace for each segment of the records, in order of channel id and then of time.

    A record that cannot be decoded is skipped with a warning or, if `strict`, raises a SeedError.
    """
    joiner = TraceJoiner(io.BytesIO())
    joiner.add_records(select_records(records, EVERYTHING), strict)
    return [joiner.trace_of(segment) for segment in joiner.segments()]


def report_moved_samples(segments: list[Segment], losses: Losses) -> None:
    """Tell `losses` where a segment gives samples other times than their records did."""
    for segment in segments:
        if segment.leap_second:
            detail = f"{segment.leap_second.effect(segment.end_ns)}; convert to miniSEED to keep the records' times"
            losses.add(segment.id, "times after a leap second", "changed", detail)
    # Only the first loss of a kind is spelled out, so that must be the worst.
    for segment in sorted(segments, key=lambda segment: segment.shift_ns, reverse=True):
        if segment.shift_ns:
            seconds = f"{segment.shift_ns / SECOND:.9f}".rstrip("0").rstrip(".")
            samples = float(segment.shift_ns * segment.rate / SECOND)
            detail = (
                f"joining moves them by up to {seconds} s, or {samples:.2g} samples; "
                "a smaller --tolerance starts a new trace instead"
            )
            losses.add(segment.id, "times of samples", "changed", detail)


def select_records(records: Iterable[Record], selection: Selection) -> Iterator[tuple[Record, range | None]]:
    """Yield each record that a selection touches, with the indices of its selected samples, or None if all are."""
    if not selection:
        for record in records:
            yield record, None
        return
    for record in records:
        if not selection.wants(record.id):
            continue
        # A record without samples is selected by its start time, as if it had one.
        indices = selection.indices(record.start_ns, record.rate, record.sample_count or 1)
        if not indices:
            continue
        if len(indices) < record.sample_count:
            yield record, indices
        else:
            yield record, None


def decode_or_report(record: Record, strict: bool, salvage: bool = False) -> Samples | None:
    """Return a record's samples. If they are damaged, do as `report_damage` does."""
    try:
        return record.decode()
    except SeedError as error:
        return report_damage(record, error, Reporter(error.source, strict), salvage)


def report_damage(record: Record, error: SeedError, report: Reporter, salvage: bool) -> Samples | None:
    """Tell `report` of the `error` that decoding a record gave, and return None: the record is to be skipped.

    With `salvage`, return the samples instead if all that is wrong is Steim's check value, its copy of the last sample.
    """
    samples = _samples_but_for_the_check(record)
    if samples is None:
        outcome = "the record is skipped"
    elif salvage:
        outcome = "the samples are salvaged, and may be wrong"
    else:
        outcome = "the record is skipped (seedkit convert --salvage, or salvage=True, keeps its samples)"
    report.damage(f"{error.message}; {outcome}", error.offset)
    return samples if salvage else None


def _samples_but_for_the_check(record: Record) -> Samples | None:
    """Return a record's samples whatever Steim's check value says, or None if something else is wrong."""
    try:
        return record.codec.decode(record.payload, record.sample_count, record.data_order)
    except FailedCheck as failure:
        return failure.samples
    except SeedError:
        return None
