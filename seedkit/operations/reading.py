"""The ways in. Each function opens a source, tells its format by content, and hands it to that format's parser.

There are four, for four views of a file:

    read             waveforms as traces: unbroken runs of samples, whatever the format
    read_records     miniSEED record by record, with every header field and blockette
    read_inventory   station metadata as networks, stations, channels and responses, whatever the format
    read_volume      a SEED volume blockette by blockette

A *source* is a path, bytes or a file opened with "rb", and may be packed with gzip, bzip2 or xz. The path of a
folder stands for the files below it (`folders.py`), except to `read_volume`. Readers return everything that is
whole and give a SeedWarning for each damaged part, because one bad record should not cost a day of good ones.
With `strict` they raise a SeedError instead.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING

from ..base import lazy
from ..base.errors import Reporter, SeedError
from ..base.files import Input, Source, open_input
from ..base.samples import ByteOrder
from ..base.times import AnyTime
from ..formats.data_records import data_records
from ..formats.detection import DESCRIPTIONS, detect_format
from ..formats.mseed.reader import Assumptions
from ..formats.mseed.record import Record
from ..formats.mseed.to_traces import TraceJoiner, report_moved_samples, select_records
from ..model.joining import HALF_A_SAMPLE
from ..model.selection import EVERYTHING, Selection
from ..model.trace import Trace, TraceStream
from .folders import METADATA, RECORDS, WAVEFORMS, files_in, is_folder, without_folders
from .trace_files import TRACE_FORMATS, streams_of

if TYPE_CHECKING:
    from ..formats.dataless import control_headers, to_inventory, volume_reader
    from ..formats.dataless.volume import Volume
    from ..formats.mseed import left_behind
    from ..formats.resp import reader as resp_reader
    from ..formats.stationxml import streaming as stationxml_streaming
    from ..inventory import Inventory, combining
    from ..model import losses as model_losses
    from ..model.losses import Losses
else:
    combining = lazy.module("..inventory.combining", __package__)
    model_losses = lazy.module("..model.losses", __package__)
    control_headers = lazy.module("..formats.dataless.control_headers", __package__)
    to_inventory = lazy.module("..formats.dataless.to_inventory", __package__)
    volume_reader = lazy.module("..formats.dataless.volume_reader", __package__)
    left_behind = lazy.module("..formats.mseed.left_behind", __package__)
    resp_reader = lazy.module("..formats.resp.reader", __package__)
    stationxml_streaming = lazy.module("..formats.stationxml.streaming", __package__)

# What `detect_format` may find, by what it holds. A SEED volume has metadata and, if it is a full one, records too.
RECORD_FORMATS = ("mseed", "seed", "unknown")  # what is unknown may be damage, with records after it
METADATA_FORMATS = ("seed", "stationxml", "resp")


def read(
    source: Source | list[Source],
    *,
    select: str | Iterable[str] | None = None,
    start: AnyTime | None = None,
    end: AnyTime | None = None,
    strict: bool = False,
    tolerance: float = HALF_A_SAMPLE,
    record_length: int | None = None,
    encoding: str | None = None,
    byte_order: ByteOrder | None = None,
    salvage: bool = False,
) -> list[Trace]:
    """Read waveforms from miniSEED 2 or 3, full SEED, GeoCSV, SAC, TSPAIR, SLIST or a plain CSV of times and values.

    Args:
        source: The path of a file or a folder, bytes or a binary file, or a list of them. Records, tables and SAC files
            join across files just as within one.
        select: Keep only the channels whose id matches one of these patterns, such as "XB.ELYSE.02.BH?".
        start: Keep only the samples from this time on: nanoseconds since 1970, text such as "2019-042", or a datetime.
        end: Keep only the samples before this time.
        strict: Raise at any damage, instead of warning and going on.
        tolerance: How far a record may start from its predicted time and still join a trace, in samples.
        record_length: The length in bytes of records that have no blockette 1000 to say it.
        encoding: The encoding of such records, such as "steim1".
        byte_order: "big" or "little", for miniSEED 2 headers whose order would be misjudged.
        salvage: Keep, with a warning, the samples of a record in which only Steim's check value is wrong.

    Returns:
        One trace for each unbroken run of samples, sorted by id and time. A gap or an overlap starts a new trace.
        A leap second gives a warning, and as a rule a new trace that seems to overlap by a second.

    Raises:
        SeedError: The source holds no waveform format, an argument makes no sense, or `strict` met damage.
        OSError: The file cannot be opened.

    >>> import seedkit
    >>> seedkit.write(seedkit.Trace("XX.STA..BHZ", "2019-02-11T00:00", 20, [3, 1, 4, 1, 5]), "five.mseed")
    []
    >>> (trace,) = seedkit.read("five.mseed", start="2019-02-11T00:00:00.1")
    >>> list(trace.samples)
    [4, 1, 5]
    """
    sources = source if isinstance(source, list | tuple) else [source]
    selection = Selection.of(select, start, end)
    assume = Assumptions(record_length, encoding, byte_order)
    streams = read_streams(sources, selection, strict=strict, tolerance=tolerance, assume=assume, salvage=salvage)
    return [stream.load() for stream in streams]


def read_records(
    source: Source,
    *,
    select: str | Iterable[str] | None = None,
    start: AnyTime | None = None,
    end: AnyTime | None = None,
    strict: bool = False,
    record_length: int | None = None,
    encoding: str | None = None,
    byte_order: ByteOrder | None = None,
) -> Iterator[Record]:
    """Yield the data records of miniSEED 2 or 3 or of full SEED, in file order and constant memory.

    The arguments are those of `read`, but there is one source, and `start` and `end` give whole records: each that has
    a sample between them. Samples are not decoded until `Record.decode` is called. A folder's files are read in order
    of name. From a pipe, each record is yielded as soon as it is whole.

    Raises SeedError and OSError as `read` does, when the loop reaches the fault.

    >>> import seedkit
    >>> trace = seedkit.Trace("XX.STA..BHZ", "2019-042", 20, range(150))
    >>> seedkit.write(trace, "ramp.mseed", encoding="int32", record_length=512)
    []
    >>> [record.sample_count for record in seedkit.read_records("ramp.mseed")]
    [112, 38]
    """
    selection = Selection.of(select, start, end)
    assume = Assumptions(record_length, encoding, byte_order)
    for file in without_folders([source], RECORDS):
        with open_input(file, strict) as opened:
            for record, _ in select_records(records_of(opened, assume), selection):
                yield record


def read_inventory(source: Source, *, strict: bool = False) -> Inventory:
    """Read stations, channels and responses from dataless or full SEED, StationXML or RESP.

    Args:
        source: A path, bytes or a binary file. The metadata files of a folder are merged.
        strict: Raise at any damage, instead of warning and going on.

    Returns:
        The same kind of Inventory whatever the format.

    Raises:
        SeedError: The source is in none of those formats, is StationXML while lxml is not installed, or `strict` met
            damage.
        OSError: The file cannot be opened.

    >>> import seedkit
    >>> inventory = seedkit.read_inventory(b'''
    ... <FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2">
    ...   <Source>An example</Source> <Created>2020-01-01T00:00:00Z</Created>
    ...   <Network code="XB"><Station code="ELYSE">
    ...     <Latitude>4.502384</Latitude> <Longitude>135.623447</Longitude> <Elevation>-2613.4</Elevation>
    ...     <Site><Name>Elysium Planitia</Name></Site>
    ...   </Station></Network>
    ... </FDSNStationXML>''')
    >>> inventory.networks[0].stations[0].latitude
    4.502384
    """
    if is_folder(source):
        return read_inventories(files_in(source, METADATA), strict)
    with open_input(source, strict) as opened:
        found = detect_format(opened)
        if found == "seed":
            headers = control_headers.read_control_headers(opened)
            blockettes = control_headers.parse_blockettes(headers, opened.report)
            return to_inventory.to_inventory(blockettes, opened.report)
        if found in ("stationxml", "xml"):  # of other XML, the parser can say more exactly what it is
            return stationxml_streaming.read_stationxml(opened)
        if found == "resp":
            return resp_reader.parse_resp(opened.read_all(), opened.report)
        raise wrong_format(opened, found, "dataless SEED, StationXML or RESP")


def read_inventories(sources: Iterable[Source], strict: bool = False) -> Inventory:
    """Return the station metadata of several sources merged into one, and warn of what merging leaves out."""
    merging_losses = model_losses.Losses(strict)
    inventories = (read_inventory(source, strict=strict) for source in sources)
    inventory = combining.merge_inventories(inventories, merging_losses)
    merging_losses.warn()
    return inventory


def read_volume(source: Source, *, strict: bool = False) -> Volume:
    """Read a dataless or full SEED volume as it stands, blockette by blockette.

    Use this to look at or change a volume's own fields, and `read_inventory` for what they mean. The whole volume is
    held in memory.

    Args:
        source: A path, bytes or a binary file.
        strict: Raise at any damage, instead of warning and going on.

    Returns:
        A Volume, whose `to_bytes` gives the source again byte for byte.

    Raises:
        SeedError: The source is no SEED volume, or `strict` met damage.
        OSError: The file cannot be opened.
    """
    with open_input(source, strict) as opened:
        found = detect_format(opened)
        if found != "seed":
            raise wrong_format(opened, found, "a SEED volume")
        return volume_reader.parse_volume(opened.read_all(), opened.report)


def read_streams(
    sources: Iterable[Source],
    selection: Selection = EVERYTHING,
    *,
    strict: bool = False,
    tolerance: float = HALF_A_SAMPLE,
    assume: Assumptions | None = None,
    scratch: IO[bytes] | None = None,
    losses: Losses | None = None,
    salvage: bool = False,
    for_new_records: bool = False,
    only_moves: bool = False,
) -> list[TraceStream]:
    """Return what `read` returns, as traces whose samples are not yet loaded.

    The samples wait in `scratch`, which may be a file. `losses` is told of what the sources say that a trace has no
    place for, and of samples that joining moves. `for_new_records` says that the traces will be written as miniSEED,
    so that the output's format is not what is to blame. With `only_moves`, `losses` is told of the moved samples alone:
    nobody expects a result that is computed from the samples to have the records' flags.
    """
    scratch = scratch or io.BytesIO()
    joiner = TraceJoiner(scratch, tolerance)
    for source in without_folders(sources, WAVEFORMS):
        with open_input(source, strict) as opened:
            if detect_format(opened) in TRACE_FORMATS:
                joiner.add_traces(streams_of(opened, scratch, selection, None if only_moves else losses))
                continue
            records = records_of(opened, assume, "waveforms: miniSEED, full SEED, GeoCSV, SAC, TSPAIR, SLIST or CSV")
            selected = select_records(records, selection)
            if losses is not None and not only_moves:
                selected = _telling_what_is_left(opened, selected, losses, for_new_records)
            joiner.add_records(selected, strict, salvage)

    segments = joiner.segments()
    if losses is not None:
        report_moved_samples(segments, losses)
    else:  # a shift within the tolerance is what the caller asked for, but a whole second is not
        for segment in segments:
            if segment.leap_second:
                Reporter().remark(f"{segment.id}: {segment.leap_second.effect(segment.end_ns)}; none is dropped")
    return [joiner.trace_of(segment) for segment in segments]


def _telling_what_is_left(
    source: Input, selected: Iterator[tuple[Record, range | None]], losses: Losses, for_new_records: bool
) -> Iterator[tuple[Record, range | None]]:
    """Yield a source's selected records, and tell `losses` of what will be left behind when they become traces."""
    if detect_format(source) == "seed":
        advice = "station metadata are used only if given as --inventory"
        losses.add(source.report.source or "the volume", "control headers", "dropped", advice)
    for record, indices in selected:
        for name in left_behind.left_behind(record):
            if for_new_records:
                losses.add(record.id, name, "dropped", "samples that are treated go into new records")
            else:
                losses.add_unheld(record.id, name)
        yield record, indices


def records_of(
    source: Input, assume: Assumptions | None = None, expected: str = "miniSEED or full SEED"
) -> Iterator[Record]:
    """Return the records of an open source. If its format has none, the SeedError says what was `expected`."""
    found = detect_format(source)
    if found not in RECORD_FORMATS:
        raise wrong_format(source, found, expected)
    return data_records(source, assume)


def has_waveforms(source: Input) -> bool:
    """Tell whether an open source is more than station metadata. It is left where it was."""
    found = detect_format(source)
    if found == "seed":
        return control_headers.has_data_records(source)
    return found not in METADATA_FORMATS


def wrong_format(source: Input, found: str, expected: str) -> SeedError:
    """Return the error for a source whose format, as `detect_format` found it, is not the one that is needed."""
    return source.report.error(f"the file is {DESCRIPTIONS[found]}, expected {expected}")
