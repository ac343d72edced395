"""Runs on a real Dask cluster, whose processes listen on the loopback address only."""

import contextlib
import importlib
import os
import subprocess
import sys
import time

import pytest
from distributed import Client
from pandas.testing import assert_frame_equal

import h2flow

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextlib.contextmanager
def dask(folder, *arguments):
    folder.mkdir()
    environment = {**os.environ, "TMPDIR": str(folder)}
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *LOOPBACK], cwd=folder, env=environment, stderr=log
        )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def cluster(h2flow_binary, repository, tmp_path_factory):
    """A client of a scheduler and two workers, each in a folder of its own."""
    root = tmp_path_factory.mktemp("dask")
    contact = ["--scheduler-file", str(root / "scheduler.json")]
    with contextlib.ExitStack() as stack:
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("PYTHONPATH", str(repository / "python"))
        stack.enter_context(dask(root / "scheduler", "scheduler", "--port", "0", *contact))
        workers = [
            stack.enter_context(dask(root / name, "worker", "--nthreads", "1", "--no-nanny", *contact)) for name in "ab"
        ]
        client = stack.enter_context(Client(scheduler_file=contact[1], timeout=120))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def assert_same(spread, local):
    assert spread.tables == local.tables
    for table in set(local.tables) - {"timings"}:
        assert spread.table(table, arrow=True).equals(local.table(table, arrow=True)), table


def test_a_stored_command_does_not_run_on_the_cluster(cluster, workspace, hub):
    with pytest.raises(h2flow.PolicyError):
        h2flow.run(hub, out="theirs", policies={"rule": "rule", "dynamic": f"exec:echo > {workspace}/ran"})
    (workspace / "ran").unlink()
    with pytest.warns(h2flow.CaseWarning, match="left out"):
        h2flow.run("theirs", client=cluster[0])
    with pytest.warns(h2flow.CaseWarning, match="built-in"):
        run = h2flow.run("theirs", policies="dynamic", resume=True, client=cluster[0])
    assert len(run.table("summary")) == 2
    assert not (workspace / "ran").exists()


def test_a_sweep_with_a_policy_from_a_module_that_the_workers_lack(cluster, workspace, hub, monkeypatch):
    (workspace / "house_rules.py").write_text(
        "RATE = -1\ndef drain(seen):\n    return {'storage_kg_s': {'tank': RATE}}\n"
    )
    monkeypatch.syspath_prepend(workspace)
    drain = importlib.import_module("house_rules").drain
    (workspace / "house_rules.py").unlink()
    study = {"values": {"storages.tank.capacity_kg": [20000, 30000, 40000]}, "policies": ["rule", drain]}
    spread, local = h2flow.sweep(hub, client=cluster[0], **study), h2flow.sweep(hub, **study)
    assert spread.total_cost.nunique() > 3
    assert_frame_equal(spread.drop(columns="run"), local.drop(columns="run"), check_exact=True)


def test_a_failure_comes_home_and_resuming_runs_only_what_is_missing(cluster, workspace):
    def fragile(seen):
        assert seen["network"]["scenario"] != 2, "not in this one"

    study = {"scenarios": 3, "steps": 4}
    with pytest.raises(h2flow.PolicyError, match=r"(?s)in fragile.*not in this one") as caught:
        h2flow.run(out="a", policies={"rule": "rule", "mine": fragile}, client=cluster[0], **study)
    assert len(caught.value.run.table("summary")) == 5
    mended = {"rule": "rule", "mine": lambda _: {}}
    assert_same(
        h2flow.run(out="a", policies=mended, client=cluster[0], resume=True, **study),
        h2flow.run(policies=mended, **study),
    )


def test_a_killed_workers_share_is_run_again(cluster, workspace):
    client, (victim, _) = cluster
    victim_pid, marker = victim.pid, workspace / "killed"
    client.run(lambda: os.environ.update(WORKER_PID=str(os.getpid())))

    def mine(seen):
        # The worker dies in the middle of its second scenario, so that it has both finished and unfinished work.
        if os.environ.get("WORKER_PID") == str(victim_pid) and seen["step"] == 10:
            if marker.exists():
                os.kill(victim_pid, 9)
                time.sleep(1)
            marker.touch()
        return {"storage_kg_s": dict.fromkeys(seen["storages"]["level_kg"], seen["step"] % 3 - 1)}

    study = {"scenarios": 10, "seed": 4, "steps": 24, "policies": ["rule", mine]}
    spread = h2flow.run(client=client, **study)
    assert victim.wait(timeout=10) == -9
    assert len(spread.table("summary")) == 20
    assert_same(spread, h2flow.run(**study))
    assert spread.verify()
