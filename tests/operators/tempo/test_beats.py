"""The dynamic programs, against a search through every possibility."""

import itertools

import numpy as np
import pytest

from operators.kernels.beats import best_path
from operators.tempo.accents import follow


@pytest.mark.parametrize("seed", range(5))
def test_no_other_beats_score_more(seed):
    curve, period, tightness = np.random.default_rng(seed).random(24), 5.0, 3.0

    def chains(beats):
        if beats[-1] >= len(curve) - period:
            yield beats
        for after in range(beats[-1] + 3, min(beats[-1] + 9, len(curve))):  # 0.6 to 1.6 periods
            yield from chains([*beats, after])

    def score(beats):
        return curve[beats].sum() - tightness * np.sum(np.log(np.diff(beats) / period) ** 2)

    best = max((chain for first in range(5) for chain in chains([first])), key=score)
    assert follow(curve, np.full(24, period), tightness).tolist() == best


@pytest.mark.parametrize("seed", range(5))
def test_no_other_path_scores_more(seed):
    random = np.random.default_rng(seed)
    scores, jumps, step = random.random((5, 4)), random.random(5), 0.2
    best = max(
        scores[range(5), path].sum() - np.minimum(step * np.abs(np.diff(path)), jumps[1:]).sum()
        for path in itertools.product(range(4), repeat=5)
    )
    best_path(scores, step, jumps, np.empty((5, 4), np.int64))
    assert scores[-1].max() == pytest.approx(best)
