import json
import shutil
from pathlib import Path

import pytest

from autopilot.files.errors import FileError
from autopilot.flightlog.delta_v import budgets
from autopilot.flightlog.reader import find_log, read_log

# As the first release wrote it. It is never regenerated: every release must open it.
VERSION_1 = Path(__file__).with_name("version_1")


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(VERSION_1, tmp_path / "flight"))


def test_a_version_1_log_opens():
    log = read_log(VERSION_1)
    assert (log.summary.status, log.header.simulated) == ("completed", True)
    assert log.bodies[1].name == "Kerbin"
    assert log.ticks["altitude_m"][0] == pytest.approx(100_000)
    assert sum(budget.spent for budget in budgets(log).values()) > 1


@pytest.mark.parametrize("name", ["ticks.csv", "events.jsonl", "summary.json"])
def test_a_file_cut_anywhere_keeps_its_whole_lines(folder, name):
    whole = (folder / name).read_bytes()
    for length in range(0, len(whole) - 3, 97):
        (folder / name).write_bytes(whole[:length])
        log, lines = read_log(folder), whole[:length].count(b"\n")
        if name == "ticks.csv":
            assert len(log.ticks["time_s"]) == max(lines - 1, 0)
        elif name == "events.jsonl":
            assert len(log.events) == lines
        else:
            assert log.summary is None


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("flight.json", '"version": 1', '"version": 2', "log version 2.*upgrade"),
        ("flight.json", "{", "[", "flight.json: damaged"),
        ("flight.json", '"simulated": true', '"simulated": []', "damaged: simulated"),
        ("ticks.csv", "mass_kg", "weight", "no column mass_kg"),
        ("ticks.csv", "\n0.060,", "\n0.060,x", "ticks.csv:4: damaged: a cell is not a number"),
        ("ticks.csv", "\n0.060,", "\n", r"ticks.csv:4: damaged: expected \d+ cells"),
        ("ticks.csv", "\n0.060,0.040", "\n0.060,", "ticks.csv:4: damaged: the time"),
        ("bodies.jsonl", '"body": 1', '"body": 7', "body 1 is missing"),
        ("events.jsonl", '"text"', '"txt"', "events.jsonl:1: damaged: text"),
    ],
)
def test_damage_is_named(folder, name, old, new, message):
    (folder / name).write_text((folder / name).read_text().replace(old, new, 1))
    with pytest.raises(FileError, match=message):
        read_log(folder)


def test_a_log_is_found_by_its_folder_a_file_or_as_the_newest(folder):
    newest = Path(shutil.copytree(folder, folder.with_name("a renamed one")))
    header = json.loads((newest / "flight.json").read_text())
    (newest / "flight.json").write_text(json.dumps(header | {"started": "2099-01-01T00:00:00"}))
    (folder / "flight.json").touch()
    assert find_log(folder) == find_log(folder / "ticks.csv") == folder
    assert find_log(folder.parent) == newest
    with pytest.raises(FileError, match="cannot be read"):
        find_log(folder / "missing.csv")
