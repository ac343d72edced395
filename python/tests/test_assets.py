"""Outages, switched supplies, carbon and capital, from Python."""

import pandas as pd
import pytest

import h2flow

pytestmark = pytest.mark.usefixtures("h2flow_binary")

HOURS = pd.date_range("2024-01-01", periods=4, freq="h", tz="UTC")


@pytest.fixture
def case():
    cell = {"electric_power_max_mw": 900, "electricity_kwh_kg": 50, "electricity_price_per_mwh": 40}
    cell |= {"flow_min_running_kg_s": 3, "start_cost": 100, "fixed_cost_per_yr": 8760}
    imports = {"flow_max_kg_s": 20, "price_per_kg": 6, "co2_kg_kg": 10}
    return {
        "time": {"start": HOURS[0], "step": "1h", "steps": 4},
        "series": pd.DataFrame({"town": [1, 4, 7, 2]}, index=HOURS),
        "nodes": [{"id": "hub", "p_min_bar": 50, "p_max_bar": 50}],
        "supplies": pd.DataFrame([{"id": "cell", **cell}, {"id": "import", **imports}]).assign(node="hub"),
        "demands": [{"id": "town", "node": "hub", "flow_kg_s": "town"}],
    }


def made(results):
    return results.table("supplies", supply="cell").flow_kg_s.tolist()


def test_the_levelised_cost_and_co2(case, tmp_path):
    results = h2flow.run(case, out=tmp_path / "run")
    assert made(results) == pytest.approx([0, 4, 5, 0])
    (rule,) = results.compare().to_dict("records")
    assert rule["levelised_cost_per_kg"] == pytest.approx((48 * 3600 + 100 + 4) / (14 * 3600))
    assert rule["co2_kg_kg"] == pytest.approx(50 / 14)


def test_outages_from_a_frame(case, tmp_path):
    case["outages"] = pd.DataFrame({"target": ["supplies.cell"], "from": HOURS[1:2], "until": HOURS[2:3]})
    assert made(h2flow.run(case, out=tmp_path / "run")) == pytest.approx([0, 0, 5, 0])


def test_a_policy_switches_a_supply(case, tmp_path):
    def one_hour_only(seen):
        return {"running": {"cell": False}} if seen["supplies"]["running"]["cell"] else None

    results = h2flow.run(case, policies={"brief": one_hour_only}, out=tmp_path / "run")
    assert made(results) == pytest.approx([0, 4, 0, 0])
    assert results.table("decisions")[["quantity", "element", "asked"]].values.tolist() == [["running", "cell", 0]]


def test_an_agent_switches_a_supply(case):
    from h2flow.gym import DispatchEnv

    with DispatchEnv(case, controls=["running"]) as env:
        assert env.action_names == ["named.running.cell", "running.cell"]
        env.reset(seed=0)
        seen, *_ = env.step([1, 1])
        assert seen[env.observation_names.index("supplies.cell.running")] == 1
