"""The command line. Results go to standard output, and messages to standard error."""

import io
import os
import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from mirpy.cli.commands import UsageError, say
from mirpy.cli.parser import build_parser
from operators.errors import MirpyError, MirpyWarning

FAILED, MISUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
READING_FLAGS = {
    r"clips_in=(?:'(\w+)')?": lambda found: f"--clips-in {found[1] or ''}".strip(),
    r"where=\{'(.*?)': '(.*?)'\}": lambda found: f'--where "{found[1]}={found[2]}"',
    r"missing=(?:\[(.*?)\]|(?=[-\d]))": lambda found: f"--missing={found[1] or ''}".replace(
        " ", ""
    ),
    r"raters=\[\.\.\.\]": lambda _: "--raters NAMES",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    options = build_parser().parse_args(
        _bare_raters(sys.argv[1:] if arguments is None else arguments)
    )
    if isinstance(sys.stdout, io.TextIOWrapper):  # a table is UTF-8 wherever it is sent
        sys.stdout.reconfigure(
            encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace"
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", MirpyWarning)
            warnings.showwarning = _show
            if "clips_in" in options:
                warnings.showwarning = lambda text, *_, **__: _show(_as_flags(str(text), options))
            is_complete = options.run(options)
        sys.stdout.flush()
    except MirpyError as error:
        say(f"error: {_as_flags(str(error), options)}")
        return MISUSED if isinstance(error, UsageError) else FAILED
    except KeyboardInterrupt:
        can_resume = getattr(options, "resumes", False) and options.output
        say("interrupted." + " Run the same command again to resume." * bool(can_resume))
        return INTERRUPTED
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit flushes again
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        say(f"error: {error}")
        return FAILED
    return 0 if is_complete else FAILED


def _bare_raters(words: Sequence[str]) -> list[str]:
    """``--raters`` may stand before a table's path, which is then no list of raters."""
    return [
        "--raters="
        if word == "--raters" and any(map(os.path.exists, words[at + 1 : at + 2]))
        else word
        for at, word in enumerate(words)
    ]


def _as_flags(message: str, options: Namespace) -> str:
    """The library's remedies name keywords, which this command may have as flags."""
    message = message.replace("read_ratings(..., raters=True)", "--raters")
    message = message.replace("info()", "mirpy info")
    if "clips_in" in options:
        for keyword, flag in READING_FLAGS.items():
            message = re.sub(keyword, flag, message)
    return re.sub(
        r"(?<= )(\w+)=(?=[,. ]|$)", lambda m: f"--{m[1]}" if m[1] in options else m[0], message
    )


def _show(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")
