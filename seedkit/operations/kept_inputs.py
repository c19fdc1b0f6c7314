"""Inputs that a conversion reads twice, as it does a full SEED volume: for its metadata, and for its records.

An input may be a pipe, which cannot be read again. So its bytes wait in a scratch stream, and only the input that is
being read is in memory.
"""

from __future__ import annotations

import io
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

from ..base.errors import Reporter
from ..base.files import Input
from ..formats.detection import detect_format
from .reading import has_waveforms, read_inventory

if TYPE_CHECKING:
    from ..inventory import Inventory


@dataclass
class KeptInput:
    """An input that can be opened any number of times."""

    format: str
    report: Reporter
    has_waveforms: bool
    scratch: IO[bytes]
    offsets: range  # of its bytes in the scratch stream
    selected: Inventory | None = None  # in the place of those, for StationXML that was read at once

    @classmethod
    def of(cls, source: Input, scratch: IO[bytes]) -> KeptInput:
        """Read all of an open source, and add it to `scratch`."""
        found = detect_format(source)
        data = source.read_all()
        start = scratch.seek(0, io.SEEK_END)
        scratch.write(data)
        offsets = range(start, start + len(data))
        return cls(found, source.report, has_waveforms(Input.of(data, source.report)), scratch, offsets)

    def data(self) -> bytes:
        """Return all its bytes."""
        self.scratch.seek(self.offsets.start)
        return self.scratch.read(len(self.offsets))

    def open(self) -> Input:
        """Return the input, to be read from its start."""
        return Input.of(self.data(), self.report)

    def inventory(self) -> Inventory:
        """Return its station metadata."""
        return self.selected or read_inventory(self.open())
