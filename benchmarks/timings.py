"""Warm times within one process.

A floor is work that the method cannot avoid, done bare: its FFTs in cache-sized float32 batches, or
its multiplications at the rate of a dot product in the first-level cache.
"""

from collections.abc import Callable
from functools import partial

import librosa
import numpy as np
import pandas as pd
from scipy import fft
from scipy.ndimage import median_filter

import mirpy as mp
from benchmarks.common import best_time, music, race, verdict
from operators.kernels.medians import running_median

RATE = 44100
FILTER = 20  # multiplications for a sample in a band: five in each of four sections
# MIRtoolbox 1.8.1 under GNU Octave 7.3 on this kind of machine, in seconds, as stated with its
# reference values. They are not measured here.
TOOLBOX = {"default": 1.54, "Klapuri": 10.4, "Pitch": 46.0, "one path of 5 s": 0.46}


def ffts(count: float, size: int, dtype: type = np.float32) -> float:
    batch = np.random.default_rng(0).random((max(8, 2**16 // size), size)).astype(dtype)
    transform = fft.fft if np.iscomplexobj(batch) else fft.rfft
    return best_time(lambda: transform(batch), 30) * count / len(batch)


def products(count: float) -> float:
    rows = np.ones((2, 2048))
    extra = best_time(lambda: rows[0] @ rows[1], 999) - best_time(
        lambda: rows[0, :1] @ rows[1, :1], 999
    )
    return max(extra, 1e-7) / 2048 * count


def separation_floor(rate: int) -> float:
    """Of 30 s: the STFT there and back, and the long and the short FFTs of the CQT likewise."""
    long = ffts(30 / 10.24, 1024 * fft.next_fast_len(rate // 100, real=True))
    return 2 * (
        ffts(30 / 0.02, 4 * fft.next_fast_len(rate // 50, real=True))
        + long
        + ffts(555 * 3, 1024, np.complex64)
    )


def show(what: str, seconds: float, least: float, floor: float, peer: str, theirs: float) -> bool:
    remark = f"{seconds * 1e3:.4g} ms, {seconds / floor:.1f} × its floor; {theirs * 1e3:.4g} ms"
    return verdict(f"{what}, over {peer}", theirs / seconds, "×", least, remark, least=True)


def contenders(y: np.ndarray) -> dict[str, Callable[[], object]]:
    audio = mp.Audio(y, RATE)
    return {
        "onset_strength": lambda: librosa.onset.onset_strength(y=y, sr=RATE),
        "default": partial(mp.pulseclarity, audio),
        "Klapuri": partial(mp.pulseclarity, audio, "Min", "Klapuri99"),
        "Pitch": partial(mp.pulseclarity, audio, "Pitch"),
        "listeners2": partial(mp.pulseclarity, audio, model="listeners2"),
        "stft": lambda: librosa.stft(y, n_fft=8192, win_length=4410, hop_length=441),
        "sweep": partial(mp.sweep, mp.Audio(y[: 5 * RATE], RATE)),
        "librosa's hpss": lambda: librosa.effects.hpss(y),
        "hpss": lambda: mp.compute(*mp.hpss(audio)),
        "speed": partial(mp.speed, audio),
        "speed curve": partial(mp.speed, audio, frame=10),
        "tempo": partial(mp.perceived_tempo, audio),
        "tempo curve": partial(mp.perceived_tempo, audio, frame=10),
        "beats": partial(mp.beats, audio),
    }


def clarity(times: dict[str, float]) -> list[bool]:
    cases = {  # the target, the floor and the peer
        "default": (5, products(3 * 4410 * 3000), "onset_strength"),  # 3 for each framed sample
        "Klapuri": (10, products(20 * FILTER * 30 * RATE), "librosa's hpss"),
        "Pitch": (5, ffts(9000, 2046), "librosa's hpss"),
    }
    print("MIRtoolbox under Octave, in seconds:", TOOLBOX)
    return [
        *(show(name, times[name], *case, times[case[-1]]) for name, case in cases.items()),
        verdict("listeners2", times["listeners2"], "s", 0.4),
    ]


def sweep(times: dict[str, float]) -> bool:
    spectra = ffts(8400, 2048) + ffts(505, 8192) + ffts(1500, 2046)
    autocorrelations = ffts(6 * 4917, 720) + ffts(12 * 59, 18432, np.float64)
    floor = spectra + autocorrelations + products(46 * FILTER * 5 * RATE)
    ours, theirs = times["sweep"], times["stft"]
    remark = f"{ours * 1e3:.4g} ms, {ours / floor:.1f} × its floor; {theirs * 1e3:.4g} ms"
    return verdict("sweep of 5 s, in librosa's STFTs of 30 s", ours / theirs, "×", 2.7, remark)


def speed(times: dict[str, float]) -> list[bool]:
    fluxes = ffts(12000, 1024) + ffts(3000, 2048) + ffts(484 * 6 + 245 * 3, 1024, np.complex64)
    peer = "librosa's hpss", times["librosa's hpss"]
    costs = (("beats", "tempo", 1.3), ("tempo curve", "tempo", 2), ("speed curve", "speed", 2))
    return [
        show("hpss", times["hpss"], 18, separation_floor(RATE), *peer),
        show("speed", times["speed"], 13, separation_floor(25600) + fluxes, *peer),
        *(
            verdict(
                f"{more} against {one}", times[more] / times[one], "×", most, f"{times[more]:.3f} s"
            )
            for more, one, most in costs
        ),
    ]


def main() -> bool:
    y = music(30)
    times = race(contenders(y))
    print("30 s at 44.1 kHz, unless it says otherwise")
    met = [*clarity(times), sweep(times), *speed(times)]
    return all([*met, *medians(np.abs(librosa.stft(y, n_fft=4096))), *silence(y), fitting()])


def medians(spectrogram: np.ndarray) -> list[bool]:
    met = []
    for axis, (name, window) in enumerate({"frequency": (17, 1), "time": (1, 17)}.items()):
        assert np.array_equal(
            running_median(spectrogram, 17, axis), median_filter(spectrogram, window)
        )
        ours = best_time(lambda axis=axis: running_median(spectrogram, 17, axis))
        theirs = best_time(lambda window=window: median_filter(spectrogram, window), 1)
        floor = best_time(spectrogram.T.copy)  # to read and write every value once
        met.append(show(f"median of 17 across {name}", ours, 30, floor, "scipy", theirs))
    return met


def silence(y: np.ndarray) -> list[bool]:
    """Recursive filters that decay into denormal numbers would be many times slower."""
    click = np.zeros_like(y)
    click[1000] = 1
    calls = {
        "Klapuri99": lambda a: mp.pulseclarity(a, "Min", "Klapuri99"),
        "Pitch": lambda a: mp.pulseclarity(a, "Pitch"),
        "tempo": mp.tempo,
        "speed": mp.speed,
    }
    met = []
    for name, call in calls.items():
        times = [
            [best_time(lambda x=x, call=call: call(mp.Audio(x, RATE)), 1) for x in (click, y)]
            for _ in range(5)
        ]
        quiet, loud = np.min(times, axis=0)
        met.append(
            verdict(
                f"{name}: click and silence over music",
                quiet / loud,
                "×",
                1.1,
                "1, and a tenth for timing noise",
            )
        )
    return met


def fitting() -> bool:
    table = pd.DataFrame(np.random.default_rng(0).lognormal(size=(100, 3561))).rename(index=str)
    seconds = best_time(lambda: mp.fit_ratings(table, table[1] + table[2]), 1)
    return verdict("fit of 100 clips by 3,561 predictors", seconds, "s", 4)
