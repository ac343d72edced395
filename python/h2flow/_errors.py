"""What the package raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from h2flow._results import Run


class Error(Exception):
    """The engine could not do what was asked. The text is the engine's message."""


class InputError(Error, ValueError):
    """A mistake in a case, a run folder or an argument."""


class PolicyError(Error):
    """A policy failed in some scenarios. ``run`` holds the results of all the others."""

    def __init__(self, message: str, run: Run | None = None) -> None:
        super().__init__(message)
        self.run = run


class CaseWarning(UserWarning):
    """The engine accepted a case or an option, but doubts that it says what was meant."""
