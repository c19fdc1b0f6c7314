import pytest

import pds4kit
from pds4kit.demo import demo_inventory
from tests.support import inventory_bytes, quiet, reference, written


@pytest.fixture(scope="session")
def apollo_bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("apollo") / "bundle"
    with quiet():
        inputs = [reference("apollo/mseed"), reference("apollo/metadata/dataless.xa.0.seed")]
        assert not pds4kit.build_bundle(inputs, folder, "apollo").problems
    return folder


@pytest.fixture(scope="session")
def insight_bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("insight") / "bundle"
    with quiet():
        inputs = [
            *reference("insight/mseed").glob("xb.*"),
            reference("insight/metadata/dataless.xb.elyh0.2019.171.seed"),
        ]
        assert not pds4kit.build_bundle(inputs, folder, "insight", release="18").problems
    return folder


@pytest.fixture
def inputs(tmp_path):
    """Writes traces to a file of the folder `in`, which has the demo station's metadata."""
    (folder := tmp_path / "in").mkdir()
    (folder / "station.dataless").write_bytes(inventory_bytes(demo_inventory(), "dataless"))

    def add(name, *traces, **options):
        (folder / name).write_bytes(written(traces, **{"record_length": 512, **options}))
        return folder / name

    return add
