import numpy as np
import pytest
from scipy.signal import butter, ellip, sosfilt, sosfreqz

from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.graph import cache, compute
from operators.kernels.filters import at_rest, filter_bands
from operators.spectral import bilinear, filter_design, filterbank
from operators.spectral.filterbank import Filterbank

DESIGNS = ["Gammatone", "Scheirer", "Klapuri", "2Channels"]
NOISE = np.random.default_rng(0).standard_normal(6000)


@pytest.mark.parametrize("bands", [1, 8, 9, 20])
def test_bands_equal_scipys(bands):
    sections = filter_design.gammatone(16000.0, bands).sections
    expected = [sosfilt(band.copy(), NOISE) for band in sections]
    result = Filterbank(Audio(NOISE, 16000), bands=bands).compute()
    np.testing.assert_allclose(result.values, expected, rtol=1e-6, atol=1e-12)


def test_the_high_of_two_channels_filters_the_rectified_low():
    first, second = filter_design.two_channels(44100.0).sections.copy()
    low = sosfilt(first, NOISE)
    result = Filterbank(Audio(NOISE, 44100), "2Channels").compute()
    np.testing.assert_allclose(result.values, [low, sosfilt(second, low.clip(0))], atol=1e-7)


@pytest.mark.parametrize("rate", [1000.0, 44100.0, 768000.0])
def test_a_gammatone_has_unit_gain_at_its_centre(rate):
    bank = filter_design.gammatone(rate, 10)
    assert bank.centres[0] == pytest.approx(50)
    for sections, centre in zip(bank.sections, bank.centres, strict=True):
        assert abs(sosfreqz(sections, [centre], fs=rate)[1][0]) == pytest.approx(1)


@pytest.mark.parametrize("design", DESIGNS[:3])
def test_a_tone_comes_out_of_its_own_band(design):
    centres = Filterbank(Audio(NOISE, 22050), design).compute().axis
    for band, centre in enumerate(centres):
        tone = Audio(np.sin(2 * np.pi * centre * np.arange(8000) / 22050), 22050)
        assert np.asarray(Filterbank(tone, design))[:, 4000:].std(axis=1).argmax() == band


@pytest.mark.parametrize(
    ("rate", "counts"),
    [
        (1000, [10, 3, 5, 1]),
        (2000, [10, 4, 8, 1]),
        (6400, [10, 5, 13, 2]),
        (20000, [10, 6, 18, 2]),
        (22050, [10, 6, 18, 2]),
        (44100, [10, 6, 20, 2]),
        (768000, [10, 6, 20, 2]),
    ],
)
def test_bands_fit_below_the_nyquist_frequency(rate, counts):
    for design, count in zip(DESIGNS, counts, strict=True):
        result = Filterbank(Audio(NOISE, rate), design).compute()
        assert result.shape == (count, len(NOISE))
        assert np.all(np.diff([0, *result.axis, rate / 2]) > 0)
        assert np.abs(result.values).max() < 10


@pytest.mark.parametrize("design", DESIGNS)
def test_block_size_does_not_matter(design, monkeypatch):
    node = Filterbank(Audio(NOISE[:2000], 8000), design)
    whole = node.compute().values
    monkeypatch.setattr(filterbank, "BLOCK_VALUES", 500)
    for size in (1, 777):
        cache.clear()
        np.testing.assert_array_equal(compute(node, block_size=size)[0].values, whole)


def test_filters_come_to_rest_in_digital_silence():
    work = at_rest(filter_design.elliptic(8000.0, "Klapuri").sections)
    rest, click = work.copy(), np.zeros(20 * 8000)
    click[0] = 1
    filter_bands(click, work, np.empty((len(click), 16), np.float32))
    np.testing.assert_array_equal(work, rest)


def test_the_default_count_is_part_of_the_identity():
    assert (
        Filterbank(Audio()) == Filterbank(Audio(), "gammatone", 10) != Filterbank(Audio(), bands=9)
    )


def test_bad_input_is_refused():
    with pytest.raises(MirpyError, match="no effect"):
        Filterbank(Audio(), "Klapuri", 20)
    with pytest.raises(MirpyError, match="at most 256"):
        Filterbank(Audio(), bands=10**6)
    with pytest.raises(MirpyError, match="one channel"):
        Filterbank(Filterbank(Audio(NOISE, 8000))).compute()


@pytest.mark.parametrize("order", [2, 4])
@pytest.mark.parametrize("rate", [8000, 44100, 192000])
@pytest.mark.parametrize("kind", ["lowpass", "bandpass", "highpass"])
def test_designs_equal_scipys(order, rate, kind):
    edges = {"lowpass": (0, 200), "bandpass": (44, 88), "highpass": (3200, rate / 2)}[kind]
    inner = np.squeeze([edge for edge in edges if 0 < edge < rate / 2])
    pairs = [
        (bilinear.ELLIPTIC[order], ellip(order, 3, 40, inner, kind, output="sos", fs=rate)),
        (bilinear.butterworth(order), butter(order, inner, kind, output="sos", fs=rate)),
    ]
    for prototype, expected in pairs:
        found = sosfilt(bilinear.sections(prototype, *edges, rate), NOISE)
        np.testing.assert_allclose(found, sosfilt(expected, NOISE), atol=1e-8)
