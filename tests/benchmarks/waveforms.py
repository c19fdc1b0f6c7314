"""A day of 20 Hz Steim2 in 512-byte records: 1,728,000 samples."""

import random
from array import array
from functools import cache, partial

import seedkit
from tests.benchmarks.measuring import compare, in_turns, process, row, seconds


@cache
def day_samples():
    """Red noise whose differences need about eight bits, as InSight's do."""
    generator, level, samples = random.Random(0), 0.0, array("i")
    for _ in range(1_728_000):
        level = 0.995 * level + generator.gauss(0, 60)
        samples.append(round(level) - 9000)
    return samples


def day_file(folder, days=1, id="XB.ELYSE.02.BHU"):
    if not (path := folder / f"{id}.{days}.mseed").exists():
        seedkit.write(seedkit.Trace(id, "2019-03-14T00:00:00.026", 20, day_samples() * days), path, record_length=512)
    return path


def geocsv(folder):
    day, table = day_file(folder), folder / "day.csv"
    theirs = process("-c", f"import obspy; obspy.read({str(day)!r}).write({str(table)!r}, 'TSPAIR')", repeat=5)
    ours = process("-m", "seedkit", "convert", day, "-o", table, before=table.unlink, repeat=5)
    compare("A day to GeoCSV", ours, "ObsPy, read and TSPAIR", theirs)


def codecs(folder):
    import numpy
    import pymseed
    import simplemseed

    day = day_file(folder)
    (trace,) = seedkit.read(day)
    values = numpy.asarray(trace.samples)

    def simple_decode():
        with open(day, "rb") as file:
            return [record.decompress() for record in simplemseed.readMiniseed2Records(file)]

    def simple_encode():
        samples, at = values.tolist(), 0
        while at < len(samples):  # the frames of each record, without its headers
            at += simplemseed.encodeSteim2FrameBlock(samples[at : at + 730], 7).numSamples

    def libmseed_encode():
        traces = pymseed.MS3TraceList()
        traces.add_data("FDSN:XB_ELYSE_02_B_H_U", values, "i", 20.0, starttime=trace.start_ns)
        return list(traces.generate(max_record_length=512, encoding=pymseed.DataEncoding.STEIM2, format_version=2))

    decode = seconds(lambda: [record.decode() for record in seedkit.read_records(day)], 9)
    compare("Decoding the day's records", decode, "simplemseed", seconds(simple_decode, 9))
    decode = seconds(lambda: seedkit.read(day), 9)
    compare(
        "Decoding and joining them",
        decode,
        "libmseed",
        seconds(lambda: pymseed.MS3TraceList.from_file(str(day), unpack_data=True), 9),
    )
    encode = seconds(lambda: seedkit.write(trace, folder / "out.mseed", record_length=512, overwrite=True), 5)
    compare("Encoding the day", encode, "simplemseed", seconds(simple_encode, 5))
    compare("", encode, "libmseed", seconds(libmseed_encode, 5))


def streaming(folder):
    script = "import seedkit, sys\nfor record in seedkit.read_records(sys.argv[1]): record.decode()"
    one, ten = (process("-c", script, day_file(folder, days)) for days in (1, 10))
    row("Streaming ten days", ten, f"one day: {one}", f"{ten.seconds / one.seconds:.1f} times as long")


def start_up(folder):
    path = folder / "record.mseed"
    path.write_bytes(day_file(folder).read_bytes()[:512])
    scripts = (f"import {name}; {name}.read({str(path)!r})" for name in ("seedkit", "obspy"))
    ours, theirs = in_turns(40, *(partial(process, "-c", script, repeat=1) for script in scripts))
    compare("Start, import and read one record", ours, "ObsPy", theirs)
