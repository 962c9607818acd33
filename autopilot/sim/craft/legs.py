"""Landing legs, which all move together."""

from dataclasses import dataclass

from autopilot.vectors import clamp

DEPLOY_TIME = 1.5
"""An estimate."""


@dataclass
class Legs:
    extension: float = 0.0
    """From 0, stowed, to 1."""
    gear: bool = False
    """The action group as last seen."""

    def step(self, switches: dict[str, bool], dt: float) -> bool:
        """True if they moved. The gear group moves the legs, but the legs leave the group alone."""
        if switches["gear"] != self.gear:
            switches["legs"] = self.gear = switches["gear"]
        before, change = self.extension, dt / DEPLOY_TIME
        self.extension = clamp(before + (change if switches["legs"] else -change), 0.0, 1.0)
        return self.extension != before
