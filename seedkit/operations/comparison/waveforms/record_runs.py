"""Records in any order to runs, in memory that does not grow with their number.

Each record is decoded and put away as a piece in a *scratch* file. A short *key* says where it is, and the keys are
sorted by channel and time: a batch at a time, and then by merging the batches from the scratch file. In that order the
pieces are joined by the rules of `formats/mseed/segments.py`. A run remembers only where its first piece is, since each
piece is stored behind the place of the next.

The scratch file is private and temporary, so what is unpickled from it is only ever what was pickled here.
"""

import heapq
import pickle
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import groupby, pairwise
from typing import IO, Any, NamedTuple

from ....base.errors import Reporter, SeedError
from ....base.samples import sample_type
from ....formats.mseed.open_segments import OpenSegments
from ....formats.mseed.record import Record
from ....formats.mseed.segments import Segment
from ....formats.scratch import LinkedEntries
from ....model.joining import HALF_A_SAMPLE
from .precision import precision_of_record
from .record_notes import QUALITY, RecordNotes, notes_of
from .runs import Channel, Piece, RecordStates, Run, Waveforms

_KEYS_PER_BATCH = 8192
_KEYS_PER_BLOCK = 32  # while the batches are merged, one block of each is in memory


class _Chains:
    """Objects in a scratch file, each of which may be linked to a next one."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._entries = LinkedEntries(scratch)
        self.link = self._entries.link

    def store(self, thing: object) -> int:
        """Put an object away, and return its place."""
        return self._entries.store(pickle.dumps(thing))

    def follow(self, place: int) -> Iterator[Any]:
        """Yield the object at `place`, and all that follow it."""
        return map(pickle.load, self._entries.follow(place))


class _Key(NamedTuple):
    """What is needed to sort and join a piece. Pieces that start together are sorted by content, not by file order."""

    id: str
    start_ns: int
    rate_ratio: tuple[int, int]
    content_hash: int  # 0 without a rate: the parts of a long text have one start, and only their order to go by
    place: int
    sample_count: int
    sample_type: str


class _SortedKeys:
    """Takes keys in any order, and gives them back sorted."""

    def __init__(self, chains: _Chains) -> None:
        self._chains = chains
        self._batch: list[_Key] = []
        self._stored_batches: list[int] = []  # the place of the first block of each

    def add(self, key: _Key) -> None:
        self._batch.append(key)
        if len(self._batch) < _KEYS_PER_BATCH:
            return
        self._batch.sort()
        firsts = range(0, len(self._batch), _KEYS_PER_BLOCK)
        places = [self._chains.store(self._batch[first : first + _KEYS_PER_BLOCK]) for first in firsts]
        for place, next_place in pairwise(places):
            self._chains.link(place, next_place)
        self._stored_batches.append(places[0])
        self._batch = []

    def __iter__(self) -> Iterator[_Key]:
        return iter(heapq.merge(sorted(self._batch), *map(self._stored_keys, self._stored_batches)))

    def _stored_keys(self, place: int) -> Iterator[_Key]:
        for block in self._chains.follow(place):
            yield from block


@dataclass
class _Chain(Segment):
    """A segment whose pieces are linked in the scratch file."""

    first_place: int = 0
    last_place: int = 0
    is_duplicate: bool = False


class _Joiner:
    """Joins one channel's pieces as they come, in order of time. Duplicates make runs of their own."""

    def __init__(self, chains: _Chains) -> None:
        self._chains = chains
        self._all: list[_Chain] = []
        # By type of sample, and whether they are duplicates.
        self._open: dict[tuple[str, bool], OpenSegments[_Chain]] = defaultdict(partial(OpenSegments, HALF_A_SAMPLE))

    def runs(self, keys: Iterable[_Key]) -> list[Run]:
        """Return the runs of the pieces that have these sorted keys."""
        previous = None
        for key in keys:
            is_duplicate = bool(key.content_hash) and previous == (key.start_ns, key.rate_ratio, key.content_hash)
            previous = (key.start_ns, key.rate_ratio, key.content_hash)
            self._take(key, is_duplicate)
        return [self._as_run(chain) for chain in self._all]

    def _take(self, key: _Key, is_duplicate: bool) -> None:
        rate = Fraction(*key.rate_ratio)
        open_chains = self._open[key.sample_type, is_duplicate]
        chain = open_chains.continued(key.start_ns, key.sample_count, rate) if rate else None
        if chain:
            self._chains.link(chain.last_place, key.place)
        else:
            chain = _Chain(key.id, key.start_ns, rate, key.sample_type)
            chain.first_place = key.place
            chain.is_duplicate = is_duplicate
            self._all.append(chain)
            if rate:
                open_chains.add(chain)
        chain.last_place = key.place
        chain.count += key.sample_count

    def _as_run(self, chain: _Chain) -> Run:
        pieces = partial(self._chains.follow, chain.first_place)
        return Run(chain.start_ns, chain.rate, chain.count, chain.sample_type, pieces, chain.is_duplicate)


def waveforms_of_records(
    records: Iterable[Record], scratch: IO[bytes], report: Reporter, with_notes: bool
) -> Waveforms:
    """Return records as runs, whose samples wait in `scratch`. `report` is told of each that cannot be decoded.

    `with_notes` says whether the notes will be compared. If so, a record is a duplicate only if they too are repeated.
    """
    waveforms = Waveforms("records")
    chains = _Chains(scratch)
    keys = _SortedKeys(chains)
    for record in records:
        try:
            samples = record.decode() if record.sample_count else b""
        except SeedError as error:
            report.damage(f"{error.message}; the record is skipped", error.offset)
            continue
        notes = notes_of(record)
        waveforms.versions.add(record.version)
        if record.id not in waveforms.channels:
            waveforms.channels[record.id] = Channel()
        _remember_notes(waveforms.channels[record.id], record, notes)
        if not samples:
            continue

        states = RecordStates(record.version, notes.whole.states, notes.portable.states)
        piece = Piece(record.start_ns, record.rate, samples, precision_of_record(record), states)
        kind = sample_type(samples)
        content = (kind, bytes(samples), frozenset(states.whole.items()) if with_notes else None)
        content_hash = hash(content) if piece.rate else 0
        place = chains.store(piece)
        keys.add(
            _Key(record.id, piece.start_ns, piece.rate.as_integer_ratio(), content_hash, place, len(samples), kind)
        )

    for channel_id, keys_of_channel in groupby(keys, key=lambda key: key.id):
        waveforms.channels[channel_id].runs = _Joiner(chains).runs(keys_of_channel)
    return waveforms


def _remember_notes(channel: Channel, record: Record, notes: RecordNotes) -> None:
    """Add a record's events to its channel's, and the names of all its notes for a report of what is not compared."""
    for known, events in ((channel.events, notes.whole.events), (channel.portable_events, notes.portable.events)):
        for event in events:
            known[event] = min(record.start_ns, known.get(event, record.start_ns))
    channel.note_names.update(name for name in notes.whole.states if name != QUALITY)  # every record has a quality
    channel.note_names.update(event.name for event in notes.whole.events)
    if notes.unportable:
        channel.unportable_names.setdefault(record.version, set()).update(notes.unportable)
