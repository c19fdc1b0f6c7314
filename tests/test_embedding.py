"""Where nothing can be compiled, written or downloaded."""

import os
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import seedkit
from seedkit.obspy_adapter import from_obspy, to_obspy
from tests.support import FIXTURES, PROJECT, absent, peer, trace, written

ROUND_TRIPS = """
import io, seedkit
from pds4kit.demo import demo_inventory
from seedkit.missions import insight
trace = seedkit.Trace("7J.SYNT1.01.BXZ", "2019-042", 20, [n * n % 1000 for n in range(3000)])
for format in ("mseed", "mseed3", "geocsv", "sac", "seed"):
    seedkit.write(trace, output := io.BytesIO(), format, inventory=demo_inventory())
    assert seedkit.read(output.getvalue()) == [trace]
assert seedkit.calibrate(trace, seedkit.read_inventory(output.getvalue()))[0].units == "m/s"
assert insight.find_channel("02.BHU").rate == 20
print("round trips hold")
"""
RESTRICTED = """
import sys
def refuse(event, arguments):
    writes = event == "open" and arguments[2] & 3
    banned = event == "import" and arguments[0].partition(".")[0] in ("socket", "subprocess", "ctypes", "numpy", "ssl")
    assert not (writes or banned or event in ("os.mkdir", "os.fork", "os.system")), (event, arguments)
sys.addaudithook(refuse)
sys.path.insert(0, sys.argv[1])
"""
XML = """
try:
    seedkit.read_inventory(b"<FDSNStationXML/>")
except seedkit.SeedError as error:
    print(error)
"""


@pytest.fixture(params=["folder", "zip"])
def copy(request, tmp_path):
    for name in ("seedkit", "pds4kit"):
        shutil.copytree(PROJECT / name, tmp_path / "copy" / name, ignore=shutil.ignore_patterns("__pycache__"))
    if request.param == "folder":
        return tmp_path / "copy"
    with zipfile.ZipFile(tmp_path / "kit.zip", "w") as archive:
        for path in (tmp_path / "copy").rglob("*.*"):
            archive.write(path, path.relative_to(tmp_path / "copy"))
    return tmp_path / "kit.zip"


def test_all_but_xml_works_on_the_standard_library_without_writing_or_sockets(copy, tmp_path):
    bare = [sys.executable, "-ISB", "-c"]  # no site-packages, so no lxml
    done = subprocess.run([*bare, RESTRICTED + ROUND_TRIPS + XML, copy], capture_output=True, text=True)
    assert done.stdout == "round trips hold\nreading XML needs lxml; install it with: pip install lxml\n", done.stderr
    demo = "import sys; sys.path.insert(0, sys.argv[1]); import pds4kit.cli; pds4kit.cli.main(['demo'])"
    done = subprocess.run([*bare, demo, copy], cwd=tmp_path, capture_output=True, text=True)
    assert "7 new" in done.stdout, done.stderr
    assert "the release was not validated" in done.stderr


VENDORED = """
import sys
sys.path.insert(0, sys.argv[1])
from myapp._vendor import pds4kit, seedkit
from myapp._vendor.pds4kit import cli as pds4kit_cli
from myapp._vendor.seedkit import beams, cli as seedkit_cli
from myapp._vendor.seedkit.missions import insight
if __name__ == "__main__":
    assert insight.find_channel("02.BHU").rate == 20 and beams.read_beams() and beams.read_sites()
    assert pds4kit_cli.main(["demo", "-o", "demo"]) == pds4kit_cli.main(["init", "-o", "new.toml"]) == 0
    assert seedkit_cli.main(["explain", "demo/input/quake.mseed", "--html", "-o", "page.html"]) == 0
    assert pds4kit.build_bundle(["demo/input"], "again", "insight", jobs=2).new
    traces = pds4kit.open_bundle("again").traces()
    assert traces and all(isinstance(trace, seedkit.Trace) for trace in traces)
    assert not {"seedkit", "pds4kit"} & set(sys.modules)
"""


def test_both_work_inside_another_package_with_their_data_files_and_workers(tmp_path):
    for name in ("seedkit", "pds4kit"):
        shutil.copytree(PROJECT / name, tmp_path / "myapp/_vendor" / name, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "main.py").write_text(VENDORED)
    done = subprocess.run([sys.executable, "-I", "main.py", tmp_path], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_it_decodes_and_encodes_under_pyodide():
    if not shutil.which("node"):
        pytest.skip("Node is not installed")
    if not (package := Path(sys.prefix, "node_modules/pyodide")).exists():
        absent(f"Pyodide is not installed: npm install --prefix {sys.prefix} pyodide")
    script = """
    const [package, project, code] = process.argv.slice(1);
    require(package).loadPyodide().then((python) => {
      python.mountNodeFS("/project", project);
      python.runPython("import sys; sys.path.insert(0, '/project'); sys.dont_write_bytecode = True\\n" + code);
    });
    """
    done = subprocess.run(["node", "-e", script, package, PROJECT, ROUND_TRIPS], capture_output=True, text=True)
    assert done.stdout == "round trips hold\n", done.stderr[-2000:]


def test_numpy_shares_the_samples_and_obspy_gives_them_back():
    numpy, _ = peer("numpy"), peer("obspy")
    (one,) = seedkit.read(FIXTURES / "steim2.mseed")
    numpy.asarray(one.samples)[0] = 77
    assert one.samples[0] == 77
    traces = [
        trace(rate="53/8"),
        seedkit.Trace("A.B..Z", -123456789, "1/30", [0.5, 2.0], "m/s"),
        seedkit.Trace("A.B..LOG", 0, 0, "hi"),
    ]
    assert from_obspy(to_obspy(traces)) == traces
    parts = [trace(), trace("2019-02-11T12:01")]
    assert from_obspy(to_obspy(parts).merge()) == parts


@pytest.mark.parametrize(("stop", "status"), [("pipe", 141), ("interrupt", 130)])
def test_a_closed_pipe_and_ctrl_c_end_quietly(tmp_path, stop, status):
    (path := tmp_path / "m\u00e5ne data.mseed").write_bytes(written(trace(count=200_000)))
    command = [sys.executable, "-m", "seedkit", "convert", path, "--to", "geocsv", "-o", "-"]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": {**os.environ, "PYTHONPATH": str(PROJECT)}}
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as process:
        process.stdout.read(10)
        process.stdout.close() if stop == "pipe" else (process.send_signal(signal.SIGINT), process.stdout.read())
        assert (process.wait(), b"Traceback" in process.stderr.read()) == (status, False)
