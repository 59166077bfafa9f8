"""Writing a waveform to an audio file."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from operators.errors import MirpyError, unknown
from operators.files import replacing
from operators.graph import Kind, Node, Plan, Process, Signal, Streaming
from operators.graph.evaluation import warn

# The finest sample format of each kind of file. Floats cannot clip.
FORMATS = {
    ".wav": ("WAV", "FLOAT"),
    ".w64": ("W64", "FLOAT"),
    ".aiff": ("AIFF", "FLOAT"),
    ".aif": ("AIFF", "FLOAT"),
    ".caf": ("CAF", "FLOAT"),
    ".flac": ("FLAC", "PCM_24"),
    ".ogg": ("OGG", "VORBIS"),
}
WRITE_SIZE = 2**14  # samples at a time; the Vorbis encoder overflows its stack on long writes


class _Write(Streaming):
    source: Node
    write: Any

    makes = Kind.VALUE

    def token(self) -> str:
        return ""  # it is never cached or shared

    def start(self, head: Signal) -> Process:
        def process(block: Signal) -> Iterator[Signal]:
            self.write(block)
            if block.last:
                yield Signal(np.zeros(()))

        return process


def save(waveform: Node, path: str | os.PathLike[str]) -> None:
    """Write a waveform, with its bands as channels. Samples that must be clipped are reported."""
    import soundfile

    suffix = Path(path).suffix.lower()
    if waveform.kind is not Kind.WAVEFORM:
        raise MirpyError(f"Only a waveform can be saved as audio, and this is a {waveform.kind}.")
    if suffix not in FORMATS:
        raise unknown("audio extension", suffix, FORMATS)
    container, samples = FORMATS[suffix]
    file, clipped = None, 0

    def write(block: Signal) -> None:
        nonlocal file, clipped
        rows = np.atleast_2d(block.values).T
        if file is None:
            # An open file, since on Windows libsndfile cannot open every name.
            descriptor = os.open(draft, os.O_RDWR | getattr(os, "O_BINARY", 0))
            opened = soundfile.SoundFile(
                descriptor, "w", round(block.rate), rows.shape[1], samples, format=container
            )
            file = files.enter_context(opened)
        clipped += int((np.abs(rows) > 1).sum()) if samples == "PCM_24" else 0
        for first in range(0, len(rows), WRITE_SIZE):
            file.write(np.ascontiguousarray(rows[first : first + WRITE_SIZE]))

    try:
        with replacing(path) as draft, ExitStack() as files:
            [outcome] = Plan([_Write(waveform, write)]).run()
            if isinstance(outcome, MirpyError):
                raise outcome
    except soundfile.SoundFileError as error:
        raise MirpyError(f"Cannot write {os.fspath(path)}: {error}") from error
    loss = f"{clipped} samples beyond ±1 are clipped in {os.fspath(path)}. A .wav file keeps them."
    warn([*outcome.notes, *[loss] * bool(clipped)])
