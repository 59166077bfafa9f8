"""With mirpy installed alone: run a batch on two workers, and the examples of the README given."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import soundfile

from mirpy.synthesis import loop

Path("music").mkdir()
for name, bpm in {"song.wav": 120, "music/slow.flac": 80, "music/fast.ogg": 140}.items():
    soundfile.write(name, loop(bpm), 22050)

readme = Path(sys.argv[1]).read_text("utf-8")
for command in ["analyze music -j 2 -o batch.csv", *re.findall(r"^mirpy (.* -o .*)", readme, re.M)]:
    subprocess.run(
        [sys.executable, "-m", "mirpy", *shlex.split(command, comments=True)], check=True
    )
assert len(Path("batch.csv").read_text("utf-8").splitlines()) == 3
for code in re.findall(r"^```python\n(.*?)^```", readme, re.M | re.S):
    subprocess.run([sys.executable, "-c", code], check=True)
print("The wheel works alone.")
