"""Array processing: beams, detection, f-k analysis and location.

The methods are those of NORSAR's array SPITS on Spitsbergen (Schweitzer and Kvaerna, NORSAR Scientific Report 2-2006,
section 6.3), which these modules call "the report". The terms that they all use:

    array               seismometers close enough together to record the same wave, each at a slightly different time
    site                one place in an array. SEED gives each site a station code.
    aperture            the greatest distance between two sites
    back-azimuth        the direction from the array to the source, in degrees clockwise from north
    apparent velocity   how fast a wavefront sweeps over the ground, in km/s. The steeper it comes up, the faster.
    slowness            1 / apparent velocity, in s/km
    beam                the sum of the sites' traces, each shifted to undo the delay of a wave from one back-azimuth
                        at one velocity, to which the beam is *steered*. That wave adds up, and noise partly cancels.
    phase               a kind of wave and its path: P is compressional and comes first, S is shear and slower

In reading order:

    csv_tables.py        reads the tables that users edit
    bodies.py            the Earth, the Moon or Mars: how long a degree is
    geometry.py          where the sites are, and the delay of a plane wave at each
    beam_sets.py         which beams to form
    sensors.py           which channel is which component of which site, and which of them a beam uses
    windows.py           puts all channels on one time grid
    beam_samples.py      one beam, summed plainly
    beam_trace.py        `form_beam`: that beam as a trace, and how SEED records it
    fk.py                `fk`: measures a wave's back-azimuth and velocity
    fk_power.py          the power of the beam at any slowness, which `fk` searches
    fk_search.py         finds the peaks of that power
    fk_doubts.py         says when the grid or the sites cannot resolve a wave
    fk_sliding.py        `sliding_fk`: one window after another

    detections.py        what the detector gives
    detector.py          `detect`, whose steps are the next seven files
    band_filtering.py    filters each channel
    quality_control.py   sets gaps, dead sensors and spikes aside
    packed_traces.py     the trick that lets plain Python add traces quickly
    delay_and_sum.py     sums many beams with that trick
    triggering.py        finds where a beam's amplitude rises
    wide_arrays.py       drops what badly steered beams make of a strong wave, and judges the beam set
    onsets.py            finds when a wave reached the reference site

    events.py            what the locator gives
    travel_times.py      when each phase arrives, and where it does not
    locating.py          `locate`: finds the sources that explain the detections
    bulletin.py          prints events as NORSAR does
"""

from .beam_sets import BeamDefinition, read_beams
from .beam_trace import FormedBeam, form_beam
from .detections import Detection, read_detections
from .detector import detect
from .events import Arrival, Event
from .fk import Slowness, fk
from .fk_sliding import SlownessWindow, sliding_fk
from .geometry import read_sites, sites_of
from .locating import locate

__all__ = [
    "Arrival",
    "BeamDefinition",
    "Detection",
    "Event",
    "FormedBeam",
    "Slowness",
    "SlownessWindow",
    "detect",
    "fk",
    "form_beam",
    "locate",
    "read_beams",
    "read_detections",
    "read_sites",
    "sites_of",
    "sliding_fk",
]
