"""The regressions. Each starts from raw predictors, so that a fold can redo all of it."""

import warnings
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mirpy.mapping.dataset import is_usable
from mirpy.mapping.ridge import Ranks, ridge
from mirpy.mapping.selection import rank, stepwise
from mirpy.mapping.transforms import Transforms
from operators.graph import Array

Method = Literal["stepwise", "mlr", "pls", "ridge"]


@dataclass(frozen=True)
class Regression:
    """``intercept + weights @ transforms(values[columns])``."""

    columns: Array
    transforms: Transforms | Ranks
    weights: Array
    intercept: float
    penalty: float = 0.0  # that ridge chose; a prediction does not need it

    def predict(self, values: Array) -> Array:
        """From a table that has just the chosen columns."""
        return self.intercept + self.transforms.apply(values) @ self.weights


def regress(
    values: Array, ratings: Array, groups: Array, method: Method, boxcox: bool, components: int
) -> Regression:
    """Transform, select and fit, on these clips alone."""
    columns = np.flatnonzero(is_usable(values))
    if method == "ridge" and len(columns):
        ranks = Ranks.fit(values[:, columns])
        z = ranks.apply(values[:, columns])
        weights, penalty = ridge(z, ratings, groups)
        intercept = float(ratings.mean() - z.mean(axis=0) @ weights)
        return Regression(columns, ranks, weights, intercept, penalty)
    transforms = Transforms.fit(values[:, columns], boxcox)
    z = transforms.apply(values[:, columns])
    if method == "stepwise":
        ranking = rank(z, ~np.isnan(values[:, columns]), ratings, significant_only=True)
        kept = ranking.columns[ranking.kept]
        chosen = kept[stepwise(z[:, kept], ratings)]
        columns, transforms, z = columns[chosen], transforms.take(chosen), z[:, chosen]
    if method == "pls" and len(columns) and np.ptp(ratings):
        weights = pls(z, ratings, components).coef_.ravel()
    else:
        weights = np.linalg.lstsq(z, ratings - ratings.mean())[0]
    return Regression(columns, transforms, weights, float(ratings.mean()))


def pls(z: Array, ratings: Array, components: int) -> Any:
    """scikit-learn's fit, with no more components than there are dimensions."""
    from sklearn.cross_decomposition import PLSRegression

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "[yY] residual is constant")  # the fit is perfect already
        return PLSRegression(min(components, np.linalg.matrix_rank(z)), scale=False).fit(z, ratings)


def r_squared(ratings: Array, predicted: Array) -> float:
    """One minus the squared errors over the squared deviations. Below 0 is worse than the mean."""
    return float(1 - np.sum((ratings - predicted) ** 2) / np.sum((ratings - ratings.mean()) ** 2))


def adjusted(r2: float, clips: int, terms: int) -> float:
    """R², less what that many terms would explain by chance."""
    return 1 - (1 - r2) * (clips - 1) / (clips - terms - 1)
