"""What each command does. Each returns whether every file succeeded; its docstring is its help."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mirpy as mp
from mirpy.corpus.analysis import Job
from mirpy.corpus.api import sweep_job
from mirpy.corpus.columns import columns_of, literal, reusable
from mirpy.corpus.run import run
from mirpy.demo import clips
from mirpy.tables.writing import table_path, writable, write_text
from operators.errors import MirpyError
from operators.files import replacing

READING = ("clip", "rater", "clips_in", "encoding", "decimal", "sheet")  # of `read_ratings`
DEMO_COLUMNS = {
    "pulse clarity": "pulseclarity",
    "as listeners rate it": "pulseclarity(model=listeners2)",
    "tempo (BPM)": "perceived_tempo",
    "perceived speed": "speed",
}


class UsageError(MirpyError):
    """The command was wrong, whatever its files hold."""


@contextmanager
def _usage() -> Iterator[None]:
    try:
        yield
    except MirpyError as error:
        raise UsageError(error) from error


def say(message: str) -> None:
    """Tell the user something that is not a result."""
    print(f"mirpy: {message}", file=sys.stderr)


def demo(options: Namespace) -> bool:
    """Synthesise a few contrasting clips and analyse them."""
    with _usage():
        picture = options.plot and _with_suffix(options.plot, ".png", ".svg", ".pdf")
    results = run(clips(), Job(columns_of(DEMO_COLUMNS)), workers=0)
    print(f"{'clip':14}", *DEMO_COLUMNS, sep="   ")
    for name, row in results.rows.items():
        cells = (
            f"{value:{len(title)}.2f}"
            for title, value in zip(DEMO_COLUMNS, row.values, strict=True)
        )
        print(f"{name:14}", *cells, row.error, sep="   ")
    print("\nPulse clarity runs from 0 to 1, and ratings from 1 to 9. Speed 0 is average music.")
    print("Next, try your own files: mirpy analyze song.wav")
    if picture:
        from mirpy.plots.overview import demo_figure

        demo_figure(picture)
    return not results.told("error")


def analyze(options: Namespace) -> bool:
    """Measure pulse clarity, speed and tempo, one row a file."""
    with _usage():
        framing = {"frame": options.frame, "hop": options.hop, "cut": options.cut}
        statistics = (
            True
            if options.statistics == "all"
            else _split(options.statistics and [options.statistics])
        )
        job = Job(reusable(columns_of(_split(options.features), statistics, **framing)))
    return _tabulate(job, options)


def sweep(options: Namespace) -> bool:
    """Compute every path of a flowchart, one column a path."""
    with _usage():
        restrictions: dict[str, list[Any]] = {}
        for switch, sign, labels in (text.partition("=") for text in options.only):
            if not sign:
                raise MirpyError(
                    f"--only takes SWITCH=LABELS, such as descriptor=MIN; not {switch!r}."
                )
            restrictions.setdefault(switch, []).extend(map(literal, labels.split(",")))
        job = sweep_job(options.flowchart, restrictions)
        given = (
            options.paths
            or options.output
            or options.format
            or options.scheduler
            or options.workers
        )
        if bool(given) if options.count else not options.paths:
            raise MirpyError("Give either PATHs to analyse, or --count with no PATH and no output.")
    if not options.count:
        return _tabulate(job, options)
    print(f"{len(job.paths)} paths, {job.paths.node_count} distinct nodes")
    for switch, choices in job.paths.switches.items():
        print(f"{switch}: {', '.join(map(str, choices))}")
    return True


def fit(options: Namespace) -> bool:
    """Fit a model of listeners' ratings to a table of predictors."""
    with _usage():
        output = options.output and _with_suffix(options.output, ".json")
        picture = options.plot and _with_suffix(options.plot, ".png", ".svg", ".pdf")
        if output and output.resolve() in (
            Path(options.table).resolve(),
            *(Path(name).resolve() for name in options.ratings),
        ):
            raise MirpyError(f"The model would overwrite its own input, {output}.")
    keywords = {
        key: getattr(options, key)
        for key in ("rating", "groups", "components", "folds", "seed", "repeats")
    } | _reading(options)
    ratings = options.ratings if len(options.ratings) > 1 else options.ratings[0]
    model = mp.fit_ratings(
        options.table, ratings, options.method, predictors=_split(options.predictors), **keywords
    )
    print(model.summary())
    if output:
        model.save(output)
    if picture:
        from matplotlib.figure import Figure

        figure = Figure(layout="constrained")
        model.plot(figure.subplots())
        with replacing(picture) as draft:
            figure.savefig(draft, dpi=150)
    return True


def _reading(options: Namespace) -> dict[str, Any]:
    """The flags of `fit` that are options of `read_ratings`."""
    reading = {key: getattr(options, key) for key in READING}
    raters = options.raters and (_split([text for text in options.raters if text]) or True)
    where: dict[str, list[str]] = {}
    for condition in options.where or ():
        column, equals, value = condition.partition("=")
        if not equals:
            raise UsageError(f"--where takes COLUMN=VALUE, not {condition!r}.")
        where.setdefault(column.strip(), []).append(value)
    return reading | {"raters": raters, "missing": _split(options.missing), "where": where or None}


def predict(options: Namespace) -> bool:
    """Apply a saved model to new audio."""
    if options.output and Path(options.output).resolve() == Path(options.model).resolve():
        raise UsageError(f"The predictions would overwrite the model, {options.model}.")
    return _tabulate(mp.load_model(options.model)._job(), options)


def report(options: Namespace) -> bool:
    """Write one page with the papers' figures for a file."""
    with _usage():
        output = options.output and _with_suffix(options.output, ".html", ".htm")
    with TemporaryDirectory() as folder:
        page = output or Path(folder, "report.html")
        mp.report(_audio(options), page)
        if not output:
            print(page.read_text("utf-8"))
    return True


def info(options: Namespace) -> bool:
    """Show a file's duration, sampling rate, channels and sound tracks."""
    found = mp.info(_audio(options))
    print(f"duration: {found.duration:.3f} s\nrate: {found.rate} Hz\nchannels: {found.channels}")
    for number, track in enumerate(found.tracks):
        facts = [f"{track.rate} Hz", f"{track.channels} channels", track.language, track.title]
        print(f"track {number}: {', '.join(filter(None, facts))}" + " (default)" * track.default)
    return True


def _audio(options: Namespace) -> mp.Audio:
    with _usage():
        return mp.Audio(options.file, track=options.track, channel=options.channel)


def _tabulate(job: Job, options: Namespace) -> bool:
    with _usage():
        output = options.output and table_path(options.output)
        if options.workers is not None and options.workers < 0:
            raise MirpyError("--workers must be 0 or more.")
    shown = False if options.quiet else None
    results = run(
        options.paths,
        job,
        workers=options.workers,
        client=options.scheduler,
        output=output or None,
        progress=shown,
        track=options.track,
        channel=options.channel,
    )
    if not output:
        write_text(sys.stdout, options.format or "csv", results.header, results.records())
    for message in [] if options.quiet else [*results.notes, *results.told("warning")]:
        say(f"warning: {message}")
    for message in results.told("error"):
        say(f"error: {message}")
    failed = sum(bool(row.error) for row in results.rows.values())
    if output and not options.quiet:
        say(f"{output}: {len(results.rows)} files, {results.resumed} resumed, {failed} failed.")
    return not failed


def _split(lists: list[str] | None) -> list[str] | None:
    """Names between commas, but for the commas within brackets."""
    return lists and [name for text in lists for name in re.split(r",(?![^(]*\))", text) if name]


def _with_suffix(path: str, *suffixes: str) -> Path:
    if Path(path).suffix.lower() not in suffixes:
        raise MirpyError(f"{path} must end in {' or '.join(suffixes)}.")
    return writable(path)
