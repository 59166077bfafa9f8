import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mirpy as mp
from mirpy.mapping.selection import stepwise
from mirpy.mapping.transforms import Transforms


def noise(clips, predictors, seed=0):
    values = np.random.default_rng(seed).standard_normal((clips, predictors))
    return pd.DataFrame(values, [f"clip{n}.wav" for n in range(clips)]).add_prefix("x")


ERROR = noise(100, 1, seed=99).x0
SMALL = noise(100, 4).assign(x1=lambda table: table.x1 + table.x0)
RATED = 5 + SMALL.x0 - 0.5 * SMALL.x2 + ERROR


def explained(table, ratings):
    design = np.column_stack([np.ones(len(table)), table])
    return 1 - np.var(ratings - design @ np.linalg.lstsq(design, ratings)[0]) / np.var(ratings)


@pytest.mark.parametrize("seed", range(2))
def test_luck_fits_but_does_not_cross_validate(seed):
    model = mp.fit_ratings(noise(100, 1500, seed), ERROR)
    assert model.r2 > 0.4
    assert model.cv_r2 <= 0.05


def test_two_planted_predictors_are_found():
    table = noise(100, 1500)
    model = mp.fit_ratings(
        table.assign(x700=np.exp(table.x700)), table.x7 + table.x700 + 0.4 * ERROR
    )
    assert set(model.predictors[:2]) == {"x7", "x700"}
    assert model.cv_r2 > 0.7
    assert model.ranking.exponent["x700"] == pytest.approx(
        stats.boxcox(np.exp(table.x700))[1], abs=0.01
    )
    assert model.coefficients.adjusted_r2.iloc[-1] == pytest.approx(model.adjusted_r2)


def test_multiple_regression_agrees_with_its_definitions():
    model = mp.fit_ratings(SMALL, RATED, "mlr")
    r2 = explained(SMALL, RATED)
    unique = np.array([r2 - explained(SMALL.drop(columns=name), RATED) for name in SMALL])
    betas = np.linalg.solve(SMALL.corr(), SMALL.corrwith(RATED))
    expected = np.column_stack([betas, unique, stats.f.sf(unique / (1 - r2) * 95, 1, 95)])
    np.testing.assert_allclose(model.coefficients[["beta", "sr2", "p"]], expected, rtol=1e-7)
    assert (model.r2, model.adjusted_r2) == pytest.approx((r2, 1 - (1 - r2) * 99 / 95))


def test_leave_one_out_equals_the_hat_matrix_formula():
    model = mp.fit_ratings(SMALL, RATED, "mlr", folds=100)
    design = np.column_stack([np.ones(100), SMALL])
    hat = design @ np.linalg.pinv(design)
    errors = (RATED - hat @ RATED) / (1 - np.diag(hat))
    assert model.cv_r2 == pytest.approx(1 - np.mean(errors**2) / np.var(RATED))


def test_pls_is_regression_on_a_krylov_space():
    model = mp.fit_ratings(SMALL, RATED, "pls")
    z = ((SMALL - SMALL.mean()) / SMALL.std()).to_numpy()
    directions = [np.linalg.matrix_power(z.T @ z / 99, n) @ z.T @ RATED / 99 for n in range(3)]
    expected = [explained(z @ np.transpose(directions[:n]), RATED) for n in (1, 2, 3)]
    np.testing.assert_allclose(model.components.cumulative, expected)
    assert model.r2 == pytest.approx(expected[-1])


def test_box_cox_agrees_with_scipy_and_goes_on_beyond_its_range():
    values = np.column_stack([np.exp(SMALL.x0), (4 + SMALL.x2) ** 2, SMALL.x3])
    transforms = Transforms.fit(values, boxcox=True)
    expected = [stats.boxcox(column)[1] for column in (values + transforms.shift).T]
    np.testing.assert_allclose(transforms.exponent, expected, atol=0.02)
    wide = transforms.apply(np.linspace([-1e3] * 3, [1e3] * 3, 2001))
    assert (np.diff(wide, axis=0) > 0).all()


def test_the_ranking_drops_what_resembles_a_better_predictor():
    table = SMALL.assign(twin=SMALL.x0 + 0.5 * SMALL.x3)
    table.iloc[:9, 2] = np.nan
    ranking = mp.rank_predictors(table, RATED, boxcox=False)
    np.testing.assert_allclose(ranking.r, table.corrwith(RATED)[ranking.index])
    assert ranking.p["x2"] == pytest.approx(stats.pearsonr(table.x2[9:], RATED[9:]).pvalue)
    assert ranking.kappa["twin"] == pytest.approx(table.twin.corr(table.x0))
    assert list(ranking.index[ranking.kept]) == ["x0", "x2"]


def test_kappa_is_taken_on_the_clips_that_both_predictors_have():
    table = noise(100, 300).add(ERROR, axis=0).mask(noise(100, 300, seed=1) > 0.6)
    ranking = mp.rank_predictors(table, RATED, boxcox=False)
    pairs = np.tril(table[ranking.index].corr().abs(), -1)
    np.testing.assert_allclose(ranking.kappa, [np.nan, *pairs.max(axis=1)[1:]])


def test_predictors_without_a_clip_in_common_have_no_kappa():
    early = np.arange(100) < 50
    table = pd.DataFrame({"a": RATED.where(early), "b": (RATED + ERROR).mask(early)})
    ranking = mp.rank_predictors(table, RATED)
    assert ranking.kappa.isna().all()
    assert ranking.kept.all()


def test_repeats_are_the_cross_validations_of_successive_seeds():
    singles = [mp.fit_ratings(SMALL, RATED, "mlr", seed=seed) for seed in (4, 5, 6)]
    scores = [single.cv_r2 for single in singles]
    model = mp.fit_ratings(SMALL, RATED, "mlr", seed=4, repeats=3)
    assert model.repeats.cv_r2.to_dict() == dict(zip((4, 5, 6), scores, strict=True))
    assert (model.cv_r2, model.cv_r2_sd) == pytest.approx((np.mean(scores), np.std(scores, ddof=1)))
    assert f"from {min(scores):.3f} to {max(scores):.3f}" in model.summary()
    assert np.isnan(singles[0].cv_r2_sd)


def test_stepwise_removes_what_later_terms_make_useless():
    a, b, blur = noise(100, 3).to_numpy().T
    assert sorted(
        stepwise(np.column_stack([a + b + 0.5 * blur, a, b]), a + b + 0.1 * ERROR.to_numpy())
    ) == [1, 2]


def test_groups_keep_twins_from_predicting_each_other():
    twice = np.repeat(np.arange(50), 2)
    table = noise(50, 300).iloc[twice].set_axis(ERROR.index)
    ratings = pd.Series(ERROR.to_numpy()[twice], ERROR.index)
    assert mp.fit_ratings(table, ratings, "pls").cv_r2 > 0.7
    forms = (twice, pd.Series(twice, table.index)[::-1], "piece")
    scores = [
        mp.fit_ratings(
            table.assign(piece=twice) if isinstance(g, str) else table, ratings, "pls", groups=g
        ).cv_r2
        for g in forms
    ]
    assert scores[0] < 0.05
    assert scores == pytest.approx([scores[0]] * 3)


def test_the_summary_counts_all_that_is_left_out():
    table = SMALL.assign(flat=1.0, empty=np.nan, genre="pop", error="")
    table.iloc[:3, 0] = np.nan
    table.iloc[50, :6] = np.nan
    ratings = RATED.rename(lambda name: name.upper()[:-4]).mask(RATED.index == "clip9.wav")
    with pytest.warns(mp.MirpyWarning, match="without a rating: 1 .clip9.wav"):
        text = mp.fit_ratings(table, ratings).summary()
    for line in (
        "98 clips, 4 predictors",
        "median: 3",
        "missing: 2 (flat, empty)",
        "text: 1 (genre)",
        "value: 1",
        "κ",
    ):
        assert line in text


def test_with_nothing_significant_the_model_is_the_mean():
    with pytest.warns(mp.MirpyWarning, match="No predictor"):
        model = mp.fit_ratings(SMALL[["x3"]], RATED)
    assert model.predict(SMALL).tolist() == pytest.approx([RATED.mean()] * 100)
    assert "none" in model.summary()


@pytest.mark.parametrize(
    ("table", "ratings", "keywords", "message"),
    [
        (SMALL[:5], RATED[:5], {}, "too few clips"),
        (SMALL, RATED.add_prefix("other"), {}, "no clip name in common"),
        (SMALL, 0 * RATED, {}, "ratings are constant"),
        (0 * SMALL, RATED, {}, "constant or mostly missing"),
        (SMALL.to_numpy(), RATED, {}, "must be a DataFrame"),
        (noise(100, 99), RATED, {"method": "mlr"}, "too few for a multiple regression"),
        (
            SMALL.assign(both=SMALL.x0 + SMALL.x1),
            RATED,
            {"method": "mlr"},
            "'both' is a combination",
        ),
        (SMALL, RATED, {"method": "lasso"}, "Valid: stepwise, mlr, pls"),
        (SMALL, RATED, {"method": "ridge", "boxcox": True}, "no effect"),
        (SMALL, RATED, {"method": "ridge", "groups": [0, 1] * 50}, "more groups"),
        (SMALL, RATED, {"repeats": 0}, "repeats"),
        (SMALL, RATED, {"repeats": 2, "folds": 100}, "same every time"),
        (SMALL, RATED, {"components": 2}, "no effect"),
        (SMALL, RATED, {"method": "pls", "components": 5}, "at most 4"),
        (SMALL, RATED, {"predictors": ["x9"]}, "Unknown predictor"),
        (SMALL, RATED, {"groups": [1] * 100}, "one group"),
        (SMALL, RATED, {"groups": {"clip0": 1}}, "has no group"),
    ],
)
def test_mistakes(table, ratings, keywords, message):
    with pytest.raises(mp.MirpyError, match=message):
        mp.fit_ratings(table, ratings, **keywords)
