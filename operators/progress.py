"""Progress bars, for a person at a terminal or in a notebook, and never in a log."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

SWITCH = "MIRPY_PROGRESS"  # set it to 0 for no bars at all
DELAY = 1.0  # seconds before a bar appears


def is_watched() -> bool:
    """Whether anyone would see a bar."""
    if os.environ.get(SWITCH) == "0" or sys.stderr is None:
        return False
    return "ipykernel" in sys.modules or sys.stderr.isatty()


@contextmanager
def progress(shown: bool, **style: Any) -> Iterator[Callable[[float], object]]:
    """A function that advances a bar by some amount. `style` is tqdm's."""
    if not shown:
        yield lambda _: None
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a notebook without widgets still gets a text bar
        from tqdm.auto import tqdm
    style = {"delay": DELAY, "leave": False} | style
    with tqdm(**style) as bar:
        yield bar.update
