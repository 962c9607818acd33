import math
from pathlib import Path

import numpy as np
import pytest

from autopilot.control.settings import AttitudeSettings
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import fly
from autopilot.flightlog import layout
from autopilot.flightlog.delta_v import budgets
from autopilot.flightlog.reader import Log, LoggedBody, read_log
from autopilot.flightlog.recorder import Recorder
from autopilot.mission.format import Mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.scenario import load_scenario
from autopilot.vectors import norm
from tests.support import Trace

G, EXHAUST_SPEED, SECONDS, RADIUS = 9.8, 3000.0, 60.0, 1e9
IDEAL = EXHAUST_SPEED * math.log(1000 / 400)


def vertical_flight(start_speed=0.0, drag=0.0, tilt=0.0):
    """The textbook rocket: constant thrust and flow, in uniform gravity."""
    t = np.linspace(0, SECONDS, 3001)
    mass, zero = 1000 - 10 * t, 0 * t
    speed = start_speed + EXHAUST_SPEED * np.log(1000 / mass) * math.cos(tilt) - (G + drag) * t
    ticks = {"time_s": t, "mass_kg": mass, "grounded": zero}
    ticks |= dict.fromkeys(("step", "body", "dynamic_pressure_pa"), zero + 1)
    ticks |= dict.fromkeys(("thrust_n", "vacuum_thrust_n"), zero + 10 * EXHAUST_SPEED)
    ticks |= zip(layout.POSITION, (RADIUS + np.cumsum(speed) * 0.02, zero, zero), strict=True)
    ticks |= zip(layout.VELOCITY, (speed, zero, zero), strict=True)
    ticks |= zip(layout.NOSE, (zero + math.cos(tilt), zero + math.sin(tilt), zero), strict=True)
    air = {"spin_rate_deg_s": 0, "atmosphere_depth_m": 1e6}
    body = LoggedBody(body=1, name="Flat", mu_m3_s2=G * RADIUS**2, radius_m=RADIUS, **air)
    return budgets(Log(Path(), None, {1: body}, [], ticks, None))[1]


@pytest.mark.parametrize(
    ("flight", "drag", "steering"),
    [
        ({}, 0, 0),
        ({"drag": 2}, 2 * SECONDS, 0),
        ({"tilt": math.pi / 3}, 0, IDEAL / 2),
        ({"start_speed": -3000}, 0, 0),  # braking a fall loses as much as a climb
    ],
)
def test_the_textbook_rocket(flight, drag, steering):
    expected = (IDEAL, G * SECONDS, drag, steering, 0)
    assert vertical_flight(**flight) == pytest.approx(expected, abs=0.2)


def test_a_climb_agrees_with_the_simulator_and_adds_up_to_its_speed(tmp_path):
    scenario = load_scenario("boosters")
    mission = Mission.model_validate({"steps": [{"launch": {"altitude": 80e3}}]})
    link, trace = DirectLink(scenario, with_craft=True), Trace()
    fly(mission_steps(mission), AttitudeSettings(), link, [trace], lambda: len(trace.ticks) > 1500)
    recorder = Recorder(tmp_path, {}, pytest.fail)
    for tick in trace.ticks:
        recorder.on_tick(tick.telemetry.time, tick)
    recorder.close({"status": "failed", "reason": ""})
    spent, *losses = budgets(read_log(recorder.folder))[1]
    assert spent == pytest.approx(link.world.vessel.spent_delta_v, rel=0.005)
    speed = norm(trace.ticks[-1].telemetry.surface_velocity)
    assert spent - sum(losses) == pytest.approx(speed, abs=1)
    assert min(losses) >= 0
