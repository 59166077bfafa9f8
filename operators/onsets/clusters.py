"""Grouping percussive onsets by their sound (Elowsson et al. 2013, sections 2.3 and 3.4)."""

from itertools import combinations
from typing import Annotated

import numpy as np

from operators.graph import Array, Fraction, Node, Signal
from operators.graph.parameters import Whole, within
from operators.onsets.events import OfEvents

CLUSTER_COUNTS = (2, 3, 4)  # the papers'
# Our choices. Distances are root-mean-square differences in dB.
RESTARTS = 6  # of k-means, from seeded starting points
SETTLED = 1e-5  # a change of the mean distance at which it stops
BIAS = 1.5  # by which each further cluster multiplies the fit
LEAST_DISTANCE = 2.0  # between two clusters, below which they are one sound
SUM_TOLERANCE = 0.5  # a sum must be this much nearer to a cluster than either of its parts is
STRONG = 0.6  # of the strongest cluster's strength


class Clusters(OfEvents):
    """Which cluster each onset belongs to: ``(clusters, onsets)`` of 0 and 1.

    The input is sound levels `AtOnsets`. Of the k-means clusterings, the one whose two nearest
    clusters are farthest apart wins, with a bias to more clusters. Onsets that all sound alike, or
    are too few, make one cluster.

    Parameters
    ----------
    k
        The number of clusters; by default the best of 2, 3 and 4.
    dissolve
        If a cluster sounds like two others at once, give its onsets to both and remove it.
    seed
        Of the starting points.
    """

    k: Annotated[int, within(2, 16)] | None = None
    dissolve: bool = True
    seed: Whole = 0

    def apply(self, levels: Signal) -> Signal:
        points = np.array(np.atleast_2d(levels.values).T, float)
        counts = [k for k in ((self.k,) if self.k else CLUSTER_COUNTS) if k <= len(points)]
        if not counts:
            result = levels.replace(np.ones((min(1, len(points)), len(points))))
            if not len(points):
                return result
            return result.noting(
                "There are too few percussive onsets to cluster: they count as one."
            )
        best, members = 0.0, np.ones((1, len(points)), bool)
        for k in counts:
            centres, attempt = _assigned(_k_means(points, k, self.seed), points)
            found = len(centres)
            if _nearest(centres) >= LEAST_DISTANCE:
                # Dissolved first: a sum lies close to its louder part, and would spoil the fit.
                if self.dissolve:
                    centres, attempt = _dissolved(centres, attempt)
                if (fit := _nearest(centres) * BIAS**found) > best:
                    best, members = fit, attempt
        return levels.replace(1.0 * members)


def _assigned(centres: Array, points: Array) -> tuple[Array, Array]:
    """The centres from loud to soft, and which points are nearest to each."""
    centres = centres[np.argsort(-centres[:, -1], kind="stable")]
    nearest = _distance(centres[:, None], points).argmin(axis=0)
    return centres, nearest == np.arange(len(centres))[:, None]


def _distance(a: Array, b: Array) -> Array:
    return np.sqrt(np.mean((a - b) ** 2, axis=-1))


def _nearest(centres: Array) -> float:
    return min((float(_distance(a, b)) for a, b in combinations(centres, 2)), default=0.0)


def _k_means(points: Array, k: int, seed: int) -> Array:
    random = np.random.default_rng(seed)

    def spread_out() -> Array:
        """The k-means++ start."""
        chosen = points[[random.integers(len(points))]]
        for _ in range(k - 1):
            odds = np.cumsum(_distance(chosen[:, None], points).min(axis=0) ** 2)
            chosen = np.vstack([chosen, points[np.searchsorted(odds, random.random() * odds[-1])]])
        return chosen

    return min((lloyd(points, spread_out()) for _ in range(RESTARTS)), key=lambda fit: fit[1])[0]


def lloyd(points: Array, centres: Array) -> tuple[Array, float]:
    """`scipy.cluster.vq.kmeans` from these centres, without the wait for its import."""
    before, squares = np.inf, (points**2).sum(axis=1)
    while True:
        distances = squares + (centres**2).sum(axis=1, keepdims=True) - 2 * centres @ points.T
        misfit = float(np.sqrt(distances.min(axis=0).clip(0)).mean())
        members = distances.argmin(axis=0) == np.arange(len(centres))[:, None]
        members = members[members.any(axis=1)]
        centres = members @ points / members.sum(axis=1, keepdims=True)
        if not abs(before - misfit) > SETTLED:
            return centres, misfit
        before = misfit


def _dissolved(centres: Array, members: Array) -> tuple[Array, Array]:
    """Both without the cluster that is most like two others played together, if any is."""
    best, found = SUM_TOLERANCE, None
    for a, b in combinations(range(len(centres)), 2):
        # Powers add, but the floor of the levels is no sound and must not count twice.
        powers = 10 ** (centres / 10)
        together = 10 * np.log10(powers[a] + powers[b] - powers.min(axis=0))
        for c in set(range(len(centres))) - {a, b}:
            misfit = _distance(centres[c], together) / _distance(centres[c], centres[[a, b]]).min()
            if misfit < best:
                best, found = misfit, (a, b, c)
    if found is None:
        return centres, members
    a, b, c = found
    members[[a, b]] |= members[c]
    return np.delete(centres, c, axis=0), np.delete(members, c, axis=0)


class StrongClusters(OfEvents):
    """The clusters that are nearly as strong as the strongest, with that strength in place of 1.

    A cluster's strength is the mean of its own onsets, leaving out those that it shares.
    """

    strengths: Node
    share: Fraction = STRONG

    def apply(self, clusters: Signal, strengths: Signal) -> Signal:
        members = np.atleast_2d(clusters.values) > 0
        own = members & (members.sum(axis=0) == 1)
        means = own @ self.paired(clusters, strengths) / np.maximum(own.sum(axis=1), 1)
        strong = (means >= self.share * means.max(initial=0)) & (means > 0)
        return clusters.replace(members[strong] * means[strong, None])
