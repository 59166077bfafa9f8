"""Ridge regression on ranks, which keeps every predictor and shrinks all their weights."""

from dataclasses import dataclass

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array

# Our choices.
PENALTIES = np.logspace(
    4, -4, 33
)  # times the number of predictors; from no fit to a nearly free one
MOST_KNOTS = 128  # training values kept of each predictor; it bounds the size of a model's file


@dataclass(frozen=True)
class Ranks:
    """Replaces each value by its standardised rank among the training values.

    Ties share their mean rank. Between training values the rank is interpolated, and beyond them it
    is that of the nearest. Tables are ``(clips, predictors)``.
    """

    fill: Array  # the training median, which stands in for a missing value
    knots: Array  # (knots, predictors): the sorted training values, or evenly spaced quantiles

    @classmethod
    def fit(cls, table: Array) -> "Ranks":
        """For predictors that each have at least two distinct values."""
        fill = np.nanmedian(table, axis=0) if table.size else np.empty(0)
        ordered = np.sort(np.where(np.isnan(table), fill, table), axis=0)
        rows = np.linspace(0, len(table) - 1, min(len(table), MOST_KNOTS)).round().astype(int)
        return cls(fill, ordered[rows])

    def apply(self, table: Array) -> Array:
        """Standardised ranks, with none missing."""
        from scipy.stats import rankdata

        ranks = rankdata(self.knots, axis=0)
        scores = (ranks - ranks.mean(axis=0)) / ranks.std(axis=0, ddof=1)
        z = np.where(np.isnan(table), self.fill, table)
        for column in range(z.shape[1]):
            z[:, column] = np.interp(z[:, column], self.knots[:, column], scores[:, column])
        return z


def ridge(z: Array, ratings: Array, groups: Array) -> tuple[Array, float]:
    """The weights, and their penalty: the one that best predicts each group from the others."""
    if len(np.unique(groups)) < 2:
        raise MirpyError(
            "Ridge chooses its penalty by holding out groups within each fold, and a fold has only "
            "one group to fit on. Use more groups or more folds."
        )
    u, singular, vt = np.linalg.svd(z - z.mean(axis=0), full_matrices=False)
    y = ratings - ratings.mean()
    penalties = PENALTIES * z.shape[1]
    rows = _rows_by_size(groups)
    errors = [_held_out_error(u, singular**2 / (singular**2 + p), y, rows) for p in penalties]
    penalty = float(penalties[np.argmin(errors)])
    return vt.T @ (singular / (singular**2 + penalty) * (u.T @ y)), penalty


def _rows_by_size(groups: Array) -> list[Array]:
    """For each size of group, the rows of those groups as ``(groups, size)``."""
    members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
    sizes = sorted({len(rows) for rows in members})
    return [np.array([rows for rows in members if len(rows) == size]) for size in sizes]


def _held_out_error(u: Array, shrinkage: Array, y: Array, rows_by_size: list[Array]) -> float:
    """The squared error of leaving out each group in turn, without refitting.

    A group's errors are (I − H)⁻¹ times its residuals, where H is its block of the hat matrix.
    """
    residuals = y - u @ (shrinkage * (u.T @ y))
    total = 0.0
    for rows in rows_by_size:
        hat = 1 / len(y) + (u[rows] * shrinkage) @ u[rows].transpose(0, 2, 1)
        errors = np.linalg.solve(np.eye(rows.shape[1]) - hat, residuals[rows][..., None])
        total += float(np.sum(errors**2))
    return total
