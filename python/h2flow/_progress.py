"""A progress bar for a terminal or a notebook."""

import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress_bar(wanted: bool | None) -> Iterator[Callable[[float], None]]:
    """Give a function that shows the share of the work that is done. None shows it where someone is watching."""
    if wanted is None:
        wanted = _in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
    if not wanted:
        yield lambda _: None
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a notebook without widgets gets a bar of text, which needs no apology
        from tqdm.auto import tqdm

    with tqdm(total=1000, desc="h2flow", bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:

        def show(share: float) -> None:
            bar.update(round(1000 * share) - bar.n)

        yield show


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
