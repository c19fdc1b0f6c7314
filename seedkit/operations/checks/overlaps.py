"""Epochs of one station that overlap, and epochs of one channel that overlap from file to file.

Where two descriptions hold at once, a program takes one of them, and which one is a matter of luck. But several files
may well repeat a description: an archive has each station as dataless SEED and as StationXML, and a station that is
split by channel heads every file. So between files an overlap counts only if the two epochs differ. They are compared
as finely as SEED keeps them (see inventory/comparing.py), and only in what both state: RESP, for one, has no places.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...base.times import parse_time
from ...inventory import Channel, Inventory, Network, Station
from ...inventory.comparing import differences, in_order_of_time, overlap, stations_by_name
from ...inventory.epochs import epochs_by_id
from ...inventory.lengths import in_metres
from ...inventory.nodes import Node, end_of
from .metadata import Fault

_STATED_NUMBERS = ("latitude", "longitude", "elevation", "depth", "azimuth", "dip", "sample_rate")
_AS_GOOD_AS_NEVER = parse_time("2500-01-01")


class _Earlier(NamedTuple):
    """An epoch of a file that has been checked."""

    epoch: Channel
    file_name: str


class Overlaps:
    """Remembers the epochs of each inventory that it is given, to hold those of the next against them."""

    def __init__(self) -> None:
        self._stations: dict[str, list[_Earlier]] = {}
        self._channels: dict[str, list[_Earlier]] = {}

    def add(self, inventory: Inventory, file_name: str | None, *, responses_only: bool = False) -> list[Fault]:
        """Return the overlaps of an inventory's stations with each other, and of its epochs with earlier files'.

        `responses_only` is for RESP, whose stations are only names, and whose rates are guessed from the stages.
        """
        file_name = file_name or "another file"
        faults = []
        channels = epochs_by_id([inventory])
        if responses_only:
            for name, epochs in channels.items():
                channels[name] = [replace(epoch, sample_rate=None) for epoch in epochs]
        else:
            # Files that were joined end to end repeat their network and station, so each network counts as a file.
            for network in inventory.networks:
                faults += self._add_stations(network, file_name)
        faults += [Fault("epoch.file_overlap", message) for message in _conflicts(channels, self._channels)]
        _remember(channels, file_name, self._channels)
        return faults

    def _add_stations(self, network: Network, file_name: str) -> list[Fault]:
        stations = {}
        for name, epochs in stations_by_name(Inventory([network])).items():
            stations[name] = [_as_channel(station) for station in epochs]
        messages = [*_overlaps_within_network(stations), *_conflicts(stations, self._stations)]
        _remember(stations, file_name, self._stations)
        return [Fault("epoch.station_overlap", message) for message in messages]


def _remember(new: Mapping[str, Sequence[Channel]], file_name: str, remembered: dict[str, list[_Earlier]]) -> None:
    """Add the epochs that are not exact repeats. A year of full SEED volumes has the same ones in every file."""
    for name, epochs in new.items():
        known = [earlier.epoch for earlier in remembered.setdefault(name, [])]
        remembered[name] += [_Earlier(epoch, file_name) for epoch in epochs if epoch not in known]


def is_open(node: Node) -> bool:
    """Return whether an epoch has no end. Data centres have long written a day in 2500 or 2599 to say so."""
    return end_of(node) >= _AS_GOOD_AS_NEVER


def _as_channel(station: Station) -> Channel:
    """Return a station's time and place as a channel that has nothing else, so that both are compared in one way."""
    return Channel(
        start_ns=station.start_ns,
        end_ns=station.end_ns,
        latitude=station.latitude,
        longitude=station.longitude,
        elevation=station.elevation,
    )


def _share_time(one: Channel, other: Channel) -> bool:
    """Return whether two epochs overlap. One that does not start before it ends holds at no time."""
    both_last = all(start < end for start, end in (one.span, other.span))
    return both_last and overlap(one, other)


def _overlaps_within_network(stations: Mapping[str, Sequence[Channel]]) -> Iterator[str]:
    """Rule 111 of IRIS's StationXML validator. The channels of one file are compared in metadata.py."""
    for name, epochs in stations.items():
        last_to_end = None  # of the epochs so far: if a later one overlaps any of them, it overlaps this one
        for epoch in in_order_of_time(epochs):
            if last_to_end and _share_time(last_to_end, epoch):
                yield f"{name}, {epoch.epoch_text()}: overlaps the station's epoch {last_to_end.epoch_text()}"
            if not last_to_end or epoch.span[1] > last_to_end.span[1]:
                last_to_end = epoch


def _conflicts(new: Mapping[str, Sequence[Channel]], remembered: Mapping[str, list[_Earlier]]) -> Iterator[str]:
    """Yield a message for each new epoch that overlaps a remembered one and differs from it."""
    for name, epochs in new.items():
        for epoch in epochs:
            rivals = [earlier for earlier in remembered.get(name, []) if _share_time(earlier.epoch, epoch)]
            found = [_first_difference(epoch, rival.epoch) for rival in rivals]
            if not rivals or None in found:  # if it repeats an epoch, whatever that overlaps has been told
                continue
            conflict = f"overlaps an epoch in {rivals[0].file_name}, and {found[0]}"
            yield f"{name}, {epoch.epoch_text()}: {conflict}; end one before the other starts, or make them agree"


def _first_difference(one: Channel, other: Channel) -> str | None:
    return next(differences(_shared_part(one, other), _shared_part(other, one)), None)


def _shared_part(epoch: Channel, other: Channel) -> Channel:
    """Return a copy of an epoch without what the other leaves out, in metres, and with no end if it is open."""
    shared = replace(epoch, elevation=in_metres(epoch.elevation), depth=in_metres(epoch.depth))
    if is_open(epoch):
        shared.end_ns = None
    for name in _STATED_NUMBERS:
        values = (getattr(epoch, name), getattr(other, name))
        if any(value is None or not math.isfinite(value) for value in values):
            setattr(shared, name, None)
    if not other.response:
        shared.response = None
    elif epoch.response and not other.response.stages:
        shared.response = replace(epoch.response, stages=[])
    return shared
