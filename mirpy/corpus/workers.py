"""Analysing recordings in other processes on this machine.

loky starts them without importing the user's script, so that needs no ``__main__`` guard. Each has
a pool to itself: when one dies, its file is known and the others carry on.
"""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from functools import cache
from itertools import islice

from mirpy.corpus.analysis import Job, Row
from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.progress import SWITCH

# Files are the unit of parallel work, so the libraries' own threads would only compete.
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
ENVIRONMENT = dict.fromkeys(THREADS, "1") | {SWITCH: "0"}
DIED = "The process that analysed this file died. The file may be corrupt, or memory ran out."

_packed: list[bytes] = []  # in a worker: its one job


def cores() -> int:
    """How many this process may use, within any container's or scheduler's limits."""
    from loky import cpu_count

    return cpu_count()


def run_locally(job: Job, recordings: Mapping[str, Audio], count: int) -> Iterator[tuple[str, Row]]:
    """The row of each recording, as it is finished."""
    packed, waiting = pack(job), iter(recordings.items())
    workers = [_Worker(packed) for _ in range(min(count, len(recordings)))]
    busy: dict[Future[Row], tuple[_Worker, str]] = {}

    def employ(worker: _Worker) -> None:
        for name, audio in islice(waiting, 1):
            busy[worker.submit(audio)] = worker, name

    try:
        for worker in workers:
            employ(worker)
        while busy:
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                worker, name = busy.pop(future)
                row = worker.result(future) or job.failure(DIED)
                employ(worker)
                yield name, row
    finally:
        for worker in workers:
            worker.stop()


def pack(job: Job) -> bytes:
    """The job as bytes, with the code of any operator that the user has defined."""
    import cloudpickle

    try:
        return cloudpickle.dumps(job)
    except Exception as error:
        raise MirpyError(
            f"This graph cannot be sent to workers ({error}). Pass workers=0 to run it here."
        ) from error


class _Worker:
    """One process, started again after it dies."""

    def __init__(self, packed: bytes) -> None:
        self.packed = packed
        self.start()

    def start(self) -> None:
        from loky import ProcessPoolExecutor

        self.pool = ProcessPoolExecutor(
            1, initializer=_begin, initargs=(self.packed, os.getpid()), env=ENVIRONMENT
        )
        self.started = self.pool.submit(_load)

    def submit(self, audio: Audio) -> Future[Row]:
        try:
            return self.pool.submit(_analyse, audio)
        except BrokenExecutor:  # it died while idle, through no fault of this file
            self.restart()
            return self.pool.submit(_analyse, audio)

    def result(self, future: Future[Row]) -> Row | None:
        if problem := self.started.exception():
            raise MirpyError(
                f"A worker process could not start ({problem}). Pass workers=0 to run without."
            ) from problem
        try:
            return future.result()
        except BrokenExecutor:
            self.restart()
            return None

    def restart(self) -> None:
        self.pool.shutdown()
        self.start()

    def stop(self) -> None:
        self.pool.shutdown(kill_workers=True)


def _begin(packed: bytes, parent: int) -> None:
    from loky import process_executor

    def follow_parent() -> None:
        while os.getppid() == first_parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    first_parent = parent if os.name == "posix" else os.getppid()
    threading.Thread(target=follow_parent, daemon=True).start()  # never outlive a killed run
    _packed.append(packed)
    # loky takes growth by 300 MB for a leak and starts a new worker, but a longer file does that.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize


@cache
def _job() -> Job:
    return pickle.loads(_packed[0])


def _load() -> None:
    """Apart from any file, so that none is blamed if the job cannot be loaded."""
    _job()


def _analyse(audio: Audio) -> Row:
    return _job()(audio)
