import cmath
import csv
import json
import math
from fractions import Fraction

import pytest

import seedkit
from pds4kit.demo import demo_inventory
from seedkit.missions import insight
from seedkit.missions.insight.flight_software import Step, apply_chain, describe_chain
from tests.support import reference, trace, written


def table(name):
    return list(csv.DictReader(reference(f"../tables/insight_{name}.csv").read_text().splitlines()))


def test_the_rule_and_its_exceptions_give_the_whole_list():
    listed = {
        (r["location"], r["channel"], Fraction(r["rate_hz"] or 0), r["signal_name"], r["station_group"])
        for r in table("channels")
    }
    assert {(c.location, c.code, c.rate or 0, c.signal, c.group) for c in insight.search_channels()} == listed
    assert len(listed) == len(insight.search_channels()) == 966 + 201
    for row in (row for row in table("stations") if row["station"]):
        station = insight.find_station(row["network"], row["station"])
        assert (station.start or "", station.end or "", station.group) == (
            row["start"],
            row["end"],
            row["station_group"],
        )


def test_names_go_both_ways(run):
    found = json.loads(run("seedkit", "insight", "channel", "xb.elyse.02.bhu", "--json").out)
    assert [found[key] for key in ("sensor", "axis", "output", "gain", "mode", "rate_hz", "start")] == [
        "VBB",
        "U",
        "velocity",
        "high",
        "science",
        20,
        "2018-12-20",
    ]
    codes = [line[:6] for line in run("seedkit", "insight", "channel", "VBB velocity, 20 Hz").out.splitlines()]
    assert (len(codes), codes[:4]) == (12, ["02.BHU", "07.BLU", "12.BHU", "17.BLU"])
    assert "rotated to X" in insight.find_channel("XB.EP090.02.BHX").signal
    assert "thick crust" in insight.find_channel("7J.SYNT1.11.BXN").signal
    assert "no channel XB.ELYSE.99.BHU" in run("seedkit", "insight", "channel", "XB.ELYSE.99.BHU", status=1).err


def test_a_files_own_rate_wins(run):
    out = run("seedkit", "info", reference("insight/mseed/xb.elyh0.08.vea.2018.353.5.mseed")).out
    assert insight.find_channel("08.VEA").rate == Fraction(1, 10) and "SEIS-DC+15VA" in out and " 0.25 Hz" in out


def test_every_published_sol_holds():
    for row in table("sols"):
        time_ns = seedkit.parse_time(row["utc"])
        if row["published_lmst"]:
            published = insight.parse_sol(f"sol {row['published_sol']} {row['published_lmst']}")
            assert abs(published - time_ns) / 1e9 * 86400 / 88775.244 <= float(row["tolerance_s"]), row
        else:
            assert insight.sol_of(time_ns) == int(row["published_sol"])


def test_sols_on_the_command_line(run):
    assert run("seedkit", "insight", "sol", "2019-02-11 00:33:22.791").out.split()[2:] == [
        "sol",
        "74",
        "lmst",
        insight.format_sol(1549845202791000000)[7:],
    ]
    assert "2018-11-27T05:50:25.580" in run("seedkit", "insight", "sol", 1).out
    with open("in", "wb") as file:
        file.write(written(trace("2018-11-27T05:50:20")))
    run("seedkit", "convert", "in", "--start", "sol1", "--end", "sol 1 00:00:01", "-o", "out.mseed")
    assert len(seedkit.read("out.mseed")[0].samples) == 21


IDS = [f"7J.SYNT1.01.BX{axis}" for axis in "ZNE"]
OUT = "7J.SYNT1.55.LZC"
LINEAR = {
    "none": [Step("NO_PROCESSING", decimation=2)],
    "symmetric": [Step("FIR", [0.2, 0.6, 0.9, 0.6, 0.2], decimation=2)],
    "lopsided": [Step("FIR", [-0.5, -0.3, -0.1, 0.05])],
    "band-pass": [Step("FIR", [0.5, 0.25, -0.25, -0.5])],
    "average": [Step("AVERAGE", window=4, decimation=4)],
    "delay": [Step("DELAY", window=10)],
    "all": [
        Step("FIR", [0.25, 0.5, 0.25], decimation=2),
        Step("LINEAR_COMBINATION", [0.3, 0.4, -0.2]),
        Step("DELAY", window=3),
        Step("AVERAGE", window=5),
    ],
}


@pytest.mark.parametrize("dictionary", [False, True])
@pytest.mark.parametrize("name", LINEAR)
def test_the_blockettes_of_a_linear_chain_predict_what_it_does_to_a_sine(name, dictionary):
    ids, frequency = IDS if name == "all" else IDS[:1], 0.7
    description = describe_chain(LINEAR[name], demo_inventory(), ids, OUT, dictionary=dictionary)
    volume = seedkit.read_volume(data := description.volume.to_bytes(), strict=True)
    assert any(blockette.type == 60 for blockette in volume.blockettes) == dictionary
    inventory = seedkit.read_inventory(data, strict=True)
    (after,), (before,) = (inventory.channel(id).response.evaluate([frequency]) for id in (OUT, ids[0]))
    beams = [one for one in volume.blockettes if one.type == 35 and one.code == description.beam.configuration]
    assert [[part.weight for part in beam.components] for beam in beams] == [[0.3, 0.4, -0.2]] * (name == "all")
    gain = after / before
    sine = [math.cos(math.tau * frequency * index / 20) for index in range(300)]
    result = apply_chain(LINEAR[name], [seedkit.Trace(id, 0, 20, sine) for id in ids], OUT)
    predicted = [
        (gain * cmath.exp(1j * math.tau * frequency * result.time_of(i) / 1e9)).real for i in range(len(result.samples))
    ]
    assert (list(result.samples), result.rate) == (pytest.approx(predicted, abs=2e-5), inventory.channel(OUT).rate)


@pytest.mark.parametrize(
    ("step", "value", "types"),
    [
        (Step("ROOT_MEAN_SQUARE", window=2, decimation=2), 5, {62, 61, 57}),
        (Step("STANDARD_DEVIATION", window=2, decimation=2), 3, {62, 61, 35}),
        (Step("VECTOR_NORM", [1, 1, 2], decimation=2), 2, {62, 35}),
    ],
)
def test_roots_are_applied_but_described_as_squares(step, value, types):
    ids = IDS if step.coefficients else IDS[:1]
    traces = [seedkit.Trace(id, 0, 20, [1, 7]) for id in ids]
    assert [list(apply_chain([step], traces, OUT, squares=squares).samples) for squares in (False, True)] == [
        [value],
        [value**2],
    ]
    with pytest.warns(seedkit.SeedWarning, match=f"only the square of {step.algorithm}"):
        data = describe_chain([step], demo_inventory(), ids, OUT).volume.to_bytes()
    assert types <= {blockette.type for blockette in seedkit.read_volume(data, strict=True).blockettes}
    assert seedkit.read_inventory(data, strict=True).channel(OUT).rate == 10


def test_a_maximum_is_applied_but_cannot_be_described():
    chain = [Step("MAXIMUM", window=2, decimation=2)]
    assert list(apply_chain(chain, seedkit.Trace(IDS[0], 0, 20, [1, 7, 4, 3]), OUT).samples) == [7, 4]
    with pytest.raises(seedkit.SeedError, match="MAXIMUM cannot be coded in SEED"):
        describe_chain(chain, demo_inventory(), IDS[0], OUT)
