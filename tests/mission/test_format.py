import re
from pathlib import Path

import pytest

from autopilot.files.errors import FileError
from autopilot.mission.format import ControllerSettings, Mission, load_mission, parse_point
from autopilot.state.conditions import QUANTITIES, parse_condition
from autopilot.steps import STEPS
from autopilot.steps.point import TARGETS, Point
from autopilot.steps.set import SWITCHES, Set
from autopilot.steps.throttle import Throttle
from autopilot.steps.wait import Wait

REFERENCE = (Path(__file__).parents[2] / "docs" / "missions.md").read_text(encoding="utf-8")


@pytest.fixture
def load(tmp_path):
    def load(text):
        path = tmp_path / "trip.yaml"
        path.write_text(text, encoding="utf-8")
        return load_mission(path)

    return load


@pytest.mark.parametrize(
    ("text", "step", "description"),
    [
        ("Point: Anti Normal", Point(toward="antinormal"), "point antinormal"),
        ("point: radial-out", Point(toward="radial_out"), "point radial_out"),
        (
            "point: {heading: 090, pitch: 0, roll: 0}",
            Point(heading_deg=90, pitch_deg=0, roll_deg=0),
            "point heading 90, pitch 0, roll 0",
        ),
        (
            "point: {toward: up, tolerance: 2°, timeout: 1:30}",
            Point(toward="up", tolerance_deg=2, timeout=90),
            "point up",
        ),
        ("wait: 2min", Wait(duration=120), "wait 120 s"),
        ("wait: 0", Wait(duration=0), "wait 0 s"),
        (
            "wait: {until: altitude > 70km}",
            Wait(until=parse_condition("altitude > 70000"), timeout=3600),
            "wait until altitude > 70000 m",
        ),
        ("throttle: 50%", Throttle(level=0.5), "throttle 50%"),
        (
            "set: {Gear: on, group 10: false}",
            Set(switches={"gear": True, "group_10": False}),
            "set gear on, group_10 off",
        ),
    ],
)
def test_a_step_is_read_described_and_survives_json(load, text, step, description):
    mission = load(f"steps:\n  - {text}")
    assert mission.steps == (step,)
    assert mission.steps[0].describe() == description
    assert Mission.model_validate_json(mission.model_dump_json()) == mission


def test_keys_that_are_blank_or_left_out_take_their_defaults(load):
    mission = load("name:\nscenario:\ncontroller:\nsteps: [point: up, wait: 2h]")
    assert (mission.version, mission.name, mission.scenario) == (1, "trip", None)
    assert set(mission.controller.model_dump().values()) == {None}
    assert (mission.steps[0].tolerance_deg, mission.steps[0].timeout) == (0.5, None)
    assert mission.steps[1].timeout is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("piont: up", "did you mean 'point'"),
        ("point: progade", "did you mean 'prograde'"),
        ("point", "point: needs a target"),
        ("point: {heading: 0}", "'pitch' is missing"),
        ("point: {toward: up, pitch: 0}", "not both"),
        ("point: {heading: 0, pitch: 120}", "pitch: must be at most 90"),
        ("point: {toward: up, tolerance: 0}", "tolerance: must be at least"),
        ("point: {toward: up, timeout: 0}", "timeout: must be more than 0"),
        ("wait", "wait: needs a time"),
        ("wait 30s", "needs a colon"),
        ("wait:30s", "needs a space after the colon"),
        ("wait: altitude > 1", "goes under 'until'"),
        ("wait: {until: altitud > 1}", "until: unknown quantity"),
        ("wait: {duration: 1, until: mass > 1}", "not both"),
        ("wait: {duration: 1, timeout: 2}", "goes with 'until'"),
        ("throttle: 50", "did you mean 50%"),
        ("set: {SAS: true}", "keeps SAS off while flying"),
        ("set: {light: true}", "did you mean 'lights'"),
        ("set: {gear: down}", "gear: expected true or false"),
        ("set: {}", "expected switches"),
        ("{wait: 1, throttle: 1}", "needs a '- ' of its own"),
        ("{point: , heading: 1}", "must be indented further"),
        ("[wait, 1]", "expected the name of a step"),
    ],
)
def test_a_bad_step_gives_file_line_and_cause(load, text, cause):
    with pytest.raises(FileError, match=rf"^.*trip\.yaml:3: .*{re.escape(cause)}.*$"):
        load(f"steps:\n  - wait: 1\n  - {text}\n  - wait: 1")


def test_problems_inside_steps_keep_their_own_lines(load):
    text = """\
scenario: orbitr
controller: {kp: -1}
steps:
  - point:
      heading: 10
      pitch: 120
  - set:
      gear: true
      sas: true
"""
    with pytest.raises(FileError) as caught:
        load(text)
    assert re.findall(r"trip\.yaml:(\d+): ", str(caught.value)) == ["1", "2", "6", "9"]


def test_the_number_of_steps_is_bounded(load):
    assert len(load("steps:\n" + "- wait: 1\n" * 1000).steps) == 1000
    with pytest.raises(FileError, match="limit of 1000"):
        load("steps:\n" + "- wait: 1\n" * 1001)
    with pytest.raises(FileError, match="at least one step"):
        load("steps: []")


def test_controller_overrides(load):
    mission = load("controller: {Kp: 4, ki: 0, max rate: 2rpm}\nsteps: [wait: 1]")
    assert mission.controller == ControllerSettings(kp=4, ki=0, max_rate_deg_s=12)


def test_a_scenario_is_a_bundled_name_or_a_path_from_the_mission(load, tmp_path):
    craft = tmp_path / "craft" / "probe.yaml"
    craft.parent.mkdir()
    craft.touch()
    assert load("scenario: Orbiter\nsteps: [wait: 1]").scenario == "orbiter"
    for spelling in ("craft/probe.yaml", "craft\\probe.yaml"):
        assert load(f"scenario: {spelling}\nsteps: [wait: 1]").scenario == str(craft.resolve())


def test_a_point_from_flags():
    flags = {"toward": None, "heading": "045", "pitch": 10.0, "roll": None}
    assert parse_point(flags) == Point(heading_deg=45, pitch_deg=10)
    with pytest.raises(FileError, match=r"^pitch: must be at most 90, not '120'$"):
        parse_point(flags | {"pitch": "120"})


def test_the_first_mission_a_player_tries_leaves_the_throttle_alone():
    assert {step.kind for step in load_mission("attitude").steps} == {"point", "set", "wait"}


def test_the_reference_names_every_word():
    models = [Mission, ControllerSettings, Point, Wait, Throttle]
    keys = [key for model in models for key in model.file_keys().values()]
    switches = [name for name in SWITCHES if not re.fullmatch("group_[2-9]", name)]
    words = [*STEPS, *TARGETS, *QUANTITIES, *keys, *switches]
    assert [word for word in words if f"`{word}`" not in REFERENCE] == []


def test_the_example_in_the_reference_loads(load):
    example = re.search(r"```yaml\n(.*?)```", REFERENCE, re.DOTALL)[1]
    assert {step.kind for step in load(example).steps} == set(STEPS)
