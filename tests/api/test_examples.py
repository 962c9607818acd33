import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.py"))
LAST_LINES = {
    "custom_step": "heading 180",
    "fly_a_mission": "150.0 by 150.0 km",
    "own_krpc_script": "heading 45, pitch 20",
    "tracking_a_pass": "-55.0 244.2 261.3",
}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_example_runs(example, tmp_path):
    command = [sys.executable, example]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=tmp_path)
    assert (run.returncode, run.stderr) == (0, "")
    assert " ".join(run.stdout.splitlines()[-1].split()).startswith(LAST_LINES[example.stem])
