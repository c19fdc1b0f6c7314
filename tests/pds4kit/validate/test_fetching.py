"""`pds4kit schemas`, against a server that the test itself runs."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from pds4kit.validate import fetching
from tests.support import reference


@pytest.fixture
def mirror(monkeypatch):
    folder, asked = reference("pds4-schemas"), []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(name := self.path.rpartition("/")[2])
            time.sleep(1 if name == "slow.xsd" else 0)
            self.send_response({"moved.xsd": 302, "absent.xsd": 404}.get(name, 200))
            self.send_header("Location", f"http://localhost:{self.server.server_port}/PDS4_PDS_1B00.xsd")
            self.end_headers()
            self.wfile.write((folder / name).read_bytes() if (folder / name).is_file() else b"<html/>")

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_the_cache_is_filled_once_and_then_serves_validation(run, mirror, insight_bundle, monkeypatch):
    monkeypatch.setenv("PDS4KIT_SCHEMAS", "cache")
    for state in ("fetched", "cached"):
        assert run("pds4kit", "schemas", insight_bundle, "--mirror", mirror[0]).out.count(state) == 4
    run("pds4kit", "validate", insight_bundle, "--strict")
    assert len(mirror[1]) == 4


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("{mirror}/PDS4_PDS_1B00.xsd", "is not on pds.nasa.gov"),
        ("https://pds.nasa.gov/a/..", "is not the name of"),
        ("https://pds.nasa.gov/absent.xsd", "404"),
        ("https://pds.nasa.gov/page.xsd", "other than a schema"),
        ("https://pds.nasa.gov/moved.xsd", "another host"),
        ("https://pds.nasa.gov/slow.xsd", "timed out"),
        ("https://pds.nasa.gov/PDS4_PDS_1B00.xsd", "larger than the limit"),
    ],
)
def test_what_is_not_a_pds_schema_is_not_kept(mirror, tmp_path, monkeypatch, url, cause):
    monkeypatch.setattr(fetching, "LARGEST_SCHEMA", 1000)
    ((_, error),) = fetching.Fetcher(str(tmp_path), mirror[0], 0.5).fetch_all([url.format(mirror=mirror[0])])
    assert cause in str(error)
    assert not list(Path(tmp_path).iterdir())


def test_a_profile_names_its_schemas_before_there_is_a_label(run, mirror):
    run("pds4kit", "schemas", "--profile", "apollo", "--schemas", "cache", "--mirror", mirror[0])
    names = {f"PDS4_{stem}.{extension}" for stem in ("PDS_1I00", "APOLLO_1I00_1000") for extension in ("xsd", "sch")}
    assert {path.name for path in Path("cache").iterdir()} == names
    assert "or --profile" in run("pds4kit", "schemas", status=2).err
