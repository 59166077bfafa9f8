"""What the benchmarks share: where the labelled audio is, and how time is measured."""

import csv
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np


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


def music(seconds: float) -> np.ndarray:
    """Real music at 44.1 kHz in float32, as librosa would load it; repeated if it is too short."""
    import soundfile

    with shared("data", "tempo.csv").open() as table:
        files = [row["file"] for row in csv.DictReader(table) if row["set"] == "spcup"]
    samples, rate = soundfile.read(shared("data", files[0]), dtype="float32")
    assert rate == 44100
    return np.resize(samples, round(seconds * rate))
