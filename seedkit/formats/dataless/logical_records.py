"""The logical record, and packing blockettes and data records into it (SEED Reference Manual 2.4, chapter 3).

A volume is a run of logical records of one length, which is a power of two and usually 4096 bytes. One that holds
control blockettes is laid out like this:

    offset   bytes
    0        6       sequence number, from 000001
    6        1       the letter of its header: V, A, S or T
    7        1       "*" if it carries on the header of the record before, or else a space
    8        rest    the *body*: blockettes back to back, and then spaces

A blockette that does not fit runs on in the next record's body. Each kind of header, each station and each time span
starts a fresh record. Data records may be shorter than a logical record, and then several share one.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...base.errors import SeedError
from ..mseed.record import Record
from ..mseed.record2 import Record2
from .blockette import Blockette
from .declarations import TYPE_AND_LENGTH_WIDTH
from .long_blockettes import split_long
from .station_blockettes import StationIdentifier
from .volume_blockettes import TimeSpan

SEQUENCE_NUMBER_WIDTH = 6
CONTINUATION_OFFSET = 7
RECORD_HEADER_SIZE = 8  # the bytes before the body

_LAST_SEQUENCE_NUMBER = 999_999
_ORDER_OF_HEADERS = "VAST"

# The blockettes of one control header: the volume's, the dictionaries', one station's or one time span's.
Header = list[Blockette]


class Place(NamedTuple):
    """Where a data record stands in a volume. Both numbers count from 1."""

    record: int  # the logical record
    subrecord: int  # the data record within it


def header_letter(blockette_type: int) -> str:
    """Return the letter of the control header that holds blockettes of this type."""
    if blockette_type < 30:
        return "V"
    if blockette_type < 50:
        return "A"
    if blockette_type < 70:
        return "S"
    return "T"


def group_into_headers(blockettes: Iterable[Blockette]) -> list[Header]:
    """Return the headers in the order V, A, S, T. Blockettes with the same letter keep their order."""
    in_order = sorted(blockettes, key=lambda blockette: _ORDER_OF_HEADERS.index(header_letter(blockette.type)))
    headers: list[Header] = []
    previous_letter = None
    for blockette in in_order:
        letter = header_letter(blockette.type)
        if letter != previous_letter or blockette.type in (StationIdentifier.type, TimeSpan.type):
            headers.append([])
        headers[-1].append(blockette)
        previous_letter = letter
    return headers


def record_bodies(header: Header, record_length: int) -> list[bytes]:
    """Return the body of each logical record that a header takes."""
    body_length = record_length - RECORD_HEADER_SIZE
    packed = bytearray()
    for blockette in header:
        for part in split_long(blockette):
            room_left = _bytes_to_next_multiple(len(packed), body_length)
            if room_left < TYPE_AND_LENGTH_WIDTH:  # a blockette's type and length are never divided between two records
                packed += b" " * room_left
            packed += part.to_bytes()
    packed += b" " * _bytes_to_next_multiple(len(packed), body_length)
    return [bytes(packed[start : start + body_length]) for start in range(0, len(packed), body_length)]


def control_record(number: int, letter: str, body: bytes, *, is_continuation: bool) -> bytes:
    """Return a whole logical record of a control header."""
    continuation_flag = b"*" if is_continuation else b" "
    return _sequence_number(number) + letter.encode() + continuation_flag + body


def data_offsets(records: Iterable[Record], record_length: int) -> Iterator[tuple[Record, int]]:
    """Yield each data record with the byte at which it stands, counted from the first logical record of data.

    Raise SeedError for a record that is not miniSEED 2, or is longer than a logical record.
    """
    offset = 0
    for record in records:
        if not isinstance(record, Record2) or record.length > record_length:
            raise SeedError(
                f"{record.id}: a volume of {record_length}-byte records holds only miniSEED 2 no longer than that"
            )
        # A record that starts at a multiple of its own length lies within one logical record.
        offset += _bytes_to_next_multiple(offset, record.length)
        yield record, offset
        offset += record.length


def pack_data_records(records: Iterable[Record], record_length: int, first_number: int) -> Iterator[bytes]:
    """Yield, piece by piece, the logical records that hold `records`. They are numbered from `first_number`."""

    def number_at(offset: int) -> int:
        return first_number + offset // record_length

    end = 0  # of the last record
    for record, offset in data_offsets(records, record_length):
        filler = _filler(offset - end, number_at(end))
        yield filler + _sequence_number(number_at(offset)) + record.to_bytes()[SEQUENCE_NUMBER_WIDTH:]
        end = offset + record.length
    yield _filler(_bytes_to_next_multiple(end, record_length), number_at(end))


def place_at(offset: int, data_record_length: int, logical_record_length: int) -> Place:
    """Return the place of the data record that starts at byte `offset`. Its logical record counts from 0."""
    logical_record, offset_within = divmod(offset, logical_record_length)
    return Place(logical_record, offset_within // data_record_length + 1)


def _filler(size: int, number: int) -> bytes:
    """Return `size` bytes that readers skip: a sequence number and spaces, which the manual calls a noise record."""
    return _sequence_number(number).ljust(size)[:size]


def _sequence_number(number: int) -> bytes:
    """Return a record's number in six digits. After 999999 comes 000001."""
    return b"%06d" % ((number - 1) % _LAST_SEQUENCE_NUMBER + 1)


def _bytes_to_next_multiple(size: int, unit: int) -> int:
    """Return what must be added to `size` to make it a multiple of `unit`: 0 if it is one."""
    return -size % unit
