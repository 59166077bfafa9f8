"""Choosing among predictors as the 2008 paper does: by correlation, by κ, then stepwise."""

from dataclasses import dataclass

import numpy as np

from operators.graph import Array

KAPPA = 0.6  # the paper's
# The toolbox's.
SIGNIFICANT = 0.05
ENTER, REMOVE = 0.05, 0.10
MOST_STEPS = 10
FEWEST_SHARED = 3  # clips on which a correlation counts; our choice, since any two give ±1
BATCH = 256  # predictors whose cross-correlations are held at a time


@dataclass(frozen=True)
class Ranking:
    """Predictors by decreasing absolute correlation with the ratings."""

    columns: Array
    r: Array
    p: Array
    clips: Array  # how many have a value
    kappa: Array  # the highest correlation with any better one, on the clips that have both

    @property
    def kept(self) -> Array:
        """Whether each is significant, and not like a better one."""
        return (self.p < SIGNIFICANT) & ~(self.kappa >= KAPPA)


def p_value(r: Array, freedom: Array | int) -> Array:
    """Two-sided, of a correlation or a partial correlation."""
    from scipy.special import betainc

    return betainc(np.maximum(freedom, 1) / 2, 0.5, (1 - r**2).clip(0, 1))


def rank(z: Array, known: Array, ratings: Array, *, significant_only: bool = False) -> Ranking:
    """Rank standardised predictors, each over the clips where it is `known`."""
    clips = known.sum(axis=0)
    x, y = (known * (v - (v * known).sum(axis=0) / clips) for v in (z, ratings[:, None]))
    spread = np.sqrt((x * x).sum(axis=0) * (y * y).sum(axis=0))
    r = np.divide((x * y).sum(axis=0), spread, out=np.zeros(len(clips)), where=spread > 0).clip(
        -1, 1
    )
    p = np.where(clips > 2, p_value(r, clips - 2), 1)
    order = np.argsort(-np.abs(r), kind="stable")
    order = order[np.argsort(p[order] >= SIGNIFICANT, kind="stable")]
    if significant_only:
        order = order[p[order] < SIGNIFICANT]
    return Ranking(order, r[order], p[order], clips[order], _kappa(z[:, order], known[:, order]))


def _kappa(z: Array, known: Array) -> Array:
    kappa = np.empty(z.shape[1])
    for first in range(0, z.shape[1], BATCH):
        own, earlier = slice(first, first + BATCH), slice(first + BATCH)
        r = _correlations(z[:, own], known[:, own], z[:, earlier], known[:, earlier])
        is_better = np.tri(r.shape[0], r.shape[1], first - 1, dtype=bool)
        kappa[own] = np.fmax.reduce(np.where(is_better, np.abs(r), np.nan), axis=1)
    return kappa.clip(max=1)


def _correlations(a: Array, has_a: Array, b: Array, has_b: Array) -> Array:
    """Of standardised columns, each pair on the clips that have both. NaN where undefined."""
    if has_a.all() and has_b.all():
        return a.T @ b / (len(a) - 1)
    a, b, has_a, has_b = (a * has_a).T, b * has_b, has_a.T.astype(float), has_b.astype(float)
    shared, sum_a, sum_b = has_a @ has_b, a @ has_b, has_a @ b
    with np.errstate(all="ignore"):
        spread_a, spread_b = a**2 @ has_b - sum_a**2 / shared, has_a @ b**2 - sum_b**2 / shared
        r = (a @ b - sum_a * sum_b / shared) / np.sqrt(spread_a * spread_b)
    varies = np.minimum(spread_a, spread_b) > 1e-12 * len(b)  # more than rounding
    return np.where((shared >= FEWEST_SHARED) & varies, r, np.nan)


def stepwise(z: Array, ratings: Array) -> list[int]:
    """The columns that stay in, in the order in which they entered."""
    chosen: list[int] = []
    for _ in range(MOST_STEPS):
        entering = _p_given(z, ratings, chosen)
        entering[chosen] = 1
        leaving = [_p_given(z, ratings, [c for c in chosen if c != own])[own] for own in chosen]
        if entering.min(initial=1) < ENTER and len(chosen) + 3 <= len(z):
            chosen.append(int(entering.argmin()))
        elif max(leaving, default=0) > REMOVE:
            del chosen[int(np.argmax(leaving))]
        else:
            break
    return chosen


def _p_given(z: Array, ratings: Array, others: list[int]) -> Array:
    """The p of each column's coefficient in a regression on it and `others`."""
    basis = np.linalg.qr(np.column_stack([np.ones(len(z)), z[:, others]]))[0]
    x, y = (v - basis @ (basis.T @ v) for v in (z, ratings))
    spread = np.linalg.norm(x, axis=0) * np.linalg.norm(y)
    # Where either is explained already, what is left of it is rounding.
    is_left = spread > 1e-7 * np.sqrt(len(z)) * np.linalg.norm(ratings - ratings.mean())
    partial = np.divide(y @ x, spread, out=np.zeros(len(spread)), where=is_left)
    return p_value(partial, len(z) - len(others) - 2)
