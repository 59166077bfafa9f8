"""Fitting a model of ratings, and testing predictors against them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Unpack

import numpy as np

from mirpy.mapping.dataset import Dataset, assemble
from mirpy.mapping.families import families
from mirpy.mapping.methods import Method, Regression, adjusted, pls, r_squared, regress
from mirpy.mapping.model import RatingModel
from mirpy.mapping.selection import rank
from mirpy.mapping.summary import doubts, left_out
from mirpy.mapping.transforms import Transforms
from mirpy.mapping.validation import SEEDS, deal, held_out
from mirpy.tables.ratings import Reading
from operators.errors import MirpyError
from operators.graph import Array, Count
from operators.graph.evaluation import warn
from operators.graph.parameters import Rule, conform

if TYPE_CHECKING:
    import pandas as pd

COMPONENTS, FOLDS = 3, 10  # the 2013 papers'
Folds = Annotated[int, Rule("2 or more", lambda x: x >= 2)]
Seed = Annotated[int, Rule("from 0 to 2**32 - 1", lambda x: 0 <= x < SEEDS)]


def fit_ratings(
    table: Any,
    ratings: Any,
    method: Method = "stepwise",
    *,
    rating: str | None = None,
    predictors: Sequence[str] | None = None,
    boxcox: bool | None = None,
    components: int | None = None,
    groups: Any = None,
    folds: int = FOLDS,
    seed: int = 0,
    repeats: int = 1,
    **reading: Unpack[Reading],
) -> RatingModel:
    """Fit listeners' ratings to a table of predictors, and cross-validate the whole procedure.

    Parameters
    ----------
    table
        A DataFrame indexed by clip, as from `sweep` or `extract`, one with a column of clip names
        such as ``file``, or the path of either.
    ratings
        A Series, a DataFrame, or a path for `read_ratings`. Clips are matched by name.
    method
        ``"stepwise"``: Box-Cox, ranking, the κ filter and stepwise regression (Lartillot et al.
        2008). ``"mlr"``: multiple regression, and ``"pls"``: partial least squares, each on all the
        predictors (Elowsson et al. 2013). ``"ridge"``: ridge regression on the ranks of all the
        predictors, which is our own choice for a sweep with far more predictors than clips.
    rating, predictors
        The column of `ratings` to fit, if it has several, and the columns of `table` to use.
    boxcox
        Whether to transform the predictors. By default only for ``"stepwise"``, and never for
        ``"ridge"``.
    components
        For ``"pls"``; 3 by default.
    groups
        Clips that must stay in one fold, such as excerpts of one piece: a mapping from clip to
        group, a group for each row of `table`, or the name of its column.
    folds, seed
        Of the cross-validation. With fewer clips or groups than folds, each is left out in turn.
    repeats
        How often to cross-validate, with the seeds from `seed` upwards. ``cv_r2`` is then the mean,
        and ``cv_r2_sd`` the standard deviation. The model itself is the same.
    **reading
        The options of `read_ratings`, such as ``clips_in``, ``missing`` and ``where``. They apply
        to `ratings` only.

    Examples
    --------
    >>> import mirpy as mp, numpy as np, pandas as pd
    >>> table = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 3)), columns=list("abc"))
    >>> model = mp.fit_ratings(table, 2 * table["b"] + 0.1 * table["c"] ** 2, "mlr")
    >>> model.coefficients["beta"].idxmax(), model.cv_r2 > 0.95
    ('b', True)
    """
    method = conform("method", method, Method)
    boxcox = _boxcox(method, boxcox)
    data = assemble(table, ratings, rating, predictors, groups, reading)
    components = _components(data, method, conform("components", components, Count | None))
    folds, seed = conform("folds", folds, Folds), conform("seed", seed, Seed)
    deals = deal(data.groups, folds, seed, conform("repeats", repeats, Count))
    fit = partial(regress, method=method, boxcox=boxcox, components=components)
    regression = fit(data.values, data.ratings, data.groups)
    z = regression.transforms.apply(data.values[:, regression.columns])
    if method == "mlr":
        _require_independent(z, data.predictors)
    tables = _tables(data, regression, z, method, boxcox, components) | _validation(
        data,
        regression.intercept + z @ regression.weights,
        {seed: held_out(data, dealt, fit) for seed, dealt in deals.items()},
    )
    report = data.report | {"boxcox": boxcox, "folds": len(deals[seed]), "seed": seed}
    report["grouped"] = groups is not None
    if method == "ridge":
        report["penalty"] = regression.penalty
    names = [data.predictors[column] for column in regression.columns]
    model = RatingModel(method, names, regression, tables, report)
    warn(doubts(model))
    return model


def _boxcox(method: Method, asked: bool | None) -> bool:
    boxcox: bool = method == "stepwise" if asked is None else conform("boxcox", asked, bool)
    if boxcox and method == "ridge":
        raise MirpyError("boxcox has no effect with the method 'ridge': it changes no rank.")
    return boxcox


def _validation(
    data: Dataset, fitted: Array, by_seed: dict[int, Array]
) -> dict[str, dict[str, Any]]:
    """The clips with their first held-out predictions, and the score of each of several repeats."""
    first = next(iter(by_seed.values()))
    clips = {"clip": data.clips, "rated": data.ratings, "fitted": fitted, "held_out": first}
    if len(by_seed) == 1:
        return {"clips": clips}
    scores = np.array([r_squared(data.ratings, predicted) for predicted in by_seed.values()])
    return {"clips": clips, "repeats": {"seed": list(by_seed), "cv_r2": scores}}


def rank_predictors(
    table: Any,
    ratings: Any,
    *,
    rating: str | None = None,
    predictors: Sequence[str] | None = None,
    boxcox: bool = True,
    **reading: Unpack[Reading],
) -> "pd.DataFrame":
    """Test every predictor against the ratings, without a fit. The arguments are `fit_ratings`'s.

    Returns
    -------
    pandas.DataFrame
        A row for each predictor, best first: Pearson's ``r``, its ``p``, ``q`` (p corrected for the
        false discovery rate over all rows), ``kappa`` (the highest correlation with a better row),
        ``kept`` (p below 0.05, κ below 0.6), the ``clips`` with a value, the Box-Cox ``exponent``.
    """
    import pandas as pd

    data = assemble(table, ratings, rating, predictors, None, reading)
    warn(left_out(data.report))
    ranking = _ranking(data, conform("boxcox", boxcox, bool))
    return pd.DataFrame(ranking).set_index("predictor")


def _ranking(data: Dataset, boxcox: bool) -> dict[str, Any]:
    from scipy.stats import false_discovery_control

    transforms = Transforms.fit(data.values, boxcox)
    ranking = rank(transforms.apply(data.values), ~np.isnan(data.values), data.ratings)
    return {
        "predictor": np.array(data.predictors, object)[ranking.columns],
        "r": ranking.r,
        "p": ranking.p,
        "q": np.atleast_1d(false_discovery_control(ranking.p)),
        "kappa": ranking.kappa,
        "kept": ranking.kept,
        "clips": ranking.clips,
        "exponent": transforms.exponent[ranking.columns],
    }


def _tables(
    data: Dataset, regression: Regression, z: Array, method: Method, boxcox: bool, components: int
) -> dict[str, dict[str, Any]]:
    """The statistics that a paper reports, as columns."""
    y = data.ratings
    terms: dict[str, Any] = {
        "predictor": [data.predictors[column] for column in regression.columns],
        "beta": regression.weights / y.std(ddof=1),
    }
    if method == "ridge":
        return {"coefficients": terms, "families": families(terms["predictor"], regression.weights)}
    if method == "pls":
        fit = pls(z, y, components)
        shares = (fit.x_scores_**2).sum(axis=0) * fit.y_loadings_[0] ** 2 / (len(y) * y.var())
        numbers = np.arange(1, len(shares) + 1)
        by_component = {"component": numbers, "variance": shares, "cumulative": shares.cumsum()}
        return {"coefficients": terms, "components": by_component}
    terms |= _tests(z, y)
    if method == "mlr":
        return {"coefficients": terms}
    steps = (z[:, :count] for count in range(1, z.shape[1] + 1))
    terms["adjusted_r2"] = [adjusted(_explained(step, y), *step.shape) for step in steps]
    ranking = _ranking(data, boxcox)
    return {
        "coefficients": terms,
        "ranking": {
            key: column[ranking["kept"]] for key, column in ranking.items() if key != "kept"
        },
    }


def _explained(z: Array, y: Array) -> float:
    return r_squared(y, y.mean() + z @ np.linalg.lstsq(z, y - y.mean())[0])


def _tests(z: Array, y: Array) -> dict[str, Array]:
    """Each term's squared semipartial correlation, and its p."""
    from statsmodels.regression.linear_model import OLS

    fit = OLS(y, np.column_stack([np.ones(len(y)), z])).fit()
    with np.errstate(divide="ignore", invalid="ignore"):  # a perfect fit has no error to divide by
        unique = fit.params**2 / np.diag(fit.normalized_cov_params) / fit.centered_tss
        return {"sr2": unique[1:], "p": fit.pvalues[1:]}


def _components(data: Dataset, method: Method, asked: int | None) -> int:
    clips, predictors = data.values.shape
    if method == "mlr" and clips < predictors + 2:
        raise MirpyError(
            f"{clips} clips are too few for a multiple regression on {predictors} predictors. "
            "Choose some with predictors=, or use the method 'ridge', 'stepwise' or 'pls'."
        )
    if asked is None:
        return COMPONENTS
    if method != "pls":
        raise MirpyError(f"components has no effect with the method {method!r}: it is for 'pls'.")
    most = min(
        int(np.linalg.matrix_rank(Transforms.fit(data.values, False).apply(data.values))), clips - 2
    )
    if asked > most:
        raise MirpyError(
            f"These clips and predictors allow at most {most} components, not {asked}."
        )
    return asked


def _require_independent(z: Array, names: list[str]) -> None:
    added = np.abs(np.diag(np.linalg.qr(z, "r"))) / np.sqrt(len(z))
    if added.min() < 1e-7:
        raise MirpyError(
            f"The predictor {names[added.argmin()]!r} is a combination of those before it, so "
            "their coefficients are not defined. Leave it out, or use the method 'pls'."
        )
