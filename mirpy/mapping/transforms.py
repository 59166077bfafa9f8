"""What is done to each predictor before a regression: filling gaps, Box-Cox, standardising."""

from dataclasses import dataclass, fields

import numpy as np

from operators.graph import Array

# Our choices.
EXPONENTS = np.linspace(-3, 3, 25)  # tried for Box-Cox; beyond them a few clips would decide
MARGIN = 0.1  # of its range: how far above zero a shifted predictor's lowest value lies


@dataclass(frozen=True)
class Transforms:
    """One of each number for every predictor. Tables are ``(clips, predictors)``.

    Within the training range from `low` to `high`, x becomes ``boxcox((x + shift) / scale)``.
    Beyond it the curve goes on straight, at its mean slope, so that no value is undefined.
    """

    fill: Array  # the training median, which stands in for a missing value
    low: Array
    high: Array
    shift: Array
    scale: Array
    exponent: Array
    mean: Array
    deviation: Array

    @classmethod
    def fit(cls, table: Array, boxcox: bool) -> "Transforms":
        """For predictors that each have at least two distinct values."""
        fill = np.nanmedian(table, axis=0) if table.size else np.empty(0)
        filled = np.where(np.isnan(table), fill, table)
        low, high = filled.min(axis=0), filled.max(axis=0)
        shift = np.where((low > 0) & boxcox, 0, MARGIN * (high - low) - low)
        scale = np.median(filled + shift, axis=0)
        ones = np.ones(len(fill))
        exponent = _likeliest((filled + shift) / scale) if boxcox and table.size else ones
        bent = cls(fill, low, high, shift, scale, exponent, 0 * ones, ones).apply(filled)
        deviation = bent.std(axis=0, ddof=1)
        return cls(
            fill,
            low,
            high,
            shift,
            scale,
            exponent,
            bent.mean(axis=0),
            np.where(deviation > 0, deviation, 1),
        )

    def apply(self, table: Array) -> Array:
        """Standardised values, with none missing."""
        from scipy.special import boxcox

        def bend(values: Array) -> Array:
            return boxcox((values + self.shift) / self.scale, self.exponent)

        filled = np.where(np.isnan(table), self.fill, table)
        inside = filled.clip(self.low, self.high)
        slope = (bend(self.high) - bend(self.low)) / (self.high - self.low)
        return (bend(inside) + slope * (filled - inside) - self.mean) / self.deviation

    def take(self, columns: Array) -> "Transforms":
        """Those of some of the predictors."""
        return Transforms(*(getattr(self, field.name)[columns] for field in fields(self)))


def _likeliest(positive: Array) -> Array:
    """The exponent of greatest likelihood for each column, refined between those that are tried.

    `scipy.stats.boxcox` takes one column at a time, which is too slow for thousands in every fold.
    """
    logs = np.log(positive)
    with np.errstate(all="ignore"):  # an exponent that overflows is simply not the likeliest
        likelihoods = np.array([_likelihood(exponent, logs) for exponent in EXPONENTS])
        likelihoods[~np.isfinite(likelihoods)] = -np.inf
        best = likelihoods.argmax(axis=0).clip(1, len(EXPONENTS) - 2)
        left, top, right = np.take_along_axis(likelihoods, best + np.array([[-1], [0], [1]]), 0)
        offset = (right - left) / (2 * np.maximum(2 * top - left - right, 1e-12))
    return EXPONENTS[best] + np.nan_to_num(offset).clip(-1, 1) * (EXPONENTS[1] - EXPONENTS[0])


def _likelihood(exponent: float, logs: Array) -> Array:
    """`scipy.stats.boxcox_llf`, but several times faster.

    Columns have a median of 1, so the powers need none of its care against cancellation.
    """
    bent = np.expm1(exponent * logs) / exponent if exponent else logs
    return (exponent - 1) * logs.sum(axis=0) - len(logs) / 2 * np.log(bent.var(axis=0))


def varying(table: Array) -> Array:
    """Whether each column has two values that differ by more than rounding."""
    high, low = np.fmax.reduce(table, axis=0), np.fmin.reduce(table, axis=0)
    return high - low > 1e-12 * np.maximum(np.abs(high), np.abs(low))
