"""Running cases from Python, and reading what comes of it."""

import datetime
import io
import json
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.dataset
import pytest
from pandas.testing import assert_frame_equal

import h2flow

pytestmark = pytest.mark.usefixtures("workspace")


@pytest.fixture(scope="module")
def study(h2flow_binary, tmp_path_factory):
    out = tmp_path_factory.mktemp("runs") / "it's [a] run=1"
    return h2flow.run(out=out, scenarios=4, seed=3, steps=12, policies={"b": "rule", "a": "rule"})


def test_a_dict_with_frames_gives_the_result_worked_by_hand(hub):
    run = h2flow.run(hub)
    assert run.path.parent.name == "runs"
    assert run.table("summary").total_cost.item() == pytest.approx(1_108_800, rel=1e-9)
    assert list(run.table("storages").level_kg) == pytest.approx([25200, 36000, 36000, 25200, 10800, 0, 0], abs=1e-3)


HOURS = pd.date_range("2024-01-01", periods=7, freq="h", tz="UTC")


@pytest.mark.parametrize(
    "reshape",
    [
        lambda frame: frame.tz_convert("Asia/Kolkata"),
        lambda frame: frame.tz_localize(None),
        lambda frame: frame.tz_localize(None).to_period("h"),
        lambda frame: frame.reset_index(names="time"),
        lambda frame: frame.reset_index(drop=True),
        lambda frame: frame.demand,
        lambda frame: [frame.rename(columns={"demand": "other"}) * 2, frame],
        lambda frame: frame.to_csv("near.csv", index_label="time") or ["near.csv"],
    ],
    ids=["zone", "naive", "periods", "column", "rows", "series", "several", "relative file"],
)
@pytest.mark.filterwarnings("ignore::h2flow.CaseWarning")
def test_series_come_in_many_shapes_and_keep_every_digit(hub, reshape):
    demand = [1.234, 1 / 3, 5, 1e-7, 16, 22, 10]
    hub["series"] = reshape(pd.DataFrame({"demand": demand}, index=HOURS))
    assert list(h2flow.run(hub).table("demands").requested_kg_s) == demand


def test_python_values_and_awkward_ids(hub):
    name = 'Liège, "1": #😀'
    hub["time"] = {"start": datetime.datetime(2024, 1, 1), "step": pd.Timedelta(hours=1), "steps": np.int64(7)}
    hub["demands"] = pd.DataFrame({"node": "hub", "flow_kg_s": ["demand", np.float32(0)]}, index=[name, "007"])
    run = h2flow.run(hub, overrides={"storages.tank.initial_kg": np.float64(0)})
    assert set(run.table("demands").demand) == {name, "007"}
    assert run.table("summary").inventory_initial_kg.item() == 0


def test_numbers_serve_as_ids(hub):
    hub["nodes"] = pd.DataFrame({"id": [1], "p_min_bar": [30.0], "p_max_bar": [70.0]})
    for section in ("supplies", "demands", "storages"):
        hub[section] = pd.DataFrame(hub[section]).assign(node=1)
    assert set(h2flow.run(hub).table("nodes").node) == {"1"}


def test_a_mistake_in_a_dict_is_named_by_its_place(hub):
    hub["supplies"].loc[1, "node"] = "hob"
    with pytest.raises(h2flow.InputError, match=r"case\['supplies'\]\[1\]: .*hob.*hub"):
        h2flow.run(hub)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"case": "-absent.yaml"}, "-absent.yaml"),
        ({"case": 3}, "a path or a dict"),
        ({"case": {"gas_value_per_kg": float("nan")}}, r"case\['gas_value_per_kg'\].*NaN"),
        ({"policies": "dinamic"}, 'did you mean "dynamic"'),
        ({"policies": {"a b; c": lambda _: {}}}, "cannot name a policy"),
        ({"policies": {"mine": 3}}, "a policy is text"),
        ({"policies": dict}, "is a class"),
        ({"policies": []}, "is empty"),
        ({"scenarios": 2.5}, "a count or a list"),
        ({"scenarios": -1}, "scenarios"),
        ({"overrides": {"time.stepz": 3}}, "stepz"),
        ({"tables": ["node"]}, "nodes"),
    ],
)
def test_bad_input_is_an_exception_with_the_reason(arguments, message):
    with pytest.raises(h2flow.InputError, match=message):
        h2flow.run(**arguments)


def test_the_engines_warnings_are_python_warnings(hub):
    with pytest.warns(h2flow.CaseWarning, match="scenario"):
        h2flow.run(hub, scenarios=2)


def test_a_run_is_not_overwritten_and_can_be_extended():
    first = h2flow.run(out="a", scenarios=[2, 5], steps=3)
    with pytest.raises(h2flow.InputError, match="resume"):
        h2flow.run(out="a", scenarios=5, steps=3)
    assert list(first.table("summary").scenario) == [2, 5]
    resumed = h2flow.run(out="a", scenarios=5, steps=3, resume=True)
    assert_frame_equal(resumed.table("nodes"), h2flow.run(scenarios=5, steps=3).table("nodes"), check_exact=True)


def test_a_run_stands_in_for_its_case_and_seed(study):
    again = h2flow.run(study, scenarios=[3], policies="a=rule")
    assert_frame_equal(again.table("pipes"), study.table("pipes", policy="a", scenario=3), check_exact=True)


def test_tables_are_ordered_and_filtered(study):
    nodes = h2flow.open(str(study.path)).table("nodes")
    assert pd.MultiIndex.from_frame(nodes[["policy", "scenario", "step"]]).is_monotonic_increasing
    middle = nodes.pressure_bar.median()
    want = nodes.query("policy == 'b' and scenario in (2, 3) and pressure_bar < @middle")[["pressure_bar", "node"]]
    assert 0 < len(want) < len(nodes) / 4
    for filters in ([("pressure_bar", "<", middle)], pyarrow.dataset.field("pressure_bar") < middle):
        got = study.table("nodes", columns=["pressure_bar", "node"], filters=filters, policy="b", scenario=range(2, 4))
        assert_frame_equal(got, want.reset_index(drop=True))
    assert study.table("summary", arrow=True).schema.field("scenario").type == pa.int32()
    assert study.table("summary", scenario=[]).empty


def test_wrong_names_list_the_right_ones(study):
    with pytest.raises(h2flow.InputError, match=r"no table 'node'.*nodes"):
        study.table("node")
    with pytest.raises(h2flow.InputError, match=r"no column 'pressure'.*pressure_bar"):
        study.table("nodes", columns=["pressure"])
    with pytest.raises(h2flow.InputError, match="not a run folder"):
        h2flow.open(".")


def test_every_table_is_a_view(study):
    for name in study.tables:
        assert study.sql(f"select count(*) from {name}").iloc[0, 0] == len(study.table(name))
    assert study.sql("select count(*) as n from summary where policy = ?", ["a"]).n.item() == 4
    assert study.sql("select min(time) as t from steps").t.item() == study.table("steps").time.min()


def test_the_case_can_be_joined(hub):
    run = h2flow.run(hub)
    assert (
        run.sql("select max(level_kg / capacity_kg) as top from storages join case_storages using (storage)").top.item()
        == 1
    )
    assert run.elements("pipes").empty
    assert run.elements("supplies").stock_kg.isna().all()


def test_compare_verify_and_report(study):
    ranking = study.compare().set_index("policy")
    means = study.table("summary").groupby("policy").total_cost.mean()
    assert ranking.mean_total_cost.to_dict() == pytest.approx(means.to_dict(), rel=1e-12)
    assert "lower_bound" in ranking.attrs
    assert list(study.differences().mean_saving) == [0]
    assert study.verify()
    assert "<html" in study.report().read_text(encoding="utf-8")


def test_progress_shows_in_a_terminal_only(monkeypatch):
    for is_terminal in (True, False):
        stream = io.StringIO()
        stream.isatty = lambda answer=is_terminal: answer
        monkeypatch.setattr(sys, "stderr", stream)
        h2flow.run(steps=2)
        assert ("100%" in stream.getvalue()) == is_terminal


def test_a_sweep_is_one_table_of_the_runs_it_stands_for(hub):
    size, price = "storages.tank.capacity_kg", "supplies.dear.price_per_kg"
    swept = h2flow.sweep(hub, {size: np.array([18000, 36000]), price: [6, 7, 8]}, policies={"mine": lambda _: {}})
    assert list(zip(swept[size], swept[price], strict=True)) == [(s, p) for s in (18000, 36000) for p in (6, 7, 8)]
    # The dear supply gives 7 kg/s for an hour in all.
    assert list(swept.total_cost[3:]) == pytest.approx([1_108_800 + 25_200 * extra for extra in range(3)], rel=1e-9)
    assert swept.total_cost[0] == h2flow.run(hub, overrides={size: 18000}).table("summary").total_cost.item()
    assert h2flow.open(swept.run[0]).elements("storages").capacity_kg.item() == 18000


def test_a_sweep_checks_every_point_first(hub, workspace):
    with pytest.raises(h2flow.InputError, match="capacity"):
        h2flow.sweep(hub, {"storages.tank.capacity_kg": [36000, -1]}, out="s")
    assert not list(workspace.glob("s/*/summary/part*"))


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupt_keeps_what_is_finished(workspace):
    script = """
import time, h2flow
def policy(seen):
    if seen["network"]["scenario"] == 3:
        print("stuck", flush=True)
        time.sleep(600)
h2flow.run(out="a", scenarios=4, steps=2, workers=1, policies=policy)
"""
    with subprocess.Popen([sys.executable, "-uc", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"stuck\n"
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
    assert list(h2flow.open("a").table("summary").scenario) == [1, 2]
    finished = h2flow.run("a", resume=True, policies={"policy": lambda _: None})
    assert list(finished.table("summary").scenario) == [1, 2, 3, 4]
    assert json.loads((workspace / "a/manifest.json").read_text()) == finished.manifest
