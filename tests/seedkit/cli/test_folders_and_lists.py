"""Folders in the place of files, and the lists of `info --records` and `info --gaps`."""

import gzip
import json
import os
import random
from dataclasses import replace
from pathlib import Path

import pytest

import seedkit
from pds4kit.demo import write_demo_inputs
from seedkit.formats.mseed.long_index import LongIndex
from seedkit.formats.mseed.segments import SegmentIndex
from tests.support import trace, written

ID = "7J.SYNT1.01.BXZ"


def put(name, data):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(data)


def seconds(first, count, format="mseed", rate=1):
    start_ns = seedkit.parse_time("2019-02-11") + first * 10**9
    return written(trace(start_ns, count, rate, seed=first), format)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "in"
    write_demo_inputs(folder)
    put(folder / "deep/er/notes.txt", b"not seismic")
    put(folder / "events.csv", b"time,mag\n2020-01-01T00:00:00,3\n2020-01-03T00:10:00,4\n2020-02-03T00:10:07,4\n")
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "info IN",
        "info IN --gaps",
        "check IN --inventory IN --strict",
        "explain IN",
        "convert IN -o a.mseed",
        "convert IN -o a.xml",
        "convert IN -o a.seed",
        "plot IN --response",
        "calibrate IN --inventory IN --select *Z --end 2019-12-31 -o a.mseed",
    ],
)
def test_each_command_takes_what_it_wants(run, demo, command):
    ran = run("seedkit", *[demo if word == "IN" else word for word in command.split()])
    (line,) = [line for line in ran.err.splitlines() if "passed over" in line]
    assert "notes.txt" in line and "events.csv" in line


def test_the_readers_take_folders(demo):
    with pytest.warns(seedkit.SeedWarning, match="passed over 2 files"):
        assert seedkit.read(demo) == seedkit.read(demo / "quake.mseed")
        assert len(list(seedkit.read_records(demo))) == len(list(seedkit.read_records(demo / "quake.mseed")))
        assert len(list(seedkit.read_inventory(demo).epochs())) == 3


@pytest.mark.parametrize(
    "name, data",
    [
        ("cut", seconds(99, 9)[:100]),
        ("wiped", b"\xff" * 70_000 + seconds(99, 9)),
        ("packed", gzip.compress(seconds(99, 9))[:30]),
        ("junk.mseed", b"\xff" * 512),
        ("XX.STA..BHZ.D.2019.042", b"<html>Not found</html>"),
        ("headless.xml", b'ion><Channel code="BHZ" locationCode="">'),
        ("station", b'<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Net'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_not_passed_over(run, name, data):
    put("in/good", seconds(0, 9))
    put(f"in/{name}", data)
    ran = run("seedkit", "check", "in", status=1)
    assert name in ran.out and "passed over" not in ran.err


@pytest.mark.skipif(os.name == "nt", reason="needs links and named pipes")
def test_hidden_files_pipes_and_circles(run):
    for name in ("a", ".STA..BHZ.mseed", ".a.part", ".backup/a"):
        put(f"in/{name}", seconds(0, 9))
    os.symlink(".", "in/again")
    os.mkfifo("in/pipe")
    files = json.loads(run("seedkit", "info", "in", "--json").out)["files"]
    assert [file["file"] for file in files] == ["in/.STA..BHZ.mseed", "in/a"]


def test_an_empty_folder_and_an_output_among_the_inputs_are_refused(run):
    os.mkdir("in")
    assert "holds no waveforms" in run("seedkit", "info", "in", status=1).err
    put("in/a.mseed", seconds(0, 9))
    assert "also an input" in run("seedkit", "convert", "in", "-o", "in/a.mseed", "--overwrite", status=1).err


@pytest.mark.parametrize("format", ["mseed", "geocsv"])
def test_diff_of_folders(run, format):
    put("all", seconds(0, 9) + seconds(9, 9))
    for folder in "ab":
        put(f"{folder}/1", seconds(0, 9, format))
        put(f"{folder}/deep/2", seconds(9, 9, format))
    run("seedkit", "diff", "a", "all")
    run("seedkit", "diff", "a", "b", "--exact")
    os.remove("b/1")
    assert "only in A" in run("seedkit", "diff", "a", "b", "--exact", status=1).out
    assert ID in run("seedkit", "diff", "all", "b", status=1).out


def test_diff_of_folders_compares_their_metadata(run, demo):
    assert "which only A has" in run("seedkit", "diff", demo, demo / "station.dataless").out


@pytest.mark.parametrize(
    "files, expected",
    [
        ([seconds(10, 10), seconds(0, 10, "mseed3")], []),
        ([seconds(0, 10), seconds(0, 10)], []),
        ([seconds(0, 10), seconds(10, 10, rate=2)], []),
        ([seconds(0, 10), seconds(15, 10, "geocsv")], [("gap", 5)]),
        ([seconds(0, 10), seconds(7, 10)], [("overlap", 3)]),
        ([seconds(0, 30), seconds(5, 2), seconds(31, 5)], [("overlap", 2), ("gap", 1)]),
    ],
    ids=["joined", "copied", "new rate", "gap", "overlap", "within another"],
)
def test_gaps_across_files(run, files, expected):
    for number, data in enumerate(files):
        put(f"in/{number}", data)
    assert [(gap.kind, gap.duration_s) for gap in seedkit.find_gaps("in")] == expected
    for flags in (["--gaps"], ["--gaps", "--records"]):
        listed = json.loads(run("seedkit", "info", "in", *flags, "--json").out)["gaps"]
        assert [(gap["kind"], gap["duration_s"]) for gap in listed] == expected


def test_records_and_gaps_with_a_selection(run):
    put("a", seconds(0, 5) + seconds(10, 5) + seconds(20, 5, "mseed3"))
    flags = ["a", "--records", "--gaps", "--start", "2019-02-11T00:00:12"]
    report = json.loads(run("seedkit", "info", *flags, "--json").out)
    assert [(one["quality"], one["version"]) for one in report["records"]] == [("D", 2), (None, 3)]
    assert [gap["start"] for gap in report["gaps"]] == ["2019-02-11T00:00:15.000000Z"]
    assert run("seedkit", "info", *flags).out.count(ID) == 3
    assert "matches nothing" in run("seedkit", "info", "a", "--records", "--end", "2000-001").err
    run("seedkit", "info", "a", "--records", "--stages", status=2)


@pytest.mark.parametrize("seed", range(8))
def test_the_long_index_joins_as_the_plain_one(seed):
    generator = random.Random(seed)
    data = b"".join(seconds(generator.randrange(40) * 5, generator.choice([5, 5, 10])) for _ in range(60))
    plain, long = SegmentIndex(), LongIndex(run_length=1 + seed * 3)
    for record in seedkit.read_records(data):
        plain.add(record, 0)
        long.add(record, 0)
    assert long.segments() == [replace(segment, places=segment.places[:0]) for segment in plain.segments()]


@pytest.mark.parametrize("tail", [seconds(9, 5)[:52], b"junk"], ids=["after a header", "alone"])
def test_explain_does_not_take_a_few_stray_bytes_for_padding(run, tail):
    put("a", seconds(0, 5) + tail)
    spans = json.loads(run("seedkit", "explain", "a", "--record", 2, "--json", status=1).out)[0]["spans"]
    assert [span["size"] for span in spans if span["name"] == "not read"] == [4]


def test_diff_takes_folders_in_python_too(tmp_path):
    days = [trace("2019-042"), trace("2019-043", seed=1)]
    for number, day in enumerate(days):
        seedkit.write(day, tmp_path / f"{number}.mseed")
    assert seedkit.diff(tmp_path, days) == seedkit.diff(tmp_path, tmp_path, exact=True) == []
    assert seedkit.diff(days[0], tmp_path)
