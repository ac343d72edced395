"""Simulate, dispatch and size hydrogen pipeline networks.

The package holds the ``h2flow`` program and drives it; every number comes from there. ``h2flow.gym`` has the
Gymnasium environment.
"""

# Each worker of a Python policy imports this package, so its modules import pandas, Arrow, DuckDB and Dask late.
from h2flow._answers import Benchmark, Design, Ranking, Threshold, benchmark, contingency, design, seek
from h2flow._case import Case, Profile
from h2flow._editing import Check, EditableCase, check, load
from h2flow._errors import CaseWarning, Error, InputError, PolicyError
from h2flow._policy import Decision, Observation, Policy, with_forecast
from h2flow._results import Run, open
from h2flow._study import run, sweep

__all__ = [
    "Benchmark",
    "Case",
    "CaseWarning",
    "Check",
    "Decision",
    "Design",
    "EditableCase",
    "Error",
    "InputError",
    "Observation",
    "Policy",
    "PolicyError",
    "Profile",
    "Ranking",
    "Run",
    "Threshold",
    "benchmark",
    "check",
    "contingency",
    "design",
    "load",
    "open",
    "run",
    "seek",
    "sweep",
    "with_forecast",
]
