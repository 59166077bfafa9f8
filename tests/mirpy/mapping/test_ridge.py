import json

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

import mirpy as mp
from mirpy.mapping.ridge import PENALTIES, Ranks, ridge
from tests.mirpy.mapping.test_fitting import ERROR, RATED, SMALL, noise
from tests.signals import clicks


def standard_ranks(table):
    ranks = table.rank()
    return ((ranks - ranks.mean()) / ranks.std()).to_numpy()


def test_it_is_ridge_regression_on_standardised_ranks():
    table = np.exp(3 * SMALL).assign(tied=SMALL.x0.round())
    model = mp.fit_ratings(table, RATED, "ridge")
    z = standard_ranks(table)
    reference = Ridge(model.report["penalty"]).fit(z, RATED)
    np.testing.assert_allclose(model.clips.fitted, reference.predict(z))
    np.testing.assert_allclose(model.coefficients.beta, reference.coef_ / RATED.std())


def test_ranks_are_interpolated_and_end_with_the_training_range():
    ranks = Ranks.fit(np.array([[1.0], [2.0], [10.0]]))
    new = np.array([[-50], [1.5], [6], [1e9], [np.nan]])
    assert ranks.apply(new).ravel().tolist() == [-1, -0.5, 0.5, 1, 0]


def test_many_clips_are_ranked_from_a_few_knots():
    table = np.exp(noise(2000, 2))
    ranks = Ranks.fit(table.to_numpy())
    assert len(ranks.knots) < 200
    np.testing.assert_allclose(ranks.apply(table.to_numpy()), standard_ranks(table), atol=0.04)


@pytest.mark.parametrize("groups", [np.arange(14), np.repeat([4, 0, 2, 7], [2, 3, 3, 6])])
def test_the_penalty_is_the_one_that_refitting_without_each_group_finds(groups):
    z = noise(14, 20).to_numpy() + noise(14, 1, seed=1).to_numpy()
    y = z.mean(axis=1) + ERROR.to_numpy()[:14] / 2
    splits = list(LeaveOneGroupOut().split(z, groups=groups))
    errors = [
        np.sum((y - cross_val_predict(Ridge(p), z, y, cv=splits)) ** 2) for p in 20 * PENALTIES
    ]
    assert 0 < np.argmin(errors) < len(errors) - 1
    assert ridge(z, y, groups)[1] == 20 * PENALTIES[np.argmin(errors)]


def test_groups_reach_the_choice_of_the_penalty_in_every_fold():
    twice = np.repeat(np.arange(50), 2)
    table = noise(50, 40).iloc[twice].set_axis(ERROR.index)
    ratings = pd.Series(ERROR.to_numpy()[twice], ERROR.index)
    apart, together = (mp.fit_ratings(table, ratings, "ridge", groups=g) for g in (None, twice))
    assert together.report["penalty"] > 100 * apart.report["penalty"]
    assert -0.3 < together.cv_r2 < 0.1


def test_a_clips_own_rating_has_no_part_in_its_held_out_prediction():
    changed = RATED.mask(RATED.index == "clip0.wav", 100)
    with pytest.warns(mp.MirpyWarning, match="100 is far outside"):
        first, second = (mp.fit_ratings(SMALL, y, "ridge") for y in (RATED, changed))
    assert first.report["penalty"] != second.report["penalty"]
    assert first.clips.held_out.iloc[0] == pytest.approx(second.clips.held_out.iloc[0])


def test_where_many_weak_predictors_defeat_stepwise_its_summary_points_to_ridge():
    table = noise(100, 600).add(0.15 * ERROR, axis=0)
    failed, model = (mp.fit_ratings(table, ERROR, method) for method in ("stepwise", "ridge"))
    assert model.cv_r2 > failed.cv_r2 + 0.3
    assert 'method="ridge"' in failed.summary()
    assert "ridge" not in mp.fit_ratings(SMALL, RATED).summary()
    assert np.isnan([model.adjusted_r2, model.adjusted_cv_r2]).all()


def test_the_family_that_carries_the_signal_is_named():
    names = list(mp.paths("pulseclarity", curve=["flux", "rms"]))
    table = noise(100, len(names)).set_axis(names, axis=1)
    planted = [name for name in names if name.endswith("/MIN")]
    model = mp.fit_ratings(table, table[planted].sum(axis=1), "ridge")
    descriptors = model.families.filter(like="descriptor=", axis=0)
    assert descriptors.sum().tolist() == pytest.approx([1, 1])
    assert descriptors.predictors["descriptor=MIN"] == len(planted) / len(names)
    assert descriptors.weight["descriptor=MIN"] > 0.9
    assert "descriptor: MIN 9" in model.summary()


def test_a_saved_model_predicts_from_audio(tmp_path):
    jitters = np.linspace(0, 0.04, 12)
    audio = {f"{jitter:.3f}s": clicks(duration=5, jitter=jitter) for jitter in jitters}
    table = mp.sweep(audio, curve=["flux", "rms"], descriptor=["MAX", "MIN"], workers=0)
    model = mp.fit_ratings(table, pd.Series(5 - 100 * jitters, list(audio)), "ridge")
    model.save(tmp_path / "model.json")
    predicted = mp.load_model(tmp_path / "model.json").predict(audio, workers=0)
    np.testing.assert_allclose(predicted, model.clips.fitted)


@pytest.mark.parametrize("knots", [[], [1.0] * 100, [*range(100, 0, -1)], [1, 2], None])
def test_damaged_ranks_are_refused(tmp_path, knots):
    mp.fit_ratings(SMALL, RATED, "ridge").save(path := tmp_path / "model.json")
    document = json.loads(path.read_text())
    document["terms"][1]["knots"] = knots
    path.write_text(json.dumps(document))
    with pytest.raises(mp.MirpyError, match="damaged"):
        mp.load_model(path)
