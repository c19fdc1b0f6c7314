"""Write waveforms or station metadata in another format.

Whatever the format cannot hold is reported. miniSEED records pass through unchanged unless asked otherwise.

  seedkit convert day.mseed -o day.csv
  seedkit convert day.mseed --select '*.BHU' --start 2019-143T02:20 --end 2019-143T02:50 -o quake.mseed
  seedkit convert incoming --split sds -o archive
  seedkit convert day.mseed --rename 'XX.*.*.*=YY.*.*.*' --shift -1.5 -o corrected.mseed
  seedkit convert dataless.seed -o stations.xml
"""

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from ..base import lazy
from ..base.errors import SeedError
from ..codecs.encodings import WRITABLE
from ..console import options as common
from ..console.running import DONE, UsageError, print_json, tell
from ..model.selection import EVERYTHING
from ..operations import folders
from ..operations.conversion import Conversion
from ..operations.extensions import format_named_by
from ..operations.header_edits import HeaderEdits
from ..operations.writing import INVENTORY_FORMATS, WAVEFORM_FORMATS

if TYPE_CHECKING:
    from ..operations import reception
else:
    reception = lazy.module("..operations.reception", __package__)

_FORMATS = WAVEFORM_FORMATS + INVENTORY_FORMATS
_RECORD_FORMATS = ("mseed", "mseed3", "seed")
_RECORD_LENGTHS = [2**exponent for exponent in range(8, 17)]  # 256 to 65536 bytes

# The output formats that each option has a bearing on. With any other it is refused, so that it is not ignored unseen.
_APPLIES_TO = {
    "encoding": _RECORD_FORMATS,
    "record_length": _RECORD_FORMATS,
    "byte_order": ("mseed", "seed", "sac"),
    "inventory": ("geocsv", "sac", "seed"),
    "datum": ("geocsv",),
    "xml_version": ("stationxml",),
    "si_units": INVENTORY_FORMATS,
    "missing": ("mseed", "mseed3", "geocsv", "sac"),
    "att": ("mseed", "mseed3", "geocsv", "sac"),
    "tolerance": WAVEFORM_FORMATS,
    "salvage": WAVEFORM_FORMATS,
    "shift": WAVEFORM_FORMATS,
    "quality": _RECORD_FORMATS,
    "recalculate": (*INVENTORY_FORMATS, "seed"),
    "sort": WAVEFORM_FORMATS,
    "split": ("mseed", "mseed3"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `seedkit convert`."""
    common.add_inputs(parser, "waveforms or station metadata", from_folders=_wanted_from_folders)
    common.add_output(parser, "the file to write, or a folder for SAC and for --split", _FORMATS)
    common.add_inventory(parser, "for the station fields of GeoCSV, SAC and full SEED")
    parser.add_argument("--encoding", type=str.lower, choices=WRITABLE, help="how miniSEED is to store the samples")
    parser.add_argument(
        "--record-length", type=int, choices=_RECORD_LENGTHS, metavar="N", help="256, 512 ... 65536 bytes"
    )
    parser.add_argument("--byte-order", choices=("big", "little"), help="the byte order of miniSEED 2 or SAC")
    parser.add_argument("--datum", metavar="TEXT", help="GeoCSV's geodetic_datum line")
    parser.add_argument(
        "--xml-version", choices=("1.0", "1.1", "1.2"), help="the version of StationXML; by default as read, or 1.2"
    )
    parser.add_argument("--si-units", action="store_true", help="respell units in SI case: M/S becomes m/s")
    parser.add_argument(
        "--missing", choices=("mask", "split", "interpolate"), help="what to do with Apollo's -1; mask gives NaN"
    )
    common.add_max_gap(parser)
    common.add_att(parser)
    common.add_tolerance(parser)
    parser.add_argument(
        "--salvage", action="store_true", help="keep the samples of records in which only Steim's check value is wrong"
    )
    parser.add_argument("--sort", action="store_true", help="order records by channel and time; drop exact duplicates")
    parser.add_argument(
        "--split",
        type=str.lower,
        choices=("day", "channel", "sds"),
        help="add the records, sorted, to the folder OUT: a file for each channel and day, for each channel, or SDS",
    )
    common.add_strict(parser)
    parser.add_argument("--json", action="store_true", help="print every loss, as JSON, instead of a summary")
    common.add_selection(parser)
    _add_corrections(parser)
    common.add_assumptions(parser)


def _add_corrections(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("corrections, which are made after the selection")
    about = (
        "change codes, as in 'XX.*.*.BH?=YY.*.*.HH?', where wildcards keep a part; for metadata too; may be repeated"
    )
    group.add_argument("--rename", action="append", metavar="OLD=NEW", help=about)
    group.add_argument("--shift", metavar="SECONDS", help="add this to the waveforms' times, such as -1.5")
    about = "the records' quality code; in miniSEED 3, the publication version 1, 2, 3 or 4"
    group.add_argument("--quality", type=str.upper, choices=("R", "D", "Q", "M"), help=about)
    group.add_argument("--recalculate", action="store_true", help="work out each channel's sensitivity from its stages")


def run(options: argparse.Namespace) -> int:
    """Convert the inputs into one output, and report the *losses*: whatever its format could not hold."""
    if options.split and not options.to:
        options.to = format_named_by(options.out) or "mseed"  # a folder's name seldom shows a format
    format = common.format_of(options, _FORMATS)
    _check_usage(options, format)
    selection = common.selection_of(options)
    assumptions = common.assumptions_of(options)
    edits = _edits_of(options)
    inputs = [*options.inputs, *(options.inventory or [])]
    destination = options.out
    if not options.split:
        destination = common.destination_of(options.out, options.overwrite, inputs, may_be_folder=format == "sac")

    # Metadata that are merged with the inputs', or looked up under new codes, are needed whole.
    described = selection if format in ("geocsv", "sac") and not options.rename else EVERYTHING
    conversion = Conversion(
        format,
        selection,
        encoding=options.encoding,
        record_length=options.record_length,
        byte_order=options.byte_order,
        inventory=common.inventory_of(options, described),
        geodetic_datum=options.datum,
        xml_version=options.xml_version,
        si_units=options.si_units,
        assume=assumptions,
        strict=options.strict,
        overwrite=options.overwrite,
        tolerance=options.tolerance,
        salvage=options.salvage,
        missing=options.missing,
        max_gap=options.max_gap,
        att=options.att,
        edits=edits,
        recalculate=options.recalculate,
        sort=options.sort,
        split=options.split,
    )
    conversion.run([common.source_of(name) for name in options.inputs], destination)

    if options.json:
        print_json({"losses": [asdict(loss) for loss in conversion.losses]})
    else:
        conversion.losses.warn()
    if options.att:
        tell("note", reception.NOTE)
    return DONE


def _wanted_from_folders(options: argparse.Namespace) -> folders.Wanted:
    """Return what the output is made of. Only a full SEED volume has both waveforms and station metadata."""
    format = options.to or format_named_by(options.out)
    if format == "seed":
        return folders.ANYTHING_SEISMIC
    if format in INVENTORY_FORMATS:
        return folders.METADATA
    return folders.WAVEFORMS


def _check_usage(options: argparse.Namespace, format: str) -> None:
    """Raise UsageError for a flag that makes no sense with this output."""
    for option, formats in _APPLIES_TO.items():
        value = getattr(options, option)
        is_given = value is not None and value is not False  # 0 is a tolerance
        if is_given and format not in formats:
            flag = "--" + option.replace("_", "-")
            raise UsageError(f"{flag} applies to {', '.join(formats)}, not to {format}")
    if options.split and options.out == "-":
        raise UsageError("--split writes a folder, not standard output")
    if options.split and options.overwrite:
        raise UsageError("--split only adds to a folder, so --overwrite has no meaning: to start afresh, name another")
    if options.json and options.out == "-":
        raise UsageError("--json and -o - would both write to standard output")


def _edits_of(options: argparse.Namespace) -> HeaderEdits:
    """Return what --rename, --shift and --quality ask for, or raise UsageError."""
    try:
        return HeaderEdits.of(options.rename, options.shift, options.quality)
    except SeedError as error:
        raise UsageError(str(error)) from None
