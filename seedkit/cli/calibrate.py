"""Turn counts into ground motion, or into the temperature, pressure or voltage that a channel measures.

Before a response to ground motion is removed, each piece has its mean taken away and its ends tapered. A note says how
much. Whatever puts the result in doubt is a warning, which --strict refuses. Apollo's missing samples are never taken
for motion, and its channel ATT is passed over. Axes that were not sampled together are interpolated for --rotate.

  seedkit calibrate raw.mseed --inventory stations.xml --pre-filter 0.05 0.1 3 4 --rotate zne -o velocity.csv
"""

import argparse
from typing import IO

from ..base.errors import SeedError, counted
from ..console import options as common
from ..console.running import DONE, UsageError, tell
from ..dsp.deconvolution import WaterLevel
from ..formats.scratch import moved_to, temporary_scratch
from ..inventory import Inventory
from ..inventory.combining import as_rotated
from ..model.losses import Losses
from ..model.selection import Selection
from ..model.trace import TraceStream
from ..operations import reception
from ..operations.calibration import Settings, calibrate_pieces, timing_notes
from ..operations.reading import read_streams
from ..operations.rotating import rotate_streams
from ..operations.writing import write_streams

_FORMATS = ("mseed", "mseed3", "geocsv", "sac")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `seedkit calibrate`."""
    common.add_inputs(parser, "waveforms in counts")
    common.add_inventory(parser, "with the responses", required=True)
    common.add_output(parser, "the file to write, or a folder for SAC", _FORMATS)
    parser.add_argument(
        "--output",
        type=str.lower,
        choices=("disp", "vel", "acc"),
        help="displacement in m, velocity in m/s (default) or acceleration in m/s**2",
    )
    parser.add_argument(
        "--pre-filter",
        type=common.number,
        nargs=4,
        metavar=("F1", "F2", "F3", "F4"),
        help="pass F2 to F3 Hz, and nothing beyond F1 and F4",
    )
    parser.add_argument(
        "--water-level",
        type=_level,
        default="auto",
        metavar="DB",
        help="the response's floor below its peak, or none (default 60, or as many more as leave F2 to F3 untouched)",
    )
    parser.add_argument(
        "--taper",
        type=common.number,
        metavar="SECONDS",
        help="time tapered at each end of a piece (default 3 / F2, or without a pre-filter 60; less for short pieces)",
    )
    parser.add_argument(
        "--rotate",
        type=str.lower,
        choices=("zne", "zrt"),
        help="turn three axes to up, north, east, or to up, radial, transverse",
    )
    parser.add_argument(
        "--backazimuth", type=common.number, metavar="DEG", help="the direction from the station to the source, for zrt"
    )
    common.add_att(parser)
    common.add_max_gap(parser)
    common.add_tolerance(parser)
    common.add_strict(parser)
    common.add_selection(parser)


def _level(text: str) -> WaterLevel:
    """Return a water level in decibels, or None for "none". It limits how much a weak response is amplified."""
    if text.lower() == "none":
        return None
    if text.lower() == "auto":
        return "auto"
    try:
        return common.number(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is not a number of decibels, auto or none") from None


def run(options: argparse.Namespace) -> int:
    """Read the counts, remove each channel's response, rotate if asked to, and write the result."""
    format = common.format_of(options, _FORMATS)
    selection = common.selection_of(options)
    needs_backazimuth = options.rotate == "zrt"
    has_backazimuth = options.backazimuth is not None
    if needs_backazimuth != has_backazimuth:
        raise UsageError("--rotate zrt and --backazimuth go together")
    inputs = [*options.inputs, *options.inventory]
    destination = common.destination_of(options.out, options.overwrite, inputs, may_be_folder=format == "sac")

    inventory = common.inventory_of(options, selection)
    assert inventory  # --inventory is required
    losses = Losses(options.strict)
    with temporary_scratch() as scratch, temporary_scratch() as store:
        counts = _read(options, selection, losses, scratch)
        selection.warn_of_idle_patterns()
        streams, notes = _calibrated(options, counts, inventory, store)
        if options.rotate:
            streams, rotation_notes = rotate_streams(streams, inventory, options.backazimuth, options.strict, store)
            notes += rotation_notes
            inventory = as_rotated(inventory, options.backazimuth or 0)  # GeoCSV and SAC state each channel's direction
        write_streams(streams, destination, format, losses, inventory=inventory, overwrite=options.overwrite)
    losses.warn()
    for note in notes:
        tell("note", note)
    return DONE


def _calibrated(
    options: argparse.Namespace, counts: list[TraceStream], inventory: Inventory, store: IO[bytes]
) -> tuple[list[TraceStream], list[str]]:
    """Return the pieces in physical units, whose samples wait in `store`, and notes on what was done.

    They do not go straight to the writer, as a doubt about the last piece must be able to refuse the whole output.
    """
    settings = Settings(
        options.output, options.pre_filter, options.water_level, options.taper, options.max_gap, options.strict
    )
    streams = []
    tapers = []
    for piece in calibrate_pieces(counts, inventory, settings):
        streams.append(moved_to(store, piece.trace))
        tapers.append(piece.tapered_seconds)
        del piece  # to make room for the next
    notes = timing_notes(stream.id for stream in counts)
    if notes and not streams:
        raise SeedError(f"there is nothing to calibrate: {notes[0]}")
    if options.att:
        notes.append(reception.NOTE)
    if taper_note := _taper_note(tapers):
        notes.append(taper_note)
    return streams, notes


def _read(options: argparse.Namespace, selection: Selection, losses: Losses, scratch: IO[bytes]) -> list[TraceStream]:
    """Return the selected counts: with --att, on the times at which they reached Earth."""
    sources = map(common.source_of, options.inputs)
    wanted = selection
    tolerance = common.tolerance_of(options)
    if options.att:
        wanted = reception.widened(selection)
        tolerance = reception.tolerance(options.tolerance)
    streams = read_streams(
        sources, wanted, strict=options.strict, tolerance=tolerance, scratch=scratch, losses=losses, only_moves=True
    )
    if options.att:
        streams = reception.corrected(streams, selection, options.strict, scratch)
    if not streams:
        raise selection.nothing_found("samples")
    return streams


def _taper_note(tapers: list[float]) -> str | None:
    """Return how much was tapered, in words, or None if nothing was."""
    lengths = [seconds for seconds in tapers if seconds]
    if not lengths:
        return None
    seconds = f"{max(lengths):g}"
    if min(lengths) != max(lengths):
        seconds = f"{min(lengths):g} to {seconds}"
    where = f"each end of {counted(len(lengths), 'piece')}"
    return f"tapered {seconds} s at {where}, where the values are too small; --taper sets the length"
