"""The `seedkit` command: parsing and printing only. The work is done by functions that Python programs can call too.

Each subcommand is a module of the same name, with `add_arguments` and `run`, and its docstring is its --help.
`console/running.py` says how one is chosen and run. In reading order, with the code that does each one's work:

    check.py       operations/checks/
    diff.py        operations/comparison/
    info.py        operations/summary.py; with info_lists.py, operations/gaps.py
    convert.py     operations/conversion.py
    calibrate.py   operations/calibration.py
    rotate.py      operations/rotating.py and dsp/rotation.py
    filter.py      operations/filtering.py
    explain.py     views/explanation.py
    plot.py        views/plots.py, views/spectrograms.py and views/response_plots.py
    apollo.py      missions/apollo/
    insight.py     missions/insight/
    array.py       beams/

waveform_inputs.py is how filter.py, rotate.py and array.py read their inputs.
"""

from collections.abc import Sequence

from ..console.running import run_program

COMMANDS = {
    "info": "list what files hold: segments and gaps, or stations, epochs and stages",
    "check": "verify every record, and the consistency of station metadata",
    "diff": "compare what two files mean, across formats, or their bytes",
    "explain": "show what each byte of a record or a volume means",
    "plot": "draw waveforms, spectrograms or responses as SVG",
    "convert": "write waveforms or station metadata in another format",
    "calibrate": "turn counts into ground motion or other physical units, and rotate",
    "rotate": "turn calibrated axes to up, north and east, or to radial and transverse",
    "filter": "keep a band of frequencies, or change the sample rate",
    "insight": "look up InSight's channel names, and its time in sols",
    "apollo": "give the true timing of Apollo's traces",
    "array": "process arrays: detect, f-k analysis, beams, and locate events",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run `seedkit` with `arguments`, by default those of the command line, and return its exit status.

    That is 0 if the job was done, 1 for bad input or if problems were found, and 2 for wrong usage.
    """
    return run_program(__name__, "seedkit", "Read, check, explain and convert SEED seismic data.", COMMANDS, arguments)
