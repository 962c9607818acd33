import json
import os
import signal
import sys

import psutil
import pytest

from autopilot.cli.app import main
from autopilot.cli.commands.run_statistics import Run, tally, tally_lines
from tests.support import PROCESS_TIMEOUT, run_autopilot, started, wait_until


def mission(folder, steps):
    (folder / "m.yaml").write_text(f"steps: {steps}\n")
    return "fly", "m.yaml", "--sim"


def test_a_seed_alone_repeats_its_run(tmp_path):
    fly = mission(tmp_path, "[throttle: 1, wait: 1s]")
    batch = run_autopilot(*fly, "--runs", 2, "--seed", 7, "--json", cwd=tmp_path)
    assert batch.returncode == 0
    assert "[2/2] seed" in batch.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["m.yaml"]
    seventh, eighth = (run["margins"]["apoapsis"] for run in json.loads(batch.stdout)["runs"])
    alone = json.loads(run_autopilot(*fly, "--seed", 8, "--json", cwd=tmp_path).stdout)
    assert seventh != eighth == alone["final"]["apoapsis"]


def test_a_failure_gives_its_seed_its_command_and_its_log(tmp_path):
    fly = mission(tmp_path, "[wait: {until: altitude > 900km, timeout: 1s}]")
    done = run_autopilot(*fly, "--runs", 1, "--scenario", "lander", "--log", "logs", cwd=tmp_path)
    assert done.returncode == 1
    assert "Seed 1 failed: " in done.stdout
    assert "autopilot fly m.yaml --sim --scenario lander --seed 1" in done.stdout
    assert list(tmp_path.glob("logs/seed-1/*/summary.json"))


def test_the_worst_margin_is_of_the_runs_that_succeeded():
    figures = [(500, 80e3), (300, 81e3), (400, 85e3)]
    runs = [
        Run(n, "completed", "", {"delta_v_left": v, "apoapsis": a})
        for n, (v, a) in enumerate(figures)
    ]
    summary = tally([Run(9, "failed", "dry", {"delta_v_left": 0}), *runs], 4, "fly")
    assert summary["margins"] == {
        "delta_v_left": {"median": 400, "worst": 300, "worst_seed": 1},
        "apoapsis": {"median": 81e3, "worst": 85e3, "worst_seed": 2},
    }
    assert next(tally_lines(summary)) == "3 of 4 runs succeeded in simulation (75%)."


@pytest.mark.parametrize("flags", [("--runs", 2), ("--seed", 2), ("--sim", "--runs", 0)])
def test_bad_flags_are_refused_before_the_mission_is_read(flags, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["autopilot", "fly", "no-such-mission", *map(str, flags)])
    with pytest.raises(SystemExit) as ending:
        main()
    assert ending.value.code == 2
    assert "no-such-mission" not in capsys.readouterr().err


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
@pytest.mark.parametrize("killed", [False, True])
def test_no_worker_outlives_the_command(tmp_path, killed):
    fly = mission(tmp_path, "[wait: 100000s]")
    with started(*fly, "--runs", 9, cwd=tmp_path, start_new_session=True) as process:
        parent = psutil.Process(process.pid)
        # After 2 s of work, a worker is past its imports and flying.
        wait_until(lambda: any(worker.cpu_times().user > 2 for worker in parent.children()), 60)
        family = parent.children(recursive=True)
        if killed:
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=60)
    wait_until(lambda: all(map(is_gone, family)), PROCESS_TIMEOUT)
    if not killed:
        assert (process.returncode, output) == (130, "Stopped by the user after 0 of 9 runs.\n")
        assert "Traceback" not in errors
