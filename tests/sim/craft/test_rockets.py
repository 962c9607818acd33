"""Engines, tanks, staging and the ground, against the game's published figures."""

import math

import pytest

from autopilot.sim.world import World
from tests.sim.rockets import G0, IN_ORBIT, UPPER_STAGE, bundled, lit, rocket, run, run_until


def test_two_stage_has_the_recorded_mass_flow_and_thrust():
    world = World(bundled("two-stage", throttle=1, switches={"sas": True}))
    assert (world.vessel.mass, world.vessel.current_stage) == (12_060, 4)
    world.activate_next_stage()
    run(world, 13.9)  # the first row of the recording
    assert world.vessel.mass == pytest.approx(11_107.68, abs=0.02)
    assert world.vessel.thrust == pytest.approx(171_030, rel=1e-3)
    assert world.vessel.altitude == pytest.approx(525.83, rel=0.01)


@pytest.mark.parametrize(("name", "isp"), [("Swivel", 283.75), ("Terrier", 201.41)])
def test_isp_at_half_an_atmosphere_is_the_recorded_one(name, isp):
    (engine,) = World(rocket(["Mk1 pod", {"part": name, "stage": 0}])).vessel.engines
    assert engine.isp.at(0.5) == pytest.approx(isp, abs=0.01)


def test_a_thumper_ignores_the_throttle_spools_up_and_burns_for_42_seconds():
    held = ["Mk1 pod", {"part": "Thumper", "stage": 1}, {"part": "Clamp", "stage": 0}]
    world = World(rocket(held))
    world.activate_next_stage()
    run(world, 0.18)
    assert world.vessel.thrust == pytest.approx(198_388, rel=1e-3)
    run(world, 5)
    assert world.vessel.thrust == pytest.approx(250_558, rel=1e-3)
    run_until(world, lambda: not world.vessel.engines[0].has_fuel, 40)
    assert world.ut == pytest.approx(42.3, abs=0.05)
    assert (world.vessel.thrust, world.vessel.pre_launch) == (0, True)


def test_a_limited_burn_to_the_last_drop_obeys_the_rocket_equation():
    parts = ["Mk1 pod", "FL-T100", {"part": "Terrier", "stage": 0, "thrust_limit": 0.4}]
    world = lit(rocket(parts, **IN_ORBIT))
    assert world.vessel.available_thrust == pytest.approx(24_000)
    run_until(world, lambda: not world.vessel.available_thrust, 80)
    assert world.ut == pytest.approx(500 * 345 * G0 / 24_000, abs=0.06)
    mass = world.vessel.mass
    assert mass == pytest.approx(1402.5, abs=0.23)  # it stops at 0.02 units of fuel
    assert world.vessel.spent_delta_v == pytest.approx(345 * G0 * math.log(1902.5 / mass))


def test_kerbal_x_drains_its_asparagus_pair_by_pair():
    world = lit(bundled("kerbal-x", switches={"sas": True}))
    vessel, swivel, mainsail = world.vessel, 215e3 / (320 * G0), 1500e3 / (310 * G0)
    assert vessel.mass == pytest.approx(128_660, abs=10)
    for pairs in (3, 2, 1):
        began = world.ut
        run_until(world, lambda: any(e.active and not e.has_fuel for e in vessel.engines), 25)
        assert world.ut - began == pytest.approx(12e3 / (mainsail + 2 * pairs * swivel), abs=0.06)
        assert sum(not engine.has_fuel for engine in vessel.engines) == 2
        mass = vessel.mass
        world.activate_next_stage()
        assert mass - vessel.mass == pytest.approx(5550, abs=1)
    assert vessel.mass == pytest.approx(12_760 + 48_000 + 3325 + 8000 + 3920, abs=30)


def test_inertia_is_that_of_cylinders_and_follows_the_fuel():
    pod = {"kind": "pod", "mass": 1000, "length": 2, "diameter": 2}
    tank = {"kind": "tank", "mass": 0, "propellant": 3000, "length": 2, "diameter": 2}
    engine = {"kind": "engine", "mass": 0, "thrust": 300 * G0 * 1000, "isp": 300, "stage": 0}
    world = lit(rocket([pod, tank, engine], throttle=1, **IN_ORBIT))
    for fuel in (3000, 1000):
        mass = 1000 + fuel
        across = mass * (3 + 4) / 12 + 1000 * fuel / mass * 2**2
        assert world.vessel.rotation.inertia == pytest.approx((across, mass / 2, across))
        run(world, 2)


@pytest.mark.parametrize(("axis", "index"), [("pitch", 0), ("yaw", 2)])
def test_a_gimbal_turns_the_vessel_as_it_reports_and_pushes_the_tail_aside(axis, index):
    parts = [{"part": "Mk1 pod", "torque": 0}, "FL-T800", {"part": "Swivel", "stage": 0}]
    world = World(rocket(parts, stages_fired=1, throttle=1, **IN_ORBIT))
    vessel = world.vessel
    vessel.controls.set_axis(axis, 1)
    world.step()
    # Masses and metres from the top, of the pod, the tank and the engine. The pod's centre is low
    # and the engine's high. The nozzle is at 6.4.
    centre = (840 * 0.645 + 4500 * 2.925 + 1500 * 4.79) / 6840
    torque = 215e3 * math.sin(math.radians(3)) * (6.4 - centre)
    assert vessel.available_torque == pytest.approx((torque, 0, torque), rel=1e-3)
    rate = -torque / vessel.rotation.inertia[index] * 0.02
    assert vessel.rotation.rates[index] == pytest.approx(rate, rel=1e-3)
    right, _, belly = vessel.craft.propulsion.force
    assert (belly if axis == "pitch" else -right) == pytest.approx(11_252, rel=1e-3)


def test_thrust_that_leans_right_at_the_tail_yaws_the_nose_left():
    parts = [*UPPER_STAGE[:2], {"part": "Terrier", "stage": 0, "misalignment": 0.5}]
    world = lit(rocket(parts, **IN_ORBIT))
    run(world, 1)
    assert world.vessel.rotation.rates[2] > 0.05


def test_wheels_stop_without_charge_and_are_still_reported():
    world = World(rocket([{"part": "Mk1 pod", "charge": 0.24}], **IN_ORBIT))
    world.vessel.controls.set_axis("roll", 0.5)
    run(world, 1.9)
    earlier = world.vessel.rotation.rates[1]
    run(world, 0.2)
    flat = world.vessel.rotation.rates[1]
    run(world, 1)
    assert earlier > flat == pytest.approx(world.vessel.rotation.rates[1])
    assert world.vessel.available_torque == (5000, 5000, 5000)


def test_a_probe_without_charge_ignores_the_throttle():
    world = World(rocket([{"part": "OKTO", "charge": 0.01}, *UPPER_STAGE[1:]], **IN_ORBIT))
    world.activate_next_stage()
    run(world, 1)
    world.vessel.controls.set_throttle(1)
    run(world, 1)
    assert world.vessel.thrust == 0


def test_rcs_needs_its_switch_has_a_dead_zone_and_uses_monopropellant():
    pod = {"part": "Mk1 pod", "torque": 0, "id": "pod"}
    world = World(rocket([pod, {"part": "RV-105", "beside": "pod", "symmetry": 4}], **IN_ORBIT))
    vessel, controls = world.vessel, world.vessel.controls
    assert vessel.available_torque == (0, 0, 0)
    controls.switches["rcs"] = True
    # kRPC also counts the nozzles that never fire.
    assert vessel.available_torque[1] == pytest.approx(2 * 4 * 1000 * 0.725)
    controls.set_axis("forward", 0.04)
    run(world, 1)
    assert vessel.mass == 1000
    controls.set_axis("forward", 1)
    run(world, 1)
    assert 1000 - vessel.mass == pytest.approx(4000 / (240 * G0))
    assert vessel.felt_acceleration == pytest.approx(4, rel=0.01)
    controls.set_axis("roll", 1)
    world.step()
    assert vessel.rotation.rates[1] == pytest.approx(-2900 / vessel.rotation.inertia[1] * 0.02)


def test_a_second_staging_waits_for_the_cooldown_and_all_is_on_record():
    parts = [{"part": "Mk16", "stage": 0}, "Mk1 pod", {"part": "Fairing", "stage": 1}]
    world = World(rocket(parts, **IN_ORBIT))
    mass = world.vessel.mass
    for _ in range(3):
        world.activate_next_stage()
    run(world, 2)
    assert [(round(ut, 2), text) for ut, text in world.vessel.events] == [
        (0, "stage 1"),
        (0, "fairing: 1 Fairing"),
        (0.58, "stage 0"),
        (0.58, "parachute: 1 Mk16"),
    ]
    assert mass - world.vessel.mass == pytest.approx(31.16)


def test_a_decoupler_fitted_the_other_way_round_stays_aboard():
    for stays, mass in ((False, 840), (True, 880)):
        parts = ["Mk1 pod", {"part": "TD-12", "stage": 0, "stays": stays}, "FL-T100"]
        assert World(rocket(parts, stages_fired=1, **IN_ORBIT)).vessel.mass == mass


def test_stages_fired_stop_at_the_last_when_one_has_gone_with_what_was_dropped():
    parts = ["Mk1 pod", {"part": "TD-12", "stage": 1}, "FL-T400", {"part": "Terrier", "stage": 0}]
    world = World(rocket(parts, stages_fired=2, **IN_ORBIT))
    world.fire_stage()
    assert (world.vessel.current_stage, world.vessel.mass) == (0, 840)
    assert not world.vessel.craft.root.fired


@pytest.mark.parametrize("name", ["two-stage", "boosters"])
def test_a_bounce_shows_in_the_vertical_speed_and_dies_away(name):
    world = World(bundled(name, quirks={"bounce": {"at": 1, "speed": 0.3}}))
    altitude = world.vessel.altitude
    run(world, 1.02)
    assert math.hypot(*world.vessel.surface_velocity) == pytest.approx(0.3 - 0.196, abs=0.01)
    assert world.vessel.landed is (name == "boosters")
    run(world, 1)
    assert (world.vessel.landed, world.vessel.destroyed) == (True, None)
    assert world.vessel.altitude == pytest.approx(altitude, abs=1e-6)


@pytest.mark.parametrize(("sideways", "survives"), [(0, True), (7, False)])
def test_the_whole_speed_at_contact_decides_a_crash(sideways, survives):
    flight = {"body": "Mun", "height": 8, "horizontal_speed": sideways}
    world = World(rocket(UPPER_STAGE, flight=flight, attitude={"pitch": 90}))
    run_until(world, lambda: world.vessel.landed, 5)
    assert (world.vessel.destroyed is None) is survives


def test_a_rigid_vessel_uses_fuel_only_when_it_is_given_some():
    keys = bundled("orbiter").vessel.model_dump(exclude_none=True)
    for propellant, used in ((2000, 60e3 / (345 * G0)), (None, 0)):
        keys["propellant"] = propellant
        world = World(bundled("orbiter", vessel=keys, throttle=1))
        run(world, 1)
        assert 4500 - world.vessel.mass == pytest.approx(used)
        assert world.vessel.rotation.inertia == (14_000, 2_200, 14_000)
