"""An autopilot for Kerbal Space Program over kRPC. docs/python.md is the reference.

The names here, in `autopilot.frames`, and those of `autopilot.sim` that docs/simulator.md gives are
the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from autopilot.version import __version__

if TYPE_CHECKING:
    from autopilot.api.helm import Helm
    from autopilot.api.missions import FlightResult, fly, simulator
    from autopilot.errors import LinkError, MissionError
    from autopilot.files.errors import FileError
    from autopilot.guidance.targets import navball_target
    from autopilot.state import Aim, Setpoint, Telemetry
else:
    _HOMES = {
        **dict.fromkeys(("FlightResult", "fly", "simulator"), "api.missions"),
        **dict.fromkeys(("LinkError", "MissionError"), "errors"),
        **dict.fromkeys(("Aim", "Setpoint", "Telemetry"), "state"),
        "FileError": "files.errors",
        "Helm": "api.helm",
        "navball_target": "guidance.targets",
    }

    def __getattr__(name: str) -> object:
        """Late, so that `autopilot.frames` and the command line start without the rest."""
        if name not in _HOMES:
            raise AttributeError(f"module 'autopilot' has no attribute '{name}'")
        return getattr(import_module(f"autopilot.{_HOMES[name]}"), name)


__all__ = [
    "Aim",
    "FileError",
    "FlightResult",
    "Helm",
    "LinkError",
    "MissionError",
    "Setpoint",
    "Telemetry",
    "__version__",
    "fly",
    "navball_target",
    "simulator",
]
