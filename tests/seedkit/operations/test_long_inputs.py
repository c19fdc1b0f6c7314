"""Jobs that keep a year's samples in temporary files give what the plain functions give in memory."""

import gc
import io
import json
import math
import random
import warnings
import weakref
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import seedkit
from pds4kit.demo import demo_inventory
from seedkit import SeedError, Trace, beams
from seedkit.base.times import DAY, SECOND
from seedkit.beams import beam_samples
from seedkit.formats.dataless.full_volume import full_volume
from seedkit.formats.mseed import long_index
from seedkit.formats.sac.header import Header
from seedkit.formats.sac.waveform import format_sac_header
from seedkit.formats.scratch import temporary_scratch
from seedkit.missions import apollo
from seedkit.missions.apollo import retiming
from seedkit.model.losses import Losses
from seedkit.model.trace import TraceStream
from seedkit.operations.archive import sorting
from seedkit.operations.full_volumes import write_full_volume
from seedkit.operations.missing import treated
from seedkit.operations.reading import read_streams
from tests.support import trace, wander, written

START = seedkit.parse_time("1972-04-21")


def in_chunks(whole, size):
    chunks = [whole.samples[first : first + size] for first in range(0, len(whole.samples), size)]
    return replace(TraceStream.of(whole), chunks=lambda: chunks)


def mixed_records(traces, seed):
    """The traces' records in two lengths, in any order."""
    records = []
    for number, one in enumerate(traces):
        records += seedkit.read_records(written(one, record_length=256 << number % 2))
    random.Random(seed).shuffle(records)
    return records


CHANNELS = [
    trace(id="7J.SYNT1.01.BXN", count=2000, seed=1),
    trace(id="7J.SYNT1.01.BXZ", count=2000, seed=2),
    trace("2019-02-11T12:01", id="7J.SYNT1.01.BXZ", count=2000, seed=3),
]


@pytest.mark.parametrize("seed", range(3))
def test_records_in_any_order_join_through_temporary_files(seed, monkeypatch):
    monkeypatch.setattr(long_index.LongIndex.__init__, "__defaults__", (0.5, 4, None))
    data = b"".join(record.to_bytes() for record in mixed_records(CHANNELS[:2], seed))
    with temporary_scratch(100) as scratch:
        assert [stream.load() for stream in read_streams([data], scratch=scratch)] == CHANNELS[:2]


@pytest.mark.parametrize("seed", range(3))
def test_a_full_volume_is_the_same_whether_or_not_its_records_fit_in_memory(seed, monkeypatch):
    monkeypatch.setattr(sorting, "BATCH_BYTES", 2000)
    records = mixed_records(CHANNELS, seed)
    write_full_volume(demo_inventory(), iter(records), output := io.BytesIO(), Losses())
    assert output.getvalue() == full_volume(demo_inventory(), records, Losses()).to_bytes()


@pytest.mark.parametrize("size", [1, 7, 200])
@pytest.mark.parametrize("missing", [[], [0, 6, 7, 8], [13, 14], range(20, 170), range(200)])
def test_missing_samples_are_treated_alike_in_chunks(missing, size):
    samples = [-1 if index in missing else value % 1024 for index, value in enumerate(wander(200))]
    whole = Trace("XA.S16.00.MHZ", START, 1, samples)

    def results(treatment):
        return [part.load() for part in treated(in_chunks(whole, size), treatment, 2, io.BytesIO())]

    assert results("split") == apollo.split_at_missing(whole)
    assert results("interpolate") == apollo.interpolate_missing(whole, 2)
    assert [bytes(one.samples) for one in results("mask")] == [bytes(apollo.mask_missing(whole).samples)]


def test_a_sac_header_sums_up_all_the_chunks():
    whole = Trace("XX.A..BHZ", START, 1, [math.nan, math.inf, 4.0, -2.0, 0.1, 9.0])
    header = Header.from_bytes(format_sac_header(in_chunks(whole, 2), None, "big", losses := Losses()), "big")
    assert [header[name] for name in ("npts", "depmin", "depmax")] == [6, -2, 9]
    assert header["depmen"] == pytest.approx(11.1 / 4)
    assert [loss.detail for loss in losses] == ["to SAC's 32-bit floats, by up to 1.5e-09"]


def test_a_trace_too_long_for_sac_is_refused():
    with pytest.raises(SeedError, match="2,147,483,648 samples"):
        format_sac_header(replace(TraceStream.of(trace()), count=2**31), None, "big", Losses())


# Days of Apollo that meet exactly, and so are one trace

RATE = Fraction(1, 20)


def wave(seconds):
    return 500 + 100 * math.sin(2 * math.pi * seconds / 190)


def lunar_days(lag, first_second=0, days=2.5):
    start = START + first_second * SECOND
    nominal = [first_second + 20 * index for index in range(round(days * DAY * RATE / SECOND))]
    att = Trace("XA.S16..ATT", start, RATE, [START / SECOND + time + lag(time) for time in nominal])
    return att, Trace("XA.S16.00.MHZ", start, RATE, [wave(time + lag(time)) for time in nominal])


def retimed(traces):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return apollo.on_reception_times(traces), [str(warning.message) for warning in caught]


def misfit(piece):
    inner = range(40, len(piece.samples) - 40)
    return max(abs(piece.samples[index] - wave((piece.time_of(index) - START) / SECOND)) for index in inner)


@pytest.mark.parametrize("first_second", [0, 86_390])
@pytest.mark.parametrize("lag", [lambda time: 0.0, lambda time: -45 + 2e-4 * time, lambda time: 30 - 3e-4 * time])
def test_a_long_trace_has_no_seam_at_midnight(lag, first_second):
    att, whole = lunar_days(lag, first_second)
    (piece,), told = retimed([att, whole])
    assert not told
    assert piece.start_ns == pytest.approx(whole.start_ns + lag(first_second) * SECOND, abs=2000)
    last_second = (whole.end_ns - START) / SECOND
    assert 0 <= last_second + lag(last_second) - (piece.end_ns - START) / SECOND + 0.02 < 20.02
    assert misfit(piece) < 0.01


@pytest.mark.parametrize("jump_at", [86_000, 86_390, 86_410, 86_800])
def test_a_jump_near_midnight_is_told_once(jump_at):
    att, whole = lunar_days(lambda time: 100.0 * (time > jump_at), days=1.6)
    pieces, told = retimed([att, whole])
    assert sum(len(piece.samples) for piece in pieces) == len(whole.samples)
    assert len(pieces) == 2 and max(map(misfit, pieces)) < 0.01
    assert len(told) == 1 and "+100.000 s" in told[0]


@pytest.mark.parametrize("block", [1000, 3333])
def test_retiming_is_the_same_in_blocks_of_any_size(block, monkeypatch):
    att, whole = lunar_days(lambda time: 3.3 + 2e-4 * time - 50 * (time > 9000))
    for index in (49, 1450, 1451, 1452, 7000):
        whole.samples[index] = -1
    in_one_block, _ = retimed([att, whole])
    monkeypatch.setattr(retiming, "BLOCK_SAMPLES", block)
    in_blocks, _ = retimed([att, whole])
    assert [piece.start_ns for piece in in_blocks] == [piece.start_ns for piece in in_one_block]
    for piece, expected in zip(in_blocks, in_one_block):
        assert piece.samples == pytest.approx(expected.samples, rel=1e-12)


def test_a_day_without_stamps_is_bridged_by_its_neighbours():
    att, whole = lunar_days(lambda time: 2e-4 * time)
    for index in range(4000, 9000):
        att.samples[index] = -1
    (piece,), (told,) = retimed([att, whole])
    assert len(piece.samples) >= len(whole.samples) and misfit(piece) < 0.01
    assert "1 gap in the stamps" in told


def test_short_traces_take_their_own_days_of_a_long_att():
    att, whole = lunar_days(lambda time: 2e-4 * time)
    parts = [whole.between(START + hours * 3600 * SECOND, START + (hours + 2) * 3600 * SECOND) for hours in (3, 23, 50)]
    pieces, told = retimed([att, *parts])
    assert len(pieces) == 3 and max(map(misfit, pieces)) < 0.01 and not told


def test_a_trace_gets_all_the_parts_of_its_att_whatever_came_before():
    att, whole = lunar_days(lambda time: 3.0, days=0.2)
    noon = START + 8000 * SECOND
    halves = [att.between(end=noon), att.between(start=noon + 20 * SECOND)]
    short = replace(whole.between(end=START + 2000 * SECOND), id="XA.S16.00.MH1")
    (_, piece), _ = retimed([*halves, short, whole])
    assert len(piece.samples) == len(whole.samples)


# Beams

SITES = {"A": (0.0, 0.0), "B": (0.0, 0.02)}
BEAM = beams.BeamDefinition("B", 3.0, 90, 1, 4)


def test_a_beam_is_the_same_in_blocks_and_chunks_of_any_size(monkeypatch):
    samples = [math.nan if index in (49, 50, 74, 130) else value for index, value in enumerate(wander(400))]
    first = Trace("XX.A..BHZ", START, 20, samples)
    others = [Trace("XX.B..BHZ", START + seconds * SECOND, 20, wander(150, seconds)) for seconds in (1, 11)]
    whole = beams.form_beam([first, *others], SITES, BEAM).trace
    monkeypatch.setattr(beam_samples, "BLOCK_SAMPLES", 37)
    assert beams.form_beam([in_chunks(one, 25) for one in (first, *others)], SITES, BEAM).trace == whole


def test_each_trace_of_a_channel_is_shifted_by_its_own_lag():
    """After a gap, a channel's samples may lie elsewhere between the points of the grid."""
    silent = [Trace(f"XX.{site}..BHZ", START, 20, [0] * 20) for site in SITES]
    (_, (_, _, delay)) = beams.form_beam(silent, SITES, BEAM).parts
    for lag_ms in (-24, 24):
        late = Trace("XX.B..BHZ", START + 5 * SECOND + lag_ms * 10**6, 20, [0, 1000] + [0] * 40)
        beam = beams.form_beam([*silent, late, trace(START + 9 * SECOND, 1, id="XX.A..BHZ")], SITES, BEAM).trace
        onset = next(index for index, value in enumerate(beam.samples) if value)
        assert abs(beam.time_of(onset) - (late.time_of(1) - delay * SECOND)) <= SECOND / 40


def test_explain_gives_one_list_for_many_files(run):
    for name in "ab":
        Path(name).write_bytes(written(trace()))
    out = run("seedkit", "explain", "a", "b", "--json").out
    assert out == json.dumps(json.loads(out), indent=2) + "\n"
    assert [entry["title"][0] for entry in json.loads(out)] == ["a", "b"]
    assert run("seedkit", "explain", "a", "absent", "--json", status=1).out == ""


def test_the_samples_of_a_reading_go_when_its_traces_do():
    """No cycle of references may leave them to the garbage collector."""
    scratch = io.BytesIO()
    is_there = weakref.ref(scratch)
    gc.disable()
    try:
        streams = read_streams([written(CHANNELS)], scratch=scratch)
        assert len(streams) == 3
        del streams, scratch
        assert is_there() is None
    finally:
        gc.enable()
