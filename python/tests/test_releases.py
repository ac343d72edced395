"""Whatever worked with a release still works: see testdata/releases."""

import io
import json
import shutil
import subprocess

import pandas as pd
import pytest
import releases
from releases import output_of

import h2flow

# What a step message says of the case, whatever was decided before it.
INPUTS = ("time", "electricity_price_per_mwh", "demands", "forecast")


@pytest.fixture(params=sorted(releases.RELEASES.glob("*/calls.txt")), ids=lambda path: path.parent.name)
def release(request, workspace):
    """A copy of what a release left."""
    return shutil.copytree(request.param.parent, workspace / "release")


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


def assert_holds(new, old, path=""):
    """New has every value of old, and may have more keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{path}.{key} is gone"
            assert_holds(new[key], value, f"{path}.{key}")
    elif isinstance(old, list):
        for i, (now, before) in enumerate(zip(new, old, strict=True)):
            assert_holds(now, before, f"{path}[{i}]")
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), path


def test_go_api(release, repository):
    changes = releases.apidiff("-m", "-incompatible", release / "go-api.zip", "h2flow", cwd=repository)
    assert not changes, changes


def test_flags(release, h2flow_binary):
    for command, flags in recorded(release, "flags").items():
        for flag, takes_value in flags.items():
            # Asked this way, a flag counts even when the help hides it as deprecated.
            done = subprocess.run([h2flow_binary, *command.split(), "--help", flag], capture_output=True, text=True)
            works = "needs an argument" in done.stderr if takes_value else done.returncode == 0
            assert works, f"h2flow {command} {flag}: {done.stderr}"


def test_calls(release, h2flow_binary):
    for line, old in recorded(release, "calls").items():
        new, messages = releases.observe_call(h2flow_binary, line, release)
        assert new["status"] == old["status"], f"h2flow {line}: {messages}"
        for part in ("files", "keys"):
            assert not set(old[part]) - set(new[part]), f"h2flow {line} lost {part}"


def test_python_names(release):
    names = releases.python_names()
    for name, old in recorded(release, "python").items():
        assert name in names
        assert old.keys() == names[name].keys(), f"{name} is another kind of thing"
        assert not set(old.get("bases", ())) - set(names[name].get("bases", ())), name
        assert not releases.broken_parameters(old.get("parameters", []), names[name].get("parameters", [])), name


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a=0, b=1, c=2, d=3, **more: 0, False),
        (lambda x, b=1, *, c=2: 0, True),
        (lambda a, b=1: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
        (lambda a, b, *, c=2: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, d: 0, True),
    ],
)
def test_which_signatures_break_a_caller(changed, breaks):
    old, new = (releases.describe(function)["parameters"] for function in (lambda a, b=1, *, c=2: 0, changed))
    assert bool(releases.broken_parameters(old, new)) == breaks


def test_protocol(release, h2flow_binary):
    old, new = recorded(release, "protocol"), releases.observe_protocol(h2flow_binary, release)
    assert new["decisions"] == old["decisions"]
    for conversation in ("policy", "step"):
        for before, now in zip(old[conversation], new[conversation], strict=True):
            assert now["type"] == before["type"]
            assert not releases.keys(before) - releases.keys(now)
            assert_holds(now, {key: before[key] for key in before if before["type"] == "start" or key in INPUTS})


def test_the_run_folder_opens_whole(release, h2flow_binary):
    run = h2flow.open(release / "run")
    stored = {name: pd.read_parquet(run.path / name) for name in run.manifest["tables"]}
    output_of(h2flow_binary, "run", run.path, "--resume")
    run.verify()
    assert len(run.compare()) == len(run.manifest["policies"])
    for name, table in stored.items():
        exported = output_of(h2flow_binary, "export", run.path, "--table", name)
        as_csv = pd.read_csv(io.StringIO(exported), float_precision="round_trip")
        for read in (run.table(name), as_csv):
            assert len(read) == len(table), name
            assert not set(table) - set(read), name
            for column in table.select_dtypes("number"):
                assert sorted(read[column].dropna()) == sorted(table[column].dropna()), f"{name}.{column}"


@pytest.mark.parametrize("case", ["inputs/case.yaml", "run"])
def test_the_case_and_its_seed_give_the_same_futures(release, case):
    old = h2flow.open(release / "run")
    new = h2flow.run(release / case, policies="rule", scenarios=2, seed=old.manifest["seed"])
    for name, column in [("draws", "factor"), ("demands", "requested_kg_s"), ("compressors", "available")]:
        assert new.table(name)[column].tolist() == pytest.approx(old.table(name, policy="rule")[column].tolist())
