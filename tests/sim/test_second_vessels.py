"""Other vessels, ports and thrusters, against the game's own figures."""

import contextlib
import math

import krpc
import numpy as np
import pytest

from autopilot import vectors
from autopilot.sim.craft.parts import PortState
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.physics.bystanders import load_by_distance
from autopilot.sim.physics.docking import face_of
from mission_suite.docking_cases import beside, chaser, pair, station
from tests.sim.rockets import run, run_ticks


def at_gap(gap, speed=0.0, tonnes=5, aside=0.0, **keys):
    """The two ports face each other."""
    scenario = pair(chaser(tonnes, **keys), station(arms=False), attitude={"heading": 270})
    world = beside(scenario, (0, 50, 0))
    ours, theirs = faces(world)
    shift = np.add(theirs.place, np.multiply(theirs.outward, gap)) - ours.place
    shift += np.multiply(vectors.unit(world.vessel.position), aside)
    velocity = vectors.add_scaled(world.vessel.velocity, theirs.outward, -speed)
    world.vessel.move_to(vectors.add(world.vessel.position, shift.tolist()), velocity)
    return world


def faces(world):
    return (face_of(v, v.craft.ports[0]) for v in (world.vessel, world.bystanders[0]))


@contextlib.contextmanager
def served(world):
    with simulator_thread(world) as server:
        client = krpc.connect("test", "127.0.0.1", server.rpc_port, server.stream_port)
        with contextlib.closing(client):
            yield client.space_center


def test_loading_and_packing_go_by_distance_and_by_what_it_was():
    world, seen = beside(pair(chaser(), station()), (0, 100, 0)), []
    other = world.target
    for metres in (340, 360, 210, 190, 2400, 2600, 2300, 2200):
        world.vessel.position = vectors.add_scaled(other.position, other.nose, metres)
        load_by_distance(world, other)
        seen.append(
            "physics" if other.packed_on is None else "rails" if other.is_loaded else "unloaded"
        )
    assert seen == [
        "physics",
        "rails",
        "rails",
        "physics",
        "rails",
        "unloaded",
        "unloaded",
        "rails",
    ]


@pytest.mark.parametrize(("metres", "lead"), [(100, 0), (1000, 0.02), (5000, 0.02)])
def test_a_packed_vessel_is_reported_a_tick_ahead_but_not_by_its_orbit(metres, lead):
    with served(beside(pair(chaser(), station()), (0, metres, 0))) as centre:
        other = centre.target_vessel
        frame = other.orbit.body.non_rotating_reference_frame
        off = math.dist(other.position(frame), other.orbit.position_at(centre.ut, frame))
        assert off == pytest.approx(2246.1 * lead, abs=0.01)
        assert (bool(other.parts.docking_ports), other.mass > 0) == (metres < 2500,) * 2


def test_the_magnets_pull_with_two_kilonewtons_from_half_a_metre():
    for gap, force in ((0.51, 0), (0.499, 2004), (0.224, 4464), (0.1, 2000)):
        world = at_gap(gap)
        world.step()
        speed = math.dist(world.vessel.velocity, world.bystanders[0].velocity)
        reduced = 1 / (1 / world.vessel.mass + 1 / world.bystanders[0].craft.balance.mass)
        assert speed * reduced / 0.02 == pytest.approx(force, abs=15)


@pytest.mark.parametrize(
    ("port", "state"),
    [
        ("Docking port", PortState.DOCKED),
        ("Docking port Jr", PortState.READY),
        ("Shielded port", PortState.SHIELDED),
    ],
)
def test_only_an_open_port_of_the_same_size_is_drawn_in(port, state):
    world = at_gap(0.3, port=port)
    (ours,) = world.vessel.craft.ports
    run(world, 1)
    assert ours.port.state is state


def test_a_light_craft_hits_too_fast_and_latches_once_the_contact_has_slowed_it():
    world, speeds = at_gap(0.6, 0.2, aside=0.1), []
    ours, other = world.vessel, world.target
    mass, momentum = (
        ours.mass + other.mass,
        np.multiply(ours.velocity, ours.mass) + np.multiply(other.velocity, other.mass),
    )
    while not ours.destroyed and world.ut < 20:
        speeds.append(math.dist(ours.velocity, other.velocity))
        world.step()
    assert max(speeds) > 0.6
    assert world.vessel is other
    assert other.mass == pytest.approx(mass)
    assert vectors.norm(other.velocity) == pytest.approx(np.linalg.norm(momentum) / mass, abs=1e-3)


def test_handles_die_and_live_as_in_the_game_and_the_halves_add_up():
    world = at_gap(0.6, 0.2)
    with served(world) as centre:
        ours, theirs = centre.active_vessel, centre.target_vessel
        (port,), masses = ours.parts.docking_ports, (ours.mass, theirs.mass)
        run(world, 5)
        assert (port.state.name, centre.active_vessel, centre.target_vessel) == (
            "docked",
            theirs,
            None,
        )
        with pytest.raises((RuntimeError, ValueError)):
            ours.name  # noqa: B018
        began, new = centre.ut, port.undock()
        assert centre.ut - began >= 0.199
        assert new.name == "Chaser"
        assert new != ours
        assert centre.active_vessel == theirs
        assert (new.mass, theirs.mass) == pytest.approx(masses)
        frame = theirs.orbit.body.non_rotating_reference_frame
        speed = math.dist(new.velocity(frame), theirs.velocity(frame))
        assert speed == pytest.approx(100 / masses[0] + 100 / masses[1], rel=0.1)
        assert port.state.name == "undocking"
        with pytest.raises(RuntimeError):
            port.undock()
        run(world, 60)
        assert port.state.name == "ready"
        centre.active_vessel = new
        assert world.vessel.name == "Chaser"


def test_controlling_from_a_side_port_turns_the_vessels_frame():
    with served(beside(pair(chaser(side_port=True), station()), (0, 100, 0))) as centre:
        vessel = centre.active_vessel
        (port,) = vessel.parts.docking_ports
        assert port.direction(vessel.reference_frame)[1] == pytest.approx(0, abs=1e-6)
        vessel.parts.controlling = port.part
        assert port.direction(vessel.reference_frame) == pytest.approx((0, 1, 0), abs=1e-6)
        assert vessel.parts.controlling == port.part


def test_thrusters_are_reported_too_strong_whatever_their_switches():
    world = beside(pair(chaser(), station()), (0, 100, 0))
    with served(world) as centre:
        vessel = centre.active_vessel
        assert vessel.available_rcs_force[0] == (0, 0, 0)
        vessel.control.rcs, vessel.control.forward = True, 1.0
        for block in vessel.parts.rcs[:2]:
            block.forward_enabled = False
        run(world, 0.2)
        assert vessel.available_rcs_force[0][1] == pytest.approx(8000)
        assert world.vessel.felt_acceleration * world.vessel.mass == pytest.approx(2000, rel=1e-3)


@pytest.mark.parametrize(("speed", "survives"), [(2, True), (15, False), (300, False)])
def test_a_collision_stops_it_and_breaks_what_cannot_stand_it(speed, survives):
    world = at_gap(3, speed, port="Docking port Jr")
    port = world.vessel.craft.ports[0]
    run(world, 2)
    assert any(text.startswith("collision") for _, text in world.vessel.events)
    assert (port in world.vessel.craft.parts and not world.vessel.destroyed) == survives
    if survives:
        assert math.dist(world.vessel.velocity, world.target.velocity) < 0.05


def test_a_quickload_brings_the_other_vessel_back_as_it_was():
    world = beside(
        pair(chaser(), station(), quirks={"faults": [{"at": 61, "kind": "quickload"}]}),
        (0, 1000, 0),
    )
    run_ticks(world, round(61.1 / 0.02))  # by ticks, since the game's time goes back
    assert world.ut < 2
    assert not world.target.destroyed
    assert math.dist(world.vessel.position, world.target.position) == pytest.approx(1000, abs=1)
