"""One beam as a trace, and as SEED.

beam_samples.py has the sum itself. SEED says how a beam was made in three blockettes (SEED Reference Manual 2.4,
chapters 6 and 8):

     35   Beam Configuration   once, in the dictionary   the channels that were summed, and their weights
    400   Beam                 in each data record       azimuth, slowness, and the lookup code of the blockette 35
    405   Beam Delay           in each data record       each channel's delay, in the order of the blockette 35
"""

import math
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import partial

from .. import inventory as model
from ..base.errors import SeedError
from ..dsp.filters import butterworth
from ..formats.dataless.dictionary_blockettes import BeamComponent, BeamEntry
from ..formats.dataless.full_volume import full_volume
from ..formats.dataless.volume import Volume
from ..formats.mseed.blockettes import Beam, BeamDelays, DataBlockette
from ..formats.mseed.packing import Packing, new_record2, pack_like, with_sequence_numbers
from ..formats.mseed.record import Record
from ..model.losses import Losses
from ..model.trace import Trace, TraceStream, split_id
from .beam_samples import Term, beam_chunks
from .beam_sets import BOTH_HORIZONTALS, VERTICAL, BeamDefinition
from .bodies import EARTH, Radius, body_of, warn_if_radius_is_needed
from .geometry import Point, Sites, delay, mean_place, offsets_km
from .sensors import horizontal_weights, pressure_sensor_of, stations_of
from .windows import ArrayData

_LOOKUP_CODE = 1  # of the one blockette 35
_DELAY_UNITS_PER_SECOND = 10_000  # of blockette 405
_STATION_CODE_LENGTH = 5
_CHANNEL_CODE_LENGTH = 3
_BEAM_INSTRUMENT_CODE = "Z"  # a channel code's second letter for "synthesized beams" (appendix A)
_DEFAULT_BAND_CODE = "B"


@dataclass
class FormedBeam:
    """A beam and how it was made, as `form_beam` returns it.

    Fields:
        definition: the beam that was asked for.
        trace: its samples, as 32-bit floats in the channels' own units. Its station code is the beam's name.
        parts: for each channel that was summed, its id, its weight, and the seconds by which the wave reaches it after
            the array's centre.
        centre: the mean latitude and longitude of the beam's sites, in degrees.
        radius_km: the mean radius of the body that the array stands on.
    """

    definition: BeamDefinition
    trace: Trace
    parts: list[tuple[str, float, float]]
    centre: Point
    radius_km: float = EARTH.mean_radius_km

    def records(self, *, delays: bool = True) -> Iterator[Record]:
        """Yield the beam as miniSEED 2 records, each with blockettes 400 (Beam) and 405 (Beam Delay).

        Blockette 405 has no sign, so its delays count from the first site that the wave reaches. It holds up to 6.5 s,
        and a longer delay raises SeedError. ObsPy cannot read a record that has it; `delays=False` leaves it out.
        """
        return self._streamed().records(delays)

    def volume(self, *, delays: bool = True) -> Volume:
        """Return the beam as a full SEED volume: its blockette 35 (Beam Configuration), its headers and its records.

        `delays` is as for `records`.
        """
        beam = self._streamed()
        return full_volume(beam.inventory(), list(beam.records(delays)), Losses())

    def _streamed(self) -> "StreamedBeam":
        return StreamedBeam(self.definition, TraceStream.of(self.trace), self.parts, self.centre, self.radius_km)


@dataclass
class StreamedBeam:
    """A `FormedBeam` whose samples are worked out as they are asked for, so that it may be of any length."""

    definition: BeamDefinition
    trace: TraceStream
    parts: list[tuple[str, float, float]]
    centre: Point
    radius_km: float

    def records(self, delays: bool) -> Iterator[Record]:
        """Yield the beam's records, each with a blockette 400 and, if `delays`, a blockette 405."""
        km_per_degree = math.radians(self.radius_km)  # blockette 400 gives slowness in seconds per degree of arc
        slowness = km_per_degree / self.definition.velocity_km_s
        beam_blockettes: list[DataBlockette] = [Beam(self.definition.backazimuth_deg, slowness, _LOOKUP_CODE)]
        if delays:
            beam_blockettes.append(self._delay_blockette())

        template = new_record2(self.trace.id, self.trace.rate, Losses())
        template.blockettes += beam_blockettes  # so that the packer leaves room for them
        for record in with_sequence_numbers(pack_like(template, self.trace, Packing(), Losses())):
            others = [blockette for blockette in record.blockettes if not isinstance(blockette, Beam | BeamDelays)]
            record.blockettes = others + [copy(blockette) for blockette in beam_blockettes]
            yield record

    def inventory(self) -> model.Inventory:
        """Return what a volume's control headers say of the beam: a station at the array's centre, and blockette 35."""
        network_code, station_code, location, channel_code = split_id(self.trace.id)
        channel = model.Channel(channel_code, location=location, sample_rate=float(self.trace.rate), types=["BEAM"])
        station = model.Station(station_code, channels=[channel])
        for node in (station, channel):
            node.latitude, node.longitude = self.centre
            node.start_ns = self.trace.start_ns
        return model.Inventory(
            [model.Network(network_code, stations=[station])],
            seed_only={"beam configurations": [self._configuration_blockette()]},
        )

    def _delay_blockette(self) -> BeamDelays:
        delays = [seconds for _, _, seconds in self.parts]
        earliest = min(delays)
        return BeamDelays([round((seconds - earliest) * _DELAY_UNITS_PER_SECOND) for seconds in delays])

    def _configuration_blockette(self) -> BeamEntry:
        components = []
        for channel_id, weight, _ in self.parts:
            _, station, location, channel = split_id(channel_id)
            components.append(BeamComponent(station, location, channel, subchannel=0, weight=weight))
        return BeamEntry(code=_LOOKUP_CODE, components=components)


def form_beam(
    traces: Iterable[Trace | TraceStream], sites: Sites, beam: BeamDefinition, *, radius: Radius = None
) -> FormedBeam:
    """Return one coherent beam: the mean of the band-passed channels, each delayed by whole samples.

    `traces` are the array's channels, which must have one sample rate and end in Z, N or E. `sites` gives each
    station's latitude and longitude, as `read_sites` does. Where some channels have a gap, the mean is of the others.
    `radius` is that of the body, in kilometres, or "moon", "mars" or "earth"; by default the sites are on the Earth.
    Pressure channels such as BDF serve as verticals, if there are no others.

    Raise SeedError if the beam is incoherent, if the traces have none of its sensors or differ in rate, if a site's
    place is unknown, or if the band does not suit the rate.

    >>> from seedkit.beams import read_sites
    >>> traces = [Trace(f"NO.{code}..HHZ", "2006-03-05", 80, [0, 9, 0, -9] * 200) for code in ("SPA0", "SPB1")]
    >>> formed = form_beam(traces, read_sites(), BeamDefinition("P80", 8.0, 80, 4, 8))
    >>> formed.trace.id
    'NO.P80..HZZ'
    >>> [(channel_id, weight) for channel_id, weight, seconds in formed.parts]
    [('NO.SPA0..HHZ', 0.5), ('NO.SPB1..HHZ', 0.5)]
    """
    formed = streamed_beam(traces, sites, beam, radius)
    return FormedBeam(beam, formed.trace.load(), formed.parts, formed.centre, formed.radius_km)


def streamed_beam(
    traces: Iterable[Trace | TraceStream], sites: Sites, beam: BeamDefinition, radius: Radius
) -> StreamedBeam:
    """Do what `form_beam` does, but leave the samples to be summed later."""
    if not isinstance(beam, BeamDefinition):
        raise SeedError(f"the beam is {beam!r}, expected a BeamDefinition as read_beams gives them")
    data = ArrayData(traces, allow_pressure=True)
    stations = stations_of(beam, data.ids)
    if beam.component == BOTH_HORIZONTALS or not stations:
        raise SeedError(f"beam {beam.name} is incoherent, or the data have none of its sensors")
    offsets = offsets_km(stations, sites, radius)
    warn_if_radius_is_needed(data.ids.values(), radius)
    weights = _weights_by_orientation(beam)
    band_pass = butterworth(beam.order, data.rate, beam.low_hz, beam.high_hz)

    terms = []
    for station in stations:
        seconds = delay(offsets[station], beam.backazimuth_deg, beam.velocity_km_s)
        for orientation, weight in weights.items():
            terms.append(Term((station, orientation), weight, share=1 / len(weights), delay=seconds))
    parts = [(data.ids[term.sensor], term.weight / len(stations), term.delay) for term in terms]

    beam_id = _beam_id(beam, data.ids[terms[0].sensor])
    chunks = partial(beam_chunks, data, terms, band_pass)
    trace = TraceStream(beam_id, data.start_ns, data.rate, data.count, "f", chunks)
    centre = mean_place([sites[station.upper()] for station in stations])
    return StreamedBeam(beam, trace, parts, centre, body_of(radius).mean_radius_km)


def _weights_by_orientation(beam: BeamDefinition) -> dict[str, float]:
    if beam.component == VERTICAL:
        return {"Z": 1.0}
    north, east = horizontal_weights(beam.component, beam.backazimuth_deg)
    return {"N": north, "E": east}


def _beam_id(beam: BeamDefinition, channel_id: str) -> str:
    """Return the id of the beam's trace. It has the network and band code of `channel_id`, one of its channels."""
    network, _, _, code = split_id(channel_id)
    station = "".join(letter for letter in beam.name.upper() if letter.isalnum())[:_STATION_CODE_LENGTH]
    band_code = code[0] if len(code) == _CHANNEL_CODE_LENGTH else _DEFAULT_BAND_CODE
    orientation = beam.component
    if pressure_sensor_of(channel_id):  # pressure is not vertical motion, so it keeps its own letter
        orientation = code[-1]
    return f"{network}.{station}..{band_code}{_BEAM_INSTRUMENT_CODE}{orientation}"
