"""Our simplex agrees with HiGHS on the linear programs of real runs."""

import importlib.util
from collections import Counter

import highspy
import pytest
import synthetic

# Tighter than HiGHS's own, or a violation that it tolerates, times a priority's weight, shows in the objective.
TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
VERDICTS = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)


@pytest.fixture(scope="module")
def lpchain(repository):
    spec = importlib.util.spec_from_file_location("lpchain", repository / "bench" / "lpchain" / "highs.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def check_agreement(lpchain, chains):
    outcomes = Counter()
    for chain in chains:
        for number, (ours, highs) in enumerate(lpchain.solve_in_order(chain, **TOLERANCES)):
            where = f"program {number} of {chain.rows} rows"
            if highs.getModelStatus() not in VERDICTS:  # Costs this far apart sometimes defeat its warm start.
                highs.clearSolver()
                highs.run()
            theirs, optimum = highs.getModelStatus(), highs.getObjectiveValue()
            margin = 1e-7 * max(1, abs(optimum))
            outcomes[ours.status] += 1
            if theirs == highspy.HighsModelStatus.kInfeasible:
                assert ours.status in ("infeasible", "cutoff"), where
                continue
            assert theirs == highspy.HighsModelStatus.kOptimal, where
            if ours.status == "optimal":
                assert ours.objective == pytest.approx(optimum, abs=margin), where
            elif ours.status == "cutoff":
                assert ours.objective <= optimum + margin, where
            else:
                assert ours.status == "indifferent", where
                assert ours.objective >= optimum - margin, where
    return outcomes


@pytest.mark.parametrize(("policy", "steps"), [("rule", 500), ("dynamic", 24)])
def test_example(lpchain, policy, steps):
    assert check_agreement(lpchain, lpchain.record(None, policy, steps))["optimal"] >= steps


def test_belgium_from_its_file(lpchain, public, example):
    case, steps = (public / "cases/belgium/belgium.yaml", 500) if public else (example, 48)
    assert check_agreement(lpchain, lpchain.record(case, "rule", steps))["optimal"] >= 24


def test_a_finely_cut_line(lpchain, public, tmp_path):
    case = public / "cases/yamal/yamal.yaml" if public else synthetic.long_line(tmp_path)
    assert check_agreement(lpchain, lpchain.record(case, "rule", 500))["optimal"] >= 24


def test_comparison_times_both_solvers(lpchain):
    result = lpchain.compare(lpchain.record(None, "rule", 24)[0], repeats=1)
    assert result["programs"] >= 24
    assert min(result["h2flow_us"], result["highs_us"], result["h2flow_pivots"], result["highs_pivots"]) > 0
    assert result["largest_difference"] < 1e-6
