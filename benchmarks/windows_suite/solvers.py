"""Runs on Windows: SciPy's solvers in a child process, on problems whose answer is √2."""

import json
import platform
import subprocess
import sys

if sys.argv[1:] != ["child"]:
    flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    child = subprocess.run(
        [sys.executable, __file__, "child"],
        input=b"",
        capture_output=True,
        creationflags=flags,
        timeout=90,
    )
    sys.stdout.buffer.write(child.stdout)
    sys.stderr.buffer.write(child.stderr)
    sys.exit(child.returncode)

import numpy
import pydantic
import scipy
from scipy.optimize import brentq, least_squares, minimize_scalar


def residuals(x):
    return [x[0] * x[1] - 2, x[0] - x[1], x[1] ** 2 - 2]


def cost(x):
    return (x * x - 2) ** 2


answers = {
    "brentq": brentq(lambda x: x * x - 2, 0, 2),
    "minimize_scalar, brent": minimize_scalar(cost, bracket=(1, 1.5, 2)).x,
    "minimize_scalar, bounded": minimize_scalar(cost, bounds=(0, 2), method="bounded").x,
    "least_squares, trf": least_squares(residuals, [1, 3], bounds=(0, 5)).x[0],
    "least_squares, lm": least_squares(residuals, [1, 3], method="lm").x[0],
}
versions = [f"{module.__name__} {module.__version__}" for module in (numpy, scipy, pydantic)]
print(json.dumps([[f"CPython {platform.python_version()} on {sys.platform}", *versions], answers]))
