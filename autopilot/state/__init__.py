"""The plain data that the link, the steps and the controller pass between them."""

from autopilot.state.body import Body
from autopilot.state.craft import Craft
from autopilot.state.setpoint import Aim, Command, Needs, Run, Setpoint, Target
from autopilot.state.telemetry import Telemetry

__all__ = ["Aim", "Body", "Command", "Craft", "Needs", "Run", "Setpoint", "Target", "Telemetry"]
