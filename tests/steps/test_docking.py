"""`dock` and `undock`, judged by the simulator's state."""

import math

import numpy as np
import pytest

from autopilot import vectors
from autopilot.flight.direct_link import DirectLink
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from autopilot.state.requests import Reply, Undock
from mission_suite import docking
from mission_suite.docking import meet
from mission_suite.docking_cases import beside, chaser, pair, station
from mission_suite.flying import fly_steps
from tests.support import fly_direct

FACING_IT = {"heading": 270}


def in_front(vessel, other=None, metres=20, **keys):
    return beside(
        pair(vessel, other or station(2, arms=False), attitude=FACING_IT, **keys), (0, metres, 0)
    )


def assert_gentle(met):
    aside, askew, speed = met.at_magnets
    assert met.has_docked_cleanly, (met.flight.reason, met.flight.events)
    assert (aside < 0.05, askew < 1, 0.1 < speed < 0.3) == (True, True, True), met.at_magnets


def test_a_light_craft_lets_the_magnets_have_it():
    met = meet(in_front(chaser(1, 5e3, units=10), metres=24, command_delay=3), ["dock"])
    assert_gentle(met)
    assert met.seconds < 120
    assert met.units < 1


@pytest.mark.long
def test_a_heavy_craft_with_a_side_port_and_lopsided_thrusters():
    scenario = pair(chaser(40, 15e3, rcs_ahead=1, side_port=True), station(), command_delay=4)
    met = meet(beside(scenario, (20, 55, 0)), ["dock"])
    assert_gentle(met)
    assert met.seconds < 600
    assert met.units < 25


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 8, 12])
def test_random_craft_from_any_side(seed):
    assert_gentle(docking.dock_at_random(seed))


@pytest.mark.long
@pytest.mark.parametrize("tonnes", [20, 0.95], ids=["our handle dies", "it lives"])
def test_through_krpc_the_merger_is_noticed_and_all_is_put_back(tonnes):
    other = station(tonnes, arms=False) | {"type": "station" if tonnes > 5 else "debris"}
    world = in_front(chaser(2), other, 14, target={"sas": True})
    core, blocks = (
        world.vessel.craft.root,
        [p for p in world.vessel.craft.parts if p.keys.kind == "rcs"],
    )

    def inputs(world):
        return world.ut, any(world.vessel.controls.applied_axes[3:])

    met = meet(world, ["dock"], inputs, served=True)
    assert_gentle(met)
    docked_at = next(time for time, text in met.flight.events if text.startswith("docked"))
    assert not any(is_pushing for time, is_pushing in met.flight.samples if time > docked_at)
    assert not any(text.startswith("stage") for _, text in met.flight.events)
    assert world.vessel.name == ("Station" if tonnes > 5 else "Chaser")
    assert world.vessel.control_part is core
    assert not world.vessel.controls.switches["rcs"]
    assert all(all(block.switched.values()) for block in blocks)


@pytest.mark.long
def test_the_wheels_do_the_turning():
    def turning_by_rcs(world):
        blocks = [part for part in world.vessel.craft.parts if part.keys.kind == "rcs"]
        return world.vessel.controls.switches["rcs"] and blocks[0].switched.get("pitch", True)

    world = beside(pair(chaser(2), station()), (0, 40, 0))
    met = meet(world, ["dock"], turning_by_rcs, until=lambda w: w.ut > 20)
    assert not any(met.flight.samples)
    assert vectors.angle_between(world.vessel.nose, world.target.nose) > math.radians(179)


@pytest.mark.long
def test_a_named_port_a_roll_a_shield_and_a_control_point_that_faces_back():
    other = station()
    other["parts"].append({"part": "Shielded port", "id": "aft", "under": "spine"})
    world = in_front(chaser(2), other, 30, quirks={"control_point": "backward"})
    own, aft = (
        world.vessel.craft.ports[0],
        next(p for p in world.target.craft.ports if p.keys.id == "aft"),
    )
    assert_gentle(meet(world, [{"dock": {"with": "station", "to": "aft", "roll": 90}}]))
    assert own.port.partner is aft
    bellies = (vectors.rotate(port.mating_face()[1], (0, 0, 1)) for port in (own, aft))
    assert math.degrees(vectors.angle_between(*bellies)) == pytest.approx(90, abs=1)


@pytest.mark.long
def test_after_a_miss_it_backs_off_and_tries_again():
    knocked = []

    def knock(world):
        if not knocked and any(text.startswith("magnets") for _, text in world.vessel.events):
            knocked.append(world.ut)
            world.vessel.velocity = vectors.add_scaled(
                world.vessel.velocity, world.vessel.nose, -1.6
            )

    met = meet(in_front(chaser(3), metres=14), ["dock"], knock)
    assert met.flight.status == "completed"
    assert (met.count("magnets"), met.count("docked"), met.count("collision")) == (2, 1, 0)


@pytest.mark.long
def test_it_is_resumed_two_metres_out():
    world = in_front(chaser(3), metres=14)
    meet(world, ["dock"], until=lambda w: math.dist(w.vessel.position, w.target.position) < 6)
    assert meet(world, ["dock"]).has_docked_cleanly


def without(vessel, part):
    return vessel | {"parts": [each for each in vessel["parts"] if each.get("part") != part]}


def with_two_blocks():
    vessel = chaser()
    vessel["parts"][3]["symmetry"] = 2
    return vessel


NAMESAKES = [{"name": "Depot", "orbit": {"altitude": altitude}} for altitude in (200e3, 300e3)]


@pytest.mark.parametrize(
    ("vessel", "keys", "step", "cause"),
    [
        (without(chaser(), "RV-105"), {}, "dock", "no RCS"),
        (without(chaser(), "Docking port"), {}, "dock", "no docking port"),
        (chaser(units=0.6), {}, "dock", "too little monopropellant"),
        (chaser(units=0), {}, "dock", "too little monopropellant"),
        (with_two_blocks(), {}, "dock", "cannot push it"),
        (chaser(port="Docking port Jr"), {}, "dock", "has 0.625 m, and the target 1.25 m"),
        (chaser(), {"target": {"rates": {"yaw": 5}}}, "dock", "tumbling, at 5.0°/s"),
        (chaser(), {"others": NAMESAKES}, {"dock": "Depot"}, "2 vessels are called 'Depot'"),
        (chaser(), {}, {"dock": "Staton"}, "'Station'"),
        (chaser(), {}, {"dock": {"to": "four"}}, "'fore'"),
        (chaser(), {}, "undock", "nothing is docked"),
    ],
)
def test_what_cannot_be_done_is_refused_from_a_safe_distance(vessel, keys, step, cause):
    world = in_front(vessel, station(), 80, **keys)
    met = meet(world, [step])
    assert met.flight.status == "failed"
    assert cause in met.flight.reason
    assert (met.nearest > 78, met.speed < 0.1) == (True, True)
    assert not world.vessel.controls.switches["rcs"]


@pytest.mark.long
def test_a_stage_that_the_other_vessel_shares_is_not_fired():
    vessel, other = chaser(3), station(2, arms=False)
    other["parts"] += [{"part": "TD-12", "under": "spine", "stage": 0}, "FL-T100"]
    world = in_front(vessel, other, 14, stages_fired=0)
    met = meet(world, ["dock", {"change_apoapsis": "120km"}])
    assert (met.count("docked"), met.count("stage"), met.flight.status) == (1, 0, "failed")
    assert any("stage 0 would set off parts of it" in note for note in met.flight.notes)


def joined(**keys):
    """A tug, and under its engine a probe whose control point is its backward port."""
    parts = [
        {"part": "Mk1 pod", "id": "tug"},
        {"part": "FL-T200", "id": "tank"},
        {"part": "Spark", "beside": "tank", "symmetry": 2, "stage": 1},
        {"part": "RV-105", "beside": "tank", "symmetry": 4, "angle": 45, "height": 0.9},
        {"part": "Docking port", "under": "tank", "id": "hitch"},
        "Docking port",
        {"part": "Mk1 lander can", "id": "probe"},
        {"part": "FL-T100", "id": "its tank"},
        {"part": "Spark", "stage": 0},
        {"part": "RV-105", "beside": "its tank", "symmetry": 4, "height": 0.9},
    ]
    keys = {"vessel": {"parts": parts}, "orbit": {"altitude": 100e3}, "stages_fired": 1} | keys
    return World(Scenario.model_validate(keys))


@pytest.mark.parametrize(
    ("fly", "served"), [("", False), pytest.param("probe", True, marks=pytest.mark.long)]
)
def test_the_chosen_half_backs_clear_and_then_burns_true(fly, served):
    world, lit = joined(), []
    world.vessel.control_from(world.vessel.craft.ports[0])

    def at_ignition(world):
        if world.vessel.thrust and not lit:
            lit.append((math.dist(world.vessel.position, world.target.position), world.vessel.nose))
            lit.append(vectors.unit(world.vessel.velocity))

    steps = [{"undock": {"fly": fly} if fly else None}, {"change_apoapsis": "126km"}]
    flight = fly_steps(world, steps, at_ignition, served=served)
    assert flight.status == "completed", flight.reason
    assert (fly or "tug") in [part.keys.id for part in world.vessel.craft.parts]
    (distance, nose), prograde = lit
    assert distance > 25
    assert math.degrees(vectors.angle_between(nose, prograde)) < 2
    assert not any("collision" in text for _, text in flight.events)
    assert not any("lost" in note for note in flight.notes)
    assert np.linalg.norm(world.target.craft.propulsion.force) == 0


def test_an_unknown_half_is_refused_before_anything_parts():
    flight = fly_steps(world := joined(), [{"undock": {"fly": "prbe"}}])
    assert "'probe'" in flight.reason
    assert not world.bystanders


class LosingLink(DirectLink):
    """Answers an undocking with None, as a link does that was lost during it. The game has had
    the request, but no choice of half, if it `parts`."""

    parts = False

    def send(self, command):
        if isinstance(asked := command.request, Undock):
            super().send(command._replace(request=Undock(asked.port, "") if self.parts else None))
            self._reply = Reply(asked, None)
        else:
            super().send(command)


def test_an_undocking_that_never_reached_the_game_is_not_claimed():
    world = joined(others=NAMESAKES[:1])
    count = len(world.vessel.craft.parts)
    outcome, trace, _ = fly_direct(world, "undock", link=LosingLink(world, with_craft=True))
    assert len(world.vessel.craft.parts) == count
    assert (outcome.status, "has not undocked" in outcome.reason) == ("failed", True)
    assert not any("undocked from" in text for text in trace.events)


def test_an_undocking_that_leaves_it_in_the_wrong_half_has_failed():
    link = LosingLink(world := joined(), with_craft=True)
    link.parts = True
    outcome, _, _ = fly_direct(world, {"undock": {"fly": "probe"}}, link=link)
    assert "probe" not in [part.keys.id for part in world.vessel.craft.parts]
    assert (outcome.status, "the half without 'probe'" in outcome.reason) == ("failed", True)


def test_thrusters_that_are_empty_are_not_said_to_be_missing(monkeypatch):
    monkeypatch.setattr("autopilot.sim.physics.merging.UNDOCKING_IMPULSE", 0.0)
    monkeypatch.setattr("autopilot.guidance.docking.parting.MOST_ORBITS", 0.02)
    world = joined()
    for part in world.vessel.craft.parts:
        if "MonoPropellant" in part.tanks:
            part.tanks["MonoPropellant"].pool.amount = 0.0
    flight = fly_steps(world, ["undock"])
    assert math.dist(world.vessel.position, world.target.position) < 22
    assert "too little monopropellant to back off" in flight.reason
