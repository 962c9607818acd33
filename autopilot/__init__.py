"""An autopilot for Kerbal Space Program over kRPC."""

from autopilot.version import __version__

__all__ = ["__version__"]
