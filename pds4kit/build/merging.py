"""New records into a released product. What is there already changes nothing; where samples differ, the new hold."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import ne

from seedkit.losses import Losses
from seedkit.mseed.assembly import assemble
from seedkit.mseed.record import Record
from seedkit.mseed.repacking import cut_record
from seedkit.mseed.segments import SegmentIndex
from seedkit.times import SECOND, TICK, sample_time, samples_before
from seedkit.trace import Trace


@dataclass
class Merged:
    records: list[Record]
    is_changed: bool
    keeps_released: bool = True
    replaced_samples: int = 0
    outdated_records: int = 0


def _signature(record: Record) -> tuple[object, ...]:
    return (
        record.start_ns,
        record.sample_count,
        record.rate,
        record.payload if record.sample_count else record.to_bytes(),
    )


class _Holdings:
    """The samples of some records, to hold others against."""

    def __init__(self, records: list[Record]) -> None:
        self._records = records
        self._notes: dict[object, list[object]] = {}
        for record in records:
            self._notes.setdefault(_signature(record), []).append((record.header.quality, record.annotations))

    @cached_property
    def _traces(self) -> list[Trace]:
        return [stream.load() for stream in assemble(self._records, strict=True)]

    @cached_property
    def _slack_ns(self) -> int:
        """Packing the same samples anew moves their times by as much as the records drift."""
        index = SegmentIndex()
        for record in self._records:
            index.add(record, 0)
        return TICK + max((abs(segment.drift_ns) for segment in index.segments()), default=0)

    def _alongside(self, record: Record) -> Iterator[tuple[Trace, int]]:
        for trace in self._traces if record.sample_count else ():
            first = round((record.start_ns - trace.start_ns) * trace.rate / SECOND)
            is_same_rate = abs(trace.rate - record.rate) * 10_000 <= trace.rate
            if is_same_rate and -record.sample_count < first < len(trace.samples):
                yield trace, first

    def has(self, record: Record) -> bool:
        if notes := self._notes.get(_signature(record)):
            return (record.header.quality, record.annotations) in notes
        return any(
            first >= 0
            and abs(trace.time_of(first) - record.start_ns) <= self._slack_ns
            and trace.samples[first : first + record.sample_count] == record.decode()
            for trace, first in self._alongside(record)
        )

    def differing(self, record: Record) -> int:
        """How many of its samples have another value here."""
        return sum(
            sum(map(ne, trace.samples[max(first, 0) : first + record.sample_count], record.decode()[max(-first, 0) :]))
            for trace, first in self._alongside(record)
        )


def _spans(records: list[Record]) -> list[tuple[int, int]]:
    """The times that the records cover, each sample with half a period on either side."""
    spans: list[tuple[int, int]] = []
    for record in sorted((r for r in records if r.sample_count and r.rate), key=lambda r: r.start_ns):
        half = sample_time(0, 1, record.rate) // 2
        start, end = record.start_ns - half, record.end_ns + half
        if spans and start <= spans[-1][1] + half:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    return spans


def _outside(record: Record, spans: list[tuple[int, int]]) -> list[Record]:
    count, first, kept = record.sample_count, 0, []
    for start, end in spans[max(bisect_left(spans, (record.start_ns,)) - 1, 0) :] if count else ():
        if start > record.end_ns:
            break
        covered = range(*(samples_before(time, record.start_ns, record.rate, count) for time in (start, end)))
        if covered:
            kept.append(range(first, covered.start))
            first = covered.stop
    if not kept:
        return [record]
    return [
        part for indices in (*kept, range(first, count)) if indices for part in cut_record(record, indices, Losses())
    ]


def merge(released: list[Record], new: list[Record], superseded: Iterable[list[Record]]) -> Merged:
    """What a later release has corrected does not come back when the old input is given again."""
    current = _Holdings(released)
    unknown = novel = [record for record in new if not current.has(record)]
    for earlier in map(_Holdings, superseded) if novel else ():
        novel = [record for record in novel if not earlier.has(record)]
    if not novel:
        return Merged(released, is_changed=False, outdated_records=len(unknown))
    spans, renewed = _spans(novel), set(map(_signature, novel))
    kept = [part for record in released if _signature(record) not in renewed for part in _outside(record, spans)]
    is_the_input = set(map(_signature, kept)) | renewed == set(map(_signature, new))
    replaced = sum(map(current.differing, novel))
    return Merged(new if is_the_input else kept + novel, True, not is_the_input, replaced, len(unknown) - len(novel))
