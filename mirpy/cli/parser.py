"""The commands' arguments and help."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import Any

from mirpy.cli import commands, design
from mirpy.cli.events import events
from mirpy.corpus.columns import DEFAULT, NAMES
from mirpy.version import __version__

EXIT_CODES = "exit codes: 0 done; 1 an error, or some file failed; 2 wrong usage; 130 interrupted"


def build_parser() -> ArgumentParser:
    """The parser. Each command leaves its function in ``run``."""
    description = "Measure the pulse clarity and the perceived speed of music."
    parser = ArgumentParser("mirpy", description=description, epilog=EXIT_CODES, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"mirpy {__version__}")
    group = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for add in (_demo, _analyze, _sweep, _fit, _predict, _report, _regressors, _events, _info):
        add(group)
    return parser


def _command(group: Any, run: Callable[[Namespace], bool], *examples: str) -> ArgumentParser:
    parser: ArgumentParser = group.add_parser(
        run.__name__,
        help=run.__doc__,
        description=run.__doc__,
        epilog="\n  ".join(["examples:", *(f"mirpy {run.__name__} {line}" for line in examples)])
        + f"\n\n{EXIT_CODES}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def _collection(parser: ArgumentParser, count: str = "+", resumes: bool = True) -> None:
    add = parser.add_argument
    add("paths", nargs=count, metavar="PATH", help="audio files, folders, or quoted patterns")
    where = parser.add_mutually_exclusive_group().add_argument
    saved = "write a .csv, .tsv, .json or .parquet file" + "; the run can then resume" * resumes
    where("-o", "--output", metavar="FILE", help=saved)
    where("--format", choices=["csv", "tsv", "json"], help="of standard output (default: csv)")
    who = parser.add_mutually_exclusive_group().add_argument
    who("-j", "--workers", type=int, metavar="N", help="processes (default: one a core)")
    who("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("-q", "--quiet", action="store_true", help="show no progress bar and no warnings")
    parser.set_defaults(resumes=resumes)
    _sound(parser)


def _sound(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--track",
        type=int,
        metavar="N",
        help="the sound track, from 0 (default: as a player would)",
    )
    add("--channel", type=int, metavar="N", help="one channel, from 0 (default: the mean of all)")


def _one_file(parser: ArgumentParser) -> Callable[..., Any]:
    parser.add_argument("file", metavar="FILE", help="an audio or video file")
    _sound(parser)
    return parser.add_argument


def _demo(group: Any) -> None:
    parser = _command(group, commands.demo, "--plot demo.png")
    parser.add_argument("--plot", metavar="FILE", help="also draw the clips into this picture")


def _analyze(group: Any) -> None:
    examples = (
        "song.wav",
        "music/ -o results.csv",
        "music/ -f tempo -f 'pulseclarity(Min,Klapuri99)'",
        "music/ -f mirfeatures -o features.csv",
        "music/ -f centroid,mfcc,keyclarity --statistics Mean,Std",
        "film.mp4 -f pulseclarity --frame 5 --hop 0.5",
    )
    parser = _command(group, commands.analyze, *examples)
    _collection(parser)
    add = parser.add_argument
    about = f"any of {', '.join(NAMES)}; with commas between, and options in brackets"
    add(
        "-f",
        "--features",
        action="append",
        metavar="NAMES",
        help=f"{about} (default: {','.join(DEFAULT)})",
    )
    add("--frame", type=float, metavar="SECONDS", help="a value for each frame, in long form")
    add("--hop", type=float, metavar="SECONDS", help="between frames (default: a tenth of one)")
    add(
        "--statistics",
        metavar="NAMES",
        help="of the frames, one row a file: all, or as in Mean,Std",
    )
    add("--cut", choices=["curve", "audio"], help="what is cut into frames (default: curve)")


def _sweep(group: Any) -> None:
    examples = (
        "clips/ -o predictors.parquet",
        "clips/ --only descriptor=MIN,MAX",
        "--flowchart all --count",
    )
    parser = _command(group, commands.sweep, *examples)
    _collection(parser, "*")
    add = parser.add_argument
    add(
        "--flowchart",
        default="pulseclarity",
        metavar="NAME",
        help="pulseclarity (default), speed, all, table1 or table2",
    )
    add("--only", action="append", default=[], metavar="SWITCH=LABELS", help="restrict a switch")
    add("--count", action="store_true", help="list the switches and count the paths; run nothing")


def _fit(group: Any) -> None:
    examples = (
        "predictors.parquet ratings.csv -o model.json",
        "features.csv ratings.xlsx --method pls",
    )
    add = _command(group, commands.fit, *examples).add_argument
    add("table", metavar="TABLE", help="predictors, as analyze or sweep wrote them")
    add("ratings", nargs="+", metavar="RATINGS", help="a table, or a folder or list of tables")
    add("-o", "--output", metavar="MODEL", help="save the model to this .json file")
    add(
        "--method",
        choices=["stepwise", "mlr", "pls", "ridge"],
        default="stepwise",
        help="default: stepwise",
    )
    add("--rating", metavar="COLUMN", help="which column of RATINGS to fit")
    raters = "these columns of RATINGS, or without NAMES all, are raters: fit their mean"
    add("--raters", action="append", nargs="?", const="", metavar="NAMES", help=raters)
    add("--clips-in", choices=["rows", "columns"], help="of RATINGS, if it cannot be told")
    add("--missing", action="append", metavar="CODES", help="what stands for no answer in RATINGS")
    add("--where", action="append", metavar="COLUMN=VALUE", help="read only these rows of RATINGS")
    add("--clip", metavar="COLUMN", help="the column of RATINGS that names the clips")
    add("--rater", metavar="COLUMN", help="the one that names raters, with a row a rating")
    add("--encoding", metavar="NAME", help="of RATINGS, if it cannot be told")
    add("--decimal", choices=[".", ","], metavar="MARK", help="of RATINGS, if it cannot be told")
    add("--sheet", metavar="NAME", help="of RATINGS, if it has several")
    add("--predictors", action="append", metavar="NAMES", help="use only these columns of TABLE")
    add("--groups", metavar="COLUMN", help="a column of TABLE whose equal rows stay in one fold")
    add("--components", type=int, metavar="N", help="for pls (default: 3)")
    add("--folds", type=int, default=10, metavar="N", help="of the cross-validation (default: 10)")
    add("--seed", type=int, default=0, metavar="N", help="of the folds (default: 0)")
    add("--repeats", type=int, default=1, metavar="N", help="cross-validate N times, for a spread")
    add("--plot", metavar="FILE", help="draw fitted against rated into this picture")


def _predict(group: Any) -> None:
    parser = _command(group, commands.predict, "model.json new/ -o predictions.csv")
    parser.add_argument("model", metavar="MODEL", help="a model that fit saved")
    _collection(parser)


def _report(group: Any) -> None:
    add = _one_file(_command(group, commands.report, "song.wav -o report.html"))
    add("-o", "--output", metavar="PAGE", help="the .html file to write (default: standard output)")


def _regressors(group: Any) -> None:
    design.add_arguments(_one_file(_command(group, design.regressors, *design.EXAMPLES)))


def _events(group: Any) -> None:
    examples = (
        "song.wav -o events.tsv",
        "song.wav --kind onsets -o labels.txt",
        "song.wav --min-tempo 140 --clicks check.wav",
    )
    add = _one_file(_command(group, events, *examples))
    add("--kind", choices=["beats", "onsets"], default="beats", help="default: beats")
    add("-o", "--output", metavar="FILE", help="a .tsv for BIDS, or a .txt for Audacity")
    add("--format", choices=["bids", "audacity"], help="default: by the extension, or bids")
    add("--clicks", metavar="SOUND", help="also save the music with a click at each event")
    add("--offset", type=float, default=0, metavar="SECONDS", help="when it starts in the run")
    add("--min-tempo", type=float, metavar="BPM", help="the slowest tempo of the beats")
    add("--max-tempo", type=float, metavar="BPM", help="the fastest tempo of the beats")
    add("--detector", metavar="NAME", help="of onsets: adaptive, harmonic, bass or percussive")


def _info(group: Any) -> None:
    _one_file(_command(group, commands.info, "film.mkv"))
