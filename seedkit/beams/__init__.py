"""Array processing as NORSAR's for SPITS: beams, detection, f-k analysis, and location by generalized beamforming."""

from seedkit.beams.beam_sets import BeamDefinition, read_beams
from seedkit.beams.detections import Detection, read_detections
from seedkit.beams.detector import detect
from seedkit.beams.fk import Slowness, fk
from seedkit.beams.forming import FormedBeam, form_beam
from seedkit.beams.geometry import read_sites, sites_of
from seedkit.beams.locating import Arrival, Event, locate

__all__ = [
    "Arrival",
    "BeamDefinition",
    "Detection",
    "Event",
    "FormedBeam",
    "Slowness",
    "detect",
    "fk",
    "form_beam",
    "locate",
    "read_beams",
    "read_detections",
    "read_sites",
    "sites_of",
]
