"""Real metadata: read, rewritten, converted and evaluated, against ObsPy's figures."""

import json
from collections import Counter
from functools import cache
from io import BytesIO

import pytest
from lxml import etree

import seedkit
from seedkit.dataless.fields import UnknownBlockette
from seedkit.inventory.combining import inventory_differences
from tests.support import inventory_bytes, peer, quiet, reference, reference_names

VOLUMES = reference_names("seed/dataless/*", "*/metadata/*.seed")
XML = reference_names("seed/stationxml/*", "*/metadata/*xml")
RESP = reference_names("seed/resp/*")


@cache
def inventory_in(name):
    with quiet():
        return seedkit.read_inventory(reference(name))


def reread(inventory, format, **options):
    with quiet():
        return seedkit.read_inventory(inventory_bytes(inventory, format, **options))


@cache
def expected():
    return json.loads(reference("seed/expected/inventories.json").read_text())


@pytest.mark.parametrize("name", VOLUMES)
def test_a_volume_is_rebuilt_byte_for_byte_from_its_fields(name):
    with quiet():
        volume = seedkit.read_volume(reference(name))
    assert not [blockette for blockette in volume.blockettes if isinstance(blockette, UnknownBlockette)]
    assert volume.to_bytes() == reference(name).read_bytes()
    if counts := expected().get(name.removeprefix("seed/"), {}).get("blockettes_raw_scan"):
        assert Counter(str(blockette.type) for blockette in volume.blockettes) == counts


@pytest.mark.parametrize("name", [name for name in VOLUMES + XML + RESP if name.startswith("seed/")])
def test_counts_channels_and_responses_are_as_expected(name):
    inventory, wanted = inventory_in(name), expected()[name.removeprefix("seed/")]
    if "channel_epochs" not in wanted or name in OBSPY_COUNTS_OTHERWISE:
        assert sum(1 for _ in inventory.epochs()) == OBSPY_COUNTS_OTHERWISE[name]
        return
    stations = [(network.code, station.code) for network in inventory.networks for station in network.stations]
    found = (
        len({network.code for network in inventory.networks}),
        len(set(stations)),
        sum(1 for _ in inventory.epochs()),
    )
    assert found == (wanted["networks"], wanted["stations"], wanted["channel_epochs"])
    assert "resp/" in name or len(stations) == wanted["station_epochs"]  # RESP has no station epochs
    for facts in wanted["channels"] if "full_random" not in name else []:
        start_ns = facts["start"] and seedkit.parse_time(facts["start"])
        epochs = inventory.epochs_of(facts["id"].replace(" ", "").replace(".--.", ".."))
        channel = next(c for c in epochs if start_ns is None or abs(c.span[0] - start_ns) < 1000)
        for key in ("latitude", "longitude", "elevation", "depth", "azimuth", "dip", "sample_rate"):
            if "resp/" not in name:
                assert (getattr(channel, key) or 0) == pytest.approx(facts[key] or 0), key
        if facts["stage_count"]:
            assert len(channel.response.stages) == facts["stage_count"]
        if (facts.get("sensitivity") or {}).get("value") and channel.response.sensitivity:
            assert channel.response.sensitivity.value == pytest.approx(facts["sensitivity"]["value"])
        if values := (facts.get("response") or {}).get("values"):
            ours = channel.response.evaluate(facts["response"]["frequencies"])
            assert ours == [pytest.approx(complex(*value), rel=1e-5, abs=0) for value in values], facts["id"]


OBSPY_COUNTS_OTHERWISE = {}


@pytest.mark.parametrize("name", ["CU.dataless", "dataless.CI.DJJB.061013"])
def test_responses_that_obspy_drops_are_kept_and_agree_with_their_sensitivity(name):
    dropped = [facts for facts in expected()[f"dataless/{name}"]["channels"] if not facts["stage_count"]]
    responses = [
        inventory_in(f"seed/dataless/{name}").channel(facts["id"], facts["start"]).response for facts in dropped
    ]
    assert (kept := [response for response in responses if response and response.stages])
    for response in kept:
        assert abs(response.evaluate([response.sensitivity.frequency])[0]) == pytest.approx(
            abs(response.sensitivity.value), rel=0.05
        )


def meaning(element):
    """An element, whatever the spelling of its numbers and times."""

    def value(text):
        text = (text or "").strip()
        for parse in (seedkit.parse_time, lambda number: repr(float(number))):
            try:
                return parse(text)
            except (ValueError, seedkit.SeedError):
                pass
        return text

    children = sorted((meaning(child) for child in element if isinstance(child.tag, str)), key=lambda child: child[0])
    return element.tag, {key: value(text) for key, text in element.attrib.items()}, value(element.text), children


@cache
def schema(version):
    return etree.XMLSchema(file=str(reference(f"seed/schemas/fdsn-station-{version}.xsd")))


@pytest.mark.parametrize("name", XML)
def test_stationxml_is_rewritten_with_the_same_elements_and_is_valid_in_every_version(name):
    original, inventory = etree.parse(reference(name)).getroot(), inventory_in(name)
    again = etree.fromstring(inventory_bytes(inventory))
    assert meaning(again) == meaning(original)
    was_valid = schema(inventory.schema_version).validate(original)
    assert inventory.read_invalid != was_valid
    for version in ("1.0", "1.1", "1.2") if reference(name).stat().st_size < 300_000 else [inventory.schema_version]:
        if was_valid or version != inventory.schema_version:
            schema(version).assertValid(etree.fromstring(inventory_bytes(inventory, version=version)))


def by_obspy(data, format):
    with quiet():
        return peer("obspy").read_inventory(BytesIO(data), format)


@pytest.mark.parametrize("name", [name for name in VOLUMES + XML if "full_random" not in name])
def test_the_way_there_and_back_keeps_every_channel_and_obspy_reads_each_step(name):
    inventory = original = inventory_in(name)
    for format in ("stationxml", "dataless") if name in VOLUMES else ("dataless", "stationxml"):
        data = inventory_bytes(inventory, format)
        with quiet():
            inventory = seedkit.read_inventory(data, strict=format == "stationxml")
        assert list(inventory_differences(original, inventory)) == []
        if any(True for _ in original.epochs()):
            theirs = by_obspy(data, "SEED" if format == "dataless" else "STATIONXML")
            assert len(theirs.get_contents()["channels"]) == sum(1 for _ in original.epochs())


@pytest.mark.parametrize(
    "name",
    RESP + reference_names("seed/dataless/AU.MEEK.seed", "seed/dataless/XM.05.seed", "seed/stationxml/ZI_11075.xml"),
)
def test_resp_is_written_so_that_we_and_obspy_read_the_same_response(name):
    original = inventory_in(name)
    data = inventory_bytes(original, "resp")
    with quiet():
        pairs = list(zip(original.epochs(), seedkit.read_inventory(data).epochs(), strict=True))
    theirs = [channel for network in by_obspy(data, "RESP") for station in network for channel in station]
    assert len(theirs) == len(pairs)
    for ((id, one), (again_id, again)), channel in zip(pairs, theirs):
        assert (id, one.span, len(one.response.stages)) == (again_id, again.span, len(again.response.stages))
        if one.response.is_linear and one.response.stages:
            wanted = pytest.approx(one.response.evaluate([0.1]), rel=1e-4)
            assert again.response.evaluate([0.1]) == wanted
            assert len(channel.response.response_stages) == len(one.response.stages)


@pytest.mark.parametrize(
    "name", ["seed/stationxml/IU_ANMO_00_BHZ.xml", "seed/dataless/XM.05.seed", "seed/stationxml/G_CAN__LHZ.xml"]
)
def test_sac_pole_zeros_agree_with_obspys(name):
    def numbers(text):
        words = (word for line in text.splitlines() if not line.startswith("*") for word in line.split())
        return [float(word) for word in words if not word.isalpha()]

    with quiet():
        theirs = peer("obspy").read_inventory(str(reference(name)))[0][0][0].response.get_sacpz()
    assert numbers(inventory_bytes(inventory_in(name), "sacpz").decode()) == pytest.approx(numbers(theirs), rel=1e-3)
