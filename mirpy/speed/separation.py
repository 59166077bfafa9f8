"""Harmonic/percussive separation in the two stages of the 2013 papers."""

from operators.curves.arithmetic import Add
from operators.graph import Node
from operators.spectral.separation import Excess, Magnitude, Mask, Median
from operators.spectral.transforms import CQT, STFT, Inverse

CQT_MEDIAN = 40  # bins; the papers'
# Our choices, made on the drum tracks.
WINDOW = 0.08  # seconds
TIME_MEDIAN, FREQUENCY_MEDIAN = 17, 31  # frames, bins
BIAS = 0.8  # below 1, what is in doubt goes to the harmonic part
CQT_TOP = 6000.0  # Hz; above it the first stage resolves the partials by itself


def without(whole: Node, part: Node) -> Node:
    return Add(whole, part, -1)


def stft_percussive(audio: Node) -> Node:
    """The first stage (FitzGerald 2010): the audio, less what is steadier than it is broad."""
    spectrum = STFT(audio, WINDOW)
    steady = Median(Magnitude(spectrum), TIME_MEDIAN, "time")
    broad = Median(Magnitude(spectrum), FREQUENCY_MEDIAN, "frequency")
    return without(audio, Inverse(Mask(spectrum, steady, broad, bias=BIAS)))


def cqt_percussive(percussive: Node) -> Node:
    """The second stage: a percussive part, less the partials that a finer resolution shows."""
    spectrum = CQT(percussive, high=CQT_TOP)
    return without(percussive, Inverse(Excess(spectrum, Median(spectrum, CQT_MEDIAN, "frequency"))))
