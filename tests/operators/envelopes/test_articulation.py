import numpy as np
import pytest

from operators.curves.arithmetic import Diff
from operators.envelopes.articulation import EventDensity, LowEnergy, Variability
from operators.envelopes.attacks import AttackSharpness, AttackSlope
from operators.errors import MirpyError, MirpyWarning
from tests.operators.given import curve

MEASURES = {
    "density": EventDensity,
    "variability": Variability,
    "slope": lambda e, **framing: AttackSlope(e, e, **framing),
    "sharpness": lambda e, **framing: AttackSharpness(Diff(e), e, **framing),
    "low": LowEnergy,
    "ASR": lambda e, **framing: LowEnergy(e, "ASR", **framing),
}
each_measure = pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)


def notes(period=0.5, rise=0.1, duration=4, rate=100):
    """Notes that rise from 0 to 1 in a straight line, and fall back by the end of their period."""
    phase = (np.arange(duration * rate) - rate // 10) % round(period * rate) / rate
    values = np.interp(phase, [0, rise, period], [0, 1, 0])
    values[: rate // 10] = 0
    return values


def test_density_and_swing_of_a_sine():
    wave = curve(3 - np.cos(2 * np.pi * 3 * np.arange(401) / 100))
    assert float(EventDensity(wave)) == pytest.approx(12 / 4.01)
    assert float(Variability(wave)) == pytest.approx(2 / 4, abs=1e-3)


@pytest.mark.parametrize(
    ("values", "swing"),
    [([1, 0, 0.5], 0.75), ([0.5, 1, 0], 0.75), ([1, 0, 1, 0.5], 0.75), ([0, 1, 0, 1], 1)],
)
def test_variability_with_either_end_up(values, swing):
    # Each interior extreme has equal neighbours, so that refining leaves its height alone.
    steps = np.interp(np.arange(4 * len(values) - 3), 4 * np.arange(len(values)), values)
    for index in range(4, len(steps) - 1, 4):
        steps[index + 1] = steps[index - 1]
    assert float(Variability(curve(steps))) == pytest.approx(swing)


@pytest.mark.parametrize("rise", [0.05, 0.2])
@pytest.mark.parametrize("rate", [100, 1000])
def test_attacks_are_in_peak_amplitudes_per_second(rise, rate):
    fine = curve(notes(rise=rise, rate=rate), rate)
    assert float(AttackSlope(curve(notes(rise=rise)), fine)) == pytest.approx(1 / rise)
    assert float(AttackSharpness(Diff(fine), fine)) == pytest.approx(1 / rise)


def test_an_attack_leaves_out_its_shallow_ends():
    values = curve([0, 0.01, 0.02, 0.22, 0.78, 0.98, 0.99, 1, 0.5, 0])
    assert float(AttackSlope(values, values)) == pytest.approx(0.96 / 0.03)


def test_the_two_thresholds_of_low_energy():
    rms = curve([0.1, 0.7, 1, 1, 1])  # the mean is 0.76, and the ASR threshold 0.59
    assert (float(LowEnergy(rms)), float(LowEnergy(rms, "ASR"))) == (0.4, 0.2)
    assert float(LowEnergy(curve(np.full(7, 0.1)))) == 0


@each_measure
def test_level_does_not_matter(measure):
    values = np.convolve(np.random.default_rng(0).random(400) ** 8, np.hanning(9))
    assert float(measure(curve(values * 1e-9))) == pytest.approx(float(measure(curve(values))))


def test_frames_follow_a_change():
    both = curve(np.r_[notes(0.5, 0.2), notes(1, 0.05) / 2], start=10)
    expected = {"density": [2, 1], "slope": [5, 10], "sharpness": [5, 10]}
    for name, values in expected.items():
        result = MEASURES[name](both, frame=4, hop=4).compute()
        np.testing.assert_allclose(result.values, values)
        np.testing.assert_allclose(result.times, [11.995, 15.995])
    np.testing.assert_allclose(Variability(both, frame=4, hop=4), [1, 0.5], atol=0.04)
    halves = [float(LowEnergy(curve(half))) for half in np.split(np.asarray(both), 2)]
    np.testing.assert_allclose(LowEnergy(both, frame=4, hop=4), halves)


@each_measure
def test_a_short_curve_is_its_only_frame(measure):
    with pytest.warns(MirpyWarning, match="only frame"):
        framed = measure(curve(notes()), frame=5).compute()
    assert framed.values.tolist() == [float(measure(curve(notes())))]


@pytest.mark.parametrize("name", MEASURES)
def test_a_curve_without_events(name):
    flat = curve(np.zeros(200))
    if name in ("density", "low", "ASR"):
        assert float(MEASURES[name](flat)) == 0
    else:
        with pytest.warns(MirpyWarning, match="is NaN"):
            assert np.isnan(float(MEASURES[name](flat)))
        with pytest.warns(MirpyWarning, match="in some frames"):
            assert np.isnan(MEASURES[name](flat, frame=1)).tolist() == [True] * 11


@each_measure
def test_bad_input_names_the_remedy(measure):
    with pytest.raises(MirpyError, match="Sum"):
        measure(curve([notes(), notes()])).compute()
    with pytest.raises(MirpyError, match="no frame"):
        measure(curve(notes()), hop=1)


def test_sharpness_needs_the_envelope_of_its_differences():
    with pytest.raises(MirpyError, match="differ"):
        AttackSharpness(Diff(curve(notes())), curve(notes(), rate=50)).compute()


def test_a_peak_at_the_very_time_of_a_gap_does_not_hide_the_next_attack():
    coarse = curve([1, 1, 1, 0, 1, 1, 1, 1, 1])
    detail = curve([0, 0, 0, 0.5, 0, 0, 1, 0, 0])  # one step of 0.5 and one of 1, at 100 Hz
    assert float(AttackSlope(coarse, detail)) == pytest.approx((50 + 100) / 2)
