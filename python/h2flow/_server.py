"""The caller's end of its connections to the hosts of Python policies."""

from __future__ import annotations

import contextlib
import os
import secrets
import site
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from enum import Enum
from functools import partial
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection, Listener, Pipe, wait
from multiprocessing.reduction import recv_handle
from pathlib import Path
from queue import SimpleQueue
from typing import Any, BinaryIO

from h2flow._pickling import PickledPolicy
from h2flow._policy import Policy, Session

ADDRESS, KEY, PYTHON = "H2FLOW_CALLER", "H2FLOW_CALLER_KEY", "H2FLOW_PYTHON"
CAN_PASS_PIPES = sys.platform != "win32"


class Kind(bytes, Enum):
    """The first byte of what a host sends."""

    HELLO = b"h"
    MESSAGE = b"m"
    STDOUT = b"o"
    STDERR = b"e"
    TRACEBACK = b"t"


def definition(name: str) -> str:
    """The engine's definition of a Python policy. It is the same in every run, as resuming requires."""
    python = f"%{PYTHON}%" if sys.platform == "win32" else f"${PYTHON}"
    return f'exec:"{python}" -m h2flow._host {name}'


def describe(error: BaseException) -> str:
    return "".join(traceback.format_exception_only(error)).strip().encode(errors="replace").decode()


class PolicyServer:
    """Does all that a run needs of Python in the calling thread, where Ctrl-C, debuggers and notebooks work.

    A policy given as a PickledPolicy is sent to its hosts. Any other is called here, over its host's pipes.
    """

    def __init__(self, policies: Mapping[str, Policy | PickledPolicy]) -> None:
        self.environment: dict[str, str] = {}
        self.raised: dict[str, Exception | str] = {}
        """The first exception of each policy, or its traceback if it was raised in a host."""
        self._policies = policies
        self._names: dict[Connection, str] = {}
        self._pipes: dict[BinaryIO, tuple[Connection, BinaryIO]] = {}
        self._sessions: dict[str, Session] = {}
        self._callbacks: SimpleQueue[Callable[[], object] | None] = SimpleQueue()
        self._wakeup_reader, self._wakeup_writer = Pipe(duplex=False)
        self._wakeup_lock = threading.Lock()
        self._closed = False
        if policies:
            self._listen()

    def post(self, callback: Callable[[], object] | None) -> None:
        """From another thread: have `serve` do a callback, or return if there is none."""
        self._callbacks.put(callback)
        with self._wakeup_lock, contextlib.suppress(OSError):
            self._wakeup_writer.send_bytes(b".")

    def serve(self) -> None:
        while True:
            sources: list[Any] = [*self._pipes, *self._names, self._wakeup_reader]
            ready: list[Any] = wait(sources)
            for source in ready:
                if source in self._pipes:
                    self._converse(source)
                elif source in self._names:
                    self._receive(source)
            if ready == [self._wakeup_reader]:  # hosts come first, so that their last words are heard before the end
                self._wakeup_reader.recv_bytes()
                if (callback := self._callbacks.get()) is None:
                    return
                callback()

    def close(self) -> None:
        self._closed = True
        self._wakeup_reader.close()
        for host in list(self._names):
            self._drop(host)
        if self._policies:
            with contextlib.suppress(OSError):
                Client(self.environment[ADDRESS]).close()  # wakes the thread that waits for hosts
        with self._wakeup_lock:
            self._wakeup_writer.close()

    def _listen(self) -> None:
        key = secrets.token_bytes()
        listener = Listener(backlog=1024, authkey=key)
        search = [str(Path(__file__).parents[1])] if _beyond_site() else []
        self.environment = {
            ADDRESS: str(listener.address),
            KEY: key.hex(),
            PYTHON: sys.executable,
            "PYTHONPATH": os.pathsep.join(filter(None, [*search, os.environ.get("PYTHONPATH")])),
        }
        threading.Thread(target=self._accept, args=(listener,), daemon=True).start()

    def _accept(self, listener: Listener) -> None:
        with listener:
            while not self._closed:
                with contextlib.suppress(OSError, EOFError, AuthenticationError):
                    self.post(partial(self._names.setdefault, listener.accept(), ""))

    def _receive(self, host: Connection) -> None:
        try:
            packet = host.recv_bytes()
            kind, body = packet[:1], packet[1:]
            if kind == Kind.MESSAGE:
                host.send_bytes(self._answer(self._names[host], body))
            elif kind == Kind.HELLO:
                self._greet(host, body.decode())
            elif kind == Kind.TRACEBACK:
                self.raised.setdefault(self._names[host], body.decode())
            else:
                print(body.decode(), end="", file=sys.stdout if kind == Kind.STDOUT else sys.stderr)
        except (OSError, EOFError):  # the engine reports a host that ended too soon
            self._drop(host)

    def _converse(self, messages: BinaryIO) -> None:
        host, answers = self._pipes[messages]
        with contextlib.suppress(OSError):
            if (line := messages.readline()).endswith(b"\n"):
                if (answer := self._answer(self._names[host], line)).endswith(b"\n"):
                    answers.write(answer)
                    answers.flush()
                    return
                host.send_bytes(answer)
        self._drop(host)

    def _drop(self, host: Connection) -> None:
        del self._names[host]
        host.close()
        for messages in [messages for messages, (owner, _) in self._pipes.items() if owner is host]:
            with contextlib.suppress(OSError), messages:
                self._pipes.pop(messages)[1].close()

    def _greet(self, host: Connection, name: str) -> None:
        self._names[host] = name
        policy = self._policies[name]
        if isinstance(policy, PickledPolicy):
            host.send((sys.path, policy))
        else:
            self._sessions[name] = Session(lambda: policy)
            host.send((sys.path, None))
            if CAN_PASS_PIPES:
                messages = os.fdopen(recv_handle(host), "rb")
                self._pipes[messages] = host, os.fdopen(recv_handle(host), "wb")

    def _answer(self, name: str, line: bytes) -> bytes:
        """The policy's line, or without a line end the reason why there is none."""
        try:
            return self._sessions[name].answer(line)
        except Exception as error:
            self.raised.setdefault(name, error)
            return describe(error).encode()


def _beyond_site() -> bool:
    """Whether a new interpreter might not find this package by itself."""
    return str(Path(__file__).parents[1]) not in site.getsitepackages()
