"""The samples of some records, to hold other records against."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product

from seedkit.losses import Losses
from seedkit.mseed.assembly import assemble
from seedkit.mseed.record import Record
from seedkit.mseed.repacking import with_samples
from seedkit.mseed.segments import SegmentIndex
from seedkit.samples import as_samples, sample_type
from seedkit.times import SECOND, TICK
from seedkit.trace import Trace

_LEAST_TO_RECOGNISE = 16  # samples; fewer may recur by chance


def signature(record: Record) -> tuple[object, ...]:
    return (
        record.start_ns,
        record.sample_count,
        record.rate,
        record.payload if record.sample_count else record.to_bytes(),
    )


class Holdings:
    def __init__(self, records: list[Record]) -> None:
        self._records = records
        self._notes: dict[object, list[object]] = {}
        for record in records:
            self._notes.setdefault(signature(record), []).append((record.header.quality, record.annotations))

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
        if notes := self._notes.get(signature(record)):
            return (record.header.quality, record.annotations) in notes
        return any(
            first >= 0
            and abs(trace.time_of(first) - record.start_ns) <= self._slack_ns
            and trace.samples[first : first + record.sample_count] == record.decode()
            for trace, first in self._alongside(record)
        )

    def _counterparts(self, record: Record) -> Iterator[tuple[int, float]]:
        """The index of each of its samples that has one here at the same time, and the value here."""
        for trace, first in self._alongside(record):
            yield from enumerate(trace.samples[max(first, 0) : first + record.sample_count], max(-first, 0))

    def differing(self, record: Record, missing: int | None = None) -> int:
        samples = record.decode()
        return sum(held not in (samples[index], missing) for index, held in self._counterparts(record))

    def agrees_with(self, record: Record) -> bool:
        """Whether some of its samples are here, and none of them with another value."""
        return any(self._alongside(record)) and not self.differing(record)

    def filled(self, record: Record, missing: int | None) -> list[Record]:
        """The record, with the values from here wherever it marks a sample as missing."""
        if missing is None or signature(record) in self._notes or missing not in (samples := record.decode()):
            return [record]
        known = [(i, held) for i, held in self._counterparts(record) if samples[i] == missing != held]
        values = list(samples)
        for index, held in known:
            values[index] = held
        return with_samples(record, record.start_ns, as_samples(values), Losses()) if known else [record]

    def moved_by(self, new: Holdings) -> Iterator[tuple[Trace, int]]:
        """Stretches that `new` has again at a nearby time, as after a clock's correction, and by how much."""
        for old, trace in product(self._traces, new._traces):
            if old.start_ns <= trace.end_ns and trace.start_ns <= old.end_ns and old.rate == trace.rate:
                if (first := _only_place(trace, old)) is not None:
                    part = old.between(old.time_of(first), old.time_of(first + len(trace.samples)))
                    shift = trace.start_ns - part.start_ns
                elif (first := _only_place(old, trace)) is not None:
                    part, shift = old, trace.time_of(first) - old.start_ns
                else:
                    continue
                if TICK < abs(shift) <= part.end_ns - part.start_ns:
                    yield part, shift


def _only_place(part: Trace, whole: Trace) -> int | None:
    """The index from which `whole` has the samples of `part`, if there is just one."""
    if len(part.samples) < _LEAST_TO_RECOGNISE or sample_type(part.samples) != sample_type(whole.samples):
        return None
    needle, haystack = bytes(part.samples), bytes(whole.samples)
    index, misaligned = divmod(at := haystack.find(needle), len(needle) // len(part.samples))
    return index if at >= 0 and not misaligned and haystack.find(needle, at + 1) < 0 else None
