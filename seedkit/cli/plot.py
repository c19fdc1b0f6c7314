"""Draw waveforms, their spectrograms, or the amplitude and phase of responses, as SVG.

seedkit plot day.mseed --clock lmst -o day.svg
seedkit plot day.mseed --spectrogram -o power.svg
seedkit plot stations.xml --select '*.BHU' -o response.svg
"""

import argparse
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain

from ..base.files import Input, open_input, open_output
from ..console import options as common
from ..console.running import DONE, UsageError
from ..formats.scratch import temporary_scratch
from ..inventory.combining import merge_inventories, select_from
from ..model.losses import Losses
from ..model.selection import Selection
from ..operations.reading import has_waveforms, read_inventory, read_streams
from ..operations.selected_metadata import read_for_channels
from ..views import plot_responses
from ..views.plots import plot_streams
from ..views.spectrograms import spectrograms_of_streams


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `seedkit plot`."""
    common.add_inputs(parser, "waveforms, or station metadata")
    common.add_output(parser, "the SVG file to write (default: plot.svg)", required=False)
    parser.add_argument(
        "--clock", type=str.lower, choices=("utc", "lmst"), default="utc", help="lmst is InSight's local time"
    )
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument("--response", action="store_true", help="of a full SEED volume, draw the responses")
    kinds.add_argument("--spectrogram", action="store_true", help="draw power against time and frequency")
    about = "in a spectrogram, fill Apollo's gaps of at most this many seconds (default: a pixel's width, up to 2)"
    parser.add_argument("--max-gap", type=common.number, metavar="S", help=about)
    common.add_selection(parser)


def run(options: argparse.Namespace) -> int:
    """Write one picture: of responses if the inputs are station metadata, and otherwise of their waveforms."""
    if options.max_gap is not None and not options.spectrogram:
        raise UsageError("--max-gap needs --spectrogram")
    output_name = options.out or "plot.svg"
    selection = common.selection_of(options)
    common.check_extension(output_name, ".svg")
    destination = common.destination_of(output_name, options.overwrite, options.inputs)

    with closing(_each_input(options)) as inputs:
        first_source, draws_responses = next(inputs)
        sources = chain([first_source], (source for source, _ in inputs))
        if draws_responses:
            picture = _response_picture(sources, selection, is_one_file=len(options.inputs) == 1)
        else:
            picture = _waveform_picture(sources, selection, options)
    selection.warn_of_idle_patterns()

    with open_output(destination, options.overwrite) as output:
        output.write(picture.encode())
    if not options.out:
        print(f"Wrote {output_name}")
    return DONE


def _each_input(options: argparse.Namespace) -> Generator[tuple[Input, bool], None, None]:
    """Yield each input, open, and whether its responses are to be drawn. Raises UsageError if they differ in that.

    Each is opened only once, because a pipe cannot be read twice, and is closed before the next is opened, because a
    folder may have more files than a process may have open.
    """
    first_metadata = None
    has_met_waveforms = False
    for name in options.inputs:
        with open_input(common.source_of(name)) as source:
            if options.response or not has_waveforms(source):
                first_metadata = first_metadata or name
            else:
                has_met_waveforms = True
            if first_metadata and options.spectrogram:
                raise UsageError(f"{name} is station metadata, and a spectrogram needs waveforms")
            if first_metadata and has_met_waveforms:
                advice = "plot responses and waveforms one after the other"
                raise UsageError(f"{first_metadata} is station metadata: {advice}")
            yield source, not has_met_waveforms


def _response_picture(sources: Iterator[Input], selection: Selection, is_one_file: bool) -> str:
    if is_one_file:
        inventory = read_for_channels(next(sources), selection)
    else:
        inventory = merge_inventories(map(read_inventory, sources), Losses())
    selected = select_from(inventory, selection)
    if not selected.networks:
        raise selection.nothing_found("channel epoch")
    return plot_responses(selected)


def _waveform_picture(sources: Iterator[Input], selection: Selection, options: argparse.Namespace) -> str:
    with temporary_scratch() as scratch:
        streams = read_streams(sources, selection, scratch=scratch)
        if not streams:
            raise selection.nothing_found("samples")
        if options.spectrogram:
            return spectrograms_of_streams(streams, options.clock, options.max_gap, scratch)
        return plot_streams(streams, options.clock)
