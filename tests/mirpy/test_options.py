import inspect
import pickle

import pytest

import mirpy as mp

F = "song.wav"  # never read: these tests only build graphs


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        (["MaxAutocor", "DiffEnvelope", "Model", 0], {}),
        (["min", "KLAPURI99"], {"descriptor": "MinAutocor", "preset": "Klapuri99"}),
        (["Min", 60, "Max", 180], {"min_tempo": 60, "max_tempo": 180}),
        (["Min", 60, "Min"], {"min_tempo": 60, "descriptor": "MIN"}),
        (["Frame"], {"frame": 5, "hop": 0.5}),
        (["Frame", 4, 0.25], {"frame": 4, "hop": 1}),
        (["Frame", 4, "s", 25, "%", "Min"], {"frame": 4, "hop": 1, "descriptor": "MIN"}),
        (["Frame", 4, 2, "Hz"], {"frame": 4, "hop": 0.5}),
        (["Resonance", 0], {"resonance": None}),
        (["Resonance", "vonNoorden"], {"resonance": "vanNoorden"}),
        (["Resonance", "Enhanced"], {"enhanced": True}),
        (["Enhanced", "off"], {}),
        (["Enhanced", "Min", 50], {"enhanced": True, "min_tempo": 50}),
        (["ENTR2", "Enhanced"], {"descriptor": "ENTR2"}),
        (["FilterbankType", "Scheirer"], {"method": "Filter"}),
        (["Filterbank", 12], {"filterbank": "Gammatone", "bands": 12}),
        (["Mu"], {"log": True}),
        (["Filter", "Mu", 0], {"method": "Filter", "log": False}),
        (["Model", [2, 1]], {"model": "both"}),
        (["Smooth", 0], {}),
    ],
)
def test_words_and_keywords_build_the_same_graph(words, keywords):
    assert mp.pulseclarity.node(F, *words) == mp.pulseclarity.node(F, **keywords)


@pytest.mark.parametrize(
    ("words", "keywords", "message"),
    [
        (["Klapuri98"], {}, "Did you mean 'Klapuri99'"),
        ([], {"resonanse": "off"}, "Did you mean 'resonance'"),
        (["Resonance", "vanNorden"], {}, "Did you mean 'vanNoorden'"),
        (["Sum"], {}, "must be followed by a value"),
        ([3], {}, "name of an option"),
        (["Lambda", 2], {}, "from 0 to 1"),
        (["Frame", -1], {}, "above 0"),
        (["Min", "Max"], {}, "conflict"),
        (["Frame", 3], {"frame": 4}, "conflict"),
        (["Klapuri99", "SpectralFlux"], {}, "conflict"),
        (["Klapuri99", "FilterType", "IIR"], {}, "conflict"),
        (["Spectro", "FilterType", "IIR"], {}, "conflict"),
        (["Min", "Enhanced"], {}, "conflict"),
        (["Log", "Mu", 0], {}, "conflict"),
        (["Klapuri99", "Mu", 0], {}, "conflict"),
        (["Mel", "Filter"], {}, "conflict"),
        (["Mel", "FilterType", "IIR"], {}, "mel=True has no effect"),
        (["SpectralFlux", "Log"], {}, "log=True has no effect"),
        (["Attack", "Resonance"], {}, "no effect"),
        (["Total", 3], {}, "no effect"),
        (["Model", 1, "Min"], {}, "no effect"),
        (["FilterbankType", "Klapuri", "Filterbank", 9], {}, "no effect"),
        (["Model", 3], {}, "Unknown model"),
        (["Min", 200, "Max", 40], {}, "tempo"),
    ],
)
def test_no_option_is_ignored(words, keywords, message):
    with pytest.raises(mp.MirpyError, match=message):
        mp.pulseclarity.node(F, *words, **keywords)


def test_options_show_in_help_and_the_function_pickles():
    assert "min_tempo" in inspect.signature(mp.tempo).parameters
    assert "'HalfwaveDiff'" in mp.pulseclarity.__doc__
    assert pickle.loads(pickle.dumps(mp.tempo)) is mp.tempo
