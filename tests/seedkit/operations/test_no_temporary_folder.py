"""Jobs that move large data to temporary files still work where no folder can be written to."""

import tempfile

import pytest

import seedkit
from pds4kit.demo import demo_inventory
from tests.support import inventory_bytes, trace, written


@pytest.fixture(autouse=True)
def no_temporary_folder(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setattr(tempfile, "_candidate_tempdir_list", list)
    with pytest.raises(FileNotFoundError):
        tempfile.gettempdir()


def test_large_stationxml_is_read():
    data = inventory_bytes(demo_inventory(), "stationxml")
    padded = data.replace(b"</Network>", b"<!-- padding -->\n" * 600_000 + b"</Network>")
    assert seedkit.read_inventory(padded) == seedkit.read_inventory(data)


def test_many_records_are_searched_for_gaps_and_compared():
    data = written(trace(count=300_000), record_length=256, encoding="int32")
    assert list(seedkit.find_gaps(data)) == []
    assert seedkit.diff(data, data) == []


def test_many_records_are_sorted_into_a_full_volume():
    long = trace(count=300_000)
    assert seedkit.read(written(long, "seed", "int32", inventory=demo_inventory())) == [long]
