"""Formulas on single values, or on values over time: what models are made of."""

from collections.abc import Mapping, Sequence

import numpy as np

from operators.errors import MirpyError
from operators.graph import CURVES, Array, Kind, Node, Operator, Positive, Signal
from operators.peaks import one_channel


class Power(Operator):
    """A value to a power. NaN, with a warning, where that is no real number."""

    source: Node
    exponent: float

    accepts = (Kind.VALUE,)

    def apply(self, value: Signal) -> Signal:
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            result = value.values**self.exponent
        undefined = ~np.isfinite(result) & ~np.isnan(value.values)
        if not undefined.any():
            return value.replace(result)
        return value.replace(np.where(undefined, np.nan, result)).noting(
            f"{value.values[undefined][0]:.3g} has no power of {self.exponent:g}, which gives NaN."
        )


class Combination(Operator):
    """A weighted sum of values, plus an offset.

    Values over time that come from different curves have slightly different frames. Each is read
    at its frame nearest to those of the first.
    """

    terms: tuple[Node, ...]
    weights: tuple[float, ...]
    offset: float = 0.0

    def check(self) -> None:
        if not self.terms or len(self.terms) != len(self.weights):
            raise MirpyError(f"{len(self.terms)} terms cannot have {len(self.weights)} weights.")
        for term in self.terms:
            self.expect(term, Kind.VALUE)

    def apply(self, *terms: Signal) -> Signal:
        if len({term.clock is None for term in terms}) > 1:
            raise MirpyError("A Combination cannot mix framed values with unframed ones.")
        values = (_aligned(term, terms[0]) for term in terms)
        total = sum(weight * value for weight, value in zip(self.weights, values, strict=True))
        return terms[0].replace(np.asarray(total + self.offset))


def standardised_sum(
    terms: Mapping[str, Node], betas: Mapping[str, float], scales: Mapping[str, Sequence[float]]
) -> Node:
    """The sum of ``beta (term - mean) / deviation``. `scales` has the means and deviations."""
    weights = {name: beta / scales[name][1] for name, beta in betas.items()}
    offset = -sum(weight * scales[name][0] for name, weight in weights.items())
    return Combination(tuple(terms[name] for name in betas), tuple(weights.values()), offset)


def _aligned(signal: Signal, model: Signal) -> Array:
    if signal.clock is None:
        return signal.values
    times = signal.times
    return signal.values[np.searchsorted((times[1:] + times[:-1]) / 2, model.times)]


class Mean(Operator):
    """The mean over time of one curve, with each value to a `power` and the mean to its inverse.

    With a power of 2, the mean of an `RMS` curve is the RMS of the whole.
    """

    source: Node
    power: Positive = 1.0

    accepts = CURVES
    makes = Kind.VALUE

    def apply(self, curve: Signal) -> Signal:
        values = one_channel(self, curve).astype(float)
        values = values if self.power == 1 else np.abs(values)
        return Signal(np.mean(values**self.power) ** (1 / self.power))
