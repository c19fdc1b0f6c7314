"""Finds the reference files and the peers, and makes small inputs."""

import importlib
import os
import random
import subprocess
import sys
import warnings
from contextlib import contextmanager
from io import BytesIO
from itertools import accumulate
from pathlib import Path

import pytest

import seedkit

PROJECT = Path(__file__).resolve().parents[1]
FIXTURES = PROJECT / "fixtures"
REFERENCE = Path(os.environ.get("SEEDKIT_REFERENCE", PROJECT.parent / "shared" / "reference")).resolve()


def absent(reason):
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def reference(name):
    if not (path := REFERENCE / name).exists():
        absent(f"the reference file {name} is absent: set SEEDKIT_REFERENCE")
    return path


def reference_names(*patterns):
    """For parametrize. Without the files, one case stands in for them, and skips when it asks for its file."""
    found = sorted(path.relative_to(REFERENCE).as_posix() for one in patterns for path in REFERENCE.glob(one))
    return found or [patterns[0]]


def peer(name):
    try:
        with quiet():
            return importlib.import_module(name)
    except ImportError:
        absent(f"the peer {name} is not installed")


@contextmanager
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def check_bundle(bundle, *inputs):
    """An independent checker: Saxon, libxml2, pds4_tools, libmseed and ObsPy."""
    for name in ("obspy", "pymseed", "pds4_tools", "saxonche"):
        if not importlib.util.find_spec(name):
            absent(f"the peer {name} is not installed")
    command = [
        sys.executable,
        reference("../tools/check_bundle.py"),
        bundle,
        *(["--inputs", *inputs] if inputs else []),
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.endswith(" 0 problems\n")


def wander(count, seed=0, step=200):
    """A random walk."""
    generator = random.Random(seed)
    return list(accumulate(generator.randint(-step, step) for _ in range(count)))


def trace(start="2019-02-11T12:00", count=500, rate=20, id="7J.SYNT1.01.BXZ", seed=0):
    return seedkit.Trace(id, start, rate, wander(count, seed))


def written(traces, *arguments, **options):
    seedkit.write(traces, output := BytesIO(), *arguments, **options)
    return output.getvalue()


def inventory_bytes(inventory, *arguments, **options):
    with quiet():
        seedkit.write_inventory(inventory, output := BytesIO(), *arguments, **options)
    return output.getvalue()


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
