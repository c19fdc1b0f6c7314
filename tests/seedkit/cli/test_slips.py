"""Slips at the command line that must neither cost data nor pass unseen."""

import json
import shutil
from pathlib import Path

import pytest

import seedkit
from pds4kit.demo import demo_inventory
from tests.support import inventory_bytes, trace, written


@pytest.fixture(autouse=True)
def inputs(run):
    Path("a.mseed").write_bytes(written(trace()))
    shutil.copy("a.mseed", "b.mseed")
    Path("station.seed").write_bytes(inventory_bytes(demo_inventory(), "dataless"))


@pytest.mark.parametrize(
    "arguments",
    [
        ("explain", "--html", "-o"),
        ("plot", "-o"),
        ("array", "fk", "--start=2019-042", "--length=1", "--band", 1, 2, "-o"),
    ],
)
def test_a_page_or_a_picture_never_replaces_data(run, arguments):
    assert "name a file that ends in" in run("seedkit", *arguments, "a.mseed", "b.mseed", "--overwrite", status=2).err
    assert seedkit.read("a.mseed") == [trace()]


def test_a_data_file_after_html_is_an_input(run):
    page = run("seedkit", "explain", "--html", "a.mseed", "b.mseed", "--overwrite").out
    assert "a.mseed, b.mseed" in page and seedkit.read("a.mseed") == [trace()]
    run("seedkit", "explain", "--html", "page.html", "a.mseed")
    assert Path("page.html").read_text() == run("seedkit", "explain", "--html", "a.mseed").out
    assert "FILE" in run("seedkit", "explain", status=2).err


def test_an_arrays_tables_count_as_inputs(run):
    run("seedkit", "array", "beams", "-o", "set.csv")
    assert Path("set.csv").read_text() == run("seedkit", "array", "beams").out
    arguments = "a.mseed", "--beams", "set.csv", "-o", "set.csv", "--overwrite"
    assert "is also an input" in run("seedkit", "array", "detect", *arguments, status=1).err


def test_plot_ignores_no_input(run):
    assert "station.seed is station metadata" in run("seedkit", "plot", "a.mseed", "station.seed", status=2).err
    for name in ("a.mseed", "station.seed"):
        assert "the selection matches no" in run("seedkit", "plot", name, "--select", "*.XXX", status=1).err


@pytest.mark.parametrize(
    "command",
    [
        ("info",),
        ("plot",),
        ("convert", "-o", "out.csv"),
        ("convert", "-o", "out.mseed"),
        ("calibrate", "--inventory", "station.seed", "-o", "out.csv"),
    ],
)
def test_a_pattern_that_matches_nothing_is_told(run, command):
    told = run("seedkit", *command, "a.mseed", "--select", "*.bxz", "--select", "*.BZX").err
    assert "the pattern '*.BZX' matches no channel" in told and "bxz" not in told


def test_insight_channels_take_patterns(run):
    found = json.loads(run("seedkit", "insight", "channel", "xb.elyse.02.bh?", "--json").out)
    assert [(one["location"], one["code"]) for one in found] == [("02", "BHU"), ("02", "BHV"), ("02", "BHW")]


@pytest.mark.parametrize("size", [300, 4096, 5000, 8192, 8200, 8600, -1])
def test_a_volume_that_is_cut_off_anywhere_says_so_once(run, size):
    Path("cut.seed").write_bytes(Path("station.seed").read_bytes()[:size])
    for command in ("check", "explain"):
        assert run("seedkit", command, "cut.seed", status=1).out.count("cut off") == 1
    with pytest.raises(seedkit.SeedError, match="cut off"):
        seedkit.read_volume("cut.seed", strict=True)
