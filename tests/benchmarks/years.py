"""The memory that each seedkit command needs for a folder of one day file, and for a year of them.

The days follow on without a gap, so that each channel is one trace, and their channels are mixed record by record. A
day has 0.1 Hz in records of 256 bytes, to keep the run within half an hour.

For some commands only, or other numbers of days: python -m tests.benchmarks.years [DAYS...] [COMMAND...]
"""

import os
import shutil
import sys
from contextlib import chdir
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import seedkit
from seedkit.base.times import DAY, SECOND
from tests.benchmarks.growth import AXES, START, Job, inventory_of
from tests.benchmarks.measuring import process, row
from tests.support import quiet, wander, written

RATE = Fraction(1, 10)
SAMPLES = int(DAY * RATE / SECOND)
SITES = 4
BEAMS = "name,velocity_km_s,backazimuth_deg,low_hz,high_hz,order,threshold,sensors\nB,8,70,0.005,0.02,3,4,ALL\n"

# `{0}` is the folder of the inputs.
COMMANDS = [
    "info {0}/days --records --gaps",
    "check {0}/days --inventory {0}/stations.xml",
    "check {0}/volumes",
    "diff {0}/days {0}/days",
    "explain {0}/days --json",
    "explain {0}/days --html {0}/out.html",
    "plot {0}/days -o {0}/out.svg",
    "plot {0}/days --spectrogram --select *Z -o {0}/out.svg",
    "convert {0}/days --to mseed3 -o {0}/out",
    "convert {0}/days --sort --to mseed -o {0}/out",
    "convert {0}/days --split sds -o {0}/out",
    "convert {0}/days --to geocsv -o {0}/out",
    "convert {0}/days --to sac -o {0}/out",
    "convert {0}/days --inventory {0}/stations.xml --to seed -o {0}/out",
    "calibrate {0}/days --inventory {0}/stations.xml --pre-filter .001 .002 .03 .04 --rotate zne --to sac -o {0}/out",
    "rotate {0}/days --inventory {0}/stations.xml --backazimuth 70 --to mseed -o {0}/out",
    "filter {0}/days --band 0.001 0.01 --zero-phase --resample 0.05 --to mseed -o {0}/out",
    "apollo {0}/moon",
    "convert {0}/moon --missing mask --to mseed -o {0}/out",
    "convert {0}/moon --missing split --to geocsv -o {0}/out",
    "convert {0}/moon --att --missing interpolate --max-gap 20 --to mseed -o {0}/out",
    "calibrate {0}/moon --att --max-gap 20 --inventory {0}/moon.xml --to mseed -o {0}/out",
    "array beam {0}/array --inventory {0}/stations.xml --beams {0}/beams.csv --name B --to seed -o {0}/out",
    "array detect {0}/array --inventory {0}/stations.xml --beams {0}/beams.csv",
    "array fk {0}/array --inventory {0}/stations.xml --length 600 --step 86400 --band 0.005 0.02",
]


def write_day(folder, day, samples_by_id):
    """One file, with the records of its channels in order of time, as a station's link would send them."""
    traces = [seedkit.Trace(id, START + day * DAY, RATE, samples) for id, samples in samples_by_id.items()]
    records = seedkit.read_records(written(traces, record_length=256))
    seedkit.write_records(sorted(records, key=lambda record: record.start_ns), Path(folder, f"{day:03}.mseed"))


def write_inputs(days):
    for folder in ("days", "array", "moon", "volumes"):
        os.mkdir(folder)
    for day in range(days):
        walks = [wander(SAMPLES, f"{day}.{number}", step=30_000) for number in range(SITES)]
        write_day("days", day, {f"XX.S0..BH{axis}": walk for axis, walk in zip(AXES, walks)})
        write_day("array", day, {f"XX.S{site}..BHZ": walk for site, walk in enumerate(walks)})
        counts = [-1 if index % 100 == 9 else value % 1024 for index, value in enumerate(walks[0])]
        stamps = [(START + day * DAY) / SECOND + float(index / RATE) + 1.5 for index in range(SAMPLES)]
        write_day("moon", day, {"XA.S16..BHZ": counts, "XA.S16..ATT": stamps})

    inventory = inventory_of(Job(), range(SITES))
    for _, channel in inventory.epochs():
        channel.sample_rate = float(RATE)
    seedkit.write_inventory(inventory, "stations.xml")
    lunar = replace(inventory.networks[0], code="XA", stations=[replace(inventory.networks[0].stations[0], code="S16")])
    seedkit.write_inventory(replace(inventory, networks=[lunar]), "moon.xml")
    for day in Path("days").iterdir():
        seedkit.write(seedkit.read(day), Path("volumes", f"{day.stem}.seed"), "seed", inventory=inventory)
    Path("beams.csv").write_text(BEAMS)


def cost_of(command, folder):
    cost = process("-m", "seedkit", *command.format(folder).split(), repeat=1)
    for output in folder.glob("out*"):
        shutil.rmtree(output) if output.is_dir() else output.unlink()
    return cost


def sweep(folder, numbers_of_days, commands):
    """Each command in words, and its cost for each number of days."""
    folders = [folder / f"{days}-days" for days in numbers_of_days]
    for days, place in zip(numbers_of_days, folders):
        place.mkdir()
        with chdir(place), quiet():
            write_inputs(days)
    for command in commands:
        yield command.replace("{0}/", ""), [cost_of(command, place) for place in folders]


def year(folder):
    for command, (one, all_days) in sweep(folder, (1, 365), COMMANDS):
        ratio = all_days.megabytes / one.megabytes
        row(f"`{command}` on 365 day files", all_days, f"one: {one}", f"{ratio:.1f} times the memory")


def main(words):
    numbers_of_days = [int(word) for word in words if word.isdigit()] or [1, 365]
    parts = [word for word in words if not word.isdigit()] or [""]
    chosen = [command for command in COMMANDS if any(part in command for part in parts)]
    with TemporaryDirectory() as folder:
        for command, costs in sweep(Path(folder), numbers_of_days, chosen):
            print(command, *costs, sep=" | ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
