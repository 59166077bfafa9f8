"""The stages of the flowchart, as the options of a call select them.

Each function takes audio or any node from before its own stage, and adds only what is missing.
"""

from mirpy.framing import framing, has
from mirpy.options import Settings
from operators.audio.loading import Loaded
from operators.audio.padding import Pad
from operators.audio.resampling import Resample
from operators.curves.arithmetic import HWR, Diff, Log, Mix
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.curves.smoothing import MEDIAN_REACH, Smooth
from operators.envelopes.envelope import Envelope, spectrogram
from operators.envelopes.rms import RMS
from operators.errors import MirpyError
from operators.graph import Kind, Node
from operators.onsets.flux import Flux
from operators.onsets.novelty import Novelty
from operators.periodicity.autocor import Autocor
from operators.periodicity.enhancement import Enhance
from operators.periodicity.resonance import Resonance
from operators.periodicity.tempi import TempoSpectrum
from operators.spectral.filterbank import Filterbank
from operators.spectral.spectrum import Spectrum

ADJACENT = 5  # channels in a group; the toolbox's
ATTACK_FRAME, ATTACK_HOP = 0.03, 0.0006  # seconds; the toolbox's
GAMMATONE_BANDS = 20  # the toolbox's, for pulse clarity
SCHEIRER_RATE = 200  # Hz; the toolbox's, after Scheirer (1998)

_HALF_HANN_RISES = {"curve": "Envelope", "method": "Filter", "smoother": "HalfHann", "hwr": True}
PRESETS = {
    "Klapuri99": _HALF_HANN_RISES | {"filterbank": "Klapuri", "log": True},
    "Scheirer": _HALF_HANN_RISES | {"filterbank": "Scheirer", "log": False},
}
MISSING_STEP = {
    Kind.FRAMES: "Take its Spectrum and then its Envelope, or its RMS, first.",
    Kind.SPECTRUM: "Take its Envelope or its Flux first.",
    Kind.WAVE_AUTOCORRELATION: (
        "That shows pitch, not pulse: take the Envelope of the waveform before Autocor, or the "
        "Novelty of this."
    ),
    Kind.SIMILARITY: "Take its Novelty first.",
}


def require(source: Node, purpose: str, *kinds: Kind) -> None:
    """Refuse a source from which `purpose` cannot be reached, and name the missing step."""
    if source.kind not in kinds:
        step = MISSING_STEP.get(source.kind, "Give it an earlier node.")
        raise MirpyError(
            f"{purpose} cannot start from this {source.kind}; it takes: {', '.join(kinds)}. {step}"
        )


def admit(source: Node, settings: Settings) -> None:
    """Refuse options that deny a stage which the source has been through."""
    for keyword, operator in {"log": Log, "hwr": HWR, "enhanced": Enhance}.items():
        if source.kind is not Kind.WAVEFORM and has(source, operator):
            settings.fix(f"{operator.__name__} in the source", **{keyword: True})
            settings.get(keyword, True)  # asking for it is no fault: it has been done


def padded(waveform: Node) -> Node:
    """The toolbox's leading zeros: once, and not before loaded audio."""
    return waveform if has(waveform, Pad) or has(waveform, Loaded) else Pad(waveform)


def spectro_envelope(audio: Node, *, mel: bool = False) -> Node:
    """The toolbox's default envelopes: the bins of a power spectrogram, or its bands."""
    return Envelope(spectrogram(padded(audio), lead_in=True), "Bands" if mel else "Spectro")


def attack_detail(audio: Node) -> Node:
    """The fine envelope on which the toolbox measures attacks."""
    return Sum(Spectrum(Frames(padded(audio), ATTACK_FRAME, ATTACK_HOP, lead_in=True), "hanning"))


def is_filtered(source: Node, settings: Settings) -> bool:
    """Whether the envelopes of a waveform come from filters and not from a spectrogram."""
    if has(source, Filterbank):
        settings.fix("a Filterbank as the source", method="Filter")
    elif settings.has("filterbank", "bands", "smoother"):
        settings.fix("a filter bank option", method="Filter")
    elif settings.has("mel") and settings["mel"]:
        settings.fix("'Mel'", method="Spectro")
    return bool(settings["method"] == "Filter")


def envelope(source: Node, settings: Settings, *, compress_filters: bool = False) -> Node:
    """The envelope of each channel, compressed if asked, or by default if so told."""
    require(source, "An envelope", Kind.WAVEFORM, Kind.ENVELOPE)
    compress = False
    if source.kind is Kind.WAVEFORM and is_filtered(source, settings):
        bands = padded(source)
        if not has(source, Filterbank):
            design = (
                settings.get("filterbank", "Gammatone")
                if settings.has("bands")
                else settings["filterbank"]
            )
            count = settings["bands"] if design == "Gammatone" else None
            bands = Filterbank(bands, design, count)
        source, compress = Envelope(bands, settings["smoother"]), compress_filters
    elif source.kind is Kind.WAVEFORM:
        source = spectro_envelope(source, mel=settings["mel"])
    if has(source, Log):
        return source
    if settings.has("mu"):
        settings.fix(f"mu={settings['mu']:g}", log=settings["mu"] > 0)
    return Log(source, settings["mu"]) if settings.get("log", compress) else source


def onset_curve(source: Node, settings: Settings, *, for_clarity: bool) -> Node:
    """The onset curve of each channel that is left after summing.

    The toolbox's pulse clarity compresses filter envelopes, and its tempo median-filters the flux.
    """
    preset = settings["preset"] if source.kind is Kind.WAVEFORM else None
    if preset:
        settings.fix(repr(preset), **PRESETS[preset])
    match settings["curve"] if source.kind is Kind.WAVEFORM else None:
        case "SpectralFlux":
            return Flux(source, rectified=True, median=None if for_clarity else MEDIAN_REACH)
        case "Pitch":
            return Diff(Novelty(source))
        case "RMS":
            source = RMS(source)
    if source.kind is not Kind.ONSET_CURVE:
        levels = envelope(source, settings, compress_filters=for_clarity)
        source = _rises(
            Resample(levels, SCHEIRER_RATE) if preset == "Scheirer" else levels, settings
        )
    match settings.get("sum", "After" if preset == "Scheirer" else "Before"):
        case "Before":
            return Sum(source)
        case "Adjacent":
            return Sum(source, ADJACENT)
    return source


def _rises(levels: Node, settings: Settings) -> Node:
    curve = HWR(Diff(levels)) if settings["hwr"] else Diff(levels)
    mixed = Mix(curve, levels, settings["mix"]) if settings["mix"] != 1 else curve
    return Smooth(mixed, settings["smooth"]) if settings["smooth"] else mixed


def autocorrelation(source: Node, settings: Settings, *, enhanced: bool, for_clarity: bool) -> Node:
    """The final autocorrelation: summed, weighted by resonance, and enhanced if so told."""
    curves = (Kind.WAVEFORM, Kind.ENVELOPE, Kind.ONSET_CURVE)
    require(source, "The search for a pulse", *curves, Kind.CURVE_FRAMES, Kind.AUTOCORRELATION)
    if source.kind in curves:
        source = onset_curve(source, settings, for_clarity=for_clarity)
        if frames := framing(settings):
            source = Frames(source, *frames)
    if source.kind is not Kind.AUTOCORRELATION:
        limits = {name: settings[name] for name in ("min_tempo", "max_tempo") if settings.has(name)}
        is_spectral = settings["periodicity"] == "Spectrum"
        source = (TempoSpectrum if is_spectral else Autocor)(source, **limits)
    source = Sum(source)
    if not has(source, Resonance) and settings["resonance"] != "off":
        source = Resonance(source, settings["resonance"])
    return Enhance(source) if enhanced and not has(source, Enhance) else source
