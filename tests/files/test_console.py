import os
import subprocess

import pytest

from autopilot.files.console import spelt_out
from tests.support import COMMAND


def test_signs_are_spelt_and_accents_dropped():
    assert spelt_out("θ ≤ 45°, 2 m/s², ±1×, Fusée…") == "theta <= 45 deg, 2 m/s2, +/-1x, Fusee..."
    assert spelt_out("θ (theta) in °/s 火") == r"theta in deg/s \u706b"


@pytest.mark.parametrize(("encoding", "angle"), [("ascii", "90 deg left"), ("cp437", "90° left")])
def test_a_narrow_console_reads_well(encoding, angle):
    def run(*arguments):
        env = os.environ | {"PYTHONIOENCODING": encoding, "COLUMNS": "40"}
        command = [*COMMAND, *arguments]
        done = subprocess.run(command, capture_output=True, env=env, check=True, timeout=60)
        return done.stdout.decode(encoding)

    text = run("frames", "--vessel", "1,2,3", "--target", "4,5") + run("hold", "--help")
    assert "theta = " in text
    assert angle in text
    assert "\\" not in text
