"""Accuracy on labelled music, beside the peers.

A clip with no answer counts as wrong, and in a correlation as the median.
Name the parts to run (tempo, beats, onsets, separation, clusters, ratings), or none for all.
"""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import librosa
import mir_eval
import numpy as np
import pandas as pd

import mirpy as mp
from benchmarks.common import on_each, shared, table
from benchmarks.fit_tempo import accuracy
from mirpy.speed.features import build
from mirpy.speed.options import TempoOptions


def load(path: Path, rate: int | None = None) -> tuple[np.ndarray, float]:
    return librosa.load(path, sr=rate)


def librosa_tempo(path: Path) -> float:
    return float(librosa.feature.tempo(y=load(path, 22050)[0])[0])


def essentia_rhythm(path: Path) -> tuple:
    import essentia

    essentia.log.infoActive = False
    from essentia.standard import RhythmExtractor2013

    return RhythmExtractor2013()(load(path, 44100)[0])


def essentia_tempo(path: Path) -> float:
    return float(essentia_rhythm(path)[0])


def essentia_beats(path: Path) -> np.ndarray:
    return essentia_rhythm(path)[1].astype(float)


def librosa_beats(path: Path) -> np.ndarray:
    return librosa.beat.beat_track(y=load(path, 22050)[0], units="time", trim=False)[1]


def librosa_onsets(path: Path) -> np.ndarray:
    return librosa.onset.onset_detect(y=load(path, 22050)[0], units="time")


def librosa_density(path: Path) -> float:
    return len(librosa_onsets(path)) / librosa.get_duration(path=path)


def files(rows: list[dict[str, str]]) -> list[Path]:
    return [shared("data", row["file"]) for row in rows]


def tempo() -> None:
    print("Tempo within 4 % / allowing factors of 2 and 3")
    rows = table("tempo.csv")
    methods = {
        "perceived_tempo (fitted here)": mp.perceived_tempo,
        "the same, the papers' method": partial(mp.perceived_tempo, tempo_method="paper"),
        "tempo": mp.tempo,
        "librosa": librosa_tempo,
    }
    if find_spec("essentia"):
        methods["Essentia"] = essentia_tempo
    true = np.array([float(row["bpm"]) for row in rows])
    for name, method in methods.items():
        print(f"  {name:32}", accuracy(np.array(on_each(method, files(rows))), true))


def beats() -> None:
    print("Mean beat F within 70 ms, over whole clips; 'all' leaves out spcup_team")
    rows = table("beats.csv")
    true = [np.array(row["beats"].split(), float) for row in rows]
    methods = {"beats (tuned here)": mp.beats, "librosa": librosa_beats}
    if find_spec("essentia"):
        methods["Essentia"] = essentia_beats
    librosa_beats(files(rows)[0])  # two processes that compile its kernels at once spoil its cache
    for name, method in methods.items():
        scores = map(mir_eval.beat.f_measure, true, on_each(method, files(rows)))
        found = pd.DataFrame(rows).assign(f=list(scores))
        overall = found.f[found.set != "spcup_team"].mean()
        print(f"  {name:32} all {overall:.3f}", found.groupby("set").f.mean().round(3).to_dict())


def onsets() -> None:
    print("Mean onset F within 50 ms")
    rows = table("onsets.csv")
    true = [np.array(row["onsets"].split(), float) for row in rows]
    papers = partial(mp.onsets, detector="harmonic")
    for name, method in {
        "onsets": mp.onsets,
        "the papers' harmonic": papers,
        "librosa": librosa_onsets,
    }.items():
        scores = map(f_measure, true, on_each(method, files(rows)))
        means = pd.DataFrame(rows).assign(f=list(scores)).groupby("set").f.mean()
        print(f"  {name:32}", means.round(3).to_dict())


def f_measure(true: np.ndarray, found: np.ndarray) -> float:
    return mir_eval.onset.f_measure(np.sort(true), found)[0] if len(found) else 0.0


def separation_scores(track: str) -> list[float]:
    (drums, rate), (mix, _) = (
        load(shared("data", "drums", f"{track}_{p}.ogg")) for p in ("drums", "mix")
    )
    parts = [mp.hpss(mp.Audio(mix, rate), separation=stages).percussive for stages in (2, 1)]
    errors = [np.asarray(part) - drums for part in (*parts, librosa.effects.hpss(mix)[1])]
    return [10 * np.log10(np.sum(drums**2) / np.sum(error**2)) for error in errors]


def separation() -> None:
    print("The percussive part against the drums, mean dB")
    scores = np.mean(
        on_each(separation_scores, sorted({row["track"] for row in table("drums.csv")})), axis=0
    )
    for name, score in zip(["hpss", "its first stage", "librosa"], scores, strict=True):
        print(f"  {name:32} {score:.2f}")


def clusters() -> None:
    print("The best cluster for each drum on the drum tracks, mean F")
    hits, scores = pd.read_csv(shared("data", "drums.csv")), []
    for track, own in hits.groupby("track"):
        path = shared("data", "drums", f"{track}_drums.ogg")
        found = build(path, TempoOptions, {}, lambda pipeline, _: pipeline.clusters).compute()
        true = {drum: own.seconds[own.drum == drum].to_numpy() for drum in ("KD", "SD")}
        scores.append(
            {
                drum: max(f_measure(times, found.times[row > 0]) for row in found.values)
                for drum, times in true.items()
            }
        )
    print("  kick {KD:.3f}, snare {SD:.3f}".format(**pd.DataFrame(scores).mean()))


def spearman(rating: str, methods: dict[str, Callable[[Path], float]]) -> None:
    print(f"Spearman with {rating}")
    rows = [row for row in table("ratings.csv") if row[rating]]
    rated = pd.DataFrame(rows).astype({rating: float})
    for name, method in methods.items():
        values = pd.Series(on_each(method, files(rows)))
        by_set = {
            key: float(
                round(values.fillna(values.median())[part.index].corr(part[rating], "spearman"), 3)
            )
            for key, part in rated.groupby("set")
        }
        print(f"  {name:32} {by_set}, {values.isna().sum()} without an answer")


def log_mel_clarity(path: Path) -> float:
    """The plainest rival: the highest autocorrelation of librosa's onset curve, 40 to 200 BPM."""
    curve = librosa.onset.onset_strength(y=load(path, 22050)[0], hop_length=220)
    repeats = librosa.autocorrelate(curve - curve.mean())
    return float(repeats[30:151].max() / repeats[0])


def ratings() -> None:
    print('The "listeners" models are fitted to these clips: fit_listeners cross-validates them.')
    speeds = {f"speed {m}": partial(mp.speed, model=m) for m in ("paper5", "paper8", "listeners")}
    spearman(
        "speed",
        speeds | {"eventdensity": mp.eventdensity, "librosa onsets a second": librosa_density},
    )
    clarities = {
        "default": mp.pulseclarity,
        **{
            f"paper, {n} factors": partial(mp.pulseclarity, model="paper", factors=n)
            for n in (1, 2, 3)
        },
        "listeners": partial(mp.pulseclarity, model="listeners"),
        "librosa onset autocorrelation": log_mel_clarity,
    }
    spearman("steady_beat", clarities)


PARTS = {part.__name__: part for part in (tempo, beats, onsets, separation, clusters, ratings)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", mp.MirpyWarning)
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown part {unknown}.\n{__doc__}")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
