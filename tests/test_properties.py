"""Whatever the input, there is a result or a `MirpyError`."""

import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import median_filter

import mirpy as mp
from mirpy.clarity.options import PulseClarityOptions
from mirpy.corpus.columns import columns_of
from mirpy.options import declared
from operators.kernels.medians import running_median
from tests.signals import clicks

OPTIONS = declared(PulseClarityOptions)
WORDS = [w for each in OPTIONS.values() for w in (each.option.word, *each.option.flags) if w]
ODD = [
    *("off", "After", "Adjacent", "HalfHann", "Klapuri", "2Channels", "audio", "paper", "s", "Hz"),
    *(0, 1, 2, 3, 60, 300, -1, 0.1, 0.8, 1e-9, 1e9, 1e300, 10**400, np.nan, np.inf, 1j, ""),
    *(None, True, False, b"Min", [1, 2], [], [[1]], {}, np.arange(2), np.array(1), np.float32(2)),
]  # fmt: skip
VALUES = st.sampled_from(ODD)
SHORT = clicks(rate=4000, duration=3.5)


@pytest.fixture(autouse=True)
def doubts_are_allowed():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.MirpyWarning)
        yield


@settings(max_examples=1500)
@given(
    feature=st.sampled_from(
        [mp.pulseclarity] * 4
        + [mp.tempo, mp.eventdensity, mp.lowenergy, mp.attackslope, mp.beatstrength]
    ),
    phrases=st.lists(st.tuples(st.sampled_from(WORDS), st.lists(VALUES, max_size=2)), max_size=2),
    keywords=st.dictionaries(st.sampled_from(list(OPTIONS)), VALUES, max_size=1),
)
def test_any_options(feature, phrases, keywords):
    words = [item for word, values in phrases for item in (word, *values)]
    with suppress(mp.MirpyError):
        assert not np.isinf(feature(SHORT, *words, **keywords)).any()


@given(
    st.lists(
        st.sampled_from(
            ["tempo", "speed", "sf_cqt", "(", ")", ",", "=", "Min", "k", "2", "self", "/", " "]
        )
    ).map("".join)
)
def test_any_feature_text(text):
    with suppress(mp.MirpyError):
        assert len(columns_of([text])) >= 1


@st.composite
def odd_audio(draw):
    """Tiny and odd lengths, strided, with ties and digital silence."""
    random = np.random.default_rng(draw(st.integers(0, 9)))
    length = draw(st.sampled_from([1, 2, 3, 17, 255, 1023, 2501, 7919, 20011]))
    levels, density = draw(st.sampled_from([2, 1000])), draw(st.sampled_from([1, 0.3, 0.001]))
    samples = (
        random.integers(-levels, levels, 2 * length)
        / levels
        * (random.random(2 * length) < density)
    )
    gain = draw(st.sampled_from([1, 1e-30, 1e-8, 1e11]))
    return mp.Audio(
        (gain * samples)[:: draw(st.sampled_from([2, -2]))],
        draw(st.sampled_from([1000, 2205, 8000, 11025])),
    )


CALLS = [
    mp.speed.node,
    mp.onsets.node,
    lambda a: mp.speed.node(a, model="listeners", k=4),
    lambda a: mp.pulseclarity.node(a, model="listeners"),
    lambda a: mp.pulseclarity.node(a, "Pitch", "HARM2"),
    lambda a: mp.pulseclarity.node(a, "Scheirer", "KURT", frame=2),
    lambda a: mp.Flux(a, rectified=True, complex_domain=True, median=0.2),
    lambda a: mp.hpss(a).percussive,
    mp.beatstrength.node,
]


@settings(max_examples=120)
@given(audio=odd_audio(), call=st.sampled_from(CALLS), block_size=st.sampled_from([97, 2**18]))
def test_any_audio(audio, call, block_size):
    with suppress(mp.MirpyError):
        assert not np.isinf(mp.compute(call(audio), block_size=block_size)[0].values).any()


@settings(max_examples=25)
@given(odd_audio())
def test_any_audio_through_the_whole_flowchart(audio):
    row = mp.sweep(audio).iloc[0]
    assert "The analysis failed" not in row.get("error", "")
    assert not np.isinf(row.drop("error", errors="ignore").astype(float)).any()


@given(
    shape=st.tuples(st.integers(1, 40), st.integers(1, 140)),
    size=st.integers(1, 45),
    axis=st.integers(0, 1),
    steps=st.tuples(*[st.sampled_from([1, 2, -1])] * 2),
)
def test_any_median(shape, size, axis, steps):
    values = (
        np.random.default_rng(size)
        .integers(0, 5, shape)
        .astype(np.float32)[:: steps[0], :: steps[1]]
    )
    margins = [(size, size) if each == axis else (0, 0) for each in (0, 1)]
    window = [size if each == axis else 1 for each in (0, 1)]
    expected = median_filter(np.pad(values, margins, "symmetric"), window)
    np.testing.assert_array_equal(
        running_median(values, size, axis),
        expected.take(range(size, size + values.shape[axis]), axis),
    )


@pytest.mark.parametrize("keyword", OPTIONS)
def test_every_odd_value_of_every_keyword(keyword):
    for value in ODD:
        with suppress(mp.MirpyError):
            assert not np.isinf(mp.pulseclarity(SHORT, **{keyword: value})).any()
