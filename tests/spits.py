"""SPITS, simulated: plane waves in white noise at its true sites. No real recording is at hand."""

import math
import random
from array import array

import seedkit
from seedkit import beams
from seedkit.beams.geometry import delay, offsets_km

RATE, NOISE, START = 80, 100.0, seedkit.parse_time("2006-03-05T23:00")
SITES = {code: place for code, place in beams.read_sites().items() if len(code) == 4}


def simulate(seconds, arrivals=(), seed=0, noise=NOISE):
    """An arrival is its time, P, SV or SH, its amplitude against the noise, back-azimuth and velocity."""
    generator, traces = random.Random(seed), []
    for station, offset in offsets_km(SITES, SITES).items():
        for letter in "Z" if station in ("SPA1", "SPA2", "SPA3") else "ZNE":
            samples = [generator.gauss(0, noise) for _ in range(seconds * RATE)]
            for time, kind, size, backazimuth, velocity in arrivals:
                cos, sin = math.cos(math.radians(backazimuth)), math.sin(math.radians(backazimuth))
                up, radial, transverse = {"P": (1, 0.4, 0), "SV": (0.2, 1, 0), "SH": (0, 0, 1)}[kind]
                share = {"Z": up, "N": -cos * radial + sin * transverse, "E": -sin * radial - cos * transverse}[letter]
                onset = time + delay(offset, backazimuth, velocity)
                for index in range(math.ceil(onset * RATE), min(int((onset + 8) * RATE), len(samples))):
                    age = index / RATE - onset
                    samples[index] += (
                        NOISE * size * share * 2 * age * math.exp(1 - 2 * age) * math.sin(math.tau * 5 * age)
                    )
            traces.append(seedkit.Trace(f"NO.{station}..HH{letter}", START, RATE, array("i", map(round, samples))))
    return traces


def seconds_of(detection):
    return (detection.time_ns - START) / 1e9
