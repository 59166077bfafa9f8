import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mirpy as mp
from tests.mirpy.mapping.test_fitting import RATED, SMALL
from tests.signals import clicks

RELEASED = Path(__file__).with_name("model_format_1.json")


@pytest.mark.parametrize(
    ("method", "repeats", "version"),
    [("stepwise", 1, 1), ("mlr", 1, 1), ("pls", 1, 1), ("ridge", 1, 2), ("stepwise", 3, 2)],
)
def test_a_saved_model_is_the_same_model(tmp_path, method, repeats, version):
    model = mp.fit_ratings(SMALL, RATED, method, repeats=repeats)
    model.save(tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text())["version"] == version
    loaded = mp.load_model(tmp_path / "model.json")
    assert loaded.summary() == model.summary()
    pd.testing.assert_frame_equal(loaded.clips, model.clips)
    assert loaded.predict(100 * SMALL).equals(model.predict(100 * SMALL))
    assert loaded.predict(100 * SMALL).notna().all()
    np.testing.assert_allclose(loaded.predict(SMALL), model.clips.fitted)


def test_format_1_opens_whole():
    """The file is never written again: it stands for those that users keep."""
    model = mp.load_model(RELEASED)
    table = pd.DataFrame({"pulseclarity": [0.1, 0.5, 2.0]})
    assert model.predict(table).round(4).tolist() == [4.0462, 6.1339, 13.5121]
    assert "12 clips" in model.summary()


def test_audio_is_predicted_through_only_the_models_paths():
    jitters = np.linspace(0, 0.04, 12)
    audio = {f"{jitter:.3f}s": clicks(duration=5, jitter=jitter) for jitter in jitters}
    table = mp.sweep(audio, curve=["flux", "rms"], descriptor=["MAX", "MIN"], workers=0)
    model = mp.fit_ratings(table, pd.Series(5 - 100 * jitters, list(audio)))
    np.testing.assert_allclose(model.predict(audio, workers=0), model.clips.fitted)
    assert model._job().paths.node_count < 15


def test_gaps_are_filled_with_a_warning_and_an_empty_row_is_nan():
    model = mp.fit_ratings(SMALL, RATED, "mlr")
    table = SMALL[:2].assign(x0=np.nan)
    table.iloc[1] = np.nan
    with pytest.warns(mp.MirpyWarning, match="training median"):
        filled, empty = model.predict(table)
    assert filled == pytest.approx(model.predict(SMALL.assign(x0=SMALL.x0.median())).iloc[0])
    assert np.isnan(empty)


def test_predictors_that_are_not_at_hand_are_named():
    model = mp.fit_ratings(SMALL, RATED, "mlr")
    with pytest.raises(mp.MirpyError, match="x3"):
        model.predict(SMALL.drop(columns="x3"))
    with pytest.raises(mp.MirpyError, match="cannot compute from its name"):
        model.predict(clicks())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not JSON"),
        ("[1]", "not a mirpy model"),
        ('{"format": "mirpy rating model", "version": 3}', "Upgrade mirpy"),
        ('{"format": "mirpy rating model", "version": 1}', "damaged"),
    ],
)
def test_other_files_are_refused(tmp_path, text, message):
    (tmp_path / "model.json").write_text(text)
    with pytest.raises(mp.MirpyError, match=message):
        mp.load_model(tmp_path / "model.json")


JUNK = st.sampled_from(
    [None, True, 0, -1, 1e300, 10**400, float("nan"), "", "pls", [], [[]], {}, {"a": 1}, ...]
)


@given(data=st.data(), junk=JUNK)
def test_any_damage_gives_a_model_or_an_error(tmp_path_factory, data, junk):
    document = place = json.loads(RELEASED.read_text())
    while True:
        key = data.draw(
            st.sampled_from(list(place) if isinstance(place, dict) else range(len(place)))
        )
        if (
            not isinstance(place[key], dict | list)
            or not place[key]
            or data.draw(st.integers(0, 3)) == 0
        ):
            break
        place = place[key]
    place.pop(key) if junk is ... else place.__setitem__(key, junk)
    path = tmp_path_factory.getbasetemp() / "damaged.json"
    path.write_text(json.dumps(document))
    try:
        model = mp.load_model(path)
        predicted = model.predict(pd.DataFrame({"pulseclarity": [0.5]}))
    except mp.MirpyError:
        return
    assert np.isfinite(predicted).all()
    assert "Cross-validated" in model.summary()
