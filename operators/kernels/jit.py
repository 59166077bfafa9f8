"""How every kernel is compiled: serial, without the GIL, on first use, cached on disk."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
from numba.core import event

from operators.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

PATIENCE = 2.0  # seconds of compiling after which the user is told why they wait; our choice
OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Notice(event.Listener):  # type: ignore[misc]
    """Says, once, that a long wait is for compilation. numba compiles one function at a time."""

    def __init__(self) -> None:
        self.starts: list[float] = []  # a kernel compiles those that it calls
        self.spent, self.is_told = 0.0, False

    def on_start(self, compilation: Any) -> None:
        self.starts.append(time.monotonic())

    def on_end(self, compilation: Any) -> None:
        began = self.starts.pop() if self.starts else time.monotonic()
        module = compilation.data["dispatcher"].py_func.__module__
        if not self.starts and str(module).startswith(__package__):
            self.spent += time.monotonic() - began
            if self.spent > PATIENCE and not self.is_told:
                self.is_told = True
                logging.getLogger("mirpy").warning(
                    "mirpy is compiling its kernels. This takes some seconds, on first use only."
                )


event.register("numba:compile", _Notice())


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    with suppress(RuntimeError, OSError):  # there is no folder that may be written to
        dispatcher._cache = KernelCache(function)
    return dispatcher


def kernel(function: Function) -> Function:
    """Compile with strict floating-point arithmetic."""
    return _compile(function)


def summing_kernel(function: Function) -> Function:
    """Compile with leave to reorder and fuse arithmetic, without which a sum cannot vectorise."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def finite_kernel(function: Function) -> Function:
    """Compile for values that are never NaN, which makes a minimum or maximum one instruction."""
    return _compile(function, fastmath={"nnan", "nsz"})


def part(function: Function) -> Function:
    """A part of other kernels. It is compiled within each, and not once more on its own."""
    return numba.njit(inline="always", **OPTIONS)(function)
