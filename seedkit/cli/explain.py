"""Show what each byte of a miniSEED record or a SEED volume means.

By default: a file's first record, or a volume's control headers, and any record that is damaged. Records count from 1.

  seedkit explain day.mseed --record 3
  seedkit explain dataless.seed --html page.html
"""

import argparse
import os
from collections.abc import Iterable, Iterator
from typing import Any

from ..base.errors import SeedError
from ..base.files import open_input, open_output
from ..console import options as common
from ..console import wildcards
from ..console.running import DONE, PROBLEMS, UsageError, json_list_lines, print_lines
from ..formats.scratch import temporary_scratch
from ..operations import folders
from ..operations.spans.sections import NO_RECORD
from ..operations.spans.spans import Excerpt, Section, Span
from ..views.explanation import explain
from ..views.explanation_page import format_page

_LARGEST_PAGE_KB = 512  # of bytes explained: a browser needs an element for each
_MOST_BYTES_SHOWN = 6  # of one field, in the table
_JSON_KEYS = ("offset", "size", "name", "value", "meaning", "kind")  # of a span
_TABLE_ROW = "{offset:>8}  {bytes:<20}  {field:<20}  {value:<18}  {meaning}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `seedkit explain`."""
    # None is required, since --html may have taken the only one.
    common.add_inputs(parser, "miniSEED or SEED volumes", required=False, from_folders=lambda _: folders.SEED)
    which_records = parser.add_mutually_exclusive_group()
    which_records.add_argument("--record", type=common.count, metavar="N", help="only this record")
    which_records.add_argument("--all", action="store_true", help="every record")
    output_form = parser.add_mutually_exclusive_group()
    # options.html is None without the flag, and "" if the flag is given no name.
    output_form.add_argument(
        "--html", nargs="?", const="", metavar="OUT", help="write a page to point at, to OUT or as -o says"
    )
    output_form.add_argument("--json", action="store_true", help="print the report as JSON")
    common.add_output(parser, "the page of --html (default: -)", required=False)
    common.add_assumptions(parser)


def run(options: argparse.Namespace) -> int:
    """Explain the chosen records as a table, a page or JSON. Return PROBLEMS if one of them is damaged."""
    if options.out and options.html is None:
        raise UsageError("-o names the page of --html")
    if _html_took_an_input(options.html):
        taken = folders.without_folders(wildcards.expand(options.html), folders.SEED)
        options.inputs = [*taken, *options.inputs]
        options.html = ""
    if not options.inputs:
        raise UsageError("the following arguments are required: FILE")
    common.check_extension(options.html or options.out, *common.PAGE_EXTENSIONS)

    excerpts = _Excerpts(options)
    if options.html is not None:
        _write_page(excerpts, options)
    elif options.json:
        _print_whole_or_nothing(json_list_lines(map(_as_json, excerpts)))
    else:
        for excerpt in excerpts:
            print_lines(_table_lines(excerpt))
    return PROBLEMS if excerpts.has_met_damage else DONE


class _Excerpts:
    """The chosen records of all the inputs. They come as they are asked for, so only one file is in memory."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self.has_met_damage = False

    def __iter__(self) -> Iterator[Excerpt]:
        for name in self._options.inputs:
            for excerpt in _excerpts_of(name, self._options):
                if excerpt.section.damage:
                    self.has_met_damage = True
                yield excerpt


def _html_took_an_input(name: str | None) -> bool:
    """Return whether the word after --html is a file to explain and not the page to write, as in `--html *.mseed`."""
    if not name or name == "-" or name.lower().endswith(common.PAGE_EXTENSIONS):
        return False
    first = wildcards.expand(name)[0]
    return os.path.isfile(first) or os.path.isdir(first)


def _excerpts_of(name: str, options: argparse.Namespace) -> Iterator[Excerpt]:
    """Yield the records of one file that the options ask for."""
    with open_input(common.source_of(name)) as source:
        data = source.read_all()
        sections = explain(data, source.report, common.assumptions_of(options))

    if options.record:
        if options.record > len(sections):
            raise SeedError(f"has {len(sections)} records, so there is no record {options.record}", source=name)
        numbers = [options.record]
    elif options.all or len(sections) == 1:
        numbers = list(range(1, len(sections) + 1))
    else:
        numbers = _default_numbers(sections)

    for number in numbers:
        section = sections[number - 1]
        heading = f"{name}: record {number} of {len(sections)}, at byte {section.offset}: {section.title}"
        yield Excerpt(heading, section, data)


def _default_numbers(sections: list[Section]) -> list[int]:
    """Return the numbers, from 1, of the control headers, of the first data record, and of whatever is damaged."""
    numbers = []
    has_seen_data = False
    for number, section in enumerate(sections, 1):
        is_control_header = not section.is_data and section.title != NO_RECORD
        is_first_data = section.is_data and not has_seen_data
        if is_control_header or is_first_data or section.damage:
            numbers.append(number)
        if section.is_data:
            has_seen_data = True
    return numbers


def _write_page(excerpts: Iterable[Excerpt], options: argparse.Namespace) -> None:
    page = format_page(", ".join(options.inputs), _within_the_size_of_a_page(excerpts))
    destination = common.destination_of(options.html or options.out or "-", options.overwrite, options.inputs)
    with open_output(destination, options.overwrite) as output:
        output.write(page)


def _within_the_size_of_a_page(excerpts: Iterable[Excerpt]) -> Iterator[Excerpt]:
    """Yield the excerpts, and raise SeedError as soon as they are too much."""
    size = 0
    for excerpt in excerpts:
        size += excerpt.section.size
        if size > _LARGEST_PAGE_KB * 1024:
            raise SeedError(f"a page holds at most {_LARGEST_PAGE_KB} kB of a file: choose one record with --record")
        yield excerpt


def _print_whole_or_nothing(lines: Iterable[str]) -> None:
    """Print the lines once they have all come, so that a bad input leaves no JSON that breaks off."""
    with temporary_scratch() as scratch:
        for line in lines:
            scratch.write(f"{line}\n".encode())
        scratch.seek(0)
        for data in scratch:
            print(data.decode(), end="")


def _as_json(excerpt: Excerpt) -> dict[str, Any]:
    section = excerpt.section
    spans = [{key: getattr(span, key) for key in _JSON_KEYS} for span in section.spans()]
    return {"title": excerpt.heading, "offset": section.offset, "size": section.size, "spans": spans}


def _table_lines(excerpt: Excerpt) -> Iterator[str]:
    yield excerpt.heading
    yield _TABLE_ROW.format(offset="offset", bytes="bytes", field="field", value="value", meaning="meaning")
    for span in excerpt.section.spans():
        yield _table_row(span, excerpt.data)
    yield ""


def _table_row(span: Span, data: bytes) -> str:
    offset = str(span.offset)
    digits = data[span.offset : span.offset + min(span.size, _MOST_BYTES_SHOWN)].hex(" ")
    if span.size > _MOST_BYTES_SHOWN:
        digits += " .."
    name = span.name
    value = span.value
    if span.kind == "note":  # indented under its field
        offset = ""
        name = f"  {span.name}"
    elif span.kind == "padding":
        value = f"{span.size} bytes"
    elif span.kind == "damage":  # points at the bytes in the row above
        digits = "^^"
    return _TABLE_ROW.format(offset=offset, bytes=digits, field=name, value=value, meaning=span.meaning).rstrip()
