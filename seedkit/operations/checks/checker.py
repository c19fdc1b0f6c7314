"""Reads files to the last sample, and gathers everything that is wrong with them.

The checker has no parser of its own. It runs the ordinary readers and turns their warnings and errors into findings, so
the two cannot disagree on what is damaged. To those it adds the checks of the other files in this folder.
"""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...base import lazy
from ...base.errors import Damage, Located, Reporter, SeedError
from ...base.files import Input, Source, open_input
from ...base.findings import Finding, FindingCap
from ...formats.data_records import data_records
from ...formats.detection import detect_format
from ...formats.mseed.long_index import LongIndex
from ...formats.mseed.reader import Assumptions
from ...formats.mseed.record import Record
from ...formats.mseed.segments import Segment
from ...formats.scratch import temporary_scratch
from ..reading import METADATA_FORMATS, read_inventory, records_of
from ..trace_files import TRACE_FORMATS, streams_of
from .records import oddities

# A check of waveforms alone does not wait for the modules that metadata need.
if TYPE_CHECKING:
    from ...formats.dataless import blockette as control_blockette
    from ...formats.dataless import control_headers, declarations, lookup_codes, to_inventory
    from ...inventory import Inventory, nodes
    from . import conventions, metadata, overlaps
else:
    control_headers = lazy.module("...formats.dataless.control_headers", __package__)
    control_blockette = lazy.module("...formats.dataless.blockette", __package__)
    declarations = lazy.module("...formats.dataless.declarations", __package__)
    lookup_codes = lazy.module("...formats.dataless.lookup_codes", __package__)
    to_inventory = lazy.module("...formats.dataless.to_inventory", __package__)
    nodes = lazy.module("...inventory.nodes", __package__)
    conventions = lazy.module(".conventions", __package__)
    metadata = lazy.module(".metadata", __package__)
    overlaps = lazy.module(".overlaps", __package__)

_MOST_OF_A_KIND = 100  # findings in one file; the rest are counted


class Checker:
    """Checks any number of files. Call `check` for each, and then `findings`.

    `assume` says how to read miniSEED records that do not describe themselves. `counts` has the number of "files",
    "records", "samples" and "channel epochs" that were read so far.

    >>> checker = Checker()
    >>> checker.check("absent.mseed")
    >>> [finding.code for finding in checker.findings()]
    ['file.unreadable']
    """

    def __init__(self, assume: Assumptions | None = None) -> None:
        self.counts: Counter[str] = Counter()
        self._assume = assume
        self._findings: dict[Finding, None] = {}  # a set that keeps its order
        self._cap = FindingCap(_MOST_OF_A_KIND)
        # The start, the end and the rate of each channel's epochs, in sets that keep their order.
        self._epochs: dict[str, dict[tuple[int | None, int | None, float | None], None]] = {}
        self._overlaps: overlaps.Overlaps | None = None  # made when the first inventory comes
        self._segments: list[tuple[str | None, Segment]] = []  # each after the name of its file

    def check(self, source: Source) -> None:
        """Read all of `source`, in whatever format it is, and note what is wrong. Bad input raises nothing."""
        self.counts["files"] += 1
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            warnings.showwarning = self._note_warning
            try:
                with open_input(source) as opened:
                    self._check_by_format(opened)
            except SeedError as error:
                self._add(Finding.of("error", "file.unreadable", error))
            except OSError as error:
                self._add(Finding("error", "file.unreadable", error.strerror or str(error), error.filename))

    def findings(self) -> list[Finding]:
        """Return all findings in the order found. Where both were given, waveforms are also held against metadata."""
        if self.counts["channel epochs"]:
            self._check_coverage()
        return [*self._findings, *self._cap.summaries()]

    def _add(self, finding: Finding) -> None:
        if finding in self._findings:
            return
        if self._cap.admits(finding.severity, finding.code, finding.file):
            self._findings[finding] = None

    def _note_warning(self, message: Warning | str, *_: object, **__: object) -> None:
        """Turn a reader's warning into a finding. This takes the place of `warnings.showwarning`."""
        if isinstance(message, Damage):
            self._add(Finding.of("error", "file.damaged", message))
        elif isinstance(message, Located):
            self._add(Finding.of("warning", "file.odd", message))

    def _check_by_format(self, source: Input) -> None:
        file_format = detect_format(source)
        file_name = source.report.source
        if file_format in TRACE_FORMATS:
            self._check_traces(source)
        elif file_format == "seed":
            self._check_volume(source)
        elif file_format in METADATA_FORMATS:
            self._check_inventory(read_inventory(source), file_name, responses_only=file_format == "resp")
        else:
            self._check_records(records_of(source, self._assume), file_name)

    def _check_traces(self, source: Input) -> None:
        """Check a table or a SAC file. Its reader has seen every sample by the time it returns, so none is loaded."""
        with temporary_scratch() as scratch:
            for trace in streams_of(source, scratch):
                segment = Segment(trace.id, trace.start_ns, trace.rate, trace.sample_type, trace.count)
                self._segments.append((source.report.source, segment))
                self.counts["samples"] += trace.count

    def _check_volume(self, source: Input) -> None:
        """Check the control headers of a SEED volume, and then its data records if it has any."""
        report = source.report
        headers = control_headers.read_control_headers(source)
        blockettes = control_headers.parse_blockettes(headers, report)
        _follow_lookup_codes(blockettes, report)
        self._check_inventory(to_inventory.to_inventory(blockettes, report), report.source)
        has_more = source.fill(1)
        if has_more:
            source.put_back(headers)  # the reader of records starts at the top of a volume
            self._check_records(data_records(source, self._assume), report.source)

    def _check_inventory(self, inventory: Inventory, file_name: str | None, *, responses_only: bool = False) -> None:
        for channel_id, epoch in inventory.epochs():
            self.counts["channel epochs"] += 1
            self._epochs.setdefault(channel_id, {})[epoch.start_ns, epoch.end_ns, epoch.sample_rate] = None
        for fault in metadata.inventory_faults(inventory):
            self._add(Finding("error", fault.code, fault.message, file_name))
        for fault in conventions.convention_faults(inventory, responses_only=responses_only):
            self._add(Finding("warning", fault.code, fault.message, file_name))
        self._overlaps = self._overlaps or overlaps.Overlaps()
        for fault in self._overlaps.add(inventory, file_name, responses_only=responses_only):
            self._add(Finding("warning", fault.code, fault.message, file_name))

    def _check_records(self, records: Iterable[Record], file_name: str | None) -> None:
        index = LongIndex()
        for record in records:
            self.counts["records"] += 1
            index.add(record, 0)
            try:
                self.counts["samples"] += len(record.decode())
            except SeedError as error:
                self._add(Finding.of("error", "record.samples", error))
            for oddity in oddities(record):
                message = f"{record.id} {oddity.message}"
                offset = (record.offset or 0) + oddity.offset
                self._add(Finding("warning", oddity.code, message, file_name, offset=offset))
        for segment in index.segments():
            self._segments.append((file_name, segment))

    def _check_coverage(self) -> None:
        """Check that each sample has a channel epoch, in any of the files, and that their rates agree."""
        epochs_by_id = {
            channel_id: [nodes.Channel(start_ns=start, end_ns=end, sample_rate=rate) for start, end, rate in epochs]
            for channel_id, epochs in self._epochs.items()
        }
        for file_name, segment in self._segments:
            channel_epochs = epochs_by_id.get(segment.id, [])
            faults = metadata.coverage_faults(segment.id, segment.start_ns, segment.rate, segment.count, channel_epochs)
            for fault in faults:
                self._add(Finding("error", fault.code, fault.message, file_name))


def _follow_lookup_codes(blockettes: list[control_blockette.Blockette], report: Reporter) -> None:
    """Look up every code that points into a volume's abbreviation dictionaries, so that each dead one is reported.

    Making an inventory is not enough for that, since it follows only the codes that it needs.
    """
    dictionaries = lookup_codes.Dictionaries(blockettes, report)
    for blockette in blockettes:
        if isinstance(blockette, control_blockette.UnknownBlockette):
            continue
        for _, declaration, value in declarations.walk(blockette, declarations.declared_fields(type(blockette))):
            if declaration.refers_to:
                dictionaries.entry(declaration.refers_to, value, blockette)
