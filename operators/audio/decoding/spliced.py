"""A file as a decoder should see it: only some of its bytes, and others in the place of some."""

import io
import os
from typing import Any, BinaryIO, cast


class _Spliced(io.RawIOBase):
    def __init__(self, file: BinaryIO, pieces: tuple[bytes | range, ...]) -> None:
        self._file, self._pieces, self._position = file, pieces, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        base = (0, self._position, sum(map(len, self._pieces)))[whence]
        self._position = min(max(0, base + offset), 2**62)
        return self._position

    def readinto(self, buffer: Any) -> int:
        view, skipped, done = memoryview(buffer), self._position, 0
        for piece in self._pieces:
            part, skipped = piece[skipped:][: len(view) - done], max(0, skipped - len(piece))
            if isinstance(part, range):
                part = read(self._file, part.start, len(part))
            view[done : done + len(part)] = part
            done += len(part)
        self._position += done
        return done


def spliced(file: BinaryIO, *pieces: bytes | range) -> BinaryIO:
    """These pieces in a row. A range stands for those bytes of `file`."""
    return cast(BinaryIO, _Spliced(file, pieces))


def patched(file: BinaryIO, offset: int, content: bytes) -> BinaryIO:
    """`file` with `content` written over it at `offset`."""
    return spliced(file, range(offset), content, range(offset + len(content), size_of(file)))


def size_of(file: BinaryIO) -> int:
    """In bytes."""
    return file.seek(0, os.SEEK_END)


def read(file: BinaryIO, offset: int, count: int) -> bytes:
    """Up to `count` bytes from `offset`, which a damaged header may have put anywhere."""
    if not count or not 0 <= offset < size_of(file):
        return b""
    file.seek(offset)
    return file.read(count)
