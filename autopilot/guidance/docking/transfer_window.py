"""What bounds the search for a transfer to another vessel, and what it begins from."""

from typing import Any, NamedTuple


class Window(NamedTuple):
    soonest: float
    latest: float
    lowest: float
    highest: float
    """These two bound the radius of the whole orbit between the burns."""
    price: float
    """Of a second, in m/s."""
    acceleration: float
    turn_time: float

    def margins(self, departure: Any, arrival: Any, cost: Any) -> tuple[Any, Any, Any]:
        """The seconds to spare before, between and after the burns. It takes arrays too."""
        burning = cost / self.acceleration / 2
        between = arrival - departure - self.turn_time - burning
        return departure - self.soonest - burning, between, self.latest - arrival


class Seed(NamedTuple):
    cost: float
    departure: float
    arrival: float
    laps: int
