"""Which vessel a mission means, and following it."""

import math
from collections.abc import Generator

from autopilot.errors import MissionError
from autopilot.files.text import fold, quote, unknown
from autopilot.guidance.queries import ask
from autopilot.orbits.encounters import Coast
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import Follow, ReadOutlines, ReadVessels
from autopilot.state.vessels import Outline, Traffic, Vessel

# The streams of a vessel begin within a few ticks.
STREAM_TIMEOUT = 5.0
TARGET = "target"
# The half that was left is within this many metres, even if it drifted while the link was down.
JUST_LEFT = 1000.0


def read_traffic(
    telemetry: Telemetry,
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Traffic]]:
    telemetry, traffic = yield from ask(telemetry, ReadVessels())
    assert isinstance(traffic, Traffic)
    return telemetry, traffic


def pick(now: Telemetry, traffic: Traffic, name: str) -> Vessel:
    """By its name, or with none, the game's target. It must be in an orbit of the same body."""
    others = [vessel for vessel in traffic.vessels if not vessel.is_ours]
    found = [v for v in others if v.name == name] or [
        v for v in others if fold(v.name) == fold(name)
    ]
    if not found and fold(name) in ("", TARGET):
        found = [vessel for vessel in others if vessel.is_target]
        if not found:
            raise MissionError("no vessel is the target; choose one in the map, or give its name")
    if not found and any(fold(vessel.name) == fold(name) for vessel in traffic.vessels):
        raise MissionError(f"{quote(name)} is the vessel that is being flown")
    if not found:
        raise MissionError(unknown("vessel", name, [vessel.name for vessel in others]))
    vessel, *namesakes = [vessel for vessel in found if vessel.is_target] or found
    if namesakes:
        raise MissionError(
            f"{len(found)} vessels are called {quote(name)}; make one the target, or rename it"
        )
    body, orbit, called = now.body, vessel.coast.orbit, quote(vessel.name)
    if vessel.body != body.name:
        raise MissionError(f"{called} is at {vessel.body}, and this vessel is at {body.name}")
    if vessel.is_landed:
        raise MissionError(f"{called} is on the ground")
    if orbit.periapsis <= body.floor or orbit.apoapsis >= body.sphere_of_influence:
        raise MissionError(f"{called} is not in a lasting orbit")
    return vessel


def nearest(now: Telemetry, traffic: Traffic) -> Vessel:
    """The half that has just been left."""

    def distance(vessel: Vessel) -> float:
        return math.dist(vessel.coast.at(now.time).position, now.position)

    others = [v for v in traffic.vessels if v.body == now.body.name and not v.is_ours]
    found = min(others, key=distance, default=None)
    if found is None or distance(found) > JUST_LEFT:
        raise MissionError("the game has made no second vessel")
    return found


def follow(telemetry: Telemetry, vessel: Vessel, ports: tuple[int, int] | None = None) -> Run:
    telemetry, _ = yield from ask(telemetry, Follow(vessel.number, vessel.name, ports))
    deadline = telemetry.time + STREAM_TIMEOUT
    while telemetry.other is None or (ports and telemetry.ports is None):
        if telemetry.time > deadline:
            raise MissionError(f"the game does not say where {quote(vessel.name)} is")
        telemetry = yield Setpoint(waiting_for="the game's answer")
    return telemetry


def stop_following(telemetry: Telemetry) -> Run:
    return (yield from ask(telemetry, Follow()))[0]


def other_of(now: Telemetry) -> Coast:
    if now.other is None:
        raise MissionError("the other vessel is gone")
    return now.other


def separation(now: Telemetry) -> tuple[float, float]:
    """The distance to the other vessel, and the speed against it."""
    other = other_of(now)
    return math.dist(now.position, other.position), math.dist(now.velocity, other.velocity)


def read_outlines(
    telemetry: Telemetry,
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Outline, Outline | None]]:
    telemetry, outlines = yield from ask(telemetry, ReadOutlines())
    assert isinstance(outlines, tuple)
    return telemetry, outlines[0], outlines[1]
