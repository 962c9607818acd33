import csv
import errno
import json
import math
import threading
from pathlib import Path

import pytest

from autopilot.flightlog import writer
from autopilot.flightlog.reader import find_log, read_log
from autopilot.flightlog.recorder import Recorder
from tests.support import (
    PROCESS_TIMEOUT,
    TIMEOUT,
    fly_direct,
    mission_file,
    orbiter,
    started,
    wait_until,
)

VERSION_1 = Path(__file__).with_name("version_1")


@pytest.fixture(scope="module")
def tick():
    steps = {"point": {"toward": "normal", "timeout": 0.2}}
    return fly_direct(orbiter(), steps)[1].ticks[-1]


def rows_of(folder):
    return list(csv.DictReader((folder / "ticks.csv").read_text().splitlines()))


def on_disk_write(monkeypatch, hook):
    """Calls `hook` before each write to a file that is opened from now on."""
    real_open = Path.open

    def hooked_open(path, mode="r", *arguments, **keys):
        file = real_open(path, mode, *arguments, **keys)
        if mode == "xb":
            write = file.write
            file.write = lambda data: (hook(), write(data))
        return file

    monkeypatch.setattr(Path, "open", hooked_open)


def test_a_row_holds_the_tick_and_every_column_of_version_1(tmp_path, tick):
    recorder = Recorder(tmp_path, {}, pytest.fail)
    body = tick.telemetry.body._replace(name="=1+1")
    recorder.on_tick(1.5, tick._replace(telemetry=tick.telemetry._replace(body=body)))
    recorder.close({})
    (row,) = rows_of(recorder.folder)
    assert row.keys() >= rows_of(VERSION_1)[0].keys()
    assert row["throttle"] == row["dynamic_pressure_pa"] == ""
    numbers = {name: float(cell) for name, cell in row.items() if cell}  # so no formulas
    expected = {
        "time_s": 1.5,
        "altitude_m": 100_000,
        "mass_kg": tick.telemetry.mass,
        "theta_deg": math.degrees(tick.steering.pointing.theta),
        "yaw_p": tick.steering.pid_terms[1][0],
        "yaw_input": tick.command.yaw,
        "velocity_y_m_s": tick.telemetry.velocity[1],
        "nose_y": tick.telemetry.nose[1],
    }
    assert {name: numbers[name] for name in expected} == pytest.approx(expected, rel=1e-3)


def test_flights_in_the_same_second_get_folders_of_their_own(tmp_path):
    recorders = [Recorder(tmp_path, {"scenario": str(n)}, pytest.fail) for n in range(3)]
    for recorder in recorders:
        recorder.close({})
    headers = [json.loads((r.folder / "flight.json").read_text()) for r in recorders]
    assert [header["scenario"] for header in headers] == ["0", "1", "2"]


def test_a_full_disk_warns_once_and_raises_nothing(tmp_path, monkeypatch, tick):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    on_disk_write(monkeypatch, full)
    warnings = []
    recorder = Recorder(tmp_path, {}, warnings.append)
    recorder.on_tick(0, tick)
    recorder.close({})
    assert warnings == ["the log stops here: No space left on device; the flight goes on"]


def test_a_stalled_disk_costs_rows_and_holds_up_no_tick(tmp_path, monkeypatch, tick):
    stalled, freed, warnings = threading.Event(), threading.Event(), []
    on_disk_write(monkeypatch, lambda: (stalled.set(), freed.wait(TIMEOUT)))
    monkeypatch.setattr(writer, "BACKLOG_LIMIT", 50)
    recorder = Recorder(tmp_path, {}, warnings.append)
    assert stalled.wait(TIMEOUT)
    for number in range(200):
        recorder.on_tick(number, tick)
    freed.set()
    recorder.close({"status": "completed", "reason": ""})
    log = read_log(recorder.folder)
    assert len(log.ticks["time_s"]) == 200 - log.summary.ticks_lost <= 50
    assert len(warnings) == 1


def test_the_log_of_a_killed_process_opens(tmp_path):
    def has_rows():
        assert process.poll() is None
        return sum(path.stat().st_size for path in tmp_path.glob("*/ticks.csv")) >= 10_000

    mission = mission_file(tmp_path, "steps: [{wait: 10h}]")
    with started("fly", mission, "--sim", "--log", tmp_path) as process:
        wait_until(has_rows, 2 * PROCESS_TIMEOUT)
    log = read_log(find_log(tmp_path))
    assert log.summary is None
    assert len(log.ticks["time_s"]) > 20
    assert "step 1/1" in log.events[-2].text
