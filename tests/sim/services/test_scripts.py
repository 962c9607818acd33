"""What other people's scripts ask for, through whichever stock client is installed."""

import math
from importlib import metadata

import numpy as np
import pytest

from tests.sim.serving import tick
from tests.support import TIMEOUT, wait_until

VERSION = metadata.version("krpc")
IS_OLD = VERSION != "0.7.0"
MU, RADIUS = 3.5316e12, 600e3
STACK = [
    "Mk1-3 pod",
    "FL-T200",
    {"part": "Terrier", "stage": 0},
    {"part": "TD-12", "stage": 1},
    {"part": "Flea", "stage": 2},
]
PANELS = [
    {"part": "OKTO", "id": "core"},
    {"part": "SP-L", "beside": "core"},
    {"part": "OX-STAT", "beside": "core", "symmetry": 2},
]


def test_a_stage_has_its_parts_and_resources(start):
    vessel = start(vessel={"parts": STACK}).connect().space_center.active_vessel
    if IS_OLD:
        dropped, lit = vessel.parts.in_decouple_stage(1), vessel.parts.in_stage(0)
        held, kept = (
            vessel.resources_in_decouple_stage(1),
            vessel.resources_in_decouple_stage(-1, False),
        )
    else:
        dropped, lit = vessel.decouple_stage_at(1).parts, vessel.stage_at(0).parts
        held, kept = vessel.decouple_stage_at(1).resources(), vessel.stage_at(0).resources(False)
    assert [part.title for part in dropped + lit] == ["TD-12", "Flea", "Terrier"]
    assert [(each.name, each.amount) for each in held.all] == [("SolidFuel", 140)]
    assert (kept.amount("LiquidFuel"), kept.amount("SolidFuel")) == (90, 0)
    assert (vessel.crew_count, len(vessel.crew), vessel.recoverable) == (3, 3, False)


def test_a_module_acts_on_its_part(start):
    bench = start(vessel={"parts": STACK})
    parts = bench.connect().space_center.active_vessel.parts
    motor, decoupler = (parts.modules_with_name(n)[0] for n in ("ModuleEngines", "ModuleDecouple"))
    if IS_OLD:
        assert motor.events == ["Activate Engine"]
        motor.set_action_by_id("ActivateAction")
        motor.set_field_float("Thrust Limiter", 40)
        decoupler.trigger_event("Decouple")
        with pytest.raises(ValueError, match="Activate Engine"):
            motor.trigger_event("Activate Engine")
    else:
        motor.action_list[0].activated = True
        next(f for f in motor.field_list if f.name == "thrustPercentage").float_value = 40
        decoupler.event_list[0].trigger()
    assert bench.world.vessel.available_thrust == pytest.approx(24e3)
    assert len(bench.world.vessel.craft.parts) == 3


def test_an_event_fires_when_its_condition_holds(start):
    client = start(speed=20).connect()
    center, build = client.space_center, client.krpc.Expression
    ut, due = build.call(client.get_call(getattr, center, "ut")), center.ut + 5
    early = build.less_than(
        build.divide(ut, build.constant_double(2)), build.constant_double(due / 2)
    )
    event = client.krpc.add_event(build.not_(early))
    with event.condition:
        event.wait(TIMEOUT)
    assert due <= center.ut < due + 20 * TIMEOUT / 2
    if IS_OLD:
        with pytest.raises(RuntimeError, match="a double and a float"):
            build.less_than(ut, build.constant_float(1))
    with pytest.raises(ValueError, match="needs a condition"):
        client.krpc.add_event(ut)


def test_the_screen_keeps_what_a_client_puts_there_until_it_goes(start):
    bench = start(quirks={"player": [{"at": 0.1, "press": "Go"}]})
    client, screen = bench.connect(), bench.world.screen
    panel = client.ui.stock_canvas.add_panel()
    text, button = panel.add_text("a"), panel.add_button("Go")
    colour = (1, 0, 0) if IS_OLD else (1, 0, 0, 1)
    text.content, text.color, panel.rect_transform.size = "b", colour, (200, 100)
    client.ui.message("hello", color=colour)
    line = client.drawing.add_direction(
        (0, 2, 0), client.space_center.active_vessel.reference_frame
    )
    assert (screen.texts, list(screen.messages), line.end) == (["b"], ["hello"], (0, 20, 0))
    assert (text.color, button.clicked) == (colour, False)
    tick(client, 8)
    assert button.clicked
    client.close()
    wait_until(lambda: not screen.widgets)


def test_a_relative_frame_is_an_offset_in_its_parent(start):
    center = start().connect().space_center
    parent = center.bodies["Kerbin"].reference_frame
    quarter_about_z = (0, 0, math.sqrt(0.5), math.sqrt(0.5))
    frame = center.ReferenceFrame.create_relative(
        parent, (RADIUS, 0, 0), quarter_about_z, (0, 0, 3)
    )
    assert center.transform_position((5, 0, 0), frame, parent) == pytest.approx(
        (RADIUS, 5, 0), abs=1e-6
    )
    moving = center.transform_velocity((0, 0, 0), (0, 0, 0), frame, parent)
    assert moving == pytest.approx((0, 0, 3), abs=1e-9)


def test_the_orbit_helpers_agree_with_its_positions(start):
    orbit = {"body": "Kerbin", "periapsis": "100km", "apoapsis": "900km", "inclination": 20}
    center = start(orbit=orbit | {"argument_of_periapsis": 50}).connect().space_center
    own, mun = center.active_vessel.orbit, center.bodies["Mun"].orbit
    frame = own.body.non_rotating_reference_frame
    assert own.relative_inclination(mun) == pytest.approx(math.radians(20))
    assert own.true_anomaly_at_an(mun) == pytest.approx(math.radians(-50))
    ut = own.ut_at_true_anomaly(own.true_anomaly_at_an(mun))
    before, after = (own.position_at(ut + dt, frame)[1] for dt in (-0.01, 0.01))
    assert center.ut < ut < center.ut + own.period
    assert before < 0 < after
    assert own.true_anomaly_at_ut(ut) == pytest.approx(math.radians(-50))
    assert own.true_anomaly_at_radius(own.radius_at(ut)) == pytest.approx(math.radians(50))
    assert own.radius_at_true_anomaly(math.pi) == pytest.approx(1500e3)
    times = np.linspace(0, own.period, 60)
    gaps = [math.dist(own.position_at(t, frame), mun.position_at(t, frame)) for t in times]
    found = (
        own.distance_at_closest_approach(mun) if IS_OLD else own.next_closest_approach(mun).distance
    )
    assert min(gaps) - 5e3 < found <= min(gaps)


@pytest.mark.skipif(IS_OLD, reason="new in 0.7.0")
def test_an_orbit_that_a_client_makes_stays_at_its_epoch(start):
    centre = start().connect().space_center
    kerbin, epoch = centre.bodies["Kerbin"], centre.ut - 100
    orbit = centre.Orbit.create_from_orbital_elements(kerbin, 1e6, 0.2, 0, 0, 0, 0, epoch)
    assert (orbit.mean_anomaly, orbit.radius) == pytest.approx((0, 800e3))
    assert orbit.mean_anomaly_at_ut(epoch + 100) == pytest.approx(100 * math.sqrt(MU / 1e18))


@pytest.mark.skipif(IS_OLD, reason="new in 0.7.0")
def test_a_read_that_worked_is_refused_once_its_frame_is_removed(start):
    centre = start().connect().space_center
    vessel = centre.active_vessel
    frame = centre.ReferenceFrame.create_relative(vessel.reference_frame, position=(0, 5, 0))
    assert vessel.position(frame) == pytest.approx((0, -5, 0), abs=1e-6)
    frame.remove()
    with pytest.raises(ValueError, match="no ReferenceFrame"):
        vessel.position(frame)


@pytest.mark.skipif(IS_OLD, reason="new in 0.7.0")
def test_a_slider_keeps_its_value_within_its_ends(start):
    canvas = start().connect().ui.stock_canvas
    slider = canvas.add_slider()
    slider.max, slider.min = 20, 10
    assert slider.value == 10
    for name, number in (("value", 21), ("min", 30)):
        with pytest.raises(ValueError, match="slider"):
            setattr(slider, name, number)
    with pytest.raises(RuntimeError, match="cannot be removed"):
        canvas.remove()


def test_solar_panels_charge_in_the_sun_and_not_in_the_shadow(start):
    bench = start(vessel={"parts": PANELS}, attitude={"heading": 90, "pitch": 0, "roll": 90})
    vessel, world = bench.connect().space_center.active_vessel, bench.world
    folding, *fixed = vessel.parts.solar_panels
    with pytest.raises(RuntimeError):
        fixed[0].deployed = False
    world.step()
    assert (folding.deployed, folding.energy_flow) == (False, 0)
    vessel.control.solar_panels = True
    world.set_rails_warp_factor(3)
    flows, charges, lap = [], [], math.tau * math.sqrt((RADIUS + 100e3) ** 3 / MU)
    while world.ut < 100 + lap:
        world.step()
        if world.ut > 100:
            flows.append(world.vessel.craft.panels[0][1].flow)
            charges.append(world.vessel.craft.power.supply.amount)
    night = math.asin(RADIUS / (RADIUS + 100e3)) / math.pi
    assert flows.count(0) / len(flows) == pytest.approx(night, abs=0.005)
    assert 0 < max(flows) <= 1.6401
    assert (min(charges), max(charges)) == (0, 10)


def test_a_deployed_control_surface_turns_the_vessel(start):
    parts = [{"part": "Mk1 pod"}, {"part": "FL-T800", "id": "tank"}]
    parts.append({"part": "AV-R8", "beside": "tank", "symmetry": 4})
    rates = []
    for deployed, inverted in ((False, False), (True, False), (True, True)):
        flight = {"body": "Kerbin", "altitude": 3000, "vertical_speed": 150}
        bench = start(vessel={"parts": parts}, orbit=None, flight=flight, attitude={"pitch": 90})
        for fin in bench.connect().space_center.active_vessel.parts.control_surfaces:
            fin.deployed, fin.inverted, fin.authority_limiter = deployed, inverted, 0
        for _ in range(25):
            bench.world.step()
        rates.append(bench.world.vessel.rotation.rates[1])
    assert abs(rates[0]) < 0.01 < abs(rates[1])
    assert rates[2] == pytest.approx(-rates[1], rel=0.05)
