"""The finished rows of a run, kept on disk so that it can resume.

It is an SQLite file, which a kill or a full disk cannot leave half written. A row is found by the
digest of the settings and the state of its file, so results of neither can be mixed.
"""

import inspect
import json
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np
import xxhash

from mirpy.corpus.analysis import Job, Row
from mirpy.version import __version__
from operators.audio.source import Audio
from operators.curves.each_frame import Analysis
from operators.errors import MirpyError
from operators.graph import Node, Plan
from operators.graph.parameters import fingerprint
from operators.graph.plan import is_ours

APPLICATION, VERSION = 0x6D697270, 1  # "mirp", and the version of the format
TABLES = 2
SCHEMA = f"""
    BEGIN;
    CREATE TABLE IF NOT EXISTS rows (
        settings TEXT, state TEXT, numbers BLOB, curves TEXT, warning TEXT,
        PRIMARY KEY (settings, state)
    );
    CREATE TABLE IF NOT EXISTS makers (
        settings TEXT, state TEXT, libraries TEXT, PRIMARY KEY (settings, state)
    );
    PRAGMA application_id = {APPLICATION};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""


class Journal:
    """The journal of a run that is not saved: it knows nothing and keeps nothing."""

    def finished(self) -> dict[str, Row]:
        """The rows that need not be redone."""
        return {}

    def add(self, name: str, row: Row) -> None:
        """Keep a row that has just been finished."""


class _Stored(Journal):
    def __init__(
        self, connection: sqlite3.Connection, job: Job, recordings: Mapping[str, Audio]
    ) -> None:
        self.connection, self.settings, self.recordings = connection, digest(job), recordings
        self.states = {name: audio.token() for name, audio in recordings.items()}

    def finished(self) -> dict[str, Row]:
        query = """SELECT numbers, curves, warning, libraries
            FROM rows JOIN makers USING (settings, state) WHERE settings = ? AND state = ?"""
        return {
            name: _row(*entry)
            for name, state in self.states.items()
            for entry in self.connection.execute(query, (self.settings, state))
        }

    def add(self, name: str, row: Row) -> None:
        # A failure may be passing, and a file may have changed while it was read.
        if row.error or self.recordings[name].token() != self.states[name]:
            return
        curves = [
            [at, times.tolist(), values.tolist()] for at, (times, values) in row.curves.items()
        ]
        curves += [
            [at, None if times is None else times.tolist(), values.tolist(), label]
            for at, elements in row.vectors.items()
            for label, (times, values) in elements.items()
        ]
        stored = row.values.astype("<f8").tobytes(), json.dumps(curves), json.dumps(row.warning)
        with self.connection:
            entry = self.settings, self.states[name], *stored
            self.connection.execute("INSERT OR REPLACE INTO rows VALUES (?, ?, ?, ?, ?)", entry)
            maker = self.settings, self.states[name], row.libraries
            self.connection.execute("INSERT OR REPLACE INTO makers VALUES (?, ?, ?)", maker)


def _row(numbers: bytes, curves: str, warning: str, libraries: str) -> Row:
    row = Row(np.frombuffer(numbers, "<f8"), {}, json.loads(warning), libraries=libraries)
    for at, times, values, *label in json.loads(curves):
        if label:
            element = None if times is None else np.array(times), np.array(values)
            row.vectors.setdefault(at, {})[label[0]] = element
        else:
            row.curves[at] = np.array(times), np.array(values)
    return row


@contextmanager
def open_journal(path: Path | None, job: Job, recordings: Mapping[str, Audio]) -> Iterator[Journal]:
    """Open it, or make it. A file that is not a journal of this format is left as it is."""
    if path is None:
        yield Journal()
        return
    try:
        with closing(_connected(path)) as connection:
            marks = [
                connection.execute(f"PRAGMA {mark}").fetchone()[0]
                for mark in ("application_id", "user_version", "schema_version")
            ]
            if any(marks) and marks[:2] != [APPLICATION, VERSION]:
                raise MirpyError(
                    f"{path} is not a run that this mirpy can resume. Upgrade mirpy, move that "
                    "file away, or choose another output."
                )
            if marks[2] < TABLES:  # 0.1.0 had no table of makers, and passes over one
                connection.executescript(SCHEMA)
            yield _Stored(connection, job, recordings)
    except sqlite3.Error as error:
        raise MirpyError(
            f"Cannot keep the run's progress in {path}: {error}. If the disk is full, free some "
            "space and run again: finished files are kept. If that file is damaged, delete it."
        ) from error


def _connected(path: Path) -> sqlite3.Connection:
    """With locks, so that runs may share a journal; or without, where the file system has none."""
    if _has_locks(path):
        with ExitStack() as stack:
            try:
                connection = stack.enter_context(closing(sqlite3.connect(path, timeout=60)))
                connection.execute("PRAGMA schema_version")
                stack.pop_all()
                return connection
            except sqlite3.OperationalError as error:
                if "I/O error" not in str(error):  # which is what it calls a lock that fails
                    raise
    return sqlite3.connect(f"{path.absolute().as_uri()}?nolock=1", uri=True)


def _has_locks(path: Path) -> bool:
    """SQLite would take a refusal for another run's lock, and wait for that."""
    try:
        import fcntl

        with TemporaryFile(dir=path.absolute().parent) as file:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except ImportError:  # Windows
        return True
    except OSError:
        return False
    return True


def digest(job: Job) -> str:
    """The same for the same work in any process, and different if any setting or version is."""
    description = __version__, job.explain_nan, list(job.paths), _described(job.paths._plan)
    return xxhash.xxh3_128_hexdigest(repr(description).encode())


def _described(plan: Plan) -> list[object]:
    steps = [(_code(type(step.node)), _parameters(step.node), step.readers) for step in plan.steps]
    return [steps, plan.targets]


def _parameters(node: Node) -> list[object]:
    return [
        _described(Plan([value.graph])) if isinstance(value, Analysis)
        else _code(value) if inspect.isfunction(value) else fingerprint(value)
        for value in node.parameters.values()
    ]  # fmt: skip


def _code(thing: Any) -> str:
    """Our operators go by name. Users' may have been edited since, so they go by their text."""
    if inspect.isclass(thing):
        if is_ours(thing.__module__):
            return thing.__qualname__
        with suppress(OSError, TypeError):
            return inspect.getsource(thing)
    return secrets.token_hex()  # it cannot be known to be the same, so nothing is reused
