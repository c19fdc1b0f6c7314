import re

from lxml import etree

import seedkit
from pds4kit.demo import demo_inventory
from seedkit.views import plot_responses, plot_traces
from tests.support import trace


def parts(picture):
    root = etree.fromstring(picture)
    curves = [path.get("d") for path in root.iter("{*}path") if path.get("stroke-linejoin")]
    return curves, [text.text for text in root.iter("{*}text")]


def test_a_long_trace_is_an_envelope_that_keeps_its_peak_and_shows_gaps():
    first, second = trace("2019-02-11T00:00", 200_000), trace("2019-02-11T06:00", 200_000)
    first.samples[12345] = 10**7
    (curve,), texts = parts(picture := plot_traces([first, second]))
    assert (curve.count("M"), len(picture) < 40_000) == (2, True)
    assert min(float(y) for y in re.findall(r" ([\d.]+)", curve)) < 35
    assert {"06:00", "UTC, from 2019-02-11"} <= set(texts)
    assert "Local mean solar time, from sol 74" in parts(plot_traces([first], "lmst"))[1]


def test_apollos_missing_samples_are_blanks_and_codes_stay_text():
    (curve,), texts = parts(seedkit.Trace("XA.S12.00.<b>", 0, 1, [500, 510, -1, 505, 500])._repr_svg_())
    assert (curve.count("M"), "500" in texts, "0" in texts, "XA.S12.00.<b> (counts)" in texts) == (2, True, False, True)


def test_a_response_has_amplitude_and_phase():
    curves, texts = parts(plot_responses(demo_inventory()))
    assert len(curves) == 6 and {"Amplitude", "Phase (degrees)", "1e10"} <= set(texts)


def test_reprs_are_short():
    assert repr(trace()) == "<Trace 7J.SYNT1.01.BXZ from 2019-02-11T12:00:00.000000Z, 20 Hz, 500 int32 samples>"
    assert repr(demo_inventory()) == "<Inventory 7J: 1 station, 3 channel epochs>"


def test_the_largest_floats_can_be_drawn():
    (curve,), _ = parts(plot_traces(seedkit.Trace("XX.A..Z", 0, 1, [1.7e308, 1.6e308])))
    assert re.fullmatch(r"[MLh\d. ]+", curve)
