"""Cross-validation: dealing the clips into folds, and predicting each fold from the others."""

from collections.abc import Callable

import numpy as np

from mirpy.mapping.dataset import Dataset
from mirpy.mapping.methods import Regression
from operators.errors import MirpyError
from operators.graph import Array

SEEDS = 2**32  # how many scikit-learn accepts


def deal(groups: Array, count: int, seed: int, repeats: int) -> dict[int, list[Array]]:
    """By seed, from `seed` upwards: for each fold, which clips it holds out."""
    labels = np.unique(groups)
    if len(labels) < 2:
        raise MirpyError("All clips are in one group, so none can be held out.")
    if repeats > 1 and count >= len(labels):
        raise MirpyError(
            f"repeats has no effect here: {count} folds leave out each of the {len(labels)} clips "
            "or groups in turn, which is the same every time. Use fewer folds, or no repeats."
        )
    seeds = [(seed + repeat) % SEEDS for repeat in range(repeats)]
    return {seed: _folds(groups, labels, count, seed) for seed in seeds}


def _folds(groups: Array, labels: Array, count: int, seed: int) -> list[Array]:
    from sklearn.model_selection import KFold

    splits = KFold(min(count, len(labels)), shuffle=True, random_state=seed).split(labels)
    folds = [np.isin(groups, labels[held]) for _, held in splits]
    if min((~held).sum() for held in folds) < 3:
        raise MirpyError("One group holds nearly every clip, which leaves too few to fit on.")
    return folds


def held_out(
    data: Dataset, folds: list[Array], fit: Callable[[Array, Array, Array], Regression]
) -> Array:
    """Each clip's prediction by a `fit` to the values, ratings and groups of the other folds."""
    predicted = np.empty(len(data.clips))
    for held in folds:
        fold = fit(data.values[~held], data.ratings[~held], data.groups[~held])
        predicted[held] = fold.predict(data.values[held][:, fold.columns])
    return predicted
