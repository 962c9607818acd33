import math

import pytest

from autopilot.files.errors import FileError
from autopilot.sim.controls import SWITCHES
from autopilot.sim.scenario import Switches, load_scenario
from autopilot.sim.world import World

VESSEL = """\
vessel:
  mass: 2t
  inertia: {pitch: 40, roll: 20, yaw: 50}
  wheel_torque: {pitch: 0.5kNm, roll: 400, yaw: 300}
"""


def load(tmp_path, text):
    path = tmp_path / "scenario.yaml"
    path.write_text(text, encoding="utf-8")
    return load_scenario(str(path))


def test_the_bundled_orbiter():
    vessel = World(load_scenario("orbiter")).vessel
    assert vessel.rotation.inertia == (14_000, 2_200, 14_000)
    assert vessel.rotation.wheel_torque == (5_000, 5_000, 5_000)
    assert vessel.altitude == pytest.approx(100_000)


def test_a_file_with_units_and_an_ellipse(tmp_path):
    orbit = "orbit: {body: kerbin, periapsis: 80km, apoapsis: 250km, mean_anomaly: 180}"
    vessel = World(load(tmp_path, VESSEL + orbit)).vessel
    assert (vessel.mass, vessel.rotation.wheel_torque) == (2000, (500, 400, 300))
    assert vessel.altitude == pytest.approx(250_000)
    assert math.hypot(*vessel.velocity) == pytest.approx(1921.8, abs=0.1)


def test_a_file_can_set_every_switch():
    assert tuple(Switches.model_fields) == SWITCHES


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("version: 2", "reads format 1"),
        ("command_delay: 0", "at least 1"),
        ("attitude: {pitch: 120}", "at most 90"),
        ("orbit: {altitude: 100}", "atmosphere"),
        ("orbit: {altitude: 100Mm}", "sphere of influence"),
        ("orbit: {altitude: 90km, apoapsis: 100km}", "either"),
        ("orbit: {periapsis: 200km, apoapsis: 100km}", "above the apoapsis"),
        ("orbit: {body: Kerbn, altitude: 90km}", "Kerbin"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(tmp_path, line, cause):
    with pytest.raises(FileError, match=cause):
        load(tmp_path, VESSEL + line)
