"""Array processing, after NORSAR's for SPITS.

seedkit array beams > my_beams.csv
seedkit array detect array.mseed --sites sites.csv --beams my_beams.csv > detections.csv
seedkit array fk array.mseed --sites sites.csv --start 2012-227T03:07:48 --length 8 --band 0.5 2 -o plane.svg
seedkit array fk array.mseed --sites sites.csv --length 8 --step 4 --band 0.5 2 -o history.svg > history.csv
seedkit array locate detections.csv other_array.csv --sites arrays.csv
"""

# An array is a group of seismometers, its *sites*, that lie close enough to record the same wave. A *beam* is the sum
# of their traces, each delayed to suit one direction and speed. The work is done in `beams/`.

import argparse
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from .. import beams
from ..base.errors import SeedError, printable
from ..base.files import Destination, open_output
from ..beams.beam_sets import INCOHERENT, format_beams
from ..beams.beam_trace import streamed_beam
from ..beams.bodies import body_of
from ..beams.bulletin import bulletin_lines, event_report
from ..beams.detections import detection_lines
from ..beams.geometry import Point
from ..beams.sensors import misoriented
from ..console import options as common
from ..console.running import DONE, UsageError, json_lines, print_json, print_lines, tell
from ..formats.scratch import temporary_scratch
from ..model.losses import Losses
from ..model.selection import Selection
from ..model.trace import TraceStream
from ..operations.folders import DETECTIONS
from ..operations.full_volumes import write_full_volume
from ..operations.writing import write_records
from ..views.slowness import plot_slowness
from ..views.slowness_history import plot_slowness_history
from .waveform_inputs import selected_streams

_BEAM_FORMATS = ("mseed", "seed")
_INCOHERENT_GROUP = "INC"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the five jobs of `seedkit array`, and the arguments of each."""
    # The jobs share helpers, which read these options even for a job that has no such flag.
    parser.set_defaults(inputs=[], inventory=None, sites=None, beams=None, phases=None, rules=None, no_incoherent=False)
    parser.set_defaults(strict=False)
    jobs = parser.add_subparsers(required=True, dest="job", metavar="detect|fk|locate|beam|beams")

    def add_job(name: str, about: str) -> argparse.ArgumentParser:
        return jobs.add_parser(name, help=about, description=about, allow_abbrev=False)

    _declare_detect(add_job("detect", "run a set of beams, and print one detection for each arrival as CSV"))
    _declare_fk(add_job("fk", "back-azimuth, apparent velocity and relative power in one window, or in a sliding one"))
    _declare_locate(add_job("locate", "associate the detections of arrays, and print a bulletin"))
    _declare_beam(add_job("beam", "write one beam as miniSEED, or as full SEED with its blockette 35"))
    _declare_beams(add_job("beams", "print the SPITS beam set as CSV, to edit"))


def run(options: argparse.Namespace) -> int:
    """Do the job that was named."""
    jobs = {"detect": _run_detect, "fk": _run_fk, "locate": _run_locate, "beam": _run_beam, "beams": _run_beams}
    jobs[options.job](options)
    return DONE


def _declare_detect(parser: argparse.ArgumentParser) -> None:
    _add_waveforms(parser)
    _add_sites(parser)
    _add_beam_set(parser)
    common.add_selection(parser)
    _add_no_incoherent(parser)
    common.add_json(parser)
    parser.add_argument("--array", metavar="NAME", help="the array's name in the output; by default a site's code")
    parser.add_argument("--jobs", type=common.count, default=1, metavar="N", help="use N processes")
    _add_text_output(parser)


def _run_detect(options: argparse.Namespace) -> None:
    destination = _destination(options)
    beam_set = _beam_set(options)
    with _waveforms(options, common.selection_of(options)) as streams:
        sites = _sites(options, streams)
        detections = beams.detect(
            streams, sites, beam_set, array=options.array, jobs=options.jobs, radius=options.radius
        )
        if options.json:
            rows = [detection.as_row() for detection in detections]
            _write_lines(json_lines(rows), destination, options.overwrite)
        else:
            _write_lines(detection_lines(detections), destination, options.overwrite)


def _declare_fk(parser: argparse.ArgumentParser) -> None:
    _add_waveforms(parser)
    _add_sites(parser)
    common.add_json(parser)
    parser.add_argument(
        "--start", type=common.time_argument, metavar="T", help="the start of the window; with --step, of the first"
    )
    parser.add_argument(
        "--length", type=common.positive_number, required=True, metavar="S", help="the window's length in seconds"
    )
    parser.add_argument(
        "--step",
        type=common.positive_number,
        metavar="S",
        help="slide the window by so many seconds, and print a CSV table",
    )
    parser.add_argument("--end", type=common.time_argument, metavar="T", help="with --step: where to stop")
    parser.add_argument(
        "--band",
        type=common.positive_number,
        nargs=2,
        required=True,
        metavar=("LOW", "HIGH"),
        help="the frequencies to use, in Hz",
    )
    parser.add_argument(
        "--select", action="append", metavar="ID", help="only these channels, such as '*.NC3*'; may be repeated"
    )
    parser.add_argument(
        "--component",
        type=str.upper,
        choices=("Z", "R", "T"),
        default="Z",
        help="vertical, radial or transverse motion",
    )
    parser.add_argument(
        "--max-slowness",
        type=common.positive_number,
        metavar="S/KM",
        help="the greatest slowness to search; by default from the aperture, and 4 for pressure",
    )
    common.add_output(
        parser, "an SVG file of the slowness plane; with --step, of the results over time", required=False
    )


def _run_fk(options: argparse.Namespace) -> None:
    if options.step is None and options.start is None:
        raise UsageError("--start is required, unless --step slides the window over all the data")
    if options.step is None and options.end is not None:
        raise UsageError("--end goes with --step; one window ends after --length")
    common.check_extension(options.out, ".svg")
    destination = _destination(options) if options.out else None
    if options.step is None:
        _run_one_fk(options, destination)
    else:
        _run_sliding_fk(options, destination)


def _run_one_fk(options: argparse.Namespace, destination: Destination | None) -> None:
    with _waveforms(options, Selection.of(options.select, None, None)) as streams:
        peak = beams.fk(
            streams,
            _sites(options, streams),
            options.start,
            options.length,
            options.band,
            options.component,
            max_slowness=options.max_slowness,
            radius=options.radius,
        )
    report = {name: round(value, 3) for name, value in vars(peak).items() if name != "plane"}
    if destination:
        with open_output(destination, options.overwrite) as output:
            picture = plot_slowness(peak.plane, peak.max_slowness, peak.backazimuth_deg, peak.velocity_km_s)
            output.write(picture.encode())
    if options.out == "-":  # the picture has taken standard output
        return
    if options.json:
        print_json(report)
    else:
        print_lines(f"{name:<17}{value}" for name, value in report.items())


def _run_sliding_fk(options: argparse.Namespace, destination: Destination | None) -> None:
    with _waveforms(options, Selection.of(options.select, None, None)) as streams:
        windows = beams.sliding_fk(
            streams,
            _sites(options, streams),
            options.start,
            options.length,
            options.band,
            options.component,
            step=options.step,
            end=options.end,
            max_slowness=options.max_slowness,
            radius=options.radius,
        )
    if destination:
        with open_output(destination, options.overwrite) as output:
            output.write(plot_slowness_history(windows, options.length).encode())
    if options.out == "-":  # the picture has taken standard output
        return
    rows = [window.as_row() for window in windows]
    if options.json:
        print_json(rows)
    else:  # no value holds a comma or a quotation mark, so none needs quoting
        print_lines([",".join(rows[0])])
        print_lines(",".join(map(str, row.values())) for row in rows)


def _declare_locate(parser: argparse.ArgumentParser) -> None:
    common.add_inputs(parser, "detections as CSV", from_folders=lambda _: DETECTIONS)
    _add_sites(parser)
    common.add_json(parser)
    _add_text_output(parser)
    parser.add_argument("--phases", metavar="CSV", help="travel times, in the place of the built-in ones")
    parser.add_argument("--rules", metavar="CSV", help="regional rules, in the place of the built-in one")


def _run_locate(options: argparse.Namespace) -> None:
    destination = _destination(options)
    detections: list[beams.Detection] = []
    for name in options.inputs:
        detections += beams.read_detections(common.source_of(name))
    events = beams.locate(
        detections, _sites(options), phases=options.phases, rules=options.rules, radius=options.radius
    )
    if options.json:
        reports = [event_report(event) for event in events]
        _write_lines(json_lines(reports), destination, options.overwrite)
    else:
        bulletin = (line for event in events for line in bulletin_lines(event))
        _write_lines(bulletin, destination, options.overwrite)
    unassociated = len(detections) - sum(len(event.arrivals) for event in events)
    if unassociated:
        tell("note", f"{unassociated} of {len(detections)} detections belong to no event")


def _declare_beam(parser: argparse.ArgumentParser) -> None:
    _add_waveforms(parser)
    _add_sites(parser)
    _add_beam_set(parser)
    common.add_selection(parser)
    parser.add_argument("--name", required=True, help="the name of the beam in its set")
    parser.add_argument("--no-delays", action="store_true", help="leave out blockette 405, which ObsPy cannot read")
    common.add_output(parser, "the file to write", _BEAM_FORMATS)


def _run_beam(options: argparse.Namespace) -> None:
    format = common.format_of(options, _BEAM_FORMATS)
    destination = _destination(options)
    definition = _beam_named(options.name, _beam_set(options))
    with _waveforms(options, common.selection_of(options)) as streams:
        beam = streamed_beam(streams, _sites(options, streams), definition, options.radius)
        records = beam.records(delays=not options.no_delays)
        if format == "mseed":
            write_records(records, destination, overwrite=options.overwrite)
        else:
            with open_output(destination, options.overwrite) as output:
                write_full_volume(beam.inventory(), records, output, Losses())


def _beam_named(name: str, beam_set: list[beams.BeamDefinition]) -> beams.BeamDefinition:
    for definition in beam_set:
        if definition.name.upper() == name.upper():
            return definition
    raise SeedError(f"the beam set has no beam {name}")


def _declare_beams(parser: argparse.ArgumentParser) -> None:
    _add_no_incoherent(parser)
    _add_text_output(parser)


def _run_beams(options: argparse.Namespace) -> None:
    table = format_beams(_beam_set(options))
    _write_lines(table.splitlines(), _destination(options), options.overwrite)


def _add_sites(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sites", metavar="CSV", help="station, latitude and longitude; SPITS and ARCES are built in")
    common.add_inventory(parser, "for the places")
    parser.add_argument(
        "--radius",
        type=_radius,
        metavar="KM|moon|mars",
        help="the radius of the body that the sites are on (default: earth)",
    )


def _radius(text: str) -> str:
    """Return the argument of --radius, if it is a body's name or a number of kilometres."""
    try:
        body_of(text)
    except SeedError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def _sites(options: argparse.Namespace, streams: Sequence[TraceStream] = ()) -> dict[str, Point]:
    """Return where each site is. --sites overrides --inventory, which overrides the built-in places."""
    inventory = common.inventory_of(options)
    if inventory:
        channel_ids = misoriented(streams, inventory)
        if channel_ids:
            listed = ", ".join(channel_ids)
            tell("warning", f"the metadata say that {listed} point otherwise than named; they are used as they are")
    from_table = beams.read_sites(options.sites) if options.sites else {}
    sites = dict(beams.read_sites())
    if inventory:
        time_ns = streams[0].start_ns if streams else None
        sites.update(beams.sites_of(inventory, time_ns))
    sites.update(from_table)
    return sites


def _add_beam_set(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--beams", default="spits", metavar="CSV", help="the beam set (default: spits)")


def _add_no_incoherent(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-incoherent", action="store_true", help="leave out the incoherent horizontal beams")


def _beam_set(options: argparse.Namespace) -> list[beams.BeamDefinition]:
    """Return the beams that --beams and --no-incoherent choose."""
    if options.beams is None or options.beams.lower() == "spits":
        beam_set = beams.read_beams() + INCOHERENT
    else:
        beam_set = beams.read_beams(options.beams)
    if options.no_incoherent:
        return [beam for beam in beam_set if beam.group != _INCOHERENT_GROUP]
    return beam_set


def _add_waveforms(parser: argparse.ArgumentParser) -> None:
    common.add_inputs(parser, "the array's waveforms")
    common.add_tolerance(parser)


@contextmanager
def _waveforms(options: argparse.Namespace, selection: Selection) -> Iterator[list[TraceStream]]:
    """Give the selected waveforms. Their samples may wait in a scratch file, so use them within the `with` block."""
    with temporary_scratch() as scratch:
        moves = Losses()
        streams = selected_streams(options, selection, scratch, moves)
        moves.warn()
        yield streams


def _add_text_output(parser: argparse.ArgumentParser) -> None:
    common.add_output(parser, "the file to write in the place of standard output", required=False)


def _destination(options: argparse.Namespace) -> Destination:
    """Return where to write, which may be none of the files that the job reads."""
    tables = [name for name in (options.sites, options.beams, options.phases, options.rules) if name]
    inputs = [*options.inputs, *(options.inventory or []), *tables]
    return common.destination_of(options.out or "-", options.overwrite, inputs)


def _write_lines(lines: Iterable[str], destination: Destination, overwrite: bool) -> None:
    with open_output(destination, overwrite) as output:
        for line in lines:
            output.write(f"{printable(line)}\n".encode())
