"""Against table 6.3.1 of NORSAR's Scientific Report 2-2006."""

import csv

import pytest

import seedkit
from seedkit import beams
from seedkit.beams.geometry import distance_and_azimuth
from seedkit.beams.locating import Locator
from tests.support import reference


def table(name):
    return list(csv.DictReader(reference(f"../tables/spits_gbf_{name}.csv").read_text().splitlines()))


@pytest.fixture
def detections():
    return beams.read_detections(reference("../tables/spits_gbf_detections.csv"))


def place(row):
    return float(row["latitude"]), float(row["longitude"])


def test_three_events_with_the_papers_phases_and_no_lg_from_the_barents_sea(detections):
    events = beams.locate(detections)
    assert (len(detections), len(events)) == (37, 3)
    for event, row in zip(events[:2], table("events")):
        theirs = {(one["arid"], one["phase"]) for one in table("detections") if one["event"] == row["event"]}
        assert {(arrival.detection.arid, arrival.phase) for arrival in event.arrivals} == theirs
        assert distance_and_azimuth((event.latitude, event.longitude), place(row))[0] < 40
        assert event.magnitude == pytest.approx(float(row["netmag"]), abs=0.006)
    assert sorted(arrival.phase for arrival in events[2].defining) == ["Pn", "Pn", "Sn", "Sn"]


def test_the_regional_rule_is_data():
    times = {"Pn": (8.21 + 800 / 8.241, 8), "Sn": (14.12 + 800 / 4.757, 4.7), "Lg": (800 / 3.5, 3.5)}
    seen = [beams.Detection("ARC", round(seconds * 1e9), 30, velocity) for seconds, velocity in times.values()]
    for rules, count in ((None, 2), (b"station,phase,south,north,west,east\n", 3)):
        (event,) = beams.locate(seen, rules=rules)
        assert ([arrival.phase for arrival in event.defining], event.wres < 0.1) == (list(times)[:count], True)


def test_residuals_at_the_papers_origins_match_its_table(detections):
    for row in table("events"):
        phases = [
            (one, given["phase"])
            for one, given in zip(detections, table("detections"))
            if given["event"] == row["event"] and given["tres_s"]
        ]
        event = Locator(beams.read_sites()).event_at(place(row), phases, seedkit.parse_time(row["origin_time"]))
        assert [event.azres, event.timres, event.wres] == pytest.approx(
            [float(row[key]) for key in ("azres_deg", "timres_s", "wres")], abs=0.2
        )


def test_the_bulletin_has_the_tables_columns(run):
    lines = run("seedkit", "array", "locate", reference("../tables/spits_gbf_detections.csv")).out.splitlines()
    assert " ".join(lines[0].split()) == "Origin time Lat Lon Azres Timres Wres Nphase Ntot Nsta Netmag"
    assert " ".join(lines[2].split()) == "Sta Dist Az Ph Time Tres Azim Ares Vel Snr Amp Freq Fkq Arid Mag"
    assert lines[1].startswith("2006-064:23.17.") and lines[3].split()[3:5] == ["Pn", "23.20.03.6"]


def seen(seconds, backazimuth, velocity):
    return beams.Detection("ARC", round(seconds * 1e9), backazimuth, velocity)


@pytest.mark.parametrize("km", [300, 585, 1100])
@pytest.mark.parametrize(("phase", "intercept", "velocity"), [("Sn", 14.12, 4.757), ("Lg", 0, 3.5)])
def test_the_velocity_tells_sn_from_lg_and_a_stray_detection_is_no_leader(km, phase, intercept, velocity):
    pn = 8.21 + km / 8.241
    (event,) = beams.locate([seen(pn - 9, 290, 8), seen(pn, 155, 8.2), seen(intercept + km / velocity, 155, velocity)])
    assert [(one.phase, round(one.distance_km)) for one in event.arrivals] == [
        (name, pytest.approx(km, abs=2)) for name in ("Pn", phase)
    ]


def test_a_rule_may_span_the_globe_and_a_mistyped_one_is_told():
    found, rules = [seen(81, 155, 8.2), seen(171, 155, 2.9)], "station,phase,south,north,west,east\n{}\n"
    assert len(beams.locate(found)) == 1
    assert beams.locate(found, rules=rules.format("ARC,Lg,-90,90,-180,180").encode()) == []
    with pytest.warns(seedkit.SeedWarning, match="line 2: the rule's station or phase is not known"):
        beams.locate(found, rules=rules.format("ARCES,Lg,-90,90,0,360").encode())
    with pytest.raises(seedkit.SeedError, match="the north is '70', expected a number from 82 to 90"):
        beams.locate(found, rules=rules.format("ARC,Lg,82,70,16,70").encode())
