"""Statistics of features, and the published sets of features."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from mirpy.clarity import stages as curves
from mirpy.clarity.features import lowenergy, pulseclarity, tempo
from mirpy.toolbox import rhythm, timbre, tonality
from mirpy.toolbox.audio import rms, zerocross
from operators.audio.loading import normalised
from operators.curves.arithmetic import Diff
from operators.curves.channels import Sum
from operators.curves.peaks import PEAK, HighestPeak
from operators.curves.rows import Row
from operators.curves.statistics import STATISTICS, Statistics, statistics
from operators.envelopes.attacks import Attacks
from operators.errors import MirpyError
from operators.graph import Kind, Node, Signal, Source, as_node, compute

PEAK_NAMES = ("PeakPos", "PeakMag")
SHORT_TERM: dict[str, Any] = {"frame": 0.025, "hop": 0.0125}  # seconds; after Alluri et al. (2012)
LONG_TERM: dict[str, Any] = {"frame": 3.0, "hop": 1.0}


def mirstat(curve: Node | Signal | float) -> dict[str, Any]:
    """MIRtoolbox's six statistics of a feature over time. Frames that are NaN are left out.

    ``Slope`` is in standard deviations over the whole duration. ``PeriodFreq`` (Hz), ``PeriodAmp``
    and ``PeriodEntropy`` describe the autocorrelation. Each is a float, or for a vector feature an
    array with a value for each element. A feature without frames has only its ``Mean``.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> crescendo = mp.Audio(np.linspace(0, 1, 80000) * np.sin(np.arange(80000.0)), rate=16000)
    >>> found = mp.mirstat(mp.rms(crescendo, "Frame"))
    >>> round(found["Mean"], 2), round(found["Slope"], 1)
    (0.35, 3.4)
    """
    signal = curve.compute() if isinstance(curve, Node) else curve
    if isinstance(signal, float | int):
        return {"Mean": float(signal)}
    if not isinstance(signal, Signal):
        raise MirpyError(
            f"mirstat takes a feature or its node, as in mirstat(rms(f, 'Frame')); not a "
            f"{type(curve).__name__}, which has no times."
        )
    shape = signal.shape[:-1] if signal.clock is not None else signal.shape
    names = STATISTICS if signal.clock is not None else STATISTICS[:1]
    found = dict(zip(names, statistics(signal).values.reshape(6, *shape), strict=False))
    if signal.labels == PEAK and shape == (len(PEAK),):
        return {p + k: float(v[i]) for i, p in enumerate(PEAK_NAMES) for k, v in found.items()}
    return {name: values if shape else float(values) for name, values in found.items()}


def mirfeatures(source: Source) -> dict[str, float]:
    """The 376 statistics of MIRtoolbox's ``mirfeatures(f, 'Stat')``, under its column names.

    As there, the audio is first divided by its RMS, and some frames differ from those of the
    functions by themselves.
    """
    columns = mirfeatures_columns(as_node(source))
    return dict(zip(columns, map(float, compute(*columns.values())), strict=True))


def mirfeatures_columns(source: Node) -> dict[str, Node]:
    """The node of each column."""
    curves.require(source, "mirfeatures", Kind.WAVEFORM)
    return dict(
        column for name, node in _fields(normalised(source)) for column in _columns(name, node)
    )


def _fields(audio: Node) -> Iterator[tuple[str, Node]]:
    envelope = Sum(curves.spectro_envelope(audio))
    spectra = timbre.spectrum.node(audio, "Frame")
    chroma = tonality.chromagram.node(audio, "Frame", wrap=False)
    yield "dynamics_rms", rms.node(audio, "Frame")
    yield "fluctuation_peak", HighestPeak(rhythm.fluctuation.node(audio, "Summary"))
    yield "fluctuation_centroid", rhythm.fluctuationcentroid.node(audio)
    yield "rhythm_tempo", tempo.node(Diff(envelope), "Frame")
    for measure in ("time", "slope"):
        yield f"rhythm_attack_{measure}", Attacks(envelope, envelope, measure, trim=False)
    spectral: dict[str, tuple[Any, ...]] = {
        "centroid": (timbre.centroid,),
        "brightness": (timbre.brightness,),
        "spread": (timbre.spread,),
        "skewness": (timbre.skewness,),
        "kurtosis": (timbre.kurtosis,),
        "rolloff95": (timbre.rolloff, "Threshold", 95),
        "rolloff85": (timbre.rolloff,),
        "spectentropy": (timbre.entropy,),
        "flatness": (timbre.flatness,),
        "roughness": (timbre.roughness,),
        "irregularity": (timbre.regularity,),
        "mfcc": (timbre.mfcc,),
        "dmfcc": (timbre.mfcc, "Delta"),
        "ddmfcc": (timbre.mfcc, "Delta", 2),
    }
    for name, (function, *options) in spectral.items():
        yield f"spectral_{name}", function.node(spectra, *options)
    yield "timbre_zerocross", zerocross.node(audio, "Frame")
    yield "timbre_lowenergy", lowenergy.node(audio)
    yield "timbre_spectralflux", timbre.flux.node(spectra)
    yield "tonal_chromagram_peak", HighestPeak(chroma)
    yield "tonal_chromagram_centroid", timbre.centroid.node(chroma)
    for function in (tonality.keyclarity, tonality.mode, tonality.hcdf):
        yield f"tonal_{function.__name__}", function.node(chroma)


def _columns(field: str, node: Node) -> Iterator[tuple[str, Node]]:
    is_whole = field.startswith("fluctuation") or field == "timbre_lowenergy"
    names, found = STATISTICS[:1] if is_whole else STATISTICS, Statistics(node)
    if field.endswith("peak"):
        for row, prefix in enumerate(PEAK_NAMES):
            yield from (
                (f"{field}_{prefix}{name}", Row(found, 2 * i + row)) for i, name in enumerate(names)
            )
    elif field.endswith("mfcc"):
        for i, name in enumerate(names):
            yield from (
                (f"{field}_{name}_{row + 1}", Row(found, 13 * i + row)) for row in range(13)
            )
    else:
        yield from ((f"{field}_{name}", Row(found, i)) for i, name in enumerate(names))


def alluri2012(audio: Node) -> dict[str, Node]:
    """The 25 curves after Alluri et al. (2012), with the settings of scripts that follow them."""
    short: list[Any] = [
        *(rms, zerocross, timbre.centroid, timbre.spread, timbre.rolloff, timbre.entropy),
        *(timbre.flatness, timbre.roughness, timbre.flux, timbre.brightness),
    ]
    excerpts: list[Any] = [pulseclarity, rhythm.fluctuationcentroid, rhythm.fluctuationentropy]
    bands = timbre.flux.node(audio, "SubBand", **SHORT_TERM)
    chroma = tonality.chromagram.node(audio, **LONG_TERM)
    return {
        **{each.__name__: each.node(audio, **SHORT_TERM) for each in short},
        **{
            f"flux_{band}": Row(bands, band).captioned(f"Flux from {band}")
            for band in timbre.SUBBANDS
        },
        **{each.__name__: each.node(chroma) for each in (tonality.keyclarity, tonality.mode)},
        **{each.__name__: each.node(audio, cut="audio", **LONG_TERM) for each in excerpts},
    }


SETS: dict[str, Callable[[Node], Mapping[str, Node]]] = {
    "mirfeatures": mirfeatures_columns,
    "alluri2012": alluri2012,
}
