"""What the other autopilots measured. peers.csv names their versions."""

import csv
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

PEERS = ("kRPC", "MechJeb", "kOS")
# Only these summaries were kept of the peers' other runs.
KRPC_ROLLED_START = 1.38
"""To 1°, over the floor, when it starts at roll 90°: its best, and so the figure to beat."""
KRPC_NARROW_BAND = 1.67
"""To 0.1°, over the floor, with the band in which it stops by design narrowed."""
OTHER_RUNS = {
    "delay 3": "peers to 1°: kRPC 1.58 (5 never), MechJeb 2.13, kOS 2.95",
    "half torque": "peers' overshoot at 0.5×: kRPC 70°, MechJeb 20°, kOS 70°",
    "tracking": "peers, craft not recorded: kRPC 0.69°, MechJeb 0.000°, kOS 0.008°",
    "torque step": "peers, craft not recorded: kRPC 0.20°, MechJeb 0.31°, kOS 0.67°",
}


class Figures(NamedTuple):
    """One slew. A settle time is infinite if it never settled."""

    floor_1deg: float
    floor_01deg: float
    settle_1deg: float
    settle_01deg: float
    overshoot_deg: float
    effort: float

    @property
    def ratio_1deg(self) -> float:
        return self.settle_1deg / self.floor_1deg

    @property
    def ratio_01deg(self) -> float:
        return self.settle_01deg / self.floor_01deg


@cache
def measured() -> dict[tuple[str, str, str], Figures]:
    """By peer, craft and slew."""
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return {
        (peer, craft, slew): Figures(*(math.inf if n == "never" else float(n) for n in numbers))
        for peer, craft, slew, *numbers in rows
    }
