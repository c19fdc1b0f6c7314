"""One channel's day or event: its miniSEED file, the table of the same samples, and a label for each.

`_build` has the steps in order. The miniSEED twin is made of the inputs' own records, and is a copy byte for byte where
one input is the whole product and has no gap to be filled. The GeoCSV twin is decoded from those same records, in
`tables.py`, so the two cannot disagree.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..._seedkit import (
    Record,
    SeedError,
    TableExtent,
    TableStyle,
    TraceStream,
    coverage_faults,
    format_time,
    rate_text,
    signal_name,
)
from ...base.errors import Pds4Error
from ...bundle.names import GEOCSV, MINISEED, check_allowed, date_values, station_of
from ..product_labels import TwinLabels
from ..release import Release
from ..results import Outcome, Staged
from ..staging import Stage
from .claims import untrue_claims
from .gaps import Filling, fill_gaps, without_fillers
from .record_rules import check_codes, notes_on_quality
from .released_waveforms import has_same_headers, merge_with_released, overlaps_with_neighbours, verified_miniseed
from .tables import divide_into_tables, join_into_traces, write_table_file
from .tasks import WaveformTask


class _Gathered(NamedTuple):
    """The records that a product has from its inputs and from its latest release."""

    records: list[Record]
    are_new: bool  # whether they differ from the released ones, if there are any
    file: str | None  # one that holds just these, and so can be copied
    notes: list[str]  # for the user


def build_waveform(release: Release, task: WaveformTask) -> Outcome:
    """Stage one pair of twins with their labels, unless an earlier try has done so. This runs in a worker.

    Samples are first decoded here. An input that turns out damaged is left out and named in the outcome's problems,
    and the product is tried again with the others. But a released product is not replaced by a part of its inputs.
    """
    stage = release.stage.for_task(task.fingerprint(release.stage.task))
    finished = stage.recall()
    if finished:
        return finished
    problems: list[str] = []
    while task.pieces or task.renewal:
        try:
            outcome = _build(release, task, stage)
        except (SeedError, Pds4Error) as error:
            remaining = [piece for piece in task.pieces if piece.source != error.source]
            if not error.source:
                error.source = _sources_of(task)
            if release.replace and task.previous and task.pieces:
                return Outcome(problems=[f"{error}; so {task.previous.file_name(MINISEED)} is not replaced"])
            problems.append(str(error))
            if not task.pieces:
                break
            if len(remaining) == len(task.pieces):  # no one input is to blame, so all are left out
                remaining = []
            task = replace(task, pieces=remaining)
        else:
            outcome.problems += problems
            if outcome.members and not outcome.problems and not outcome.findings:
                stage.remember(outcome)
            return outcome
    return Outcome(problems=problems)


def _sources_of(task: WaveformTask) -> str:
    """Return the names of the files from which a task's samples come, for a message."""
    if task.previous and not task.pieces:
        return task.previous.path(MINISEED)
    return ", ".join(dict.fromkeys(piece.source for piece in task.pieces))


def _build(release: Release, task: WaveformTask, stage: Stage) -> Outcome:
    """Make one try at the product. Raises SeedError or Pds4Error, whose `source` is the input at fault if one is."""
    profile = release.profile
    previous = task.previous

    # Gather the records: those of the inputs, those that are released, and any that fill the gaps between them.
    gathered = _gather_records(release, task)
    filling = _fill_gaps_of_a_day(release, task, gathered.records)
    notes = gathered.notes

    # Even without new records, new metadata may call for other headers.
    style = TableStyle(profile.tables.keys, profile.tables.geodetic_datum)
    if previous and not gathered.are_new and not task.renewal:
        _, traces = join_into_traces(gathered.records, task.channel_id)
        if has_same_headers(release, previous, divide_into_tables(traces, task.epochs, style), style):
            _check_rates(traces, task)
            return Outcome(previous.path(MINISEED), "unchanged", notes=notes)

    # Lay out the tables.
    records, traces = join_into_traces(gathered.records + filling.fillers, task.channel_id)
    tables = divide_into_tables(traces, task.epochs, style)
    _check_rates(traces, task)
    notes += filling.notes
    notes += notes_on_quality(gathered.records, profile)
    notes += _first_overlap(traces)
    notes += overlaps_with_neighbours(release, task, gathered.records)

    # Name the product.
    predecessor = previous or task.withdrawn
    identity = task.identity.after(predecessor)
    if identity.revision is not None:
        check_allowed(profile, {"revision": str(identity.revision)})
    outcome = Outcome(identity.path(MINISEED), "changed" if previous else "new", notes=notes)
    if stage.is_dry_run:
        return outcome

    # Write the twins, and then their labels, which give the files' sizes and checksums.
    geocsv, extents = write_table_file(stage, identity.path(GEOCSV), tables, style)
    if gathered.file and not filling.fillers:
        miniseed = stage.copy(identity.path(MINISEED), gathered.file)
    else:
        miniseed = _write_miniseed(stage, identity.path(MINISEED), records)
    start_ns = min(extent.start_ns for extent in extents)
    twin_labels = TwinLabels(
        release,
        identity,
        predecessor,
        change=_change(release, task, gathered.are_new),
        stations=[station_of(task.channel_id)],
        start_ns=start_ns,
        stop_ns=max(extent.end_ns for extent in extents),
        values=_label_values(task, start_ns, traces, extents),
        metadata=task.metadata,
        tables=extents,
    )
    outcome.members.append(twin_labels.stage_label(MINISEED, miniseed, stage))
    outcome.members.append(twin_labels.stage_label(GEOCSV, geocsv, stage))
    for twin in outcome.members:
        outcome.findings += untrue_claims(twin, traces, stage)
    return outcome


def _gather_records(release: Release, task: WaveformTask) -> _Gathered:
    """Return the records of the inputs, merged with those of the product's latest release if it has one."""
    if task.pieces:
        check_codes(task.channel_id)
    records = [record for piece in task.pieces for record in piece.records()]
    if (
        len(task.pieces) > 1 and "event" not in task.values
    ):  # one input may have the real samples for a gap filled in another
        records = without_fillers(records, release.profile.tables)
    input_file = _input_that_is_the_product(task)
    if not task.previous:
        return _Gathered(records, are_new=True, file=input_file, notes=[])

    released_file = verified_miniseed(release, task.previous)
    merged = merge_with_released(release, task, task.previous, released_file, records)
    notes = [f"{task.previous.path(MINISEED)}: {note}" for note in merged.notes]
    if not merged.is_changed:
        return _Gathered(merged.records, are_new=False, file=released_file, notes=notes)
    if merged.is_the_input:
        return _Gathered(merged.records, are_new=True, file=input_file, notes=notes)
    return _Gathered(merged.records, are_new=True, file=None, notes=notes)


def _fill_gaps_of_a_day(release: Release, task: WaveformTask, records: list[Record]) -> Filling:
    if "event" in task.values:  # its gaps have no bound, and could fill a disk
        return Filling()
    return fill_gaps(records, task.epochs, release.profile.tables)


def _change(release: Release, task: WaveformTask, has_new_records: bool) -> str:
    """Return how the product differs from its predecessor, for the modification history."""
    if task.withdrawn:
        return "released again after its withdrawal"
    if has_new_records and release.replace:
        return "the samples were replaced"
    if has_new_records:
        return "samples were added or corrected"
    return task.renewal or "the tables' headers follow new metadata"


def _input_that_is_the_product(task: WaveformTask) -> str | None:
    """Return the path of the task's input, if there is just one and it holds nothing else."""
    if len(task.pieces) == 1 and task.pieces[0].is_whole_file:
        return task.pieces[0].path
    return None


def _write_miniseed(stage: Stage, path: str, records: list[Record]) -> Staged:
    with stage.create(path) as file:
        for record in records:
            file.write(record.to_bytes())
    return file.staged


def _label_values(
    task: WaveformTask, start_ns: int, traces: list[TraceStream], extents: list[TableExtent]
) -> dict[str, str]:
    """Return what the waveform itself gives to the placeholders in the profile's labels."""
    longest = max(traces, key=lambda trace: trace.count)
    return {
        **date_values(start_ns),  # for an event; a day has its own date among the task's values
        **task.values,
        "waveform_type": "event" if "event" in task.values else "continuous",
        "signal": (signal_name(task.channel_id) or "").lower(),
        "rate": rate_text(float(longest.rate)),
        "sample_count": str(sum(extent.rows for extent in extents)),
    }


def _check_rates(traces: list[TraceStream], task: WaveformTask) -> None:
    """Raise Pds4Error if a trace's epoch states another rate. One of the two is wrong, and no bundle may hold both."""
    for trace in traces:
        near = task.epochs.near_samples(trace.start_ns, trace.rate, trace.count)
        for _, message in coverage_faults(trace.id, trace.start_ns, trace.rate, trace.count, near):
            raise Pds4Error(f"{message}; correct the metadata or the samples")


def _first_overlap(traces: list[TraceStream]) -> list[str]:
    """Return a note on the first trace that begins before the one before it has ended, or no note if none does."""
    for earlier, later in pairwise(traces):
        if later.start_ns <= earlier.end_ns:
            return [f"{later.id} overlaps itself at {format_time(later.start_ns)}; both parts are kept"]
    return []
