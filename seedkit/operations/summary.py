"""What files hold, as plain dictionaries and lists: `seedkit info` prints them as text or as JSON.

miniSEED is summed up from its headers alone, with no sample decoded, so a large file is listed quickly. The keys are
those of the JSON report. They end in their unit, where they have one: `rate_hz`, `drift_s`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..base import lazy
from ..base.files import Input
from ..base.rates import format_rate
from ..base.samples import TYPE_NAMES
from ..base.times import MICROSECOND, SECOND, format_time
from ..formats.data_records import data_records
from ..formats.detection import detect_format
from ..formats.mseed.long_index import LongIndex
from ..formats.mseed.reader import Assumptions
from ..formats.mseed.record import Record
from ..formats.mseed.segments import Segment
from ..formats.mseed.to_traces import select_records
from ..formats.scratch import temporary_scratch
from ..missions import signal_name
from ..model.selection import Selection
from .reading import METADATA_FORMATS, RECORD_FORMATS, read_inventory, wrong_format
from .selected_metadata import read_for_channels
from .trace_files import TRACE_FORMATS, streams_of

if TYPE_CHECKING:
    from ..formats.dataless import control_headers
    from ..inventory import Channel, Inventory, Network, Stage, Station, Units, combining, lengths, nodes
else:
    control_headers = lazy.module("..formats.dataless.control_headers", __package__)
    combining = lazy.module("..inventory.combining", __package__)
    lengths = lazy.module("..inventory.lengths", __package__)
    nodes = lazy.module("..inventory.nodes", __package__)


@dataclass
class _RecordTally:
    """How one channel's records are packed."""

    records: int = 0
    encodings: set[str] = field(default_factory=set)
    record_lengths: set[int] = field(default_factory=set)
    versions: set[int] = field(default_factory=set)


class Summary:
    """Gathers files one by one. Segments join across them, so a gap at midnight shows like any other."""

    def __init__(self, selection: Selection, tolerance: float, assume: Assumptions | None = None) -> None:
        self._selection = selection
        self._assume = assume
        self._index = LongIndex(tolerance)
        self._tallies: dict[str, _RecordTally] = {}
        self._files: list[dict[str, Any]] = []
        self._stations: list[dict[str, Any]] = []

    def add(self, source: Input) -> None:
        """Take note of one open file. Raises SeedError if it holds neither waveforms nor station metadata."""
        found = detect_format(source)
        if found == "seed":
            self._add_volume(source)
        elif found in TRACE_FORMATS:
            with temporary_scratch() as scratch:
                for trace in streams_of(source, scratch, self._selection):
                    self._index.add_trace(trace, 0)
        elif found in METADATA_FORMATS:
            self._add_inventory(read_for_channels(source, self._selection))
        elif found in RECORD_FORMATS:
            self._add_records(data_records(source, self._assume))
            found = "mseed"  # even if it was "unknown": the reader found records in it, or it would have raised
        else:
            raise wrong_format(source, found, "waveforms or station metadata")
        self._files.append({"file": source.report.source, "format": found})

    def _add_volume(self, source: Input) -> None:
        headers = control_headers.read_control_headers(source)
        source.put_back(headers)  # the reader of records needs them too
        self._add_inventory(read_inventory(Input.of(headers, source.report)))
        has_more = source.fill(len(headers) + 1) > len(headers)
        if has_more:
            self._add_records(data_records(source, self._assume))

    def _add_records(self, records: Iterable[Record]) -> None:
        for record, indices in select_records(records, self._selection):
            self._index.add(record, 0, indices)  # no record is looked up again, so none needs a place of its own
            tally = self._tallies.setdefault(record.id, _RecordTally())
            tally.records += 1
            tally.encodings.add(record.encoding)
            tally.versions.add(record.version)
            if record.version == 2:  # those of version 3 are not padded, so each has a length of its own
                tally.record_lengths.add(record.length)

    def _add_inventory(self, inventory: Inventory) -> None:
        if self._selection:
            inventory = combining.select_from(inventory, self._selection)
        for network in inventory.networks:
            self._stations += [_describe_station(network, station) for station in network.stations]

    def report(self) -> dict[str, Any]:
        """Return the files, the channels of their waveforms, and the stations of their metadata."""
        segments_by_id: dict[str, list[Segment]] = {channel_id: [] for channel_id in self._tallies}
        for segment in self._index.segments():
            segments_by_id.setdefault(segment.id, []).append(segment)
        channels = []
        for channel_id, segments in sorted(segments_by_id.items()):
            tally = self._tallies.get(channel_id, _RecordTally())
            channels.append(_describe_waveforms(channel_id, tally, segments))
        return {"files": self._files, "channels": channels, "stations": self._stations}


def _describe_waveforms(channel_id: str, tally: _RecordTally, segments: list[Segment]) -> dict[str, Any]:
    """Describe one channel, whose segments are sorted by their start."""
    described = []
    due_ns: int | None = None  # when the sample after all that came so far is due
    for segment in segments:
        described.append(_describe_segment(segment, _gap_before(segment, due_ns)))
        if due_ns is None or segment.next_ns > due_ns:
            due_ns = segment.next_ns
    return {
        "id": channel_id,
        "signal": signal_name(channel_id),
        "records": tally.records,
        "encodings": sorted(tally.encodings),
        "record_lengths": sorted(tally.record_lengths),
        "versions": sorted(tally.versions),
        "segments": described,
    }


def _gap_before(segment: Segment, due_ns: int | None) -> float | None:
    """Return the seconds from the sample that was due to the one that came. An overlap is negative."""
    if due_ns is None or not segment.rate:
        return None
    duration_ns = segment.next_ns - segment.start_ns
    gap_ns = max(segment.start_ns - due_ns, -duration_ns)  # no segment overlaps by more than its own length
    return gap_ns / SECOND


def _describe_segment(segment: Segment, gap_before_s: float | None) -> dict[str, Any]:
    digits = 9 if segment.start_ns % MICROSECOND else 6  # the end is given as finely as the start
    leap_second = segment.leap_second
    return {
        "start": format_time(segment.start_ns),
        "end": format_time(segment.end_ns, digits),
        "rate_hz": float(segment.rate),
        "rate": format_rate(segment.rate),
        "samples": segment.count,
        "sample_type": TYPE_NAMES[segment.sample_type],
        "gap_before_s": gap_before_s,
        "drift_s": segment.drift_ns / SECOND,
        "duplicate_records": segment.duplicates,
        "leap_second": format_time(leap_second.midnight_ns, 0) if leap_second else None,
    }


def _describe_station(network: Network, station: Station) -> dict[str, Any]:
    channels = [_describe_epoch(nodes.channel_id(network, station, channel), channel) for channel in station.channels]
    return {
        "id": f"{network.code}.{station.code}",
        "site": station.site.name if station.site else None,
        "start": _time_text(station.start_ns),
        "end": _time_text(station.end_ns),
        "latitude": station.latitude,
        "longitude": station.longitude,
        "elevation": lengths.in_metres(station.elevation),
        "channels": channels,
    }


def _describe_epoch(channel_id: str, channel: Channel) -> dict[str, Any]:
    described: dict[str, Any] = {
        "id": channel_id,
        "signal": signal_name(channel_id),
        "start": _time_text(channel.start_ns),
        "end": _time_text(channel.end_ns),
        "rate_hz": channel.sample_rate,
        "azimuth": channel.azimuth,
        "dip": channel.dip,
        "instrument": channel.instrument,
        "sensitivity": None,
        "input_units": None,
        "stages": [],
    }
    response = channel.response
    if response:
        if response.sensitivity:
            described["sensitivity"] = response.sensitivity.value
        described["input_units"] = _units_text(response.input_units)
        described["stages"] = [_describe_stage(stage) for stage in response.stages]
    return described


def _describe_stage(stage: Stage) -> dict[str, Any]:
    described: dict[str, Any] = {
        "number": stage.number,
        "kind": "Gain",
        "input_units": None,
        "output_units": None,
        "gain": None,
        "input_rate_hz": None,
        "decimation": None,
    }
    if stage.filter:
        described["kind"] = type(stage.filter).__name__
        described["input_units"] = _units_text(stage.filter.input_units)
        described["output_units"] = _units_text(stage.filter.output_units)
    if stage.gain:
        described["gain"] = stage.gain.value
    if stage.decimation:
        described["input_rate_hz"] = stage.decimation.input_rate
        described["decimation"] = stage.decimation.factor
    return described


def _time_text(time_ns: int | None) -> str | None:
    return None if time_ns is None else format_time(time_ns)


def _units_text(units: Units | None) -> str | None:
    return units.name if units else None
