import math

import pytest

from autopilot.files.errors import FileError
from autopilot.sim.scenario import load_scenario
from autopilot.vectors import dot, norm, unit
from tests.small_game import MUN_ORBIT, Part, module, node, rocket, save, turned, vessel, write

MUN_MU = 6.5138e10


def scenario_of(game, text):
    return load_scenario(write(game / "saves/mine/quicksave.sfs", text))


def test_an_orbit_is_carried_to_the_time_of_the_save(game):
    period = math.tau * math.sqrt(250e3**3 / MUN_MU)
    plan = node("FLIGHTPLAN", node("MANEUVER", UT=period / 4 + 60, dV="1,2,3"))
    more = plan, node("CTRLSTATE", mainThrottle=0.5), node("ACTIONGROUPS", SAS="True, 0")
    ours = vessel(rocket(), *more, node("TARGET", type="Vessel", vesselID="ab-cd"))
    other = vessel(rocket(), pid="abcd", orbit=MUN_ORBIT | {"SMA": 300e3})
    start = scenario_of(game, save(other, ours, ut=period / 4, active=1, heat=1.2))
    assert (start.orbit.body, start.orbit.periapsis, start.orbit.apoapsis) == ("Mun", 5e4, 5e4)
    assert start.orbit.mean_anomaly == pytest.approx(90, abs=0.01)
    assert dict(start.nodes[0]) == {"at": 60, "radial": 1, "normal": 2, "prograde": 3}
    assert (start.throttle, start.switches.sas, start.target.orbit.apoapsis) == (0.5, True, 1e5)
    assert start.vessel.physics.heat_scale == 1.2
    assert start.target.vessel.parts == start.vessel.parts


def test_a_lit_engine_burns_on_and_the_stages_go_on_from_there(read):
    parts = rocket()
    parts[-1].children = (module("ModuleEngines", EngineIgnited=True),)
    parts[0].values["mass"] = 0.9
    ours, _ = read(save(vessel(parts, stg=2)))
    assert (ours.current_stage, ours.available_thrust, ours.mass) == (2, 2e5, 12_350)


def test_a_path_that_meets_the_ground_keeps_its_place_and_speed(read):
    ours, _ = read(
        save(vessel(rocket(), orbit=MUN_ORBIT | {"ECC": 0.5, "MNA": math.pi, "INC": 30}))
    )
    assert ours.position == pytest.approx((-375e3, 0, 0), abs=1)
    speed = math.sqrt(MUN_MU * (2 / 375e3 - 1 / 250e3))
    assert (norm(ours.velocity), ours.velocity[1]) == pytest.approx((speed, -speed / 2), abs=0.05)


def test_the_nose_is_that_of_the_part_in_control(read):
    # The Mun starts turned by 230°, so this puts the vessel over longitude 0, which is +x.
    place = {"orbit": MUN_ORBIT | {"LPE": 230}, "rot": turned("z", -90)}
    parts = rocket()
    parts.append(Part("port", 9, on=parts[0], joint=None, x=1, rot=turned("z", 180)))
    for reference, upward in ((0, 1), (506, -1)):
        ours, _ = read(save(vessel(parts, ref=reference, **place)))
        assert dot(ours.nose, unit(ours.position)) == pytest.approx(upward)


@pytest.mark.parametrize(("situation", "elevation"), [("LANDED", 995), ("PRELAUNCH", None)])
def test_a_landed_vessel_starts_where_and_as_it_stood(game, situation, elevation):
    place = {"sit": situation, "alt": 1000, "hgt": 5, "lon": 360, "rot": turned("z", -90)}
    start = scenario_of(game, save(vessel(rocket(), **place)))
    assert (start.pad.body, start.pad.longitude, start.pad.elevation) == ("Mun", 0, elevation)
    assert start.pad.roll == -90  # its right side faces south
    assert [part.rotation for part in start.vessel.parts] == [None] * 6


def test_a_body_that_the_simulator_lacks_is_told_of(read):
    notes = read(save(vessel(rocket(), orbit=MUN_ORBIT | {"REF": 40})))[1]
    assert "cannot start at body number 40" in notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (save(vessel(rocket()), active=-1), "no active vessel"),
        (save(vessel(rocket(), type="EVA")), "is a kerbal"),
        (save(vessel(rocket(), orbit=MUN_ORBIT | {"ECC": 2})), "do not make an orbit"),
        ("GAME\n{\n}", "not a saved game"),
    ],
    ids=["no vessel", "a kerbal", "no orbit", "empty"],
)
def test_a_save_with_nothing_to_fly_is_refused(read, text, cause):
    with pytest.raises(FileError, match=rf"quicksave.sfs:\d+: .*{cause}"):
        read(text)
