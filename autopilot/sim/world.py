"""Everything that is simulated, with no sockets: build it from a scenario and step it."""

import math
import time
from collections import deque
from collections.abc import Callable

from autopilot.orbits.kepler import Elements
from autopilot.sim.angles import attitude_from_degrees
from autopilot.sim.bodies import BODIES, Body
from autopilot.sim.controls import Controls
from autopilot.sim.quirks.gimbal import Gimbal
from autopilot.sim.quirks.keys import Change, OutsideTorque, Pause, Quirks
from autopilot.sim.quirks.sensing import Sensors
from autopilot.sim.reference_frames import vessel_surface
from autopilot.sim.rotation import TICK, RotatingBody
from autopilot.sim.scenario import Orbit, Scenario
from autopilot.sim.vessel import Vessel
from autopilot.vectors import scale

# Game time is a sum of rounded ticks.
_TIME_SLACK = 1e-6


class World:
    def __init__(
        self, scenario: Scenario, wall_clock: Callable[[], float] = time.monotonic
    ) -> None:
        quirks = scenario.quirks
        self.ut = 0.0
        self.ticks = 0
        self.paused = False
        self.physics_warp = quirks.physics_warp
        """The length of a tick over its usual length."""
        self.tick_dropped = False
        """This tick's state is not to be streamed."""
        self.bodies = BODIES
        self.vessel = _starting_vessel(scenario)
        self._wall_clock = wall_clock
        self._pause_left: float | None = None
        self._resume_at = math.inf
        self._dropped_share, self._drop_dice = quirks.dropped_ticks, quirks.dice("dropped ticks")
        events = (*quirks.changes, quirks.outside_torque, quirks.pause)
        self._events = deque(sorted(filter(None, events), key=lambda event: event.at))
        self._start_events()

    def set_paused(self, paused: bool) -> None:
        """Also takes over from a pause that the scenario began."""
        self.paused, self._pause_left, self._resume_at = paused, None, math.inf

    def step(self) -> None:
        """One physics tick, unless the game is paused."""
        if self.paused:
            self.tick_dropped = False  # a paused game goes on offering its streams
            if not self._pause_is_over():
                return
            self.set_paused(False)
        dt = TICK * self.physics_warp
        self.vessel.step(dt)
        self.ut += dt
        self.ticks += 1
        if self._dropped_share:
            self.tick_dropped = self._drop_dice.random() < self._dropped_share
        self._start_events()

    def _start_events(self) -> None:
        while self._events and self._events[0].at <= self.ut + _TIME_SLACK:
            event = self._events.popleft()
            if isinstance(event, Pause):
                self.paused, self._pause_left = True, event.duration
            elif isinstance(event, OutsideTorque):
                self.vessel.outside_torque = scale(event.triple(), -1.0)
            else:
                _change(self.vessel, event)

    def _pause_is_over(self) -> bool:
        # Timed from the first step refused, so that even the shortest pause acts alike every run.
        if self._pause_left is not None:
            self._resume_at, self._pause_left = self._wall_clock() + self._pause_left, None
            return False
        return self._wall_clock() >= self._resume_at


def _change(vessel: Vessel, change: Change) -> None:
    """The rates carry over, as they do when a stage drops away."""
    if change.inertia is not None:
        vessel.rotation.inertia = change.inertia.triple()
    if change.wheel_torque is not None:
        vessel.rotation.wheel_torque = change.wheel_torque.triple()
    if change.gimbal_torque is not None and vessel.gimbal is not None:
        vessel.gimbal.full_torque = change.gimbal_torque.triple()


def _fit_quirks(vessel: Vessel, quirks: Quirks) -> None:
    vessel.rotation.torque_factor = quirks.torque_factor.triple()
    if quirks.gimbal is not None:
        vessel.gimbal = Gimbal(quirks.gimbal.torque.triple(), quirks.gimbal.response_speed)
    if quirks.bending is not None or quirks.rate_noise:
        vessel.sensors = Sensors(quirks)
    if quirks.command_jitter:
        vessel.controls.add_jitter(quirks.command_jitter, quirks.dice("command jitter"))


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
    _fit_quirks(vessel, scenario.quirks)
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
