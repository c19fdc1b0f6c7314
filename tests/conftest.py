import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, Phase, settings

import pds4kit.cli
import seedkit.cli

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", deadline=None, max_examples=3000, suppress_health_check=list(HealthCheck))
settings.register_profile("mutation", settings.get_profile("quick"), phases=[Phase.explicit, Phase.generate])
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Builds and validations use the schemas in the user's cache, and no test may depend on what that holds.
os.environ["PDS4KIT_SCHEMAS"] = os.path.join(os.path.dirname(__file__), "no-schemas")


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs `seedkit ...` or `pds4kit ...` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(program, *arguments, status=0):
        capsys.readouterr()
        main = {"seedkit": seedkit.cli.main, "pds4kit": pds4kit.cli.main}[program]
        ran = Ran(main([str(argument) for argument in arguments]), *capsys.readouterr())
        assert ran.status == status, ran.err + ran.out
        return ran

    return run


@pytest.fixture
def fixed_time(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
