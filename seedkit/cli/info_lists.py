"""`seedkit info --records` and `--gaps`: lists with one record, or one gap, to a line.

A record's line is printed as soon as the record is read, so the list takes no memory and can follow a live pipe. Gaps
come last, because a later file may yet fill one. The JSON is a single object, written piece by piece in the same way.
"""

import argparse
import json
import sys
from typing import Any

from ..base.errors import SeedError, counted
from ..base.files import Input, open_input
from ..base.rates import format_rate
from ..base.times import MICROSECOND, format_time
from ..console import options as common
from ..console.running import DONE, PROBLEMS, print_lines, tell
from ..formats.detection import detect_format
from ..formats.mseed.long_index import LongIndex
from ..formats.mseed.record import Record
from ..formats.mseed.segments import Segment
from ..formats.mseed.to_traces import select_records
from ..operations.gaps import Gap, add_to_index, gaps_between
from ..operations.reading import records_of
from ..operations.trace_files import TRACE_FORMATS

_Entry = dict[str, Any]  # one line, as --json gives it

_RECORD_LINE = (
    "{id}  {start} to {end}  {rate} Hz  {samples} samples  {encoding}  {length} bytes  miniSEED {version}  {grade}"
    "  {file}: byte {offset}"
)
_GAP_LINE = "{id}  {start} to {end}  {kind} of {duration_s:.6f} s ({samples:.1f} samples)"


class Lists:
    """Prints the lists that the options ask for. Call `run` once."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._selection = common.selection_of(options)
        self._assume = common.assumptions_of(options)
        self._tolerance = common.tolerance_of(options)
        self._index = LongIndex(self._tolerance)
        self._records_listed = 0

    def run(self) -> int:
        """Go through the inputs. One that cannot be read is named, the rest are listed, and the status is PROBLEMS."""
        options = self._options
        self._print_json("{")
        if options.records:
            self._print_json('"records": [')
        status = self._read_inputs()
        if options.records:
            self._print_json("]," if options.gaps else "]")

        segments = self._index.segments()
        if self._selection and status == DONE and not segments and not self._records_listed:
            tell("warning", "the selection matches nothing")
        self._selection.warn_of_idle_patterns()
        if options.gaps:
            self._list_gaps(segments)
        self._print_json("}")
        return status

    def _read_inputs(self) -> int:
        status = DONE
        for name in self._options.inputs:
            try:
                with open_input(common.source_of(name), self._options.strict) as source:
                    self._read(source)
            except BrokenPipeError:  # which is no fault of the input
                raise
            except (SeedError, OSError) as error:
                tell("error", error)
                status = PROBLEMS
        return status

    def _read(self, source: Input) -> None:
        has_no_records = detect_format(source) in TRACE_FORMATS  # a table or a SAC file, which may still fill a gap
        if self._options.gaps and (has_no_records or not self._options.records):
            add_to_index(self._index, source, self._selection, self._assume)
        else:
            self._list_records(source)

    def _list_records(self, source: Input) -> None:
        for record, indices in select_records(records_of(source, self._assume), self._selection):
            entry = _record_entry(record)
            self._print_entry(entry, _record_line(entry), is_first=not self._records_listed)
            self._records_listed += 1
            if source.is_live:
                sys.stdout.flush()
            if self._options.gaps:
                self._index.add(record, 0, indices)

    def _list_gaps(self, segments: list[Segment]) -> None:
        gaps = gaps_between(segments, self._tolerance)
        duplicates = sum(segment.duplicates for segment in segments)
        self._print_json('"gaps": [')
        for number, gap in enumerate(gaps):
            entry = _gap_entry(gap)
            self._print_entry(entry, _gap_line(entry), is_first=number == 0)
        self._print_json(f'],\n"duplicate_records": {duplicates}')
        if not self._options.json:
            print(_total_line(gaps, segments, duplicates))

    def _print_entry(self, entry: _Entry, line: str, is_first: bool) -> None:
        if not self._options.json:
            print_lines([line])
        elif is_first:
            print(" ", json.dumps(entry))
        else:  # the comma comes before, since a line cannot wait to see whether another follows
            print(",", json.dumps(entry))

    def _print_json(self, punctuation: str) -> None:
        if self._options.json:
            print(punctuation)


def _record_entry(record: Record) -> _Entry:
    digits = 9 if record.start_ns % MICROSECOND else 6  # the end is given as finely as the start
    return {
        "id": record.id,
        "start": format_time(record.start_ns, digits),
        "end": format_time(record.end_ns, digits),
        "rate_hz": float(record.rate),
        "rate": format_rate(record.rate),
        "samples": record.sample_count,
        "encoding": record.encoding,
        "length": record.length,
        "version": record.version,
        "quality": getattr(record.header, "quality", None),  # only version 2 has this
        "publication_version": getattr(record.header, "publication_version", None),  # and only version 3 this
        "file": record.source,
        "offset": record.offset,
    }


def _record_line(entry: _Entry) -> str:
    grade = f"quality {entry['quality']}"
    if entry["version"] == 3:
        grade = f"publication {entry['publication_version']}"
    return _RECORD_LINE.format(**entry, grade=grade)


def _gap_entry(gap: Gap) -> _Entry:
    return {
        "id": gap.id,
        "kind": gap.kind,
        "start": format_time(gap.start_ns),
        "end": format_time(gap.end_ns),
        "duration_s": gap.duration_s,
        "samples": gap.samples,
        "at_leap_second": gap.at_leap_second,
    }


def _gap_line(entry: _Entry) -> str:
    line = _GAP_LINE.format(**entry)
    if entry["at_leap_second"]:
        line += "  after a leap second"
    return line


def _total_line(gaps: list[Gap], segments: list[Segment], duplicates: int) -> str:
    overlaps = len([gap for gap in gaps if gap.kind == "overlap"])
    channels = len({segment.id for segment in segments})
    line = (
        f"{counted(len(gaps) - overlaps, 'gap')} and {counted(overlaps, 'overlap')} in {counted(channels, 'channel')}"
    )
    if duplicates:
        line += f"; {counted(duplicates, 'duplicate record')} not counted"
    return line
