"""The whole pulse-clarity sweep: equal to its paths run alone, faster, and informative on music."""

import sys
import time
import warnings

import numpy as np

import mirpy as mp
from benchmarks.common import best_time, music, shared

CLIPS = 50


def one_by_one() -> bool:
    audio = mp.Audio(music(5), 44100)
    together = best_time(lambda: mp.sweep(audio, "pulseclarity"))
    swept = mp.sweep(audio, "pulseclarity").iloc[0]
    mp.cache.limit = 0
    start = time.perf_counter()
    alone = [float(path.node.bind(audio)) for path in mp.paths("pulseclarity").values()]
    apart = time.perf_counter() - start
    equal = np.isclose(swept, alone, rtol=1e-9, atol=0, equal_nan=True)
    print(f"{equal.sum()} of {len(equal)} columns equal their path computed alone")
    print(f"together {together:.2f} s, one by one {apart:.0f} s: a gain of {apart / together:.0f}")
    return bool(equal.all())


def on_music() -> bool:
    files = sorted(shared("data", "music").rglob("*.ogg"))
    chosen = np.random.default_rng(0).choice(len(files), CLIPS, replace=False)
    table = mp.sweep([files[i] for i in chosen], "pulseclarity")
    useless = table.columns[table.nunique() < 2]
    print(f"on {CLIPS} clips: {len(useless)} columns constant or always NaN {list(useless[:9])}")
    print(f"{table.isna().to_numpy().mean():.3%} of the values are NaN")
    return useless.empty


if __name__ == "__main__":
    warnings.simplefilter("ignore", mp.MirpyWarning)
    sys.exit(not all([on_music(), one_by_one()]))
