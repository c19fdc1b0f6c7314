"""New inventories from old: a part of one, several as one, and one for rotated channels.

Metadata often come in many files, one for each station or delivery, and the files may describe the same epochs. Neither
format says what to do then. The rule here is that the earlier file holds, and that the user is told what was left out.

No function here changes the inventories that it is given. What it returns shares their unchanged parts, and is no copy.
The methods of `Inventory` (root.py) make the copies that users get.
"""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar

from ..base.times import TICK
from ..model.losses import Losses
from ..model.selection import Selection
from .comparing import differences, overlap, same_start
from .epochs import epochs_by_id
from .nodes import Channel, Network, Node, Station, Tree, channel_id, end_of, in_force_from

AnyTree = TypeVar("AnyTree", bound=Tree)  # in practice an Inventory, which each function gives back as one

# The fields that are not lost with a node that is dropped: its children are merged, and counts of them describe a file.
_NOT_DETAILS = ("stations", "channels", "total_stations", "selected_stations", "total_channels", "selected_channels")
# The fields of a channel that `differences` has compared already, with allowance for rounding.
_COMPARED_APART = ("start_ns", "end_ns", "latitude", "longitude", "elevation", "depth", "azimuth", "dip", "response")

# Dips, in degrees down from the horizontal.
_UP = -90.0
_LEVEL = 0.0


# Selecting


def select_from(inventory: AnyTree, selection: Selection) -> AnyTree:
    """Return the channel epochs that a selection touches, under just the stations and networks that have any."""
    networks = []
    for network in inventory.networks:
        stations = []
        for station in network.stations:
            channels = [
                channel
                for channel in station.channels
                if selection.wants(channel_id(network, station, channel)) and selection.overlaps(*channel.span)
            ]
            if channels:
                stations.append(replace(station, channels=channels))
        if stations:
            networks.append(replace(network, stations=stations))
    return replace(inventory, networks=networks)


def networks_at(networks: list[Network], selection: Selection, time_ns: int | None) -> list[Network]:
    """Return what matches a selection's patterns, and is there at a time. Nodes that never had children may be too."""

    def is_wanted(name: str, *nodes: Node) -> bool:
        if not selection.wants(name):
            return False
        return time_ns is None or _lasts_through(time_ns, nodes)

    selected = []
    for network in networks:
        stations = []
        for station in network.stations:
            channels = [
                channel
                for channel in station.channels
                if is_wanted(channel_id(network, station, channel), channel, station, network)
            ]
            if channels or (not station.channels and is_wanted(f"{network.code}.{station.code}..", station, network)):
                stations.append(replace(station, channels=channels))
                if station.selected_channels is not None and len(channels) < len(station.channels):
                    stations[-1].selected_channels = len(channels)
        if stations or (not network.stations and is_wanted(f"{network.code}...", network)):
            selected.append(replace(network, stations=stations))
            if network.selected_stations is not None and len(stations) < len(network.stations):
                selected[-1].selected_stations = len(stations)
    return selected


def _lasts_through(time_ns: int, nodes: tuple[Node, ...]) -> bool:
    """Return whether the first node's epoch includes a time. One without dates has those of the next, its parent."""
    for node in nodes:
        if node.start_ns is not None or node.end_ns is not None:
            return in_force_from(node) <= time_ns <= end_of(node)
    return True


# Merging


def merge_inventories(inventories: Iterable[AnyTree], losses: Losses, details: Losses | None = None) -> AnyTree:
    """Return one or more inventories as one. Where two describe the same epoch, the earlier holds.

    Args:
        inventories: What to merge. They are taken one by one. Epochs that overlap within one inventory are all kept.
        losses: Is told where two disagree on a channel's time, place or response.
        details: Is told of all else that is lost, such as a comment that only the later one has.
    """
    later = iter(inventories)
    first = next(later)
    merged = first
    for inventory in later:
        if merged is first:
            merged = replace(first, networks=[], read_invalid=False)
            _add_inventory(merged, first, losses, details)
        if inventory.schema_version != first.schema_version:
            merged.schema_version = None
        _add_inventory(merged, inventory, losses, details)
    return merged


def _add_inventory(merged: AnyTree, inventory: AnyTree, losses: Losses, details: Losses | None) -> None:
    """Add to `merged` what is new in `inventory`."""
    # These are taken before anything is added, so that an inventory is never compared with itself.
    earlier_epochs = epochs_by_id([merged])
    earlier_networks = list(merged.networks)

    for network in inventory.networks:
        merged_network = _add_network(merged, earlier_networks, network)
        _report_lost_details(network.code, merged_network, network, details)
        earlier_stations = list(merged_network.stations)
        for station in network.stations:
            new_channels = []
            for channel in station.channels:
                name = channel_id(network, station, channel)
                overlapping = [epoch for epoch in earlier_epochs.get(name, []) if overlap(epoch, channel)]
                if overlapping:
                    _report_dropped_epoch(name, overlapping, channel, losses, details)
                else:
                    new_channels.append(channel)
            kept = _add_station(merged_network, earlier_stations, station, new_channels)
            _report_lost_details(f"{network.code}.{station.code}", kept, station, details)


def _add_network(merged: AnyTree, earlier: list[Network], network: Network) -> Network:
    """Return the network of `merged` that stands for `network`: an earlier one, or else a new one without stations."""
    for known in earlier:
        if known.code == network.code and overlap(known, network):
            return known
    added = replace(network, stations=[])
    merged.networks.append(added)
    return added


def _add_station(network: Network, earlier: list[Station], station: Station, new_channels: list[Channel]) -> Station:
    """Put a station's new channels into a merged network, and return the station that stands for it there."""
    overlapping = [known for known in earlier if known.code == station.code and overlap(known, station)]
    for known in overlapping:
        lasts_as_long = end_of(known) >= end_of(station) - TICK
        if same_start(known, station) and lasts_as_long:
            known.channels += new_channels
            return known
    if overlapping and not new_channels:
        return overlapping[0]
    # The new channels might reach outside an earlier epoch of the station, so they keep their own.
    network.stations.append(replace(station, channels=new_channels))
    return station


def _report_dropped_epoch(
    name: str, kept: list[Channel], dropped: Channel, losses: Losses, details: Losses | None
) -> None:
    """Tell what is lost with a channel epoch that overlaps those in `kept`. If one of them agrees, only details are."""
    first_differences = [next(differences(epoch, dropped), None) for epoch in kept]
    for epoch, difference in zip(kept, first_differences):
        if difference is None:
            _report_lost_details(name, epoch, dropped, details)
            return
    detail = f"{dropped.epoch_text()}: {first_differences[0]}"
    losses.add(name, "epoch that another file describes otherwise", "dropped", detail)


def _report_lost_details(name: str, kept: Node, dropped: Node, details: Losses | None) -> None:
    """Tell `details`, if there is one, of each field in which the dropped node says what the kept one does not."""
    if details is None:
        return
    skipped: tuple[str, ...] = _NOT_DETAILS
    if isinstance(kept, Channel):
        skipped += _COMPARED_APART
    for declared in fields(dropped):
        if declared.name in skipped:
            continue
        if _says_more(getattr(dropped, declared.name), getattr(kept, declared.name)):
            in_words = declared.name.removesuffix("_ns").replace("_", " ")
            details.add(name, f"{in_words} of a later file", "dropped", "an earlier file describes the same epoch")


def _says_more(dropped: Any, kept: Any) -> bool:
    """Return whether the dropped value of a field holds anything that the kept value does not."""
    if dropped is kept or dropped in (None, "", {}):
        return False
    if isinstance(dropped, list):
        return any(item not in kept for item in dropped)
    return bool(dropped != kept)


# Rotating


def as_rotated(inventory: AnyTree, backazimuth: float) -> AnyTree:
    """Return metadata for the channels Z, N, E, R and T that each sensor's axes rotate to (see dsp/rotation.py).

    They have the sensor's place, but no response. `backazimuth` is the direction from the station to the source, in
    degrees clockwise from north.
    """
    networks = []
    for network in inventory.networks:
        stations = []
        for station in network.stations:
            channels = []
            for channel in station.channels:
                channels += _rotated_channels(channel, backazimuth)
            stations.append(replace(station, channels=channels))
        networks.append(replace(network, stations=stations))
    return replace(inventory, networks=networks)


def _rotated_channels(channel: Channel, backazimuth: float) -> list[Channel]:
    def pointing(orientation: str, azimuth: float, dip: float) -> Channel:
        code = channel.code[:-1] + orientation
        return replace(channel, code=code, azimuth=azimuth % 360.0, dip=dip, response=None)

    return [
        pointing("Z", 0, _UP),
        pointing("N", 0, _LEVEL),
        pointing("E", 90, _LEVEL),
        pointing("R", backazimuth + 180, _LEVEL),  # radial: away from the source
        pointing("T", backazimuth + 270, _LEVEL),  # transverse: 90 degrees clockwise of that
    ]
