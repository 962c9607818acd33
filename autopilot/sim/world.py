"""Everything that is simulated, with no sockets: build it from a scenario and step it."""

import math

from autopilot.orbits.kepler import Elements
from autopilot.sim.angles import attitude_from_degrees
from autopilot.sim.bodies import BODIES, Body
from autopilot.sim.controls import Controls
from autopilot.sim.reference_frames import vessel_surface
from autopilot.sim.rotation import TICK, RotatingBody
from autopilot.sim.scenario import Orbit, Scenario
from autopilot.sim.vessel import Vessel
from autopilot.vectors import scale


class World:
    def __init__(self, scenario: Scenario) -> None:
        self.ut = 0.0
        self.ticks = 0
        self.paused = False
        self.bodies = BODIES
        self.vessel = _starting_vessel(scenario)

    def step(self) -> None:
        """One physics tick, unless the game is paused."""
        if self.paused:
            return
        self.vessel.step(TICK)
        self.ut += TICK
        self.ticks += 1


def _starting_vessel(scenario: Scenario) -> Vessel:
    craft, start = scenario.vessel, scenario.attitude
    switches_on = [name for name, is_on in scenario.switches if is_on]
    body = BODIES[scenario.orbit.body]
    vessel = Vessel(
        name=craft.name,
        mass=craft.mass,
        max_thrust=craft.thrust,
        rotation=RotatingBody(craft.inertia.triple(), craft.wheel_torque.triple()),
        controls=Controls(scenario.command_delay, scenario.throttle, switches_on),
        body=body,
    )
    vessel.place_in_orbit(body, _elements(body, scenario.orbit))
    on_navball = attitude_from_degrees(start.pitch, start.heading, start.roll)
    vessel.set_attitude(vessel_surface(vessel, 0.0).rotation_to_world(on_navball))
    # The file's rates are as the pilot feels them, which is against the vessel's axes.
    vessel.rotation.rates = scale(scenario.rates.triple(), -math.radians(1))
    return vessel


def _elements(body: Body, orbit: Orbit) -> Elements:
    low, high = (body.radius + altitude for altitude in orbit.apsis_altitudes())
    return Elements(
        semi_major_axis=(low + high) / 2,
        eccentricity=(high - low) / (high + low),
        inclination=math.radians(orbit.inclination),
        ascending_node=math.radians(orbit.ascending_node),
        argument_of_periapsis=math.radians(orbit.argument_of_periapsis),
        mean_anomaly=math.radians(orbit.mean_anomaly),
    )
