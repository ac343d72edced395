"""Packs a policy so that another process, on any machine, can make fresh copies of it."""

import contextlib
import io
import linecache
import marshal
import pickle
import site
import sys
import sysconfig
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from types import CodeType, ModuleType

from h2flow._errors import InputError
from h2flow._policy import Policy

_registry = threading.Lock()  # cloudpickle's list of modules to send whole is global


@dataclass(frozen=True)
class PickledPolicy:
    pickled: bytes
    sources: dict[str, list[str]]
    """The lines of the notebook cells and files that the policy was written in, for its tracebacks."""

    def unpack(self) -> Policy:
        for name, lines in self.sources.items():
            linecache.cache[name] = (0, None, lines, name)
        policy: Policy = pickle.loads(self.pickled)
        return policy


def pack(name: str, policy: Policy) -> PickledPolicy:
    # A module that holds a lock or a connection cannot travel, but a worker may be able to import it.
    with contextlib.suppress(Exception), _sent_whole(_own_modules()):
        return _pickle(policy)
    try:
        return _pickle(policy)
    except Exception as error:
        raise InputError(
            f"policy {name!r} cannot be copied to the workers: {error}. Open files, locks and connections in "
            "its start() method, or pass in_process=True"
        ) from error


def _pickle(policy: Policy) -> PickledPolicy:
    import cloudpickle

    sources = {}

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> object:
            if not isinstance(value, CodeType):
                return super().reducer_override(value)
            # cloudpickle drops the file's name, without which a traceback shows no source.
            sources[value.co_filename] = linecache.getlines(value.co_filename)
            return marshal.loads, (marshal.dumps(value),)

    Pickler(pickled := io.BytesIO()).dump(policy)
    return PickledPolicy(pickled.getvalue(), sources)


@contextlib.contextmanager
def _sent_whole(modules: list[ModuleType]) -> Iterator[None]:
    import cloudpickle

    with _registry, contextlib.ExitStack() as undo:
        registered = cloudpickle.list_registry_pickle_by_value()
        for module in modules:
            if module.__name__ not in registered:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


def _own_modules() -> list[ModuleType]:
    """The user's own modules: those that are not installed, and so may be missing on another machine."""
    paths = sysconfig.get_paths()
    installed = (paths["stdlib"], paths["platstdlib"], site.getusersitepackages(), *site.getsitepackages())
    own = []
    for name, module in list(sys.modules.items()):
        attributes = vars(module) if type(module) is ModuleType else {}
        file = attributes.get("__file__") or ""
        is_source = file.endswith(".py") and attributes["__name__"] == name
        if is_source and not file.startswith(installed) and name.partition(".")[0] != __package__:
            own.append(module)
    return own
