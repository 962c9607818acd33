"""An ordinary player's rocket in an ordinary player's game. Every flight goes through kRPC."""

import math
from functools import partial

import pytest

from autopilot.guidance.delta_v import all_phases
from autopilot.ksp.craft.survey import CraftSurvey
from autopilot.ksp.rpc.connection import connect
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from mission_suite import flying
from tests.players_craft import said
from tests.support import degrees_between, endpoint_of

fly = partial(flying.fly_steps, served=True)

G0 = 9.80665
LOW = {"altitude": 80e3}
RAISE = [{"change_apoapsis": "150km"}]
UPPER_STAGE = ["Mk1 pod", "FL-T200", {"part": "Terrier", "stage": 0}]
NO_WHEEL = {"kind": "probe", "mass": 500, "charge": 500}
UNTOLD = {"without": ["Engine_get_Thrusters", "Part_Direction", "Engine_get_Propellants"]}


def in_orbit(*parts, orbit=LOW, fired=1, server=None, **quirks):
    keys = {"orbit": orbit, "stages_fired": fired, "command_delay": 2, "server": server or {}}
    return {"vessel": {"parts": list(parts or UPPER_STAGE)}, "quirks": quirks, **keys}


def on_pad(*parts, **keys):
    return {"vessel": {"parts": list(parts)}, "pad": {}, "command_delay": 2, **keys}


def times_of(flight, words):
    return [time for time, text in flight.events if words in text]


def test_a_warp_that_takes_the_inertia_away_is_flown_through():
    oval = {"periapsis": 80e3, "apoapsis": 90e3}
    flight = fly(in_orbit(orbit=oval), ["circularize"], lambda w: w.reported_inertia(w.vessel)[0])
    assert min(flight.samples) == 0
    assert flight.apsis_error(90e3) < 100


@pytest.mark.parametrize("at", [0, 1])
def test_the_players_warp_is_left_to_point(at):
    scenario = in_orbit(player=[{"at": at, "rails_warp": 3}])
    flight = fly(scenario, [{"point": "normal"}])
    assert (flight.status, len(said(flight, "leaving time warp"))) == ("completed", 1)
    assert degrees_between(flight.world.vessel.nose, (0, 1, 0)) < 0.5


@pytest.mark.long
def test_the_players_warp_is_left_alone_in_a_wait_and_stopped_for_its_end():
    flight = fly(
        in_orbit(player=[{"rails_warp": 3}]), [{"wait": 300}], lambda world: world.warp_rate
    )
    assert (max(flight.samples), len(said(flight, "leaving"))) == (50, 0)
    assert flight.world.ut == pytest.approx(300, abs=5)


def test_the_players_warp_just_before_a_burn_does_not_spoil_it():
    scenario = in_orbit(player=[{"at": 56, "rails_warp": 2}])
    flight = fly(scenario | {"nodes": [{"at": 60, "prograde": 10}]}, ["execute_node"])
    assert flight.status == "completed"
    assert flight.node_left < 0.1


def test_leaving_physics_warp_is_steered_throughout():
    scenario = in_orbit(physics_warp=4, player=[{"at": 0.5, "physics_warp": 1}])
    scenario["vessel"]["inertia"] = {"pitch": 1e5, "roll": 1e5, "yaw": 1e5}
    flight = fly(
        scenario,
        [{"point": "normal"}],
        lambda world: (world.warp_rate, max(map(abs, world.vessel.controls.applied_axes))),
    )
    ramp = [stick for rate, stick in flight.samples if 1 < rate < 4]
    assert flight.status == "completed"
    assert len(ramp) > 15
    assert len(said(flight, "leaving")) == 0
    assert min(ramp) > 0.5


def test_lift_off_leaves_the_fairing_on():
    parts = [
        {"part": "Fairing", "stage": 0},
        "OKTO",
        {"part": "FL-T800", "count": 3},
        {"part": "Swivel", "stage": 1},
    ]
    flight = fly(
        on_pad(*parts),
        ["launch"],
        until=lambda world: world.vessel.altitude > 120,
    )
    assert (flight.status, times_of(flight, "fairing")) == ("interrupted", [])


def test_lift_off_lights_a_second_stage_of_engines_that_it_needs():
    parts = [
        "Mk1 pod",
        {"part": "FL-T800", "count": 5, "id": "core"},
        {"part": "Swivel", "stage": 2},
    ]
    parts += [{"part": "TT-38K", "beside": "core", "symmetry": 2, "stage": 0}]
    flight = fly(
        on_pad(*parts, {"part": "Thumper", "stage": 1}),
        ["launch"],
        until=lambda world: world.vessel.altitude > 120,
    )
    assert (flight.status, flight.world.vessel.current_stage) == ("interrupted", 1)


@pytest.mark.parametrize("server", [None, UNTOLD], ids=["told", "untold"])
def test_a_flame_out_with_fuel_left_is_staged_within_half_a_second(server):
    # Full flow for 40 ticks, and a twentieth of a tick more.
    left = 40.05 * 0.02 * 1500e3 / (310 * G0)
    lower = [{"kind": "tank", "mass": 90e3, "propellant": left}, {"part": "Mainsail", "stage": 2}]
    parts = ["Mk1 pod", "FL-T400", {"part": "Swivel", "stage": 1}, {"part": "TD-12", "stage": 1}]
    scenario = in_orbit(*parts, *lower, server=server) | {"nodes": [{"at": 1, "prograde": 200}]}

    def sample(world):
        vessel = world.vessel
        return world.ut, vessel.engines[-1].flameout and vessel.available_thrust > 1e6

    flight = fly(scenario, ["execute_node"], sample, lambda w: w.vessel.current_stage == 1)
    flame_out = next(time for time, is_hidden in flight.samples if is_hidden)
    assert 0 < times_of(flight, "stage 1")[0] - flame_out < 0.5


def test_a_staged_heat_shield_stays_until_the_heating_is_over():
    parts = [{"part": "Mk16", "stage": 0}, "Mk1 pod", {"part": "Heat shield", "stage": 1}]
    parts += [{"part": "TD-12", "stage": 2}, "FL-T100"]
    start = {"altitude": 9e3, "vertical_speed": -150, "horizontal_speed": 500}
    scenario = {"vessel": {"parts": parts}, "flight": start, "attitude": {"heading": 270}}
    flight = fly(
        scenario,
        ["reenter"],
        lambda world: (world.vessel.current_stage, math.hypot(*world.vessel.surface_velocity)),
        lambda world: world.vessel.current_stage == 0,
    )
    assert max(speed for stage, speed in flight.samples if stage == 2) > 450
    assert max(speed for stage, speed in flight.samples if stage == 1) < 350  # about Mach 1


def surveyed(*parts, fired=0, server=None):
    scenario = Scenario.model_validate(in_orbit(*parts, fired=fired, server=server))
    with simulator_thread(scenario) as served:
        link = connect(endpoint_of(served), "survey")
        survey = CraftSurvey(link)
        survey.update()
        link.close()
    return survey.craft


def delta_v(craft):
    return [phase.delta_v for phase in all_phases(craft, craft.stage)]


ON_A_PLATE = [
    *("Mk1 pod", "FL-T200", {"part": "EP-12", "id": "plate", "stage": 1}),
    *({"part": "Terrier", "stage": 1}, {"part": "FL-T400", "under": "plate"}),
    {"part": "Swivel", "stage": 2},
]
UPPER_MASS = 840 + 1125 + 62 + 500  # the pod, the full tank, the plate and the Terrier
PLATE_DELTA_V = [
    320 * G0 * math.log((UPPER_MASS + 3750) / (UPPER_MASS + 1750)),
    345 * G0 * math.log(UPPER_MASS / (UPPER_MASS - 1000)),
]


@pytest.mark.parametrize(
    "without", [[], ["Engine_get_Propellants"], ["Decoupler_get_AttachedPart"]], ids=str
)
def test_the_delta_v_of_a_stage_on_an_engine_plate(without):
    craft = surveyed(*ON_A_PLATE, server={"without": without})
    assert delta_v(craft) == pytest.approx(PLATE_DELTA_V, rel=1e-4)


@pytest.mark.parametrize(
    "separator", [{"stays": True}, {"port": True}, {"crossfeed": False}], ids=str
)
def test_the_delta_v_above_any_kind_of_separator(separator):
    parts = ["Mk1 pod", "Heat shield", {"part": "TD-12", "stage": 0}, "FL-T200"]
    parts += [{"part": "Terrier", "stage": 1}, {"part": "TD-12", "stage": 2, **separator}]
    craft = surveyed(*parts, "FL-T400", {"part": "Swivel", "stage": 3})
    upper = 840 + 300 + 40 + 1125 + 500  # the first five parts, full
    assert delta_v(craft)[1] == pytest.approx(345 * G0 * math.log(upper / (upper - 1000)), rel=0.02)
    assert [part.drop_stage for part in craft.parts if part.role == "shield"] == [-1]


def test_a_decoupler_that_passes_fuel_is_told_from_a_plate():
    parts = ["Mk1 pod", "FL-T200", {"part": "Terrier", "stage": 1}]
    parts += [{"part": "TD-12", "stage": 1, "stays": True, "crossfeed": True}, "FL-T400"]
    assert len(delta_v(surveyed(*parts, {"part": "Swivel", "stage": 2}))) == 2
    assert {p.sealed for p in surveyed(*parts, {"part": "Swivel", "stage": 2}).parts} == {False}


def test_a_dropped_fairing_shell_is_not_taken_for_burnt_fuel():
    parts = [{"part": "Fairing", "stage": 0, "shell_mass": 575}, "Mk1 pod", "FL-T100"]
    scenario = in_orbit(*parts, {"part": "Spark", "stage": 1})
    flight = fly(scenario, ["stage", {"change_inclination": 60}])
    dry = 75 + 840 + 62.5 + 130  # the fairing's base, the pod, the empty tank and the Spark
    aboard = 320 * G0 * math.log((dry + 500) / dry)
    assert f"and {aboard:.0f} m/s is aboard" in flight.reason


@pytest.mark.parametrize(
    "edit",
    [{"new_stage": 0}, {"new_stage": 3}, {"move": "upper", "new_stage": 1}, None],
    ids=["added below", "added above", "moved", "emptied"],
)
def test_stages_that_are_renumbered_in_flight(edit):
    parts = [{"part": "Mk16", "stage": 0}, "Mk1 pod", "FL-T200"]
    parts += [{"part": "Swivel", "stage": 2, "id": "upper"}, {"part": "TD-12", "stage": 2}]
    parts += [{"part": "FL-T100", "fill": 0.15, "id": "lower"}, {"part": "Swivel", "stage": 3}]
    parts += [{"part": "Mk2-R", "beside": "lower", "stage": 1}]  # its stage goes when it does
    scenario = in_orbit(*parts, player=[edit | {"at": 0.5}] if edit else [])
    flight = fly(scenario | {"nodes": [{"at": 4, "prograde": 150}]}, ["execute_node"])
    assert flight.status == "completed"
    assert flight.node_left < 0.1
    assert times_of(flight, "parachute: 1 Mk16") == []


def test_a_battery_that_is_flat_for_two_minutes_of_a_coast():
    parts = ["OKTO", "Z-100", "Small wheel", "FL-T200", {"part": "Spark", "stage": 0}]
    night = [{"at": 300, "kind": "no_charge", "duration": 120}]
    oval = {"periapsis": 100e3, "apoapsis": 150e3}
    flight = fly(in_orbit(*parts, orbit=oval, faults=night), ["circularize"])
    assert flight.apsis_error(150e3) < 100
    assert (len(said(flight, "out of control")), len(said(flight, "control is back"))) == (1, 1)


@pytest.mark.parametrize("facing", ["backward", "roof", "right"])
def test_a_burn_is_flown_by_the_engines_whichever_way_the_control_point_faces(facing):
    flight = fly(in_orbit(control_point=facing), RAISE)
    assert (flight.apoapsis, flight.periapsis) == pytest.approx((150e3, 80e3), abs=200)
    assert flight.delta_v < 60


def test_point_still_turns_the_control_point():
    flight = fly(in_orbit(control_point="backward"), [{"point": "normal"}])
    assert degrees_between(flight.world.vessel.nose, (0, -1, 0)) < 0.5


def test_a_control_point_that_is_changed_in_a_burn():
    scenario = in_orbit(player=[{"at": 6, "control_point": "backward"}])
    flight = fly(scenario | {"nodes": [{"at": 7, "prograde": 150}]}, ["execute_node"])
    assert flight.status == "completed"
    assert flight.node_left < 0.1
    assert flight.delta_v < 155


def test_a_launch_with_the_control_point_reversed_climbs():
    scenario = flying.scenario_keys("two-stage", quirks={"control_point": "backward"})
    flight = fly(scenario, ["launch"], until=lambda world: world.vessel.altitude > 300)
    vessel = flight.world.vessel
    assert flight.status == "interrupted"
    assert degrees_between(vessel.nose, vessel.position) < 10


def test_where_krpc_does_not_show_the_thrust_a_launch_is_refused_and_a_burn_stopped():
    hidden = {"quirks": {"control_point": "backward"}, "server": UNTOLD}
    launch = fly(flying.scenario_keys("two-stage", **hidden), ["launch"])
    assert "control point" in launch.reason
    assert launch.ignitions == []
    burn = fly(in_orbit() | hidden, RAISE)
    assert "push 180° away from the control point" in burn.reason
    assert burn.time_of("failed") - burn.ignitions[0][0] < 2


def test_thrust_along_no_axis_is_refused_before_ignition():
    flight = fly(in_orbit(*UPPER_STAGE[:2], UPPER_STAGE[2] | {"misalignment": 45}), RAISE)
    assert "push 45° away" in flight.reason
    assert flight.ignitions == []


@pytest.mark.parametrize("reads_back", [True, False])
@pytest.mark.parametrize(("level", "at"), [(0, 0), (0.2, 5)])
def test_an_overridden_throttle_is_named_within_three_seconds(level, at, reads_back):
    override = {"at": at, "level": level, "reads_back": reads_back}
    scenario = in_orbit(throttle_override=override) | {"nodes": [{"at": 8, "prograde": 300}]}
    flight = fly(
        scenario, ["execute_node"], lambda world: world.vessel.controls.throttle and world.ut
    )
    assert "the throttle is overridden" in flight.reason
    assert flight.time_of("overridden") - max(at, next(filter(None, flight.samples))) < 3


def test_a_throttle_that_is_only_limited_is_named_and_flown_with():
    scenario = in_orbit(throttle_override={"at": 3, "level": 0.7})
    flight = fly(
        scenario | {"nodes": [{"at": 8, "prograde": 300}]},
        ["execute_node"],
        until=lambda world: world.ut > 9,
    )
    assert len(said(flight, "it is at 70% though 100% was set; flying on")) == 1
    assert flight.reason.startswith("stopped by the user")


def test_a_lever_that_is_moved_once_is_put_back():
    def knock(world):
        if world.ticks == 200:
            world.vessel.controls.throttle = 0.0

    flight = fly(in_orbit() | {"nodes": [{"at": 5, "prograde": 150}]}, ["execute_node"], knock)
    assert (flight.status, len(flight.ignitions)) == ("completed", 2)


def test_with_no_wheel_it_turns_on_its_gimbal():
    scenario = in_orbit(NO_WHEEL, *UPPER_STAGE[1:]) | {"attitude": {"heading": 60}}
    flight = fly(scenario, RAISE)
    assert flight.apoapsis == pytest.approx(150e3, abs=200)
    assert flight.delta_v < 65


@pytest.mark.parametrize("steps", [RAISE, [{"point": "normal"}]], ids=str)
def test_with_no_wheel_it_borrows_the_rcs_and_puts_it_back(steps):
    core = NO_WHEEL | {"id": "core", "monopropellant": 100}
    parts = [core, "FL-T200", UPPER_STAGE[2] | {"gimbal": 0}]
    parts.append({"part": "RV-105", "beside": "core", "symmetry": 4})
    flight = fly(in_orbit(*parts) | {"attitude": {"heading": 20}}, steps)
    assert (flight.status, len(said(flight, "RCS is switched on"))) == ("completed", 1)
    assert not flight.world.vessel.controls.switches["rcs"]


def test_200_parts_are_read_in_a_few_requests():
    """At one request a tick, 2 s are 100 requests."""
    parts = [
        "Mk1 pod",
        {"part": "FL-T100", "count": 96, "id": "tanks"},
        {"part": "Swivel", "stage": 0},
    ]
    parts += [{"part": "Z-100", "beside": "tanks", "symmetry": 17, "count": 6}]
    with simulator_thread(Scenario.model_validate(in_orbit(*parts))) as served:
        link = connect(endpoint_of(served), "survey")
        wire, sent = link.client._rpc_connection, []
        send = wire.send_message
        wire.send_message = lambda request: sent.append(request) or send(request)
        survey = CraftSurvey(link)
        survey.update()
        link.close()
    assert len(survey.handles) == 200
    assert len(sent) < 20


def test_a_flat_battery_is_named_when_nothing_else_can_turn_the_vessel():
    parts = ["Mk1 pod", "FL-T200", {"part": "Reliant", "stage": 0}]
    flat = in_orbit(*parts, faults=[{"at": 1, "kind": "no_charge"}])
    flight = fly(flat, [{"throttle": 0.1}, {"point": "normal"}])
    assert "out of electric charge" in flight.reason
    assert flight.world.is_left_safe


@pytest.mark.long
def test_a_launch_on_gimbals_alone_reaches_orbit():
    parts = [NO_WHEEL, {"part": "FL-T800", "count": 2}, {"part": "Swivel", "stage": 0}]
    flight = flying.fly_steps(on_pad({"part": "Nose cone"}, *parts), [{"launch": "80km"}])
    assert flight.apsis_error(80e3) < 1000


def test_an_orbit_is_judged_only_once_a_loss_of_control_has_let_the_engine_stop():
    def thrust(world):
        return world.vessel.thrust and world.ut

    cut_off = max(fly(in_orbit(), RAISE, thrust).samples)
    outage = {"kind": "no_control", "at": cut_off - 0.7, "duration": 5}
    flight = fly(in_orbit(faults=[outage]), RAISE, thrust)
    assert (flight.status, flight.samples[-1]) == ("completed", 0)
    assert flight.apoapsis == pytest.approx(150e3, abs=3750)
