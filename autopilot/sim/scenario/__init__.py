"""The scenario file, and the vessel that it starts with."""

from autopilot.sim.scenario.format import Scenario
from autopilot.sim.scenario.loading import load_scenario

__all__ = ["Scenario", "load_scenario"]
