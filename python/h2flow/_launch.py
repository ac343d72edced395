"""Runs a command on this machine, and serves its Python policies."""

from __future__ import annotations

import contextlib
import json
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import IO

from h2flow import _program
from h2flow._pickling import PickledPolicy
from h2flow._policy import Policy
from h2flow._server import PolicyServer

WARNING = "warning: "


@dataclass
class PolicySet:
    """The policies of a run, and how they are run."""

    policies: list[str] = field(default_factory=list)
    functions: dict[str, Policy | PickledPolicy] = field(default_factory=dict)
    workers: int | None = None
    timeout: float | None = None
    bound: bool = True

    def flags(self) -> list[str]:
        flags = [f"--policy={policy}" for policy in self.policies]
        if self.workers is not None:
            flags.append(f"--workers={self.workers}")
        if self.timeout is not None:
            flags.append(f"--policy-timeout={self.timeout:f}s")
        if not self.bound:
            flags.append("--bound=false")
        return flags


@dataclass
class Outcome:
    """How a run went that got to its end."""

    folder: str
    todo: dict[str, str]
    """After ``--prepare``, the scenarios that each policy lacks."""
    warnings: list[str]
    failures: list[str]
    raised: dict[str, Exception | str]

    def absorb(self, part: Outcome) -> None:
        """Add how a part of this prepared run went."""
        self.failures += part.failures
        self.raised = part.raised | self.raised


@dataclass
class Ended:
    """What a command left behind."""

    status: int
    output: bytes
    diagnostics: list[str]
    raised: dict[str, Exception | str]

    def warnings(self) -> list[str]:
        return [line.removeprefix(WARNING) for line in self.diagnostics if line.startswith(WARNING)]


def launch(arguments: Sequence[str], policy_set: PolicySet, show: Callable[[float], None] = lambda _: None) -> Outcome:
    """Raises the engine's error, unless all that went wrong is that policies failed."""
    ended = converse(["run", "--json", "--progress=json", *policy_set.flags(), *arguments], policy_set, show)
    report = json.loads(ended.output) if ended.output.startswith(b"{") else {}
    if not report or (ended.status and not report["failed"]):
        raise _program.failure(ended.status, "\n".join(ended.diagnostics))
    failures = report["failures"] if ended.status else []  # else they are those of an earlier attempt
    return Outcome(report["out"], report.get("todo") or {}, ended.warnings(), failures, ended.raised)


def converse(arguments: Sequence[str], policy_set: PolicySet, show: Callable[[float], None]) -> Ended:
    """Run a command to its end, serving its Python policies and showing its progress."""
    diagnostics: list[str] = []
    output: list[bytes] = []

    def read_output(stream: IO[bytes]) -> None:
        output.append(stream.read())

    def read_diagnostics(stream: IO[bytes]) -> None:
        for line in stream:
            if line.startswith(b'{"') and b'"fraction":' in line:
                server.post(partial(show, json.loads(line)["fraction"]))
            else:
                diagnostics.append(line.decode(errors="replace").rstrip())
        server.post(None)

    with contextlib.closing(PolicyServer(policy_set.functions)) as server:
        process = _program.start(arguments, server.environment)
        readers = [
            threading.Thread(target=read_output, args=(process.stdout,), daemon=True),
            threading.Thread(target=read_diagnostics, args=(process.stderr,), daemon=True),
        ]
        with process:
            try:
                for reader in readers:
                    reader.start()
                server.serve()
                process.wait()
            finally:
                _program.stop(process)
                for reader in readers:
                    reader.join()
    return Ended(process.returncode, output[0], diagnostics, server.raised)
