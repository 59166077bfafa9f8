"""Formulas on single values, or on values over time: what models are made of."""

import numpy as np

from operators.errors import MirpyError
from operators.graph import Array, Kind, Node, Operator, Signal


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


class Product(Operator):
    """One value times another."""

    source: Node
    other: Node

    accepts = (Kind.VALUE,)

    def apply(self, one: Signal, other: Signal) -> Signal:
        return one.replace(one.values * _aligned(other, one))


class Defined(Operator):
    """A value where `witness` is defined, and NaN where it is not: a model's answer to silence."""

    source: Node
    witness: Node

    accepts = (Kind.VALUE,)

    def apply(self, value: Signal, witness: Signal) -> Signal:
        return value.replace(np.where(np.isnan(_aligned(witness, value)), np.nan, value.values))


def _aligned(signal: Signal, model: Signal) -> Array:
    if signal.clock is None:
        return signal.values
    times = signal.times
    return signal.values[np.searchsorted((times[1:] + times[:-1]) / 2, model.times)]
