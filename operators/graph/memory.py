"""Results kept between calls, up to a limit in bytes."""

import os
import threading
from collections import OrderedDict

from operators.graph.parameters import NonNegative, conform
from operators.graph.signal import Signal

DEFAULT_LIMIT = 128 * 2**20  # bytes; our choice
OVERHEAD = 1024  # bytes counted for each entry beside its values, so that scalars are bounded too


class Cache:
    """Read-only results by the key of their node. The least recently used go first.

    Set `limit` in bytes (0 turns the cache off), read `size`, or call `clear`.
    """

    def __init__(self, limit: int = DEFAULT_LIMIT) -> None:
        self._limit = limit
        self._reset()

    def _reset(self) -> None:
        self._lock = threading.Lock()
        self._entries: OrderedDict[bytes, Signal] = OrderedDict()
        self._size = 0

    @property
    def size(self) -> int:
        """The bytes in use."""
        return self._size

    @property
    def limit(self) -> int:
        """The most bytes that may be in use."""
        return self._limit

    @limit.setter
    def limit(self, limit: int) -> None:
        self._limit = int(conform("The cache limit", limit, NonNegative))
        with self._lock:
            self._trim()

    def clear(self) -> None:
        """Forget every result."""
        with self._lock:
            self._entries.clear()
            self._size = 0

    def _get(self, key: bytes) -> Signal | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def _put(self, key: bytes, signal: Signal) -> None:
        if key not in self._entries and _cost(signal) <= self._limit:
            # A copy, since a view would keep all of a larger array alive, or follow its changes.
            values = signal.values.copy(order="K")
            values.flags.writeable = False
            with self._lock:
                if key not in self._entries:
                    self._entries[key] = signal.replace(values)
                    self._size += _cost(signal)
                    self._trim()

    def _trim(self) -> None:
        while self._size > self._limit:
            self._size -= _cost(self._entries.popitem(last=False)[1])


def _cost(signal: Signal) -> int:
    return signal.values.nbytes + OVERHEAD


cache = Cache()
if hasattr(os, "register_at_fork"):  # another thread may hold the lock at the moment of a fork
    os.register_at_fork(after_in_child=cache._reset)
