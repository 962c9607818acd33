import math

import pytest

from autopilot.sim.celestial import air_curves
from autopilot.sim.scenario import load_scenario
from autopilot.sim.world import World
from recordings import air_table
from tests.sim.rockets import rocket, run

TWO_STAGE = [keys.model_dump(exclude_none=True) for keys in load_scenario("two-stage").vessel.parts]


def climbing(parts, pitch, speed=300, **vessel):
    flight = {"altitude": 5000, "vertical_speed": speed}
    return World(rocket(parts, vessel, flight=flight, attitude={"pitch": pitch}))


def test_the_air_is_the_games():
    assert [residual.name for residual in air_table() if abs(residual.worst) > 2e-4] == []
    assert air_curves.KERBIN.at(0).sound_speed == pytest.approx(353, abs=0.5)
    assert air_curves.KERBIN.at(525.83, warmth=1).density == pytest.approx(1.053965, rel=1e-3)
    assert air_curves.DUNA.at(0).density == pytest.approx(6755 * 0.043 / (8.31447 * (233 + 29)))


@pytest.mark.parametrize(("parts", "sign"), [(TWO_STAGE, -1), (TWO_STAGE[:-1], 1)])
def test_fins_turn_a_rocket_into_the_wind_and_without_them_it_turns_away(parts, sign):
    world = climbing(parts, 85, speed=600)
    world.step()
    assert sign * world.vessel.craft.aerodynamics.torque[0] > 1000


def test_own_figures_give_their_drag_lift_and_torque():
    aero = {"drag": {0: 1, 2: 3}, "side_drag": 0, "lift": 10, "stability": -20}
    world = climbing(TWO_STAGE, 88, speed=100, aero=aero)
    vessel, angle = world.vessel, math.radians(2)
    pressure, mach = 0.60758 * 100**2 / 2, 100 / math.sqrt(1.4 * 45_625 / 0.60758)
    assert vessel.dynamic_pressure == pytest.approx(pressure, rel=1e-4)
    world.step()
    air = vessel.craft.aerodynamics
    assert math.hypot(*air.drag) == pytest.approx(pressure * (1 + mach), rel=2e-3)
    # The nose is below the wind, so the lift is toward the belly and the nose drops further.
    assert air.lift[2] == pytest.approx(pressure * 10 * angle, rel=2e-3)
    assert air.torque[0] == pytest.approx(pressure * 20 * angle, rel=2e-3)


def test_own_figures_end_with_their_stage():
    world = climbing(TWO_STAGE, 90, aero={"drag": 50, "until_stage": 3})
    world.step()
    before = math.hypot(*world.vessel.craft.aerodynamics.drag)
    world.activate_next_stage()
    world.step()
    assert before / math.hypot(*world.vessel.craft.aerodynamics.drag) > 50


def test_a_blunt_nose_peaks_through_mach_one_and_a_pointed_one_does_not():
    def area(parts, speed):
        world = climbing(parts, 90, speed)
        pressure = world.vessel.dynamic_pressure
        world.step()
        return math.hypot(*world.vessel.craft.aerodynamics.drag) / pressure

    pointed, blunt = ["Mk1 pod", "FL-T800"], ["FL-T800", "Mk1 pod"]
    assert area(pointed, 360) < area(pointed, 150) / 2
    assert area(blunt, 360) > area(blunt, 150) * 2


def test_moving_fins_are_slow_and_overstate_their_torque_by_their_lever():
    world = climbing(
        [*TWO_STAGE[:-1], {"part": "AV-R8", "beside": "core", "symmetry": 4, "height": 0}], 90
    )
    vessel = world.vessel
    vessel.controls.set_axis("pitch", 1)
    run(world, 0.3)  # 7.5° of 15°
    assert vessel.rotation.rates[0] < 0
    (fin, *_) = (part for part in vessel.craft.parts if part.keys.kind == "fin")
    lever = vessel.craft.balance.centre[1] - fin.centre[1]
    assert lever > 3
    true_torque = 2 * vessel.craft.aerodynamics.steering[0]
    assert vessel.control_surface_torque[0] == pytest.approx(true_torque * lever, rel=0.02)
