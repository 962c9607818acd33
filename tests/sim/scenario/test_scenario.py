import math

import pytest

from autopilot.files.errors import FileError
from autopilot.sim.scenario import load_scenario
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


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("    - Swivle", "did you mean 'Swivel'"),
        ("    - Swivel", "needs a 'stage'"),
        ("    - {part: FL-T100, stage: 1}", "staging does nothing"),
        ("    - {part: Basic fin, beside: cor}", "did you mean 'core'"),
        ("    - {part: Basic fin, symmetry: 4}", "beside"),
        ("    - {part: FL-T100, feeds: nothing}", "unknown id"),
        ("    - {part: FL-T100, id: Core}", "given twice"),
        ("    - {part: FL-T100, thrust: 5kN}", "only for"),
        ("    - {kind: engine, mass: 1t, thrust: 5kN, stage: 0}", "'isp'"),
        ("    - {part: FL-T100, beside: core, symmetry: 32, count: 99}", "at most 2500 parts"),
        ("  mass: 3t", "follows from the parts"),
        ("  aero: {drag: {1: 2, 0.5: 1}}", "must rise"),
        ("stages_fired: 1", "only 0 stages"),
        ("attitude: {pitch: 80}", "stands upright"),
        ("target: {name: Station}", "give either a 'body'"),
        ("others: [{orbit: {altitude: 90km}, stages_fired: 1}]", "has only 0 stages"),
    ],
)
def test_a_bad_rocket_is_refused_with_its_line_and_cause(tmp_path, line, cause):
    good = "vessel:\n  parts:\n    - Mk1 pod\n    - {part: FL-T400, id: core}\n"
    with pytest.raises(FileError, match=rf"scenario\.yaml\D+5\b.*{cause}"):
        load(tmp_path, good + line)
