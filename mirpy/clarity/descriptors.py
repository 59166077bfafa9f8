"""The descriptors of the 2008 paper, each on the stage of the flowchart that it reads."""

from collections.abc import Callable
from typing import Literal

from mirpy.clarity import stages
from mirpy.framing import framing
from mirpy.options import Settings
from operators.curves.arithmetic import Diff
from operators.curves.channels import Sum
from operators.envelopes.articulation import LowEnergy, Variability
from operators.envelopes.attacks import AttackSharpness, AttackSlope
from operators.envelopes.rms import RMS
from operators.graph import Kind, Node
from operators.periodicity.descriptors import (
    Entropy,
    Harmonicity,
    Kurtosis,
    Maximum,
    MeanPeaks,
    Minimum,
    TempoSalience,
    ToolboxZero,
)

# Each descriptor of an autocorrelation, and whether that is enhanced. None leaves it to the caller.
PERIODIC: dict[str, tuple[Callable[[Node], Node], bool | None]] = {
    "MAX": (Maximum, None),
    "MIN": (Minimum, False),
    "KURT": (Kurtosis, None),
    "TEMP": (TempoSalience, None),
    "ENTR1": (Entropy, False),
    "ENTR2": (Entropy, True),
    "HARM1": (Harmonicity, False),
    "HARM2": (Harmonicity, True),
    "TempoAutocor": (TempoSalience, None),
    "EntropyAutocor": (Entropy, None),
    "InterfAutocor": (Harmonicity, None),
    "MeanPeaksAutocor": (MeanPeaks, None),
}
TOOLBOX_ZERO = ("TempoAutocor", "EntropyAutocor", "InterfAutocor")  # 0, where the paper's are NaN


def describe(source: Node, settings: Settings) -> Node:
    """The descriptor that the settings name."""
    name = settings["descriptor"]
    if name in PERIODIC:
        return _periodic(source, settings, name)
    if name in ("ART", "Articulation"):
        return low_energy(source, settings, asr=True, silence="NaN" if name == "ART" else "zero")
    if name == "ATT1":
        return attack_slope(source, settings)
    levels = stages.envelope(source, settings, compress_filters=name == "ATT2")
    if name == "ATT2":
        return AttackSharpness(Sum(Diff(levels)), Sum(levels), **per_frame(settings))
    return Variability(Sum(levels), **per_frame(settings))


def _periodic(source: Node, settings: Settings, name: str) -> Node:
    descriptor, enhanced = PERIODIC[name]
    if enhanced is not None:
        settings.fix(name, enhanced=enhanced)
    curve = stages.autocorrelation(
        source, settings, enhanced=settings["enhanced"], for_clarity=True
    )
    if name in TOOLBOX_ZERO:
        return ToolboxZero(curve, descriptor(curve))
    return MeanPeaks(curve, settings["total"]) if descriptor is MeanPeaks else descriptor(curve)


def attack_slope(source: Node, settings: Settings) -> Node:
    """ATT1. The default envelope is too coarse for slopes, so they are read off a finer one."""
    levels = stages.envelope(source, settings)
    is_default = source.kind is Kind.WAVEFORM and levels == stages.spectro_envelope(source)
    detail = stages.attack_detail(source) if is_default else Sum(levels)
    return AttackSlope(Sum(levels), detail, **per_frame(settings))


def low_energy(
    source: Node, settings: Settings, *, asr: bool, silence: Literal["zero", "NaN"] = "zero"
) -> Node:
    """The share of quiet frames, which with `asr` is ART."""
    stages.require(source, "Low energy", Kind.WAVEFORM, Kind.FRAMES, Kind.ENVELOPE)
    curve = source if source.kind is Kind.ENVELOPE else RMS(source)
    return LowEnergy(curve, "ASR" if asr else "mean", silence, **per_frame(settings))


def per_frame(settings: Settings) -> dict[str, float]:
    """The keywords that frame a descriptor of an envelope."""
    return dict(zip(("frame", "hop"), framing(settings) or (), strict=False))
