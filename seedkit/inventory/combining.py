"""Parts of an inventory, several inventories as one, and how two descriptions of a channel differ."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from seedkit.inventory.epochs import epochs_by_id
from seedkit.inventory.nodes import Channel, Inventory, Network, Node, Station, channel_id
from seedkit.inventory.stages import FIR, Coefficients, Filter, PolesZeros, Polynomial, ResponseList
from seedkit.inventory.units import same_units
from seedkit.losses import Losses
from seedkit.selection import Selection
from seedkit.times import TICK

# Half the last place that dataless SEED keeps of each.
_PLACE_TOLERANCES = {"latitude": 1e-6, "longitude": 1e-6, "elevation": 0.5, "depth": 0.5, "dip": 0.051}
_FIVE_DIGITS = 1e-4


def select_from(inventory: Inventory, selection: Selection) -> Inventory:
    """The channel epochs that a selection touches, under their stations and networks."""
    networks = []
    for network in inventory.networks:
        stations = []
        for station in network.stations:
            channels = [
                channel
                for channel in station.channels
                if selection.wants(channel_id(network, station, channel)) and selection.overlaps(*channel.span)
            ]
            stations += [replace(station, channels=channels)] if channels else []
        networks += [replace(network, stations=stations)] if stations else []
    return replace(inventory, networks=networks)


def same_start(one: Node, other: Node) -> bool:
    return abs(one.span[0] - other.span[0]) <= TICK


def overlap(one: Node, other: Node) -> bool:
    return same_start(one, other) or max(one.span[0], other.span[0]) + TICK < min(one.span[1], other.span[1])


def merge_inventories(inventories: list[Inventory], losses: Losses) -> Inventory:
    """Where epochs of a channel overlap between two inventories, the earlier in the list holds. None is changed."""
    first, *rest = inventories
    if not rest:
        return first
    merged = replace(first, networks=[], read_invalid=False)
    merged.schema_version = (
        first.schema_version if all(i.schema_version == first.schema_version for i in rest) else None
    )
    for inventory in inventories:
        taken, homes = epochs_by_id([merged]), list(merged.networks)
        for network in inventory.networks:
            home = next((known for known in homes if known.code == network.code and overlap(known, network)), None)
            if not home:
                merged.networks.append(home := replace(network, stations=[]))
            earlier = list(home.stations)
            for station in network.stations:
                new = [c for c in station.channels if _is_new(channel_id(network, station, c), c, taken, losses)]
                _add_station(home, earlier, station, new)
    return merged


def _is_new(name: str, channel: Channel, taken: dict[str, list[Channel]], losses: Losses) -> bool:
    rivals = [rival for rival in taken.get(name, []) if overlap(rival, channel)]
    if rivals and all(found := [next(differences(rival, channel), None) for rival in rivals]):
        losses.add(
            name, "epoch that another file describes otherwise", "dropped", f"{channel.epoch_text()}: {found[0]}"
        )
    return not rivals


def _add_station(home: Network, earlier: list[Station], station: Station, channels: list[Channel]) -> None:
    namesakes = [known for known in earlier if known.code == station.code and overlap(known, station)]
    twin = next((k for k in namesakes if same_start(k, station) and k.span[1] >= station.span[1] - TICK), None)
    if twin:
        twin.channels += channels
    elif channels or not namesakes:
        home.stations.append(replace(station, channels=channels))


def _terms(part: Filter | None) -> list[Any]:
    if isinstance(part, PolesZeros):
        return [part.normalization_factor, *part.zeros, *part.poles]
    if isinstance(part, Coefficients):
        return [*part.numerator, *part.denominator]
    if isinstance(part, ResponseList):
        return [value for point in part.points for value in (point.frequency, point.amplitude, point.phase)]
    return part.coefficients if isinstance(part, FIR | Polynomial) else []


def _differ(one: complex | None, other: complex | None, usual: float = 0.0) -> bool:
    a, b = (usual if value is None else value for value in (one, other))
    return abs(a - b) > _FIVE_DIGITS * max(abs(a), abs(b)) + 1e-98


def differences(one: Channel, other: Channel) -> Iterator[str]:
    """How two epochs differ in time, place and response, beyond the digits that dataless SEED keeps."""
    if (None not in (one.start_ns, other.start_ns) and not same_start(one, other)) or (
        abs(one.span[1] - other.span[1]) > TICK
    ):
        yield f"the epoch is {one.epoch_text()} against {other.epoch_text()}"
    for name, tolerance in _PLACE_TOLERANCES.items():
        if abs((getattr(one, name) or 0) - (getattr(other, name) or 0)) > tolerance:
            yield f"the {name} is {getattr(one, name)} against {getattr(other, name)}"
    if abs(math.remainder((one.azimuth or 0) - (other.azimuth or 0), 360)) > _PLACE_TOLERANCES["dip"]:
        yield f"the azimuth is {one.azimuth} against {other.azimuth}"
    if _differ(one.sample_rate, other.sample_rate):
        yield f"the sample rate is {one.sample_rate} against {other.sample_rate}"
    yield from _response_differences(one, other)


def inventory_differences(one: Inventory, other: Inventory) -> Iterator[str]:
    epochs, others = epochs_by_id([one]), epochs_by_id([other])
    for name in sorted(epochs.keys() | others.keys()):
        these, those = (sorted(found.get(name, []), key=lambda epoch: epoch.span) for found in (epochs, others))
        if len(these) != len(those):
            yield f"{name} has {len(these)} epochs against {len(those)}"
        else:
            yield from (f"{name}: {difference}" for pair in zip(these, those) for difference in differences(*pair))


def _response_differences(one: Channel, other: Channel) -> Iterator[str]:
    stages, others = (channel.response.stages if channel.response else [] for channel in (one, other))
    if len(stages) != len(others):
        yield f"the response has {len(stages)} stages against {len(others)}"
    if not (one.response and other.response):
        return
    a, b = one.response, other.response
    if a.sensitivity and b.sensitivity and _differ(a.sensitivity.value, b.sensitivity.value):
        yield f"the sensitivity is {a.sensitivity.value} against {b.sensitivity.value}"
    if a.input_units and b.input_units and not same_units(a.input_units, b.input_units):
        yield f"the input units are {a.input_units.name} against {b.input_units.name}"
    pairs = [("the overall polynomial", a.polynomial, b.polynomial)]
    for number, (stage, twin) in enumerate(zip(stages, others), 1):
        pairs.append((f"the filter of stage {number}", stage.filter, twin.filter))  # type: ignore[arg-type]
        if _differ(stage.gain.value if stage.gain else None, twin.gain.value if twin.gain else None, usual=1.0):
            yield f"the gain of stage {number} differs"
        if len({(s.decimation.factor if s.decimation else None) or 1 for s in (stage, twin)}) > 1:
            yield f"the decimation of stage {number} differs"
    for name, part, twin_part in pairs:
        terms, twin_terms = _terms(part), _terms(twin_part)
        if len(terms) != len(twin_terms) or any(map(_differ, terms, twin_terms)):
            yield f"{name} differs"


def as_rotated(inventory: Inventory, backazimuth: float) -> Inventory:
    """The channels Z, N, E, R and T that each sensor's axes rotate to, with its place but no response."""
    axes = {"Z": (0, -90), "N": (0, 0), "E": (90, 0), "R": (backazimuth + 180, 0), "T": (backazimuth + 270, 0)}

    def rotated(station: Station) -> Station:
        channels = [
            replace(channel, code=channel.code[:-1] + letter, azimuth=azimuth % 360.0, dip=float(dip), response=None)
            for channel in station.channels
            for letter, (azimuth, dip) in axes.items()
        ]
        return replace(station, channels=channels)

    return replace(
        inventory, networks=[replace(n, stations=list(map(rotated, n.stations))) for n in inventory.networks]
    )
