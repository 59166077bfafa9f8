"""Files that release 0.1.0 wrote open whole."""

import pickle
import pickletools
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mirpy as mp
from tests.released.write_samples import FEATURES, predictors, pulse, recordings

SAMPLES = Path(__file__).with_name("0.1.0")


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((SAMPLES / "objects.pickle").read_bytes())


def test_pickles_load_in_a_process_that_has_not_imported_mirpy():
    code = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))['graphs']))"
    command = [sys.executable, "-c", code, SAMPLES / "objects.pickle"]
    assert int(subprocess.run(command, capture_output=True, check=True).stdout) > 20


def test_pickled_graphs_are_whole(stored):
    walked = [[type(node).__name__ for node in graph.walk()] for graph in stored["graphs"]]
    assert walked == stored["printed"]
    assert stored["node"] == mp.pulseclarity.node(pulse(), "Min", "Klapuri99")
    assert float(stored["node"]) == pytest.approx(stored["value"], rel=1e-6)


def test_pickled_names_are_todays_objects(stored):
    assert stored["functions"] == {name: getattr(mp, name) for name in stored["functions"]}


def test_pickled_signals_keep_their_values_and_axes(stored):
    for signal, kind, values, axis in stored["signals"]:
        assert isinstance(signal, mp.Signal)
        assert signal.kind == kind
        assert repr(signal)
        np.testing.assert_array_equal(signal.values, values)
        np.testing.assert_array_equal(signal.times if signal.clock else signal.lags, axis)


@pytest.mark.parametrize("method", ["stepwise", "mlr", "pls"])
def test_models_predict_as_they_did(stored, method, tmp_path):
    pickled, predicted, cv_r2 = stored["models"][method]
    pickled.save(tmp_path / "again.json")
    for model in (
        pickled,
        *map(mp.load_model, [SAMPLES / f"{method}.json", tmp_path / "again.json"]),
    ):
        np.testing.assert_allclose(model.predict(predictors()), predicted, rtol=1e-12)
        assert model.cv_r2 == pytest.approx(cv_r2, rel=1e-12)
        assert f"{cv_r2:.3f}" in model.summary()


def test_a_saved_run_opens_and_loses_no_row(tmp_path):
    def rows():
        with closing(sqlite3.connect(tmp_path / "run.csv.resume")) as journal:
            return set(
                journal.execute("SELECT settings, state, numbers, curves, warning FROM rows")
            )

    for file in SAMPLES.glob("run.*"):
        shutil.copy(file, tmp_path)
    before = rows()
    table = mp.extract(recordings(), FEATURES, workers=0, output=tmp_path / "run.csv")
    np.testing.assert_allclose(table[FEATURES], pd.read_csv(SAMPLES / "run.csv")[FEATURES], 1e-9)
    assert len(before) == 2
    assert before <= rows()


def test_public_classes_are_pickled_by_their_public_names(stored):
    classes = [public for public in stored["functions"].values() if isinstance(public, type)]
    graph = mp.Autocor(mp.Diff(mp.RMS(mp.Audio("song.wav"))))
    texts = {text for _, text, _ in pickletools.genops(pickle.dumps([classes, graph]))}
    assert {text for text in texts if str(text).startswith(("mirpy", "operators"))} == {"mirpy"}
