"""An operator that does to a run what real life does. Workers import it from here."""

import os
import signal
import time
from pathlib import Path

import mirpy as mp


class Hazard(mp.Operator):
    """The sampling rate. It logs each file, and meets any fate that a file in `folder` names."""

    source: mp.Node
    folder: str
    makes = mp.Kind.VALUE

    def apply(self, audio):
        rate, folder = int(audio.rate), Path(self.folder)
        with (folder / "log").open("a") as log:
            print(rate, file=log)
        if (once := folder / f"die once {rate}").exists():
            once.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        if (folder / f"die {rate}").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        if (folder / f"raise {rate}").exists():
            raise MemoryError("no room")
        while (folder / f"hang {rate}").exists():
            (folder / "hanging").write_text(str(os.getpid()))
            time.sleep(0.05)
        return mp.Signal(float(rate))


def features(folder):
    return {"rate": Hazard(mp.Audio(), str(folder)), "clarity": "pulseclarity"}


def analysed(folder):
    """The rates of the files analysed since this was last asked."""
    log = Path(folder, "log")
    rates = sorted(map(int, log.read_text().split())) if log.exists() else []
    log.unlink(missing_ok=True)
    return rates
