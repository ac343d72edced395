"""Finds, starts and stops the h2flow program."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from h2flow._errors import Error, InputError

BAD_INPUT = 2
SECONDS_TO_SAVE = 30


def binary() -> str:
    """The program in this package, unless $H2FLOW_BINARY names another."""
    packaged = Path(__file__).with_name("bin") / ("h2flow.exe" if sys.platform == "win32" else "h2flow")
    path = Path(os.environ.get("H2FLOW_BINARY") or packaged)
    if not path.is_file():
        raise Error(f"the h2flow program is not at {path}; install the package with pip, or set H2FLOW_BINARY")
    return str(path.absolute())


def start(arguments: Sequence[str], environment: Mapping[str, str] | None = None) -> subprocess.Popen[bytes]:
    """Start the program out of reach of the terminal's Ctrl-C: `stop` sends one, and a second would lose results."""
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        flags = 0
    return subprocess.Popen(
        [binary(), *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, **(environment or {})},
        start_new_session=True,
        creationflags=flags,
    )


def stop(process: subprocess.Popen[bytes]) -> None:
    """Interrupt the program if it still runs, and let it save what is finished."""
    try:
        if process.poll() is None:
            if sys.platform == "win32":
                process.send_signal(signal.CTRL_BREAK_EVENT)
            else:
                process.send_signal(signal.SIGINT)
            process.wait(SECONDS_TO_SAVE)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


def call(*arguments: str) -> str:
    """Run a short command and return its standard output."""
    with start(arguments) as process:
        try:
            output, diagnostics = process.communicate()
        finally:
            stop(process)
    if process.returncode:
        raise failure(process.returncode, diagnostics.decode(errors="replace") or output.decode(errors="replace"))
    return output.decode()


def failure(status: int, diagnostics: str) -> Error:
    """The exception for an exit status, with the program's own message."""
    message = "\n".join(line.removeprefix("h2flow: ") for line in diagnostics.strip().splitlines())
    if status == BAD_INPUT:
        return InputError(message)
    return Error(message or f"the h2flow program ended with status {status}")
