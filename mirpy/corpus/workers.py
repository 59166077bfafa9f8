"""Analysing recordings in other processes on this machine.

Each worker is a plain subprocess that reads its work from a pipe. So it never imports the user's
script, it can be started from inside a pool, and it ends when that pipe closes, on any system.
When one dies, its file is known and the others carry on.
"""

import errno
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from itertools import islice
from queue import SimpleQueue
from typing import Any

from mirpy.corpus.analysis import Job, Row
from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.progress import SWITCH

# Files are the unit of parallel work, so the libraries' own threads would only compete.
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
ENVIRONMENT = dict.fromkeys(THREADS, "1") | {SWITCH: "0"}
DIED = "The process that analysed this file died. The file may be corrupt, or memory ran out."
# The parent decides what Ctrl-C means. Whatever the work prints goes to standard error.
START = """
import os, pickle, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
answers = os.dup(1)
os.dup2(2, 1)
sys.path[:] = pickle.load(sys.stdin.buffer)
from mirpy.corpus.workers import serve
serve(answers)
"""


def cores() -> int:
    """How many workers to start by default: one a core, within any container's limits.

    None inside a worker of someone else's pool, which is using the cores already.
    """
    from multiprocessing import current_process

    from loky import cpu_count

    return 0 if current_process().daemon else cpu_count()


def run_locally(job: Job, recordings: Mapping[str, Audio], count: int) -> Iterator[tuple[str, Row]]:
    """The row of each recording, as it is finished."""
    packed, waiting, count = pack(job), iter(recordings.items()), min(count, len(recordings))
    busy: dict[Future[Row | None], tuple[_Worker, str]] = {}

    def employ(worker: _Worker) -> None:
        for name, audio in islice(waiting, 1):
            busy[threads.submit(worker.analyse, audio)] = worker, name

    # The workers are stopped first, which frees the threads that wait for them.
    with ThreadPoolExecutor(count or 1) as threads, ExitStack() as stack:
        for _ in range(count):
            stack.callback((worker := _Worker(packed)).stop)
            employ(worker)
        while busy:
            for future in wait(busy, 1, FIRST_COMPLETED).done:  # Windows hears Ctrl-C only between
                worker, name = busy.pop(future)
                row = future.result() or job.failure(DIED)
                employ(worker)
                yield name, row


def pack(work: Any) -> bytes:
    """A job or a recording as bytes, with the code of any operator that the user has defined."""
    import cloudpickle

    try:
        return cloudpickle.dumps(work)
    except Exception as error:
        raise MirpyError(
            f"This graph cannot be sent to workers ({error}). Pass workers=0 to run it here."
        ) from error


class _Worker:
    """One process, started again after it dies. One thread talks to it, and another may stop it."""

    def __init__(self, packed: bytes) -> None:
        self.packed, self.lock, self.is_stopped = packed, threading.Lock(), False
        self.process: subprocess.Popen[bytes] | None = None

    def analyse(self, audio: Audio) -> Row | None:
        """None if the process dies of it."""
        if self.process is None or self.process.poll() is not None:
            self._start()
        row: Row | None = self._ask(pack(audio))
        if row is None:
            self._end()
        return row

    def stop(self) -> None:
        with self.lock:
            self.is_stopped = True
        self._end()

    def _start(self) -> None:
        self._end()
        with self.lock:
            if not self.is_stopped:
                self.process = _started()
        # Apart from any file, so that none is blamed if the job cannot be loaded.
        problem = self._ask(sys.path, self.packed)
        if problem != "":
            raise MirpyError(
                f"A worker process could not start ({problem or 'it died at once'}). Pass "
                "workers=0 to run without."
            )

    def _ask(self, *messages: Any) -> Any:
        process = self.process
        with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
            if process and process.stdin and process.stdout:
                process.stdin.write(b"".join(map(pickle.dumps, messages)))
                process.stdin.flush()
                return pickle.load(process.stdout)
        return None

    def _end(self) -> None:
        with self.lock:
            process, self.process = self.process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes, and waits
                pass
            process.wait()


def _started() -> "subprocess.Popen[bytes]":
    pipe = subprocess.PIPE
    try:
        command = [sys.executable, "-P", "-c", START]
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | ENVIRONMENT)
    except OSError as error:
        is_files = error.errno in (errno.EMFILE, errno.ENFILE)
        raise MirpyError(
            f"A worker process could not start: {error.strerror}. "
            + "Raise the limit on open files (ulimit -n), or use fewer workers. " * is_files
            + "With workers=0 none is needed."
        ) from error


def serve(descriptor: int) -> None:
    """In a worker: load the job, and then answer each recording with its row."""
    requests, answers = SimpleQueue[bytes](), os.fdopen(descriptor, "wb")

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)  # the run has ended or was killed, and must not be outlived

    def answer(message: Any) -> None:
        sys.stdout.flush()
        pickle.dump(message, answers)
        answers.flush()

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    try:
        job = pickle.loads(requests.get())
    except Exception as error:
        answer(f"{type(error).__name__}: {error}")
        listener.join()
    answer("")
    while True:
        answer(job(pickle.loads(requests.get())))
