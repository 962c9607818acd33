"""A rocket as the stock client sees it."""

import math
import threading

import krpc
import pytest

from tests.sim.rockets import IN_ORBIT, UPPER_STAGE, bundled, rocket, served
from tests.sim.serving import needs_new_client, tick
from tests.support import TIMEOUT, wait_until

pytestmark = needs_new_client
Destroyed = getattr(krpc.services.krpc, "ObjectDestroyedException", None)


@pytest.mark.parametrize(("roll", "belly"), [(0, (0, 1, 0)), (-90, (0, 0, 1))])
def test_a_rocket_waits_on_the_pad_as_in_the_game(roll, belly):
    with served(bundled("two-stage", pad={"roll": roll})) as connect:
        center = connect().space_center
        vessel, flight = center.active_vessel, center.active_vessel.flight()
        assert (vessel.situation.name, vessel.met, vessel.available_thrust) == ("pre_launch", 0, 0)
        assert (flight.latitude, flight.longitude) == pytest.approx((-0.0972, -74.5577))
        assert flight.mean_altitude - flight.surface_altitude == pytest.approx(72.4)
        frames = vessel.reference_frame, vessel.surface_reference_frame
        assert center.transform_direction((0, 0, 1), *frames) == pytest.approx(belly, abs=1e-9)


def test_what_the_parts_of_kerbal_x_say():
    with served(bundled("kerbal-x")) as connect:
        center = connect().space_center
        vessel, parts = center.active_vessel, center.active_vessel.parts
        assert vessel.control.current_stage == 8
        assert vessel.mass - vessel.dry_mass == pytest.approx(36e3 + 48e3 + 8e3 + 120 + 400)
        assert (parts.root.title, parts.root.parent) == ("Mk1-3 pod", None)
        stages = sorted((e.part.stage, e.part.decouple_stage) for e in parts.engines)
        assert stages == [(2, 1), (7, 3), *[(7, n) for n in (4, 4, 5, 5, 6, 6)]]
        assert [(c.part.mass, c.part.decouple_stage) for c in parts.launch_clamps] == [(0, 7)] * 3
        assert not any(decoupler.part.crossfeed for decoupler in parts.decouplers)
        sources = [source for tank in parts.with_tag("core") for source in tank.fuel_lines_from]
        assert [source.decouple_stage for source in sources] == [4, 4]
        with pytest.raises(RuntimeError, match="fuel line"):
            _ = parts.with_name("fuelLine")[0].fuel_lines_from
        tank = sources[0].resources
        assert (tank.names, tank.max("Oxidizer")) == (["LiquidFuel", "Oxidizer"], 220)
        assert center.Resources.density("SolidFuel") == 7.5


def test_an_unlit_limited_engine_and_a_wrong_label():
    tank = {"part": "FL-T400", "decouple_stage": -1}
    engine = {"part": "Terrier", "stage": 1, "thrust_limit": "50%"}
    scenario = rocket(["Mk1 pod", {"part": "TD-12", "stage": 0}, tank, engine], **IN_ORBIT)
    with served(scenario) as connect:
        vessel = connect().space_center.active_vessel
        (engine,) = vessel.parts.engines
        assert (engine.active, engine.has_fuel, vessel.specific_impulse) == (False, True, 0)
        assert (engine.available_thrust, engine.max_vacuum_thrust) == (30_000, 60_000)
        assert engine.propellant_ratios == pytest.approx({"LiquidFuel": 9 / 11, "Oxidizer": 1})
        assert (engine.part.decouple_stage, engine.part.parent.decouple_stage) == (0, -1)
        engine.active = True
        assert (vessel.available_thrust, vessel.specific_impulse) == (30_000, 345)


def test_a_second_connection_stages_within_the_held_tick_and_blocks_for_the_cooldown():
    with served(bundled("two-stage")) as connect:
        pilot, control = connect(), connect().space_center.active_vessel.control
        pilot.krpc.hold_tick()
        stager = threading.Thread(target=control.activate_next_stage, daemon=True)
        stager.start()
        wait_until(lambda: pilot.space_center.active_vessel.control.current_stage != 4)
        assert pilot.space_center.ut == 0
        tick(pilot, 28)
        stager.join(0.05)
        assert stager.is_alive()
        tick(pilot, 1)
        stager.join(TIMEOUT)
        assert not stager.is_alive()
        control.stage_lock = True
        with pytest.raises(RuntimeError, match="locked"):
            control.activate_next_stage()


def test_a_dropped_part_answers_until_it_is_out_of_range():
    with served(bundled("two-stage", pad=None, stages_fired=1, **IN_ORBIT)) as connect:
        center = connect().space_center
        vessel = center.active_vessel
        terrier, swivel = vessel.parts.engines
        (debris,) = vessel.control.activate_next_stage()
        assert (vessel.parts.engines, vessel.mass, debris.mass) == ([terrier], 3730, 8330)
        assert (swivel.active, swivel.has_fuel, swivel.part.vessel) == (True, True, debris)
        center.warp_to(5000)
        with pytest.raises(RuntimeError, match="not loaded"):
            _ = swivel.has_fuel


def test_after_a_crash_everything_aboard_is_gone():
    with served(rocket(UPPER_STAGE, flight={"height": 20, "vertical_speed": -100})) as connect:
        connection = connect()
        vessel = connection.space_center.active_vessel
        members = [(vessel, "mass"), (vessel.flight(), "pitch"), (vessel.orbit, "apoapsis")]
        members += [(vessel.control, "throttle"), (vessel.parts.engines[0], "has_fuel")]
        tick(connection, 20)
        for owner, name in members:
            with pytest.raises(Destroyed, match="hit the ground"):
                getattr(owner, name)
        assert connection.space_center.vessels == []


def test_nodes_come_from_the_scenario_but_not_in_a_career():
    with served(bundled("orbiter", nodes=[{"at": "10min", "normal": 30}])) as connect:
        (node,) = connect().space_center.active_vessel.control.nodes
        assert (node.time_to, node.delta_v) == (600, 30)
    with served(bundled("orbiter", career=True)) as connect:
        control = connect().space_center.active_vessel.control
        for call in (lambda: control.nodes, lambda: control.add_node(9), control.remove_nodes):
            with pytest.raises(RuntimeError, match="tracking station"):
                call()


def test_a_target_vessel_keeps_to_its_own_orbit():
    target = {"name": "Station", "orbit": {"altitude": "100km", "mean_anomaly": 60}}
    with served(bundled("orbiter", target=target, quirks={"packed_ahead": False})) as connect:
        center = connect().space_center
        center.warp_to(20)
        station = center.target_vessel
        assert (station.name, center.target_body) == ("Station", None)
        offset = station.position(center.active_vessel.orbital_reference_frame)
        assert offset == pytest.approx((350e3, 700e3 * math.sin(math.pi / 3), 0), abs=0.1)


def test_kerbin_from_the_mun():
    with served(bundled("orbiter", orbit={"body": "Mun", "altitude": 15e3}, target="Kerbin")) as to:
        center = to().space_center
        mun, kerbin = center.active_vessel.orbit.body, center.target_body
        expected = (-12e6 * math.cos(1.7), 0, -12e6 * math.sin(1.7))
        assert kerbin.position(mun.non_rotating_reference_frame) == pytest.approx(expected)
        around = math.hypot(*center.active_vessel.position(kerbin.reference_frame))
        assert around == pytest.approx(math.dist(expected, (215e3, 0, 0)))
