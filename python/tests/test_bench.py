"""The benchmark's cases are what docs/performance.md says, and its table still comes out. No time is judged."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest
import synthetic


@pytest.fixture
def table(repository, h2flow_binary):
    def run(*arguments):
        command = [sys.executable, repository / "bench/table.py", "--h2flow", h2flow_binary, *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    return run


def test_a_row_is_measured(table, public, example, tmp_path):
    if not public:
        synthetic.gaslib(tmp_path / "data/gaslib/GasLib-582-v2", 30)
        belgium = shutil.copytree(example.parent, tmp_path / "cases/belgium")
        (belgium / "belgium.yaml").write_bytes(example.read_bytes().replace(b"steps: 8760", b"steps: 168"))
    done = table("--shared", public or tmp_path, "gaslib")
    assert done.returncode == 0, done.stderr
    header, _, row = (line.split("|") for line in done.stdout.splitlines()[:3])
    assert len(row) == len(header)
    assert row[1].strip() == f"GasLib-582, {582 if public else 30} nodes, a week"


def test_a_row_without_its_files_is_skipped_aloud(table, tmp_path):
    done = table("--shared", tmp_path, "schutterwald")
    assert done.returncode == 0, done.stderr
    assert "`schutterwald` was skipped" in done.stdout


def test_an_unknown_row_is_refused(table):
    done = table("rules")
    assert done.returncode == 2
    assert "no rows named rules" in done.stderr


def test_the_week_varies_below_the_nomination(repository, h2flow_binary, public, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(repository / "bench")
    from cases import imported_week

    def demands(case):
        out = tmp_path / case.stem
        subprocess.run([h2flow_binary, "run", case, "--out", out], check=True, capture_output=True)
        return pd.read_parquet(out / "demands").pivot(index="step", columns="demand", values="served_kg_s")

    sources = sorted(public.glob("data/gaslib/GasLib-11.*")) if public else synthetic.gaslib(tmp_path / "net", 11)
    subprocess.run([h2flow_binary, "import", *sources, "--out", tmp_path / "flat.yaml"], check=True)
    shares = (
        demands(imported_week(h2flow_binary, sources, tmp_path / "week.yaml")) / demands(tmp_path / "flat.yaml").max()
    )
    assert len(shares) == 168
    assert shares.min().between(0.6 - 1e-9, 0.61).all()
    assert shares.max().between(0.99, 1 + 1e-9).all()
