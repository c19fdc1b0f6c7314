"""Any files to one format, as `seedkit convert` and `pds4kit extract` write them.

A conversion takes the way that keeps the most. There are three:

    records to records    between the two miniSEEDs. Flags, timing quality and blockettes travel with their record
    through an inventory  for station metadata, and for a full SEED volume, which adds records to them
    through traces        for GeoCSV and SAC, and wherever the samples themselves are changed

Whichever it takes, what the output cannot hold is collected in `Conversion.losses`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import IO, TYPE_CHECKING

from ..base import lazy
from ..base.errors import Reporter, SeedError
from ..base.files import Destination, Input, Source, open_input, open_output
from ..base.samples import ByteOrder
from ..formats.detection import detect_format
from ..formats.mseed.reader import Assumptions
from ..formats.mseed.record import Record
from ..formats.mseed.to_traces import TraceJoiner, report_damage, report_moved_samples, select_records
from ..formats.scratch import temporary_scratch
from ..model.joining import HALF_A_SAMPLE
from ..model.losses import Losses
from ..model.selection import EVERYTHING, Selection
from ..model.trace import TraceStream
from .header_edits import HeaderEdits
from .kept_inputs import KeptInput
from .reading import METADATA_FORMATS, read_streams, records_of
from .selected_metadata import read_for_channels
from .trace_files import TRACE_FORMATS, streams_of
from .writing import (
    INVENTORY_FORMATS,
    at_least_one,
    format_inventory,
    mseed_version,
    packed,
    write_records,
    write_streams,
)

if TYPE_CHECKING:
    from ..formats.dataless import volume_reader
    from ..formats.mseed import packing as mseed_packing
    from ..formats.mseed import repacking, versions
    from ..formats.mseed.packing import Packing
    from ..inventory import Inventory, combining, units
    from . import full_volumes, metadata_edits, reception
    from . import missing as missing_samples
    from .archive import repacked, sorting, splitting
    from .missing import Treatment
else:
    volume_reader = lazy.module("..formats.dataless.volume_reader", __package__)
    mseed_packing = lazy.module("..formats.mseed.packing", __package__)
    repacking = lazy.module("..formats.mseed.repacking", __package__)
    versions = lazy.module("..formats.mseed.versions", __package__)
    combining = lazy.module("..inventory.combining", __package__)
    units = lazy.module("..inventory.units", __package__)
    full_volumes = lazy.module(".full_volumes", __package__)
    missing_samples = lazy.module(".missing", __package__)
    metadata_edits = lazy.module(".metadata_edits", __package__)
    reception = lazy.module(".reception", __package__)
    repacked = lazy.module(".archive.repacked", __package__)
    sorting = lazy.module(".archive.sorting", __package__)
    splitting = lazy.module(".archive.splitting", __package__)

_SAMPLE_BYTES_IN_MEMORY = 1 << 23  # more wait in a temporary file


@dataclass
class Conversion:
    """What to write, and how. What is None is left as the input has it, or else is the format's usual choice."""

    format: str
    selection: Selection = EVERYTHING
    encoding: str | None = None
    record_length: int | None = None  # in bytes
    byte_order: ByteOrder | None = None
    inventory: Inventory | None = None  # station metadata besides those among the inputs
    geodetic_datum: str | None = None  # for GeoCSV's header
    xml_version: str | None = None
    si_units: bool = False  # respell units as FDSN prefers: M/S as m/s
    assume: Assumptions | None = None  # about input records that do not describe themselves
    missing: Treatment | None = None  # of Apollo's missing samples
    max_gap: float = math.inf  # the seconds of them that "interpolate" fills
    strict: bool = False
    overwrite: bool = False
    tolerance: float | None = field(default=None, kw_only=True)  # for joining, in sample periods
    salvage: bool = field(default=False, kw_only=True)  # keep samples where only Steim's check value is wrong
    sort: bool = field(default=False, kw_only=True)  # records by channel and time, without duplicates
    split: str | None = field(default=None, kw_only=True)  # the layout of the folder to add the records to
    att: bool = field(default=False, kw_only=True)  # put Apollo's samples on the times at which they reached Earth
    edits: HeaderEdits = field(default_factory=HeaderEdits, kw_only=True)  # made after the selection
    recalculate: bool = field(default=False, kw_only=True)  # each channel's sensitivity, from its stages
    losses: Losses = field(init=False)

    def __post_init__(self) -> None:
        self.losses = Losses(self.strict)

    def run(self, sources: list[Source], dest: Destination) -> None:
        """Write the sources to `dest`. The caller then warns of `self.losses`."""
        if self.split:
            self._into_a_folder(sources, dest, self.split)
        elif self.format in ("mseed", "mseed3") and (self.sort or not self._changes_samples()):
            self._record_by_record(sources, dest)
        elif self.format == "seed" or self.format in INVENTORY_FORMATS:
            self._through_an_inventory(sources, dest)
        else:
            self._through_traces(sources, dest)
        self.selection.warn_of_idle_patterns()
        self.edits.renaming.warn_of_idle_rules()

    def _changes_samples(self) -> bool:
        return bool(self.missing or self.att)

    def _packing(self) -> Packing:
        return mseed_packing.Packing(mseed_version(self.format), self.encoding, self.record_length, self.byte_order)

    def _tolerance(self) -> float:
        return HALF_A_SAMPLE if self.tolerance is None else self.tolerance

    # Records to records

    def _record_by_record(self, sources: list[Source], dest: Destination) -> None:
        records = self._sorted_records(sources) if self.sort else self._records(sources)
        records = at_least_one(records, self.selection.nothing_found("data records"))
        write_records(records, dest, overwrite=self.overwrite)

    def _records(self, sources: Iterable[Source]) -> Iterator[Record]:
        """Yield the output's records. Those of tables and SAC files come last, since a later file may continue one."""
        packing = self._packing()
        with temporary_scratch(_SAMPLE_BYTES_IN_MEMORY) as scratch:
            joiner = TraceJoiner(scratch, self._tolerance())
            for source in sources:
                with open_input(source, self.strict) as opened:
                    if detect_format(opened) in TRACE_FORMATS:
                        joiner.add_traces(streams_of(opened, scratch, self.selection, self.losses))
                    else:
                        yield from self._records_from_records(opened, packing)
            segments = joiner.segments()
            report_moved_samples(segments, self.losses)
            for segment in segments:
                trace = self.edits.edited_trace(joiner.trace_of(segment))
                self._report_floats_in_counts([trace])
                records = self.edits.with_quality(mseed_packing.pack_trace(trace, packing, self.losses))
                yield from mseed_packing.with_sequence_numbers(records)

    def _records_from_records(self, source: Input, packing: Packing) -> Iterator[Record]:
        """Return the output's records for a source's. They are packed afresh only if another packing was asked for."""
        repacks = packing != mseed_packing.Packing(packing.version)
        records = self._selected_records(source, packing.version, repacks)
        if not repacks:
            return records
        return mseed_packing.with_sequence_numbers(repacking.repack(records, packing, self.losses, self._tolerance()))

    def _selected_records(self, source: Input, version: int, repacks: bool) -> Iterator[Record]:
        """Yield a source's sound records in the output's version, cut where the selection begins or ends in one."""
        if detect_format(source) == "seed" and self.format != "seed":
            self.losses.add(source.report.source or "the volume", "control headers", "dropped")
        for record, indices in select_records(records_of(source, self.assume), self.selection):
            # Each record is decoded so that damage is not passed on without a word. One whose encoding seedkit does
            # not know can only be copied.
            is_copied = not repacks and indices is None and record.version == version
            try:
                if record.codec.decodable or not is_copied:
                    record.decode()
            except SeedError as error:
                yield from self._salvaged(record, version, error, source.report)
                continue
            parts: Iterable[Record] = [record]
            if indices is not None:
                parts = repacking.cut_record(record, indices, self.losses)
            for part in parts:
                yield from self._edited(part, version)

    def _salvaged(self, record: Record, version: int, error: SeedError, report: Reporter) -> Iterator[Record]:
        """Report a damaged record, and yield sound ones with its selected samples if those are to be salvaged."""
        samples = report_damage(record, error, report, self.salvage)
        if samples is None:
            return
        # Encoded afresh, the samples get a check value that agrees with them.
        sound = repacking.with_samples(record, record.start_ns, samples, self.losses)
        for whole, wanted in select_records(sound, self.selection):
            parts = [whole] if wanted is None else repacking.cut_record(whole, wanted, self.losses)
            for part in parts:
                yield from self._edited(part, version)

    def _edited(self, record: Record, version: int) -> list[Record]:
        """Return a record with the edits to its header, in the output's version."""
        if self.edits:
            record = self.edits.edited_record(record, version, self.losses)
        return versions.to_version(record, version, self.losses)

    # Records in order

    def _sorted_records(self, sources: Iterable[Source]) -> Iterator[Record]:
        """Return the output's records by channel and time, without duplicates."""
        if self._changes_samples() and self.format != "seed":
            return sorting.sort_records(self._records_of_new_samples(sources))
        if not self._repacks():
            return sorting.sort_records(self._records(sources))
        as_they_are = copy(self)
        as_they_are.encoding = as_they_are.record_length = as_they_are.byte_order = None
        records = as_they_are._records(sources)
        return repacked.sorted_and_repacked(records, self._packing(), self.losses, self._tolerance())

    def _repacks(self) -> bool:
        return bool(self.encoding or self.record_length or self.byte_order)

    def _records_of_new_samples(self, sources: Iterable[Source]) -> Iterator[Record]:
        with temporary_scratch(_SAMPLE_BYTES_IN_MEMORY) as scratch:
            self._through_traces(sources, scratch)
            scratch.seek(0)
            yield from records_of(Input(scratch, Reporter()))

    def _into_a_folder(self, sources: list[Source], dest: Destination, layout: str) -> None:
        folder = splitting.checked_folder(dest, layout)
        sources = splitting.without_own_files(sources, folder, layout)
        if self._changes_samples():
            records = self._records_of_new_samples(sources)
        else:
            # Each file is packed alone. It then gives the same records whatever files come with it in a later run.
            records_from = self._sorted_records if self._repacks() else self._records
            records = (record for source in sources for record in records_from([source]))
        records = at_least_one(records, self.selection.nothing_found("data records"))
        splitting.add_to_folder(records, folder, layout, self.losses)

    # Through an inventory

    def _through_an_inventory(self, sources: list[Source], dest: Destination) -> None:
        is_alone = len(sources) == 1 and not self.inventory
        with temporary_scratch(_SAMPLE_BYTES_IN_MEMORY) as scratch:
            inputs = [self._kept(source, is_alone, scratch) for source in sources]
            waveforms = [one for one in inputs if one.has_waveforms]
            if not waveforms and (self.edits.shift_ns or self.edits.quality):
                raise SeedError("a shift and a quality apply to waveforms, and the input has only station metadata")
            if self._is_a_copy_of_a_volume(inputs, bool(waveforms)):
                data = volume_reader.parse_volume(inputs[0].data(), inputs[0].report).to_bytes()
            elif self.format != "seed":
                data = self._metadata_alone(inputs, waveforms)
            elif waveforms:
                self._write_full_volume(inputs, waveforms, dest)
                return
            else:
                data = format_inventory(self._merged_inventory(inputs), "dataless", self.losses)
        with open_output(dest, self.overwrite) as output:
            output.write(data)

    def _kept(self, source: Source, is_alone: bool, scratch: IO[bytes]) -> KeptInput:
        with open_input(source, self.strict) as opened:
            is_refused = self.edits.shift_ns or self.edits.quality  # which is said before any fault of the file
            if detect_format(opened) == "stationxml" and is_alone and not is_refused:
                selected = read_for_channels(opened, self.selection)
                return KeptInput("stationxml", opened.report, False, scratch, range(0), selected)
            return KeptInput.of(opened, scratch)

    def _is_a_copy_of_a_volume(self, inputs: list[KeptInput], has_records: bool) -> bool:
        """Tell whether one volume is to be written unchanged. It then keeps its own blockettes, byte for byte."""
        if self.edits or self.recalculate:
            return False
        changes = (self.selection, self.si_units, self.inventory, self.encoding, self.record_length, self.byte_order)
        if len(inputs) != 1 or inputs[0].format != "seed" or any(changes) or self.salvage or self.sort:
            return False
        return self.format == "seed" or (self.format == "dataless" and not has_records)

    def _metadata_alone(self, inputs: list[KeptInput], waveforms: list[KeptInput]) -> bytes:
        inventory = self._merged_inventory(inputs)
        for one in waveforms:
            self.losses.add(one.report.source or "the volume", "data records", "dropped")
        return format_inventory(inventory, self.format, self.losses, self.xml_version)

    def _write_full_volume(self, inputs: list[KeptInput], waveforms: list[KeptInput], dest: Destination) -> None:
        inventory = self._merged_inventory([one for one in inputs if one.format in METADATA_FORMATS])
        sources = (one.open() for one in waveforms)
        records = self._sorted_records(sources) if self.sort else self._records(sources)
        records = at_least_one(records, self.selection.nothing_found("data records"))
        with open_output(dest, self.overwrite) as output:
            full_volumes.write_full_volume(inventory, records, output, self.losses)

    def _merged_inventory(self, inputs: list[KeptInput]) -> Inventory:
        """Return the selected part of all the station metadata that were given."""
        if not inputs and not self.inventory:
            raise SeedError("a full SEED volume needs station metadata: give dataless SEED or StationXML as well")
        inventories: Iterable[Inventory] = (one.inventory() for one in inputs)
        if self.inventory:
            inventories = chain([self.inventory], inventories)
        inventory = combining.merge_inventories(inventories, self.losses, self.losses)
        if self.selection:
            inventory = combining.select_from(inventory, self.selection)
            if not inventory.networks:
                raise self.selection.nothing_found("channel epoch")
        if self.edits.renaming:
            inventory = metadata_edits.renamed(inventory, self.edits.renaming, self.format, self.losses)
        if self.recalculate:
            metadata_edits.recalculate_sensitivities(inventory, self.losses)
        if self.si_units:
            for old, new in units.normalise_units(inventory).items():
                Reporter().remark(f"the unit {old} is respelled as {new}")
        return inventory

    # Through traces

    def _through_traces(self, sources: Iterable[Source], dest: Destination) -> None:
        wanted, tolerance = self.selection, self._tolerance()
        if self.att:
            wanted, tolerance = reception.widened(self.selection), reception.tolerance(self.tolerance)
        with temporary_scratch(_SAMPLE_BYTES_IN_MEMORY) as scratch:
            traces = read_streams(
                sources,
                wanted,
                strict=self.strict,
                tolerance=tolerance,
                assume=self.assume,
                scratch=scratch,
                losses=self.losses,
                salvage=self.salvage,
                for_new_records=self.format in ("mseed", "mseed3"),
            )
            if self.att:
                traces = reception.corrected(traces, self.selection, self.strict, scratch)
            if self._changes_samples() or self.format != "geocsv":
                self._report_floats_in_counts(traces)
            results = at_least_one(self._treated(traces, scratch), self.selection.nothing_found("samples"))
            self._write_edited(results, {trace.id for trace in traces}, dest)

    def _treated(self, traces: list[TraceStream], scratch: IO[bytes]) -> Iterator[TraceStream]:
        """Yield the traces to write."""
        for trace in traces:
            if self._changes_samples():
                trace = replace(trace, floats_are_counts=False)
            if self.missing:
                yield from missing_samples.treated(trace, self.missing, self.max_gap, scratch)
            else:
                yield trace

    def _write_edited(self, traces: Iterable[TraceStream], ids: set[str], dest: Destination) -> None:
        inventory = self.inventory
        if inventory and self.edits.renaming:
            inventory = metadata_edits.renamed_like(inventory, ids, self.edits.renaming)
        traces = map(self.edits.edited_trace, traces)
        if self.missing != "split":  # which may give too many. Otherwise an edit is refused before anything is written
            traces = list(traces)
        packing = None
        if self.byte_order or self._changes_samples():  # SAC takes its byte order from it; new samples may need records
            packing = self._packing()
        if self.edits.quality:
            records = packed(traces, self.format, packing, self.losses)
            write_records(self.edits.with_quality(records), dest, overwrite=self.overwrite)
        else:
            write_streams(
                traces, dest, self.format, self.losses, packing, inventory, self.overwrite, self.geodetic_datum
            )

    def _report_floats_in_counts(self, traces: list[TraceStream]) -> None:
        """Tell of the traces whose table called their floats counts, which the output will not say."""
        for trace in traces:
            if trace.floats_are_counts:
                detail = "only the channel's metadata can say that they are counts"
                self.losses.add(trace.id, "unit Counts of floats", "dropped", detail)
