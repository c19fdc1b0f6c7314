"""Which channel epoch is in force for which samples."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from seedkit.errors import SeedError
from seedkit.inventory.nodes import Channel, Inventory
from seedkit.times import LATEST, TICK, format_time, sample_time, samples_before
from seedkit.trace import Trace


def epochs_by_id(inventories: Iterable[Inventory]) -> dict[str, list[Channel]]:
    found: dict[str, list[Channel]] = {}
    for inventory in inventories:
        for channel_id, channel in inventory.epochs():
            found.setdefault(channel_id, []).append(channel)
    return found


def split_by_epoch(
    epochs: list[Channel], start_ns: int, rate: Fraction, count: int
) -> list[tuple[range, Channel | None]]:
    """Runs of sample indices, each with its epoch, or None where there is none. Of two epochs the later start wins."""
    runs: list[tuple[range, Channel | None]] = []
    first = 0
    while first < count:
        # Dataless SEED rounds an epoch's start to a tick, which may put it just after its first sample.
        time_ns = sample_time(start_ns, first, rate)
        begun = [epoch for epoch in epochs if epoch.span[0] - TICK // 2 <= time_ns <= epoch.span[1]]
        in_force = max(begun, key=lambda epoch: epoch.span[0], default=None)
        changes = [epoch.span[0] - TICK // 2 for epoch in epochs] + ([in_force.span[1] + 1] if in_force else [])
        next_change = min((change for change in changes if change > time_ns), default=LATEST + 1)
        stop = max(samples_before(next_change, start_ns, rate, count), first + 1)
        if runs and runs[-1][1] is in_force:
            first = runs.pop()[0].start
        runs.append((range(first, stop), in_force))
        first = stop
    return runs


def by_epoch(trace: Trace, inventory: Inventory, matters: Callable[[Channel], object]) -> list[tuple[Trace, Channel]]:
    """A trace in parts, each with its epoch. It is split only where something that matters changes."""
    runs: list[tuple[int, int, Channel]] = []
    for indices, channel in split_by_epoch(
        inventory.epochs_of(trace.id), trace.start_ns, trace.rate, len(trace.samples)
    ):
        if not channel:
            raise SeedError(
                f"{trace.id} has no channel epoch at {format_time(trace.time_of(indices.start))} in the metadata"
            )
        first = runs.pop()[0] if runs and matters(runs[-1][2]) == matters(channel) else indices.start
        runs.append((first, indices.stop, channel))
    return [(replace(trace, start_ns=trace.time_of(a), samples=trace.samples[a:b]), channel) for a, b, channel in runs]
