"""Other people's programs read a run folder: the audit, DuckDB, pandas and Arrow."""

import io
import json
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

KEYS = {"policy": pa.string(), "scenario": pa.int32()}
STEP = {"step": pa.int32(), "time": pa.timestamp("us", "UTC")}
# The columns that users' queries rely on: text, then truth values, then numbers.
COLUMNS = {
    "summary": (
        "",
        "",
        "total_cost cost inventory_initial_kg inventory_final_kg demand_kg unserved_kg "
        "violation_bar_h starts compressor_mwh",
    ),
    "steps": (
        "branch",
        "",
        "cost cost_supply cost_compression cost_storage cost_unserved electricity_price_per_mwh "
        "linepack_kg storage_kg lp_solves lp_pivots",
    ),
    "nodes": ("node", "", "pressure_bar loss_kg_s marginal_cost_per_kg"),
    "pipes": ("pipe parent", "", "flow_kg_s linepack_kg pressure_drop_pct velocity_m_s"),
    "compressors": ("compressor", "running started stopped available", "flow_kg_s ratio power_mw loss_kg_s"),
    "valves": ("valve", "", "flow_kg_s"),
    "supplies": ("supply", "", "flow_kg_s available_kg_s price_per_kg"),
    "demands": ("demand", "", "requested_kg_s served_kg_s"),
    "storages": ("storage", "", "inject_kg_s withdraw_kg_s level_kg"),
    "events": ("kind element message", "", "value"),
    "draws": ("target", "", "factor"),
    "decisions": ("quantity element", "", "asked actual"),
    "shortfalls": ("demand cause element section binding", "", "unserved_kg"),
    "bounds": ("", "", "lower_bound"),
    "timings": ("", "", "seconds policy_pivots"),
}
WITHOUT_STEPS = {"summary", "draws", "bounds", "timings"}


def call(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()
    return done.stdout


@pytest.fixture(scope="module")
def run(h2flow_binary, tmp_path_factory):
    """Long enough for several row groups in a file. It has no valves and no decisions."""
    out = tmp_path_factory.mktemp("example") / "run"
    call(h2flow_binary, "run", "--out", out, "--steps", 1000, "--scenarios", 3)
    return out


@pytest.mark.parametrize("options", [["--steps", 336], ["--steps", 336, "--scenarios", 6]])
def test_belgium_passes_the_audit(h2flow_binary, shared, tmp_path, options):
    case = shared / "cases" / "belgium" / "belgium.yaml"
    call(h2flow_binary, "run", case, "--out", tmp_path, *options)
    assert b"0 laws broken" in call(sys.executable, shared / "tools" / "audit.py", case, tmp_path)


@pytest.mark.parametrize("options", [["--steps", 336], ["--steps", 48, "--scenarios", 6]])
def test_the_example_keeps_the_laws_when_pandas_checks_them(h2flow_binary, example, tmp_path, options):
    """The twin of the audit. With a constant Z, Darcy-Weisbach and the mass in a pipe are closed formulas."""
    z, dt = 1.03, 3600
    sound_squared = z * 8.314472 / 2.01588e-3 * 283.15
    call(h2flow_binary, "run", example, "--out", tmp_path, f"--set=gas.z={z}", *options)
    case = yaml.safe_load(example.read_bytes())

    def wide(table, element, column):
        return pd.read_parquet(tmp_path / table).pivot(index=["scenario", "step"], columns=element, values=column)

    pressure, gain = 1e5 * wide("nodes", "node", "pressure_bar"), -wide("nodes", "node", "loss_kg_s")
    for section, element, key, column, sign in [
        ("pipes", "pipe", "from", "flow_kg_s", -1),
        ("pipes", "pipe", "to", "flow_kg_s", 1),
        ("compressors", "compressor", "from", "flow_kg_s", -1),
        ("compressors", "compressor", "from", "loss_kg_s", -1),
        ("compressors", "compressor", "to", "flow_kg_s", 1),
        ("supplies", "supply", "node", "flow_kg_s", 1),
        ("demands", "demand", "node", "served_kg_s", -1),
        ("storages", "storage", "node", "inject_kg_s", -1),
        ("storages", "storage", "node", "withdraw_kg_s", 1),
    ]:
        flows = wide(section, element, column)
        for item in case[section]:
            gain[item[key]] += sign * flows[item["id"]]

    flows, volume = wide("pipes", "pipe", "flow_kg_s"), pd.Series(0.0, pressure.columns)
    height = {node["id"]: node.get("elevation_m", 0) for node in case["nodes"]}
    for pipe in case["pipes"]:
        a, b, flow = pressure[pipe["from"]], pressure[pipe["to"]], flows[pipe["id"]]
        length, diameter = pipe["length_km"] * 1e3, pipe["diameter_mm"] / 1e3
        area, darcy = np.pi / 4 * diameter**2, (2 * np.log10(3.71 * diameter / 5e-5)) ** -2
        density = (a + b) / 2 / sound_squared
        friction = darcy * length / diameter * flow * flow.abs() / (2 * density * area**2)
        weight = density * 9.80665 * (height[pipe["to"]] - height[pipe["from"]])
        assert (a - b - friction - weight).abs().max() < 200, pipe["id"]
        volume[[pipe["from"], pipe["to"]]] += area * length / 2

    def change(table):
        return table.groupby("scenario").diff()

    assert (change(pressure * volume / sound_squared) / dt - gain).abs().max(axis=None) < 0.01
    stored = wide("storages", "storage", "inject_kg_s") - wide("storages", "storage", "withdraw_kg_s")
    assert (change(wide("storages", "storage", "level_kg")) - dt * stored).abs().max(axis=None) < 0.01
    bought = dt * (wide("supplies", "supply", "flow_kg_s") * wide("supplies", "supply", "price_per_kg")).sum(axis=1)
    steps = pd.read_parquet(tmp_path / "steps").sort_values(["scenario", "step"])
    assert steps.cost_supply.tolist() == pytest.approx(bought.tolist())


@pytest.mark.parametrize("table", COLUMNS)
def test_duckdb_and_pandas_read_the_same_table(run, table):
    texts, flags, numbers = (names.split() for names in COLUMNS[table])
    expected = KEYS | ({} if table in WITHOUT_STEPS else STEP) | dict.fromkeys(texts, pa.string())
    schema = pq.read_table(run / table).schema
    for name, kind in (expected | dict.fromkeys(flags, pa.bool_())).items():
        assert schema.field(name).type == kind
    assert all(schema.field(name).type in (pa.float64(), pa.int64()) for name in numbers)

    frame = pd.read_parquet(run / table)
    assert table == "shortfalls" or frame.empty == (table in ("valves", "decisions", "bounds"))
    assert not frame.isna().any(axis=None)
    columns = ", ".join("epoch_us(time)" if name == "time" else f'"{name}"' for name in frame.columns)
    if "time" in frame:
        frame["time"] = frame["time"].astype("int64")
    rows = duckdb.sql(f"SELECT {columns} FROM '{run / table}/*.parquet'").fetchall()
    assert sorted(rows) == sorted(frame.itertuples(index=False, name=None))


def test_filters_that_use_the_statistics_lose_no_row(run):
    nodes = pd.read_parquet(run / "nodes")
    for node in (nodes["node"].min(), nodes["node"].max()):
        for step in (0, 999):
            where = f"policy = 'rule' AND scenario = 3 AND step = {step} AND node = '{node}'"
            assert duckdb.sql(f"SELECT count(*) FROM '{run}/nodes/*.parquet' WHERE {where}").fetchall() == [(1,)]
    last = pd.read_parquet(run / "nodes", filters=[("time", ">=", nodes["time"].max()), ("scenario", "=", 1)])
    assert len(last) == nodes["node"].nunique()


def test_exports_hold_the_table(h2flow_binary, run, tmp_path):
    table = pq.read_table(run / "compressors")
    export = (h2flow_binary, "export", run, "--table", "compressors")
    assert pa.ipc.open_stream(call(*export, "--format", "arrow")).read_all().equals(table)
    call(*export, "--out", tmp_path / "table.arrow")
    assert pa.ipc.open_file(tmp_path / "table.arrow").read_all().equals(table)
    frame = pd.read_csv(io.BytesIO(call(*export)), parse_dates=["time"], float_precision="round_trip")
    pd.testing.assert_frame_equal(frame, table.to_pandas(), check_dtype=False, check_exact=True)


def test_the_manifest_has_the_version_of_the_package(run, repository):
    version = json.loads((run / "manifest.json").read_text())["version"]
    assert f'\nversion = "{version}"\n' in (repository / "pyproject.toml").read_text()
