import numpy as np
import pytest

from operators.audio.source import Audio
from operators.curves.arithmetic import HWR, Diff, Normalize
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.envelopes.envelope import Envelope
from operators.envelopes.rms import RMS
from operators.errors import MirpyError, MirpyWarning
from operators.graph import Kind, cache, compute
from operators.periodicity.autocor import Autocor
from operators.periodicity.enhancement import Enhance
from operators.periodicity.resonance import Resonance
from operators.spectral.spectrum import Spectrum
from tests.signals import bursts, clicks

AUDIO = clicks(100)
BANDS = Diff(Envelope(AUDIO, "Bands"))
CURVE = Sum(BANDS)


def test_a_pulse_peaks_at_its_period():
    result = Autocor(CURVE).compute()
    assert result.lags[result.values.argmax()] == pytest.approx(0.6)
    assert result.clock is None


def test_the_tempo_limits_choose_the_lags():
    wide, narrow = compute(Autocor(CURVE), Autocor(CURVE, 59, 130))
    assert narrow.lags[[0, -1]] == pytest.approx([0.47, 1.02])
    np.testing.assert_allclose(narrow, wide.values[np.isin(wide.lags, narrow.lags)])


@pytest.mark.parametrize("source", [BANDS, CURVE, Frames(BANDS, 4, 1), Frames(CURVE, 4, 1)])
def test_block_size_changes_nothing(source):
    node = Enhance(Resonance(Autocor(source)))
    whole = node.compute()
    cache.clear()
    np.testing.assert_allclose(compute(node, block_size=5000)[0], whole, atol=1e-6)


@pytest.mark.parametrize("source", [BANDS, Frames(BANDS, 4, 1)])
def test_the_shortcut_to_the_sum_is_the_sum(source):
    each = Resonance(Autocor(source))
    np.testing.assert_allclose(Sum(each), np.sum(each, axis=0), atol=1e-12)


def test_channels_count_as_if_normalised():
    np.testing.assert_allclose(Autocor(BANDS), Autocor(Normalize(BANDS)), atol=1e-7)


def test_one_frame_of_everything_is_the_unframed_result():
    with pytest.warns(MirpyWarning, match="only frame"):
        framed = Enhance(Resonance(Autocor(Frames(BANDS, 20, 1)))).compute()
    np.testing.assert_allclose(framed.values[..., 0], Enhance(Resonance(Autocor(BANDS))))


def test_resonance_curves():
    plain = Autocor(CURVE)
    lags = plain.compute().lags
    parabola, oscillator = (
        np.divide(Resonance(plain, curve), plain) for curve in ("ToiviainenSnyder", "vanNoorden")
    )
    assert np.interp([0.5, 1], lags, parabola) == pytest.approx([1, 0.75])
    assert oscillator.max() == pytest.approx(1)
    assert lags[oscillator.argmax()] == pytest.approx(0.47, abs=0.011)
    assert Resonance(plain, "vonNoorden") == Resonance(plain, "vanNoorden")
    with pytest.raises(MirpyError, match="resonance is 0"):
        Resonance(Autocor(CURVE, 20, 25)).compute()


def test_enhancement_removes_the_double_period():
    # Unrectified, the falls after each beat would set a baseline far below 0.
    rises = Autocor(HWR(CURVE))
    plain, enhanced = compute(rises, Enhance(rises))
    beat, double = (np.abs(plain.lags - lag).argmin() for lag in (0.6, 1.2))
    assert plain.values[double] > 0.7
    assert enhanced.values[double] < 0.05
    assert enhanced.values[beat] > 0.9 * plain.values[beat]


def test_short_curves_and_frames():
    with pytest.warns(MirpyWarning, match=r"curve of .* Only 6\d\.\d to 200.0 BPM"):
        Autocor(RMS(clicks(duration=2))).compute()
    with pytest.warns(MirpyWarning, match=r"frame of 2 s .* Only 60.6 to 200.0 BPM"):
        Autocor(Frames(CURVE, 2, 1)).compute()
    for source in (RMS(clicks(duration=0.5)), Frames(CURVE, 0.5, 0.5)):
        with pytest.raises(MirpyError, match="too short"):
            Autocor(source).compute()


@pytest.mark.parametrize("framed", [False, True])
@pytest.mark.parametrize(("level", "note"), [(0.0, "silent, so"), (0.3, "constant")])
def test_silence_and_constants_give_zeros_and_one_note(level, note, framed):
    curve = RMS(Audio(np.full(64000, level), 8000))
    node = Enhance(Resonance(Autocor(Frames(curve, 4, 1) if framed else curve)))
    with pytest.warns(MirpyWarning, match=note):
        (result,) = compute(node, block_size=9000)
    assert len(result.notes) == 1
    assert not result.values.any()


def test_silent_frames_are_counted():
    audio = Audio(bursts([0.5, 1, 1.5], floor=0), 16000)
    with pytest.warns(MirpyWarning, match="in 2 of 4 frames"):
        result = Autocor(Frames(RMS(audio), 4, 1)).compute()
    assert result.values.any(axis=0).tolist() == [True, True, False, False]


def test_what_cannot_be_built():
    assert Autocor(AUDIO).kind is Kind.WAVE_AUTOCORRELATION
    for build, message in [
        (lambda: Autocor(Spectrum(AUDIO)), "Envelope or the Flux"),
        (lambda: Autocor(AUDIO, 60), "shows pitch"),
        (lambda: Autocor(CURVE, 200, 40), "must be below"),
        (lambda: Autocor(CURVE, 0), "1 BPM or more"),
        (lambda: Resonance(Autocor(AUDIO)), "onset curve first"),
        (lambda: Enhance(CURVE), "Autocor first"),
    ]:
        with pytest.raises(MirpyError, match=message):
            build()
