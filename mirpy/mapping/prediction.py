"""A fitted regression as a node, so that it runs on audio like any feature."""

from dataclasses import astuple

import numpy as np

from mirpy.mapping.methods import Regression
from mirpy.mapping.ridge import Ranks
from mirpy.mapping.transforms import Transforms
from operators.graph import Array, Kind, Node, Operator, Signal

FEW_GAPS = 0.05  # of the terms; our choice: nearly every clip has some in a whole sweep


def predictions(regression: Regression, values: Array) -> tuple[Array, list[str]]:
    """For ``(clips, terms)``, with a remark for each clip that has more than a few gaps.

    A gap takes the training median, as in the fit. A clip with no value at all is NaN.
    """
    gaps = np.isnan(values).sum(axis=1)
    is_empty = (gaps == values.shape[1]) & (gaps > 0)
    few = FEW_GAPS * values.shape[1]
    remarks = [
        "No predictor is defined, so the prediction is NaN." if empty
        else f"{count} undefined predictors were given their training median." * bool(count > few)
        for count, empty in zip(gaps, is_empty, strict=True)
    ]  # fmt: skip
    return np.where(is_empty, np.nan, regression.predict(values)), remarks


def training_values(regression: Regression) -> Array:
    """Rows of values that span what each term had in the fit."""
    steps = regression.transforms
    return steps.knots if isinstance(steps, Ranks) else np.linspace(steps.low, steps.high, 8)


class Prediction(Operator):
    """The rating that a regression predicts from its terms. Its fields are plain numbers."""

    terms: tuple[Node, ...]
    weights: tuple[float, ...]
    intercept: float
    transforms: tuple[tuple[float, ...], ...]

    accepts = (Kind.VALUE,)

    @classmethod
    def of(cls, regression: Regression, terms: tuple[Node, ...]) -> "Prediction":
        steps, weights = regression.transforms, tuple(regression.weights)
        if isinstance(steps, Ranks):
            rows = tuple(map(tuple, [steps.fill.tolist(), *steps.knots.tolist()]))
            return RankPrediction(terms, weights, regression.intercept, rows)
        return cls(terms, weights, regression.intercept, tuple(map(tuple, astuple(steps))))

    def _steps(self) -> Transforms | Ranks:
        return Transforms(*map(np.array, self.transforms))

    def apply(self, *terms: Signal) -> Signal:
        regression = Regression(
            np.arange(len(terms)), self._steps(), np.array(self.weights), self.intercept
        )
        [value], [remark] = predictions(regression, np.array([[float(term) for term in terms]]))
        return Signal(value, notes=(remark,) if remark else ())


class RankPrediction(Prediction):
    """That of a ridge model. Its `transforms` are the medians, and then the rows of knots."""

    def _steps(self) -> Ranks:
        return Ranks(np.array(self.transforms[0]), np.array(self.transforms[1:]))
