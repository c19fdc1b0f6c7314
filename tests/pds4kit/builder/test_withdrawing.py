"""Releases that take products back."""

import json
import os
import shutil
from pathlib import Path

import pytest

import pds4kit
import seedkit
from pds4kit.builder.withdrawing import withdraw_products
from pds4kit.builder.workspace import open_workspace
from pds4kit.demo import demo_inventory
from pds4kit.labels.reading import Label
from tests.support import PROJECT, contents, inventory_bytes, quiet, reference, trace, written

Z, U = "7J.SYNT1.01.BXZ", "7J.SYNT1.01.BXN"
ALL = {"bxz.2019.042", "bxz.2019.043", "bxz.2019.044", "bxn.2019.043"}


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """Two releases. Day 42 runs a little past midnight, and day 44 has two revisions."""
    folder = tmp_path_factory.mktemp("released")
    (folder / "station").write_bytes(inventory_bytes(demo_inventory(), "dataless"))
    days = [trace(start, 100) for start in ("2019-042T23:59:56", "2019-043T12:00", "2019-044T12:00")]
    (folder / "first").write_bytes(written([*days, trace("2019-043T12:00", 100, id=U)]))
    (folder / "second").write_bytes(written([trace("2019-044T18:00", 100)]))
    insight = (PROJECT / "pds4kit/profiles/insight.toml").read_text()
    (folder / "profile.toml").write_text(insight.replace("[waveforms]", "[waveforms]\noverrun_seconds = 60"))
    with quiet():
        for inputs in ([folder / "station", folder / "first"], [folder / "second"]):
            assert not pds4kit.build_bundle(inputs, folder / "out", folder / "profile.toml").problems
    return folder


@pytest.fixture(autouse=True)
def in_a_copy(released, tmp_path, monkeypatch, fixed_time):
    monkeypatch.chdir(shutil.copytree(released, tmp_path, dirs_exist_ok=True))


def current():
    return {one.name.removeprefix("7j.synt1.01.") for one in pds4kit.open_bundle("out").waveform_products()}


def ranges(version):
    labels = [Label(path) for path in Path("out").rglob(f"*_v{version:03}.xml")]
    return {(label.text(".//start_date_time")[:19], label.text(".//stop_date_time")[:19]) for label in labels}


@pytest.mark.parametrize(
    "flags, gone, warning",
    [
        (f"--select {U}", {"bxn.2019.043"}, ""),
        ("--select * --start 2019-044", {"bxz.2019.044"}, ""),
        ("--select * --end 2019-043T06:00", {"bxz.2019.042"}, ""),
        (f"--select {Z} --start 2019-043 --end 2019-044", {"bxz.2019.043"}, "runs past midnight"),
        (f"--select {Z} --start 2019-044T17:00", {"bxz.2019.044"}, "withdrawn whole"),
        (f"--select {U} --select *.LOG", {"bxn.2019.043"}, "'*.LOG' matches no channel"),
    ],
)
def test_just_the_selected_products_go_and_every_file_stays(run, flags, gone, warning):
    before = contents(Path("out"))
    ran = run("pds4kit", "withdraw", "out", *flags.split(), "--note", "Why")
    assert warning in ran.err and bool(ran.err) == bool(warning)
    assert current() == ALL - gone
    after = contents(Path("out"))
    assert before.items() <= after.items() and len(after) == len(before) + 5
    for collection in ("seed", "table"):
        inventory = after[f"data/collection_data_{collection}_inventory_v003.csv"].decode()
        assert {name for name in ALL if name not in inventory} == gone


def test_the_time_range_shrinks_until_no_waveform_is_left_and_the_bundle_is_valid(run):
    withdraw_products("out", Z, "2019-044", note=" Lognonné's <test>\n & more ")
    assert ranges(3) == {("2019-02-11T23:59:56", "2019-02-12T12:00:04")}
    history = Label("out/bundle_insight_seis_v003.xml").history
    assert (len(history), history[-1].description) == (3, "Products were withdrawn: Lognonné's <test> & more")
    withdraw_products("out", "*", note="All wrong")
    assert (ranges(4), current()) == ({("", "")}, set())
    run("pds4kit", "validate", "out", "--strict", "--schemas", reference("pds4-schemas"))


def test_a_withdrawal_is_no_change_of_profile_and_a_later_build_goes_on_from_it():
    withdraw_products("out", U, note="Why")
    with quiet():
        assert pds4kit.build_bundle("second", "out", "profile.toml").version == "3.0"
        assert pds4kit.build_bundle("first", "out", "profile.toml").version == "4.0"
    assert current() == ALL


def test_a_dry_run_tells_the_same_and_a_second_run_does_nothing(run):
    command = ["pds4kit", "withdraw", "out", "--select", U, "--note", "Why", "--json"]
    before = contents(Path())
    plan = json.loads(run(*command, "--dry-run").out)
    assert contents(Path()) == before
    assert json.loads(run(*command).out) == plan
    after = contents(Path())
    assert json.loads(run(*command).out) == {"version": "3.0", "withdrawn": [], "already_withdrawn": plan["withdrawn"]}
    assert contents(Path()) == after


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        (["out", "--note", "Why"], 2, "give --select"),
        (["out", "--select", "*", "--note", " "], 1, "note is blank"),
        (["out", "--select", "*.LOG", "--note", "Why"], 1, "matches no waveform"),
        (["out", "--select", "*", "--start", "2020-001", "--note", "Why"], 1, "matches no waveform"),
        (["out/data", "--select", "*", "--note", "Why"], 1, "no bundle's label"),
        (["absent", "--select", "*", "--note", "Why"], 1, "is not a folder"),
    ],
)
def test_a_refusal_changes_nothing(run, arguments, status, words):
    before = set(Path().rglob("*"))
    assert words in run("pds4kit", "withdraw", *arguments, status=status).err
    assert set(Path().rglob("*")) == before


def test_a_locked_bundle_is_left_alone():
    with open_workspace(Path("out").absolute()), pytest.raises(pds4kit.Pds4Error, match="writing to this folder"):
        withdraw_products("out", U, note="Why")


def test_a_product_whose_miniseed_is_damaged_can_be_withdrawn():
    next(Path("out").rglob("*bxn*.mseed")).write_bytes(b"damage")
    with quiet():
        assert len(withdraw_products("out", U, note="Why").withdrawn) == 1


def test_an_event_goes_with_the_days_whose_samples_it_repeats():
    with quiet():
        pds4kit.build_bundle("second", "out", "profile.toml", event="S0173a")
    result = withdraw_products("out", Z, seedkit.parse_time("2019-044"), note="Why")
    assert [Path(path).name[16:] for path in result.withdrawn] == ["2019.044.2.mseed", "s0173a.1.mseed"]


class Stopped(BaseException):
    pass


def test_after_a_stop_at_any_step_the_same_call_gives_the_same_bundle(released, monkeypatch):
    outcomes = []
    for step in range(100):
        folder = shutil.copytree(released, Path(str(step)))
        steps_left = iter(range(step))

        def stopping(real, steps_left=steps_left):
            def call(*arguments, **options):
                if next(steps_left, None) is None:
                    raise Stopped
                return real(*arguments, **options)

            return call

        with monkeypatch.context() as patch:
            for name in ("rename", "replace", "rmdir"):
                patch.setattr(os, name, stopping(getattr(os, name)))
            try:
                withdraw_products(folder / "out", U, note="Why")
                break
            except Stopped:
                pass
        withdraw_products(folder / "out", U, note="Why")
        outcomes.append(contents(folder))
    assert len(outcomes) > 10 and all(outcome == contents(folder) for outcome in outcomes)


def test_a_time_range_that_was_set_by_hand_does_not_go_untold():
    (label,) = Path("out").glob("bundle*_v002.xml")
    label.write_bytes(label.read_bytes().replace(b"<start_date_time>2019", b"<start_date_time>2018"))
    with pytest.warns(seedkit.SeedWarning) as caught:
        withdraw_products("out", U, note="A test signal")
    assert sum("the time range was set by hand" in str(warning.message) for warning in caught) == 1
