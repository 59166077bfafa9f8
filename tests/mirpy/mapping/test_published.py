"""The papers' and the toolbox's statistical constants, each tested from both sides."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mirpy as mp
from mirpy.mapping.selection import stepwise
from tests.mirpy.mapping.test_fitting import RATED, SMALL, noise

# Columns of mean 0 and deviation 1, whose correlations are exactly 0.
AXES = np.linalg.qr(np.column_stack([np.ones(100), noise(100, 14)]))[0][:, 1:] * np.sqrt(99)
A, B, C, D = AXES.T[:4]


def mixed(first, second, r):
    """A column that correlates by exactly r with the first."""
    return r * first + np.sqrt(1 - r**2) * second


def r_of(p, freedom):
    t = stats.t.isf(p / 2, freedom)
    return t / np.sqrt(t**2 + freedom)


def kept(ratings, **columns):
    table = pd.DataFrame(columns, SMALL.index)
    return mp.rank_predictors(table, pd.Series(ratings, SMALL.index), boxcox=False).kept


@pytest.mark.parametrize(("kappa", "stays"), [(0.599, True), (0.601, False), (-0.601, False)])
def test_the_2008_paper_removes_factors_whose_kappa_exceeds_six_tenths(kappa, stays):
    assert kept(A + C / 2, best=A, other=mixed(A, B, kappa))["other"] == stays


@pytest.mark.parametrize(("p", "passes"), [(0.0499, True), (0.0501, False)])
def test_a_predictor_is_kept_and_enters_below_five_percent(p, passes):
    x = mixed(A, B, r_of(p, 98))
    assert kept(A, x=x)["x"] == passes
    assert stepwise(x[:, None], A) == [0] * passes


@pytest.mark.parametrize(("p", "stays"), [(0.099, True), (0.101, False)])
def test_a_term_leaves_above_ten_percent(p, stays):
    """The blend enters first. Beside A and B, only C is left of it, with a partial r of that p."""
    ratings = A + B + 0.1 * mixed(C, D, r_of(p, 96))
    assert (0 in stepwise(np.column_stack([A + B + 0.5 * C, A, B]), ratings)) == stays


def test_stepwise_takes_ten_steps_at_most():
    assert stepwise(AXES[:, :13], AXES @ 0.7 ** np.arange(14)) == list(range(10))


def test_the_2013_papers_have_three_components_and_ten_folds():
    model = mp.fit_ratings(SMALL, RATED, "pls")
    assert list(model.components.index) == [1, 2, 3]
    changed = mp.fit_ratings(SMALL, RATED.mask(RATED.index == "clip0.wav", 9), "pls")
    unmoved = np.isclose(model.clips.held_out, changed.clips.held_out, rtol=1e-12)
    assert unmoved.sum() == 100 / 10  # the clips that share its fold


def test_the_adjusted_cross_validated_r2_counts_components():
    model = mp.fit_ratings(SMALL, RATED, "pls")
    expected = 1 - (1 - model.cv_r2) * 99 / 96
    assert model.adjusted_cv_r2 == pytest.approx(expected)
    assert f"Adjusted cross-validated R² = {expected:.3f}" in model.summary()
