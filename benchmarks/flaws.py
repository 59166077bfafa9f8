"""How far flaws that are added to real music move our own estimates."""

from pathlib import Path

import numpy as np
import pandas as pd
import soundfile

import mirpy as mp
from benchmarks.common import all_clips, measure, on_each

EVERY = 10  # one clip in so many
PEAK = 0.05  # of the music, so that a click is far louder


def estimates(samples: np.ndarray, rate: int) -> pd.Series:
    audio = mp.Audio(samples, rate)
    nodes = {f"speed {name}": mp.speed.node(audio, model=name) for name in ("paper5", "listeners")}
    return pd.Series(measure(nodes | {"clarity": mp.pulseclarity.node(audio, model="listeners")}))


def changes(path: Path) -> pd.DataFrame:
    samples, rate = soundfile.read(path)
    music = samples[: 12 * rate] * PEAK / np.abs(samples).max()
    dither = np.random.default_rng(0).normal(0, 3e-5, 5 * rate)
    clicked = music.copy()
    clicked[len(music) // 2 :][: rate // 500] = 0.95
    flawed = {
        "a click of 2 ms": clicked,
        "an offset of 0.2": music + 0.2,
        "10 s of silence after": np.r_[music, np.zeros(10 * rate)],
        "5 s of dither on both sides": np.r_[dither, music, dither],
    }
    clean = estimates(music, rate)
    return pd.DataFrame({k: (estimates(v, rate) - clean).abs() for k, v in flawed.items()}).T


if __name__ == "__main__":
    moved = pd.concat(on_each(changes, all_clips()[::EVERY]))
    print("Median change", moved.groupby(level=0).median().round(3), sep="\n")
    print("Share within 0.2", (moved <= 0.2).groupby(level=0).mean().round(2), sep="\n")
