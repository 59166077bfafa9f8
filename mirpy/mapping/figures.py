"""The figures and tables of a fit: what its summary, its plot and its file are made from."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mirpy.mapping.methods import Method, Regression, adjusted, r_squared
from operators.errors import MirpyError

if TYPE_CHECKING:
    import pandas as pd

# The columns that each table must have; the first is its index.
TABLES = {
    "clips": ("clip", "rated", "fitted", "held_out"),
    "coefficients": ("predictor", "beta"),
    "ranking": ("predictor", "r", "kappa", "p", "q"),
    "components": ("component", "variance", "cumulative"),
    "families": ("family", "weight", "predictors"),
    "repeats": ("seed", "cv_r2"),
}


class Figures:
    """The base of `RatingModel`."""

    def __init__(
        self,
        method: Method,
        predictors: Sequence[str],
        regression: Regression,
        tables: Mapping[str, Mapping[str, Any]],
        report: Mapping[str, Any],
    ) -> None:
        self.method, self.predictors, self.report = method, list(predictors), dict(report)
        self._regression, self._tables = regression, tables

    @property
    def r2(self) -> float:
        """The share of variance explained on the clips that it was fitted to. It flatters."""
        return r_squared(self.clips["rated"].to_numpy(), self.clips["fitted"].to_numpy())

    @property
    def adjusted_r2(self) -> float:
        """`r2`, adjusted for the number of terms or components; not for their selection.

        It is NaN for ridge, whose shrunken terms cannot be counted.
        """
        return self._adjusted(self.r2)

    @property
    def cv_r2(self) -> float:
        """The share of variance explained on held-out clips. This is the figure to report.

        With ``repeats=``, it is the mean of the repeats.
        """
        return float(self.repeats["cv_r2"].mean())

    @property
    def cv_r2_sd(self) -> float:
        """The standard deviation of `cv_r2` between repeats, or NaN with only one."""
        return float(self.repeats["cv_r2"].std())

    @property
    def adjusted_cv_r2(self) -> float:
        """`cv_r2` with the adjustment of `adjusted_r2`, to set beside the 2013 papers' figure."""
        return self._adjusted(self.cv_r2)

    @property
    def repeats(self) -> "pd.DataFrame":
        """The ``cv_r2`` of each repeat of the cross-validation, by its seed."""
        import pandas as pd

        if "repeats" in self._tables:
            return self._table("repeats")
        only = r_squared(self.clips["rated"].to_numpy(), self.clips["held_out"].to_numpy())
        return pd.DataFrame({"seed": [self.report.get("seed")], "cv_r2": [only]}).set_index("seed")

    @property
    def clips(self) -> "pd.DataFrame":
        """Each clip's rating, its fitted value, and its held-out prediction in the first repeat."""
        return self._table("clips")

    @property
    def coefficients(self) -> "pd.DataFrame":
        """Each term's standardised ``beta``; and for stepwise and MLR, its ``sr2`` and ``p``."""
        return self._table("coefficients")

    @property
    def ranking(self) -> "pd.DataFrame":
        """Of a stepwise model: the predictors that passed the κ filter, as in `rank_predictors`."""
        return self._table("ranking")

    @property
    def components(self) -> "pd.DataFrame":
        """Of a PLS model: the variance of the ratings that each component explains."""
        return self._table("components")

    @property
    def families(self) -> "pd.DataFrame":
        """Of a ridge model: each family's share of the squared ``weight`` and of ``predictors``.

        A family is all the paths with one setting, such as ``descriptor=MIN``.
        """
        return self._table("families")

    def _adjusted(self, r2: float) -> float:
        if self.method == "ridge":
            return math.nan
        terms = self.components if self.method == "pls" else self.coefficients
        return adjusted(r2, len(self.clips), len(terms))

    def _table(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        if name not in self._tables:
            raise MirpyError(f"A model of the method {self.method!r} has no {name}.")
        return pd.DataFrame(self._tables[name]).set_index(TABLES[name][0])
