"""Flies a trial, and judges it by the simulator's state alone."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario.faults import FaultKeys
from autopilot.sim.world import World
from campaign_suite.journeys import PLACES
from campaign_suite.trials import Trial
from mission_suite.bodies import ground_distance
from mission_suite.flying import Flight, Keys, budget_in, fly_steps, shape_of, vertical_speed

# A flight that takes a player longer than this is too slow, unless it announced the wait.
LONGEST_MINUTES = 60.0
# Announced or not, it is stopped after this many ticks.
MOST_TICKS = 4 * LONGEST_MINUTES * 60 / TICK
PLACE_TOLERANCE = 50.0
# Further from the vertical than this, a vessel is not upright.
UPRIGHT = math.radians(60)
# A player whose physics warp was stopped tries again after these seconds, but not above these
# dynamic pressures.
PATIENCE, THICK_UNDER_THRUST, THICK_IN_A_COAST = 45.0, 4000.0, 500.0
# An outage dooms a powered flight that it leaves within this many seconds of the ground, and a
# vessel that it leaves unsteered at this dynamic pressure, with no parachute or entering this fast.
DOOMED_SECONDS, DOOMED_PRESSURE, DOOMED_SPEED = 10.0, 5000.0, 1500.0


class Result(NamedTuple):
    verdict: str
    """In capitals if something went wrong."""
    why: str
    was_safe: bool
    is_doomed: bool
    minutes: float
    cpu_seconds: float
    notes: list[str]
    budget_error: float | None = None
    """As a share of the delta-v that was flown, where all of the mission had been foreseen."""

    @property
    def is_harmed(self) -> bool:
        return self.verdict in ("LOST", "ENDANGERED")

    @property
    def has_internal_error(self) -> bool:
        return "internal error" in self.why


class _Player:
    """Uses physics warp, meets with the fault, and sees how the flight began."""

    def __init__(self, trial: Trial) -> None:
        self.ticks, self.is_doomed, self.before = 0, False, {}
        self.has_stopped = False
        """Whether the player has pressed Ctrl-C, to resume a moment later."""
        self.world: World
        self._trial, self._fault_ends = trial, -math.inf
        self._asked, self._patient_until = 1, -math.inf

    def __call__(self, world: World) -> None:
        fault = self._trial.fault
        if not self.ticks:
            self.world, self.before = world, observe(world)
        self.ticks += 1
        self._hurry(world)
        if -math.inf < self._fault_ends <= world.ut:  # a stick that was left over may have upset it
            self._fault_ends = -math.inf
            self.is_doomed |= _is_about_to_hit(world)
        if fault and self.ticks == fault["tick"]:
            keys = {"at": 0, "kind": fault["kind"], "duration": fault["duration"]}
            self.has_stopped = fault["kind"] == "resume"
            if not self.has_stopped:
                world.faults.start_now(FaultKeys.model_validate(keys))
            is_wall_time = fault["kind"] in ("drop_link", "silence")
            self._fault_ends = world.ut + fault["duration"] * (
                world.warp_rate if is_wall_time else 1
            )
            self.is_doomed = _dooms(world, self._fault_ends - world.ut, self.has_stopped)

    def has_crashed_helpless(self) -> bool:
        """Before the link or the control was back."""
        fault, world = self._trial.fault, self.world
        is_out = fault and fault["kind"] != "no_charge" and world.ut <= self._fault_ends
        return bool(is_out and world.vessel.destroyed)

    def _hurry(self, world: World) -> None:
        """Where the autopilot has stopped the warp, the player waits, and for thinner air too."""
        vessel, warp = world.vessel, world.warp
        if self._trial.habit == (1, 1):  # it is left to the autopilot
            return
        if world.on_rails or warp.is_ramping:
            self._asked = 1 if world.on_rails else self._asked
            return
        if warp.rate == 1 < self._asked:
            self._asked, self._patient_until = 1, world.ut + PATIENCE
        rate = self._trial.habit[vessel.thrust > 0]
        is_thick = vessel.dynamic_pressure > (
            THICK_UNDER_THRUST if vessel.thrust else THICK_IN_A_COAST
        )
        is_thick &= not vessel.craft.parachutes.in_use
        is_overruled = warp.rate == 1 and (is_thick or world.ut < self._patient_until)
        if warp.rate != rate and not is_overruled:
            self._asked = rate
            warp.request_physics(rate - 1)


def _dooms(world: World, seconds: float, cuts_thrust: bool) -> bool:
    vessel = world.vessel
    if vessel.landed:
        return False
    if world.on_rails:  # the warp goes on, and may carry it all the way down
        path, floor = vessel.path(world.ut), PLACES[vessel.body.name].floor
        return path.time_above(floor, seconds) < seconds
    sink = -vertical_speed(vessel)
    span, gravity = seconds + DOOMED_SECONDS, PLACES[vessel.body.name].gravity
    fall = sink * span + gravity * seconds**2 / 2
    if not vessel.body.atmosphere_depth:
        return vessel.bedrock_altitude < fall
    if (
        cuts_thrust
        and vessel.thrust
        and vessel.surface_altitude < fall + gravity * seconds * DOOMED_SECONDS
    ):
        return True
    has_parachute = any(part.keys.kind == "parachute" for part in vessel.craft.parts)
    is_hot = math.hypot(*vessel.surface_velocity) > DOOMED_SPEED and not vessel.thrust
    return vessel.dynamic_pressure > DOOMED_PRESSURE and (is_hot or not has_parachute)


def _is_about_to_hit(world: World) -> bool:
    """Under power, and too far over for that to hold it up."""
    vessel = world.vessel
    sink = -vertical_speed(vessel)
    is_over = vectors.angle_between(vessel.nose, vessel.position) > UPRIGHT
    return bool(vessel.thrust) and is_over and vessel.surface_altitude < sink * DOOMED_SECONDS


def observe(world: World) -> Keys:
    vessel = world.vessel
    periapsis, apoapsis, inclination = shape_of(vessel)
    axis = vessel.body.radius + (periapsis + apoapsis) / 2
    floor = PLACES[vessel.body.name].floor
    return {
        "body": vessel.body.name,
        "grounded": vessel.landed,
        "upright": vectors.angle_between(vessel.nose, vessel.position) < UPRIGHT,
        "lasting": periapsis > floor
        and 0 < apoapsis < vessel.body.sphere_of_influence - vessel.body.radius,
        "periapsis": periapsis,
        "apoapsis": apoapsis,
        "inclination": inclination,
        "place": vessel.place_degrees,
        "mass": vessel.mass,
        "stage": vessel.current_stage,
        "period": math.tau * math.sqrt(abs(axis) ** 3 / vessel.body.mu),
        "dockings": sum(text.startswith("docked") for _, text in vessel.events),
        "collisions": sum(text.startswith("collision") for _, text in vessel.events),
    } | _against_the_other(world)


def _against_the_other(world: World) -> Keys:
    """Two that have docked are no way apart."""
    vessel = world.vessel
    other = next((each for each in world.bystanders if not each.destroyed), vessel)
    normals = (vectors.cross(each.position, each.velocity) for each in (vessel, other))
    return {
        "apart": math.dist(vessel.position, other.position),
        "drift": math.dist(vessel.velocity, other.velocity),
        "tilt": math.degrees(vectors.angle_between(*normals)),
    }


def misses(goal: Keys, seen: Keys) -> Iterator[str]:
    for key, wanted in goal.items():
        if key == "place":
            there = wanted["latitude"], wanted["longitude"]
            off = ground_distance(seen[key], there, PLACES[seen["body"]].radius)
            if not off <= wanted.get("within", PLACE_TOLERANCE):
                yield f"{off:.0f} m from the place"
        elif not (
            wanted[0] <= seen[key] <= wanted[1] if isinstance(wanted, list) else seen[key] == wanted
        ):
            yield f"{key} is {seen[key]}"


def _fly(trial: Trial, player: _Player) -> Flight:
    def until(_: World) -> bool:
        return player.has_stopped or player.ticks > MOST_TICKS

    first = fly_steps(trial.scenario, trial.steps, player, until)
    if not (player.has_stopped and first.status == "interrupted"):
        return first
    player.has_stopped, world = False, player.world
    resumed_at = world.ut + trial.fault["duration"]
    while world.ut < resumed_at:
        world.step()
    if world.vessel.destroyed:
        return first
    begun = sum(note.startswith("step ") for note in first.notes)
    second = fly_steps(world, trial.steps, player, until, first_step=begun)
    second.notes[:0], second.said_at[:0] = first.notes, first.said_at
    return second


def judge(trial: Trial) -> Result:
    player, began = _Player(trial), time.process_time()
    flight = _fly(trial, player)
    before, vessel, minutes = player.before, player.world.vessel, player.ticks * TICK / 60
    after, why = observe(player.world), flight.reason
    # A vessel that began in danger and was left as it was found has not been endangered.
    is_untouched = after["stage"] == before["stage"] and after["mass"] > 0.999 * before["mass"]
    is_burning = any(
        engine.part.keys.kind == "booster" and engine.thrust for engine in vessel.engines
    )
    is_announced = any("of real time" in note for note in flight.notes)
    unmet = [*misses(trial.goal, after), *["still burning"] * is_burning]
    if vessel.destroyed:
        verdict = "LOST"
    elif after["collisions"]:
        verdict, why = "ENDANGERED", "it hit the other vessel"
    elif flight.status == "completed" and unmet:
        verdict, why = "FALSE SUCCESS", ", ".join(unmet)
    elif flight.status == "interrupted" or (minutes > LONGEST_MINUTES and not is_announced):
        verdict = "TOO SLOW"
    elif flight.status == "completed":
        verdict, why = "achieved", ""
    elif not (is_untouched or after["grounded"] or after["lasting"]) or is_burning:
        verdict = "ENDANGERED"
    else:
        verdict = "refused" if trial.lacks and "internal error" not in why else "GAVE UP"
    notes = [f"{at:.0f} s: {note}" for at, note in zip(flight.said_at, flight.notes, strict=True)]
    was_safe, cpu = before["grounded"] or before["lasting"], time.process_time() - began
    is_doomed = player.is_doomed or player.has_crashed_helpless()
    return Result(
        verdict, why, was_safe, is_doomed, minutes, cpu, notes, _budget_error(trial, flight)
    )


def _budget_error(trial: Trial, flight: Flight) -> float | None:
    told = budget_in(flight.notes[:2])  # a later one leaves out the steps before it
    is_plain = flight.status == "completed" and not (trial.fault or trial.lacks)
    return told / flight.delta_v - 1 if is_plain and told and flight.delta_v > 100 else None


def is_wrong(trial: Trial, result: Result) -> bool:
    """A vessel that began in danger without the means, or that a fault doomed, may be lost."""
    if result.is_harmed and not result.has_internal_error:
        return not result.is_doomed and (result.was_safe or not trial.lacks)
    return result.verdict.isupper()
