"""A SEED volume: control blockettes in logical records, and in full SEED the data records after them.

The SEED Reference Manual 2.4 describes it in chapters 2 and 3. A `Volume` holds the blockettes as the file has them,
and does not interpret them, so nothing is lost between reading and writing. `to_inventory.py` gives them meaning.
"""

from dataclasses import dataclass, field, replace

from ...base.errors import SeedError
from ..mseed.record import Record
from .arrangement import Arrangement
from .blockette import Blockette
from .long_blockettes import count_fir_coefficients
from .station_blockettes import ChannelIdentifier, StationIdentifier
from .volume_blockettes import VolumeOpening
from .volume_layout import lay_out

_LENGTH_EXPONENTS = range(8, 17)  # logical records of 256 to 65,536 bytes


@dataclass(repr=False)
class Volume:
    """A SEED volume, dataless or full, blockette by blockette. `seedkit.read_volume` returns one.

    Fields:
        blockettes    the control blockettes as stored: in file order, with long ones in parts and lookup codes not
                      followed. Their classes are in `seedkit.structures`.
        records       the data records of a full volume; empty for a dataless one
        source        the name of the file that it was read from, or None
        arrangement   where everything stood in that file, or None. Only `to_bytes` needs it.

    Two volumes are equal if their blockettes and records are. Both lists, and what is in them, may be edited.

    >>> import seedkit
    >>> from seedkit.structures import StationIdentifier, VolumeIdentifier
    >>> data = Volume([VolumeIdentifier(), StationIdentifier(network="XA", station="S12")]).to_bytes()
    >>> len(data), data[4096:4107]
    (8192, b'000002S 050')
    >>> volume = seedkit.read_volume(data)
    >>> [blockette.type for blockette in volume.blockettes]
    [10, 11, 50]
    >>> volume.blockettes[1].entries
    [StationEntry(station='S12', record=2)]
    >>> volume.to_bytes() == data
    True
    """

    blockettes: list[Blockette]
    records: list[Record] = field(default_factory=list)
    source: str | None = field(default=None, compare=False)
    arrangement: Arrangement | None = field(default=None, compare=False)

    @property
    def record_length(self) -> int:
        """The length of a logical record in bytes, as the first blockette 10, 8 or 5 states it.

        Raises SeedError if there is no such blockette, or if the length is not from 2**8 to 2**16.
        """
        for blockette in self.blockettes:
            if isinstance(blockette, VolumeOpening):
                if blockette.length_exponent not in _LENGTH_EXPONENTS:
                    raise SeedError(f"the record length exponent is {blockette.length_exponent}, expected 8 to 16")
                return 1 << blockette.length_exponent
        raise SeedError("a volume needs a blockette 10, 8 or 5 to open it")

    def to_bytes(self) -> bytes:
        """Return the volume as a file, built from the fields of its blockettes and records.

        While everything still fits where it stood, it goes there, and the file's oddities stay. Otherwise the volume
        is laid out anew, and its indexes are rewritten. A FIR filter that is new, or has gained or lost coefficients,
        has its `total` put right in place.

        Raise SeedError if a value does not fit its field, if there is no blockette 10, 8 or 5 to give the record
        length, or if a data record is not miniSEED 2 or is longer than a logical record.
        """
        count_fir_coefficients(self.blockettes)
        blockettes = self.blockettes
        records_are_as_read = False
        if self.arrangement is not None:
            records_are_as_read = self.arrangement.has_same_records(self.records)
            if records_are_as_read:
                data = self.arrangement.refill(blockettes, self.records)
                if data is not None:
                    return data
            if not self.arrangement.has_same_channel_count(blockettes):
                blockettes = _with_channels_recounted(blockettes)
        return b"".join(lay_out(blockettes, self.records, self.record_length, records_are_as_read))

    def __repr__(self) -> str:
        stations = sum(1 for blockette in self.blockettes if isinstance(blockette, StationIdentifier))
        return (
            f"<Volume: {len(self.blockettes)} blockettes, {stations} station epochs, {len(self.records)} data records>"
        )


def _with_channels_recounted(blockettes: list[Blockette]) -> list[Blockette]:
    """Return the blockettes with the number of channels put right, in a copy of each station that states one."""
    recounted = []
    counting_station = None
    for blockette in blockettes:
        if isinstance(blockette, StationIdentifier):
            counting_station = None
            if blockette.channel_count:
                counting_station = replace(blockette, channel_count=0)
                blockette = counting_station
        elif counting_station and isinstance(blockette, ChannelIdentifier):
            counting_station.channel_count = (counting_station.channel_count or 0) + 1
        recounted.append(blockette)
    return recounted
