"""`h2flow verify` on honest runs, and on tables that another program has changed."""

import json
import shutil
import subprocess

import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def h2flow(binary, *arguments):
    return subprocess.run([binary, *map(str, arguments)], capture_output=True, encoding="utf-8", check=False)


@pytest.fixture(scope="module")
def honest(h2flow_binary, tmp_path_factory):
    run = tmp_path_factory.mktemp("verify") / "run"
    done = h2flow(h2flow_binary, "run", "--scenarios=3", "--steps=48", "--out", run)
    assert done.returncode == 0, done.stderr
    return run


@pytest.fixture
def run(honest, tmp_path):
    return shutil.copytree(honest, tmp_path / "run")


def rewrite(run, name, change):
    """Pass each part of a table through a function of its rows."""
    for path in (run / name).glob("part-*.parquet"):
        table = pq.read_table(path)
        pq.write_table(pa.Table.from_pylist(change(table.to_pylist()), table.schema), path)


def add(column, amount):
    def change(rows):
        for row in [row for row in rows if row["scenario"] == 2 and row.get("step", 17) == 17][:1]:
            row[column] += amount
        return rows

    return change


def test_files_of_another_writer_keep_the_laws_but_not_their_checksums(h2flow_binary, run):
    before = h2flow(h2flow_binary, "verify", run, "--json")
    for name in ["summary", "steps", "nodes", "pipes", "compressors", "events", "draws"]:
        rewrite(run, name, list)
    after = h2flow(h2flow_binary, "verify", run, "--json")
    assert (before.returncode, after.returncode) == (0, 1), before.stderr + after.stderr
    before, after = json.loads(before.stdout), json.loads(after.stdout)
    assert (after["results"], after["laws"]) == (3, before["laws"])
    assert all("checksum" in fault for fault in after["faults"])


@pytest.mark.parametrize(
    ("name", "column", "amount", "law"),
    [
        ("nodes", "pressure_bar", -0.05, "linepack, ratio, drop, velocity"),
        ("pipes", "flow_kg_s", 0.05, "mass at each node"),
        ("compressors", "power_mw", 0.1, "compressor power, leak, fuel"),
        ("supplies", "price_per_kg", -0.01, "inputs are the scenario's"),
        ("demands", "served_kg_s", 0.01, "served within requested"),
        ("storages", "level_kg", 100, "storage balance and bounds"),
        ("steps", "linepack_kg", 10, "linepack, ratio, drop, velocity"),
        ("summary", "total_cost", -100, "totals of the summary"),
    ],
)
def test_one_changed_value_is_found(h2flow_binary, run, name, column, amount, law):
    rewrite(run, name, add(column, amount))
    done = h2flow(h2flow_binary, "verify", run, "--json")
    verdict = json.loads(done.stdout)
    broken = {finding["law"]: finding["where"] for finding in verdict["laws"] if finding["status"] == "broken"}
    assert (done.returncode, verdict["ok"]) == (1, False)
    assert law in broken
    assert {where["scenario"] for where in broken.values()} == {2}
    assert "BROKEN" not in h2flow(h2flow_binary, "verify", run, "--only=1,3").stdout


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("nodes", lambda rows: rows[:-1]),
        ("pipes", lambda rows: rows + rows[-1:]),
        ("steps", add("cost", 1)),
        ("summary", add("cost", 100)),
        ("draws", add("factor", 0.01)),
        ("events", lambda rows: []),
    ],
)
def test_a_damaged_table_fails(h2flow_binary, run, name, change):
    rewrite(run, name, change)
    done = h2flow(h2flow_binary, "verify", run)
    assert done.returncode == 1, done.stdout
    findings = [line for line in done.stdout.splitlines() if "checksum" not in line]
    assert any("Damaged" in line or "BROKEN" in line for line in findings)


def test_a_lost_file_fails(h2flow_binary, run):
    next((run / "pipes").glob("part-*.parquet")).unlink()
    done = h2flow(h2flow_binary, "verify", run)
    assert done.returncode == 1
    assert "pipes" in done.stderr


def test_what_was_not_kept_is_not_called_checked(h2flow_binary, tmp_path):
    for tables in ["summary", "nodes,pipes"]:
        h2flow(h2flow_binary, "run", "--steps=6", "--tables", tables, "--out", tmp_path / tables)
    nothing = h2flow(h2flow_binary, "verify", tmp_path / "summary")
    assert nothing.returncode == 2
    assert "--only" in nothing.stderr
    some = json.loads(h2flow(h2flow_binary, "verify", tmp_path / "nodes,pipes", "--json").stdout)
    statuses = {finding["law"]: finding["status"] for finding in some["laws"]}
    assert (some["ok"], statuses["pipe law"], statuses["mass at each node"]) == (True, "ok", "unchecked")
