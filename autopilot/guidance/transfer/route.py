"""The spheres of influence that lie between the vessel and another body."""

from typing import NamedTuple

from autopilot.errors import MissionError
from autopilot.files.text import match, unknown
from autopilot.orbits.encounters import Coast, departure
from autopilot.state import Body, Telemetry
from autopilot.state.body import Moon, System

# Other bodies are given this many of their spheres of influence.
WIDE_BERTH = 1.3


class Wish(NamedTuple):
    """At the destination."""

    periapsis: float
    inclination: float | None = None


class Route(NamedTuple):
    system: System
    leaves: tuple[Moon, ...]
    """From the vessel's own outward."""
    centre: Body
    """What both ends go round."""
    enters: tuple[Moon, ...]
    """Inward, to the destination."""

    @property
    def destination(self) -> Body:
        return self.enters[-1].body if self.enters else self.centre

    @property
    def is_round_the_star(self) -> bool:
        return self.centre.name == self.system.star.name

    def patches(self, vessel: Coast) -> list[Coast] | None:
        """Its orbit in each sphere, out to the centre's. None if it does not get that far."""
        found = [vessel]
        for each in self.leaves:
            if (away := departure(found[-1], each.orbit, each.body.sphere_of_influence)) is None:
                return None
            found.append(away)
        return found


def route_to(now: Telemetry, name: str) -> Route:
    assert now.system is not None
    system, bodies = now.system, now.system.bodies
    if (known := match(name, bodies)) is None:
        raise MissionError(unknown("body", name, bodies))
    leaves, enters = system.lineage(now.body.name), system.lineage(known)
    centre = system.star
    while leaves and enters and leaves[-1] is enters[-1]:
        centre, leaves, enters = leaves[-1].body, leaves[:-1], enters[:-1]
    return Route(system, leaves, centre, enters[::-1])
