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
