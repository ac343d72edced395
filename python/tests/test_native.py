"""Cases as DataFrames, the commands that answer a question, notebooks, and ``h2flow sql``."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import h2flow

pytestmark = pytest.mark.usefixtures("workspace")


def cost(case):
    return h2flow.run(case, bound=False).table("summary").total_cost[0]


@pytest.mark.filterwarnings("ignore::h2flow.CaseWarning")
@pytest.mark.parametrize("source", [None, "v1:outages", "testdata/cases/every-key.yaml", "testdata/cases/fixed.yaml"])
def test_a_loaded_case_is_the_same_case(source, repository):
    source = repository / source if source and source.endswith("yaml") else source
    assert h2flow.check(h2flow.load(source)).hash == h2flow.check(source).hash


def test_a_case_is_changed_and_run(hub):
    case = h2flow.load(hub)
    before = case.copy()
    case.supplies.loc["cheap", "price_per_kg"] = 2.5
    case.demands["flow_kg_s"] *= 0.5
    case.series["demand"] += 2
    case.storages = case.storages.drop("tank")
    assert cost(before) == 1_108_800
    # Demands of 5, 3.5, 3.5, 7.5, 9, 12 and 6 kg/s, of which 2 kg/s come from the dear supply.
    assert cost(case) == pytest.approx(3600 * (44.5 * 2.5 + 2 * 6))
    with pytest.raises(AttributeError):
        case.suplies = case.supplies
    case.supplies.loc["dear", "flow_max_kg_s"] = -1
    with pytest.raises(h2flow.InputError, match=r"case\['supplies'\]\[1\]"):
        h2flow.check(case)


def test_a_case_is_built_from_dataframes():
    case = h2flow.EditableCase(format=1, time={"start": "2030-01-01T00:00:00Z", "step": "1h", "steps": 2})
    case.nodes = pd.DataFrame({"p_min_bar": [30], "p_max_bar": [70]}, index=["007"])
    case.supplies = pd.DataFrame([{"id": "true", "node": "007", "flow_max_kg_s": 9, "price_per_kg": 2}])
    case.demands = pd.DataFrame([{"id": "1", "node": "007", "flow_kg_s": h2flow.Profile("load", 2)}])
    case.series["load"] = [1, 3]
    assert case.valves.empty
    again = h2flow.load(case)
    assert [*again.nodes.index, *again.supplies.index, *again.demands.index] == ["007", "true", "1"]
    assert cost(again) == 3600 * 8 * 2
    assert h2flow.check(case).elements["supplies"] == 1


def test_contingency(hub):
    ranking = h2flow.contingency(hub, targets=["supplies.*"], duration=pd.Timedelta(hours=7), policies=lambda _: {})
    assert list(ranking.contingencies.target) == ["supplies.cheap", "supplies.dear"]
    assert ranking.intact.total_cost[0] == 1_108_800


def test_seek(hub):
    # The peak of 22 kg/s needs 9 beside the cheap supply's 10 and the last 3 of the tank.
    found = h2flow.seek(hub, vary={"supplies.dear.flow_max_kg_s": (1, 20)}, goal="unserved_kg<=0", resolution=1)
    assert (found.value, found.holds) == (9, "above")
    assert "above 9" in repr(found)
    with pytest.raises(h2flow.InputError, match="vary is"):
        h2flow.seek(hub, vary={"supplies.dear.flow_max_kg_s": 3}, goal="unserved_kg<=0")


def test_design():
    design = h2flow.design(scenarios=2, out="sized")
    assert design.costs.cost.sum() == pytest.approx(design.annual_cost)
    assert design.monte_carlo["scenarios"] == 2
    assert {"node", "ratio", "power_hp"} <= set(design.stations)
    assert design.report().exists()


def test_notebooks_get_tables_with_text_escaped(hub):
    hub["name"] = hub["currency"] = hub["demands"][0]["id"] = "<script>"
    run = h2flow.run(hub, out="<script>" if sys.platform != "win32" else "run", policies=["rule", "dynamic"])
    for shown in (run, run.compare(), h2flow.load(hub), h2flow.contingency(hub)):
        assert "<table" in shown._repr_html_()
        assert "<script>" not in shown._repr_html_()
    assert "&lt;script&gt;" in h2flow.load(hub)._repr_html_()


def test_sql(hub):
    def sql(*arguments):
        return subprocess.run([sys.executable, "-m", "h2flow", "sql", *arguments], capture_output=True, text=True)

    h2flow.run(hub, out="it's [a] run")
    h2flow.contingency(hub, out="outages")
    assert sql("it's [a] run", "select policy, total_cost from summary").stdout.split()[2:] == ["rule", "1108800"]
    assert json.loads(sql("outages", "select count(*) n from contingencies", "--json").stdout) == [{"n": 3}]
    for folder, query in [("outages", "select * from nodez"), ("outages", "selec"), ("outages", ""), ("no", "from a")]:
        done = sql(folder, query)
        assert (done.returncode, done.stderr[:7], "Traceback" in done.stderr) == (2, "h2flow:", False)
