"""How the cost of each seedkit command grows with the job: at a small size and at ten times that, in each direction.

A linear command takes at most 10 times as long, and a quadratic one up to 100. The commands run in this process and are
timed by the processor's clock, since Python's start would hide the growth of so small a job.

For some directions or commands only: python -m tests.benchmarks.growth [DIRECTION...] [COMMAND...]
"""

import gc
import os
import shutil
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from io import BytesIO, StringIO, TextIOWrapper
from pathlib import Path
from tempfile import TemporaryDirectory

import seedkit
from seedkit import cli
from seedkit.base.times import SECOND, as_time, format_time
from seedkit.inventory import (
    Channel,
    Gain,
    Inventory,
    Network,
    PolesZeros,
    Response,
    Sensitivity,
    Stage,
    Station,
    Units,
)
from tests.benchmarks.measuring import row
from tests.support import quiet, wander, written

START = as_time("1972-04-21")
RATE = 20
AXES = {"Z": (0, -90), "1": (30, 0), "2": (120, 0)}  # azimuth and dip
STEEP = 15  # times as long, for ten times the job
TOO_SHORT_TO_TELL = 0.05  # seconds


@dataclass(frozen=True)
class Job:
    """Sensors of three axes. Each channel has pieces of so many samples, with their starts `stride` lengths apart."""

    samples: int = 40
    pieces: int = 1
    stride: float = 1.5
    sensors: int = 1
    epochs: int = 1
    file_for_each_piece: bool = False


# The job, and which of its numbers grows.
DIRECTIONS = {
    "samples": (Job(samples=2000), "samples"),
    "gaps": (Job(pieces=30), "pieces"),
    "overlaps": (Job(pieces=30, stride=0.75), "pieces"),
    "layers": (Job(pieces=4, stride=0.025), "pieces"),  # overlaps that are all at one time
    "channels": (Job(sensors=10), "sensors"),
    "epochs": (Job(samples=1000, epochs=20), "epochs"),
    "files": (Job(pieces=30, stride=1, file_for_each_piece=True), "pieces"),
}

# `data` and `other` are folders of waveforms that differ in their samples, and `all.*` hold `data` in one file.
COMMANDS = [
    "info data",
    "info data --records --gaps",
    "info all.csv",
    "info stations.xml --stages",
    "check data --inventory stations.xml",
    "check all.csv",
    "check stations.xml",
    "diff data other",
    "diff all.mseed other.mseed",
    "diff all.mseed all.csv",
    "diff --exact all.mseed other.mseed",
    "diff stations.xml stations.dataless",
    "explain all.mseed --record 1",
    "plot data -o out.svg",
    "plot data --spectrogram --select *.S0.*Z -o out.svg",
    "convert data --to mseed3 -o out",
    "convert data --record-length 256 --to mseed -o out",
    "convert data --sort --rename XX.*.*.*=YY.*.*.* --to mseed -o out",
    "convert data --split sds -o out",
    "convert data --inventory stations.xml --to geocsv -o out",
    "convert data --inventory stations.xml --to sac -o out",
    "convert data --inventory stations.xml --to seed -o out",
    "convert all.csv --to mseed -o out",
    "convert stations.xml --to dataless -o out",
    "convert stations.xml --to resp -o out",
    "convert stations.xml --to sacpz -o out",
    "convert stations.dataless --recalculate --rename XX.*.*.*=YY.*.*.* --to stationxml -o out",
    "convert metadata --to stationxml -o out",
    "calibrate data --inventory stations.xml --rotate zne --to mseed -o out",
    "rotate data --inventory stations.xml --backazimuth 70 --to mseed -o out",
    "filter data --band 1 2 --zero-phase --resample 8 --to mseed -o out",
    "apollo moon.mseed",
    "convert moon.mseed --att --missing interpolate --to mseed -o out",
    "plot stations.xml --select *.S0.*Z --end 1972-04-21T00:00:01 -o out.svg",
    "array beam array.mseed --inventory array.xml --beams beams.csv --name B --to mseed -o out",
    "array detect array.mseed --inventory array.xml --beams beams.csv --jobs 1",
    "array fk array.mseed --inventory array.xml --length 1.5 --step 60 --band 1 4",
    "array locate detections.csv --inventory array.xml",
]

BEAMS = "name,velocity_km_s,backazimuth_deg,low_hz,high_hz,order,threshold,sensors\nB,8,70,1,4,3,4,ALL\n"


def traces_of(job, seed, sensors=None):
    """One list of traces for each piece."""
    pieces = []
    for piece in range(job.pieces):
        start = START + round(piece * job.stride * job.samples) * SECOND // RATE
        ids = [f"XX.S{sensor}..BH{axis}" for sensor in range(sensors or job.sensors) for axis in AXES]
        pieces.append([seedkit.Trace(id, start, RATE, wander(job.samples, f"{seed}{id}{piece}")) for id in ids])
    return pieces


def inventory_of(job, sensors):
    """Each epoch has another gain and another azimuth."""
    length = round(job.samples * max(job.pieces * job.stride, 1)) * SECOND // RATE // job.epochs
    units = {"input_units": Units("m/s"), "output_units": Units("count")}
    stations = []
    for sensor in sensors:
        place = {"latitude": sensor % 7 / 300, "longitude": sensor**2 % 11 / 300, "elevation": 0}
        channels = []
        for axis, (azimuth, dip) in AXES.items():
            for epoch in range(job.epochs):
                gain = 1e9 + epoch
                stage = Stage(1, PolesZeros(**units), gain=Gain(gain, 1))
                channel = Channel(f"BH{axis}", **place, depth=0, azimuth=azimuth + epoch % 2, dip=dip, sample_rate=RATE)
                channel.response = Response(sensitivity=Sensitivity(gain, 1, **units), stages=[stage])
                channel.start_ns = START + epoch * length
                if epoch < job.epochs - 1:
                    channel.end_ns = channel.start_ns + length
                channels.append(channel)
        stations.append(Station(f"S{sensor}", **place, start_ns=START, channels=channels))
    return Inventory([Network("XX", stations=stations)])


def on_the_moon(pieces):
    """The first channel as Apollo's, with a missing sample now and then, and the times of its frames."""
    for first, *_ in pieces:
        start = START + round((first.start_ns - START) * RATE / 6.625)
        samples = [-1 if index % 100 == 9 else value % 1024 for index, value in enumerate(first.samples)]
        yield seedkit.Trace("XA.S16.00.MHZ", start, 6.625, samples)
        stamps = [start / SECOND + index / 6.625 for index in range(0, len(samples), 4)]
        yield seedkit.Trace("XA.S16..ATT", start, 6.625 / 4, stamps)


def write_inputs(job):
    for name, whole, seed in (("data", "all.mseed", 0), ("other", "other.mseed", 1)):
        os.mkdir(name)
        files = [written(traces, record_length=512) for traces in traces_of(job, seed)]
        Path(whole).write_bytes(b"".join(files))
        for number, data in enumerate(files if job.file_for_each_piece else [b"".join(files)]):
            Path(name, f"{number}.mseed").write_bytes(data)
    seedkit.write(seedkit.read("all.mseed"), "all.csv")
    seedkit.write(on_the_moon(traces_of(job, 0, sensors=1)), "moon.mseed", record_length=512)
    for name in ("stations.xml", "stations.dataless"):
        seedkit.write_inventory(inventory_of(job, range(job.sensors)), name)
    write_array_inputs(job)
    os.mkdir("metadata")
    for sensor in range(job.pieces if job.file_for_each_piece else job.sensors):
        seedkit.write_inventory(inventory_of(job, [sensor]), f"metadata/{sensor}.xml")


def write_array_inputs(job):
    """An array needs several sensors. There is one event for every 30 pieces, as each takes long to locate."""
    sensors = max(job.sensors, 4)
    verticals = [trace for traces in traces_of(job, 0, sensors) for trace in traces if trace.channel == "BHZ"]
    seedkit.write(verticals, "array.mseed", record_length=512)
    seedkit.write_inventory(inventory_of(job, range(sensors)), "array.xml")
    Path("beams.csv").write_text(BEAMS)
    lines = ["station,time,backazimuth,velocity"]
    for event in range(job.pieces // 30):
        for seconds, velocity in ((0, 8), (20, 4.5)):
            lines.append(f"S0,{format_time(START + (900 * event + seconds) * SECOND)},70,{velocity}")
    Path("detections.csv").write_text("\n".join(lines))


def cpu_seconds(command, folder):
    with chdir(folder), redirect_stdout(TextIOWrapper(BytesIO())), redirect_stderr(messages := StringIO()):
        gc.collect()
        began = time.process_time()
        status = cli.main(command.split())
        spent = time.process_time() - began
        shutil.rmtree("out", ignore_errors=True)
        for name in ("out", "out.svg"):
            Path(name).unlink(missing_ok=True)
    if status and (status != 1 or not command.startswith(("check", "diff"))):  # for those, 1 means findings
        raise RuntimeError(f"{command}: {messages.getvalue()}")
    return spent


def sweep(folder, direction, commands):
    """Each command's seconds for the small job and the large."""
    job, growing = DIRECTIONS[direction]
    small, large = folder / f"{direction}-1", folder / f"{direction}-10"
    for place, factor in ((small, 1), (large, 10)):
        place.mkdir()
        with chdir(place), quiet():
            write_inputs(replace(job, **{growing: factor * getattr(job, growing)}))
    for command in commands:
        first_run = cpu_seconds(command, small)  # which may have had to import
        yield command, min(first_run, cpu_seconds(command, small)), cpu_seconds(command, large)


def growth(folder):
    """A row for each direction with its steepest command, and one for each other command that is steep."""
    for direction in DIRECTIONS:
        costs = [cost for cost in sweep(folder, direction, COMMANDS) if cost[2] > TOO_SHORT_TO_TELL]
        costs.sort(key=lambda cost: cost[1] / cost[2])
        for number, (command, small, large) in enumerate(costs):
            if number == 0 or large > STEEP * small:
                job = f"Ten times the {direction}, steepest: `{command}`"
                row(job, f"{large:.2f} s", f"the small job: {small:.3f} s", f"{large / small:.1f} times as long")


def main(names):
    directions = [name for name in names if name in DIRECTIONS] or DIRECTIONS
    beginnings = tuple(name for name in names if name not in DIRECTIONS) or ("",)
    with TemporaryDirectory() as folder:
        for direction in directions:
            chosen = [command for command in COMMANDS if command.startswith(beginnings)]
            for command, small, large in sweep(Path(folder), direction, chosen):
                row(f"{direction}: {command}", f"{small:.3f} s", f"{large:.3f} s", f"{large / small:.1f}")


if __name__ == "__main__":
    main(sys.argv[1:])
