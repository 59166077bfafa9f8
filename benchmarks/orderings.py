"""What a measure of clarity must do to real music, for which no ratings are needed."""

from pathlib import Path

import numpy as np
import pandas as pd
import soundfile
import soxr
from scipy.signal import fftconvolve

import mirpy as mp
from benchmarks.common import on_each, shared, table

RATE, SECONDS = 22050, 20
MEASURES = {
    "listeners2": {"model": "listeners2"},
    "listeners": {"model": "listeners"},
    "default": {},
}


def load(path: Path) -> np.ndarray:
    samples, rate = soundfile.read(path)
    return soxr.resample(samples, rate, RATE)[: SECONDS * RATE] / samples.std() / 20


def jittered(samples: np.ndarray) -> np.ndarray:
    """Pieces of 0.3 s, each moved by about 50 ms."""
    random, size, result = np.random.default_rng(0), int(0.3 * RATE), np.zeros(len(samples))
    for start in range(0, len(samples) - size, size // 2):
        moved = int(np.clip(start + random.normal(0, 0.05 * RATE), 0, len(samples) - size))
        result[start : start + size] += np.hanning(size) * samples[moved : moved + size]
    return result


def blurred(samples: np.ndarray) -> np.ndarray:
    """Only the reverberation of a room, which swells for 0.1 s."""
    t = np.arange(RATE) / RATE
    room = np.random.default_rng(0).standard_normal(RATE) * t * np.exp(-t / 0.1)
    return fftconvolve(samples, room / np.linalg.norm(room))[: len(samples)]


def scores(paths: tuple[Path, Path]) -> pd.DataFrame:
    music, other = map(load, paths)
    versions = {
        "as it is": music,
        "jittered": jittered(music),
        "blurred": blurred(music),
        "mixed": music + np.resize(other, len(music)),
        "60 dB softer": music / 1000,
        **{f"5 s {n}": part for n, part in enumerate(np.array_split(music, SECONDS // 5))},
    }
    audio = {name: mp.Audio(samples, RATE) for name, samples in versions.items()}
    audio["at 16 kHz"] = mp.Audio(soxr.resample(music, RATE, 16000), 16000)
    return pd.DataFrame(
        {
            measure: {name: mp.pulseclarity(each, **keywords) for name, each in audio.items()}
            for measure, keywords in MEASURES.items()
        }
    )


def main() -> None:
    paths = [shared("data", row["file"]) for row in table("tempo.csv")]
    paths = [path for path in paths if soundfile.info(path).duration >= SECONDS][::2]
    found = on_each(scores, zip(paths, paths[1:] + paths[:1], strict=True))
    print(f"{len(paths)} clips of {SECONDS} s")
    for measure in MEASURES:
        x = pd.DataFrame([each[measure] for each in found])
        plain, mixed = (
            x["as it is"],
            x["mixed"] < np.maximum(x["as it is"], np.roll(x["as it is"], -1)),
        )
        print(f"{measure}: SD {plain.std():.2f}")
        print(
            "  lower if",
            {name: f"{(x[name] < plain).mean():.0%}" for name in ("jittered", "blurred")},
        )
        print(f"  a mix is below the clearer of its two pieces in {mixed.mean():.0%}")
        for name in ("60 dB softer", "at 16 kHz"):
            print(f"  {name}: off by at most {(x[name] - plain).abs().max():.3f}")
        shift = (x.filter(like="5 s").mean(axis=1) - plain).mean()
        print(f"  excerpts of 5 s: {shift:+.2f} on average")


if __name__ == "__main__":
    main()
