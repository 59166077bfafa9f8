"""How well single raters agree."""

import numpy as np
from numpy.typing import NDArray

MIN_SHARED = 3  # clips that two raters must share for their correlation to count; our choice
MAX_RATERS = 3000  # above it, the tables of all pairs of raters grow too large; our choice

Agreement = dict[str, float | int | None]


def agreement(ratings: NDArray[np.float64]) -> Agreement:
    """Cronbach's alpha and the mean Pearson correlation between raters.

    Each pair of raters is compared on the clips that both rated. Alpha is then
    k·c / (v + (k − 1)·c), for k raters with mean variance v and mean covariance c, which is the
    usual alpha when no cell is missing. With gaps, k is the mean number of ratings a clip (our
    choice), so that alpha describes the means at hand. A figure that is undefined is None.

    Parameters
    ----------
    ratings
        Shape (clips, raters), NaN where a rating is missing.

    Examples
    --------
    >>> agreement(np.array([[1.0, 2.0], [2.0, 3.0], [3.0, 4.0]]))
    {'cronbach_alpha': 1.0, 'mean_correlation': 1.0, 'raters': 2, 'missing_cells': 0}
    """
    ratings = ratings[:, ~np.isnan(ratings).all(axis=0)]
    alpha, correlation = _figures(ratings) if 1 < ratings.shape[1] <= MAX_RATERS else (None, None)
    return {
        "cronbach_alpha": alpha,
        "mean_correlation": correlation,
        "raters": ratings.shape[1],
        "missing_cells": int(np.isnan(ratings).sum()),
    }


def _figures(ratings: NDArray[np.float64]) -> tuple[float | None, float | None]:
    given = (~np.isnan(ratings)).astype(float)
    with np.errstate(all="ignore"):
        x = np.nan_to_num(ratings - np.nanmean(ratings, axis=0))
        shared, sums, squares = given.T @ given, x.T @ given, (x**2).T @ given
        products = x.T @ x - sums * sums.T / shared
        spread = squares - sums**2 / shared  # of rater i, on the clips shared with j
        varies = spread > 1e-12 * squares  # more than rounding
        pairs = (shared >= MIN_SHARED) & ~np.eye(len(shared), dtype=bool)
        if not pairs.any():
            return None, None
        covariance, variance = ((s / (shared - 1))[pairs].mean() for s in (products, spread))
        k = given.sum() / given.any(axis=1).sum()
        total = variance + (k - 1) * covariance
        alpha = k * covariance / total if total > 1e-12 * variance else np.nan
        correlations = (products / np.sqrt(spread * spread.T))[pairs & varies & varies.T]
        correlation = correlations.sum() / len(correlations)
    return _finite(alpha), _finite(correlation)


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
