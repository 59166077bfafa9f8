"""One self-contained page with the papers' figures for one recording."""

import base64
import io
import math
import os
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mirpy.framing import FRAME
from mirpy.plots import panels
from mirpy.plots.findings import Findings
from mirpy.speed.features import FRAME as SPEED_FRAME
from mirpy.version import __version__
from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.files import replacing
from operators.graph import Kind, Node, Source, as_node

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WIDTH, DPI = 10.0, 160  # inches, and dots an inch; our choices, sharp on a dense screen
LEFT, RIGHT, ABOVE, BELOW = 1.1, 0.15, 0.25, 0.45  # inches around a time axis, so that all line up


class Section(NamedTuple):
    title: str
    draw: Callable[["Figure", Findings], None]
    height: float  # inches
    caption: str
    is_over_time: bool = True


SECTIONS = (
    Section(
        "Waveform", panels.waveform, 1.6,
        "The recording, with its channels averaged. It is taller where the sound is louder.",
    ),
    Section(
        "Onset curve", panels.onset_curve, 1.8,
        "How quickly the energy of the sound changes. Upward spikes are the starts of notes and "
        "hits, and evenly spaced spikes make a pulse.",
    ),
    Section(
        "Autocorrelation", panels.autocorrelation, 2.9,
        "How well the onset curve matches itself after each delay, weighted towards the tempi "
        "that listeners prefer. MAX, the best match, is the pulse clarity; MIN is the depth of "
        "the lowest point, and KURT says how pointed the shaded main peak is.",
        is_over_time=False,
    ),
    Section(
        "Clarity over time", panels.clarity_over_time, 2.0,
        f"Pulse clarity in overlapping windows of {FRAME:g} s. The dashed line is not their "
        "average: it gives more weight to loud passages, and is lower if the tempo drifts.",
    ),
    Section(
        "Rated clarity over time", panels.rated_over_time, 2.0,
        f"How clear listeners would find the pulse of each {FRAME:g} s, by the model listeners2.",
    ),
    Section(
        "Harmonic and percussive parts", panels.parts, 2.6,
        "The sound split into sustained tones, and short noisy events such as drum hits and the "
        "attacks of notes. Both are drawn to one scale.",
    ),
    Section(
        "Clustered onsets", panels.clusters, 2.0,
        "Each stroke is a percussive onset, and those in one row sound alike, as the hits of one "
        "drum do. The rows run from loud to soft, and the orange ones count as strong.",
    ),
    Section(
        "Tempo histogram", panels.tempo_histogram, 2.7,
        "Left: how often two similar onsets lie a given time apart, with dotted lines at the "
        "multiples of the chosen beat. Right: the candidate tempi and the probability that the "
        "model gives each, with the chosen one in orange.",
        is_over_time=False,
    ),
    Section(
        "Beats", panels.beats, 1.7,
        "Each stroke is a beat. It is taller where the music has an accent on that beat, and "
        "short where the beat is only carried on through the music.",
    ),
    Section(
        "Tempo over time", panels.tempo_over_time, 2.0,
        f"The tempo of those beats, in overlapping windows of {SPEED_FRAME:g} s.",
    ),
    Section(
        "Speed over time", panels.speed_over_time, 2.0,
        f"The speed by the papers' five features, in overlapping windows of {SPEED_FRAME:g} s.",
    ),
    Section(
        "Each feature's share of the speed", panels.speed_shares, 2.9,
        "How far each feature moves the speed from that of the average reference clip, in the "
        "papers' two models. The bars of a model add up to its speed.",
        is_over_time=False,
    ),
)  # fmt: skip

# The name of each result, its heading, its format, and how to read it.
HEADLINES = (
    ("rated clarity", "Rated clarity", "{:.1f}", "1 to 9, by the model listeners2"),
    ("clarity", "Pulse clarity", "{:.3f}", "MAX: from about 0, no pulse, to 1"),
    (
        "best predictor",
        "Pulse depth",
        "{:.3f}",
        "MIN of the Klapuri99 curve: higher is clearer",
    ),
    ("perceived tempo", "Perceived tempo", "{:.1f}", "BPM, from the intervals between onsets"),
    ("tempo", "Toolbox tempo", "{:.1f}", "BPM, by MIRtoolbox's method"),
    ("paper5", "Speed", "{:+.2f}", "Five features: 0 is average, most music is within ±2"),
)

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2328; background: #fff;
  max-width: 1000px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.6em; margin: 0; overflow-wrap: anywhere }
h2 { font-size: 1.1em; margin: 1.4em 0 .3em }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: .7em }
dl div { background: #eef2f6; border-radius: 6px; padding: .6em .8em }
dd { margin: 0; line-height: 1.25 } dd b { font-size: 1.7em }
figure { margin: 0; break-inside: avoid } img { width: 100%; display: block }
figcaption, footer, small, header p { color: #59636e }
header p { margin: 0 } footer { margin: 2em 0 }
aside, .missing { background: #fff4e0; border-radius: 6px; padding: .5em 1em;
  overflow-wrap: anywhere }
aside h2, aside ul { margin: .2em 0 }
"""


def report(source: Source, path: str | os.PathLike[str]) -> None:
    """Write an HTML page with the papers' figures for one recording.

    The page needs no other file, script or network. Warnings are written on it, and a figure that
    cannot be made, as of silence or a very short clip, gives way to the reason.

    Parameters
    ----------
    source
        A path, an `Audio` or another waveform node.
    path
        The page, ending in ``.html`` or ``.htm``. An existing one is replaced only by a whole one.
    """
    audio = as_node(source)
    if audio.kind is not Kind.WAVEFORM:
        raise MirpyError(f"A report starts from audio, not from this {audio.kind}.")
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in (
        ".html",
        ".htm",
    ):
        raise MirpyError(f"A report is a web page, so its path must end in .html, unlike {path}.")
    with replacing(path) as draft:
        # A file name may hold bytes that are no text.
        draft.write_text(_page(_name(audio), Findings(audio)), "utf-8", errors="replace")


def _name(audio: Node) -> str:
    origins = (node.source for node in audio.walk() if isinstance(node, Audio))
    name = ", ".join(
        Path(each).name if isinstance(each, str) else "Audio in memory" for each in origins
    )
    return name if isinstance(audio, Audio) else f"{type(audio).__name__} of {name}"


def _page(name: str, found: Findings) -> str:
    doubts = "".join(f"<li>{escape(doubt)}</li>" for doubt in found.doubts)
    with panels.house_style():
        figures = "\n".join(_figure(section, found) for section in SECTIONS)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="mirpy {__version__}">
<title>{escape(name)}: pulse clarity and speed</title>
<style>{STYLE}</style>
</head>
<body>
<header><h1>{escape(name)}</h1>
<p>Pulse clarity and perceived speed, from {found.span[0]:g} to {found.span[1]:.2f} s</p></header>
<dl>{_headlines(found)}</dl>
{doubts and f"<aside><h2>Warnings</h2><ul>{doubts}</ul></aside>"}
{figures}
<footer>Made by mirpy {__version__} with its default settings. Pulse clarity follows Lartillot,
Eerola, Toiviainen and Fornari (2008), and speed follows Elowsson, Friberg, Madison and Paulin
(2013).</footer>
</body>
</html>
"""


def _headlines(found: Findings) -> str:
    cards = []
    for name, heading, form, hint in HEADLINES:
        value = found.number(name)
        shown = "undefined" if math.isnan(value) else form.format(value)
        cards.append(
            f"<div><dt>{heading}</dt><dd><b>{shown}</b><br><small>{hint}</small></dd></div>"
        )
    return "\n".join(cards)


def _figure(section: Section, found: Findings) -> str:
    from matplotlib.figure import Figure

    figure = Figure(
        (WIDTH, section.height), DPI, layout=None if section.is_over_time else "constrained"
    )
    if section.is_over_time:
        top, bottom = 1 - ABOVE / section.height, BELOW / section.height
        figure.subplots_adjust(LEFT / WIDTH, bottom, 1 - RIGHT / WIDTH, top)
    heading = f"<h2>{section.title}</h2>"
    try:
        section.draw(figure, found)
    except MirpyError as error:
        return f'{heading}<p class="missing">Not shown. {escape(str(error))}</p>'
    picture = io.BytesIO()
    figure.savefig(picture, format="png", metadata={"Software": None})
    data = base64.b64encode(picture.getvalue()).decode()
    return (
        f'<figure>{heading}<img alt="{section.title}" src="data:image/png;base64,{data}">'
        f"<figcaption>{section.caption}</figcaption></figure>"
    )
