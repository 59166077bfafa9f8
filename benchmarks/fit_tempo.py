"""Fit the exponents of the tempo filters and the prior, and cross-validate them.

The product of the filters is a softmax over their logarithms, so this is a conditional logit. It is
fitted to the labelled clips and to plain synthetic loops, which no labelled clip is like. Only the
labelled clips are scored.

Name the method, ``extended`` or ``paper``. Add ``--write`` to store the constants.
"""

import itertools
import sys
from functools import partial

import numpy as np
from scipy.optimize import minimize

import mirpy as mp
from benchmarks.common import on_each, shared, store, table
from mirpy.speed.features import build
from mirpy.speed.options import TempoOptions
from mirpy.speed.pipeline import TEMPO_CONSTANTS
from mirpy.synthesis import loop, tune
from operators.tempo.filters import BEATS, MIDDLE_TEMPO

FOLDS = 10
RIDGE = 0.1
HOPELESS = 0.001  # added to each likelihood, so that a wrong label cannot pull without bound
PATTERNS = (
    "c .",
    "k .",
    "kh h ksh h",
    "k . s .",
    "kh . sh .",
    "kh h sh h",
    "k h k h",
    "k h s h k kh s h",
    None,
)
LOOP_TEMPI = (66, 80, 95, 112, 130, 148, 166)

OCTAVES = np.log2(60 / BEATS / MIDDLE_TEMPO)


def filters(method: str, audio: mp.Audio) -> dict[str, np.ndarray]:
    nodes = build(audio, TempoOptions, {}, lambda pipeline, _: pipeline.tempo_filters(method))
    return dict(zip(nodes, map(np.log, mp.compute(*nodes.values())), strict=True))


def fit(evidence: np.ndarray, tempi: np.ndarray) -> np.ndarray:
    """Weights for ``(clips, beats, terms)``."""
    is_right = np.abs(60 / BEATS / tempi[:, None] - 1) < 0.03

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = evidence @ weights
        odds = np.exp(scores - scores.max(axis=1, keepdims=True))
        odds /= odds.sum(axis=1, keepdims=True)
        right = (odds * is_right).sum(axis=1, keepdims=True)
        slope = np.tensordot(odds * (right - is_right) / (right + HOPELESS), evidence, 2)
        penalty = RIDGE * weights @ weights / 2
        return penalty - np.log(right + HOPELESS).sum(), slope + RIDGE * weights

    return minimize(loss, np.zeros(evidence.shape[2]), jac=True, method="L-BFGS-B").x


def accuracy(found: np.ndarray, true: np.ndarray) -> str:
    """Within 4 %, and the same allowing factors of 2 and 3."""
    hits = np.abs((found / true)[:, None] / [1, 2, 3, 1 / 2, 1 / 3] - 1) <= 0.04
    return f"{hits[:, 0].mean():.1%} / {hits.any(axis=1).mean():.1%}"


def labelled_and_loops() -> list[tuple[mp.Audio, float, str]]:
    """Each clip, its tempo, and its data set, which for a synthetic one is empty."""
    rows = table("tempo.csv")
    clips = [(mp.Audio(shared("data", row["file"])), float(row["bpm"]), row["set"]) for row in rows]
    for kit, (bpm, pattern) in enumerate(itertools.product(LOOP_TEMPI, PATTERNS)):
        samples = loop(bpm, pattern, kit=kit) if pattern else tune([60 / bpm] * 40)
        clips.append((mp.Audio(samples, 22050), bpm, ""))
    return clips


def main(method: str = "extended", write: str = "") -> None:
    clips, rows = labelled_and_loops(), table("tempo.csv")
    found = on_each(partial(filters, method), [audio for audio, *_ in clips])
    evidence = (
        np.array([[*each.values(), OCTAVES, OCTAVES**2] for each in found]).swapaxes(1, 2).copy()
    )
    tempi = np.array([bpm for _, bpm, _ in clips])
    sets = [name for *_, name in clips]
    splits = {
        f"{FOLDS} folds": np.random.default_rng(0).permutation(len(clips)) % FOLDS,
        "each set held out": np.array(sets),
    }
    for name, folds in splits.items():
        guesses = np.empty(len(clips))
        for held in folds == np.unique(folds[: len(rows)])[:, None]:
            weights = fit(evidence[~held], tempi[~held])
            guesses[held] = 60 / BEATS[(evidence[held] @ weights).argmax(1)]
        print(f"{name}, before refinement:", accuracy(guesses[: len(rows)], tempi[: len(rows)]))
    *exponents, lean, curve = fit(evidence, tempi)
    fitted = {
        "exponents": dict(zip(found[0], np.round(exponents, 3).tolist(), strict=True)),
        "preferred": round(MIDDLE_TEMPO * 2 ** (-lean / curve / 2), 1),
        "octaves": round((-2 * curve) ** -0.5, 3),
    }
    print(fitted)
    if write == "--write":
        store(TEMPO_CONSTANTS[method], f"fit_tempo {method} --write", fitted)


if __name__ == "__main__":
    main(*sys.argv[1:])
