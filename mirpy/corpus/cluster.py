"""Analysing recordings on a Dask cluster."""

import pickle
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from mirpy.corpus.analysis import Job, Row
from mirpy.corpus.workers import DIED, pack
from mirpy.version import __version__
from operators.audio.source import Audio
from operators.errors import MirpyError

AHEAD = 2  # files submitted for each thread of the cluster; our choice: none waits for its next
PATIENCE = 5.0  # seconds after which the size of the cluster is looked at again


def run_on_cluster(
    job: Job, recordings: Mapping[str, Audio], client: Any
) -> Iterator[tuple[str, Row]]:
    """The row of each recording, as it is finished. `client` may be an address."""
    with _connected(client) as client:
        # A task and not scattered data, so that it is made again if its worker is lost.
        loaded = client.submit(_load, pack(job), __version__, pure=False)
        suspects = {}
        for name, row in _submitted(client, loaded, recordings.items()):
            if row is None:
                suspects[name] = recordings[name]
            else:
                yield name, row
        # Dask blames every task that was on a worker when it died, so each gets a turn alone.
        for suspect in suspects.items():
            for name, row in _submitted(client, loaded, [suspect]):
                yield name, row or job.failure(DIED)


@contextmanager
def _connected(client: Any) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError as error:
        raise MirpyError(
            "A cluster needs Dask. In a clone of mirpy, run: pip install '.[cluster]'"
        ) from error
    if isinstance(client, Client):
        yield client
    elif isinstance(client, str) and client:
        try:
            own = Client(client, set_as_default=False)
        except (OSError, ValueError) as error:
            raise MirpyError(f"Cannot reach a Dask scheduler at {client}: {error}") from error
        with own:
            yield own
    else:
        raise MirpyError(f"client must be a dask.distributed.Client or an address, not {client!r}.")


def _submitted(
    client: Any, loaded: Any, recordings: Iterable[tuple[str, Audio]]
) -> Iterator[tuple[str, Row | None]]:
    """None stands for a file whose workers died."""
    from distributed import KilledWorker, wait

    waiting, pending = iter(recordings), dict[Any, str]()
    try:
        while True:
            room = AHEAD * max(1, sum(client.nthreads().values())) - len(pending)
            for name, audio in islice(waiting, max(0, room)):
                pending[client.submit(_analyse, loaded, pickle.dumps(audio), pure=False)] = name
            if not pending:
                return
            with client.as_current(), suppress(TimeoutError):
                wait(list(pending), PATIENCE, "FIRST_COMPLETED")
            for future in [future for future in pending if future.done()]:
                try:
                    row = future.result()
                except KilledWorker:
                    row = None
                yield pending.pop(future), row
    except MirpyError:
        raise
    except Exception as error:
        raise MirpyError(f"The cluster failed with {type(error).__name__}: {error}") from error
    finally:
        for future in pending:
            future.release()


def _load(packed: bytes, version: str) -> Job:
    if version != __version__:
        raise MirpyError(
            f"A worker has mirpy {__version__}, and the client {version}. Make them equal."
        )
    return pickle.loads(packed)


def _analyse(job: Job, audio: bytes) -> Row:
    return job(pickle.loads(audio))
