"""How well single raters agree."""

import numpy as np
from numpy.typing import NDArray

MIN_SHARED = 3  # clips that two raters must share for their correlation to count; our choice
MAX_RATERS = 3000  # above it, the tables of all pairs of raters grow too large; our choice

Floats = NDArray[np.float64]
Agreement = dict[str, float | int | None]


def agreement(ratings: Floats) -> Agreement:
    """The reliability of the clips' means, Cronbach's alpha, and the raters' mean correlation.

    Each pair of raters is compared on the clips that both rated. Alpha is then
    k·c / (v + (k − 1)·c), for k raters with mean variance v and mean covariance c, which is the
    usual alpha when no cell is missing. With gaps, k is the mean number of ratings a clip (our
    choice). Alpha ignores that some raters rate higher than others, which matters once clips have
    different raters; ``reliability`` counts it. A figure that is undefined is None.

    Parameters
    ----------
    ratings
        Shape (clips, raters), NaN where a rating is missing.

    Examples
    --------
    >>> figures = agreement(np.array([[1.0, 2.0], [2.0, 3.0], [3.0, 4.0]]))
    >>> figures["reliability"], figures["cronbach_alpha"], figures["raters"]
    (1.0, 1.0, 2)
    """
    ratings = ratings[:, ~np.isnan(ratings).all(axis=0)]
    is_panel = 1 < ratings.shape[1] <= MAX_RATERS
    alpha, correlation = _figures(ratings) if is_panel else (None, None)
    return {
        "reliability": _reliability(ratings) if is_panel else None,
        "cronbach_alpha": alpha,
        "mean_correlation": correlation,
        "raters": ratings.shape[1],
        "missing_cells": int(np.isnan(ratings).sum()),
    }


def _figures(ratings: Floats) -> tuple[float | None, float | None]:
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


def _reliability(ratings: Floats) -> float | None:
    """True variance over true and error variance, for the plain mean of each clip's ratings.

    A rating is the clip's true value, plus the rater's offset, plus noise. A mean's error is the
    mean offset and the mean noise of its own raters. Without gaps, this is Cronbach's alpha.
    """
    ratings = ratings[~np.isnan(ratings).all(axis=1)]
    given = ~np.isnan(ratings)
    counts = given.sum(axis=1)
    several = counts > 1
    if several.sum() < MIN_SHARED:
        return None
    means, shares = np.nanmean(ratings, axis=1), given / counts[:, None]
    offsets, doubt, noise = _offsets(np.nan_to_num(ratings - means[:, None]), shares)
    noise[~several] = np.average(noise[several], weights=counts[several] - 1)
    unexplained = np.mean(noise / counts) + doubt
    corrected = np.var(means - offsets, ddof=1)
    total = corrected + np.var(offsets, ddof=1)
    if not np.sqrt(total) > 1e-12 * np.nanmax(np.abs(ratings)):  # the means differ only by rounding
        return None
    return _finite((corrected - unexplained) / total)


def _offsets(deviations: Floats, shares: Floats) -> tuple[Floats, float, Floats]:
    """The offset in each clip's mean, the variance of its error, and each clip's noise variance.

    `deviations` are from the clip's mean, and `shares` are the raters' weights in it. Offsets are
    random effects, with their variance by Henderson's third method, so that those which the
    ratings cannot tell, as between panels without a clip in common, still count as error.
    """
    given = shares > 0
    freedom = given.sum(axis=1) - 1
    information, axes = np.linalg.eigh(np.diag(given.sum(axis=0)) - given.T @ shares)
    told = information > 1e-9 * information.max()
    if freedom.sum() <= told.sum():  # offsets cannot be told from noise, so all of it is noise
        return np.zeros(len(shares)), 0.0, (deviations**2).sum(axis=1) / freedom.clip(1)
    fitted = np.where(told, deviations.sum(axis=0) @ axes / np.where(told, information, 1), 0)
    raters = axes @ fitted
    squares = ((deviations - given * (raters - (shares @ raters)[:, None])) ** 2).sum(axis=1)
    noise = squares.sum() / (freedom.sum() - told.sum())
    spread = max(information @ fitted**2 - told.sum() * noise, 0) / information.sum()
    evidence = spread * information * told
    trust = np.divide(evidence, evidence + noise, out=np.zeros(len(told)), where=evidence > 0)
    mixes = shares @ axes
    doubt = spread * (1 - trust) @ mixes.var(axis=0, ddof=1)
    by_clip = squares / freedom.clip(1) * freedom.sum() / (freedom.sum() - told.sum())
    return mixes @ (trust * fitted), float(doubt), by_clip


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
