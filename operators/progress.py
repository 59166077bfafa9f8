"""Progress bars, for a person at a terminal or in a notebook, and never in a log."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

SWITCH = "MIRPY_PROGRESS"  # set it to 0 for no bars at all
DELAY = 1.0  # seconds before a bar appears
COLUMNS, REFRESH = 80, 0.25  # letters, and seconds, of a bar in a notebook; our choices


def is_watched() -> bool:
    """Whether anyone would see a bar."""
    if os.environ.get(SWITCH) == "0" or sys.stderr is None:
        return False
    return "ipykernel" in sys.modules or sys.stderr.isatty()


@contextmanager
def progress(shown: bool, **style: Any) -> Iterator[Callable[[float], object]]:
    """A function that advances a bar by some amount. `style` is tqdm's."""
    if not shown or _Output.is_busy:
        yield lambda _: None
        return
    from tqdm import tqdm

    style = {"delay": DELAY, "leave": False} | style
    if (shell := _notebook()) is not None:
        style |= {"file": _Output(shell), "leave": True, "ncols": COLUMNS, "position": 0}
        style |= {"mininterval": REFRESH, "ascii": False}
    _Output.is_busy = shell is not None
    try:
        with tqdm(**style) as bar:
            yield bar.update
    finally:
        _Output.is_busy = False


def _notebook() -> Any:
    """The shell of a running notebook. Spyder's console has a kernel, but cannot redraw outputs."""
    if "IPython" not in sys.modules or "spyder_kernels" in sys.modules:
        return None
    shell = sys.modules["IPython"].get_ipython()
    return shell if hasattr(shell, "kernel") else None


class _Output(io.TextIOBase):
    """One output of a cell, which all of its bars redraw in turn.

    Text on stderr would be saved as a new output at each refresh, and a widget not at all.
    """

    is_busy: ClassVar[bool] = False  # the bar of a file gives way to that of its collection
    latest: ClassVar[tuple[object, str]] = (None, "")  # a run of a cell, and its output's id

    def __init__(self, shell: Any) -> None:
        self.shell = shell

    def write(self, text: str) -> int:
        if line := text.strip():
            cell = self.shell.parent_header.get("header", {}).get("msg_id")
            is_drawn = _Output.latest[0] == cell and bool(_Output.latest[1])
            if not is_drawn:
                _Output.latest = cell, os.urandom(8).hex()
            place = {"display_id": _Output.latest[1]}
            self.shell.display_pub.publish({"text/plain": line}, transient=place, update=is_drawn)
        return len(text)
