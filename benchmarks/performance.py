"""Speed and memory beside the peers, each with its target and its distance from a floor.

Name the parts to run (time, startup, memory, scaling, toolbox), or none for all. Times are the best
of several warm runs on one core, with the cache emptied before each.
"""

import sys
import warnings

from threadpoolctl import threadpool_limits

import mirpy as mp
from benchmarks import processes, timings, toolbox

PARTS = {
    "time": timings.main,
    "startup": processes.startup,
    "memory": processes.memory,
    "scaling": processes.scaling,
    "toolbox": toolbox.main,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", mp.MirpyWarning)
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown part {unknown}.\n{__doc__}")
    with threadpool_limits(1):
        sys.exit(not all([PARTS[part]() for part in sys.argv[1:] or PARTS]))  # noqa: C419  (run all)
