import json
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from autopilot.cli.commands import catalog
from autopilot.files import bundled
from autopilot.files.errors import FileError
from autopilot.mission.format import load_mission


@pytest.fixture
def run():
    app = typer.Typer()
    app.command()(catalog.check)
    app.command("list")(catalog.list_bundled)
    app.command()(catalog.init)
    app.command()(catalog.schema)

    def run(*arguments):
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    return run


@pytest.mark.parametrize("name", bundled.missions())
def test_every_bundled_mission_passes_check(run, name):
    assert f"1. {load_mission(name).steps[0].describe()}" in run("check", name)


def test_json_is_in_plain_units_and_loads_as_the_same_mission(run):
    text = """\
name: 火箭 \N{ROCKET}
controller: {max_rate: 1rpm}
steps:
  - point: {heading: 045, pitch: 10°}
  - wait: {until: altitude > 70km, timeout: 2min}
  - wait: 1:30
  - throttle: 50%
  - set: {Gear: on}
"""
    Path("trip.yaml").write_text(text, encoding="utf-8")
    printed = run("check", "trip.yaml", "--json")
    assert json.loads(printed)["controller"] == {"max_rate": 6}
    assert json.loads(printed)["steps"] == [
        {"point": {"heading": 45, "pitch": 10, "tolerance": 0.5}},
        {"wait": {"until": "altitude > 70000 m", "timeout": 120}},
        {"wait": {"duration": 90}},
        {"throttle": {"level": 0.5}},
        {"set": {"gear": True}},
    ]
    Path("again.json").write_text(printed, encoding="ascii")
    assert load_mission("again.json") == load_mission("trip.yaml")


def test_check_reads_the_scenario_too(run):
    Path("trip.yaml").write_text("scenario: craft.yaml\nsteps: [wait: 1]")
    Path("craft.yaml").write_text("name: Craft\nvesel: {}")
    with pytest.raises(FileError, match=r"craft\.yaml:2: unknown key 'vesel'"):
        run("check", "trip.yaml")


def test_check_knows_a_scenario_from_a_mission(run):
    run("init", "two-stage")
    assert "is valid" in run("check", "two-stage.yaml")
    Path("craft.yaml").write_text("vessel: {parts: [Mk1 pod]}\nthrotle: 1")
    with pytest.raises(FileError, match=r"unknown key 'throtle'.*'throttle'"):
        run("check", "craft.yaml")


def test_a_name_cannot_drive_the_terminal(run):
    Path("trip.yaml").write_text('name: "\\e[2J"\nsteps: [wait: 1]')
    assert "\\x1b[2J" in run("check", "trip.yaml")


def test_list_shows_missions_then_scenarios(run):
    missions, scenarios = run("list").split("Scenarios")
    assert load_mission("attitude").description in missions
    assert "orbiter" in scenarios


def test_init_copies_a_file_out(run):
    Path("craft").mkdir()
    assert "fly attitude.yaml" in run("init", "attitude")
    assert "sim mine.yaml" in run("init", "orbiter", "-o", "mine.yaml")
    run("init", "orbiter", "--output", "craft")
    assert load_mission("attitude.yaml") == load_mission("attitude")
    original = bundled.find_scenario("orbiter").read_bytes()
    assert Path("mine.yaml").read_bytes() == Path("craft/orbiter.yaml").read_bytes() == original


def test_init_never_overwrites(run):
    Path("attitude.yaml").write_text("mine")
    with pytest.raises(FileError, match="already exists"):
        run("init", "attitude")
    assert Path("attitude.yaml").read_text() == "mine"
    assert not Path("mission.schema.json").exists()


def schema_address(mission):
    first = Path(mission).read_text(encoding="utf-8").splitlines()[0]
    return first.removeprefix("# yaml-language-server: $schema=")


def test_init_points_the_editor_at_a_schema_beside_the_mission(run):
    Path("trips").mkdir()
    for name in ("orbit", "mun"):
        run("init", name, "-o", "trips")
        beside = Path("trips", schema_address(f"trips/{name}.yaml"))
        assert json.loads(beside.read_bytes()) == json.loads(run("schema"))


def test_init_leaves_another_schema_alone_and_points_at_the_installed_one(run):
    Path("mission.schema.json").write_text("mine")
    run("init", "orbit")
    assert Path("mission.schema.json").read_text() == "mine"
    assert schema_address("orbit.yaml") == bundled.mission_schema().as_uri()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["orbitr"], "did you mean 'orbiter'"),
        (["attitude", "-o", "no/x.yaml"], "cannot be written"),
    ],
)
def test_init_says_why_it_cannot(run, arguments, cause):
    with pytest.raises(FileError, match=cause):
        run("init", *arguments)


def test_checking_a_mission_loads_no_numerical_library():
    """They take longer to load than all the rest."""
    command = [sys.executable, "-X", "importtime", "-m", "autopilot", "check", "mun"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stderr
    assert [name for name in ("pydantic", "numpy", "scipy") if name in loaded] == ["pydantic"]
