"""Times Python code for the benchmark: one JSON task a line in, and for each a line after its setup and one after its runs."""

import json
import platform
import sys
from time import perf_counter

import numpy as np
import scipy
import scipy.linalg

import methods

replies, sys.stdout = sys.stdout, sys.stderr


def reply(**fields):
    print(json.dumps(fields, allow_nan=False), file=replies, flush=True)


def time_task(task):
    scope = dict(task["variables"], np=np, scipy=scipy, methods=methods, rng=np.random.default_rng(0))
    exec(task["setup"], scope)
    run = eval(f"lambda: ({task['run']})", scope)
    reply()
    start = perf_counter()
    scope["output"] = run()
    fastest, runs = perf_counter() - start, 1
    while (before := perf_counter()) + fastest <= start + task["slice"] / 1000:
        run()
        fastest, runs = min(fastest, perf_counter() - before), runs + 1
    output = np.asarray(eval(task["report"], scope), dtype=float).tolist() if "report" in task else None
    reply(milliseconds=1000 * fastest, runs=runs, output=output)


if "--versions" in sys.argv:
    reply(SciPy=scipy.__version__, NumPy=np.__version__, Python=platform.python_version())
else:
    for line in sys.stdin:
        try:
            time_task(json.loads(line))
        except Exception as error:
            reply(failure=f"{type(error).__name__}: {error}")
