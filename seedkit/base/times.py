"""Times, as whole nanoseconds since 1970-01-01T00:00:00 UTC, and negative before it. Their names end in `_ns`.

SEED writes a time as a year, a *day of the year* (1 January is day 1), an hour, a minute, a second, and ten-thousandths
of a second (TIME and BTIME: SEED Reference Manual 2.4, chapter 3). miniSEED 3 goes down to nanoseconds. A float of
seconds since 1970 is too coarse for that, and so is Python's `datetime`. An integer is exact, and so are sums of them.

The scale is POSIX's, on which every day has 86,400 seconds. A *leap second*, 23:59:60, is therefore the same instant as
the first second of the next day. Nothing here uses the platform's clock type, so years 1 to 9999 work everywhere.

>>> landing = join_time(2018, 330, 19, 52, 59)
>>> format_time(landing + 250 * TICK)
'2018-11-26T19:52:59.025000Z'
"""

from __future__ import annotations

import operator
import os
import re
import time
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from .errors import SeedError

# A time as a caller may give it: nanoseconds since 1970, text, or a `datetime`. `as_time` turns each into the first.
AnyTime: TypeAlias = int | str | datetime

# Lengths of time, in nanoseconds.
MICROSECOND = 1_000
TICK = 100_000  # SEED counts in ten-thousandths of a second
SECOND = 1_000_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

_LEAP_SECOND = 60
_MICROSECOND_DIGITS = 6
_NANOSECOND_DIGITS = 9

# Python's `date` numbers the days from 1 January of the year 1, and calls that number an ordinal.
_ORDINAL_OF_1970 = date(1970, 1, 1).toordinal()

# The first nanosecond of the year 1, and the last of the year 9999.
EARLIEST = (date.min.toordinal() - _ORDINAL_OF_1970) * DAY
LATEST = (date.max.toordinal() + 1 - _ORDINAL_OF_1970) * DAY - 1

# Year, day of year, hour, minute, second and nanosecond: SEED's own order. It is a plain tuple because one is made for
# every record that is written.
TimeFields = tuple[int, int, int, int, int, int]

_TYPED_TIME = re.compile(
    r"""(?P<year>\d{4})
        (?: [-/.] (?P<month>\d\d?) [-/.] (?P<day>\d\d?)         # 2019-02-11
          | [-.,/] (?P<day_of_year>\d{3})                       # 2019-042
        )
        (?: (?: T | \ + | , ) (?P<hour>\d\d?)                   # a time of day, which may stop after any part
            (?: : (?P<minute>\d\d)
                (?: : (?P<second>\d\d)
                    (?: [.,] (?P<fraction>\d*) )?
                )?
            )?
        )?
        \ *
        (?: Z | UTC                                             # a time zone
          | (?P<sign>[-+]) (?P<zone_hour>[01]\d|2[0-3]) (?: :? (?P<zone_minute>[0-5]\d) )?
        )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


# Between times and the calendar


@lru_cache(maxsize=256)
def day_start(year: int, day_of_year: int) -> int:
    """Return the midnight at which a day begins. Raises SeedError if there is no such day."""
    if not 1 <= year <= 9999:
        raise SeedError(f"year is {year}, expected 1 to 9999")
    new_year = date(year, 1, 1).toordinal()
    days_in_year = date(year, 12, 31).toordinal() - new_year + 1
    if not 1 <= day_of_year <= days_in_year:
        raise SeedError(f"day of year is {day_of_year}, expected 1 to {days_in_year} in {year}")
    ordinal = new_year + day_of_year - 1
    return (ordinal - _ORDINAL_OF_1970) * DAY


def join_time(year: int, day_of_year: int, hour: int = 0, minute: int = 0, second: int = 0, nanosecond: int = 0) -> int:
    """Return the time that these fields spell. Raises SeedError for no such day, or a time of day past 23:59:60."""
    if hour > 23 or minute > 59 or second > _LEAP_SECOND:
        raise SeedError(f"time of day is {hour:02}:{minute:02}:{second:02}, expected at most 23:59:60")
    second_of_day = (hour * 60 + minute) * 60 + second
    return day_start(year, day_of_year) + second_of_day * SECOND + nanosecond


def calendar_date(time_ns: int) -> date:
    """Return the date on which a time falls, in UTC. Raises SeedError outside the years 1 to 9999."""
    _check_range(time_ns)
    return date.fromordinal(time_ns // DAY + _ORDINAL_OF_1970)


def _check_range(time_ns: int) -> None:
    if not EARLIEST <= time_ns <= LATEST:
        raise SeedError(f"the time {time_ns} ns is outside the years 1 to 9999")


def split_time(time_ns: int) -> TimeFields:
    """Return the year, day of year, hour, minute, second and nanosecond of a time. This undoes `join_time`.

    Python's division rounds down, so times before 1970, such as Apollo's first, need no special care.

    >>> split_time(-1)
    (1969, 365, 23, 59, 59, 999999999)
    """
    day = calendar_date(time_ns)
    day_of_year = day.toordinal() - date(day.year, 1, 1).toordinal() + 1
    second_of_day, nanosecond = divmod(time_ns % DAY, SECOND)
    minute_of_day, second = divmod(second_of_day, 60)
    hour, minute = divmod(minute_of_day, 60)
    return day.year, day_of_year, hour, minute, second, nanosecond


def split_time_keeping_leap_second(
    time_ns: int, year: int, day: int, hour: int, minute: int, second: int
) -> TimeFields:
    """Return what `split_time` does, unless the other arguments spell a leap second in which the time lies.

    Then that spelling is kept, so that a record which says 23:59:60 still says so when it is written again.
    """
    if second == _LEAP_SECOND:
        nanosecond = time_ns - join_time(year, day, hour, minute, second)
        if 0 <= nanosecond < SECOND:
            return year, day, hour, minute, second, nanosecond
    return split_time(time_ns)


def round_time(time_ns: int, unit: int) -> int:
    """Return the nearest multiple of `unit` nanoseconds. Half way between two, the later is taken."""
    return (time_ns + unit // 2) // unit * unit


# Between times and text


def format_time(time_ns: AnyTime, digits: int | None = None) -> str:
    """Return a time as text, in the form of ISO 8601 and in UTC.

    Args:
        time_ns: Whole nanoseconds since 1970, or text that `parse_time` reads.
        digits: How many decimals of a second to show, up to nine. The rest are cut off, not rounded. By default there
            are six, or nine where the time needs them.

    Raises:
        SeedError: The time is neither an integer nor such text, or is outside the years 1 to 9999.

    >>> format_time(1_549_845_202_791_000_000)
    '2019-02-11T00:33:22.791000Z'
    >>> format_time("2019-042 00:33:22.791", digits=0)
    '2019-02-11T00:33:22Z'
    """
    time_ns = as_time(time_ns)
    if digits is None:
        digits = _NANOSECOND_DIGITS if time_ns % MICROSECOND else _MICROSECOND_DIGITS
    _check_range(time_ns)
    seconds, nanosecond = divmod(time_ns, SECOND)
    minutes, second = divmod(seconds, 60)
    fraction = ""
    if digits:
        fraction = f".{nanosecond:09}"[: 1 + digits]
    return f"{minute_text(minutes)}:{second:02}{fraction}Z"


@lru_cache(maxsize=64)  # in a list of times, one is often in the minute of the one before
def minute_text(minutes: int) -> str:
    """Return a minute, counted from 1970, as in 2019-02-11T00:33."""
    hours, minute = divmod(minutes, 60)
    return f"{calendar_date(minutes * MINUTE).isoformat()}T{hours % 24:02}:{minute:02}"


def parse_time(text: AnyTime) -> int:
    """Return the time that `text` spells, in whole nanoseconds since 1970-01-01T00:00:00 UTC.

    The text begins with the year, then gives the month and day, or the day of the year in three digits. A time of day
    may follow, and may stop after any part. Decimals beyond the ninth are cut off. Without a time zone it is UTC.
    A `datetime` is taken too, and an integer is returned as it is.

    Raises:
        SeedError: The text has another form, or names a day or a time of day that does not exist.

    >>> parse_time("2019-02-11T00:33:22.791Z")
    1549845202791000000
    >>> parse_time("2019-042") == parse_time("2019-02-11 01:00+01:00")
    True
    """
    if not isinstance(text, str):
        return as_time(text)
    match = _TYPED_TIME.fullmatch(text.strip())
    if not match:
        raise SeedError(f"{text!r} is not a time such as 2019-02-11T00:33:22.5, 2019-02-11 00:33 or 2019-042")
    try:
        time_ns = _local_time(match) - _zone_offset(match)
        calendar_date(time_ns)  # which raises if the zone has moved the time off the calendar
    except (ValueError, SeedError) as error:
        raise SeedError(f"{text!r} is not a time: {error}") from None
    return time_ns


def _local_time(match: re.Match[str]) -> int:
    """Return the time that a match of _TYPED_TIME spells, without regard to its zone."""
    year = int(match["year"])
    if match["day_of_year"]:
        day_of_year = int(match["day_of_year"])
    else:
        day = date(year, int(match["month"]), int(match["day"]))
        day_of_year = day.timetuple().tm_yday
    hour = int(match["hour"] or 0)
    minute = int(match["minute"] or 0)
    second = int(match["second"] or 0)
    decimals = match["fraction"] or ""
    nanosecond = int(decimals[:_NANOSECOND_DIGITS].ljust(_NANOSECOND_DIGITS, "0"))
    return join_time(year, day_of_year, hour, minute, second, nanosecond)


def _zone_offset(match: re.Match[str]) -> int:
    """Return the nanoseconds by which the zone in a match of _TYPED_TIME is ahead of UTC."""
    if not match["sign"]:
        return 0
    offset = int(match["zone_hour"]) * HOUR + int(match["zone_minute"] or 0) * MINUTE
    return -offset if match["sign"] == "-" else offset


def as_time(value: AnyTime) -> int:
    """Return a time that a caller gave as an integer, as text or as a `datetime`, or else raise SeedError.

    A float is refused because it is likely to be seconds. NumPy's integers become Python's, as they would overflow in
    products.
    """
    try:
        if isinstance(value, str):
            return parse_time(value)
        if isinstance(value, datetime):
            return _from_datetime(value)
        return operator.index(value)
    except TypeError:
        raise SeedError(
            f"the time is {value!r}, expected whole nanoseconds since 1970, text such as 2019-042, or a datetime"
        ) from None


def _from_datetime(value: datetime) -> int:
    """Return a `datetime` as nanoseconds. One without a zone is UTC, as text is, and never the computer's own time."""
    if value.utcoffset() is None:
        value = value.replace(tzinfo=UTC)
    microseconds = (value - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1)
    finer_ns: int = getattr(value, "nanosecond", 0)  # pandas has a subclass that is finer
    return microseconds * MICROSECOND + finer_ns


def as_optional_time(value: AnyTime | None) -> int | None:
    """Return what `as_time` does, or None for None."""
    if value is None:
        return None
    return as_time(value)


class HasTimes:
    """A base for dataclasses. A field whose name ends in `_ns` may be set to any time, and keeps nanoseconds."""

    def __setattr__(self, name: str, value: object) -> None:
        if name.endswith("_ns"):
            if isinstance(value, list):
                value = [as_time(one) for one in value]
            else:
                value = as_optional_time(value)  # type: ignore[arg-type]
        super().__setattr__(name, value)


# The times of samples. A file gives only the time of the first sample and the rate, in Hz.


def sample_time(start_ns: int, index: int, rate: Fraction) -> int:
    """Return the time of the sample at `index`, which is start + index / rate, rounded down to a nanosecond.

    Each time is worked out afresh, because a running sum of periods would gather rounding errors. At a rate of zero,
    all samples are at the start.

    >>> sample_time(0, 1, Fraction(3)), sample_time(0, 3, Fraction(3))
    (333333333, 1000000000)
    """
    samples, seconds = rate.as_integer_ratio()
    if not samples:
        return start_ns
    return start_ns + index * SECOND * seconds // samples


def samples_before(time_ns: int, start_ns: int, rate: Fraction, count: int) -> int:
    """Return how many of `count` samples are earlier than `time_ns`. That is also the index of the first that is not.

    >>> samples_before(SECOND, 0, Fraction(20), 500), samples_before(SECOND + 1, 0, Fraction(20), 500)
    (20, 21)
    """
    if not rate:
        return count if start_ns < time_ns else 0
    # The time since the start, multiplied by the rate and rounded up. In integers, -(-a // b) is a / b rounded up.
    elapsed_ns = time_ns - start_ns
    earlier = -(-elapsed_ns * rate.numerator // (SECOND * rate.denominator))
    return min(count, max(0, earlier))


def split_by_day(start_ns: int, rate: Fraction, indices: range) -> Iterator[tuple[int, range]]:
    """Yield each day on which some of the samples at `indices` fall, with the indices of those samples.

    Days are those of UTC, counted from 0 on 1 January 1970.

    >>> list(split_by_day(DAY - 2 * SECOND, Fraction(1), range(5)))
    [(0, range(0, 2)), (1, range(2, 5))]
    """
    first = indices.start
    while first < indices.stop:
        day = sample_time(start_ns, first, rate) // DAY
        next_midnight = (day + 1) * DAY
        stop = samples_before(next_midnight, start_ns, rate, indices.stop)
        yield day, range(first, stop)
        first = stop


# The present


def now() -> int:
    """Return the present time, cut to a whole second.

    If the environment variable SOURCE_DATE_EPOCH is set, it stands for the present, so that output can be reproduced.
    Raises SeedError if it is not whole seconds since 1970.
    """
    fixed_seconds = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not fixed_seconds:
        return int(time.time()) * SECOND
    if not re.fullmatch(r"[0-9]{1,11}", fixed_seconds):  # twelve digits could pass the year 9999
        raise SeedError(f"SOURCE_DATE_EPOCH is {fixed_seconds!r}, expected whole seconds since 1970")
    return int(fixed_seconds) * SECOND
