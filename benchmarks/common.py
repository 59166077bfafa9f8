"""What the benchmarks share: where the labelled audio is, and how time is measured."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path


def shared(*parts: str) -> Path:
    """A path in the folder of reference material: $MIRPY_SHARED, or `shared` beside the clone."""
    root = Path(os.environ.get("MIRPY_SHARED", Path(__file__).resolve().parents[2] / "shared"))
    if not root.is_dir():
        sys.exit(f"No reference material in {root}. Set MIRPY_SHARED to its folder.")
    return root.joinpath(*parts)


def best_time(work: Callable[[], object], repeats: int = 7) -> float:
    """The shortest of `repeats` runs in seconds, after one run to warm up. No result is reused."""
    from operators.graph import cache

    times = []
    for _ in range(repeats + 1):
        cache.clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times[1:])
