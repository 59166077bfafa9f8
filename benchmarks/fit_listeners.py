"""Fit the two "listeners" models, cross-validate them, and check the signs of the paper's model."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import mirpy as mp
from benchmarks.common import measure, on_each, shared, store
from benchmarks.fit_scales import clarity_terms
from mirpy.clarity import models as clarity
from mirpy.speed import models as speed
from mirpy.speed.features import build
from mirpy.speed.options import TempoOptions

FOLDS, REPEATS = 10, 20
RIDGE = 0.2  # per clip, on standardised predictors: it shares the weight among terms that overlap


def speed_predictors(path: Path) -> dict[str, float]:
    return measure(
        build(path, TempoOptions, {}, lambda pipeline, _: speed.listener_terms(pipeline))
    )


def clarity_predictors(path: Path) -> dict[str, float]:
    return measure(clarity.listener_terms(mp.Audio(path)))


def rated(
    rating: str, predictors: Callable[[Path], dict[str, float]]
) -> tuple[pd.DataFrame, pd.Series, pd.Series]:
    rows = pd.read_csv(shared("data", "ratings.csv")).dropna(subset=rating).reset_index()
    values = pd.DataFrame(on_each(predictors, [shared("data", file) for file in rows.file]))
    return values, rows[rating], rows.set


def fit(x: pd.DataFrame, y: pd.Series, sets: pd.Series) -> tuple[pd.Series, float]:
    """Weights and an intercept, on the scale of the largest set. Each set has its own mean."""
    main = sets == sets.mode()[0]
    target = y.groupby(sets).transform(lambda part: (part - part.mean()) / part.std())
    centred = (x - x.groupby(sets).transform("mean")) / x.std()
    betas = np.linalg.solve(
        centred.T @ centred + RIDGE * len(x) * np.eye(x.shape[1]), centred.T @ target
    )
    weights = betas / x.std() * y[main].std()
    return weights, y[main].mean() - x[main].mean() @ weights


def cross_validated(x: pd.DataFrame, y: pd.Series, sets: pd.Series) -> dict[str, float]:
    scores = []
    for seed in range(REPEATS):
        folds = np.random.default_rng(seed).permutation(len(y)) % FOLDS
        guesses = pd.Series(np.nan, y.index)
        for held in folds == np.arange(FOLDS)[:, None]:
            weights, intercept = fit(x[~held], y[~held], sets[~held])
            guesses[held] = x[held] @ weights + intercept
        scores.append({name: guesses.corr(part, "spearman") for name, part in y.groupby(sets)})
    return pd.DataFrame(scores).mean().round(3).to_dict()


def main() -> None:
    models = {"clarity": ("steady_beat", clarity_predictors), "speed": ("speed", speed_predictors)}
    for name, (rating, predictors) in models.items():
        x, y, sets = rated(rating, predictors)
        weights, intercept = fit(x, y, sets)
        print(f"{name}: cross-validated Spearman {cross_validated(x, y, sets)}")
        print("  standardised:", (weights * x.std() / y.std()).round(2).to_dict())
        fitted = {"weights": weights.round(5).to_dict(), "intercept": round(intercept, 5)}
        store(f"{name}_listeners", "fit_listeners", fitted)
    x, y, _ = rated("steady_beat", clarity_terms)
    print("The terms of Table 2 against steady_beat. Alone:", x.corrwith(y).round(2).to_dict())
    print(mp.fit_ratings(x, y, "mlr").coefficients.round(3))


if __name__ == "__main__":
    main()
