"""An inventory and data records to a full SEED volume (SEED Reference Manual 2.4, chapters 2 and 3).

The control headers are those of a dataless volume, but they must agree with the data that follow. The time span
headers are made later, when the volume is laid out (`time_spans.py`).
"""

from copy import deepcopy

from ...base.times import EARLIEST, LATEST
from ...inventory import Inventory
from ...inventory.epochs import covering_epochs, epochs_by_id
from ...model.losses import Losses
from ..mseed.record import Record
from . import seed_only
from .blockette import Blockette
from .data_formats import DATA_FORMATS, GAIN_RANGED_FAMILY, DataFormat
from .from_inventory import from_inventory
from .volume import Volume
from .volume_blockettes import VolumeIdentifier

_USUAL_RECORD_LENGTH = 4096  # of a logical record, in bytes


def full_volume(inventory: Inventory, records: list[Record], losses: Losses) -> Volume:
    """Return a volume of an inventory and at least one data record, with the records in order of channel and time.

    The inventory is not changed. What SEED cannot hold of it is added to `losses`.
    """
    headers = HeadersForRecords(inventory)
    for record in records:
        headers.describe(record)
    return Volume(headers.blockettes(losses), sorted(records, key=lambda record: (record.id, record.start_ns)))


class HeadersForRecords:
    """The control headers of an inventory, made to agree with data records that are shown to it one by one."""

    def __init__(self, inventory: Inventory) -> None:
        self._inventory = deepcopy(inventory)
        self._epochs = epochs_by_id([self._inventory])
        self._logical_record_length = _USUAL_RECORD_LENGTH
        self._start_ns = LATEST
        self._end_ns = EARLIEST

    def describe(self, record: Record) -> None:
        """Let the record's channel state its encoding and length, and make the volume wide and long enough for it."""
        candidates = self._epochs.get(record.id, [])
        for _, channel in covering_epochs(candidates, record.id, record.start_ns, record.rate, record.sample_count):
            channel.seed_only[seed_only.DATA_FORMAT] = _data_format(record)
            channel.seed_only[seed_only.RECORD_LENGTH_EXPONENT] = _exponent_of(record.length)
        self._logical_record_length = max(self._logical_record_length, record.length)
        self._start_ns = min(self._start_ns, record.start_ns)
        self._end_ns = max(self._end_ns, record.end_ns)

    def blockettes(self, losses: Losses) -> list[Blockette]:
        """Return the headers, once all the records have been described."""
        blockettes = from_inventory(self._inventory, losses)
        opening = blockettes[0]
        assert isinstance(opening, VolumeIdentifier)
        opening.length_exponent = _exponent_of(self._logical_record_length)
        opening.start_ns = self._start_ns
        opening.end_ns = self._end_ns
        return blockettes


def _data_format(record: Record) -> DataFormat:
    if record.encoding_code in DATA_FORMATS:
        return DATA_FORMATS[record.encoding_code]
    # The encodings without a description are those of old networks, most of which are gain-ranged.
    return DataFormat(record.encoding, GAIN_RANGED_FAMILY, keys=())


def _exponent_of(length: int) -> int:
    """Return the power of two that a record's length is: 12 for 4096."""
    return length.bit_length() - 1
