"""SAC's binary waveform files, to and from a trace (SAC manual, "SAC Data File Format").

    header    632 bytes, laid out in `header.py`
    samples   `npts` floats of 32 bits
    footer    in version 7 only: some floats of the header again as doubles, beginning with `delta` and `b`

A file holds one evenly sampled trace. Its first sample lies `b` seconds after a *reference time* that is kept to the
millisecond. Since `b` and the period `delta` have only seven digits or so, the reader looks for the round values that
they stand for, and the writer reports what will not come back.
"""

from __future__ import annotations

import math
import struct
from array import array
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import IO, TYPE_CHECKING

from ...base import lazy
from ...base.errors import Reporter, SeedError
from ...base.files import Input
from ...base.rates import rate_from_float, to_single
from ...base.samples import ByteOrder, Numbers, Samples
from ...base.times import EARLIEST, LATEST, SECOND, format_time, join_time, split_time
from ...codecs import uncompressed
from ...model.losses import Losses
from ...model.trace import Trace, TraceStream, split_id
from ..binary_layout import STRUCT_PREFIX
from ..mseed.record import join_id
from ..scratch import CHUNK_SAMPLES, StoredSamples
from .header import (
    CODE_FIELDS,
    FOOTER_VERSION,
    HEADER_SIZE,
    PLAIN_VERSION,
    REFERENCE_TIME_FIELDS,
    TEXT_SIZE,
    UNSET,
    WORD_SIZE,
    Header,
    byte_order_of,
    offset_of,
)

if TYPE_CHECKING:
    from ...inventory import Channel, lengths
    from ...inventory import units as unit_names
else:
    lengths = lazy.module("...inventory.lengths", __package__)
    unit_names = lazy.module("...inventory.units", __package__)

_MILLISECOND = 1_000_000  # in nanoseconds

# Times outside these bounds, in seconds, are taken for damage.
_SHORTEST_PERIOD = 1e-12
_LONGEST_TIME = 1e12

_ROUND_RATE = 100_000  # a rate is round if its numerator times its denominator is no more than this
_CENTURY_OF_SHORT_YEARS = 1900
_MOST_SAMPLES = 2**31 - 1  # `npts` is a 32-bit integer

# SAC's enumerated values, by its names for them.
_ITIME = 1  # iftype: a time series
_IB = 9  # iztype: the reference time is the beginning of the data
_IUNKN = 5  # idep: unknown
_IDISP = 6  # idep: displacement
_IVEL = 7  # idep: velocity
_IACC = 8  # idep: acceleration
_IVOLTS = 50  # idep: volts

_UNITS_BY_IDEP = {_IDISP: "nm", _IVEL: "nm/s", _IACC: "nm/s**2", _IVOLTS: "V"}
_NANOMETRE = 1e-9
_IDEP_BY_DERIVATIVE = {0: _IDISP, 1: _IVEL, 2: _IACC}

# idep can only mean nanometres. So seedkit names the true units in kuser0, and marks that with this word in kuser1.
# Where the mark is, it overrules idep.
_UNITS_MARK = "units"

# Fields whose loss is none: a trace holds them, or they follow from the samples, or they are SAC's own housekeeping.
_NOT_LOST = {
    *REFERENCE_TIME_FIELDS,
    *CODE_FIELDS,
    *("delta", "b", "npts", "iftype", "leven"),
    *("e", "depmin", "depmax", "depmen"),
    *("nvhdr", "lovrok", "lcalda", "sb", "sdelta", "internal", "unused"),
}
# Values with which writers fill a field when they have nothing to say.
_SAYS_NOTHING = {
    "scale": (0, 1),
    "iztype": (_IUNKN, _IB),
    "idep": (_IUNKN, *_UNITS_BY_IDEP),  # which become the trace's units
    "ievtyp": (_IUNKN,),
    "norid": (0,),
    "nevid": (0,),
    "nwfid": (0,),
}
# Writers fill lpspol even when they know nothing of the polarity, and not alike. Their lcalda tells them apart, so
# these are pairs of lpspol and lcalda: seedkit's, and ObsPy's. In any other pair, lpspol is taken to be meant.
_DEFAULT_LOGICALS = ((False, True), (True, False))


def rate_of_period(delta: float) -> Fraction:
    """Return the exact rate in Hz that a period in seconds stands for.

    Many programs work out a 32-bit period with a last bit that is wrong. So where the float next to it is that of a
    round rate, that rate is taken. A period with more digits, from a footer, is taken at its word.

    >>> rate_of_period(0.03999999910593033), rate_of_period(0.04000000283122063)
    (Fraction(25, 1), Fraction(25, 1))
    """
    if to_single(delta) != delta:
        return _rate_of(delta, is_single=False)
    (bits,) = struct.unpack("<i", struct.pack("<f", delta))  # as integers, positive floats are in order
    for period in struct.unpack("<3f", struct.pack("<3i", bits, bits - 1, bits + 1)):
        if _SHORTEST_PERIOD < period < _LONGEST_TIME:
            rate = _rate_of(period, is_single=True)
            if rate.numerator * rate.denominator <= _ROUND_RATE:
                return rate
    return _rate_of(delta, is_single=True)


def _rate_of(delta: float, is_single: bool) -> Fraction:
    """Return the exact rate in Hz behind a period that was rounded to a 32-bit (`is_single`) or 64-bit float.

    The writer may have had a round period in mind, or a round rate. Where both give `delta`, the simpler one wins.

    >>> _rate_of(to_single(1 / 6.625), is_single=True)
    Fraction(53, 8)
    """
    period = rate_from_float(delta, is_single)  # the simplest fraction that rounds to delta
    rate = Fraction(f"{1 / delta:.7g}")
    delta_from_rate = float(1 / rate)
    if is_single:
        delta_from_rate = to_single(delta_from_rate)
    rate_is_simpler = rate.numerator * rate.denominator < period.numerator * period.denominator
    if delta_from_rate == delta and rate_is_simpler:
        return rate
    return 1 / period


# Reading


def read_sac(source: Input, scratch: IO[bytes], losses: Losses | None = None) -> list[TraceStream]:
    """Return the trace in a SAC file as a list of one, or an empty list if it has no samples.

    `source` must hold at least a header. The samples are added to the end of `scratch`. The source's reporter is told
    if the file's length does not suit its number of samples, and `losses` if the header says more than a trace can.
    Raises SeedError if the file is no evenly sampled time series, or if its times make no sense.
    """
    report = source.report
    start_of_file = source.offset
    header_bytes = source.read(HEADER_SIZE)
    order = byte_order_of(header_bytes)
    header = Header.from_bytes(header_bytes, order)
    count = header["npts"]
    samples = StoredSamples("f", _sample_chunks(source, count, order), scratch)
    footer = struct.Struct(f"{STRUCT_PREFIX[order]}dd")
    footer_bytes = source.read(footer.size)
    while source.read(CHUNK_SAMPLES * WORD_SIZE):
        pass  # of the rest, only the length matters
    file_size = source.offset - start_of_file

    if header["iftype"] not in (_ITIME, UNSET) or not header["leven"]:
        message = "the file is a spectrum or is unevenly sampled, expected an even time series"
        raise report.error(message, offset_of("iftype"))
    if count < 0:
        raise report.error(f"npts is {count}, expected a count of samples", offset_of("npts"))

    end_of_samples = HEADER_SIZE + WORD_SIZE * count
    has_footer = header["nvhdr"] == FOOTER_VERSION and file_size >= end_of_samples + footer.size
    if has_footer:
        delta, begin = footer.unpack(footer_bytes)
    else:
        delta = header["delta"]
        begin = header["b"]
        if file_size != end_of_samples:
            room = (file_size - HEADER_SIZE) / WORD_SIZE
            report.damage(f"npts is {count}, but the file has room for {room:g} samples", offset_of("npts"))
    if not (_SHORTEST_PERIOD < delta < _LONGEST_TIME and abs(begin) < _LONGEST_TIME):
        message = f"delta is {delta} and b is {begin}, expected a period and an offset in seconds"
        raise report.error(message, offset_of("delta"))

    if begin == UNSET:
        report.remark("b is not set: the first sample is taken to be at the reference time", offset_of("b"))
    start_ns = _reference_time_ns(header, report) + _begin_ns(begin)
    channel_id = _channel_id(header)
    rate = rate_of_period(delta)
    empty = Trace(channel_id, start_ns, rate, array("f"), _units(header))  # a Trace checks its fields
    trace = replace(TraceStream.of(empty), count=samples.count, chunks=samples.chunks)
    if trace.start_ns < EARLIEST or trace.end_ns > LATEST:
        raise report.error("the samples lie outside the years 1 to 9999", offset_of("delta"))
    if losses is not None and (dropped := _fields_dropped(header)):
        losses.add(channel_id, f"SAC header fields {', '.join(dropped)}", "dropped")
    return [trace] if trace.count else []


def _fields_dropped(header: Header) -> list[str]:
    """Return the names of the fields that say something for which a trace has no place."""
    fields = header.fields_set()
    if header["kuser1"] == _UNITS_MARK:
        del fields["kuser1"]
        fields.pop("kuser0", None)
    if (header["lpspol"], header["lcalda"]) in _DEFAULT_LOGICALS:
        del fields["lpspol"]
    return [
        name for name, value in fields.items() if name not in _NOT_LOST and value not in _SAYS_NOTHING.get(name, ())
    ]


def _sample_chunks(source: Input, count: int, order: ByteOrder) -> Iterator[Numbers]:
    """Yield the next `count` samples, or as many whole ones as there are."""
    for first in range(0, count, CHUNK_SAMPLES):
        data = source.read(WORD_SIZE * min(CHUNK_SAMPLES, count - first))
        if not data:
            return
        end_of_whole_words = len(data) - len(data) % WORD_SIZE
        yield uncompressed.unpack("f", data[:end_of_whole_words], order)


def _reference_time_ns(header: Header, report: Reporter) -> int:
    stated = tuple(header[name] for name in REFERENCE_TIME_FIELDS)
    year, day, hour, minute, second, millisecond = stated
    offset = offset_of("nzyear")
    if all(number == UNSET for number in stated):
        report.remark("the file has no reference time: taken to be 1970-01-01", offset)
        return 0
    if min(stated) < 0 or millisecond > 1000:
        raise report.error(f"the reference time is {stated}, expected year, day, h, min, s and ms", offset)
    if year < 100:
        report.remark(f"the year has two digits, {year:02}: taken to be {_CENTURY_OF_SHORT_YEARS + year}", offset)
        year += _CENTURY_OF_SHORT_YEARS
    try:
        return join_time(year, day, hour, minute, second, millisecond * _MILLISECOND)
    except SeedError as error:
        raise report.error(error.message, offset) from None


def _begin_ns(begin: float) -> int:
    """Return `b` in nanoseconds. From a millisecond on, it is rounded to whole microseconds."""
    if begin == UNSET:
        return 0
    decimals = 9 if abs(begin) < 1e-3 else 6
    return int(round(Fraction(begin), decimals) * SECOND)


def _channel_id(header: Header) -> str:
    codes = [header[name] for name in CODE_FIELDS]
    return join_id(*codes).replace(".--.", "..")  # two hyphens are a common spelling of the blank location code


def _units(header: Header) -> str | None:
    if header["kuser1"] == _UNITS_MARK:
        return str(header["kuser0"]) or None
    return _UNITS_BY_IDEP.get(header["idep"])


# Writing


def format_sac_header(trace: TraceStream, channel: Channel | None, order: ByteOrder, losses: Losses) -> bytes:
    """Return the header of a trace's SAC file of version 6, in the byte order "big" or "little".

    `channel`, if given, supplies the station's place, the orientation, the instrument and the sensitivity. `losses` is
    told of all that is rounded or shortened. Raises SeedError for a sample, a length or a rate that SAC cannot hold.

    >>> import seedkit
    >>> trace = TraceStream.of(seedkit.Trace("IU.ANMO.00.BHZ", "2019-02-11", 20, [3, 1, 4]))
    >>> data = format_sac_header(trace, None, "little", Losses()) + b"".join(format_sac_samples(trace, "little"))
    >>> len(data)
    644
    >>> seedkit.read(data)
    [<Trace IU.ANMO.00.BHZ from 2019-02-11T00:00:00.000000Z, 20 Hz, 3 float32 samples>]
    """
    if trace.count > _MOST_SAMPLES:
        raise SeedError(f"{trace.id} has {trace.count:,} samples, and SAC holds {_MOST_SAMPLES:,}: select less time")
    header = Header()
    header["nvhdr"] = PLAIN_VERSION
    header["iftype"] = _ITIME
    header["leven"] = True
    header["lovrok"] = True
    header["lcalda"] = True

    _report_rounding(trace, losses)
    _set_sample_summary(header, trace)
    _set_times(header, trace, losses)
    header["idep"] = _idep_of(trace.units)
    if channel:
        _set_station(header, channel, is_counts=not trace.units)
    _set_texts(header, trace, channel, losses)
    return header.to_bytes(order)


def format_sac_samples(trace: TraceStream, order: ByteOrder) -> Iterator[bytes]:
    """Yield what follows the header, piece by piece."""
    for chunk in trace.chunks():
        yield uncompressed.pack("f", _as_singles(chunk), order)


def _as_singles(chunk: Samples) -> array[float]:
    return array("f", list(chunk))  # which is several times faster from a list than from an array of another type


def _report_rounding(trace: TraceStream, losses: Losses) -> None:
    """Report the largest change that 32-bit floats make to a sample. NaN and infinity are stored as they are."""
    worst = 0.0
    for chunk in trace.chunks():
        singles = _as_singles(chunk)
        if singles != chunk:
            changes = (abs(exact - single) for exact, single in zip(chunk, singles) if math.isfinite(exact))
            worst = max(worst, max(changes, default=0))
    if math.isinf(worst):
        raise SeedError(f"{trace.id} has a sample too large for SAC's 32-bit floats")
    if worst:
        losses.add(trace.id, "samples", "rounded", f"to SAC's 32-bit floats, by up to {worst:.2g}")


def _set_sample_summary(header: Header, trace: TraceStream) -> None:
    """Set the number of samples, and the least, the greatest and the mean of those that are finite."""
    header["npts"] = trace.count
    least, greatest = math.inf, -math.inf
    total, finite_count = 0.0, 0
    for chunk in trace.chunks():
        finite = list(filter(math.isfinite, _as_singles(chunk)))
        least = min(least, min(finite, default=least))
        greatest = max(greatest, max(finite, default=greatest))
        finite_count += len(finite)
        total += math.fsum(finite)
    if finite_count:
        header["depmin"] = least
        header["depmax"] = greatest
        header["depmen"] = total / finite_count


def _set_times(header: Header, trace: TraceStream, losses: Losses) -> None:
    """Set the period and the start. The reference time takes the start's whole milliseconds, and `b` the rest."""
    delta = to_single(float(1 / trace.rate))
    if not _SHORTEST_PERIOD < delta < _LONGEST_TIME:
        raise SeedError(f"{trace.id} has a rate of {float(trace.rate)} Hz, which SAC cannot hold")
    if rate_of_period(delta) != trace.rate:
        losses.add(trace.id, "sample rate", "rounded", f"{trace.rate} Hz to a 32-bit period")
    header["delta"] = delta

    year, day, hour, minute, second, nanosecond = split_time(trace.start_ns)
    if year < 100:
        losses.add(trace.id, "year", "changed", f"SAC's readers take {year} for {_CENTURY_OF_SHORT_YEARS + year}")
    millisecond, begin_ns = divmod(nanosecond, _MILLISECOND)
    for name, number in zip(REFERENCE_TIME_FIELDS, (year, day, hour, minute, second, millisecond)):
        header[name] = number
    header["iztype"] = _IB

    begin = begin_ns / SECOND
    if round(to_single(begin) * SECOND) != begin_ns:
        losses.add(trace.id, "start time", "rounded", format_time(trace.start_ns))
    header["b"] = begin
    header["e"] = begin + float((trace.count - 1) / trace.rate)


def _idep_of(units: str | None) -> int:
    """Return SAC's number for these units. Of ground motion, it has one only for nanometres."""
    if not units:
        return _IUNKN
    motion = unit_names.ground_motion(units)
    if motion:
        derivative, metres = motion
        return _IDEP_BY_DERIVATIVE[derivative] if metres == _NANOMETRE else _IUNKN
    if unit_names.si_spelling(units) == "V":
        return _IVOLTS
    return _IUNKN


def _set_station(header: Header, channel: Channel, is_counts: bool) -> None:
    header["stla"] = channel.latitude
    header["stlo"] = channel.longitude
    header["stel"] = lengths.in_metres(channel.elevation)
    header["stdp"] = lengths.in_metres(channel.depth)
    header["cmpaz"] = channel.azimuth
    if channel.dip is not None:
        header["cmpinc"] = channel.dip + 90  # SEED measures down from the horizontal, and SAC from straight up
    response = channel.response
    if is_counts and response and response.is_linear and response.sensitivity:
        header["scale"] = response.sensitivity.value


def _set_texts(header: Header, trace: TraceStream, channel: Channel | None, losses: Losses) -> None:
    texts = dict(zip(CODE_FIELDS, split_id(trace.id)))
    if channel:
        texts["kinst"] = channel.instrument[:TEXT_SIZE].strip()
        if len(channel.instrument) > TEXT_SIZE:
            losses.add_unheld(trace.id, f"the instrument's name beyond {TEXT_SIZE} characters")
    if trace.units:
        texts["kuser0"] = trace.units
        texts["kuser1"] = _UNITS_MARK
    for name, text in texts.items():
        header[name] = text.replace("\N{MICRO SIGN}", "u").replace("\N{GREEK SMALL LETTER MU}", "u")
        if len(text) > TEXT_SIZE:
            losses.add(trace.id, name, "shortened", f"{text} to {TEXT_SIZE} characters")
        elif header[name] != text:  # SAC's texts are ASCII, and are padded with spaces
            losses.add(trace.id, name, "changed", f"{text!r} to {header[name]!r}")
