"""What the benchmarks share: where the labelled audio is, and how time is measured."""

import csv
import json
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from operators.graph import Node, cache, compute


def shared(*parts: str) -> Path:
    """A path in the folder of reference material: $MIRPY_SHARED, or `shared` beside the clone."""
    root = Path(os.environ.get("MIRPY_SHARED", Path(__file__).resolve().parents[2] / "shared"))
    if not root.is_dir():
        sys.exit(f"No reference material in {root}. Set MIRPY_SHARED to its folder.")
    return root.joinpath(*parts)


def best_time(work: Callable[[], object], repeats: int = 7) -> float:
    """The shortest of `repeats` runs in seconds, after one run to warm up. No result is reused."""
    times = []
    for _ in range(repeats + 1):
        cache.clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times[1:])


def race(works: dict[str, Callable[[], object]], rounds: int = 6) -> dict[str, float]:
    """`best_time` of each, taken in turns, so that a busy spell of the machine hits all alike."""
    times = [[best_time(work, 1) for work in works.values()] for _ in range(rounds)]
    return dict(zip(works, np.min(times, axis=0).tolist(), strict=True))


def music(seconds: float) -> np.ndarray:
    """Real music at 44.1 kHz in float32, as librosa would load it; repeated if it is too short."""
    import soundfile

    files = [row["file"] for row in table("tempo.csv") if row["set"] == "spcup"]
    samples, rate = soundfile.read(shared("data", files[0]), dtype="float32")
    assert rate == 44100
    return np.resize(samples, round(seconds * rate))


def table(name: str) -> list[dict[str, str]]:
    """The rows of one of the tables of labels."""
    with shared("data", name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def on_each(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    """`work` of each item, on every core, without mirpy's warnings."""
    with ProcessPoolExecutor(initializer=warnings.simplefilter, initargs=("ignore",)) as pool:
        return list(pool.map(work, items, chunksize=4))


def store(name: str, script: str, fitted: dict[str, Any]) -> None:
    """Write fitted constants into the package."""
    path = Path(__file__).resolve().parents[1] / "mirpy" / "fitted" / f"{name}.json"
    text = json.dumps({"written by": f"python -m benchmarks.{script}", **fitted}, indent=2)
    path.write_text(text + "\n", "utf-8")
    print(f"wrote {path.name}")


def all_clips() -> list[Path]:
    """The clips that have a tempo or a rating: music, where the onset set has single notes too."""
    return [shared("data", row["file"]) for row in table("tempo.csv") + table("ratings.csv")]


def measure(nodes: dict[str, Node]) -> dict[str, float]:
    """Single values by name, computed together."""
    return dict(zip(nodes, map(float, compute(*nodes.values())), strict=True))


def verdict(
    what: str, value: float, unit: str, limit: float, remark: str = "", *, least: bool = False
) -> bool:
    """Print a figure beside its target: at most `limit`, or with `least` at least."""
    is_met = value >= limit if least else value <= limit
    target = f"{'≥' if least else '≤'} {limit:.4g}"
    print(
        f"{'ok  ' if is_met else 'MISS'} {what:42} {value:8.4g} {unit:3} {target:10} {remark}",
        flush=True,
    )
    return is_met
