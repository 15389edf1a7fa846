import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from graphkin._kernels import _isa
from graphkin.cli import main
from graphkin.retrieval._finding import _nearest

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("GRAPHKIN_SHARED", Path(__file__).resolve().parents[2] / "shared"))


@pytest.fixture(scope="session")
def shared():
    """The folder of public reference data, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the reference data is absent: put it in ../shared or set GRAPHKIN_SHARED")
    return SHARED


@pytest.fixture(params=_isa.available())
def each_isa(request):
    """Runs the test once per instruction set that this processor has."""
    with _isa.limited_to(request.param):
        yield request.param


@pytest.fixture
def always_in_rounds(monkeypatch):
    """Searches for the nearest go through rounds, even among a few tiny graphs."""
    monkeypatch.setattr(_nearest, "_MOST_PAIRS_WITHOUT_ROUNDS", -1)


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs a command in this process: cli("distance", a, b, "--json")."""

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_info:
            main([str(argument) for argument in arguments])
        return Outcome(exit_info.value.code, *capsys.readouterr())

    return run
