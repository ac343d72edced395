"""Small pandapipes nets, each with one feature that an import could get wrong, against pandapipes' own results."""

import subprocess

import numpy as np
import pandapipes as pp
import pandas as pd
import pytest
from pandapipes.pf.friction_factor_model import Colebrook
from pandapipes.properties.fluids import FluidPropertyInterExtra, FluidPropertyPolynominal

KELVIN = 283.15


def network(count, gauge=16, heights=0):
    net = pp.create_empty_network(fluid="hgas")
    pp.create_junctions(net, count, gauge, KELVIN, height_m=heights, name=[f"j{i}" for i in range(count)])
    pp.create_ext_grid(net, 0, gauge, KELVIN)
    return net


def pipe(net, start, end, km=5, mm=150):
    return pp.create_pipe_from_parameters(net, start, end, km, inner_diameter_mm=mm, k_mm=0.1)


@pytest.fixture
def agree(h2flow_binary, tmp_path):
    """Check the gauge pressures of a day, and that the notes hold some phrases. Give a reader of the run's columns."""

    def call(*arguments):
        done = subprocess.run([h2flow_binary, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return " ".join(done.stdout.split())

    def check(net, *phrases, tolerance=5e-4):
        pp.to_json(net, str(tmp_path / "net.json"))
        pp.pipeflow(net, max_iter_hyd=100, use_numba=False)
        notes = call("import", "net.json", "--out=case.yaml")
        for phrase in (*phrases, "serves all of it within the pressure bounds"):
            assert phrase in notes
        assert "The steady state of the source" not in notes
        call("run", "case.yaml", "--out=run")
        call("verify", "run")
        nodes = pd.read_parquet(tmp_path / "run/nodes")
        for i, gauge in net.res_junction.p_bar.dropna().items():
            air = 1.01325 * (1 - 0.0065 * net.junction.height_m[i] / 288.15) ** 5.255
            ours = nodes.pressure_bar[nodes.node == f"j{i}"] - air
            assert ours.tolist() == pytest.approx([gauge] * 24, rel=tolerance), f"j{i}"
        return lambda table, column: pd.read_parquet(tmp_path / "run" / table)[column].to_numpy()

    return check


def test_a_compressor_in_a_ring_keeps_its_ratio(agree):
    net = network(4)
    for ends in [(0, 1), (2, 3), (0, 3)]:
        pipe(net, *ends)
    pp.create_compressor(net, 1, 2, 1.2)
    pp.create_sink(net, 3, 1)
    assert agree(net)("compressors", "ratio") == pytest.approx(1.2)


def test_a_compressor_feeds_the_grid(agree):
    net = network(3)
    pipe(net, 0, 1)
    pp.create_compressor(net, 2, 1, 1.1)
    pp.create_source(net, 2, 0.5)
    assert agree(net)("compressors", "flow_kg_s") == pytest.approx(0.5)


def test_gas_passes_a_compressor_backwards_unlifted(agree):
    net = network(3)
    pipe(net, 0, 1)
    pp.create_compressor(net, 2, 1, 1.1)
    pp.create_sink(net, 2, 0.5)
    assert agree(net, "passes backwards")("compressors", "flow_kg_s") == pytest.approx(-0.5)


def test_a_source_raises_the_pressure_as_far_as_it_must(agree):
    net = network(2, gauge=1)
    pipe(net, 0, 1, km=10)
    pp.create_source(net, 1, 0.6)
    assert agree(net, tolerance=1e-3)("supplies", "flow_kg_s")[1::2] == pytest.approx(0.6)


@pytest.mark.parametrize("far_gauge", [5, 30])
def test_a_flow_controller_keeps_its_flow_down_or_up(agree, far_gauge):
    net = network(3)
    pp.create_flow_control(net, 0, 1, 0.3)
    pipe(net, 1, 2)
    pp.create_ext_grid(net, 2, far_gauge, KELVIN)
    assert agree(net)("valves", "flow_kg_s") == pytest.approx(0.3)


@pytest.mark.parametrize(("flow", "column"), [(-0.5, "withdraw_kg_s"), (0.5, "inject_kg_s")])
def test_a_storage_keeps_its_flow(agree, flow, column):
    net = network(2)
    pipe(net, 0, 1)
    pp.create_sink(net, 1, 1)
    pp.create_mass_storage(net, 1, flow, init_m_stored_kg=5e4, max_m_stored_kg=1e5)
    assert agree(net)("storages", column) == pytest.approx(0.5)


def test_two_grids_at_a_junction_hold_their_mean(agree):
    net = network(2)
    pp.create_ext_grid(net, 0, 12, KELVIN)
    pipe(net, 0, 1)
    pp.create_sink(net, 1, 1)
    agree(net, "their mean")


def test_two_valves_at_a_pipe_are_parallel(agree):
    net = network(2)
    line = pipe(net, 0, 1)
    for opened in (False, True):
        pp.create_valve(net, 1, line, "pi", 100, opened=opened)
    pp.create_sink(net, 1, 1)
    agree(net)


def test_a_valve_across_heights_bears_the_weight_of_its_gas(agree):
    net = network(2, gauge=0.05, heights=[0, 100])
    pp.create_valve(net, 0, 1, "ju", 100)
    pp.create_sink(net, 1, 0.01)
    agree(net)


@pytest.mark.parametrize("model", [Colebrook(), "swamee-jain", "nikuradse"], ids=["object", "swamee-jain", "nikuradse"])
def test_the_friction_model_is_the_files(agree, model):
    net = network(2, gauge=0.05)
    pipe(net, 0, 1, mm=100)
    pp.create_sink(net, 1, 0.01)
    pp.set_user_pf_options(net, friction_model=model)
    agree(net)


@pytest.mark.parametrize("degree", [None, 1, 2, 6])
def test_a_curve_of_z_is_fitted(agree, degree):
    net, bars = network(2, gauge=50), np.linspace(1, 100, 34)
    curve = 1.001 - 0.00258 * bars + 4e-6 * bars**2 + 1e-3 * np.sin(bars / 20)
    z = FluidPropertyPolynominal(bars, curve, degree) if degree else FluidPropertyInterExtra(bars, curve)
    net.fluid.add_property("compressibility", z, warn_on_duplicates=False)
    pipe(net, 0, 1, km=50, mm=300)
    pp.create_sink(net, 1, 15)
    agree(net, "fitted to the fluid's curve", tolerance=2e-3)


def test_an_inactive_controller_keeps_its_loss(agree):
    net = network(3, gauge=5)
    pipe(net, 0, 1, km=2, mm=100)
    pp.create_pressure_control(net, 1, 2, 2, 3, control_active=False, loss_coefficient=500)
    pp.create_sink(net, 2, 0.15)
    agree(net)


def test_what_no_grid_reaches_is_left_out_aloud(agree):
    net = network(4)
    pipe(net, 0, 1)
    pp.create_flow_control(net, 1, 2, 0.4)
    pipe(net, 2, 3)
    pp.create_sinks(net, [1, 3], 0.4)
    agree(net, "no external grid reaches, which pandapipes leaves out too: sink-1")
