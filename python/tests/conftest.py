"""Fixtures that all the Python tests share."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


def pytest_report_header():
    return f"pandas {pd.__version__}"


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def h2flow_binary(tmp_path_factory):
    """The program built from this checkout, or $H2FLOW_BINARY. The h2flow package uses it too."""
    if given := os.environ.get("H2FLOW_BINARY"):
        yield Path(given)
        return
    binary = tmp_path_factory.mktemp("bin") / ("h2flow.exe" if sys.platform == "win32" else "h2flow")
    subprocess.run(["go", "build", "-o", binary, "./cmd/h2flow"], cwd=REPOSITORY, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("H2FLOW_BINARY", str(binary))
        yield binary


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the repository, which may not be writable."""
    folder = REPOSITORY.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the public data in a folder 'shared' beside the repository")
    return folder.resolve()


@pytest.fixture(scope="session")
def example(h2flow_binary, tmp_path_factory):
    """The built-in example as a file. It is the Belgian network with generated series."""
    folder = tmp_path_factory.mktemp("init")
    subprocess.run([h2flow_binary, "init", folder], check=True, capture_output=True)
    return folder / "case.yaml"


@pytest.fixture(params=["synthetic", "public"])
def public(request):
    """Runs a test twice: with None, for its synthetic twin, and with the folder of public data."""
    return request.getfixturevalue("shared") if request.param == "public" else None


@pytest.fixture
def workspace(h2flow_binary, tmp_path, monkeypatch):
    """An empty current folder, in which this process and its children import the checkout's package."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(REPOSITORY / "python"), prepend=os.pathsep)
    return tmp_path


@pytest.fixture
def hub():
    """One node that meets every branch of Algorithm 1. By hand, its total cost under rule is 1,108,800."""
    hours = pd.date_range("2024-01-01", periods=7, freq="h", tz="UTC")
    tank = {"capacity_kg": 36000, "initial_kg": 18000, "inject_max_kg_s": 3, "withdraw_max_kg_s": 4}
    return {
        "format": 1,
        "name": "hub",
        "time": {"start": hours[0], "step": "1h", "steps": 7},
        "series": pd.DataFrame({"demand": [8, 5, 5, 13, 16, 22, 10]}, index=hours),
        "gas_value_per_kg": 4,
        "nodes": [{"id": "hub", "p_min_bar": 30, "p_max_bar": 70}],
        "supplies": pd.DataFrame(
            [
                {"id": "cheap", "node": "hub", "flow_max_kg_s": 10, "price_per_kg": 2, "flow_min_kg_s": 0},
                {"id": "dear", "node": "hub", "flow_max_kg_s": 5, "price_per_kg": 6},
            ]
        ),
        "demands": [{"id": "plant", "node": "hub", "flow_kg_s": "demand"}],
        "storages": [{"id": "tank", "node": "hub", **tank}],
    }
