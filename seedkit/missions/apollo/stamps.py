"""A clock that can be trusted, from the time stamps in the channel ATT (the archive's specification, section 3.3.1).

A frame's *lag* is its stamp less its nominal time (see reception.py). It should change slowly and smoothly, as the
station's oscillator runs a little off and the Moon's distance changes. Real stamps have four faults:

    lag |  .....             .
        |       ..:.:..   .... ....
        |                          .......
        +----------------------------------- nominal time
                 jitter  gap  stray   jump

- *Jitter* of up to 50 ms comes from the receiving station, and not from the Moon. A median takes it out.
- Across a *gap*, where frames have no stamp, the lag is taken to change evenly.
- A *stray* stamp, or a few in a row, agrees with neither side. It is not used.
- At a *jump* the lag changes for good, as when a clock was set or frames were miscounted. It ends one `Era` and
  begins the next, and nothing is interpolated across it.

Days that meet exactly have one clock, and a year has fifty million frames. So they pass through in order of time, and
only the faults are kept in memory.
"""

import math
from array import array
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, groupby, islice, pairwise
from statistics import median
from typing import IO, NamedTuple

from ...base.errors import SeedError, counted
from ...base.times import SECOND, format_time, sample_time, samples_before
from ...model.timeline import Timeline
from ...model.trace import TraceStream, stream_between
from .eras import Era, stored_points
from .missing_samples import present_runs

LARGEST_LAG_NS = 600 * SECOND  # real lags are a few seconds

_LEAST_JUMP_NS = 75 * SECOND // 1000  # half a mid-period sample, and more than the jitter
_DRIFT_UNCERTAINTY = 2e-5  # seconds a second: by so much more may the lag change in a gap, and make no jump
_LARGEST_DRIFT = 0.02  # seconds a second: hundreds of times what is real
_DRIFT_BASE = 32  # frames between two that are compared for the drift. Neighbours differ mostly by rounding
_FRAMES_PER_BASE = 8  # so where there are few frames, the base is shorter
_MOST_SLOPES = 200_000  # from which the drift is found: more than a day has
_LOADED_AT_ONCE_NS = 3600 * SECOND
_LEAST_FRAMES = 5  # of an era: fewer are strays
_SMOOTHING_NS = 20 * SECOND
_SHORT_GAP_NS = 10 * SECOND  # in which the lag changes by less than the millisecond that a stamp shows
_MOST_JUMPS_SHOWN = 3


class Frame(NamedTuple):
    """A frame's nominal time, and its lag."""

    nominal_ns: int
    lag_ns: int


class Fault(NamedTuple):
    """Something wrong with the stamps, in words, and whether it puts any time in doubt."""

    message: str
    is_doubt: bool = True


@dataclass
class Clock:
    """The eras of one day's stamps, in order of time, and where stamps were lacking or were not used."""

    period_ns: int  # of the frames
    eras: list[Era] = field(default_factory=list)
    gaps: list[tuple[int, int]] = field(default_factory=list)  # the nominal times of the stamps on either side
    strays: list[int] = field(default_factory=list)  # their nominal times

    def faults(self, start_ns: int, end_ns: int) -> list[Fault]:
        """Return the gaps, strays and jumps that bear on the samples between two nominal times."""
        found = [
            self._gaps(start_ns, end_ns),
            self._strays(start_ns - self.period_ns, end_ns + self.period_ns),
            self._jumps(start_ns, end_ns),
        ]
        return [fault for fault in found if fault]

    def _gaps(self, start_ns: int, end_ns: int) -> Fault | None:
        gaps = [
            (after_ns - before_ns - self.period_ns, before_ns)
            for before_ns, after_ns in self.gaps
            if before_ns < end_ns and start_ns < after_ns
        ]
        if not gaps:
            return None
        length_ns, before_ns = max(gaps)
        longest = f"the longest of {length_ns / SECOND:.1f} s after {format_time(before_ns, 3)}"
        message = f"{counted(len(gaps), 'gap')} in the stamps, {longest}; the times there are interpolated"
        return Fault(message, is_doubt=length_ns > _SHORT_GAP_NS)

    def _strays(self, start_ns: int, end_ns: int) -> Fault | None:
        times = [time_ns for time_ns in self.strays if start_ns <= time_ns <= end_ns]
        if not times:
            return None
        first = format_time(min(times), 3)
        return Fault(f"passed over {counted(len(times), 'stamp')} that jump away from the rest, the first at {first}")

    def _jumps(self, start_ns: int, end_ns: int) -> Fault | None:
        jumps = []
        for before, after in pairwise(self.eras):
            if before.last_ns < end_ns and start_ns <= after.first_ns:
                size = (after.received_at(after.first_ns) - before.received_at(after.first_ns)) / SECOND
                when = f"between {format_time(before.last_ns, 3)} and {format_time(after.first_ns, 3)}"
                jumps.append(f"{size:+.3f} s {when}")
        if not jumps:
            return None
        shown = ", ".join(jumps[:_MOST_JUMPS_SHOWN])
        if len(jumps) > _MOST_JUMPS_SHOWN:
            shown += " and more"
        return Fault(
            f"{counted(len(jumps), 'jump')} in the stamps ({shown}); "
            "the samples are cut at the end of each, which leaves a gap or an overlap"
        )


def clock_of(att: list[TraceStream], scratch: IO[bytes]) -> Clock:
    """Return the clock of one day's ATT traces, which are in order of time and can seek. Its eras wait in `scratch`.

    Raises SeedError if the traces hold no stamps to go by.
    """
    useless = SeedError(
        f"{att[0].id} from {format_time(att[0].start_ns)} has too few time stamps that agree with one another "
        "and with the times of their frames"
    )
    first_frames = list(islice(filter(_is_plausible, _frames_of(att)), _FRAMES_PER_BASE * _DRIFT_BASE))
    if len(first_frames) < 2:
        raise useless
    base = max(1, len(first_frames) // _FRAMES_PER_BASE)
    drift = _drift(filter(_is_plausible, _frames_of(att)), base, most_frames=sum(trace.count for trace in att))
    if abs(drift) > _LARGEST_DRIFT:
        raise useless

    clock = Clock(period_ns=round(SECOND / att[0].rate))
    frames = _plausible(_noting_gaps(_frames_of(att), clock), clock)
    frames = _without_strays(_between_jumps(frames, drift), min(_LEAST_FRAMES, len(first_frames)), clock)
    # With the strays gone, the runs on either side of them may turn out to be one.
    clock.eras = [_era_of(run, drift, scratch) for run in _between_jumps(frames, drift)]
    if not clock.eras:
        raise useless
    return clock


# The frames


def _frames_of(att: list[TraceStream]) -> Iterator[Frame]:
    """Yield each frame that has a stamp, in order of time, and once even if the traces overlap."""
    timeline = Timeline(att, lambda trace: (trace.start_ns, trace.end_ns))
    for start_ns in range(att[0].start_ns, max(trace.end_ns for trace in att) + 1, _LOADED_AT_ONCE_NS):
        end_ns = start_ns + _LOADED_AT_ONCE_NS
        traces = timeline.meeting(start_ns, end_ns)
        yield from sorted({frame for trace in traces for frame in _frames_between(trace, start_ns, end_ns)})


def _frames_between(att: TraceStream, start_ns: int, end_ns: int) -> Iterator[Frame]:
    if att.sample_type != "d" or att.units:
        raise SeedError(f"{att.id} does not hold the archive's stamps: only 64-bit floats are fine enough for those")
    first = samples_before(start_ns, att.start_ns, att.rate, att.count)
    stamps = stream_between(att, start_ns, end_ns).load()
    for run in present_runs(stamps):
        for index in run:
            nominal_ns = sample_time(att.start_ns, first + index, att.rate)
            lag = stamps.samples[index] - nominal_ns / SECOND
            lag = max(-1e9, min(lag, 1e9))  # infinity cannot be rounded
            # A float of seconds since 1970 is good to a microsecond, and its digits beyond that mean nothing.
            yield Frame(nominal_ns, round(round(lag, 6) * SECOND))


def _is_plausible(frame: Frame) -> bool:
    return abs(frame.lag_ns) <= LARGEST_LAG_NS


def _drift(frames: Iterable[Frame], base: int, most_frames: int) -> float:
    """Return the seconds by which the lag usually grows in a second. As a median, it takes no notice of jumps.

    Each frame is compared with the one `base` frames before it. Of very many, an even choice is enough.
    """
    step = math.ceil(most_frames / _MOST_SLOPES)
    slopes = array("d")
    recent: deque[Frame] = deque(maxlen=base)
    for number, later in enumerate(frames):
        if number >= base and number % step == 0 and later.nominal_ns > recent[0].nominal_ns:
            slopes.append((later.lag_ns - recent[0].lag_ns) / (later.nominal_ns - recent[0].nominal_ns))
        recent.append(later)
    return median(slopes or [0.0])


# Sorting out the faults. These pass frames on, and note in `clock` what they find.


def _noting_gaps(frames: Iterable[Frame], clock: Clock) -> Iterator[Frame]:
    last_ns = None
    for frame in frames:
        if last_ns is not None and frame.nominal_ns - last_ns - clock.period_ns > clock.period_ns / 2:
            clock.gaps.append((last_ns, frame.nominal_ns))
        last_ns = frame.nominal_ns
        yield frame


def _plausible(frames: Iterable[Frame], clock: Clock) -> Iterator[Frame]:
    for frame in frames:
        if _is_plausible(frame):
            yield frame
        else:
            clock.strays.append(frame.nominal_ns)


def _without_strays(runs: Iterable[Iterator[Frame]], least_frames: int, clock: Clock) -> Iterator[Frame]:
    for run in runs:
        opening = list(islice(run, least_frames))
        if len(opening) < least_frames:
            clock.strays += [frame.nominal_ns for frame in opening]
        else:
            yield from chain(opening, run)


def _between_jumps(frames: Iterable[Frame], drift: float) -> Iterator[Iterator[Frame]]:
    """Yield the frames in runs, each of which ends where the lag changes by more than the drift explains.

    A run must be gone through before the next is asked for.
    """
    earlier: Frame | None = None
    jumps = 0

    def jumps_before(frame: Frame) -> int:
        nonlocal earlier, jumps
        if earlier and _is_jump(earlier, frame, drift):
            jumps += 1
        earlier = frame
        return jumps

    for _, run in groupby(frames, key=jumps_before):
        yield run


def _is_jump(earlier: Frame, later: Frame, drift: float) -> bool:
    elapsed_ns = later.nominal_ns - earlier.nominal_ns
    unexplained_ns = later.lag_ns - earlier.lag_ns - drift * elapsed_ns
    return abs(unexplained_ns) > _LEAST_JUMP_NS + _DRIFT_UNCERTAINTY * elapsed_ns


# Smoothing


def _era_of(run: Iterator[Frame], drift: float, scratch: IO[bytes]) -> Era:
    """Return the era of a run of frames. It has a point for every 20 seconds of them, at their median lag."""
    first = next(run)
    last = first

    def medians() -> Iterator[Frame]:
        nonlocal last
        for _, group in groupby(chain([first], run), lambda one: (one.nominal_ns - first.nominal_ns) // _SMOOTHING_NS):
            near = list(group)
            last = near[-1]
            yield _median_of(near, drift)

    points = ((point.nominal_ns, point.nominal_ns + point.lag_ns) for point in _continued(medians(), drift))
    nominal, received = stored_points(points, first.nominal_ns, scratch)
    return Era(first.nominal_ns, last.nominal_ns, nominal, received)


def _median_of(frames: list[Frame], drift: float) -> Frame:
    middle_ns = frames[len(frames) // 2].nominal_ns
    lag_ns = median(frame.lag_ns - drift * (frame.nominal_ns - middle_ns) for frame in frames)
    return Frame(middle_ns, round(lag_ns))


def _continued(points: Iterator[Frame], drift: float) -> Iterator[Frame]:
    """Yield the points, and one more beyond each end, up to which the lag goes on at its usual drift."""
    growth_ns = round(drift * LARGEST_LAG_NS)
    first = next(points)
    yield Frame(first.nominal_ns - LARGEST_LAG_NS, first.lag_ns - growth_ns)
    for last in chain([first], points):
        yield last
    yield Frame(last.nominal_ns + LARGEST_LAG_NS, last.lag_ns + growth_ns)
