"""Policies written in Python."""

import os
import re
import subprocess
import sys
import threading
import time
import traceback

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import h2flow

pytestmark = pytest.mark.usefixtures("workspace")
everywhere = pytest.mark.parametrize("in_process", [True, False], ids=["in process", "in workers"])


def rows(run, table, policy):
    return run.table(table, policy=policy).drop(columns="policy")


@everywhere
def test_a_policy_that_does_nothing_is_rule(in_process):
    policies = {"rule": "rule", "empty": lambda _: {}, "none": lambda _: None}
    run = h2flow.run(scenarios=3, steps=24, policies=policies, in_process=in_process)
    for table in ("summary", "steps", "nodes", "compressors", "events"):
        for policy in ("empty", "none"):
            assert_frame_equal(rows(run, table, policy), rows(run, table, "rule"), check_exact=True)


def test_a_policy_on_its_own_does_not_wait_for_the_lower_bound(hub):
    assert h2flow.run(hub, policies=lambda _: {}).table("bounds").empty
    assert len(h2flow.run(hub, policies=["rule", lambda _: {}]).table("bounds")) == 1


@everywhere
def test_decisions_of_numpy_and_pandas_take_effect(hub, in_process):
    def drain(seen):
        return {
            "storage_kg_s": pd.Series({"tank": np.float32(-1)}),
            "supply_kg_s": {"dear": np.int64(seen["step"] == 0)},
        }

    run = h2flow.run(hub, steps=3, policies=drain, in_process=in_process)
    assert list(run.table("storages", policy="drain").level_kg) == pytest.approx([14400, 10800, 7200])


def test_observations_agree_with_the_tables():
    seen = []
    run = h2flow.run(steps=6, policies={"spy": h2flow.with_forecast(2)(lambda observation: seen.append(observation))})

    def recorded(table, element, column, step):
        return run.table(table, step=step).set_index(element)[column].to_dict()

    assert [observation["step"] for observation in seen] == list(range(6))
    assert seen[3]["nodes"]["pressure_bar"] == recorded("nodes", "node", "pressure_bar", 2)
    assert seen[3]["storages"]["level_kg"] == recorded("storages", "storage", "level_kg", 2)
    assert seen[3]["supplies"]["price_per_kg"] == recorded("supplies", "supply", "price_per_kg", 3)
    forecast = seen[3]["forecast"]["demands"]["requested_kg_s"]
    assert {id: later[1] for id, later in forecast.items()} == recorded("demands", "demand", "requested_kg_s", 5)
    assert [len(observation["forecast"]["electricity_price_per_mwh"]) for observation in seen] == [2, 2, 2, 2, 1, 0]


class Dice:
    """Has state that start() resets, and state that it does not."""

    def __init__(self):
        self.calls = 0

    def start(self, network):
        self.random = np.random.default_rng(network["seed"])
        self.rates = network["storages"]["inject_max_kg_s"]

    def decide(self, seen):
        self.calls += 1
        return {"storage_kg_s": {id: rate * self.random.random() / self.calls for id, rate in self.rates.items()}}


def test_state_does_not_leak_between_scenarios_or_depend_on_workers():
    together = h2flow.run(scenarios=4, steps=5, policies=Dice(), workers=1)
    spread = h2flow.run(scenarios=4, steps=5, policies=Dice(), workers=3)
    assert_frame_equal(together.table("storages"), spread.table("storages"), check_exact=True)
    alone = h2flow.run(scenarios=[4], steps=5, policies=(dice := Dice()))
    assert_frame_equal(alone.table("storages"), together.table("storages", scenario=4), check_exact=True)
    assert dice.calls == 5


@everywhere
def test_a_traceback_reaches_the_user_and_other_results_are_kept(in_process):
    def fragile(seen):
        return {"linepack_kg": None if seen["network"]["scenario"] != 2 else {}["missing"]}

    with pytest.raises(h2flow.PolicyError, match="KeyError: 'missing'") as caught:
        h2flow.run(scenarios=3, steps=2, policies=["rule", fragile], in_process=in_process)
    shown = "".join(traceback.format_exception(caught.value))
    assert "in fragile" in shown
    assert 'else {}["missing"]' in shown
    assert caught.value.run.table("summary").groupby("policy").scenario.apply(list).to_dict() == {
        "fragile": [1, 3],
        "rule": [1, 2, 3],
    }


@everywhere
@pytest.mark.parametrize(
    ("decision", "message"),
    [
        ({"linepack_kg": float("nan")}, "cannot hold NaN"),
        ({"storage_kg_s": {"tanc": 1}}, 'did you mean "tank"'),
        ([1, 2], "a decision is a dict"),
        ({"linepack_kg": {1}}, "is not a number"),
    ],
)
def test_a_bad_decision_is_explained(hub, decision, message, in_process):
    with pytest.raises(h2flow.PolicyError, match=message):
        h2flow.run(hub, policies={"mine": lambda _: decision}, in_process=in_process)


def test_lines_are_relayed_where_pipes_cannot_be_passed(hub, workspace, monkeypatch):
    (workspace / "sitecustomize.py").write_text("import h2flow._server as s\ns.CAN_PASS_PIPES = False\n")
    monkeypatch.setenv("PYTHONPATH", str(workspace), prepend=os.pathsep)
    monkeypatch.setattr("h2flow._server.CAN_PASS_PIPES", False)
    assert h2flow.run(hub, policies=lambda _: {}).table("summary").total_cost.item() == pytest.approx(1_108_800)
    with pytest.raises(h2flow.PolicyError, match="ZeroDivisionError"):
        h2flow.run(hub, policies=lambda _: 1 / 0)


def test_a_policy_that_hangs_or_dies_is_reported(hub):
    with pytest.raises(h2flow.PolicyError, match="no answer within"):
        h2flow.run(hub, policies={"slow": lambda _: time.sleep(600)}, policy_timeout=0.5, in_process=False)
    with pytest.raises(h2flow.PolicyError, match="exit status 7"):
        h2flow.run(hub, policies={"dead": lambda _: os._exit(7)}, in_process=False)


def test_what_a_worker_prints_is_shown_and_spoils_nothing(hub, capsys):
    def chatty(seen):
        print("step", seen["step"])
        os.write(1, b"noise from a C library\n")

    h2flow.run(hub, steps=2, policies=chatty, in_process=False)
    assert capsys.readouterr().out == "step 0\nstep 1\n"


def test_a_policy_that_cannot_be_copied_says_what_to_do():
    lock = threading.Lock()
    with pytest.raises(h2flow.InputError, match="in_process=True"):
        h2flow.run(scenarios=2, steps=2, policies=lambda _: lock.locked() or {})


def test_a_script_needs_no_main_guard_and_may_import_its_neighbours(workspace):
    (workspace / "study").mkdir()
    (workspace / "study/rules.py").write_text("def idle(seen):\n    return {}\n")
    (workspace / "study/main.py").write_text(
        "import h2flow\n"
        "def mine(seen):\n"
        "    import rules\n"
        "    return rules.idle(seen)\n"
        "print(len(h2flow.run(scenarios=3, steps=2, policies=mine).table('summary')))\n"
    )
    assert subprocess.check_output([sys.executable, "study/main.py"], text=True) == "3\n"


def test_a_notebook_shows_progress_prints_and_tracebacks():
    cells = [
        "import h2flow\ndef mine(seen):\n    print('hello')\n    return {'linepack_kg': 1 / (1 - seen['step'])}",
        "h2flow.run(scenarios=2, steps=1, policies=mine).table('summary').shape[0]",
        "h2flow.run(scenarios=2, steps=2, policies=mine)",
        "h2flow.run(steps=2, policies=mine)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.NotebookClient(notebook, allow_errors=True, timeout=120).execute()
    _, fine, in_workers, in_process = (cell.outputs for cell in notebook.cells)
    assert fine[-1].data["text/plain"] == "2"
    assert "100%" in str(fine)
    assert "hello" in str(fine)
    assert "1 / (1 - seen['step'])" in in_workers[-1].evalue
    assert in_process[-1].ename == "PolicyError"
    assert "in mine(seen)" in re.sub(r"\x1b\[[\d;]*m", "", "".join(in_process[-1].traceback))
