import base64
import inspect
import io
import re

import nbclient
import nbformat
import numpy as np
import pytest
import soundfile
from matplotlib import pyplot
from matplotlib.figure import Figure

import mirpy as mp
from mirpy.feature import Feature
from tests.released.write_samples import predictors
from tests.signals import chords, clicks

FEATURES = [name for name in mp.__all__ if isinstance(getattr(mp, name), Feature)]


def title(shown):
    return shown.plot(Figure().subplots()).get_title()


def test_a_result_shows_its_name_its_unit_and_a_plot():
    curve, figures = mp.centroid(chords(), frame=1, hop=0.5), pyplot.get_fignums()
    assert repr(curve) == "<Spectral centroid (Hz) of shape (7,) at 2 Hz>"
    page = curve._repr_html_()
    assert "Spectral centroid (Hz)</strong>: 7 values at 2 Hz from 0.50 to 3.50 s" in page
    assert "data:image/png" in page
    assert pyplot.get_fignums() == figures


@pytest.mark.filterwarnings("ignore:.*silent")
@pytest.mark.parametrize("name", FEATURES)
def test_every_feature_is_titled_and_can_be_shown(name):
    unbound = getattr(mp, name).node(mp.Audio())
    words, _ = unbound.caption
    assert words
    for audio in (chords(duration=6), mp.Audio(np.zeros(96000), 16000)):
        node = unbound.bind(audio)
        assert f"<strong>{words}" in node.compute()._repr_html_()
    assert title(node) == title(node.compute()) == words


def test_operators_are_titled_in_words():
    flux = mp.Flux(clicks())
    assert title(mp.Resonance(mp.Autocor(flux))) == "Autocorrelation, weighted by resonance"
    assert title(mp.HWR(flux)) == "Onset curve"
    assert title(mp.Mean(flux)) == "Mean spectral flux"
    assert title(mp.EventDensity(flux)) == "Event density"
    assert title(mp.hpss(clicks(duration=1)).percussive) == "Percussive part"


def test_a_node_is_shown_without_reading_its_file():
    assert "data:image/png" in mp.tempo.node("missing.wav")._repr_html_()
    assert (
        "sweep()" in mp.tempo.node("missing.wav", log=mp.Switch("log", [False, True]))._repr_html_()
    )
    page = mp.Audio("<missing>.wav")._repr_html_()
    assert "&lt;missing&gt;" in page and ".play()" in page and "<audio" not in page


@pytest.mark.parametrize(("gain", "heard"), [(0.1, 0.1), (5, 1)])
def test_a_player_holds_the_sound(gain, heard):
    wave = np.sin(np.pi / 8 * np.arange(16000))
    audio = mp.Audio(gain * wave, 16000)
    for sound in (audio, audio.compute()):
        [data] = re.findall(r'base64,([^"]+)', sound.play()._repr_html_())
        samples, rate = soundfile.read(io.BytesIO(base64.b64decode(data)))
        assert rate == 16000
        np.testing.assert_allclose(samples, heard * wave, atol=2**-14)


def test_a_player_refuses_curves_and_whole_films():
    with pytest.raises(mp.MirpyError, match="Only a waveform"):
        mp.Flux("missing.wav").play()
    with pytest.raises(mp.MirpyError, match="excerpt"):
        mp.Audio(np.ones(601_000), 1000).play()


def test_a_model_shows_its_summary():
    table = predictors().rename(columns={"a": "a<b"})
    page = mp.fit_ratings(table, table["a<b"] + table["b"] ** 3, "mlr")._repr_html_()
    assert "Cross-validated R²" in page and "a&lt;b" in page


@pytest.mark.parametrize("name", FEATURES)
def test_a_signature_shows_the_defaults(name):
    function = getattr(mp, name)
    assert "Ellipsis" not in str(inspect.signature(function))
    plain = function.node(mp.Audio())
    for keyword, parameter in inspect.signature(function).parameters.items():
        # These apply to one method only, so giving them at all chooses that method.
        chooses = keyword in ("filterbank", "bands", "smoother", "mu", "min")
        if parameter.kind is parameter.KEYWORD_ONLY and not chooses:
            try:
                assert function.node(mp.Audio(), **{keyword: parameter.default}) == plain, keyword
            except mp.MirpyError as error:
                assert re.search("[Ll]eave it out", str(error))


@pytest.mark.filterwarnings("ignore")  # those of Jupyter's own libraries
def test_progress_leaves_one_output_in_a_cell(monkeypatch):
    monkeypatch.delenv("MIRPY_PROGRESS", raising=False)
    setup = """
import mirpy as mp, numpy as np, operators.progress as bars
bars.REFRESH = 0
clips = {str(n): mp.Audio(np.sin(np.arange(8000.0) / n), 8000) for n in range(1, 9)}
mp.rms(clips["1"])
"""
    run = "table = mp.extract(clips, 'rms', workers=0)"
    cells = [nbformat.v4.new_code_cell(code) for code in (setup, run, f"{run}\n{run}")]
    nbclient.execute(notebook := nbformat.v4.new_notebook(cells=cells))
    for cell in notebook.cells[1:]:
        [output] = cell.outputs
        assert "8/8" in output.data["text/plain"]
