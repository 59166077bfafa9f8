"""Models of pulse clarity: formulas over several descriptors."""

from collections.abc import Callable
from functools import partial
from typing import Any

from mirpy.clarity import stages
from mirpy.fitted import constants, fitted_sum, standardised_sum
from mirpy.framing import framing
from mirpy.frontends import (
    BOTTOM,
    MEMORY,
    adaptive_flux,
    half_octaves,
    loudness,
    prepared,
    sounding,
    stft,
)
from mirpy.options import Settings
from operators.audio.resampling import Resample
from operators.curves.arithmetic import HWR
from operators.curves.formulas import Combination, Defined, Power, Product
from operators.curves.frames import Frames
from operators.curves.smoothing import LowPass
from operators.curves.spans import Spans, each_span
from operators.curves.summaries import Mean
from operators.errors import MirpyError
from operators.graph import CURVES, Kind, Node
from operators.onsets.level_flux import LevelFlux
from operators.periodicity.autocor import Autocor
from operators.periodicity.descriptors import Maximum, Witness
from operators.periodicity.pulse import SHORTEST, TERMS, PulseTerms
from operators.periodicity.pulse_rating import PulseRating
from operators.spectral.bands import Bands
from operators.spectral.levels import SoundLevel

Predictor = Callable[..., Node]

# The toolbox's models: a gain, an exponent, and the predictor that they apply to.
TOOLBOX: dict[int, tuple[float, float, dict[str, Any]]] = {
    1: (2.2015, 0.1, {"descriptor": "MAX"}),
    2: (
        3.5982,
        1.87,
        {
            "descriptor": "HARM1",
            "filterbank": "Gammatone",
            "log": False,
            "mix": 0.8,
            "sum": "After",
            "resonance": "off",
        },
    ),
}


# Table 2 of the paper: each step's standardised coefficient and its predictor.
_RISES = {"log": True, "hwr": True}
PAPER: dict[str, tuple[float, dict[str, Any]]] = {
    "MIN": (0.97, {"preset": "Klapuri99"}),
    "TEMP": (-0.5, _RISES | {"filterbank": "Gammatone", "smoother": "HalfHann", "sum": "After"}),
    "ENTR1": (-0.55, _RISES | {"filterbank": "Klapuri", "mix": 0.8, "resonance": "off"}),
}
# Hz; our choice. The toolbox's 2000 leading zeros, the bands of its filter banks and the number of
# lags in the entropy all follow the sampling rate, so the terms are taken at one rate.
PAPER_RATE = 44100

TOP = 7300.0  # Hz; our choice, so that audio at 16 kHz and above gives the same
MEL_BANDS, MEL_RANGE = 64, 70.0  # our choices; the range is in dB below the loudest of all
SMOOTHING = 0.05  # seconds; our choice, which forgives a beat that is a little off


def paper_terms(source: Node, predictor: Predictor) -> dict[str, Node]:
    """The predictors of the paper's regression."""
    return {name: predictor(source, descriptor=name, **path) for name, (_, path) in PAPER.items()}


def listener_terms(
    source: Node, frame: float | None = None, hop: float | None = None
) -> dict[str, Node]:
    """The predictors of our own model: how regularly new sounds come, and how sharply."""
    audio = prepared(source)

    def music(curve: Node) -> Node:
        return curve if frame else sounding(curve, audio)

    def repeats(curve: Node) -> Node:
        smooth = LowPass(music(curve), SMOOTHING)
        return Autocor(Frames(smooth, frame, hop) if frame and hop else smooth)

    notes = Maximum(HWR(repeats(adaptive_flux(audio, memory=MEMORY, high=TOP))))
    attack = Mean(music(adaptive_flux(audio, high=TOP)), 2, frame=frame, hop=hop)
    return {
        "periodicity": Maximum(repeats(LevelFlux(half_octaves(audio, TOP), step=2))),
        # A product, since sharp sounds make a pulse clearer but make none by themselves.
        "sharp pulse": Power(Product(notes, attack), 0.5),
    }


def pulse_terms(source: Node, frames: tuple[float, float] | None = None) -> Node:
    """The terms of ``"listeners2"``. The curves are made once, and each frame is cut from them."""
    audio = prepared(source)
    mel = SoundLevel(Bands(stft(audio, 0.08, 0.01), MEL_BANDS, BOTTOM, TOP), MEL_RANGE, depth=0)
    curves = (
        adaptive_flux(audio, high=TOP),
        LevelFlux(half_octaves(audio, TOP), step=4),
        LevelFlux(mel),
        adaptive_flux(audio, memory=MEMORY, high=TOP),
    )
    if not frames:
        return PulseTerms(tuple(sounding(curve, audio) for curve in curves), loudness(audio))
    if frames[0] < SHORTEST:
        raise MirpyError(f"'listeners2' needs frames of {SHORTEST:g} s or more, not {frames[0]:g}.")
    terms = PulseTerms(curves, loudness(audio))
    return each_span(terms, Spans(audio, *frames), lambda node: node.kind in CURVES)


def model(source: Node, settings: Settings, predictor: Predictor) -> Node:
    """The model that the settings name. `predictor` builds one path from keywords."""
    name = settings["model"]
    stages.require(source, "A model", Kind.WAVEFORM)
    frame, hop = framing(settings) or (None, None)
    framed = partial(predictor, frame=frame, hop=hop)
    if name == "listeners":
        settings.prefer(gate=bool(frame))
        terms = listener_terms(source, frame, hop)
        score = fitted_sum(terms, "clarity_listeners")
        return Defined(score, Witness(terms["periodicity"].inputs[0]))
    if name == "listeners2":
        settings.prefer(gate=bool(frame))
        fitted = constants("clarity_listeners2")
        weights = tuple(fitted["weights"][term] for term in TERMS)
        return PulseRating(pulse_terms(source, framing(settings)), weights, fitted["intercept"])
    if name == "paper":
        betas = {term: beta for term, (beta, _) in list(PAPER.items())[: settings["factors"]]}
        terms = paper_terms(Resample(source, PAPER_RATE), framed)
        score = standardised_sum(terms, betas, "clarity_scales")
        return Defined(score, Witness(terms["MIN"].inputs[0]))
    numbers = (1, 2) if name == "both" else name if isinstance(name, tuple) else (name,)
    if not numbers or len(set(numbers)) < len(numbers):
        raise MirpyError(f"model must be 1, 2 or [1, 2], not {list(numbers)}.")
    gains, exponents, paths = zip(*(TOOLBOX[number] for number in sorted(numbers)), strict=True)
    return Combination(
        tuple(map(Power, (framed(source, **path) for path in paths), exponents)), gains
    )
