"""Drives the engine one step at a time, through ``h2flow step``."""

import contextlib
import subprocess
import warnings
import weakref
from collections.abc import Mapping
from typing import IO, Any, cast

import orjson

from h2flow import _program
from h2flow._case import Case, staged
from h2flow._errors import CaseWarning, Error, InputError
from h2flow._policy import Observation, encode


class Stepper:
    def __init__(
        self,
        case: Case,
        seed: int | None,
        steps: int | None,
        overrides: Mapping[str, Any] | None,
        against_rule: bool = False,
    ) -> None:
        with staged(case) as self._case:
            flags = [] if seed is None else [f"--seed={seed}"]
            flags += ["--against-rule"] if against_rule else []
            self._process = _program.start(["step", *flags, *self._case.arguments(steps, overrides)])
            self._input, self._output = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
            self.close = weakref.finalize(self, _end, self._process)
            self._unread = False
            self.ready = self._receive()
        for warning in self.ready["warnings"]:
            warnings.warn(self._case.translate(warning), CaseWarning, stacklevel=3)

    def reset(self, scenario: int, forecast_steps: int) -> tuple[dict[str, Any], Observation]:
        """Begin a scenario, and return its start message and its first step message."""
        network = self._ask(encode({"scenario": scenario}))
        return network, self._ask(encode({"forecast_steps": forecast_steps}))

    def step(self, decision: Mapping[str, Any]) -> Observation:
        return self._ask(encode(decision))

    def _ask(self, line: bytes) -> dict[str, Any]:
        if not self.close.alive:
            raise Error("the environment is closed")
        if self._unread:  # Ctrl-C came between a question and its answer
            self._output.readline()
        self._unread = True
        with contextlib.suppress(OSError):  # a program that has ended says why when it is read
            self._input.write(line)
            self._input.flush()
        return self._receive()

    def _receive(self) -> dict[str, Any]:
        line = self._output.readline()
        self._unread = False
        if not line:
            diagnostics = cast(IO[bytes], self._process.stderr).read().decode(errors="replace")
            self.close()
            raise _program.failure(self._process.returncode, self._case.translate(diagnostics))
        message: dict[str, Any] = orjson.loads(line)
        if message["type"] == "error":
            raise InputError(message["message"])
        return message


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()  # it writes no files, so there is nothing to save
    with contextlib.suppress(OSError), process:
        pass
