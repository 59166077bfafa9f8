"""The command that lists beats or onsets, for an analysis package or for an audio editor."""

import math
import sys
from argparse import Namespace
from pathlib import Path
from typing import TextIO

import mirpy as mp
from mirpy.cli.commands import _audio, _usage, _with_suffix
from operators.errors import MirpyError
from operators.files import replacing

FORMATS = {".tsv": "bids", ".txt": "audacity"}
KINDS = {"min_tempo": "beats", "max_tempo": "beats", "detector": "onsets"}  # that each flag is for
SOUNDS = (".wav", ".flac", ".ogg", ".aiff", ".mp3")


def events(options: Namespace) -> bool:
    """List the beats or the onsets of a file, as BIDS events or as Audacity labels."""
    audio = _audio(options)
    with _usage():
        output = options.output and _with_suffix(options.output, *FORMATS)
        clicks = options.clicks and _with_suffix(options.clicks, *SOUNDS)
        if clicks and clicks.resolve() == Path(options.file).resolve():
            raise MirpyError(f"The clicks would overwrite the recording, {clicks}.")
        if not math.isfinite(options.offset):
            raise MirpyError(f"--offset must be a number of seconds, not {options.offset}.")
        asked = {key: getattr(options, key) for key in KINDS}
        keywords = {key: value for key, value in asked.items() if value is not None}
        for key in keywords:
            if KINDS[key] != options.kind:
                raise MirpyError(f"--{key.replace('_', '-')} needs --kind {KINDS[key]}.")
        node = getattr(mp, options.kind).node(audio, **keywords)
    found = node.compute()
    form = options.format or (FORMATS[output.suffix.lower()] if output else "bids")
    rows = [*zip((found.times + options.offset).tolist(), found.values.tolist(), strict=True)]
    if output:
        with replacing(output) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            _write(file, form, options.kind[:-1], rows)
    else:
        _write(sys.stdout, form, options.kind[:-1], rows)
    if clicks:
        mp.WithClicks(audio, node).save(clicks)
    return True


def _write(file: TextIO, form: str, name: str, rows: list[tuple[float, float]]) -> None:
    if form == "bids":
        file.write("onset\tduration\ttrial_type\tstrength\n")
        file.writelines(f"{time:.4f}\t0\t{name}\t{value:.4g}\n" for time, value in rows)
    else:
        file.writelines(f"{time:.4f}\t{time:.4f}\t{name}\n" for time, _ in rows)
