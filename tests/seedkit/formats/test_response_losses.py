"""A response that is written as dataless SEED, RESP or pole-zero text stays as it is, or the change is told."""

import math
import re

import pytest

import seedkit
from seedkit import SeedError
from seedkit import inventory as model
from seedkit.formats.dataless.seed_only import STAGE_0_FILTER
from seedkit.formats.dataless.time_spans import _cover_with_last_span
from seedkit.formats.dataless.volume_blockettes import TimeSpan
from seedkit.formats.geocsv.header import channel_values
from seedkit.inventory.comparing import inventory_differences
from seedkit.inventory.lengths import in_metres
from seedkit.model.losses import Losses
from seedkit.operations.writing import format_inventory

BLOCKETTE_FORMATS = ["dataless", "resp"]
FORMATS = [*BLOCKETTE_FORMATS, "sacpz"]
HIGH_PASS = {"numerator": [0.99977788, -1.99955576, 0.99977788], "denominator": [1, -1.99955571, 0.99955581]}


def channel(code="BHZ", gain=1500.0, sensitivity=6e8, a0=1.0, unit="m/s", terms=None, **fields):
    volts, counts = model.Units("V"), model.Units("count")
    sensor = model.PolesZeros([0j], [-0.001 + 0j], a0, 1.0, input_units=model.Units(unit), output_units=volts)
    digitiser = model.Coefficients(**terms or {}, input_units=volts, output_units=counts)
    stages = [
        model.Stage(1, sensor, model.Gain(gain, 1.0)),
        model.Stage(2, digitiser, model.Gain(4e5, 1.0), model.Decimation(20.0)),
    ]
    response = model.Response(stages, model.Sensitivity(sensitivity, 1.0, model.Units(unit), counts))
    return model.Channel(code, **{"start_ns": 0, "sample_rate": 20.0, "response": response, **fields})


def inventory(*channels):
    return model.Inventory([model.Network("XX", stations=[model.Station("A", channels=list(channels))])])


def written(format, *channels):
    losses = Losses()
    data = format_inventory(inventory(*channels), format, losses)
    return data, "\n".join(losses.summary())


def read_back(data):
    ((_, only),) = seedkit.read_inventory(data).epochs()
    return only


@pytest.mark.parametrize("format", ["resp", "sacpz"])
def test_a_response_that_fits_has_no_loss(format):
    assert written(format, channel())[1] == ""
    assert written(format, channel(gain=-1500.0, sensitivity=-6e8))[1] == ""


@pytest.mark.parametrize("format", BLOCKETTE_FORMATS)
def test_the_worst_change_that_rounding_makes_is_given_in_percent(format):
    mild = {"numerator": [0.9991234, -0.9991234], "denominator": [1, -0.9999123]}
    original = channel(terms=HIGH_PASS)
    _, told = written(format, channel("BHN", terms=mild), original)
    percent, frequency = map(float, re.search(r"BHZ: response changed \(by (\S+)% at (\S+) Hz", told).groups())
    (before,) = original.response.evaluate([frequency])
    (after,) = read_back(written(format, original)[0]).response.evaluate([frequency])
    assert percent == pytest.approx(100 * abs(after / before - 1), rel=0.05)


@pytest.mark.parametrize("format", BLOCKETTE_FORMATS)
def test_harmless_rounding_is_no_change_of_the_response(format):
    _, told = written(format, channel(gain=1500.0004))
    assert "rounded" in told
    assert "%" not in told


@pytest.mark.parametrize("format", BLOCKETTE_FORMATS)
def test_an_empty_gain_becomes_1_and_not_0(format):
    original = channel()
    original.response.stages[0].gain = model.Gain()
    data, told = written(format, original)
    assert read_back(data).response.stages[0].gain == model.Gain(1.0, 1.0)
    assert "stage gain invented" in told


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"gain": -1500.0}, "polarity changed"),
        ({"sensitivity": -6e8}, "polarity changed"),
        ({"a0": -1.0, "sensitivity": -6e8}, "polarity changed"),
        ({"sensitivity": 9e8}, "gain changed (by 50% at 1 Hz"),
        ({"terms": HIGH_PASS}, "response changed (by"),
        ({"a0": 0.0}, "normalization factor invented"),
        ({"gain": None, "sensitivity": None}, "stage gain invented"),
        ({"azimuth": math.nan}, "azimuth dropped"),
        ({"depth": model.Measured(3, unit="CUBITS")}, "depth dropped"),
    ],
)
def test_a_pole_zero_file_tells_how_it_departs(changes, words):
    assert words in written("sacpz", channel(**changes))[1]


def test_poles_in_stage_0_are_used_or_told():
    original = channel()
    expected, _ = written("sacpz", original)
    original.response.seed_only[STAGE_0_FILTER] = model.Stage(0, original.response.stages[0].filter)
    assert "stage 0 dropped" in written("sacpz", original)[1]
    original.response.stages = []
    data, told = written("sacpz", original)
    assert data.partition(b"ZEROS")[2] == expected.partition(b"ZEROS")[2]
    assert told == ""


@pytest.mark.parametrize(
    ("code", "azimuth", "dip", "is_told"),
    [("BHZ", 0, 90, True), ("BHZ", 0, -90, False), ("BHE", 270, 0, True), ("BHN", 359, 0, False)],
)
def test_resp_tells_of_a_reversed_sensor(code, azimuth, dip, is_told):
    assert ("polarity" in written("resp", channel(code, azimuth=azimuth, dip=dip))[1]) == is_told


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("number", [math.nan, math.inf])
def test_a_sensitivity_that_is_not_finite_is_refused(format, number):
    with pytest.raises(SeedError, match="finite"):
        written(format, channel(sensitivity=number))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("micro", ["\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}"])
def test_micro_becomes_u(format, micro):
    assert written(format, channel(unit=f"{micro}m/s"))[0].count(b"um/s")


@pytest.mark.parametrize("format", FORMATS)
def test_networks_alone_are_refused(format):
    with pytest.raises(SeedError, match="the metadata have no"):
        format_inventory(model.Inventory([model.Network("XX")]), format, Losses())


def test_an_empty_response_makes_no_resp():
    with pytest.raises(SeedError, match="no channel with a response"):
        written("resp", channel(response=model.Response()))


def test_feet_become_metres():
    feet = channel(elevation=model.Measured(1000, unit="FEET"), depth=model.Measured(10, unit="ft"))
    metres = channel(elevation=304.8, depth=3.048)
    data, _ = written("dataless", feet)
    assert (read_back(data).elevation, read_back(data).depth) == (304.8, 3.0)
    assert written("sacpz", feet) == written("sacpz", metres)
    assert channel_values(feet) == channel_values(metres)
    assert not seedkit.diff(inventory(feet), data)
    assert not list(inventory_differences(inventory(feet), inventory(metres)))
    assert seedkit.diff(inventory(feet), inventory(channel(elevation=1000.0, depth=10.0)))
    assert in_metres(model.Measured(1, unit="km", plus_error=0.5)).plus_error == 500


def test_resp_states_a_rate_that_its_stages_do_not_imply():
    assert read_back(written("resp", channel(sample_rate=100.0))[0]).sample_rate == 100
    assert b"B052F18" not in written("resp", channel())[0]


def test_what_resp_never_holds_takes_one_line():
    described = channel(latitude=1.0, dip=-90.0, description="vault", rate_ratio=model.RateRatio(20, 1))
    described.response.stages[0].filter.name = "sensor"
    (line,) = written("resp", described)[1].splitlines()
    assert all(words in line for words in ("coordinates", "orientation", "descriptions", "ratio", "name"))


def test_a_volume_tells_what_it_makes_up_or_leaves_out():
    ratio = model.RateRatio(2000001, 100000)
    _, told = written("dataless", channel(types=["ONE", "TWO", "THREE"], rate_ratio=ratio))
    assert "clock drift invented" in told
    assert "channel type dropped (ONE)" in told
    assert "2000001 samples in 100000 s become 20.0 Hz" in told


def test_a_time_span_that_starts_at_time_0_keeps_its_start():
    span = TimeSpan(start_ns=0, end_ns=7)
    _cover_with_last_span([span], 5, 9)
    assert (span.start_ns, span.end_ns) == (0, 9)
