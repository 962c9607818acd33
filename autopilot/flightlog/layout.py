"""Version 1 of the log: its files, and the columns of ticks.csv. docs/logs.md describes them.

Every later release must open these logs. Columns, keys and files may be added within a version,
since they are read by name; none may be renamed, dropped or given another meaning.
"""

import math
from typing import Any

from autopilot.control.pointing import Pointing
from autopilot.flight.pilot import Tick
from autopilot.state import Body, Telemetry
from autopilot.state.body import ONE_ATMOSPHERE
from autopilot.vectors import norm

LOG_VERSION = 1
HEADER, SUMMARY = "flight.json", "summary.json"
BODIES, EVENTS, TICKS = "bodies.jsonl", "events.jsonl", "ticks.csv"

AXES = ("pitch", "yaw", "roll")
POSITION = tuple(f"position_{axis}_m" for axis in "xyz")
VELOCITY = tuple(f"velocity_{axis}_m_s" for axis in "xyz")
NOSE = tuple(f"nose_{axis}" for axis in "xyz")
MISS = ("miss_north_m", "miss_east_m")

# Numbers only, so that no name from a mission or a mod can become a spreadsheet's formula.
_FORMATS = {
    **dict.fromkeys(("ut_s", "time_s"), "%.3f"),
    **dict.fromkeys(("step", "body", "grounded"), "%d"),
    **dict.fromkeys(("warp_rate", "stage"), "%g"),
    **dict.fromkeys(("altitude_m", "radar_altitude_m", "speed_m_s", "surface_speed_m_s"), "%.2f"),
    **dict.fromkeys(("mass_kg", "thrust_n", "vacuum_thrust_n", "dynamic_pressure_pa"), "%.7g"),
    **dict.fromkeys(("heading_deg", "pitch_deg", "roll_deg"), "%.4f"),
    **{f"{axis}_rate_deg_s": "%.4f" for axis in AXES},
    **dict.fromkeys(("theta_deg", "phi_deg", "roll_error_deg"), "%.4f"),
    **{f"{axis}_{term}": "%.4g" for axis in AXES for term in "pid"},
    **{f"{axis}_input": "%.4g" for axis in AXES},
    **dict.fromkeys(("throttle", "stage_command", "warp_command"), "%.4g"),
    **dict.fromkeys(POSITION, "%.2f"),
    **dict.fromkeys(VELOCITY, "%.4f"),
    **dict.fromkeys(NOSE, "%.6f"),
    **dict.fromkeys(MISS, "%.1f"),
}
COLUMNS = tuple(_FORMATS)
_ROW = ",".join(_FORMATS.values()) + "\n"
_NO_POINTING = Pointing(math.nan, math.nan, math.nan)


def tick_row(game_seconds: float, tick: Tick, body_number: int) -> str:
    """One line of ticks.csv. What is unknown is left empty."""
    now, steering, command = tick.telemetry, tick.steering, tick.command
    # The link reads the stage and the air only for missions that need the craft.
    surveyed, altitude = bool(now.craft.parts), now.altitude
    pointing = steering.pointing or _NO_POINTING
    polar = (pointing.theta, pointing.phi, pointing.roll_error)
    angles = (now.heading, now.pitch, now.roll, *now.rates, *polar)
    pitch_terms, yaw_terms, roll_terms = steering.pid_terms
    row = _ROW % (
        now.time,
        game_seconds,
        tick.step_index + 1,
        body_number,
        now.grounded,
        now.warp_rate,
        now.stage if surveyed else math.nan,
        altitude,
        now.radar_altitude if now.radar_altitude < math.inf else math.nan,
        norm(now.velocity),
        norm(now.surface_velocity),
        now.mass,
        now.thrust,
        _vacuum_thrust(now, altitude),
        now.dynamic_pressure if surveyed else math.nan,
        *map(math.degrees, angles),
        *pitch_terms,
        *yaw_terms,
        *roll_terms,
        *command[:3],
        math.nan if command.throttle is None else command.throttle,
        command.stage,
        math.nan if command.warp is None else command.warp,
        *now.position,
        *now.velocity,
        *now.nose,
        *(tick.setpoint.miss or (math.nan, math.nan)),
    )
    return row.replace("nan", "")


def body_record(number: int, body: Body) -> dict[str, Any]:
    return {
        "body": number,
        "name": body.name,
        "mu_m3_s2": body.mu,
        "radius_m": body.radius,
        "spin_rate_deg_s": math.degrees(body.spin_rate),
        "rotation_at_epoch_deg": math.degrees(body.rotation_at_epoch),
        "atmosphere_depth_m": body.atmosphere.depth,
    }


def _vacuum_thrust(now: Telemetry, altitude: float) -> float:
    """What the fuel being burnt would give without the air's back pressure."""
    if not now.thrust or altitude >= now.body.atmosphere.depth:
        return now.thrust
    atmospheres = now.body.atmosphere.pressure(altitude) / ONE_ATMOSPHERE
    engines = now.craft.running
    here = sum(engine.thrust_at(atmospheres) for engine in engines)
    return now.thrust * sum(engine.thrust for engine in engines) / here if here else now.thrust
