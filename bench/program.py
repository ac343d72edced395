"""Build h2flow and measure whole runs of it.

A child's peak memory counts from its parent's, so this process imports nothing large: peers run in their own.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parent.parent
# The fastest pandapipes needs older libraries than the other peers, so bench/run installs it apart.
PANDAPIPES_PYTHON = REPOSITORY / ".venv-bench/pandapipes/bin/python"
RELEASE = "7842cf9"
ONE_THREAD = dict.fromkeys(("GOMAXPROCS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    """What one process took, from its start to its exit, and how well it served the demand."""

    cpu_seconds: float
    clock_seconds: float
    peak_mb: float
    steps: int
    unserved_share: float
    total_cost: float

    @property
    def step_seconds(self) -> float:
        return self.cpu_seconds / self.steps


def output_of(*command: str | Path, environment: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, cwd=REPOSITORY, env=os.environ | (environment or {}), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr.strip()}")
    return done.stdout


def ask_peer(script: str, *arguments: str | Path, python: str | Path = sys.executable) -> Any:
    """Run one of the scripts beside this one on one thread, and read the JSON on its last line."""
    text = output_of(python, REPOSITORY / "bench" / script, *arguments, environment=ONE_THREAD)
    return json.loads(text.splitlines()[-1])


class Program:
    def __init__(self, scratch: Path, binary: Path | None) -> None:
        self.out = scratch / "run"
        self.binary = binary.resolve() if binary else scratch / "h2flow"
        if not binary:
            output_of("go", "build", "-o", self.binary, "./cmd/h2flow", environment={"CGO_ENABLED": "0"})

    @classmethod
    def of_release(cls, scratch: Path) -> "Program":
        """Build release 0.1.0 from the repository's history."""
        source, binary = scratch / "release", scratch / "h2flow-0.1.0"
        if not binary.exists():
            output_of("git", "clone", "--quiet", "--no-checkout", ".", source)
            output_of("git", "-C", source, "checkout", "--quiet", RELEASE)
            output_of("go", "-C", source, "build", "-o", binary, "./cmd/h2flow", environment={"CGO_ENABLED": "0"})
        return cls(scratch, binary)

    def measure(
        self, verb: str, case: Path, *flags: str, one_core: bool = True
    ) -> tuple[resource.struct_rusage, float]:
        """What a command uses, and its seconds on the clock. On one core, the collector and the output share it too."""
        command = [str(self.binary), verb, str(case), f"--out={self.out}", *flags]
        shutil.rmtree(self.out, ignore_errors=True)
        environment = dict(os.environ)
        if one_core:
            command.append("--workers=1")
            environment |= ONE_THREAD
        log = self.out.with_suffix(".log")
        with log.open("wb") as messages:
            began = time.perf_counter()
            process = subprocess.Popen(command, env=environment, stdout=messages, stderr=messages)
            _, status, usage = os.wait4(process.pid, 0)
            clock = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise RuntimeError(f"{' '.join(command)} failed:\n{log.read_text(encoding='utf-8')}")
        return usage, clock

    def run(self, case: Path, *flags: str, one_core: bool = True) -> Run:
        """Run a case, with all tables written."""
        try:
            usage, clock = self.measure("run", case, *flags, one_core=one_core)
            outcome = json.loads(output_of(self.binary, "compare", self.out, "--json"))
        finally:
            shutil.rmtree(self.out, ignore_errors=True)
        return Run(
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            clock_seconds=clock,
            peak_mb=usage.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6,
            steps=outcome["steps"] * outcome["scenarios"],
            unserved_share=outcome["policies"][0]["unserved_share"],
            total_cost=outcome["policies"][0]["mean_total_cost"],
        )

    def costs(self, case: Path, *flags: str) -> dict[str, float]:
        """Each policy's total cost, and the lower bound under the name `bound`."""
        self.measure("run", case, "--tables=summary", *flags)
        outcome = json.loads(output_of(self.binary, "compare", self.out, "--json"))
        costs = {policy["policy"]: policy["mean_total_cost"] for policy in outcome["policies"]}
        return costs | {"bound": outcome["lower_bound"]}

    def contingencies(self, case: Path, *flags: str) -> tuple[int, float]:
        """How many contingencies a case has, and the processor time of them all with the intact case."""
        usage, _ = self.measure("contingency", case, *flags)
        ranking = json.loads((self.out / "contingency.json").read_bytes())
        return len(ranking["contingencies"]), usage.ru_utime + usage.ru_stime

    def fastest(self, repeats: int, case: Path, *flags: str) -> Run:
        return min((self.run(case, *flags) for _ in range(repeats)), key=lambda run: run.cpu_seconds)
