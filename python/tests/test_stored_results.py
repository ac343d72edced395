"""Run folders that come from elsewhere, or that were changed."""

import shutil

import pytest

import h2flow
import h2flow.gym


def test_a_stored_command_does_not_run_from_python(workspace, hub):
    with pytest.raises(h2flow.PolicyError):
        h2flow.run(hub, out="theirs", policies=dict.fromkeys(["dynamic", "mine"], "exec:echo > ran") | {"rule": "rule"})
    (workspace / "ran").unlink()
    with pytest.warns(h2flow.CaseWarning, match="built-in"):
        assert len(h2flow.run("theirs", policies=["rule", "dynamic"]).table("summary")) == 2
    with pytest.warns(h2flow.CaseWarning, match="left out"):
        h2flow.run("theirs", resume=True)
    with pytest.warns(h2flow.CaseWarning, match="left out"):
        h2flow.sweep("theirs", {"gas_value_per_kg": [3]})
    with pytest.raises(h2flow.InputError, match="never run"):
        h2flow.run("theirs", policies="mine", resume=True)
    assert not (workspace / "ran").exists()


def test_a_stray_copy_is_left_out_with_a_warning(workspace, hub):
    run = h2flow.run(hub)
    part = next((run.path / "nodes").glob("part-*"))
    shutil.copy(part, part.with_stem(f"{part.stem} copy"))
    with pytest.warns(h2flow.CaseWarning, match="copy.parquet is not part of the run"):
        assert len(run.table("nodes")) == len(run.sql("from nodes")) == 7
    with pytest.raises(h2flow.Error, match="not part of the run"):
        run.verify()


def test_a_folder_of_the_release_is_extended_aloud_and_stays_readable(workspace, repository):
    old = shutil.copytree(repository / "testdata/format1/run", workspace / "old")
    with pytest.warns(h2flow.CaseWarning, match="begun by h2flow 0.1.0"):
        run = h2flow.run(old, resume=True, scenarios=3)
    assert len(run.table("summary")) == len(run.sql("from summary")) == 6
    assert any("mixes versions" in note for note in run.compare().attrs["notes"])


def test_the_bound_can_be_skipped_and_added_later(workspace, hub):
    run = h2flow.run(hub, policies="deterministic", bound=False)
    assert run.table("bounds").empty
    assert len(h2flow.run(run, resume=True).table("bounds")) == 1
    assert h2flow.sweep(hub, {"gas_value_per_kg": [3]}, policies="deterministic", table="bounds", bound=False).empty


def test_a_policy_and_an_agent_can_name_a_demand(workspace, hub):
    decisions = h2flow.run(hub, policies=lambda _: {"demand_kg_s": {"plant": 6}}).table("decisions")
    assert decisions[["quantity", "element", "asked"]].values.tolist() == [["demand_kg_s", "plant", 6]] * 7
    with h2flow.gym.DispatchEnv(hub, controls=["demand_kg_s"]) as env:
        env.reset()
        assert env.decision([1, 0]) == {"demand_kg_s": {"plant": 4}}
