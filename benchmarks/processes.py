"""What only a whole process shows: start-up, peak memory, the gain from a second core. Linux."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import soundfile

from benchmarks.common import music, shared, verdict

RATE = 44100
MIRPY = [sys.executable, "-m", "mirpy"]
LONG_CALLS = {  # and the most megabytes for an hour
    "framed pulse clarity": ("pulseclarity(f, frame=5)", 500),
    "'Min', 'Klapuri99'": ("pulseclarity(f, 'Min', 'Klapuri99')", 500),
    "speed": ("speed(f)", 1000),
}
STARTS = {"pulseclarity": 2.2, "speed": 3, "sweep": 5.5}  # in imports of numba and soundfile
PEAK = "print(next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"


def timed(command: list[str], **environment: str) -> float:
    start = time.perf_counter()
    # Python keeps its byte code, as it does for an installed package.
    environment = os.environ | environment | {"PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run(command, check=True, capture_output=True, env=environment)
    return time.perf_counter() - start


def call(expression: str, path: Path) -> tuple[float, float]:
    """Seconds, without start-up or loading kernels, and the peak megabytes of the process."""
    code = (
        f"import time, mirpy as mp; f = mp.Audio({str(path)!r}, duration=6); mp.{expression}\n"
        f"f = {str(path)!r}; start = time.perf_counter(); mp.{expression}\n"
        f"print(time.perf_counter() - start); {PEAK}"
    )
    seconds, peak = subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True
    ).stdout.split()
    return float(seconds), int(peak) * 1024 / 1e6


def recording(folder: str, seconds: int) -> Path:
    path, piece = Path(folder, f"{seconds}.wav"), music(min(seconds, 30))
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        for _ in range(max(1, seconds // 30)):
            file.write(piece)
    return path


def startup() -> bool:
    with TemporaryDirectory() as folder:
        path = str(recording(folder, 5))
        codes = {"unit": "import numba, soundfile", "import": "import mirpy"}
        codes |= {name: f"import mirpy; mirpy.{name}({path!r})" for name in STARTS}
        rounds = [
            [timed([sys.executable, "-c", code]) for code in codes.values()] for _ in range(6)
        ]
        unit, imported, *times = np.min(rounds, axis=0)
        first = min(timed([*MIRPY, "analyze", path], NUMBA_CACHE_DIR=f"{folder}/{n}") for n in "ab")
    print(f"import numba, soundfile: {unit:.2f} s; import mirpy: {imported:.2f} s")
    met = [
        verdict(f"a new process, {name} of 5 s", seconds / unit, "×", limit, f"{seconds:.2f} s")
        for (name, limit), seconds in zip(STARTS.items(), times, strict=True)
    ]
    return verdict("mirpy analyze, the first time ever", first, "s", 14 * 2 / 3) and all(met)


def memory() -> bool:
    with TemporaryDirectory() as folder:
        met = [
            verdict(
                f"sweep, {seconds} s", call("sweep(f)", recording(folder, seconds))[1], "MB", most
            )
            for seconds, most in ((30, 500), (240, 700))
        ]
        short, long = recording(folder, 360), recording(folder, 3600)
        for name, (expression, limit) in LONG_CALLS.items():
            runs = [(call(expression, short), call(expression, long)) for _ in range(2)]
            before, (after, peak) = min(run[0][0] for run in runs), min(run[1] for run in runs)
            met.append(verdict(f"{name}, 1 hour", peak, "MB", limit, f"{after:.1f} s"))
            met.append(verdict("  time from 6 to 60 minutes", after / before, "×", 12))
    return all(met)


def collection(cores: int) -> tuple[float, list[float]]:
    """Seconds for the music on this many cores, and the megabytes of all processes over time."""
    chosen = sorted(os.sched_getaffinity(0))[:cores]
    command = [*MIRPY, "analyze", "--quiet", str(shared("data", "music"))]
    start, sizes = time.perf_counter(), []
    with psutil.Popen(
        command, stdout=subprocess.DEVNULL, preexec_fn=lambda: os.sched_setaffinity(0, chosen)
    ) as run:
        while run.poll() is None:
            with suppress(psutil.NoSuchProcess):
                sizes.append(sum(p.memory_info().rss for p in [run, *run.children(True)]) / 1e6)
            time.sleep(0.25)
    if run.returncode:
        sys.exit(f"{command} failed.")
    return time.perf_counter() - start, sizes


def scaling() -> bool:
    (one, _), (two, sizes) = collection(1), collection(2)
    peaks = [round(max(quarter)) for quarter in np.array_split(sizes, 4)]
    print(f"peak megabytes of all processes, by quarter of the run: {peaks}")
    return verdict(
        "mirpy analyze, two cores against one",
        one / two,
        "×",
        1.7,
        f"{one:.1f} s, {two:.1f} s",
        least=True,
    )
