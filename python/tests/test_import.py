"""Imported networks against STANET, pandapipes and their own nominations."""

import io
import json
import random
import subprocess

import numpy as np
import pandas as pd
import pytest
import synthetic
import yaml

COLEBROOK = ["--set", "physics.friction=colebrook"]
STANET = [
    "H_net_N",
    "pipe_1_N",
    "two_valves_N",
    "parallel_PC",
    "pipe_2_PC",
    "square_PC",
    "t_cross1_PC",
    "two_pipes_PC",
]


@pytest.fixture
def h2flow(h2flow_binary, tmp_path):
    def call(*arguments):
        done = subprocess.run(
            [h2flow_binary, *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stdout + done.stderr

    return call


@pytest.fixture
def simulate(h2flow, tmp_path):
    """Import files, run 24 steps and verify them; give a reader of the run's tables."""

    def call(*arguments):
        h2flow("import", *arguments, "--out", "case.yaml")
        h2flow("run", "case.yaml", "--steps", 24, "--out", "run")
        h2flow("verify", "run")
        return lambda table: pd.read_parquet(tmp_path / "run" / table)

    return call


@pytest.fixture(scope="module")
def pandapipes():
    return pytest.importorskip("pandapipes")


def worst_gauge_error(nodes, junctions, expected_gauge):
    """The largest relative error over all steps, where the other program gives a pressure."""
    known = expected_gauge.notna()
    ambient = 1.01325 * (1 - 0.0065 * junctions.height_m[known] / 288.15) ** 5.255
    absolute = nodes.pivot(index="step", columns="node", values="pressure_bar")[junctions.name[known]]
    gauge = absolute.to_numpy() - ambient.to_numpy()
    worst = np.abs(gauge / expected_gauge[known].to_numpy() - 1).max()
    print(f"largest error of a gauge pressure: {100 * worst:.4f}%")
    return worst


@pytest.mark.parametrize("name", STANET)
def test_stanet_pressures(name, shared, simulate):
    path = shared / "data" / "pandapipes" / f"{name}.json"
    stored = json.loads(path.read_text())["_object"]["junction"]["_object"]
    junctions = pd.read_json(io.StringIO(stored), orient="split")
    table = simulate(path, *(COLEBROOK if name.endswith("_PC") else []))
    assert worst_gauge_error(table("nodes"), junctions, junctions.p_stanet) < 0.002


@pytest.mark.parametrize(
    ("friction", "links"),
    [
        ("nikuradse", "0-2 1-2 2-3 3-4 3-5"),
        ("nikuradse", "0-1"),
        ("nikuradse", "0-1 1=2 1x3 2-4 3-4"),
        ("colebrook", "0-1 1-2 1-2 2-3"),
        ("colebrook", "1-0"),
        ("colebrook", "0-1 1-2 2-3 3-4 4-1"),
        ("colebrook", "0-1 1-2 1-3"),
        ("colebrook", "0-1 1-2"),
    ],
)
def test_small_shapes_against_pandapipes(friction, links, simulate, pandapipes, tmp_path):
    """The twins of the STANET nets. A link is a pipe (-), an open valve (=) or a closed one (x)."""
    net, rng = pandapipes.create_empty_network(fluid="lgas"), random.Random(links)
    for i in range(int(max(filter(str.isdigit, links))) + 1):
        pandapipes.create_junction(net, 16, 283.15, height_m=rng.uniform(0, 60) * ("=" not in links), name=f"j{i}")
        pandapipes.create_sink(net, i, rng.uniform(0.1, 0.2))
    pandapipes.create_ext_grid(net, 0, 16, 283.15)
    for start, kind, end in links.split():
        if kind == "-":
            pandapipes.create_pipe_from_parameters(net, int(start), int(end), 4, inner_diameter_mm=120, k_mm=0.2)
        else:
            pandapipes.create_valve(net, int(start), int(end), "ju", 120, opened=kind == "=")
    pandapipes.pipeflow(net, friction_model=friction, max_iter_hyd=100, use_numba=False)
    pandapipes.to_json(net, str(tmp_path / "net.json"))
    assert (net.res_junction.p_bar - 16).abs().max() > 0.005
    table = simulate("net.json", *(COLEBROOK if friction == "colebrook" else []))
    assert worst_gauge_error(table("nodes"), net.junction, net.res_junction.p_bar) < 0.002


def village(pandapipes, path, count=300):
    """Write a distribution grid at 1 bar on a slope: streets that branch, a few rings, and a house at each junction."""
    net, rng = pandapipes.create_empty_network(fluid="lgas"), np.random.default_rng(1)
    names = [f"j{i}" for i in range(count)]
    pandapipes.create_junctions(net, count, 1, 283.15, height_m=np.linspace(140, 170, count), name=names)
    ends = np.r_[1:count, 50:count:50]
    starts = np.maximum(ends - rng.integers(1, 12, len(ends)), 0)
    pandapipes.create_pipes_from_parameters(net, starts, ends, 0.08, inner_diameter_mm=100, k_mm=0.1)
    pandapipes.create_sinks(net, range(count), rng.uniform(2e-4, 1e-3, count))
    pandapipes.create_ext_grid(net, 0, 1, 283.15)
    pandapipes.to_json(net, str(path))
    return path


def test_a_distribution_grid_against_pandapipes(public, simulate, pandapipes, tmp_path):
    schutterwald = "data/pandapipes/gas_net_schutterwald_1bar.json"
    path = public / schutterwald if public else village(pandapipes, tmp_path / "net.json")
    net = pandapipes.from_json(str(path), convert=True)
    pandapipes.pipeflow(net, friction_model="colebrook", max_iter_hyd=100, use_numba=False)
    assert worst_gauge_error(simulate(path, *COLEBROOK)("nodes"), net.junction, net.res_junction.p_bar) < 0.002


def test_every_component_of_current_pandapipes(simulate, pandapipes, tmp_path):
    net = pandapipes.create_empty_network(fluid="hgas")
    at = [pandapipes.create_junction(net, 30, 283.15, height_m=20 * (i in (4, 5)), name=f"j{i}") for i in range(8)]

    def pipe(start, end):
        return pandapipes.create_pipe_from_parameters(net, at[start], at[end], 10, inner_diameter_mm=150, k_mm=0.1)

    pandapipes.create_ext_grid(net, at[0], 30, 283.15)
    pandapipes.create_ext_grid(net, at[6], 26, 283.15)  # takes gas
    pipe(0, 1)
    pipe(1, 6)
    pipe(7, 1)
    pandapipes.create_source(net, at[7], 0.2)
    pandapipes.create_valve(net, at[1], at[2], "ju", 100, loss_coefficient=3)
    pandapipes.create_compressor(net, at[2], at[3], 1.3)
    pandapipes.create_valve(net, at[3], pipe(3, 4), "pi", 100)
    pandapipes.create_pressure_control(net, at[4], at[5], at[5], 10)
    pandapipes.create_sink(net, at[5], 0.4, scaling=2)
    pandapipes.create_sink(net, at[5], 9, in_service=False)
    pandapipes.create_mass_storage(net, at[4], 0.1)
    pandapipes.pipeflow(net, friction_model="colebrook", max_iter_hyd=100, use_numba=False)
    pandapipes.to_json(net, str(tmp_path / "net.json"))
    assert worst_gauge_error(simulate("net.json", *COLEBROOK)("nodes"), net.junction, net.res_junction.p_bar) < 0.002


@pytest.mark.parametrize("name", ["11", "24", "40", "134", "582", "Integration"])
def test_gaslib_serves_its_nomination(name, public, simulate, repository, tmp_path):
    if public:
        files = sorted(public.glob(f"data/gaslib/GasLib-{name}[.-]*"))
    elif name == "Integration":
        files = [repository / "internal/importer/testdata" / file for file in ("line.net", "line.cs", "monday.scn")]
    else:
        files = synthetic.gaslib(tmp_path / "net", int(name))
    summary = simulate(*files)("summary").iloc[0]
    assert summary.demand_kg > 0
    assert summary.unserved_kg < 1e-8 * summary.demand_kg
    assert summary.violation_bar_h < 1e-6


def test_every_matgas_file_runs(public, h2flow, repository, tmp_path):
    folder = public / "data/matgas" if public else repository / "internal/importer/testdata"
    with_series = ("case-6.m", "time-series-case-6a.csv") if public else ("fork.m", "fork.csv")
    sources = [[path] for path in sorted(folder.glob("*.m"))]
    sources.append([folder / name for name in with_series])
    assert len(sources) > 1
    for i, files in enumerate(sources):
        h2flow("import", *files, "--out", f"{i}.yaml")
        h2flow("run", f"{i}.yaml", "--steps", 24 if public else 4, "--out", f"run{i}")
        h2flow("verify", f"run{i}")
        assert pd.read_parquet(tmp_path / f"run{i}" / "demands").served_kg_s.sum() > 0


def test_a_year_of_smard_prices(public, h2flow, tmp_path):
    if public:
        path, start = public / "data/smard/Gro_handelspreise_2024_Stunde.csv", "2024-01-01T00:00:00Z"
        expected = pd.read_csv(public / "cases/belgium/year-2024.csv", float_precision="round_trip").price.tolist()
    else:
        path, start = tmp_path / "prices.csv", "2023-12-31T23:00:00Z"
        expected = synthetic.smard(path)
    case = {
        "format": 1,
        "time": {"start": start, "step": "1h", "steps": len(expected), "zone": "Europe/Berlin"},
        "series": [str(path)],
        "electricity_price_per_mwh": "Belgien [€/MWh] Originalauflösungen",
        "nodes": [{"id": "only", "p_min_bar": 30, "p_max_bar": 30}],
    }
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    h2flow("run", "case.yaml", "--out", "run")
    steps = pd.read_parquet(tmp_path / "run" / "steps").sort_values("step")
    assert steps.electricity_price_per_mwh.tolist() == expected
