"""What Lartillot et al. (2008) publish: their constants, and the paths of their two tables."""

import numpy as np
import pytest

import mirpy as mp
from mirpy.fitted import constants
from operators.graph import Kind
from tests.operators.given import autocorrelation, bumps, curve

AUDIO = mp.Audio(np.zeros(8000), 8000)
LAGS = 1201  # a millisecond apart

# Each row is a descriptor and its parameters, in the paper's words.
TABLE_1 = [
    ("MIN", "Klapuri, halfHanning, log, hwr, sum bef., reson1"),
    ("KURT", "Scheirer, IIR, sum aft."),
    ("HARM1", "Scheirer, IIR, log, hwr, sum aft."),
    ("ENTR2", "Klapuri, IIR, log, hwr(λ=.8), sum bef., reson2"),
    ("MIN", "flux, reson1"),
]
TABLE_2 = [
    ("MIN", "Klapuri, halfHanning, log, hwr, sum bef., reson1"),
    ("TEMP", "Gamm., halfHanning, log, hwr, sum aft., reson1"),
    ("ENTR1", "Klapuri, IIR, log, hwr(λ=.8), sum bef."),
]
BETAS = {"MIN": 0.97, "TEMP": -0.5, "ENTR1": -0.55}

DESCRIPTORS = {  # plain, and enhanced
    mp.Minimum: ("MIN", None),
    mp.Kurtosis: ("KURT", None),
    mp.TempoSalience: ("TEMP", None),
    mp.Harmonicity: ("HARM1", "HARM2"),
    mp.Entropy: ("ENTR1", "ENTR2"),
}
WORDS = {
    "Gammatone": "Gamm.",
    "HalfHann": "halfHanning",
    "ToiviainenSnyder": "reson1",
    "vanNoorden": "reson2",
}


def every(operator, graph):
    return [node for node in graph.walk() if isinstance(node, operator)]


def row(graph):
    """A predictor as the tables would print it. Stages that they never name are passed over."""
    words, is_summed = [], False
    for node in graph.walk():
        match node:
            case mp.Filterbank():
                words.append(node.design)
            case mp.Envelope():
                words.append(node.method)
            case mp.Log() | mp.HWR() | mp.Flux():
                words.append(type(node).__name__.lower())
            case mp.Mix():
                words[-1] += f"(λ={str(node.weight).lstrip('0')})"
            case mp.Sum() if not is_summed and "flux" not in words:
                place = "aft." if node.kind is Kind.AUTOCORRELATION else "bef."
                words.append(f"sum {'adj.' if node.adjacent else place}")
                is_summed = True
            case mp.Resonance():
                words.append(node.curve)
    assert "flux" in words or every(mp.Diff, graph)
    (descriptor,) = every(tuple(DESCRIPTORS), graph)
    name = DESCRIPTORS[type(descriptor)][bool(every(mp.Enhance, graph))]
    return name, ", ".join(WORDS.get(word, word) for word in words)


def predictors(table):
    return [path.node for path in mp.paths(table).values()]


def regression(**keywords):
    (node,) = every(mp.Combination, mp.pulseclarity.node(AUDIO, model="paper", **keywords))
    return node


def described(descriptor, heights, width=0.01):
    given = autocorrelation(bumps(heights, LAGS, width))
    return mp.pulseclarity(given, descriptor=descriptor, resonance="off")


@pytest.mark.parametrize(("table", "rows"), [("table1", TABLE_1), ("table2", TABLE_2)])
def test_the_tables_have_the_published_paths(table, rows):
    assert list(map(row, predictors(table))) == rows


def test_the_call_of_section_6_is_the_best_predictor():
    assert row(mp.pulseclarity.node(AUDIO, "Min", "Klapuri99")) == TABLE_1[0]


@pytest.mark.parametrize(
    ("keywords", "steps"), [({}, 3), *(({"factors": n}, n) for n in (1, 2, 3))]
)
def test_the_papers_model_has_the_paths_and_the_betas_of_table_2(keywords, steps):
    model, scales = regression(**keywords), constants("clarity_scales")["scales"]
    assert list(map(row, model.terms)) == TABLE_2[:steps]
    means, deviations = np.transpose([scales[name] for name in BETAS][:steps])
    assert model.weights * deviations == pytest.approx(list(BETAS.values())[:steps])
    assert model.weights @ means + model.offset == pytest.approx(0, abs=1e-9)


def test_lambda_gives_the_rises_0_8_and_the_envelope_the_rest():
    rises, envelope = curve([1, 0], 10.0, Kind.ONSET_CURVE), curve([0, 1], 10.0)
    (swept,) = every(mp.Mix, predictors("table1")[3])
    for mix in (swept.replace(source=rises, envelope=envelope), mp.Mix(rises, envelope)):
        assert np.asarray(mix) == pytest.approx([0.8, 0.2])


def test_the_smallest_filter_bank_has_six_bands():
    assert len(np.asarray(mp.Filterbank(mp.Audio(np.ones(800), 44100), "Scheirer"))) == 6


def test_novelty_is_of_the_autocorrelation_of_frames():  # footnote 2
    (novelty,) = every(mp.Novelty, mp.pulseclarity.node(AUDIO, "Pitch"))
    (similarity,) = every(mp.Similarity, novelty.rewrite())
    assert similarity.rewrite().source.kind is Kind.WAVE_AUTOCORRELATION


def test_pulses_are_sought_from_40_to_200_bpm():
    noise = curve(np.random.default_rng(0).random(4000), 1000.0, Kind.ONSET_CURVE)
    graphs = mp.pulseclarity.node(AUDIO), regression(), *predictors("table1"), *predictors("table2")
    for graph in graphs:
        searches = every(mp.Autocor, graph)
        assert searches
        for node in searches:
            lags = node.replace(source=noise).compute().lags
            assert 60 / lags[[-1, 0]] == pytest.approx([40, 200], rel=0.004)


def test_the_autocorrelation_is_1_at_its_origin():
    pulses = 7.0 * (np.arange(10000) % 50 == 0)
    clarity = mp.pulseclarity(curve(pulses, kind=Kind.ONSET_CURVE), resonance="off")
    assert clarity == pytest.approx(1, abs=0.01)


def test_the_descriptors_of_section_4_3():
    assert described("MAX", {0.5: 0.4, 0.7: -0.9, 1.0: 0.6}) == pytest.approx(0.6)
    assert abs(described("MIN", {0.5: 0.9, 0.7: -0.3, 1.0: -0.2})) == pytest.approx(0.3)
    assert described("KURT", {0.9: 1}, width=0.03) == pytest.approx(0, abs=0.1)
    assert described("TEMP", {0.5: 1, 0.9: 0.5}) > described("TEMP", {0.5: 0.5, 0.9: 1})
    assert described("ENTR1", {0.9: 1}) < described("ENTR1", {0.9: 1}, width=0.1)


@pytest.mark.parametrize("name", ["ENTR1", "ENTR2", "HARM1", "HARM2"])
def test_the_second_entropy_and_harmonicity_are_of_the_enhanced_curve(name):
    assert row(mp.pulseclarity.node(AUDIO, descriptor=name, preset="Klapuri99"))[0] == name


@pytest.mark.parametrize(
    ("ratio", "is_inharmonic"), [(2.148, False), (2.152, True), (1.848, True), (1.852, False)]
)
def test_harm_has_an_alpha_of_0_15_and_a_beta_of_4(ratio, is_inharmonic):
    expected = np.exp(-0.6 / 0.8 / 4) if is_inharmonic else 1
    short, long = 0.5, 0.5 * ratio
    assert described("HARM1", {short: 0.8, long: 0.6}) == pytest.approx(expected)
    assert described("HARM1", {long: 0.8, short: 0.6}) == pytest.approx(expected)


def test_harm_adds_up_the_inharmonic_peaks():
    peaks = {0.5: 0.8, 0.75: 0.3, 1.0: 0.7, 1.25: 0.2}
    assert described("HARM1", peaks) == pytest.approx(np.exp(-(0.3 + 0.2) / 0.8 / 4))


def test_beat_strength_sums_the_three_best_periodicities():
    frame = bumps({0.4: 0.3, 0.6: 0.9, 0.8: 0.5, 1.0: 0.7, 1.2: 0.2})
    assert mp.beatstrength(autocorrelation(frame[:, None], framed=True), "SUM") == pytest.approx(
        0.9 + 0.7 + 0.5
    )
