"""The least fuel that a booster's return could take, by a search that uses none of the flight code.

A point mass that turns in no time flies in the simulator's own air, with its true drag. It boosts
back at once along a straight line, falls tail first, and lands at full thrust. The search is over
the boost's direction and length, and the moment at which the landing burn is lit.
"""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from autopilot.sim.celestial.atmosphere import ONE_ATMOSPHERE
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from autopilot.vectors import ZERO
from mission_suite.bodies import PAD
from mission_suite.flying import Keys

PAD_HEIGHT = 72.4
# The landing burn ends at this speed.
LAST_SPEED = 1.0


class _Booster:
    """In the simulator's own axes, which do not turn."""

    def __init__(self, scenario: Keys) -> None:
        self.world = World(Scenario.model_validate(scenario))
        self.vessel = vessel = self.world.vessel
        self.body, self.spin = vessel.body, np.array(vessel.body.spin)
        propulsion = vessel.craft.propulsion
        self.thrusts = [propulsion.available_thrust_at(pressure) for pressure in (0.0, 1.0)]
        self.flow = self.thrusts[0] / (9.80665 * vessel.engines[0].isp.at(0.0))

    def airspeed(self, state: np.ndarray) -> np.ndarray:
        return state[3:6] - self.body.ground_velocity(tuple(state[:3]))

    def rates(self, _: float, state: np.ndarray, thrust_way: np.ndarray | str | None) -> np.ndarray:
        craft, position, mass = self.vessel.craft, state[:3], state[6]
        wind, altitude = self.airspeed(state), np.linalg.norm(position) - self.body.radius
        speed, push, pressure = np.linalg.norm(wind), np.zeros(3), 0.0
        if altitude < self.body.atmosphere_depth:
            air = self.body.atmosphere.at(max(altitude, 0.0), self.vessel.warmth)
            craft.aerodynamics.step(air, (0.0, -speed, 0.0), ZERO, ZERO, craft.balance, 1e-9)
            push, pressure = -wind / speed * craft.aerodynamics.force[1], air.pressure
        if thrust_way is not None:
            vacuum, sea_level = self.thrusts
            way = -wind / speed if isinstance(thrust_way, str) else thrust_way
            push = push + way * (vacuum + (sea_level - vacuum) * pressure / ONE_ATMOSPHERE)
        acceleration = np.array(self.body.gravity(tuple(position))) + push / mass
        return np.array([*state[3:6], *acceleration, -self.flow * (thrust_way is not None)])

    def flown(self, boost: np.ndarray, lit_at: float) -> tuple[float, np.ndarray]:
        """The fuel, and the stop from the pad. `boost` is in seconds, and `lit_at` is a height."""

        def is_lit(_: float, state: np.ndarray, __: object) -> float:
            return np.linalg.norm(state[:3]) - self.body.radius - lit_at

        def has_stopped(_: float, state: np.ndarray, __: object) -> float:
            return np.linalg.norm(self.airspeed(state)) - LAST_SPEED

        for event in (is_lit, has_stopped):
            event.terminal, event.direction = True, -1
        vessel, seconds, time = self.vessel, np.linalg.norm(boost), self.world.ut
        state = np.array([*vessel.position, *vessel.velocity, vessel.mass])
        for span, way, end in (
            (seconds, boost / seconds, None),
            (1000, None, is_lit),
            (200, "against the air", has_stopped),
        ):
            found = solve_ivp(
                self.rates,
                (0, span),
                state,
                events=end,
                args=(way,),
                rtol=1e-8,
                atol=1e-4,
                max_step=5,
            )
            state, time = found.y[:, -1], time + found.t[-1]
        pad = self.body.position_at(*map(math.radians, PAD.values()), PAD_HEIGHT, time)
        return vessel.mass - state[6], state[:3] - pad


def least_fuel(scenario: Keys) -> float:
    """In kg. Infinite if the search does not reach the pad."""
    booster, memory = _Booster(scenario), {}
    start = np.array([*booster.vessel.position, *booster.vessel.velocity])
    up, wind = start[:3] / np.linalg.norm(start[:3]), booster.airspeed(start)
    level = wind - up * (wind @ up)

    def flown(values: np.ndarray) -> tuple[float, np.ndarray]:
        if (key := tuple(values)) not in memory:
            memory[key] = booster.flown(values[:3], 1000 * values[3])
        return memory[key]

    guess = -1.3 * level * booster.vessel.mass / booster.thrusts[0]
    found = minimize(
        lambda values: flown(values)[0] / 1000,
        np.array([*guess, 5.0]),
        method="SLSQP",
        bounds=[(None, None)] * 3 + [(0.2, 25.0)],
        constraints={"type": "eq", "fun": lambda values: flown(values)[1] / 1000},
        options={"eps": 5e-3, "ftol": 1e-3, "maxiter": 30},
    )
    fuel, miss = flown(found.x)
    return fuel if np.linalg.norm(miss) < 20 else math.inf
