"""Fit the model "listeners2", and score it on held-out clips. Add ``--write`` to store it.

The model is the plain mean of the standardised `TERMS`. The other candidates were left out after a
look at their scores, so that choice is repeated inside each fold: `choose` sees all of `REASONS`.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

import mirpy as mp
from benchmarks.accuracy import log_mel_clarity
from benchmarks.common import measure, on_each, shared, store
from mirpy.clarity.models import pulse_terms
from mirpy.speed.features import feature_nodes
from operators.periodicity.pulse import LABELS, TERMS
from operators.periodicity.pulse_rating import HIGHEST, LOWEST, rating

FOLDS, INNER_FOLDS, REPEATS, RESAMPLES = 10, 5, 10, 2000
BARS = (0.0, 0.2, 0.4, 0.5)  # how well a term must correlate in each set; the inner folds choose

# Every candidate should rise with clarity.
REASONS = {
    "flux periodicity": "new partials arrive at a steady period",
    "bands periodicity": "so does loudness, in broad bands that ignore pitch",
    "mel periodicity": "so do soft sounds beside loud ones, over a wide range of levels",
    "notes periodicity": "so do new notes, without the flutter of held ones",
    "comb": "a beat repeats at its multiples too, and a chance peak does not",
    "depth": "between the beats nothing happens, as in the 2008 paper's best predictor",
    "spread": "a metre shows at many lags",
    "peakedness": "a pulse is a few sharp lines in the spectrum of the flux",
    "periodic size": "what repeats must be loud enough to be heard",
    "sharpness": "sharp attacks mark time more exactly than soft ones",
    "lasting periodicity": "a clear pulse holds its period for many seconds",
    "lasting comb": "and so does its metre",
    "percussive events": "drums make a pulse plain",
    "Klapuri99": "the 2008 paper's best predictor itself",
    "beat fit": "a beat tracker's confidence predicts clarity (Pironio et al. 2021)",
    "weak beats": "a clear pulse has no empty beats",
    "even beats": "and its intervals are alike",
}
PEERS = ("default", "Klapuri99", "listeners", "librosa")


def measured(path: Path) -> dict[str, float]:
    audio = mp.Audio(path)
    terms, beats = mp.compute(pulse_terms(audio), mp.beats.node(audio))
    nodes = {
        "percussive events": feature_nodes(audio)["perceptual_density"],
        "Klapuri99": mp.pulseclarity.node(audio, "Min", "Klapuri99"),
        "default": mp.pulseclarity.node(audio),
        "listeners": mp.pulseclarity.node(audio, model="listeners"),
    }
    found = dict(zip(LABELS, terms.values, strict=True)) | measure(nodes)
    if beats.width > 3:
        changes = np.abs(np.diff(np.log(np.diff(beats.times))))
        found["beat fit"], found["weak beats"] = (
            beats.values.mean(),
            np.quantile(beats.values, 0.25),
        )
        found["even beats"] = -np.log(changes.mean() + 0.01)
    return found | {"librosa": log_mel_clarity(path)}


def rated() -> pd.DataFrame:
    songs = pd.read_csv(shared("data", "ratings.csv")).rename(columns={"steady_beat": "clarity"})
    clips = pd.concat([pd.read_csv(shared("data", "ratings_more.csv")), songs], ignore_index=True)
    clips = clips.dropna(subset="clarity").reset_index()
    values = pd.DataFrame(on_each(measured, [shared("data", file) for file in clips.file]))
    return values.fillna(values.median()).assign(y=clips.clarity, set=clips.set)


def centred(clips: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return clips[columns] - clips.groupby("set")[columns].transform("mean")


def fit(clips: pd.DataFrame, terms: list[str]) -> tuple[pd.Series, float]:
    """Equal standardised weights, and one slope. The scale is that of the film music, if any."""
    weights = 1 / centred(clips, terms).std()
    clips = clips.assign(score=clips[terms] @ weights)
    film = clips[clips.set == "soundtracks"]
    odds = np.log((film.y - LOWEST) / (HIGHEST - film.y)) if len(film) else pd.Series([-1, 1])
    within = centred(clips, ["score", "y"])
    within["y"] /= within.groupby(clips.set).y.transform("std")
    slope = np.polyfit(within.score, within.y, 1)[0] * odds.std()
    return slope * weights, odds.mean() - slope * (film if len(film) else clips).score.mean()


def predict(clips: pd.DataFrame, weights: pd.Series, intercept: float) -> np.ndarray:
    return rating(
        (clips[weights.index] @ weights).to_numpy() + intercept, clips[[*LABELS]].T.values
    )


def passing(clips: pd.DataFrame, bar: float) -> list[str]:
    least = pd.concat(
        [part[[*REASONS]].corrwith(part.y) for _, part in clips.groupby("set")], axis=1
    ).min(axis=1)
    return [*least.index[least >= min(bar, least.max())]]


def held_out(clips: pd.DataFrame, folds: np.ndarray, select) -> pd.Series:
    guesses = pd.Series(np.nan, clips.index)
    for held in folds == np.unique(folds)[:, None]:
        guesses[held] = predict(clips[held], *fit(clips[~held], select(clips[~held])))
    return guesses


def by_set(clips: pd.DataFrame, guesses: pd.Series) -> pd.Series:
    return pd.Series({name: guesses.corr(y, "spearman") for name, y in clips.groupby("set").y})


def choose(clips: pd.DataFrame) -> list[str]:
    """The candidates that pass the bar which does best in folds of these clips alone."""
    folds = np.arange(len(clips)) % INNER_FOLDS

    def merit(bar: float) -> float:
        return by_set(clips, held_out(clips, folds, lambda part: passing(part, bar))).mean()

    return passing(clips, max(BARS, key=merit))


def show(name: str, clips: pd.DataFrame, *guesses: pd.Series) -> None:
    """Spearman in each set, with a 95 % interval from resampling clips; mean over the repeats."""
    cells, random = [], np.random.default_rng(0)
    for _, part in clips.groupby("set"):
        own, y = [each[part.index].to_numpy() for each in guesses], part.y.to_numpy()
        picks = random.integers(len(y), size=(RESAMPLES, len(y)))
        again = [spearmanr(own[n % len(own)][pick], y[pick])[0] for n, pick in enumerate(picks)]
        low, high = np.percentile(again, [2.5, 97.5])
        cells.append(f"{np.mean([spearmanr(x, y)[0] for x in own]):.2f} ({low:.2f} to {high:.2f})")
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main(write: str = "") -> None:
    clips = rated()
    print("Spearman in", ", ".join(sorted(set(clips.set))))
    for name in REASONS:
        print(f"  {name:20}", by_set(clips, clips[name]).round(2).tolist())
    sets = clips.set.to_numpy()
    shuffles = [np.random.default_rng(n).permutation(len(clips)) % FOLDS for n in range(REPEATS)]
    show("terms chosen without the set", clips, held_out(clips, sets, choose))
    show("nested", clips, *(held_out(clips, folds, choose) for folds in shuffles))
    show("its own terms, set held out", clips, held_out(clips, sets, lambda _: [*TERMS]))
    for name in PEERS:
        show(name, clips, clips[name])
    weights, intercept = fit(clips, [*TERMS])
    errors = (predict(clips, weights, intercept) - clips.y)[clips.set == "soundtracks"]
    print(f"On the film music, the RMS error is {np.sqrt(np.mean(errors**2)):.2f} points.")
    if write == "--write":
        fitted = {"weights": weights.round(5).to_dict(), "intercept": round(intercept, 5)}
        store("clarity_listeners2", "fit_listeners2 --write", fitted)


if __name__ == "__main__":
    main(*sys.argv[1:])
