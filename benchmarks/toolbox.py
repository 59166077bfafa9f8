"""Timbre and tonality beside librosa, and an hour of the set after Alluri et al. In CPU time."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import mirpy as mp
from benchmarks.common import music, verdict
from benchmarks.processes import PEAK, RATE, recording

SEVEN = ("rms", "zerocross", "centroid", "spread", "rolloff", "flatness", "mfcc")
FRAME, HOP, POINTS = 2205, 1102, 4096  # samples: the toolbox's frames, and their transform
REPEATS = 9


def seven(samples: np.ndarray) -> object:
    audio = mp.Audio(samples, RATE)
    return mp.compute(*(getattr(mp, name).node(audio, "Frame") for name in SEVEN))


def librosas_seven(samples: np.ndarray) -> object:
    from librosa import feature, power_to_db, stft

    frames = {"hop_length": HOP, "center": False}
    spectra = np.abs(stft(samples, n_fft=POINTS, win_length=FRAME, window="hamming", **frames))
    centroid = feature.spectral_centroid(S=spectra, sr=RATE)
    bands = feature.melspectrogram(S=spectra**2, sr=RATE, n_mels=40)
    return (
        feature.rms(y=samples, frame_length=FRAME, **frames),
        feature.zero_crossing_rate(samples, frame_length=FRAME, **frames),
        centroid,
        feature.spectral_bandwidth(S=spectra, sr=RATE, centroid=centroid),
        feature.spectral_rolloff(S=spectra, sr=RATE),
        feature.spectral_flatness(S=spectra),
        feature.mfcc(S=power_to_db(bands), n_mfcc=13),
    )


def cpu_times(*works: Callable[[], object]) -> list[float]:
    """The best seconds of each. They take turns, so that a busy spell slows all alike."""
    times = np.empty((REPEATS + 1, len(works)))
    for turn, place in np.ndindex(times.shape):
        mp.cache.clear()
        start = time.process_time()
        works[place]()
        times[turn, place] = time.process_time() - start
    return times[1:].min(axis=0).tolist()


def beside_librosa() -> bool:
    samples = music(30)
    theirs, ours, whole = cpu_times(
        lambda: librosas_seven(samples),
        lambda: seven(samples),
        lambda: mp.mirfeatures(mp.Audio(samples, RATE)),
    )
    both = f"{1000 * ours:.0f} ms against {1000 * theirs:.0f} ms"
    return verdict(
        "seven features, librosa's time over ours", theirs / ours, "×", 3, both, least=True
    ) & verdict("mirfeatures over librosa's seven", whole / theirs, "×", 5, f"{whole:.2f} s")


def alluri(path: Path) -> tuple[float, float]:
    """Seconds, without start-up or loading kernels, and the peak megabytes of the process."""
    code = (
        "import time, mirpy as mp\n"
        "run = lambda f: mp.extract([f], 'alluri2012', statistics='Mean', workers=0)\n"
        f"run(mp.Audio({str(path)!r}, duration=6)); start = time.process_time()\n"
        f"assert run({str(path)!r}).select_dtypes(float).count().sum() == 25\n"
        f"print(time.process_time() - start); {PEAK}"
    )
    output = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout
    seconds, peak = output.split()
    return float(seconds), int(peak) * 1024 / 1e6


def an_hour() -> bool:
    with TemporaryDirectory() as folder:
        (before, _), (after, peak) = (alluri(recording(folder, length)) for length in (360, 3600))
    return verdict("alluri2012, 1 hour", peak, "MB", 600, f"{after:.0f} s") & verdict(
        "  time from 6 to 60 minutes", after / before, "×", 12
    )


def main() -> bool:
    return beside_librosa() & an_hour()
