"""The Belgian network in steady state, solved again by pandapipes from our flows and ratios."""

import json
import subprocess

import numpy as np
import pandapipes
import pandas as pd
import yaml

KELVIN, Z, MOLAR_MASS, VISCOSITY = 283.15, 1.03, 2.01588, 8.6e-6
NORMAL_BAR, NORMAL_KELVIN = 1.01325, 273.15
STEPS = 168


def atmosphere(height):
    """pandapipes' pressures are gauge, against this many bar."""
    return NORMAL_BAR * (1 - 0.0065 * height / 288.15) ** 5.255


def constant_gas():
    normal_density = NORMAL_BAR * 1e5 * MOLAR_MASS * 1e-3 / (8.314472 * NORMAL_KELVIN)
    return pandapipes.create_constant_fluid(
        "gas", "gas", density=normal_density, viscosity=VISCOSITY, compressibility=Z, der_compressibility=0,
        heat_capacity=14300, molar_mass=MOLAR_MASS,
    )  # fmt: skip


def pressures_by_pandapipes(case, step):
    """Fix the first node's pressure, and give every other node its net supply."""
    ours = step["nodes"]["pressure_bar"]
    net = pandapipes.create_empty_network(fluid=constant_gas())
    air = pd.Series({n["id"]: atmosphere(n.get("elevation_m", 0)) for n in case["nodes"]})
    at = {n["id"]: pandapipes.create_junction(net, 50, KELVIN, height_m=n.get("elevation_m", 0)) for n in case["nodes"]}
    for pipe in case["pipes"]:
        pandapipes.create_pipe_from_parameters(
            net, at[pipe["from"]], at[pipe["to"]], length_km=pipe["length_km"],
            inner_diameter_mm=pipe["diameter_mm"], k_mm=0.05,
        )  # fmt: skip
    for unit in case["compressors"]:
        row = step["compressors"].loc[unit["id"]]
        pandapipes.create_compressor(net, at[unit["from"]], at[unit["to"]], row["ratio"])
        pandapipes.create_sink(net, at[unit["from"]], row["loss_kg_s"])
    for section, column, create in [
        ("supplies", "flow_kg_s", pandapipes.create_source),
        ("storages", "withdraw_kg_s", pandapipes.create_source),
        ("storages", "inject_kg_s", pandapipes.create_sink),
        ("demands", "served_kg_s", pandapipes.create_sink),
    ]:
        for item in case[section]:
            create(net, at[item["node"]], step[section].loc[item["id"], column])
    first = case["nodes"][0]["id"]
    pandapipes.create_ext_grid(net, at[first], ours[first] - air[first], KELVIN)
    pandapipes.pipeflow(net, friction_model="colebrook", max_iter_hyd=200, max_iter_colebrook=100, use_numba=False)
    return air + net.res_junction["p_bar"].to_numpy()


def test_every_pressure_agrees_within_a_thousandth(h2flow_binary, public, example, tmp_path):
    path = public / "cases/belgium/belgium.yaml" if public else example
    settings = {
        "physics.linepack": False,
        "physics.friction": "colebrook",
        "gas.z": Z,
        "gas.molar_mass_g_mol": MOLAR_MASS,
        "gas.viscosity_pa_s": VISCOSITY,
        "gas.heat_capacity_ratio": 1.41,
    }
    flags = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    run = tmp_path / "run"
    subprocess.run([h2flow_binary, "run", path, f"--steps={STEPS}", "--out", run, *flags], check=True)
    keys = {
        "nodes": "node",
        "compressors": "compressor",
        "supplies": "supply",
        "demands": "demand",
        "storages": "storage",
    }
    tables = {
        name: pd.read_parquet(run / name).astype({key: str}).set_index(["step", key]) for name, key in keys.items()
    }
    case = yaml.safe_load(path.read_text(encoding="utf-8"))

    worst = 0.0
    for number in range(0, STEPS, 7 if public else 41):
        step = {name: table.loc[number] for name, table in tables.items()}
        ours = step["nodes"]["pressure_bar"]
        assert ours.max() - ours.min() > 10
        errors = (pressures_by_pandapipes(case, step) / ours - 1).abs()
        assert np.all(errors < 1e-3), f"step {number}:\n{errors}"
        worst = max(worst, errors.max())
    print(f"worst share: {worst:.2g}")
