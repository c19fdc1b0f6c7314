"""The bytes of a pair of metadata twins, made so that a validator has nothing to say against them.

Three things must hold. The StationXML keeps to its schema. It is 7-bit ASCII, as its label says. And both twins say the
same of every channel, as far as SEED's digits go. No list of all that could go wrong would be complete, so the twins
are read back and compared, as `pds4kit validate` will compare them.

A fault is repaired, with a note, where it is clear what was meant. It is refused where the repair would cost something
that gives samples their meaning: a dip of -95 degrees could only be dropped, and SEED would then call the sensor level.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..._seedkit import (
    Channel,
    Gain,
    Inventory,
    Loss,
    Losses,
    Node,
    SeedError,
    all_parts,
    format_inventory,
    format_stationxml,
    ground_motion,
    inventory_differences,
    misspellings,
    read_inventory,
)
from ...base.errors import Pds4Error
from ...labels.reading import can_read_xml
from .ascii_units import respell_units
from .metadata_inputs import Source
from .released_metadata import STATIONXML_VERSION

# What a repair must not drop, under the names that a `Loss` gives it.
_INDISPENSABLE = {
    *(f"Station {name}" for name in ("Latitude", "Longitude", "Elevation")),
    *(f"Channel {name}" for name in ("Latitude", "Longitude", "Elevation", "Depth", "Azimuth", "Dip")),
    *(f"Channel {name}" for name in ("startDate", "endDate", "SampleRate", "Response")),
    *(f"Stage {name}" for name in ("PolesZeros", "Coefficients", "ResponseList", "FIR", "Polynomial")),
    *(f"Stage {name}" for name in ("Decimation", "StageGain")),
    *(f"Decimation {name}" for name in ("InputSampleRate", "Factor", "Delay", "Correction")),
    *(f"PolesZeros {name}" for name in ("NormalizationFactor", "NormalizationFrequency")),
    *(f"{gain} {name}" for gain in ("Gain", "Sensitivity") for name in ("Value", "Frequency")),
    "Response InstrumentSensitivity",
}

# What a sound input loses merely by being written in a later version of StationXML.
_OF_EARLIER_VERSIONS = {
    "Channel StorageFormat",
    "Operator",
    "gain of 1 in a polynomial stage",
    "StageGain of a polynomial stage",
    "Decimation of a polynomial stage",
}

# What would mislead someone who has the dataless twin alone. Texts that it shortens or lacks are whole in the other.
_MISLEADING_IN_SEED = {"response", "usable response", "stage gain", "sample rate", "start of the epoch"}
_DIRECTIONS = {"azimuth", "dip"}


class Twins(NamedTuple):
    """A pair that is ready to be staged."""

    dataless: bytes
    xml: bytes
    inventory: Inventory  # as every later build will read it
    notes: list[str]


def make_twins(inventory: Inventory, sources: list[Source]) -> Twins:
    """Return both twins: an input's own bytes if it says it all, and else written from the inventory.

    Raises Pds4Error or SeedError if no valid pair can be made.
    """
    _refuse_reversed_epochs(inventory)
    if respell_units(inventory):  # the inputs' are ASCII by now, but those of an old release need not be
        sources = [replace(source, data=None) for source in sources]
    repairs = Losses()
    xml = _input_to_copy(sources, "stationxml", inventory)
    if not xml:
        xml = format_stationxml(inventory, repairs, STATIONXML_VERSION, "\r\n", repair=True)
        _refuse_costly_repairs(repairs)
        _refuse_unreadable_gains(inventory)
        if not can_read_xml():
            unchecked = "lxml is absent, so the metadata twins were not read back and compared"
            return Twins(_dataless_twin(inventory, inventory, sources)[0], xml, inventory, [unchecked])
        _refuse_unfit_xml(xml)
    as_written = read_inventory(xml, strict=True)
    dataless, losses = _dataless_twin(inventory, as_written, sources)

    names = ", ".join(source.name for source in sources)
    notes = [f"{names}: repaired to make valid StationXML: {line}" for line in _repairs_to_tell(repairs, inventory)]
    notes += [f"{names}: in the dataless twin: {line}" for line in _losses_to_tell(losses, inventory)]
    return Twins(dataless, xml, as_written, notes)


def _input_to_copy(sources: list[Source], file_format: str, merged: Inventory) -> bytes | None:
    """Return the first input of this format that is fit for a bundle and says all that `merged` does, or None."""
    epoch_count = len(list(merged.epochs()))  # by which most of many small inputs are ruled out without a comparison
    for source in sources:
        if source.format == file_format and source.data and len(list(source.inventory.epochs())) == epoch_count:
            if source.inventory is merged or not any(inventory_differences(source.inventory, merged)):
                return source.data
    return None


def _dataless_twin(inventory: Inventory, in_xml: Inventory, sources: list[Source]) -> tuple[bytes, Losses]:
    """Return the most faithful dataless volume that says what the StationXML twin does, and what it lacks."""
    copied = _input_to_copy(sources, "seed", in_xml)
    if copied and not _first_difference(in_xml, copied):
        return copied, Losses()

    # The inventory may have what only SEED can hold. But where the StationXML was repaired, the volume must follow it.
    with suppress(SeedError):
        losses = Losses()
        written = format_inventory(inventory, "dataless", losses)
        if not _first_difference(in_xml, written):
            return written, losses
    losses = Losses()
    written = format_inventory(in_xml, "dataless", losses)
    difference = _first_difference(in_xml, written)
    if difference:
        raise Pds4Error(
            f"dataless SEED cannot say what StationXML does ({difference} in SEED), and a bundle needs both; "
            "change the input so that it fits SEED's fields"
        )
    return written, losses


def _first_difference(in_xml: Inventory, dataless: bytes) -> str | None:
    return next(inventory_differences(in_xml, read_inventory(dataless, strict=True)), None)


# What is refused


def _refuse_reversed_epochs(inventory: Inventory) -> None:
    """Raise Pds4Error for an epoch that could make a label stop before it starts."""
    epochs = list(inventory.epochs())
    for name, epoch in [*epochs, *_stations_without_channels(inventory)]:
        start_ns, end_ns = epoch.span
        if end_ns < start_ns:
            raise Pds4Error(f"{name}: the epoch {epoch.epoch_text()} ends before it starts; correct the input")


def _stations_without_channels(inventory: Inventory) -> Iterator[tuple[str, Node]]:
    for network in inventory.networks:
        for station in network.stations:
            if not station.channels:
                yield f"{network.code}.{station.code}", station


def _refuse_costly_repairs(repairs: Losses) -> None:
    for repair in repairs:
        if repair.action == "dropped" and repair.field in _INDISPENSABLE:
            raise Pds4Error(
                f"{repair.where}: {repair.field} cannot go into valid StationXML ({repair.detail}), "
                "and the samples would mean something else without it; correct the input"
            )


def _refuse_unreadable_gains(inventory: Inventory) -> None:
    """Raise Pds4Error for a gain that is stated, but as no number. A repair would take it for one that is missing."""
    for name, channel in inventory.epochs():
        for part in all_parts(channel):
            if isinstance(part, Gain) and "Value" in dict(part.xml_elements):
                raise Pds4Error(f"{name}: the Value of a gain is not a number; correct the input")


def _refuse_unfit_xml(xml: bytes) -> None:
    """Raise Pds4Error for what the writer passes on as it finds it."""
    if not xml.isascii():
        raise Pds4Error("the name of an XML extension is not ASCII, which a bundle's StationXML must be; rename it")
    misspelling = next(misspellings(xml), None)
    if misspelling:
        _, _, fault = misspelling.partition(": ")  # the line is that of a file which the user never sees
        raise Pds4Error(f"the StationXML would not be valid, since {fault}; correct the input")


# What is told. The twins complete each other, so what one lacks by its nature is nothing to act on.


def _repairs_to_tell(repairs: Losses, inventory: Inventory) -> list[str]:
    """Return a line for each kind of repair that stems from a fault of the input."""
    only_in_seed = {name for part in all_parts(inventory) for name in part.seed_only}
    return _summary([repair for repair in repairs if repair.field not in only_in_seed | _OF_EARLIER_VERSIONS])


def _losses_to_tell(losses: Losses, inventory: Inventory) -> list[str]:
    """Return a line for each way in which the dataless twin would mislead. SEED's azimuth of 0 may mean "none"."""
    with_direction = {name for name, channel in inventory.epochs() if _measures_motion(channel)}
    told = []
    for loss in losses:
        lacks_direction = loss.field in _DIRECTIONS and loss.where in with_direction
        if lacks_direction or loss.field in _MISLEADING_IN_SEED or loss.field.startswith("unit of "):
            told.append(loss)
    return _summary(told)


def _measures_motion(channel: Channel) -> bool:
    units = channel.response.input_units if channel.response else None
    return bool(units and ground_motion(units.name or ""))


def _summary(chosen: list[Loss]) -> list[str]:
    losses = Losses()
    for loss in chosen:
        losses.add(loss.where, loss.field, loss.action, loss.detail)
    return losses.summary()
