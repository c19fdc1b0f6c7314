"""From counts to physical units, by the response of each channel epoch.

A digitiser gives *counts*, and a channel's response says how many counts one unit of input makes (SEED Reference
Manual 2.4, appendix C). There are two ways back:

- A seismometer answers differently at each frequency. The spectrum of the counts is divided by the response, which
  `dsp/deconvolution.py` does.
- A thermometer or a voltmeter answers alike at all. Each sample is converted on its own, by the sensitivity or a
  polynomial, which keeps the mean and the ends of the trace.

This module chooses between them, piece by piece. calibration_doubts.py has the reasons to distrust the result.

Days that follow on without a gap make one piece, however many they are. So pieces come and go as streams of chunks.
"""

import math
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, replace
from itertools import chain
from numbers import Real
from typing import Literal, NamedTuple

from ..base.errors import Reporter, SeedError
from ..base.samples import TEXT, Numbers
from ..dsp.deconvolution import Ends, WaterLevel
from ..dsp.ends import mean_of
from ..dsp.long_deconvolution import remove_response_in_chunks
from ..formats.scratch import seekable, temporary_scratch
from ..inventory import Channel, Coefficients, Filter, Inventory, PolesZeros, Response, ResponseList
from ..inventory.arguments import check_inventory
from ..inventory.epochs import EpochFinder, runs_that_differ
from ..inventory.units import ground_motion, si_spelling
from ..missions.apollo.channels import TIMING_NOTE, is_timing
from ..missions.missing_values import missing_value
from ..model.arguments import each_trace
from ..model.trace import Trace, TraceStream, split_id
from .calibration_doubts import Doubts, overlap_doubts, pass_band_doubts, sensitivity_doubts
from .unbroken import interpolated_pieces

Output = Literal["disp", "vel", "acc"]

_OUTPUT_UNITS = {"disp": "m", "vel": "m/s", "acc": "m/s**2"}
# Above this part of the Nyquist frequency a digitiser removes the signal on purpose, so nothing there is missed.
_PASSED_BELOW_NYQUIST = 0.8
_TIME_DERIVATIVES = {"disp": 0, "vel": 1, "acc": 2}  # of displacement
_MOTION_INSTRUMENTS = ("H", "L", "N")  # seismometers and accelerometers (SEED Reference Manual 2.4, appendix A)

# The taper at each end. A shorter one would spread the longest waves of the pass band over other frequencies.
_TAPERED_PERIODS = 3
_MOST_TAPERED = 0.1  # of a piece
# Without a pre-filter no frequency is named, so the taper is a minute, or enough samples to be smooth.
_PLAIN_TAPER_SECONDS = 60
_PLAIN_TAPER_SAMPLES = 20
_MOST_TAPERED_PLAINLY = 0.025
_LEAST_GUESSES = 256


@dataclass(frozen=True)
class Settings:
    """How to calibrate. The fields are the arguments of `calibrate`. Raises SeedError if one makes no sense."""

    output: Output | None
    pre_filter: Sequence[float] | None
    water_level: WaterLevel
    taper: float | None
    max_gap: float
    strict: bool

    def __post_init__(self) -> None:
        if self.output not in (None, *_OUTPUT_UNITS):
            raise SeedError(f"the output is {self.output!r}, expected one of {', '.join(_OUTPUT_UNITS)}")
        if self.pre_filter is not None and not _is_four_rising(self.pre_filter):
            shown = list(self.pre_filter) if isinstance(self.pre_filter, Sized) else self.pre_filter
            raise SeedError(f"the pre-filter is {shown}, expected four rising frequencies")
        if self.water_level not in (None, "auto") and not _is_zero_or_more(self.water_level):
            raise SeedError(f"the water level is {self.water_level!r}, expected 0 or more decibels, 'auto' or None")
        if self.taper is not None and not _is_zero_or_more(self.taper):
            raise SeedError(f"the taper is {self.taper!r}, expected 0 or more seconds")


class Calibrated(NamedTuple):
    """A piece in physical units, and the seconds that were tapered at each of its ends."""

    trace: TraceStream
    tapered_seconds: float


class _Values(NamedTuple):
    """The samples of a piece in physical units, and how many at each end were tapered."""

    chunks: Callable[[], Iterable[Numbers]]
    tapered: int = 0

    def changed(self, change: Callable[[float], float]) -> "_Values":
        """Return the same with a function applied to each sample."""
        return _Values(lambda: (array("d", map(change, chunk)) for chunk in self.chunks()), self.tapered)


def calibrate(
    traces: Trace | Iterable[Trace],
    inventory: Inventory,
    output: Output | None = None,
    *,
    pre_filter: Sequence[float] | None = None,
    water_level: WaterLevel = "auto",
    max_gap: float = 2.0,
    taper: float | None = None,
    strict: bool = False,
) -> list[Trace]:
    """Turn counts into ground motion in metres and seconds, or into any other quantity in its own units.

    Args:
        traces: One trace or several, in counts. They are not changed. Apollo's ATT is passed over, with a SeedWarning.
        inventory: Station metadata with a response for every sample.
        output: For ground motion: "disp" gives m, "vel" m/s and "acc" m/s**2. By default "vel". A channel that
            cannot become what is asked for keeps its own quantity, with a SeedWarning.
        pre_filter: Four rising frequencies in Hz. What lies between the middle two is kept, what lies outside the
            outer two is removed, and the flanks are tapered.
        water_level: In decibels below the response's peak. Where the response is weaker, it is taken to be this
            strong, so that noise is not blown up. None turns that off. "auto" is 60, or as many more as leave the
            pre-filter's pass band untouched.
        max_gap: Apollo's missing samples are interpolated over at most this many seconds. A longer gap splits a trace.
        taper: The seconds to taper at each end of each piece whose spectrum is divided. By default three periods of the
            pre-filter's second frequency, but at most 10% of the piece. Without a pre-filter, a minute but at most
            2.5%. Only ground motion is tapered by default.
        strict: Raise SeedError at a doubt about the result, rather than issue a SeedWarning.

    Returns:
        Traces of 64-bit floats with their `units` set. A trace is split where its response changes.

    Raises:
        SeedError: A trace is text or already calibrated, a sample has no response, or an argument makes no sense.

    >>> import seedkit
    >>> from seedkit.inventory import Channel, Inventory, Network, Response, Sensitivity, Station, Units
    >>> response = Response(sensitivity=Sensitivity(50.0, 0.0, Units("V"), Units("count")))
    >>> station = Station("STA", channels=[Channel("VEC", response=response)])
    >>> inventory = Inventory([Network("XX", stations=[station])])
    >>> (volts,) = seedkit.calibrate(seedkit.Trace("XX.STA..VEC", "2019-042", 0.1, [100, 125]), inventory)
    >>> list(volts.samples), volts.units
    ([2.0, 2.5], 'V')
    """
    settings = Settings(output, pre_filter, water_level, taper, max_gap, strict)
    counts = list(each_trace(traces))
    for note in timing_notes(trace.id for trace in counts):
        Reporter().remark(note)
    return [piece.trace.load() for piece in calibrate_pieces(map(TraceStream.of, counts), inventory, settings)]


def timing_notes(ids: Iterable[str]) -> list[str]:
    """Return a note for each of these channels that a calibration passes over."""
    return [f"{channel_id} {TIMING_NOTE}" for channel_id in sorted(set(ids)) if is_timing(channel_id)]


def calibrate_pieces(traces: Iterable[TraceStream], inventory: Inventory, settings: Settings) -> Iterator[Calibrated]:
    """Yield what `calibrate` returns, and with each piece how much of it was tapered. Doubts are told after the last.

    A piece may be worked out only as its chunks are asked for, and afresh each time. Take them once, before the next.
    """
    check_inventory(inventory)
    finder = EpochFinder(inventory)
    doubts = Doubts(settings.strict)
    for trace in traces:
        if is_timing(trace.id):
            continue
        _refuse_all_but_counts(trace)
        epochs = finder.during(trace)
        for doubt in overlap_doubts(trace, epochs):
            doubts.add(trace.id, doubt)
        for piece, channel in _pieces(trace, epochs, settings.max_gap):
            try:
                yield _calibrate_piece(piece, channel, settings, doubts)
            except (SeedError, ArithmeticError) as error:
                raise SeedError(f"{trace.id}: {error}") from None
            doubts.check_counts(piece, channel)
    doubts.tell()


def _pieces(trace: TraceStream, epochs: list[Channel], max_gap: float) -> Iterator[tuple[TraceStream, Channel]]:
    """Yield the parts of a trace that have no sample missing and one response, each with its epoch."""
    with temporary_scratch() as scratch:
        unbroken: Iterable[TraceStream] = [trace]
        if missing_value(trace.id) is not None:
            unbroken = interpolated_pieces(trace, max_gap, scratch)
        for part in unbroken:
            runs = runs_that_differ(part, epochs, lambda channel: channel.response)
            if len(runs) > 1:  # or each piece would go through all the samples before it
                part = seekable(part, scratch)
            for indices, channel in runs:
                yield part.part(indices.start, indices.stop), channel


def _is_zero_or_more(value: object) -> bool:
    return isinstance(value, Real) and float(value) >= 0


def _is_four_rising(frequencies: Sequence[float]) -> bool:
    if not isinstance(frequencies, Sized) or len(frequencies) != 4:
        return False
    low_stop, low_pass, high_pass, high_stop = frequencies
    return 0 <= low_stop < low_pass <= high_pass < high_stop


def _refuse_all_but_counts(trace: TraceStream) -> None:
    if trace.units:
        raise SeedError(f"{trace.id} is already in {trace.units}")
    if trace.sample_type == TEXT or not trace.rate:
        raise SeedError(f"{trace.id} is not a time series")


def _calibrate_piece(trace: TraceStream, channel: Channel, settings: Settings, doubts: Doubts) -> Calibrated:
    """Calibrate a trace that has one response from end to end."""
    response = channel.response
    if not response:
        raise SeedError("the metadata give it no response; leave it out of the selection")
    if settings.pre_filter:
        _check_pass_band(trace, settings.pre_filter)
    if not response.input_units or not response.input_units.name:
        raise SeedError("the response names no input units")
    input_units = response.input_units.name

    output = settings.output or "vel"
    motion = ground_motion(input_units)
    if motion:
        recorded_derivatives, metres_per_unit = motion
        if response.is_linear:
            derivatives = _TIME_DERIVATIVES[output] - recorded_derivatives  # negative to integrate
            values = _motion(trace, response, derivatives, settings, doubts)
            units = _OUTPUT_UNITS[output]
        else:
            values = _sample_by_sample(trace, response, settings, doubts)
            units = list(_OUTPUT_UNITS.values())[recorded_derivatives]
        if metres_per_unit != 1:
            values = values.changed(lambda value: value * metres_per_unit)
    else:
        values = _other_quantity(trace, response, settings, doubts)
        units = si_spelling(input_units)

    *_, channel_code = split_id(trace.id)
    motion_is_expected = settings.output or motion or channel_code[1:2] in _MOTION_INSTRUMENTS
    if motion_is_expected and units != _OUTPUT_UNITS[output]:
        reason = "its response is a polynomial" if motion else "its response is not to a known unit of ground motion"
        doubts.add(trace.id, f"the result is in {units} and not {_OUTPUT_UNITS[output]}, as {reason}")
    result = replace(trace, sample_type="d", chunks=values.chunks, units=units, floats_are_counts=False)
    return Calibrated(result, float(values.tapered / trace.rate))


def _motion(trace: TraceStream, response: Response, derivatives: int, settings: Settings, doubts: Doubts) -> _Values:
    """Return ground motion, in the response's unit of length."""
    if derivatives or settings.pre_filter or _depends_on_frequency(response):
        return _deconvolved(trace, response, derivatives, Ends(_taper_length(trace, settings)), settings, doubts)
    return _sample_by_sample(trace, response, settings, doubts)


def _other_quantity(trace: TraceStream, response: Response, settings: Settings, doubts: Doubts) -> _Values:
    """Return what is not ground motion, such as a pressure or a temperature, in the response's input units."""
    if not _depends_on_frequency(response):
        return _sample_by_sample(trace, response, settings, doubts)
    ends = Ends(_taper_length(trace, settings))
    if settings.taper is None:  # a slow quantity is far from its mean at the ends, and a taper would pull it there
        ends = Ends(max(2 * ends.length, _LEAST_GUESSES), guessed=True)
    result = _deconvolved(trace, response, 0, ends, settings, doubts)
    if settings.pre_filter:
        return result
    # Deconvolution removes the mean. But a pressure's mean is a measurement and no offset, so it is put back.
    gain_at_0_hz = response.evaluate([0])[0].real
    if not gain_at_0_hz or not math.isfinite(gain_at_0_hz):
        return result
    mean = mean_of(trace) / gain_at_0_hz
    return result.changed(lambda value: value + mean)


def _taper_length(trace: TraceStream, settings: Settings) -> int:
    """Return how many samples to taper at each end."""
    count, rate = trace.count, float(trace.rate)
    if settings.taper is not None:
        length = min(settings.taper * rate, count // 2)
    elif settings.pre_filter:
        _, low_pass, _, _ = settings.pre_filter
        length = min(_TAPERED_PERIODS / low_pass * rate, _MOST_TAPERED * count)
    else:
        length = min(max(_PLAIN_TAPER_SECONDS * rate, _PLAIN_TAPER_SAMPLES), _MOST_TAPERED_PLAINLY * count)
    return int(length + 0.5)


def _sample_by_sample(trace: TraceStream, response: Response, settings: Settings, doubts: Doubts) -> _Values:
    response.to_physical([])  # so that a response that will not do is refused now, and not with the first chunk
    if settings.pre_filter:
        doubts.add(trace.id, "it is converted sample by sample, so the pre-filter is not applied to it")
    for doubt in sensitivity_doubts(response, stages_were_used=False):
        doubts.add(trace.id, doubt)
    return _Values(lambda: (array("d", response.to_physical(chunk)) for chunk in trace.chunks()))


def _deconvolved(
    trace: TraceStream, response: Response, derivatives: int, ends: Ends, settings: Settings, doubts: Doubts
) -> _Values:
    # One such sample would spoil the whole spectrum.
    if trace.sample_type != "i" and not all(map(math.isfinite, chain.from_iterable(trace.chunks()))):
        raise SeedError("a sample is NaN or infinite: split the trace there, or fill it")
    pre_filter, water_level = settings.pre_filter, settings.water_level
    chunks, levelled = remove_response_in_chunks(trace, response, derivatives, pre_filter, water_level, ends)
    for doubt in sensitivity_doubts(response, stages_were_used=True):
        doubts.add(trace.id, doubt)
    if pre_filter:
        for doubt in pass_band_doubts(trace, response, pre_filter):
            doubts.add(trace.id, doubt)
        doubts.add_levelled(trace.id, levelled)
    elif water_level == "auto":  # a level that is given in place of a pre-filter is meant to take effect
        alias_guard_hz = _PASSED_BELOW_NYQUIST * float(trace.rate) / 2
        doubts.add_levelled(trace.id, [band for band in levelled if band.low_hz < alias_guard_hz])
    return _Values(chunks, 0 if ends.guessed else ends.length)


def _depends_on_frequency(response: Response) -> bool:
    return response.is_linear and any(map(_shapes_the_signal, response.filters))


def _shapes_the_signal(stage_filter: Filter) -> bool:
    """Tell whether a filter's gain changes with frequency. FIR filters do not count: they only prevent aliasing."""
    if isinstance(stage_filter, PolesZeros):
        return bool(stage_filter.poles or stage_filter.zeros)
    if isinstance(stage_filter, Coefficients):
        return bool(stage_filter.denominator)
    return isinstance(stage_filter, ResponseList)


def _check_pass_band(trace: TraceStream, pre_filter: Sequence[float]) -> None:
    _, low_pass, _, _ = pre_filter
    if 2 * low_pass >= trace.rate:
        raise SeedError(f"the pre-filter passes nothing below the Nyquist frequency, {float(trace.rate) / 2:g} Hz")
