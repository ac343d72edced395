"""The program that the engine starts for a Python policy, once per worker.

It calls the process that started the run, and is either sent the policy or asked to pass the engine's lines on.
"""

import contextlib
import io
import os
import sys
import traceback
from multiprocessing.connection import Client, Connection
from multiprocessing.reduction import send_handle
from typing import BinaryIO

from h2flow._policy import Session
from h2flow._server import ADDRESS, CAN_PASS_PIPES, KEY, Kind, describe


class Forwarded(io.TextIOBase):
    """A stream whose lines the caller prints, so that they reach a notebook too."""

    encoding = "utf-8"

    def __init__(self, caller: Connection, kind: Kind) -> None:
        self._caller, self._kind, self._pending = caller, kind, ""

    def write(self, text: str) -> int:
        self._pending += text
        if "\n" in text:
            self.flush()
        return len(text)

    def flush(self) -> None:
        text, self._pending = self._pending, ""
        if text:
            self._caller.send_bytes(self._kind + text.encode(errors="replace"))


def relay(caller: Connection, messages: BinaryIO, answers: BinaryIO) -> None:
    for line in messages:
        caller.send_bytes(Kind.MESSAGE + line)
        answer = caller.recv_bytes()
        if not answer.endswith(b"\n"):
            sys.exit(answer.decode())
        answers.write(answer)
        answers.flush()


def hand_over(caller: Connection, messages: BinaryIO, answers: BinaryIO) -> None:
    """Give the caller the pipes themselves, which saves two hops a step, and stay until it is done with them."""
    for pipe in (messages, answers):
        send_handle(caller, pipe.fileno(), None)
    with contextlib.suppress(EOFError):
        sys.exit(caller.recv_bytes().decode())


def converse(caller: Connection, session: Session, messages: BinaryIO, answers: BinaryIO) -> None:
    with (
        Forwarded(caller, Kind.STDOUT) as output,
        Forwarded(caller, Kind.STDERR) as diagnostics,
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(diagnostics),
    ):
        for line in messages:
            try:
                answer = session.answer(line)
            except Exception as error:
                caller.send_bytes(Kind.TRACEBACK + own_traceback(error).encode(errors="replace"))
                sys.exit(describe(error))
            answers.write(answer)
            answers.flush()


def own_traceback(error: Exception) -> str:
    """The traceback without the frames that led to the policy."""
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames))


def main(name: str) -> None:
    # The protocol gets descriptors of its own, out of reach of what a policy or its libraries print or read.
    with open(os.dup(0), "rb") as messages, open(os.dup(1), "wb") as answers, open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        with Client(os.environ[ADDRESS], authkey=bytes.fromhex(os.environ[KEY])) as caller:
            caller.send_bytes(Kind.HELLO + name.encode())
            sys.path[:], pickled = caller.recv()
            if pickled is None:
                (hand_over if CAN_PASS_PIPES else relay)(caller, messages, answers)
            else:
                converse(caller, Session(pickled.unpack), messages, answers)


if __name__ == "__main__":
    main(sys.argv[1])
