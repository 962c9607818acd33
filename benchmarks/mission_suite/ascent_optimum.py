"""The least delta-v in which a rocket could reach orbit, by a search that uses no flight code.

A point mass that turns and stages in no time flies east at full throttle, with the simulator's own
thrust, drag and lift. It is trimmed: what its wheels cannot hold of the air's torque is held by a
side force at its tail. Once its apoapsis is there it only makes up for drag, and at the top it is
given the rest as an impulse. The search is over its pitch, within the limits of the manual.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.optimize import differential_evolution

from autopilot.sim.celestial.atmosphere import ONE_ATMOSPHERE, Air
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from autopilot.vectors import ZERO
from mission_suite.flying import Keys

# The autopilot's own limits: in Pa, of √density × speed³, and the K below which a part is frail.
MOST_PRESSURE, MOST_HEATING, STURDY = 45e3, 3e8, 1200.0
MACH_STEP, MACHS, ANGLE_STEP, ANGLES = 0.1, 90, math.radians(3), 16
BURN_STEP, COAST_STEP, LONGEST_BURN = 1.0, 5.0, 400.0
KNOTS = (0.0, 5.0, 12.0, 22.0, 35.0, 50.0, 70.0, 95.0, 130.0, 180.0, 250.0)
"""The seconds at which the pitch is chosen."""
PRESSURES = np.linspace(0.0, 1.0, 6)


class Tables(NamedTuple):
    """One row for each tick at full throttle."""

    masses: np.ndarray
    thrusts: np.ndarray
    """At each of PRESSURES."""
    shapes: np.ndarray
    """Indexes `areas`."""
    frailties: np.ndarray
    """How many times over hypersonic heating counts, for the frailest part aboard."""
    areas: np.ndarray
    """By shape, Mach number and angle: the drag that the Reynolds factor scales, the rest, the
    lift, and the force at the tail that balances the air's torque, in the sense of the lift."""
    wheel_forces: np.ndarray
    """By shape: as much of that force as the wheels save."""


def widest_angle(pressure: np.ndarray) -> np.ndarray:
    """4° at 10 kPa, never under 2°, and with up to 2.5 times the load in thin air."""
    thinness = 10e3 / np.maximum(pressure, 1.0)
    return np.radians(4) * np.maximum(0.5, thinness * np.clip(thinness, 1.0, 2.5))


def _tail_lever(world: World) -> float:
    craft = world.vessel.craft
    return craft.balance.centre[1] - min(part.bottom for part in craft.parts)


def _areas(world: World) -> np.ndarray:
    craft, found = world.vessel.craft, np.zeros((4, MACHS, ANGLES))
    aero, lever = craft.aerodynamics, _tail_lever(world)
    for mach, angle in np.ndindex(MACHS, ANGLES):
        speed, way = 300 * max(mach * MACH_STEP, 0.01), angle * ANGLE_STEP
        motion, seen = (speed * math.sin(way), speed * math.cos(way), 0.0), []
        for flux in (1e-3, 100.0):
            aero.step(Air(1.0, flux / speed, 300.0, 250.0), motion, ZERO, ZERO, craft.balance, 1e-9)
            forces = np.linalg.norm([aero.drag, aero.lift], axis=1) / (flux * speed / 2)
            seen.append((aero.curves.reynolds.at(flux), *forces))
        trim = aero.torque[2] / lever / (flux * speed / 2)
        (high, thin, lift), (low, thick, _) = seen
        scaled = (thin - thick) / (high - low)
        found[:, mach, angle] = scaled, thick - low * scaled, lift, trim
    return found


def _tables(scenario: Keys) -> Tables:
    """From a burn in space, with the next stage fired whenever an engine runs dry."""
    in_space = {"pad": None, "orbit": {"altitude": 2e6}, "stages_fired": 1, "throttle": 1}
    world = World(Scenario.model_validate(scenario | in_space))
    vessel, rows, areas, wheels, stage = world.vessel, [], [], [], None
    while world.ut - world.start_ut < LONGEST_BURN:
        lit = [engine for engine in vessel.engines if engine.active]
        if not lit or any(engine.flameout or not engine.has_fuel for engine in lit):
            world.fire_stage()
            if vessel.current_stage:
                continue
        if stage != vessel.current_stage:
            stage, areas = vessel.current_stage, [*areas, _areas(world)]
            wheels.append(vessel.craft.wheel_torque / _tail_lever(world))
        thrusts = [vessel.craft.propulsion.available_thrust_at(each) for each in PRESSURES]
        frailest = min(STURDY, *(part.keys.skin_limit for part in vessel.craft.parts))
        rows.append((vessel.mass, len(areas) - 1, (STURDY / frailest) ** 2, *thrusts))
        world.step()
    table = np.array(rows)
    by_shape = np.stack(areas, axis=1), np.array(wheels)
    return Tables(table[:, 0], table[:, 3:], table[:, 1], table[:, 2], *by_shape)


class _Climb:
    """Flies many pitch programs at once, in the plane of the equator."""

    def __init__(self, scenario: Keys, altitude: float) -> None:
        vessel = World(Scenario.model_validate(scenario)).vessel
        self.body, self.start, self.tables = vessel.body, vessel.altitude, _tables(scenario)
        self.goal, self.heights = self.body.radius + altitude, np.linspace(0, 70e3, 701)
        self.air = np.array([self.body.atmosphere.at(h, vessel.warmth)[:3] for h in self.heights]).T
        self.fluxes = np.geomspace(1e-5, 1e4, 400)
        self.reynolds = [vessel.craft.aerodynamics.curves.reynolds.at(f) for f in self.fluxes]

    def rates(self, state, row, pitch=None):
        """Of radius, climb rate, level speed and delta-v; and the worst share of a limit.

        With no `pitch` it coasts.
        """
        tables = self.tables
        mass, shape, frailty = tables.masses[row], tables.shapes[row], tables.frailties[row]
        (radius, climb, level, _), body = state, self.body
        air = (np.interp(radius - body.radius, self.heights, each) for each in self.air)
        (static, density, sound), wind = air, level - body.rotation_speed * radius
        speed, path = np.hypot(climb, wind), np.arctan2(climb + 1e-6, wind)
        pressure = density * speed**2 / 2
        widest = np.minimum(widest_angle(pressure), math.pi)
        angle = 0 * path if pitch is None else np.clip(pitch - path, -widest, widest)
        cell = shape + 0 * path, speed / np.maximum(sound, 1) / MACH_STEP, abs(angle) / ANGLE_STEP
        scaled, rest, lift, trim = (
            map_coordinates(each, cell, order=1, mode="nearest") for each in self.tables.areas
        )
        drag = pressure * (scaled * np.interp(density * speed, self.fluxes, self.reynolds) + rest)
        thrust = spent = drag
        if pitch is not None:
            thrusts = tables.thrusts[row]
            thrust, spent = np.interp(static / ONE_ATMOSPHERE, PRESSURES, thrusts), thrusts[0]
        along = (thrust * np.cos(angle) - drag) / mass
        wheels, trim = tables.wheel_forces[np.int_(shape)], pressure * trim
        sideways = pressure * lift + trim - np.clip(trim, -wheels, wheels)
        across = (thrust * np.sin(angle) + sideways * np.sign(angle)) / mass
        upward = (
            along * np.sin(path) + across * np.cos(path) + (level**2 - body.mu / radius) / radius
        )
        onward = along * np.cos(path) - across * np.sin(path) - climb * level / radius
        hypersonic = np.clip((cell[1] * MACH_STEP - 2) / 3, 0.0, 1.0) ** 3
        heating = np.sqrt(density) * speed**3 * np.maximum(hypersonic * frailty, 1.0)
        load = np.maximum(pressure / MOST_PRESSURE, heating / MOST_HEATING)
        return np.array([climb, upward, onward, spent / mass + 0 * climb]), load

    def stepped(self, state, dt, *how):
        first, load = self.rates(state, *how)
        return state + dt * self.rates(state + dt / 2 * first, *how)[0], load

    def to_spare(self, state):
        """The energy that a coast would have left at the orbit's height."""
        (radius, climb, level, _), mu = state, self.body.mu
        kinetic = climb**2 + level**2 * (1 - (radius / self.goal) ** 2)
        return kinetic - 2 * mu * (1 / radius - 1 / self.goal)

    def cost(self, turns: np.ndarray) -> np.ndarray:
        """`turns` has a column for each program: how far the nose comes down from knot to knot."""
        body, count = self.body, turns.shape[1]
        pitches = math.pi / 2 - np.cumsum(np.vstack([np.zeros(count), turns]), axis=0)
        radius = body.radius + self.start
        state = np.tile([[radius], [0.0], [body.rotation_speed * radius], [0.0]], count)
        rows, worst = np.full(count, -1), np.zeros(count)
        for time in np.arange(BURN_STEP / 2, LONGEST_BURN - BURN_STEP, BURN_STEP):
            row, knot = round(time / TICK), np.interp(time, KNOTS, range(len(KNOTS)))
            below = min(int(knot), len(KNOTS) - 2)
            pitch = pitches[below] + (knot - below) * (pitches[below + 1] - pitches[below])
            (after, load), burns = self.stepped(state, BURN_STEP, row, pitch), rows < 0
            before, then = self.to_spare(state), self.to_spare(after)
            share = np.where(then > 0, before / np.minimum(before - then, -1e-9), 1.0)
            state = np.where(burns, state + share * (after - state), state)
            worst = np.where(burns, np.maximum(worst, load), worst)
            rows[burns & ((then > 0) | (state[0] < radius - 1))] = row
            if rows.min() >= 0:
                break
        has_failed = abs(self.to_spare(state)) > 1e4
        momentum, top = state[0] * state[2], body.radius + body.atmosphere_depth
        for _ in range(200):
            if not (is_low := (state[0] < top) & ~has_failed).any():
                break
            after, load = self.stepped(state, COAST_STEP, rows)
            state, worst = np.where(is_low, after, state), np.maximum(worst, load * is_low)
        delta_v = state[3] + math.sqrt(body.mu / self.goal) - momentum / self.goal
        return delta_v * np.maximum(worst, 1.0) + has_failed * (1e4 - momentum / self.goal)


def least_delta_v(scenario: Keys, altitude: float) -> float:
    """At vacuum thrust."""
    found = differential_evolution(
        _Climb(scenario, altitude).cost,
        [(-0.1, 0.4)] * (len(KNOTS) - 1),
        popsize=15,
        maxiter=120,
        tol=1e-4,
        seed=0,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return float(found.fun)
