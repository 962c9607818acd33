"""The autopilot's own use of physics warp, judged by the simulator's state."""

from mission_suite.flying import fly_steps, scenario_keys

NODE = {"nodes": [{"at": 40, "prograde": 300}]}
FALLING = {"vessel": {"parts": [{"part": "Mk16", "stage": 0}, "Mk1 pod"]}, "terrain": {"flat": 0}}
FALLING["flight"] = {"body": "Kerbin", "altitude": 3000, "vertical_speed": -100}


def rate_and_thrust(world):
    return (1 if world.on_rails else world.warp_rate), world.vessel.thrust


def test_a_long_burn_is_hurried_and_ends_at_1x_as_exactly():
    flight = fly_steps(scenario_keys("orbiter", **NODE), ["execute_node"], rate_and_thrust)
    burning = [rate for rate, thrust in flight.samples if thrust]
    assert (burning[0], max(burning), set(burning[-25:])) == (1, 4, {1})
    assert flight.node_left < 0.02


def test_a_mission_can_switch_it_off():
    scenario = scenario_keys("orbiter", **NODE)
    flight = fly_steps(scenario, ["execute_node"], rate_and_thrust, physics_warp=False)
    assert (flight.status, {rate for rate, _ in flight.samples}) == ("completed", {1})


def test_a_player_who_slows_it_is_not_overruled():
    scenario = scenario_keys("orbiter", **NODE, quirks={"player": [{"at": 38, "physics_warp": 1}]})
    flight = fly_steps(scenario, ["execute_node"], lambda world: (world.ut, world.warp_rate))
    assert max(rate for ut, rate in flight.samples if 33 < ut < 38) > 2
    assert max(rate for ut, rate in flight.samples if ut > 39.5) == 1


def test_a_float_is_hurried_but_not_the_canopys_filling_or_the_touchdown():
    def sample(world):
        return world.warp_rate, world.vessel.felt_acceleration, world.vessel.surface_altitude

    flight = fly_steps(FALLING, ["reenter"], sample)
    assert (flight.status, flight.intact) == ("completed", True)
    assert max(rate for rate, _, _ in flight.samples) == 4
    assert {rate for rate, felt, height in flight.samples if felt > 20 or height < 15} == {1}
