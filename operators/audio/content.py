"""Telling what a user has given as audio: a path, a file in memory, or samples."""

import io
import os
from pathlib import Path
from typing import Any

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, Node, Signal

LONGEST_PATH = 4096  # bytes


class Content(bytes):
    """All of an audio file."""

    NAME = "The file in memory"

    def __repr__(self) -> str:
        return f"<file of {len(self):,} bytes>"

    __str__ = __repr__


def understood(source: Any, has_rate: bool) -> str | Content | Array:
    """A path as text, a file in memory as `Content`, and anything else as samples."""
    if is_path(source):
        return os.fsdecode(source)
    if hasattr(source, "read") and not isinstance(source, Node):
        return _of_object(source)
    if isinstance(source, bytes | bytearray) or (
        isinstance(source, memoryview) and source.format == "B"
    ):
        if has_rate:
            raise MirpyError(
                "Bytes do not say what kind of samples they hold. Make an array first, as in "
                "numpy.frombuffer(data, '<i2'). If they are a whole file, leave rate out."
            )
        return source if isinstance(source, Content) else Content(source)
    return _as_samples(source)


def is_path(source: Any) -> bool:
    """Whether it names a file. Bytes do if they are few and hold no control character."""
    is_short = type(source) is bytes and 0 < len(source) <= LONGEST_PATH
    return isinstance(source, str | os.PathLike) or (is_short and min(source) >= ord(" "))


def _of_object(file: Any) -> str | Content:
    """An open file stands for all of itself, wherever its position is, and stays as it was."""
    if isinstance(file, io.TextIOBase):
        raise MirpyError("This file is open for text. Open it with mode 'rb', or give its path.")
    try:
        if isinstance(file, io.BufferedReader) and _is_on_disk(file):
            return os.fsdecode(file.name)  # which spares the memory
        position = file.tell() if getattr(file, "seekable", bool)() else None
        if position is not None:
            file.seek(0)
        content = file.read()
        if position is not None:
            file.seek(position)
    except (OSError, ValueError, TypeError) as error:
        raise MirpyError(f"This {type(file).__name__} cannot be read: {error}") from error
    if not isinstance(content, bytes | bytearray):
        raise MirpyError(f"This {type(file).__name__} gives no bytes. Give the file's path.")
    return Content(content)


def _is_on_disk(file: Any) -> bool:
    is_named = (
        isinstance(file.raw, io.FileIO) and isinstance(file.name, str) and Path(file.name).is_file()
    )
    return is_named and os.path.samestat(os.fstat(file.fileno()), Path(file.name).stat())


def _as_samples(source: Any) -> Array:
    if isinstance(source, Node | Signal):
        raise MirpyError(f"Audio takes a path or an array, not a {type(source).__name__}.")
    if np.ma.is_masked(source):
        raise MirpyError("The array has masked samples. Fill them or cut them out.")
    try:
        samples = np.asarray(source)
    except ValueError as error:
        raise MirpyError(f"Audio cannot read these samples as an array: {error}") from error
    if samples.dtype.kind not in "fiu" or samples.ndim not in (1, 2):
        raise MirpyError(
            "Audio takes a path, or real samples in one or two dimensions; not a "
            f"{type(source).__name__} of {samples.dtype} with shape {samples.shape}."
        )
    if not samples.size:
        raise MirpyError("The array has no samples.")
    return samples
