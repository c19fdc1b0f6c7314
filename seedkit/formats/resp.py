"""RESP: a channel's response blockettes as text, one field to a line.

    B053F07     A0 normalization factor:   5.71573E+08      field 7 of a blockette 53
    B053F10-13  0  0.0  0.0  0.0  0.0                       an index, and a row of fields 10 to 13

The numbers are those of the blockettes' declarations, so the same declarations read and write it. Labels are only
for people. Units stand in full where a volume has lookup codes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from seedkit.dataless.dictionary_blockettes import UnitsEntry
from seedkit.dataless.fields import CONTROL_BLOCKETTES, Blockette, Field, declared_fields
from seedkit.dataless.fitting import Fitter
from seedkit.dataless.from_response import from_response
from seedkit.dataless.kinds import Number, Text, Time
from seedkit.dataless.lookup import Dictionaries
from seedkit.dataless.response_blockettes import TWINS, FIRFields
from seedkit.dataless.station_blockettes import ChannelIdentifier, StationIdentifier
from seedkit.dataless.to_response import to_response
from seedkit.errors import Reporter, SeedError
from seedkit.inventory import Channel, Inventory, Network, Response, Station
from seedkit.losses import Losses
from seedkit.spreadsheet import parse_number
from seedkit.text import decode_text
from seedkit.trace import split_id

_LINE = re.compile(r"[a-z]?B(\d{3})F(\d\d)(?:-\d\d)?\s+(.*)", re.ASCII | re.IGNORECASE)
_OPEN_END = re.compile(r"no ending time|2599,999.*|", re.IGNORECASE)
_REFERENCE, _REFERENCE_STAGE = 60, 4


@dataclass
class _Lines:
    """The lines of one blockette."""

    type: int
    line: int
    values: dict[int, tuple[str, int]] = field(default_factory=dict)  # text and line, by field number
    rows: dict[int, list[tuple[str, int]]] = field(default_factory=dict)


def _gather(text: str, report: Reporter) -> Iterator[_Lines]:
    current = _Lines(0, 0)
    for number, line in enumerate((line.strip(" \t\ufeff\xa0") for line in text.split("\n")), 1):
        if not line or line[0] == "#":
            continue
        if not (match := _LINE.fullmatch(line)):
            report.damage(f"found {line[:40]!r}, expected a line such as 'B053F07  label: value'", line=number)
            continue
        kind, field_number, rest = int(match[1]), int(match[2]), match[3]
        is_row = bool(re.match(r"[-+.\d]", rest))
        if kind != current.type or (not is_row and field_number in current.values):
            yield from [current] if current.type else []
            current = _Lines(kind, number)
        if is_row:
            current.rows.setdefault(field_number, []).append((rest, number))
        elif ":" in rest:
            current.values[field_number] = rest.partition(":")[2].strip(), number
        else:
            raise SeedError(f"found {line[:60]!r}, expected a label, a colon and a value", line=number)
    yield from [current] if current.type else []


class _Parser:
    def __init__(self) -> None:
        self.units: dict[str, UnitsEntry] = {}

    def value(self, declared: Field, text: str, line: int) -> Any:
        kind = declared.kind
        try:
            if declared.refers_to == UnitsEntry.type:
                name, _, about = (part.strip() for part in f"{text} ".partition(" - "))
                entry = UnitsEntry(code=len(self.units) + 1, name=name, description=about.replace("(null)", ""))
                return self.units.setdefault(text, entry).code if name else 0
            if declared.refers_to:
                return 0
            if isinstance(kind, Time):
                return None if _OPEN_END.fullmatch(text) else kind.parse(text)
            if isinstance(kind, Text):
                return text[:1].upper() if kind.width == 1 else "" if text in ("??", "--") else text
            number = parse_number(text.partition(" ")[0])
            if number - number or (isinstance(kind, Number) and kind.whole and number % 1):
                raise ValueError
            return int(number) if isinstance(kind, Number) and kind.whole else number
        except ValueError:
            raise SeedError(f"{declared.meaning} is {text[:40]!r}, expected {kind and kind.name}", line=line) from None

    def rows(self, group: Field, lines: _Lines) -> list[Any]:
        columns, rows = group.row_fields, list[Any]()
        for text, line in lines.rows.get(columns[0].number, []):
            if len(cells := text.split()) not in (len(columns), len(columns) + 1) or (
                len(cells) == len(columns) and cells[0] == str(len(rows))
            ):
                raise SeedError(f"the row has {len(cells)} numbers, expected an index and {len(columns)}", line=line)
            values = [self.value(column, cell, line) for column, cell in zip(columns, cells[-len(columns) :])]
            rows.append(group.row(*values) if group.row else values[0])
        text, line = lines.values.get(group.number, ("", 0))
        if text and text.split()[0].lstrip("0") != str(len(rows)).lstrip("0") and not (rows and not group.kind):
            raise SeedError(f"{group.meaning} is {text[:20]}, but {len(rows)} rows follow", line=line)
        return rows

    def blockette(self, lines: _Lines) -> Any:
        kind, values = CONTROL_BLOCKETTES[lines.type], dict[str, Any]()
        for declared in declared_fields(kind):
            if declared.row_fields:
                values[declared.name] = self.rows(declared, lines)
            elif declared.number in lines.values:
                values[declared.name] = self.value(declared, *lines.values[declared.number])
            elif lines.type not in (50, 52) and declared.name not in ("code", "name"):
                message = f"blockette {lines.type} lacks field {declared.number} ({declared.meaning})"
                raise SeedError(message, line=lines.line)
        return kind(**values)


def _output_rate(response: Response | None) -> float | None:
    steps = [stage.decimation for stage in (response.stages if response else []) if stage.decimation]
    return (steps[-1].input_rate or 0) / (steps[-1].factor or 1) if steps else None


def parse_resp(data: bytes, report: Reporter) -> Inventory:
    parser, station, stage = _Parser(), None, None
    epochs: list[tuple[StationIdentifier, ChannelIdentifier, set[int], list[Blockette]]] = []
    try:
        for lines in _gather(decode_text(data, report), report):
            if lines.type == _REFERENCE:
                text, _ = lines.values.get(_REFERENCE_STAGE, ("", 0))
                stage = int(text) if re.fullmatch("[0-9]{1,2}", text) else None if text else stage
            elif lines.type == StationIdentifier.type:
                station = parser.blockette(lines)
            elif lines.type == ChannelIdentifier.type and station:
                epochs.append((station, parser.blockette(lines), set(lines.values), []))
            elif not epochs or not (41 <= lines.type <= 48 or (53 <= lines.type <= 62 and lines.type != 59)):
                raise SeedError(f"found blockette {lines.type}, expected 50, 52 and then a response", line=lines.line)
            elif twin := TWINS.get(type(blockette := parser.blockette(lines))):
                if stage is None:
                    raise SeedError(f"no blockette 60 gives blockette {lines.type} a stage", line=lines.line)
                shared = {one.name: getattr(blockette, one.name) for one in fields(twin) if one.name != "stage"}
                shared["stage"] = stage
                epochs[-1][3].append(twin(**shared))
            else:
                epochs[-1][3].append(blockette)
    except SeedError as error:
        raise report.error(error.message, line=error.line) from None
    if not epochs:
        raise report.error("the file has no channel: expected lines B050F03 and B052F04")

    lookup, networks, stations = Dictionaries(parser.units.values(), report), dict[str, Network](), dict[Any, Station]()
    for station, opening, given, blockettes in epochs:
        network = networks.setdefault(station.network, Network(station.network))
        if (key := (station.network, station.station)) not in stations:
            network.stations.append(stations.setdefault(key, Station(station.station)))
        channel = Channel(opening.channel, location=opening.location, start_ns=opening.start_ns, end_ns=opening.end_ns)
        channel.response = to_response(blockettes, None, lookup)
        channel.sample_rate = _output_rate(channel.response)
        for declared in declared_fields(ChannelIdentifier):  # some writers add the place and the rate
            if declared.number in given and declared.number in (*range(10, 16), 18):
                setattr(channel, declared.name, getattr(opening, declared.name))
        stations[key].channels.append(channel)
    return Inventory(list(networks.values()))


def _spelled(declared: Field, value: Any, units: dict[int | None, str]) -> str:
    if declared.refers_to:
        return units.get(value, "")
    if isinstance(declared.kind, Time):
        return "No Ending Time" if value is None else declared.kind.format(value).removesuffix("~")
    if isinstance(declared.kind, Number):
        return str(value or 0) if declared.kind.whole else declared.kind.format(value or 0.0)
    return str(value)


def _field_line(number: int, field_number: int, label: str, text: str) -> str:
    return f"B{number:03}F{field_number:02}     {label + ':':<42} {text}"


def _blockette_lines(blockette: Blockette, units: dict[int | None, str]) -> Iterator[str]:
    """Every count comes before any row."""
    declared = declared_fields(type(blockette))
    for one in declared:
        if one.kind and not (isinstance(blockette, FIRFields) and one.name == "name"):
            value = getattr(blockette, one.name)
            label = {"transfer": "transfer function type"}.get(one.name, one.name.replace("_", " "))
            text = str(len(value)) if one.row_fields else _spelled(one, value, units)
            yield _field_line(blockette.type, one.number, (one.meaning if one.row_fields else label).capitalize(), text)
    for group in (one for one in declared if one.row_fields):
        first, last = group.row_fields[0].number, group.row_fields[-1].number
        for index, row in enumerate(getattr(blockette, group.name)):
            cells = (_spelled(one, getattr(row, one.name) if one.name else row, units) for one in group.row_fields)
            numbers = f"{first:02}-{last:02}" if last > first else f"{first:02}"
            yield f"B{blockette.type:03}F{numbers:<5} {index:4}  {'  '.join(cells)}"


def format_resp(inventory: Inventory, losses: Losses) -> bytes:
    fitter, lines = Fitter(losses), []
    for name, channel in inventory.epochs():
        fitter.where = name
        if not channel.response:
            losses.add(name, "channel without a response", "dropped")
            continue
        if channel.latitude is not None or channel.azimuth is not None:
            losses.add(name, "place, orientation and descriptions", "dropped", "RESP holds only the response")
        blockettes = from_response(channel.response, fitter)
        if any(isinstance(blockette, FIRFields) and blockette.name for blockette in blockettes):
            losses.add(name, "name of a FIR filter", "dropped")
        if channel.start_ns is None:
            losses.add(name, "start of the epoch", "invented", "RESP demands one, so it is 1970")
        epoch = fitter.fit(ChannelIdentifier(start_ns=channel.start_ns or 0, end_ns=channel.end_ns))
        start, end = (Time().format(time_ns).removesuffix("~") for time_ns in (epoch.start_ns, epoch.end_ns))
        network, station, location, code = split_id(name.encode("unicode_escape").decode())
        lines += ["#" * 80, _field_line(50, 3, "Station", station), _field_line(50, 16, "Network", network or "??")]
        lines += [_field_line(52, 3, "Location", location or "??"), _field_line(52, 4, "Channel", code)]
        lines += [_field_line(52, 22, "Start date", start), _field_line(52, 23, "End date", end or "No Ending Time")]
        units = {e.code: f"{e.name} - {e.description}" for e in fitter.dictionaries() if isinstance(e, UnitsEntry)}
        for blockette in blockettes:
            lines += [
                "#",
                f"# {(type(blockette).__doc__ or '').partition('.')[0]}",
                *_blockette_lines(blockette, units),
            ]
    if not lines:
        raise SeedError("the metadata have no channel with a response")
    return "".join(f"{line.rstrip()}\n" for line in [*lines, "#"]).encode()
