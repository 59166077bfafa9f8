"""Fit the judge that chooses the metrical level, and score it with each whole data set held out.

In each fold the filters' exponents are fitted anew too. A clip weighs more the rarer its tempo is
among those fitted to, since each set has its own habits of labelling. Add ``--write`` to store it.
"""

import itertools
import sys
from functools import cache

import numpy as np
from scipy.optimize import minimize

import mirpy as mp
from benchmarks.common import on_each, store
from benchmarks.fit_tempo import HOPELESS, OCTAVES, accuracy, fit, labelled_and_loops
from mirpy.speed.features import build
from mirpy.speed.options import TempoOptions
from mirpy.synthesis import loop, riff
from operators.tempo.filters import BEATS
from operators.tempo.levels import MOST_CANDIDATES, candidates, judged, traits

RIDGE, FREE = 10.0, 0.1  # on the traits of the accents; on the log odds, the octave and the kick
USUAL, BREADTH, NEAR = 118.0, 0.7, 0.15  # the tempi weighted towards: BPM and octaves; a kernel's
RIFF_TEMPI, RIFF_LEVELS = (100, 108, 116, 124, 132, 144, 152), (0.5, 1.0, 1.5, 2.0)
BREAK_TEMPI, BREAK = (166, 170, 176), "kh h sh h h kh sh h"  # as in drum and bass


def analysed(audio: mp.Audio) -> tuple[np.ndarray, mp.Signal]:
    pipeline = build(audio, TempoOptions, {}, lambda pipeline, _: pipeline)
    accents, *filters = mp.compute(pipeline.accents, *pipeline.tempo_filters("extended").values())
    return np.array([*map(np.log, filters), OCTAVES, OCTAVES**2]).T, accents


def fit_judge(x: np.ndarray, is_right: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """A conditional logit on ``(clips, candidates, terms)``, drawn towards the log odds alone."""
    start, ridge = np.eye(x.shape[2])[0], np.full(x.shape[2], RIDGE)
    ridge[[0, 1, 2, -1]] = FREE

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = np.exp((scores := x @ weights) - scores.max(axis=1, keepdims=True))
        odds /= odds.sum(axis=1, keepdims=True)
        right = (odds * is_right).sum(axis=1, keepdims=True)
        slope = np.tensordot(counts[:, None] * odds * (right - is_right) / (right + HOPELESS), x, 2)
        away = weights - start
        return ridge @ away**2 / 2 - counts @ np.log(right[:, 0] + HOPELESS), slope + ridge * away

    return minimize(loss, start, jac=True, method="L-BFGS-B").x


def rarity(tempi: np.ndarray, is_fitted: np.ndarray) -> np.ndarray:
    octaves = np.log2(tempi / USUAL)
    crowd = np.exp(-0.5 * ((octaves[:, None] - octaves[is_fitted]) / NEAR) ** 2).sum(axis=1) + 3
    counts = np.exp(-0.5 * (octaves / BREADTH) ** 2) / crowd
    return counts / counts[is_fitted].mean()


def main(write: str = "") -> None:
    clips = labelled_and_loops()
    riffs = itertools.product(RIFF_TEMPI, RIFF_LEVELS)
    extra = [(riff(bpm, kit, level=level), bpm) for kit, (bpm, level) in enumerate(riffs)]
    extra += [(loop(bpm, BREAK, kit=kit), bpm) for kit, bpm in enumerate(BREAK_TEMPI)]
    clips += [(mp.Audio(samples, 22050), bpm, "extra") for samples, bpm in extra]
    audio, tempi, sets = zip(*clips, strict=True)
    evidence, accents = zip(*on_each(analysed, audio), strict=True)
    evidence, tempi, sets = map(np.array, (evidence, tempi, sets))
    is_real = ~np.isin(sets, ["", "extra"])
    traits_of = cache(lambda clip, peak: traits(accents[clip], BEATS[peak]))
    before, after = np.empty((2, len(clips)))
    for name in [*np.unique(sets[is_real]), None]:
        held = sets == name
        is_used = ~held & (sets != "extra")
        scores = evidence @ fit(evidence[is_used], tempi[is_used])
        scores -= scores.max(axis=1, keepdims=True)
        found = [
            candidates(mp.Signal(np.exp(row), axis=BEATS, kind=mp.Kind.HISTOGRAM)) for row in scores
        ]
        peaks = np.array([each + each[-1:] * (MOST_CANDIDATES - len(each)) for each in found])
        x = np.array(
            [[[scores[i, p], *traits_of(i, p)] for p in row] for i, row in enumerate(peaks)]
        )
        guesses, x = 60 / BEATS[peaks], np.nan_to_num(x)
        counts = np.where(is_real, rarity(tempi, is_real & ~held), 1) * ~held
        weights = fit_judge(x, np.abs(guesses / tempi[:, None] - 1) <= 0.04, counts)
        chosen = guesses[np.arange(len(clips)), judged(x[..., 0], x[..., 1:], weights).argmax(1)]
        before[held], after[held] = guesses[held, 0], chosen[held]
    report("each set held out", before[is_real], after[is_real], tempi[is_real])
    report("fitted to all", guesses[is_real, 0], chosen[is_real], tempi[is_real])
    report("synthetic loops", guesses[~is_real, 0], chosen[~is_real], tempi[~is_real])
    print("weights:", weights.round(2))
    if write == "--write":
        store("levels", "fit_levels --write", {"weights": weights.round(3).tolist()})


def report(name: str, before: np.ndarray, after: np.ndarray, true: np.ndarray) -> None:
    was, now = (np.abs(guesses / true - 1) <= 0.04 for guesses in (before, after))
    print(f"{name}: {accuracy(after, true)}; the filters alone {accuracy(before, true)};", end=" ")
    print(f"{(now & ~was).sum()} clips won, {(was & ~now).sum()} lost")


if __name__ == "__main__":
    main(*sys.argv[1:])
