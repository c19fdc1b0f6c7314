"""Reads thousands of rows at once, where they are just as a writer left them.

The plain way is `tables.split_tables`, which takes a line at a time and parses its time. But the header's rate says
what the times should be. So here a *block* of lines is split into words, of which every second is taken for a value,
and the block is written again from those values and the times that are due:

    the template      2019-03-14T20:43:00.026000Z, %b      2019-03-14T20:43:00.076000Z, %b      ...
    with the values   2019-03-14T20:43:00.026000Z, -9012   2019-03-14T20:43:00.076000Z, -8977   ...

If that gives the same text, every character of every time has been checked, and no Python code ran for any one row.
If not, the block is halved and each half is tried. What is left in the end, such as a header, the rows around a gap or
all that a spreadsheet has changed, is read the plain way. So nothing is refused or reported here, and the tables are
the same either way.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from ...base.errors import SeedError
from ...base.times import MICROSECOND, MINUTE, SECOND, minute_text, parse_time
from .grid import HIGHEST_RATE, Grid
from .lines import Lines, lines_of
from .tables import LONGEST_OFFSET, Table, TableSplitter
from .times import header_rate

_SHORTEST_BLOCK = 1024  # in characters; fewer are read sooner line by line
_LOWEST_RATE = 1e-6  # in Hz
_SECOND_US = SECOND // MICROSECOND
_MINUTE_US = MINUTE // MICROSECOND

_ROW = re.compile(
    r"""(?P<minute> \d{4}-\d\d-\d\dT\d\d:\d\d ) : (?P<second> [0-5]\d ) \. (?P<microsecond> \d{6} ) Z
        (?P<delimiter> ,\ ? ) \S+ (?P<line_end> \r?\n )""",
    re.VERBOSE | re.ASCII,
)
_HEADER_AND_FIRST_ROW = re.compile(r"(?:#.*\n)+.*\n.*\n")  # the heading lies between them
_IN_NUMBERS = b"0123456789+-.eEnaNifI"  # with nan and inf; the plain way gives none of these a meaning of its own
_MINUTE_MARK = b"@"  # keeps the place of the date, the hour and the minute in a template

_parse_minute = lru_cache(maxsize=16)(parse_time)


def split_tables_in_blocks(lines: Lines, scratch: IO[bytes]) -> Iterator[Table]:
    """Yield the same tables as `split_tables`, from the lines of a file."""
    splitter = TableSplitter(scratch)
    for block in lines.blocks():
        for part in _cut_around_headers(block):
            yield from _add_block(splitter, part)
        lines.count = splitter.lines_read
    yield splitter.table


def _cut_around_headers(block: str) -> Iterator[str]:
    """Yield a block in parts of whole lines. Halving would find the headers too, but only after many trials."""
    start = 0
    while (mark := block.find("#", start)) >= 0:
        header = _HEADER_AND_FIRST_ROW.match(block, mark)
        if not header or (mark > start and block[mark - 1] != "\n"):
            break
        if mark > start:
            yield block[start:mark]
        yield header[0]
        start = header.end()
    if start < len(block):
        yield block[start:]


def _add_block(splitter: TableSplitter, block: str) -> Iterator[Table]:
    """Take some whole lines, and yield the tables that end among them."""
    if len(block) >= _SHORTEST_BLOCK:
        if _add_untouched_rows(splitter, block):
            return
        middle = block.find("\n", len(block) // 2) + 1
        may_have_untouched_rows = "Z," in block
        if may_have_untouched_rows and 0 < middle < len(block):
            yield from _add_block(splitter, block[:middle])
            yield from _add_block(splitter, block[middle:])
            return
    yield from splitter.add_lines(lines_of(block))


def _add_untouched_rows(splitter: TableSplitter, block: str) -> bool:
    """Take a block if it is nothing but consecutive rows on the table's grid, and tell whether it was."""
    table = splitter.table
    grid = _grid_of(table)
    first_row = _ROW.match(block)
    last_row = _ROW.fullmatch(block, block.rfind("\n", 0, -1) + 1)
    if not grid or not first_row or not last_row:
        return False
    first = _index_of(first_row, table, grid)
    last = _index_of(last_row, table, grid)
    if first is None or last is None:
        return False

    rows = block.encode(errors="replace")  # bytes are split and formatted in two thirds of the time
    delimiter, line_end = first_row.group("delimiter", "line_end")
    words = rows.split() if delimiter == ", " else rows.replace(b",", b" ").split()
    values = tuple(words[1::2])
    if len(values) != last + 1 - first:
        return False
    indices = range(first, last + 1)
    template = _template(table.first_ns, grid, indices, f"Z{delimiter}%b{line_end}".encode())
    if template % values != rows:
        return False
    joined = b",".join(values)
    if len(joined.translate(None, _IN_NUMBERS)) >= len(values):  # more is left than the commas between them
        return False
    splitter.add_rows_on_grid(joined.decode(), grid, indices)
    return True


def _grid_of(table: Table) -> Grid | None:
    """Return the grid that a table's further rows should keep to, or None if they must be read the plain way."""
    has_usual_columns = table.columns == 2 and table.time_column == 0
    has_usual_start = bool(table.offsets) and table.first_ns % MICROSECOND == 0
    if not has_usual_columns or not has_usual_start or table.leap_second_line:
        return None
    return _grid_at(table.header.get("sample_rate_hz", ""))


@lru_cache(maxsize=16)
def _grid_at(rate_text: str) -> Grid | None:
    try:
        stated = float(rate_text)
    except ValueError:
        return None
    if not _LOWEST_RATE <= stated <= HIGHEST_RATE:
        return None
    return Grid.at(header_rate(stated))


def _index_of(row: re.Match[str], table: Table, grid: Grid) -> int | None:
    """Return the index of a row's time, or None if it is not on the grid."""
    try:
        time_ns = _parse_minute(row["minute"]) + int(row["second"] + row["microsecond"]) * MICROSECOND
    except SeedError:
        return None
    offset = time_ns - table.first_ns
    if not 0 <= offset < LONGEST_OFFSET:
        return None
    return grid.index_at(offset)


# Templates. Times count the grid's steps, and `row_end` is all that follows the microseconds in a row.
# At every real rate the seconds within a minute repeat after a minute or a few, and so do the microseconds within a
# second. So each is made once, and remembered. A table after a gap has new ones, but needs few of the second kind.


def _template(first_ns: int, grid: Grid, indices: range, row_end: bytes) -> bytes:
    r"""Return the rows with these indices, in a table whose first row has the time `first_ns`.

    >>> _template(0, Grid(period=40_000_000, steps_per_us=1), range(1, 3), b"Z, %b\n")
    b'1970-01-01T00:00:40.000000Z, %b\n1970-01-01T00:01:20.000000Z, %b\n'
    """
    time = first_ns // MICROSECOND * grid.steps_per_us + indices.start * grid.period  # of the next row
    row_length = len(_MINUTE_MARK + b"00.000000" + row_end)
    rows_left = len(indices)
    parts = []
    while rows_left:
        minute, time_in_minute = divmod(time, _MINUTE_US * grid.steps_per_us)
        earlier_rows, first_in_minute = divmod(time_in_minute, grid.period)
        whole_minute = _minute_template(first_in_minute, grid, row_end)
        rows = whole_minute[earlier_rows * row_length : (earlier_rows + rows_left) * row_length]
        parts.append(rows.replace(_MINUTE_MARK, f"{minute_text(minute)}:".encode()))
        count = len(rows) // row_length
        time += count * grid.period
        rows_left -= count
    return b"".join(parts)


@lru_cache(maxsize=8)
def _minute_template(first: int, grid: Grid, row_end: bytes) -> bytes:
    """Return the rows of a minute, from `first` steps after its start on."""
    steps_per_second = _SECOND_US * grid.steps_per_us
    time = first
    parts = []
    while time < _MINUTE_US * grid.steps_per_us:
        second, time_in_second = divmod(time, steps_per_second)
        row_ends = _ends_in_second(time_in_second, grid, row_end)
        second_text = b"%b%02d" % (_MINUTE_MARK, second)
        parts.append(second_text + second_text.join(row_ends))
        time += len(row_ends) * grid.period
    return b"".join(parts)


@lru_cache(maxsize=64)
def _ends_in_second(first: int, grid: Grid, row_end: bytes) -> list[bytes]:
    """Return the rows of a second from their decimal point on, from `first` steps after its start."""
    times = range(first, _SECOND_US * grid.steps_per_us, grid.period)
    return [b".%06d%b" % (time // grid.steps_per_us, row_end) for time in times]
