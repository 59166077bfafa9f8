"""What the values and the rows of a result are called, with their units."""

import re

from operators.graph import Kind, Node

TIME = "Time (s)"

OF_KIND = {
    Kind.WAVEFORM: "Amplitude",
    Kind.FRAMES: "Amplitude",
    Kind.SPECTRUM: "Magnitude or power",
    Kind.CHROMAGRAM: "Share of the strongest pitch",
    Kind.FLUCTUATION: "Fluctuation",
    Kind.ENVELOPE: "Envelope",
    Kind.ONSET_CURVE: "Onset strength",
    Kind.CURVE_FRAMES: "Value",
    Kind.AUTOCORRELATION: "Autocorrelation",
    Kind.WAVE_AUTOCORRELATION: "Autocorrelation",
    Kind.SIMILARITY: "Similarity",
    Kind.EVENTS: "Height",
    Kind.HISTOGRAM: "Weight",
    Kind.VALUE: "Value",
}

# The kinds whose `axis` is not the centre frequency of each channel.
ROWS = {
    Kind.FRAMES: "Time in the frame (s)",
    Kind.CURVE_FRAMES: "Time in the frame (s)",
    Kind.SPECTRUM: "Frequency (Hz)",
    Kind.CHROMAGRAM: "Pitch (MIDI number)",
    Kind.FLUCTUATION: "Rate of fluctuation (Hz)",
    Kind.AUTOCORRELATION: "Lag (s)",
    Kind.WAVE_AUTOCORRELATION: "Lag (s)",
    Kind.HISTOGRAM: "Lag (s)",
    Kind.SIMILARITY: "Time between frames (s)",
}

OF_OPERATOR = {
    "AdaptiveLevel": "Level (dB)",
    "BandSums": "Magnitude",
    "BestTempo": "Tempo (BPM)",
    "CQT": "Magnitude",
    "Density": "Onsets a second",
    "Entropy": "Entropy",
    "EventDensity": "Events a second",
    "ExpectedTempo": "Tempo (BPM)",
    "Harmonicity": "Harmonicity",
    "Kurtosis": "Excess kurtosis",
    "LevelFlux": "Rise in level (dB)",
    "LowEnergy": "Share of frames",
    "Maximum": "Highest autocorrelation",
    "Minimum": "Lowest autocorrelation, negated",
    "Novelty": "Novelty",
    "Percussiveness": "Percussiveness (dB)",
    "PeriodLength": "Period (s)",
    "RMS": "RMS amplitude",
    "SCurve": "Tempo (BPM)",
    "STFT": "Magnitude",
    "SoundLevel": "Level (dB)",
    "Strengths": "Strength",
    "StrongDensity": "Onsets a second",
    "StrongIOI": "Recurrence (Hz)",
    "Tempo": "Tempo (BPM)",
    "TempoDistribution": "Probability",
}

# Operators whose values are in the unit of their first input.
KEEPING = {
    *("Audible", "OutsideRests", "WithoutOpening"),
    *("Bands", "Defined", "DropEnd", "Excess", "Frames", "HWR", "LowPass", "Magnitude", "Mask"),
    *("Mean", "Median", "Onsets", "Peaks", "PerceptualWeighting", "Resample", "WithoutOffsets"),
}

# The titles of operators whose names do not say what their result is.
TITLES = {
    "Audio": "Waveform",
    "Autocor": "Autocorrelation",
    "CQT": "Constant-Q spectrogram",
    "Density": "Onset density",
    "Enhance": "Enhanced autocorrelation",
    "Filterbank": "Frequency bands",
    "Flux": "Spectral flux",
    "LevelFlux": "Rise in level",
    "Maximum": "Highest autocorrelation",
    "Minimum": "Lowest autocorrelation",
    "Resonance": "Autocorrelation, weighted by resonance",
    "RMS": "RMS energy",
    "SCurve": "Tempo, flattened at its extremes",
    "STFT": "Spectrogram",
    "StrongDensity": "Density of strong onsets",
    "StrongIOI": "Recurrence of strong onsets",
}
# Operators that leave their input what it was, in a user's words.
UNSEEN = {
    *("Audible", "Defined", "DropEnd", "Extract", "Flagged", "Gate", "Labelled", "Loaded", "Mend"),
    *("OutsideRests", "Pad", "Resample", "ToolboxResample", "UnlessSilent"),
    *("Between", "Divided", "WithoutOffsets", "WithoutOpening", "WithoutRests"),
}
# Arithmetic, whose result is best named by its kind.
STEPS = {"Add", "Diff", "HWR", "Log", "LowPass", "Mask", "Normalize", "Smooth", "Sum"}


def title_of(node: Node) -> str:
    """What a node computes, in words."""
    name = type(node).__name__.lstrip("_")
    if node.caption[0]:
        return node.caption[0]
    if node.inputs and (name in UNSEEN or (name in STEPS and node.kind is Kind.VALUE)):
        return title_of(node.inputs[0])
    if name == "Row":
        return f"{title_of(node.inputs[0])}: {node.parameters['which']}"
    if name == "Mean":
        averaged = title_of(node.inputs[0])
        return f"Mean {averaged if averaged[:2].isupper() else averaged[0].lower() + averaged[1:]}"
    if name in STEPS:
        return node.kind.capitalize()
    first, *rest = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^A-Z]+", name) or [name]
    return TITLES.get(name, " ".join([first, *(w if w.isupper() else w.lower() for w in rest)]))


def with_unit(title: str, unit: str) -> str:
    """The label of an axis."""
    return f"{title} ({unit})" if unit else title


def value_label(node: Node) -> str:
    """What the values of a node are."""
    name = type(node).__name__
    if node.caption[0] and node.kind is not Kind.EVENTS:
        return with_unit(*node.caption)
    if name == "Spectrum":
        return "Power" if node.parameters.get("power") == 2 else "Magnitude"
    if name == "AtOnsets":
        labels = set(map(value_label, node.inputs[1:]))
        return labels.pop() if len(labels) == 1 else "Value"
    if name in KEEPING and node.inputs:
        return value_label(node.inputs[0])
    return OF_OPERATOR.get(name, OF_KIND[node.kind])
