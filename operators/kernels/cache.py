"""Compiled kernels on disk, in a form that can be missing but never stale.

numba judges a cached function by its own file, although its code holds that of every kernel it
calls, and it writes an index before the code that the index points to. Here each compilation is one
file with a checksum, named after the source of all kernels and after its signature.
"""

import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import loads
from typing import Any

import numba
import xxhash
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from operators.files import replacing

CHECKSUM = 16  # bytes


@cache
def edition() -> str:
    """A digest of all that decides the machine code, but for the signature and the processor."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    settings = f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode()
    return xxhash.xxh3_64_hexdigest(b"\0".join([settings, *sources]))


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Whatever goes wrong with it, the kernel is compiled and the analysis goes on."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"
        self._cache_file = _Files(Path(self.cache_path), name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that its compiler knows, which takes longer than most
        # analyses. Finished code needs only the runtime.
        with suppress(Exception):
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _Files:
    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.stem, self.name = folder, f"{name}-{edition()}", name

    def load(self, key: Any) -> Any:
        stored = self._path(key).read_bytes()
        is_whole = stored[:CHECKSUM] == xxhash.xxh3_128_digest(stored[CHECKSUM:])
        return loads(stored[CHECKSUM:]) if is_whole else None

    def save(self, key: Any, compiled: Any) -> None:
        content = dumps(compiled)
        with replacing(self._path(key)) as draft:
            draft.write_bytes(xxhash.xxh3_128_digest(content) + content)
        self.flush(keep=self.stem)

    def flush(self, keep: str | None = None) -> None:
        for path in self.folder.glob(f"{self.name}-*.nbc"):
            if not (keep and path.name.startswith(keep)):
                path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        variant = xxhash.xxh3_64_hexdigest(repr((key, sys.implementation.cache_tag)).encode())
        return self.folder / f"{self.stem}-{variant}.nbc"
