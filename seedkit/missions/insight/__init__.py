"""InSight's seismometer, SEIS: its channels, its stations and its clock. `flight_software` is imported on its own."""

from seedkit.missions.insight.channels import ChannelInfo, find_channel
from seedkit.missions.insight.clock import format_sol, parse_sol, sol_of
from seedkit.missions.insight.search import search_channels
from seedkit.missions.insight.stations import StationInfo, find_station

__all__ = [
    "ChannelInfo",
    "StationInfo",
    "find_channel",
    "find_station",
    "format_sol",
    "parse_sol",
    "search_channels",
    "sol_of",
]
