"""Fixtures that all the Python tests share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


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
