"""Flies a mission on the simulator's physics, and measures it from the simulator's true state."""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autopilot import vectors
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import fly
from autopilot.flight.pilot import Tick
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import Mission, resumed
from autopilot.mission.tasks import attitude_settings, mission_orders, mission_steps, needs_of
from autopilot.sim.craft.parts import Canopy
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.world import World

Keys = dict[str, Any]
# Within this height of the ground, a climb under thrust is counted.
NEAR_THE_GROUND = 2000.0


def scenario_keys(name: str, **changes: Any) -> Keys:
    return load_scenario(name).model_dump(by_alias=True, exclude_unset=True) | changes


@dataclass
class Flight:
    status: str = ""
    reason: str = ""
    notes: list[str] = field(default_factory=list)
    events: list[tuple[float, str]] = field(default_factory=list)
    """The simulator's own, with their game times."""
    ignitions: list[tuple[float, int]] = field(default_factory=list)
    """The time and the stage, each time that thrust begins."""
    periapsis: float = math.nan
    apoapsis: float = math.nan
    inclination_deg: float = math.nan
    delta_v: float = 0.0
    """Spent, at vacuum thrust."""
    mass_lost: float = 0.0
    node_left: float = math.nan
    body: str = ""
    touchdown: Any = None
    """The simulator's record of the first contact."""
    intact: bool = True
    climb: float = 0.0
    """The fastest that the vessel rose under thrust, near the ground, before it touched down."""
    climb_under_canopies: float = 0.0
    samples: list[Any] = field(default_factory=list)
    said_at: list[float] = field(default_factory=list)
    """The game seconds into the flight of each note."""
    world: Any = None
    """Only for a flight that was served: it does not pass between processes."""

    def time_of(self, words: str) -> float:
        """Of the first note that has them."""
        return next(t for t, note in zip(self.said_at, self.notes, strict=True) if words in note)

    def apsis_error(self, altitude: float) -> float:
        if self.status != "completed":
            return math.inf
        return max(abs(self.apoapsis - altitude), abs(self.periapsis - altitude))


class _Witness:
    def __init__(self, world: World, sample: Callable[[World], Any] | None) -> None:
        self.flight = Flight()
        self._world, self._sample, self._burning = world, sample, False

    def on_event(self, game_seconds: float, text: str) -> None:
        self.flight.notes.append(text)
        self.flight.said_at.append(game_seconds)

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        vessel = self._world.vessel
        if vessel.thrust > 0 and not self._burning:
            self.flight.ignitions.append((self._world.ut, vessel.current_stage))
        self._burning = vessel.thrust > 0
        if self._burning and not vessel.touchdown and _height(vessel) < NEAR_THE_GROUND:
            rise = vertical_speed(vessel)
            self.flight.climb = max(self.flight.climb, rise)
            if any(part.canopy in (Canopy.HALF_OPEN, Canopy.OPEN) for part in vessel.craft.parts):
                self.flight.climb_under_canopies = max(self.flight.climb_under_canopies, rise)
        if self._sample:
            self.flight.samples.append(self._sample(self._world))


def fly_steps(
    scenario: Keys | World,
    steps: Sequence[Any],
    sample: Callable[[World], Any] | None = None,
    until: Callable[[World], bool] = lambda _: False,
    served: bool = False,
    speed: float | None = None,
    force: bool = False,
    first_step: int = 1,
    **keys: Any,
) -> Flight:
    """`sample` is taken of the world on every tick, and `until` can end the flight early.

    A flight that is `served` goes through kRPC: in lockstep, or against a clock at `speed`.
    """
    mission = resumed(Mission.model_validate({"steps": list(steps), **keys}), str(first_step))
    flown = mission_steps(mission)
    start = scenario if isinstance(scenario, World) else Scenario.model_validate(scenario)
    with contextlib.ExitStack() as stack:
        if served:
            server = stack.enter_context(simulator_thread(start, speed))
            endpoint = Endpoint("127.0.0.1", server.rpc_port, server.stream_port)
            world, link = server.world, open_link(endpoint, speed is None, needs_of(flown))
        else:
            link = DirectLink(start, with_craft=True)
            world = link.world
        witness, node = _Witness(world, sample), next(iter(world.plan.nodes), None)
        settings, mass = attitude_settings(mission.controller), world.vessel.mass
        outcome = fly(
            flown, settings, link, [witness], lambda: until(world), mission_orders(mission, force)
        )

    flight, vessel = witness.flight, world.vessel
    flight.world = world if served else None
    flight.status, flight.reason = outcome.status, outcome.reason
    flight.events, flight.delta_v = vessel.events, vessel.spent_delta_v
    flight.mass_lost = mass - vessel.mass
    flight.body, flight.touchdown = vessel.body.name, vessel.touchdown
    flight.intact = not (vessel.destroyed or vessel.tipped)
    if node is not None:
        flight.node_left = math.hypot(*node.remaining_burn(world.ut))
    flight.periapsis, flight.apoapsis, flight.inclination_deg = shape_of(vessel)
    return flight


def _height(vessel: Vessel) -> float:
    return vessel.surface_altitude if vessel.body.atmosphere_depth else vessel.bedrock_altitude


def vertical_speed(vessel: Vessel) -> float:
    return vectors.dot(vectors.unit(vessel.position), vessel.velocity)


def budget_in(notes: Sequence[str]) -> float | None:
    """The delta-v of the first budget that they announce."""
    told = (note.split()[2] for note in notes if note.startswith("budget: about "))
    return next(map(float, told), None)


def shape_of(vessel: Vessel) -> tuple[float, float, float]:
    """The altitudes of the periapsis and the apoapsis, and the inclination in degrees."""
    mu, position, velocity = vessel.body.mu, np.array(vessel.position), np.array(vessel.velocity)
    normal = np.cross(velocity, position)  # the game's axes are left-handed, with y north
    energy = velocity @ velocity / 2 - mu / np.linalg.norm(position)
    eccentricity = math.sqrt(max(0.0, 1 + 2 * energy * (normal @ normal) / mu**2))
    periapsis, apoapsis = (
        float(-mu / (2 * energy) * (1 + sign * eccentricity) - vessel.body.radius)
        for sign in (-1, 1)
    )
    return (
        periapsis,
        apoapsis,
        math.degrees(math.atan2(math.hypot(normal[0], normal[2]), normal[1])),
    )
