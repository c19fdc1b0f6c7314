"""The ways out. Each function picks a format's writer, and returns what that format could not hold.

No two formats hold quite the same facts, so a writer tells a `Losses` collector of each thing that it drops or rounds.
Each kind of loss then gives one SeedWarning. With `strict` the first is a SeedError instead.

A *destination* is a path or a file opened with "wb". A path is written under a temporary name and renamed, so a failure
leaves no partial file.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, TYPE_CHECKING, TypeVar

from ..base import lazy
from ..base.errors import Reporter, SeedError
from ..base.files import Destination, open_output, refuse_existing
from ..base.samples import TEXT, ByteOrder
from ..formats.mseed.record import Record
from ..model.arguments import described, each_trace
from ..model.losses import Loss, Losses
from ..model.trace import Trace, TraceStream
from .extensions import format_named_by
from .sac_files import sac_destinations

if TYPE_CHECKING:
    from ..formats.dataless import from_inventory, volume
    from ..formats.geocsv import header as geocsv_header
    from ..formats.geocsv import writer as geocsv_writer
    from ..formats.mseed import packing as mseed_packing
    from ..formats.mseed.packing import Packing
    from ..formats.resp import writer as resp_writer
    from ..formats.sac import poles_zeros as sac_poles_zeros
    from ..formats.sac import waveform as sac_waveform
    from ..formats.stationxml import schema_versions
    from ..inventory import Channel, Inventory, epochs, lengths
    from ..inventory import arguments as inventory_arguments
    from . import full_volumes
else:
    from_inventory = lazy.module("..formats.dataless.from_inventory", __package__)
    volume = lazy.module("..formats.dataless.volume", __package__)
    geocsv_header = lazy.module("..formats.geocsv.header", __package__)
    geocsv_writer = lazy.module("..formats.geocsv.writer", __package__)
    mseed_packing = lazy.module("..formats.mseed.packing", __package__)
    resp_writer = lazy.module("..formats.resp.writer", __package__)
    sac_poles_zeros = lazy.module("..formats.sac.poles_zeros", __package__)
    sac_waveform = lazy.module("..formats.sac.waveform", __package__)
    schema_versions = lazy.module("..formats.stationxml.schema_versions", __package__)
    lengths = lazy.module("..inventory.lengths", __package__)
    epochs = lazy.module("..inventory.epochs", __package__)
    inventory_arguments = lazy.module("..inventory.arguments", __package__)
    full_volumes = lazy.module(".full_volumes", __package__)

WAVEFORM_FORMATS = ("mseed", "mseed3", "geocsv", "sac", "seed")
INVENTORY_FORMATS = ("stationxml", "dataless", "resp", "sacpz")

NOT_A_TIME_SERIES = "trace that is text, empty or without a rate"  # the field of the loss when one is left out
_NO_EPOCH = "the metadata have no channel epoch for the samples"

_Item = TypeVar("_Item")


class _Default(str):
    """A default that shows its value in a signature, and can still be told from the same value given by a caller."""


def write(
    traces: Trace | Iterable[Trace],
    dest: Destination,
    format: str = _Default("mseed"),
    encoding: str = _Default("steim2"),
    record_length: int = 4096,
    *,
    byte_order: ByteOrder | None = None,
    inventory: Inventory | None = None,
    overwrite: bool = False,
    strict: bool = False,
) -> list[Loss]:
    """Write waveforms.

    Args:
        traces: One trace or several.
        dest: A path or a binary file. Several traces as SAC need a folder, since a SAC file holds one.
        format: "mseed" (version 2), "mseed3", "seed" (a full volume, which needs `inventory`), "geocsv" or "sac".
            Unless one is given, it is the one that the extension of `dest` stands for, as in `seedkit convert`. With
            .seed, an unknown extension or none, it is "mseed".
        encoding: For records: "steim2", "steim1", "int16", "int24", "int32", "float32", "float64" or "text". Unless
            one is given, integers are written as Steim2, and floats and text keep their type.
        record_length: The length of each record in bytes, a power of two. For miniSEED 3 it is the greatest length.
        byte_order: "big" or "little". Unless one is given, miniSEED 2 is big-endian and SAC little-endian.
        inventory: Station metadata, for a volume's control headers or the station fields of GeoCSV and SAC.
        overwrite: Replace `dest` if it exists.
        strict: Raise at the first loss, instead of warning of each kind.

    Returns:
        What the format could not hold as it was: an empty list if nothing was lost.

    Raises:
        SeedError: There are no traces, a value does not fit the format, `dest` exists, or `strict` met a loss.
        OSError: The file cannot be written.

    >>> import seedkit
    >>> trace = seedkit.Trace("XX.STA..BHZ", "2019-02-11T00:00", 20, [3, 1, 4])
    >>> seedkit.write(trace, "three.csv")
    []
    >>> seedkit.read("three.csv") == [trace]
    True
    """
    format = _chosen_format(format, dest, WAVEFORM_FORMATS, for_seed="mseed")
    _check_format(format, WAVEFORM_FORMATS)
    chosen_encoding = None if isinstance(encoding, _Default) else encoding
    packing = mseed_packing.Packing(mseed_version(format), chosen_encoding, record_length, byte_order)
    streams = [TraceStream.of(trace) for trace in each_trace(traces)]
    if inventory is not None:
        inventory_arguments.check_inventory(inventory)
    losses = Losses(strict)
    write_streams(streams, dest, format, losses, packing, inventory, overwrite)
    return losses.warn()


def write_records(records: Record | Iterable[Record], dest: Destination, *, overwrite: bool = False) -> None:
    """Write miniSEED records as they are, in constant memory.

    Each is rebuilt from its fields: an unchanged record comes out byte for byte, and a changed field changes only its
    own bytes and any length or checksum that depends on it.

    Args:
        records: As `read_records` yields them, or built by hand from `seedkit.structures`.
        dest: A path or a binary file.
        overwrite: Replace `dest` if it exists.

    Raises:
        SeedError: A field's value does not fit, or `dest` exists.
        OSError: The file cannot be written.
    """
    if not isinstance(records, Iterable):
        records = [records]
    with open_output(dest, overwrite) as output:
        for record in records:
            if not isinstance(record, Record):
                raise SeedError(f"found {described(record)}, expected records as seedkit.read_records gives them")
            output.write(record.to_bytes())


def write_inventory(
    inventory: Inventory,
    dest: Destination,
    format: str = _Default("stationxml"),
    *,
    version: str | None = None,
    overwrite: bool = False,
    strict: bool = False,
) -> list[Loss]:
    """Write station metadata.

    Args:
        inventory: As `read_inventory` returns it, or built by hand from `seedkit.inventory`.
        dest: A path or a binary file.
        format: "stationxml", "dataless", "resp" or "sacpz" (SAC's pole-zero text). Unless one is given, it is the
            one that the extension of `dest` stands for, as in `seedkit convert`, or else "stationxml".
        version: For StationXML: "1.0", "1.1" or "1.2". Unless one is given, it is the version that the inventory was
            read from, or else 1.2.
        overwrite: Replace `dest` if it exists.
        strict: Raise at the first loss, instead of warning of each kind. Nothing is written then.

    Returns:
        What the format could not hold as it was: an empty list if nothing was lost.

    Raises:
        SeedError: A value fits no field of the format, `dest` exists, or `strict` met a loss.
        OSError: The file cannot be written.
    """
    inventory_arguments.check_inventory(inventory)
    format = _chosen_format(format, dest, INVENTORY_FORMATS, for_seed="dataless")
    losses = Losses(strict)
    data = format_inventory(inventory, format, losses, version)
    with open_output(dest, overwrite) as output:
        output.write(data)
    return losses.warn()


def mseed_version(format: str) -> int:
    """Return the version of the records that a format holds. Those of a full SEED volume are of version 2."""
    return 3 if format == "mseed3" else 2


def _chosen_format(format: str, dest: Destination, known: tuple[str, ...], for_seed: str) -> str:
    """Return the format that the caller gave, or else the one that the name `dest` asks for, or else the default.

    People name miniSEED, dataless and full volumes alike .seed, so `for_seed` says which of them is meant.
    """
    if not isinstance(format, _Default) or not isinstance(dest, str | os.PathLike):
        return format
    named = format_named_by(dest)
    if named == "seed":
        return for_seed
    if named in known:
        return named
    if named:
        message = f"the name stands for {named}, which cannot hold these data, so {format} is written: give a format"
        Reporter(os.fspath(dest)).remark(message)
    return format


def _check_format(format: str, known: tuple[str, ...]) -> None:
    if format not in known:
        raise SeedError(f"the format is {format!r}, expected one of {', '.join(known)}")


def format_inventory(inventory: Inventory, format: str, losses: Losses, version: str | None = None) -> bytes:
    """Return the bytes that `write_inventory` writes."""
    _check_format(format, INVENTORY_FORMATS)
    if version and format != "stationxml":
        raise SeedError(f"a version can be chosen only for StationXML, not for {format}")
    if format == "stationxml":
        return schema_versions.format_stationxml(inventory, losses, version)
    if format == "resp":
        return resp_writer.format_resp(inventory, losses)
    if format == "sacpz":
        return sac_poles_zeros.format_sacpz(inventory, losses)
    blockettes = from_inventory.from_inventory(inventory, losses)
    return volume.Volume(blockettes).to_bytes()


def write_streams(
    traces: Iterable[TraceStream],
    dest: Destination,
    format: str,
    losses: Losses,
    packing: Packing | None = None,
    inventory: Inventory | None = None,
    overwrite: bool = False,
    geodetic_datum: str | None = None,
) -> None:
    """Write what `write` writes, from traces whose samples come in chunks. The caller warns of the `losses`."""
    traces = at_least_one(traces, SeedError("there are no samples to write"))
    if format == "geocsv":
        with open_output(dest, overwrite) as output:
            _write_geocsv(_time_series(traces, losses), output, losses, inventory, geodetic_datum)
    elif format == "sac":
        order: ByteOrder = "little"
        if packing and packing.byte_order:
            order = packing.byte_order
        _write_sac(list(_time_series(traces, losses)), dest, losses, inventory, overwrite, order)
    elif format == "seed":
        if not inventory:
            raise SeedError("a full SEED volume needs station metadata: give --inventory (inventory=)")
        with open_output(dest, overwrite) as output:
            full_volumes.write_full_volume(inventory, packed(traces, format, packing, losses), output, losses)
    else:
        write_records(packed(traces, format, packing, losses), dest, overwrite=overwrite)


def at_least_one(items: Iterable[_Item], error_if_none: SeedError) -> Iterator[_Item]:
    """Return the items, or raise the error now if there is none, so that no empty output is begun."""
    rest = iter(items)
    first = next(rest, None)
    if first is None:
        raise error_if_none
    return chain([first], rest)


def packed(traces: Iterable[TraceStream], format: str, packing: Packing | None, losses: Losses) -> Iterable[Record]:
    """Return the traces' records, made one at a time and numbered through the whole file."""
    packing = packing or mseed_packing.Packing(mseed_version(format))
    records = (record for trace in traces for record in mseed_packing.pack_trace(trace, packing, losses))
    return mseed_packing.with_sequence_numbers(records)


def _time_series(traces: Iterable[TraceStream], losses: Losses) -> Iterator[TraceStream]:
    """Yield the traces that a format of times and values can hold. A station's log, for one, is text."""
    first_id = None
    has_any = False
    for trace in traces:
        first_id = first_id or trace.id
        if trace.sample_type != TEXT and trace.rate and trace.count:
            has_any = True
            yield trace
        else:
            losses.add(trace.id, NOT_A_TIME_SERIES, "dropped")
    if not has_any:
        raise SeedError(f"{first_id} is text, empty or without a sample rate, so only miniSEED can hold it")


def _write_geocsv(
    traces: Iterable[TraceStream], output: IO[bytes], losses: Losses, inventory: Inventory | None, datum: str | None
) -> None:
    """Write a table for each trace. A table's header describes one channel epoch, so a new epoch starts a new table."""
    style = geocsv_header.TableStyle(geodetic_datum=datum)
    finder = epochs.EpochFinder(inventory) if inventory else None
    for trace in traces:
        if not finder:
            geocsv_writer.write_tables([(trace, None)], output.write, style, losses)
            continue
        for part, channel in geocsv_writer.split_for_tables(trace, finder.during(trace), style):
            _report_station_fields(part.id, channel, losses)
            geocsv_writer.write_tables([(part, channel)], output.write, style, losses)


def _write_sac(
    traces: list[TraceStream],
    dest: Destination,
    losses: Losses,
    inventory: Inventory | None,
    overwrite: bool,
    order: ByteOrder,
) -> None:
    """Write a file for each trace. All headers are made first, so that a refusal leaves no partial folder."""
    destinations = sac_destinations(traces, dest)
    finder = epochs.EpochFinder(inventory) if inventory else None
    headers = []
    for trace, destination in zip(traces, destinations):
        channel = None
        if finder:
            channel = _epoch_at_start(trace, finder.during(trace), losses)
        if isinstance(destination, str):
            refuse_existing(destination, overwrite)
        headers.append(sac_waveform.format_sac_header(trace, channel, order, losses))
    for trace, header, destination in zip(traces, headers, destinations):
        is_in_folder = destination is not dest
        if is_in_folder and isinstance(destination, str):
            os.makedirs(os.path.dirname(destination), exist_ok=True)
        with open_output(destination, overwrite) as output:
            output.write(header)
            for data in sac_waveform.format_sac_samples(trace, order):
                output.write(data)


def _epoch_at_start(trace: TraceStream, candidates: list[Channel], losses: Losses) -> Channel | None:
    """Return the channel epoch in force at the trace's first sample. If there is none, that is a loss."""
    ((_, channel),) = epochs.split_by_epoch(candidates, trace.start_ns, trace.rate, 1)
    _report_station_fields(trace.id, channel, losses)
    return channel


def _report_station_fields(channel_id: str, channel: Channel | None, losses: Losses) -> None:
    """Report what a table's or a SAC file's header cannot say of the station. Both know no length but metres."""
    if not channel:
        losses.add(channel_id, "station fields", "dropped", _NO_EPOCH)
        return
    for name, length in (("elevation", channel.elevation), ("depth", channel.depth)):
        if unit := lengths.unknown_unit(length):
            losses.add(channel_id, f"unit of the {name}", "changed", f"{length:g} {unit} is written as if in metres")
