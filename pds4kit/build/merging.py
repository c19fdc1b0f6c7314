"""New records into a released product. What is there already changes nothing; where samples differ, the new hold."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from pds4kit.build.holdings import Holdings, signature
from seedkit.errors import counted
from seedkit.losses import Losses
from seedkit.mseed.record import Record
from seedkit.mseed.repacking import cut_record
from seedkit.times import SECOND, sample_time, samples_before
from seedkit.trace import Trace

Span = tuple[int, int]


@dataclass
class Merged:
    records: list[Record]
    is_changed: bool
    is_the_input: bool = False
    notes: list[str] = field(default_factory=list)


def _spans(parts: Iterable[Record | Trace]) -> list[Span]:
    """The times that records or traces cover, each sample with half a period on either side."""
    spans: list[Span] = []
    timed = (part for part in parts if part.rate and (isinstance(part, Trace) or part.sample_count))
    for part in sorted(timed, key=lambda part: part.start_ns):
        half = sample_time(0, 1, part.rate) // 2
        start, end = part.start_ns - half, part.end_ns + half
        if spans and start <= spans[-1][1] + half:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    return spans


def _outside(record: Record, spans: list[Span]) -> list[Record]:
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


def _count(records: Iterable[Record]) -> int:
    return sum(record.sample_count for record in records)


def without_repeats(records: list[Record], neighbours: list[Record]) -> list[Record]:
    """Less the samples about midnight that the product of another day holds already."""
    held, spans = Holdings(neighbours), _spans(neighbours)
    return [part for r in records for part in (_outside(r, spans) if held.agrees_with(r) else [r])]


def revise(released: list[Record], new: list[Record]) -> Merged | None:
    """A later revision of the whole product takes its place. None if the two have no time in common."""
    spans = _spans(new)
    if (lacking := _count(part for record in released for part in _outside(record, spans))) == _count(released):
        return None
    if not lacking and all(map(Holdings(released).has, new)):
        return Merged(released, is_changed=False)
    return Merged(new, True, True, [f"the next revision leaves out {counted(lacking, 'sample')}"] if lacking else [])


def merge(released: list[Record], new: list[Record], superseded: Iterable[list[Record]], missing: int | None) -> Merged:
    """What a later release has corrected does not come back when the old input is given again.

    A sample whose value is `missing` never takes the place of a real one.
    """
    current, notes = Holdings(released), []
    unknown = novel = [part for record in new for part in current.filled(record, missing) if not current.has(part)]
    for earlier in map(Holdings, superseded) if novel else ():
        novel = [record for record in novel if not earlier.has(record)]
    if outdated := len(unknown) - len(novel):
        notes.append(f"left out: {counted(outdated, 'record')} that it has corrected")
    if not novel:
        return Merged(released, is_changed=False, notes=notes)

    moved = list(current.moved_by(Holdings(novel)))
    spans, renewed = _spans([*novel, *(part for part, _ in moved)]), set(map(signature, novel))
    kept = [part for record in released if signature(record) not in renewed for part in _outside(record, spans)]
    notes += [f"{counted(len(part.samples), 'sample')} move by {shift / SECOND:+g} s" for part, shift in moved]
    rates = {record.rate for record in novel}
    replaced = 0 if moved else sum(current.differing(record, missing) for record in novel)
    replaced += _count(r for r in released if r.rate not in rates) - _count(r for r in kept if r.rate not in rates)
    notes += [f"{replaced} samples get new values"] if replaced else []
    is_the_input = set(map(signature, kept)) | renewed == set(map(signature, new))
    return Merged(new if is_the_input else kept + novel, True, is_the_input, notes)
