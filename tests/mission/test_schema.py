import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator
from pydantic import ValidationError

from autopilot.files import bundled
from autopilot.mission.format import Mission, load_mission
from autopilot.mission.schema import mission_schema
from autopilot.steps import STEPS

ROOT = Path(__file__).parents[2]
SHIPPED = json.loads(bundled.mission_schema().read_text(encoding="utf-8"))
VALIDATOR = Draft7Validator(SHIPPED)


def test_the_shipped_schema_is_the_generated_one():
    Draft7Validator.check_schema(SHIPPED)
    assert mission_schema() == SHIPPED, "run: autopilot schema > configs/mission.schema.json"


@pytest.mark.parametrize("name", bundled.missions())
def test_bundled_missions_fit_as_written_and_as_printed(name):
    VALIDATOR.validate(yaml.safe_load(bundled.find_mission(name).read_bytes()))
    VALIDATOR.validate(load_mission(name).model_dump(mode="json", by_alias=True, exclude_none=True))


def test_the_manuals_missions_fit_and_show_every_step():
    shown = set()
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for block in re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            if re.search("^steps:", block, re.MULTILINE):
                keys = yaml.safe_load(block)
                VALIDATOR.validate(keys)
                shown |= {step.kind for step in Mission.model_validate(keys).steps}
    assert shown == set(STEPS)


@pytest.mark.parametrize(
    "text",
    [
        "steps: [launch, land: null, launch: 8e4]",
        "steps: [launch: {altitude: 80 000 m, max_q: 25kPa}]",
        "steps: [wait: '1:30', wait: 1h 30min, wait: 0, throttle: {level: 50 %}]",
        "steps: [point: {toward: up, roll: -0.8rad}, point: {heading: 45°, pitch: 1}]",
        "steps: [point: {latitude: 0, longitude: -74.6, altitude: 1km}]",
        "steps: [set: {gear: 'on', group_10: false}]",
        "steps: [wait: {until: mass<4t or pitch >= 5 and down_acceleration > 9m/s^2, warp: true}]",
        "{steps: [stage], abort: eccentricity > 1, on_abort: [stage], controller: {kp: 2}}",
        "{steps: [stage], abort: [altitude < 1km, time_to_apoapsis < 1:30]}",
    ],
)
def test_the_schema_takes_what_the_loader_takes(text):
    Mission.model_validate(keys := yaml.safe_load(text))
    VALIDATOR.validate(keys)


@pytest.mark.parametrize(
    "text",
    [
        "name: No steps",
        "steps: []",
        "{steps: [stage], scenaro: orbiter}",
        "{steps: [stage], version: 2}",
        "{steps: [stage], controller: {kd: 1}}",
        "{steps: [stage], on_abort: [stage]}",
        "{steps: [stage], abort: altitude}",
        *(
            f"steps:\n- {step}"
            for step in [
                "lanch",
                "transfer",
                "wait 30s",
                "wait: 5m",
                "wait: -1",
                "wait: {duration: 1, until: altitude > 1}",
                "wait: {until: altitud > 70km}",
                "wait: {until: altitude > 70s}",
                "wait: {until: altitude = 70km}",
                "wait: {until: altitude > 70km and}",
                "launch: 80,000",
                "launch: {altitud: 80km}",
                "{launch: null, altitude: 80km}",
                "point: progade",
                "point: {heading: 90}",
                "point: {heading: 90, pitch: 91}",
                "point: {toward: up, heading: 90, pitch: 0}",
                "land: {latitude: 0}",
                "throttle: 50",
                "set: {sas: true}",
                "set: {gear: down}",
                "stage: 2",
            ]
        ),
    ],
)
def test_the_schema_refuses_the_slips_that_the_loader_refuses(text):
    keys = yaml.safe_load(text)
    with pytest.raises(ValidationError):
        Mission.model_validate(keys)
    assert not VALIDATOR.is_valid(keys)


def properties(node):
    if isinstance(node, dict):
        yield from node.get("properties", {}).items()
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from properties(child)


def test_every_key_says_what_it_means_and_not_only_what_it_takes():
    notes = [(key, schema["description"]) for key, schema in properties(SHIPPED)]
    assert ("to", "The body's name.") in notes
    assert [key for key, note in notes if not note or note.startswith("Takes")] == []
