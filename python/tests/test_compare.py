"""`h2flow compare` against the same figures worked out from the run's tables."""

import io
import json
import subprocess

import pandas as pd
import pytest
from scipy import stats


def h2flow(binary, *arguments):
    return subprocess.run([binary, *map(str, arguments)], capture_output=True, encoding="utf-8", check=True).stdout


def test_the_figures_are_those_of_the_tables(h2flow_binary, tmp_path):
    run = tmp_path / "run"
    race = ["--policy=rule,daily=deterministic,seer=oracle", "--scenarios=5", "--steps=24", "--out", run]
    ending = h2flow(h2flow_binary, "run", *race)
    assert h2flow(h2flow_binary, "compare", run) in ending
    found = json.loads(h2flow(h2flow_binary, "compare", run, "--json"))
    summary = pd.read_parquet(run / "summary").astype({"policy": str})
    costs = summary.pivot(index="scenario", columns="policy", values="total_cost")
    means, bound = costs.mean(), pd.read_parquet(run / "bounds")["lower_bound"].mean()

    assert (found["complete"], found["scenarios"]) == (True, 5)
    assert found["lower_bound"] == pytest.approx(bound)
    policies = pd.DataFrame(found["policies"]).set_index("policy")
    assert list(policies.index) == list(means.sort_values().index)
    for column, expected in {
        "mean_total_cost": means,
        "worst_5pct_total_cost": costs.max(),
        "regret": means - means["seer"],
        "saving_share": (means["rule"] - means) / (means["rule"] - means["seer"]),
        "gap_to_bound": means - bound,
        "mean_cost_compression": summary.groupby("policy")["cost_compression"].mean(),
        "mean_starts": summary.groupby("policy")["starts"].mean(),
    }.items():
        assert policies[column].to_dict() == pytest.approx(expected.to_dict()), column
    assert policies.filter(like="mean_cost_").sum(axis=1).to_dict() == pytest.approx(means.to_dict())
    assert (policies[["seconds_per_step", "lp_pivots_per_step"]] > 0).all(axis=None)

    table = pd.read_csv(io.StringIO(h2flow(h2flow_binary, "compare", run, "--csv")), index_col="policy")
    pd.testing.assert_frame_equal(table, policies, check_dtype=False)
    pairs = pd.read_csv(io.StringIO(h2flow(h2flow_binary, "compare", run, "--pairs")))
    assert len(pairs) == 3
    for pair in pairs.itertuples():
        interval = stats.ttest_rel(costs[pair.dearer], costs[pair.cheaper]).confidence_interval(0.95)
        assert (pair.saving_low, pair.saving_high) == pytest.approx(tuple(interval))


def test_an_incomplete_run_is_called_so(h2flow_binary, tmp_path):
    run = tmp_path / "run"
    h2flow(h2flow_binary, "run", "--scenarios=4", "--steps=3", "--shard=1/2", "--out", run)
    assert "incomplete" in h2flow(h2flow_binary, "compare", run)
    found = json.loads(h2flow(h2flow_binary, "compare", run, "--json"))
    assert (found["complete"], found["scenarios"], found["lower_bound"]) == (False, 2, None)
