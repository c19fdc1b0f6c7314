"""Any files to one format, by the way that keeps the most: whole records where it can, else traces or an inventory."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING

from seedkit.errors import Reporter, SeedError
from seedkit.files import Destination, Source, open_input, open_output
from seedkit.losses import Losses
from seedkit.mseed.assembly import selected
from seedkit.mseed.reader import Assumptions
from seedkit.mseed.record import Record
from seedkit.reading import read_inventory, read_streams, records_of
from seedkit.selection import EVERYTHING, Selection
from seedkit.writing import INVENTORY_FORMATS, format_inventory, write_records, write_streams

if TYPE_CHECKING:
    from seedkit.inventory import Inventory

_SAMPLES_IN_MEMORY = 1 << 23  # bytes; more wait in a temporary file


@dataclass
class Conversion:
    """What is None is left as the input has it, or else is the format's usual choice."""

    format: str
    selection: Selection = EVERYTHING
    encoding: str | None = None
    record_length: int | None = None
    byte_order: str | None = None
    inventory: Inventory | None = None
    geodetic_datum: str | None = None
    xml_version: str | None = None
    si_units: bool = False
    assume: Assumptions | None = None
    strict: bool = False
    overwrite: bool = False
    losses: Losses = field(init=False)

    def __post_init__(self) -> None:
        self.losses = Losses(self.strict)

    def run(self, sources: list[Source], dest: Destination) -> None:
        if self.format in INVENTORY_FORMATS:
            self._to_metadata(sources, dest)
        elif self.format == "mseed":
            write_records(self._records(sources), dest, overwrite=self.overwrite)
        else:
            self._to_traces(sources, dest)

    def _nothing_found(self, what: str) -> SeedError:
        return SeedError(f"the selection matches no {what}" if self.selection else f"the input has no {what}")

    def _to_traces(self, sources: list[Source], dest: Destination) -> None:
        with SpooledTemporaryFile(_SAMPLES_IN_MEMORY) as scratch:
            traces = read_streams(sources, self.selection, strict=self.strict, assume=self.assume, scratch=scratch)
            if not traces:
                raise self._nothing_found("samples")
            write_streams(
                traces, dest, self.format, self.losses, None, self.inventory, self.overwrite, self.geodetic_datum
            )

    def _records(self, sources: list[Source]) -> Iterator[Record]:
        from seedkit.mseed.packing import Packing, numbered
        from seedkit.mseed.repacking import repack

        packing = Packing(2, self.encoding, self.record_length, self.byte_order)  # type: ignore[arg-type]
        records: Iterator[Record] = chain.from_iterable(map(self._records_of, sources))
        if packing != Packing(packing.version):
            records = numbered(repack(records, packing, self.losses, self.strict))
        if (first := next(records, None)) is None:
            raise self._nothing_found("data records")
        yield first
        yield from records

    def _records_of(self, source: Source) -> Iterator[Record]:
        from seedkit.mseed.repacking import cut_record

        with open_input(source, self.strict) as opened:
            for record, indices in selected(records_of(opened, self.assume), self.selection):
                try:
                    parts = [record] if indices is None else cut_record(record, indices, self.losses)
                except SeedError as error:
                    Reporter(error.source, self.strict).damage(f"{error.message}; the record is skipped", error.offset)
                    continue
                yield from parts

    def _to_metadata(self, sources: list[Source], dest: Destination) -> None:
        from seedkit.inventory.combining import merge_inventories, select_from
        from seedkit.inventory.units import normalise_units

        with ExitStack() as stack:
            opened = [stack.enter_context(open_input(source, self.strict)) for source in sources]
            inventory = merge_inventories([read_inventory(source) for source in opened], self.losses)
        if self.selection:
            inventory = select_from(inventory, self.selection)
            if not inventory.networks:
                raise self._nothing_found("channel epoch")
        for old, new in normalise_units(inventory).items() if self.si_units else ():
            Reporter().remark(f"the unit {old} is respelled as {new}")
        data = format_inventory(inventory, self.format, self.losses, self.xml_version)
        with open_output(dest, self.overwrite) as output:
            output.write(data)
