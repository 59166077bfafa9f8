"""The command that makes regressors, and its arguments."""

import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from mirpy.cli import commands

EXAMPLES = (
    "film.mkv --features alluri2012 --interval 2 --hrf spm -o design.tsv",
    "song.wav -f rms,pulseclarity --interval 1.5 --onset 12 --volumes 200 --hrf glover",
    "song.wav -f 'rms(frame=0.01),onsets' --rate 250 -o sub-01_task-song_stim.tsv.gz",
)
DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("interval", "rate", "volumes", "hrf", "high_pass")),
    **{"onset": 0.0, "slice_time_ref": 0.0, "standardize": False, "fill": "mean", "gate": True},
}


def regressors(options: Namespace) -> bool:
    """Put a file's features on the time grid of a scanner or an amplifier."""
    from mirpy.design import api, bids, graphs, settings

    audio, features = commands._audio(options), commands._split(options.features)
    keywords = {key: getattr(options, key) for key in DEFAULTS}
    keywords["gate"] = options.gate or False
    framing = {key: value for key in ("frame", "hop") if (value := vars(options)[key]) is not None}
    with commands._usage():
        settings.Design(**keywords)
        graphs.graphs_of(features, audio, framing)
        paths = None if options.output is None else bids.places(options.output)
    table = api.regressors(audio, features, output=options.output, **keywords, **framing)
    if paths:
        rows, columns = table.shape
        commands.say(f"{paths[0]}: {rows} rows, {columns} columns, described in {paths[1]}.")
    else:
        bids.write(table, sys.stdout)
    return True


def add_arguments(add: Callable[..., Any]) -> None:
    """The command's own arguments, through a parser's ``add_argument``."""

    def option(flag: str, metavar: str, about: str, kind: type = float, **more: Any) -> None:
        default = DEFAULTS.get(flag[2:].replace("-", "_"))
        add(flag, type=kind, metavar=metavar, default=default, help=about, **more)

    names = "as for analyze, or onsets or alluri2012; with commas between, and options in brackets"
    add("-f", "--features", action="append", required=True, metavar="NAMES", help=names)
    saved = "write a .tsv or .tsv.gz file and a .json sidecar (default: standard output)"
    add("-o", "--output", metavar="FILE", help=saved)
    option("--interval", "SECONDS", "between rows: the scanner's TR")
    option("--rate", "HZ", "rows a second, in place of --interval")
    option("--volumes", "N", "the number of rows (default: up to the end of the audio)", int)
    option("--onset", "SECONDS", "when the stimulus starts in the run (default: 0)")
    option("--slice-time-ref", "SHARE", "the moment of a volume that its row is for (default: 0)")
    option("--hrf", "NAME", "the haemodynamic response: spm or glover (default: none)", str)
    option("--high-pass", "HZ", "remove the mean and the drifts up to this frequency")
    add("--standardize", action="store_true", help="give each column a mean of 0 and an SD of 1")
    option("--fill", "RULE", "for rests: mean (default), zero, or nan to fill nothing in", str)
    option("--gate", "DB", "how far below the music a rest lies (default: 50); 0 finds none")
    option("--frame", "SECONDS", "for every feature (default: each has its own)")
    option("--hop", "SECONDS", "between frames")
