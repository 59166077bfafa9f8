"""From files, folders, patterns and `Audio` nodes to a list of named recordings."""

import glob
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from operators.audio.content import Content, is_path
from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.graph import Node

# In a folder, files are taken by extension. A file that is named is tried whatever it is.
AUDIO = frozenset(
    [
        "3gp",
        "aac",
        "ac3",
        "aif",
        "aifc",
        "aiff",
        "alac",
        "amr",
        "ape",
        "asf",
        "au",
        "avi",
        "bwf",
        "caf",
        "eac3",
        "flac",
        "flv",
        "m2ts",
        "m4a",
        "m4b",
        "m4v",
        "mka",
        "mkv",
        "mov",
        "mp2",
        "mp3",
        "mp4",
        "mpc",
        "mpeg",
        "mpg",
        "mts",
        "oga",
        "ogg",
        "ogv",
        "opus",
        "rf64",
        "snd",
        "spx",
        "tta",
        "voc",
        "w64",
        "wav",
        "wave",
        "webm",
        "wma",
        "wmv",
        "wv",
    ]
)
# What often lies beside recordings, and is left out without a word.
PAPERWORK = frozenset(
    [
        "csv",
        "cue",
        "db",
        "docx",
        "html",
        "ini",
        "jpeg",
        "jpg",
        "json",
        "log",
        "m3u",
        "md",
        "parquet",
        "pdf",
        "png",
        "py",
        "resume",
        "tsv",
        "txt",
        "xlsx",
        "xml",
    ]
)


def discover(sources: Any) -> tuple[dict[str, Audio], list[str]]:
    """Recordings by name, and notes on what was left out.

    The order is that given, and within a folder or a pattern that of the names.
    """
    if isinstance(sources, Mapping):
        return {str(name): _audio(source) for name, source in sources.items()}, []
    is_one = isinstance(sources, str | bytes | bytearray | memoryview | os.PathLike | Node)
    is_one = is_one or hasattr(sources, "read") or not isinstance(sources, Iterable)
    if is_one or (isinstance(sources, np.ndarray) and sources.dtype.kind in "fiu"):
        sources = [sources]
    found: dict[str, Audio] = {}
    skipped: list[str] = []
    for number, source in enumerate(sources, 1):
        for audio in map(
            _audio, _files(os.fsdecode(source), skipped) if is_path(source) else [source]
        ):
            found.setdefault(_name(audio, number), audio)
    if not found:
        raise MirpyError("There is nothing to analyse: the list of sources is empty.")
    note = "{} files were left out for their extension, such as {}. Name them to have them tried."
    return found, [note.format(len(skipped), skipped[0])] if skipped else []


def _audio(source: Any) -> Audio:
    audio = source if isinstance(source, Node) else Audio(source)
    if not isinstance(audio, Audio) or audio.source is None:
        raise MirpyError(
            f"Sources are files, folders, patterns or Audio nodes, not {source!r}. Put any later "
            "operator in the graph, on the placeholder Audio()."
        )
    return audio


def _name(audio: Audio, number: int) -> str:
    held = "file" if isinstance(audio.source, Content) else "array"
    name = audio.source if isinstance(audio.source, str) else f"{held} {number}"
    for what, which in {"track": audio.track, "channel": audio.channel}.items():
        name += "" if which is None else f" [{what} {which}]"
    end = f"{audio.start + audio.duration:.10g}" if audio.duration else ""
    return f"{name} [{audio.start:.10g}:{end}]" if audio.start or end else name


def _files(source: str, skipped: list[str]) -> list[str]:
    source = os.path.expanduser(source)  # noqa: PTH111  (a Path would also change the spelling)
    if os.path.isdir(source):  # noqa: PTH112  (which never raises)
        files, what = list(_within(source, skipped)), "has no audio file in it"
    elif not os.path.lexists(source) and (matches := glob.glob(source, recursive=True)):  # noqa: PTH207
        folders = [match for match in matches if Path(match).is_dir()]
        files = [match for match in set(matches) - set(folders) if _suffix(match) not in PAPERWORK]
        files += [
            file for folder in folders if "**" not in source for file in _within(folder, skipped)
        ]
        what = "matches no audio file"
    else:
        is_pattern = not os.path.lexists(source) and ("*" in source or "?" in source)
        files, what = [] if is_pattern else [source], "matches no file"
    if not files:
        raise MirpyError(f"{source} {what}.")
    return sorted(files)


def _within(folder: str, skipped: list[str]) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise MirpyError(f"Cannot list the folder {error.filename}: {error.strerror}.")

    seen = set()
    for root, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        real = os.path.realpath(root)
        folders[:] = [] if real in seen else sorted(f for f in folders if not f.startswith("."))
        for name in [] if real in seen else sorted(n for n in names if not n.startswith(".")):
            if _suffix(name) in AUDIO:
                yield str(Path(root, name))
            elif _suffix(name) not in PAPERWORK:
                skipped.append(str(Path(root, name)))
        seen.add(real)


def _suffix(name: str) -> str:
    return Path(name).suffix[1:].lower()
