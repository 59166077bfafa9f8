"""The figures of a report. Each draws on an empty figure, or raises the reason why it cannot."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.plots.findings import Findings
from mirpy.speed.models import BETAS
from operators.errors import MirpyError
from operators.graph import Signal
from operators.plotting.canvas import tempo_axis
from operators.plotting.signals import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, GREY = "#1f6aa5", "#d9730d", "#2e8b57", "#59636e"
SHOWN_CANDIDATES, LEAST_SHOWN = 4, 0.01  # our choices: how many tempi are named, and how likely
MOST_STROKES = 300  # that fit across the page at full width
LABEL_ROOM = 0.14  # the width of a tempo's label, as a share of that tempo; our choice

# What each feature is called on the page, and its unit.
FEATURES = {
    "harmonic_density": ("Note onsets", "a second"),
    "bass_density": ("Bass onsets", "a second"),
    "perceptual_density": ("Percussive onsets, weighted", "a second"),
    "strong_density": ("Onsets of strong clusters", "a second"),
    "strong_ioi": ("Recurrence of strong sounds", "Hz"),
    "tempo_s_curve": ("Tempo, on the S-curve", "BPM"),
    "percussiveness": ("Percussiveness", "dB"),
    "sf_cqt": ("Flux of the harmonic part", "dB"),
}


@contextmanager
def house_style() -> Iterator[None]:
    """The same look whatever the user's settings, which are restored afterwards."""
    from matplotlib import style

    ours = {"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}
    with style.context(["default", ours | {"legend.frameon": False}]):
        yield


def _over_time(ax: "Axes", found: Findings, name: str, label: str, **style: Any) -> None:
    draw(found[name], ax, label, "", style)
    ax.set_xlim(*found.span)


def waveform(figure: "Figure", found: Findings) -> None:
    _over_time(figure.subplots(), found, "waveform", "Amplitude", color=GREY)


def onset_curve(figure: "Figure", found: Findings) -> None:
    _over_time(figure.subplots(), found, "onset curve", "Change in energy", color=BLUE)


def autocorrelation(figure: "Figure", found: Findings) -> None:
    if not found["autocorrelation"].values.any():
        raise MirpyError("The onset curve never changes, so nothing in it can repeat.")
    ax = figure.subplots()
    mark_autocorrelation(ax, found["autocorrelation"])
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    lags = found["autocorrelation"].lags
    tempi = [bpm for bpm in (200, 150, 120, 100, 80, 60, 50, 40) if lags[0] <= 60 / bpm <= lags[-1]]
    top = ax.secondary_xaxis("top")
    top.set_xticks([60 / bpm for bpm in tempi], [str(bpm) for bpm in tempi])
    top.set_xlabel("Tempo (BPM)")


def mark_autocorrelation(ax: "Axes", signal: Signal) -> None:
    """An autocorrelation with its MAX, its MIN, and the lobe that `Kurtosis` measures."""
    from operators.kernels import descriptors

    curve, lags = np.array(signal.values, float).ravel(), signal.lags
    ax.axhline(0, color="0.8", linewidth=0.8)
    draw(signal, ax, "Autocorrelation", "", {"color": BLUE})
    high, low = curve.argmax(), curve.argmin()
    marks: dict[str, Any] = {"linestyle": "", "clip_on": False, "zorder": 3}
    ax.plot(lags[high], curve[high], "^", color=ORANGE, label=f"MAX = {curve[high]:.3f}", **marks)
    ax.plot(lags[low], curve[low], "v", color=GREEN, label=f"MIN = {-curve[low]:.3f}", **marks)
    if (peak := descriptors.main_peak(curve)) >= 0:
        first, heights = descriptors.lobe(curve, peak)
        lobe = slice(first, first + len(heights))
        label = f"main lobe,\nKURT = {descriptors.lobe_kurtosis(curve):.2f}"
        ax.fill_between(
            lags[lobe], curve[lobe] - heights, curve[lobe], fc=ORANGE, alpha=0.3, label=label
        )


def _curve(figure: "Figure", found: Findings, name: str, label: str, whole: str) -> "Axes":
    if found[name].width < 2:
        raise MirpyError("The audio is too short for more than one window.")
    if np.isnan(found[name].values).all():
        raise MirpyError("It is undefined in every window.")
    ax = figure.subplots()
    _over_time(ax, found, name, label, color=BLUE, linewidth=1.4)
    ax.axhline(found.number(whole), color=ORANGE, linestyle="--", label="the whole recording")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.95))
    return ax


def _at_least(ax: "Axes", height: float) -> None:
    """Fill the panel, but do not blow up the wobble of a curve that is in truth flat."""
    low, high = ax.get_ylim()
    spare = max(height - (high - low), 0) / 2
    ax.set_ylim(low - spare, high + spare)


def clarity_over_time(figure: "Figure", found: Findings) -> None:
    _at_least(_curve(figure, found, "over time", "Pulse clarity", "clarity"), 0.1)


def rated_over_time(figure: "Figure", found: Findings) -> None:
    _at_least(_curve(figure, found, "rated over time", "Rating, 1 to 9", "rated clarity"), 1)


def tempo_over_time(figure: "Figure", found: Findings) -> None:
    _at_least(_curve(figure, found, "tempo over time", "Tempo (BPM)", "perceived tempo"), 10)


def speed_over_time(figure: "Figure", found: Findings) -> None:
    _at_least(_curve(figure, found, "speed over time", "Speed", "paper5"), 0.5)


def beats(figure: "Figure", found: Findings) -> None:
    if not found["beats"].width:
        raise MirpyError("No beat was found.")
    ax = figure.subplots()
    width = min(1.0, MOST_STROKES / found["beats"].width)
    ax.vlines(found["beats"].times, 0, found["beats"].values, color=ORANGE, linewidth=width)
    ax.set(xlim=found.span, ylim=(0, 1), xlabel="Time (s)", ylabel="Fit of the beat")


def parts(figure: "Figure", found: Findings) -> None:
    upper, lower = figure.subplots(2, sharex=True, sharey=True)
    _over_time(upper, found, "harmonic", "Harmonic\namplitude", color=BLUE)
    _over_time(lower, found, "percussive", "Percussive\namplitude", color=ORANGE)
    upper.set_xlabel("")


def clusters(figure: "Figure", found: Findings) -> None:
    members, strong = found["clusters"].values > 0, found["strong clusters"].values > 0
    if not members.size:
        raise MirpyError("No percussive onset was found.")
    ax = figure.subplots()
    _over_time(ax, found, "clusters", "Cluster")
    names = []
    for number, (row, line) in enumerate(zip(members, ax.lines, strict=True), 1):
        is_strong = any(np.array_equal(row, each) for each in strong)
        line.set_color(ORANGE if is_strong else GREY)
        names.append(
            f"{number}{', strong' * is_strong}\n({row.sum()} onset{'s' * int(row.sum() != 1)})"
        )
    ax.set_yticks(range(len(names)), names)


def tempo_histogram(figure: "Figure", found: Findings) -> None:
    best, distribution = float(found["perceived tempo"]), found["tempo distribution"]
    if np.isnan(best):
        raise MirpyError("There is no tempo: no two onsets lie between 0.2 and 5 s apart.")
    left, right = figure.subplots(1, 2)
    for beat in np.arange(60 / best, found["intervals"].lags[-1], 60 / best):
        left.axvline(beat, color=ORANGE, linewidth=0.7, linestyle=":")
    draw(found["intervals"], left, "Pairs of onsets, weighted", "", {"color": BLUE, "lw": 1})
    left.set_xlabel("Time between two onsets (s)")
    tempi, odds = 60 / distribution.lags, distribution.values / distribution.values.max()
    right.fill_between(tempi, odds, color=BLUE, alpha=0.7)
    tempo_axis(right, tempi.min(), tempi.max())
    right.set(ylim=(0, 1.25), yticks=[0, 0.5, 1], ylabel="Relative probability")
    named: list[float] = []
    for bpm, mass in found.candidates().items():
        has_room = all(abs(np.log(bpm / other)) > LABEL_ROOM for other in named)
        if not named or (has_room and mass >= LEAST_SHOWN and len(named) < SHOWN_CANDIDATES):
            named.append(bpm)
            height, colour = odds[np.abs(tempi - bpm).argmin()], ORANGE if bpm == best else GREY
            right.plot(bpm, height, "o", color=colour, markersize=4)
            right.text(bpm, height + 0.04, f"{bpm:.0f}\n{mass:.0%}", ha="center", color=colour)


def speed_shares(figure: "Figure", found: Findings) -> None:
    if np.isnan(float(found["paper5"])):
        raise MirpyError("Without a tempo there is no speed.")
    row = figure.subplots(1, len(BETAS), sharex=True, sharey=True)
    for ax, model in zip(row, BETAS, strict=True):
        shares = found.shares(model)
        places = [list(FEATURES).index(name) for name in shares]
        colours = [ORANGE if share > 0 else BLUE for share in shares.values()]
        ax.bar_label(ax.barh(places, list(shares.values()), color=colours), fmt="%+.2f", padding=3)
        ax.axvline(0, color=GREY, linewidth=0.8)
        ax.use_sticky_edges = False
        ax.set(xmargin=0.2, xlabel="← slower     weight × standard score     faster →")
        ax.set_title(f"{len(shares)} features: speed {found.number(model):+.2f}", size="medium")
    names = [f"{name}: {found.number(key):.3g} {unit}" for key, (name, unit) in FEATURES.items()]
    row[0].set_yticks(range(len(names)), names)
    row[0].set_ylim(len(names) - 0.4, -0.6)
