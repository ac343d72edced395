"""Seeded random pandapipes nets: wherever pandapipes converges, the imported case has its pressures.

H2FLOW_NETS=500 draws more than the usual few dozen.
"""

import os
import random
import subprocess
from collections import Counter

import numpy as np
import pandapipes as pp
import pandas as pd
import pytest
from pandapipes.pf.pipeflow_setup import PipeflowNotConverged

NETS = int(os.environ.get("H2FLOW_NETS", 40))
# Three whose pipes have a loss in each of several sections, one with two steady states, and one hard to solve.
SEEDS = sorted({*range(NETS), 82, 137, 222, 185, 113})
TOLERANCE = 0.002
KELVIN = 283.15
LINKS = {
    "pipe": 12,
    "valve": 2,
    "valved pipe": 2,
    "compressor": 2,
    "press_control": 1,
    "flow_control": 1,
    "heat_exchanger": 0.5,
}


class RandomNet:
    """A tree with rings, from 0.1 to 60 bar. Flows are sized to lose some percent of the gauge pressure in a pipe."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.net = net = pp.create_empty_network(fluid=rng.choice(["lgas", "hgas", "methane", "hgas", "hydrogen"]))
        self.gauge = rng.choice([0.1, 1, 4, 16, 40, 60])
        count, hills = rng.randint(3, 12), rng.choice([0, 0, 30, 100])
        self.flow = 0.12 * np.sqrt(self.gauge * (self.gauge + 1) * float(net.fluid.get_density(273.15))) / count
        for i in range(count):
            pp.create_junction(net, self.gauge, KELVIN, height_m=rng.uniform(0, hills), name=f"j{i}")
        self.add_grids(count)
        for i in range(1, count):
            self.add_link(rng.randrange(max(0, i - 3), i), i, in_ring=False)
        for _ in range(rng.randint(0, 3)):
            self.add_link(*rng.sample(range(count), 2), in_ring=True)
        for i in range(1, count):
            self.add_flow(i)
        if friction := rng.choice([None, "nikuradse", "colebrook", "colebrook", "swamee-jain"]):
            pp.set_user_pf_options(net, friction_model=friction)

    def chance(self, share):
        return self.rng.random() < share

    def add_grids(self, count):
        pp.create_ext_grid(self.net, 0, self.gauge, KELVIN)
        if self.chance(0.3):
            gauge = self.gauge * self.rng.uniform(0.9, 1.05)
            pp.create_ext_grid(self.net, self.rng.randrange(count), gauge, KELVIN, in_service=self.chance(0.8))

    def add_link(self, start, end, in_ring):
        net, rng = self.net, self.rng
        (kind,) = rng.choices(list(LINKS), list(LINKS.values()))
        if kind == "flow_control" and not in_ring and self.chance(0.8):
            self.add_pipe(start, end)  # a flow controller sets no pressure, so it needs a pipe beside it
        if self.chance(0.05 if kind == "press_control" else 0.3):
            start, end = end, start
        on, active, loss = self.chance(0.8 if in_ring else 0.97), self.chance(0.8), rng.choice([0, 2, 100])
        match kind:
            case "pipe":
                self.add_pipe(start, end, in_service=on)
            case "valve":
                pp.create_valve(net, start, end, "ju", 100, opened=on, loss_coefficient=loss)
            case "valved pipe":
                pipe = self.add_pipe(start, end)
                for _ in range(rng.randint(1, 3)):
                    at, loss = rng.choice([start, end]), rng.uniform(1, 50)
                    pp.create_valve(net, at, pipe, "pi", 100, opened=self.chance(0.85), loss_coefficient=loss)
            case "compressor":
                ratio = 1 + rng.uniform(0.02, 0.3) * self.gauge / (self.gauge + 1)
                pp.create_compressor(net, start, end, ratio, in_service=on)
            case "press_control":
                gauge = self.gauge * rng.uniform(0.6, 0.85)
                options = {"loss_coefficient": loss, "in_service": on, "check_controllability": False}
                pp.create_pressure_control(net, start, end, end, gauge, control_active=active, **options)
            case "flow_control":
                flow = self.flow * rng.uniform(-0.3, 1)
                pp.create_flow_control(net, start, end, flow, control_active=active, in_service=on)
            case "heat_exchanger":
                pp.create_heat_exchanger(net, start, end, 0, 100, loss_coefficient=loss + 1, in_service=on)

    def add_pipe(self, start, end, **options):
        rng = self.rng
        size = {"length_km": rng.uniform(0.5, 6), "inner_diameter_mm": rng.choice([125, 150, 250])}
        wall = {"k_mm": rng.choice([0.01, 0.1, 1]), "loss_coefficient": rng.choice([0, 0, 10])}
        sections = rng.choice([1, 1, 3])
        return pp.create_pipe_from_parameters(self.net, start, end, sections=sections, **size, **wall, **options)

    def add_flow(self, at):
        net, flow = self.net, self.flow * self.rng.uniform(0.2, 1.5)
        options = {"scaling": self.rng.choice([1, 1, 0.5]), "in_service": self.chance(0.9)}
        (kind,) = self.rng.choices(["sink", "source", "storage", "none"], [6, 1.5, 1, 1])
        if kind == "storage":
            stock = self.rng.choice([{}, {"init_m_stored_kg": 1e5 * flow, "max_m_stored_kg": 2e5 * flow}])
            pp.create_mass_storage(net, at, self.rng.choice([-1, 1]) * flow, **stock, **options)
        elif kind != "none":
            getattr(pp, f"create_{kind}")(net, at, flow, **options)


def converges(net):
    try:
        pp.pipeflow(net, max_iter_hyd=100, tol_p=1e-8, tol_m=1e-8, use_numba=False)
    except (PipeflowNotConverged, UserWarning, np.linalg.LinAlgError):
        return False
    return net.res_junction.p_bar.min() > -0.5


def excuse(net, notes):
    """What the import says that it could not carry over, provided that pandapipes' own results bear it out."""
    if "The steady state of the source" in notes and "press_control" in net:
        state = net.res_press_control[net.press_control.control_active & net.press_control.in_service]
        if (state.mdot_from_kg_per_s < 0).any() or (state.p_to_bar > state.p_from_bar).any():
            return "a pressure controller lifts gas or passes it backwards"
    if "lose over a third of their pressure" in notes:
        ratio = (net.res_pipe.p_from_bar + 1) / (net.res_pipe.p_to_bar + 1)
        if ratio.max() > 1.45 or ratio.min() < 1 / 1.45:
            return "a pipe loses over a third of its pressure"
    if "laminar below a Reynolds number of 2,000" in notes and net.res_pipe.reynolds.between(1, 2000).any():
        return "a pipe's flow is laminar"
    return None


def compare(seed, binary, folder):
    """How a net fares, and the worst error of a gauge pressure in any step."""
    net = RandomNet(seed).net
    pp.to_json(net, str(folder / f"{seed}.json"))
    if not converges(net):
        return "pandapipes does not converge", 0

    def call(*arguments):
        done = subprocess.run([binary, *arguments], cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, f"net {seed}: {done.stdout}{done.stderr}"
        return " ".join(done.stdout.split())

    notes = call("import", f"{seed}.json", f"--out={seed}.yaml")
    call("run", f"{seed}.yaml", "--steps=3", f"--out={seed}")
    call("verify", str(seed))
    theirs = net.res_junction.p_bar.dropna()
    junctions = net.junction.loc[theirs.index]
    ours = pd.read_parquet(folder / f"{seed}/nodes").pivot(index="step", columns="node", values="pressure_bar")
    air = 1.01325 * (1 - 0.0065 * junctions.height_m / 288.15) ** 5.255
    error = np.abs(ours[junctions.name].to_numpy() - (air + theirs).to_numpy()).max(axis=0)
    if net.fluid.name == "hydrogen":
        assert "1.3% denser" in notes
        error -= 0.015 * (theirs.max() - theirs.min())
    worst = (error / theirs.abs().clip(lower=0.1 * theirs.max())).max()
    if worst < TOLERANCE:
        return "agrees", worst
    return excuse(net, notes) or f"FAILED: net {seed} is off by {worst:.2%}", 0


@pytest.mark.filterwarnings("ignore")
def test_random_nets_have_the_pressures_of_pandapipes(h2flow_binary, tmp_path):
    outcomes, errors = zip(*(compare(seed, h2flow_binary, tmp_path) for seed in SEEDS), strict=True)
    counts = Counter(outcomes)
    print(dict(counts), f"worst of those that agree: {max(errors):.3%}")
    assert not [outcome for outcome in counts if outcome.startswith("FAILED")]
    assert counts["agrees"] > 0.7 * NETS
