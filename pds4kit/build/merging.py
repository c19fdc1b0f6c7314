"""New records into a released product. What is there already changes nothing; where samples differ, the new hold."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass

from seedkit.losses import Losses
from seedkit.mseed.assembly import assemble
from seedkit.mseed.record import Record
from seedkit.mseed.repacking import cut_record
from seedkit.times import SECOND, sample_time, samples_before
from seedkit.trace import Trace


@dataclass
class Merged:
    records: list[Record]
    is_changed: bool
    keeps_released: bool = True
    replaced_samples: int = 0


def _signature(record: Record) -> tuple[object, ...]:
    return (
        record.start_ns,
        record.sample_count,
        record.rate,
        record.payload if record.sample_count else record.to_bytes(),
    )


def _is_among(record: Record, traces: list[Trace]) -> bool:
    samples = bytes(record.decode())
    for trace in traces if samples else ():
        first = round((record.start_ns - trace.start_ns) * trace.rate / SECOND)
        same_rate = abs(trace.rate - record.rate) * 10_000 <= trace.rate
        if same_rate and first >= 0 and bytes(trace.samples[first : first + record.sample_count]) == samples:
            return True
    return False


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


def merge(released: list[Record], new: list[Record]) -> Merged:
    known = set(map(_signature, released))
    novel = [record for record in new if _signature(record) not in known]
    if novel:
        traces = [stream.load() for stream in assemble(released, strict=True)]
        novel = [record for record in novel if not _is_among(record, traces)]
    if not novel:
        return Merged(released, is_changed=False)
    spans, all_spans = _spans(novel), _spans(new)
    kept = [part for record in released for part in _outside(record, spans)]
    replaced = sum(record.sample_count for record in released) - sum(record.sample_count for record in kept)
    given = set(map(_signature, new))
    if all(_signature(record) in given or not _outside(record, all_spans) for record in kept):
        return Merged(new, True, False, replaced)
    return Merged(kept + novel, True, True, replaced)
