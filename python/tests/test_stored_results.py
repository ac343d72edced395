"""Run folders that come from elsewhere, or that were changed."""

import pytest

import h2flow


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
