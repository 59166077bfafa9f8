"""How every kernel is compiled: serial, without the GIL, on first use, cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    options.update(nogil=True, error_model="numpy")
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # numba found no folder that it may write to
        return numba.njit(**options)(function)


def kernel(function: Function) -> Function:
    """Compile with strict floating-point arithmetic."""
    return _compile(function)


def summing_kernel(function: Function) -> Function:
    """Compile with leave to reorder and fuse arithmetic, without which a sum cannot vectorise."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz"})


def finite_kernel(function: Function) -> Function:
    """Compile for values that are never NaN, which makes a minimum or maximum one instruction."""
    return _compile(function, fastmath={"nnan", "nsz"})
