"""The vessels and the reference transfers for flights between planets."""

from typing import NamedTuple

from mission_suite.flying import Keys


class Reference(NamedTuple):
    """From 100 km over Kerbin's equator to a circle, by a Lambert search that shares no code with
    the planner. Alex Moon's planner gives the same burns within 0.1 m/s."""

    to: str
    opens: float
    """The start of the synodic period that it is the best of."""
    leave: float
    ejection: float
    total: float

    @property
    def periapsis(self) -> float:
        return 250e3 if self.to == "Jool" else 100e3


REFERENCES = (
    Reference("Moho", 0, 2_083_000, 2990, 5164),
    Reference("Moho", 2.918e6, 5_792_000, 1491, 5031),
    Reference("Eve", 0, 12_650_000, 1071, 2741),
    Reference("Eve", 14.687e6, 27_070_000, 1041, 2560),
    Reference("Duna", 0, 5_119_000, 1047, 1692),
    Reference("Duna", 19.646e6, 25_107_000, 1078, 1657),
    Reference("Dres", 0, 7_370_000, 2443, 4088),
    Reference("Dres", 11.393e6, 20_990_000, 1530, 3070),
    Reference("Jool", 0, 4_933_000, 2049, 5080),
    Reference("Jool", 10.091e6, 14_628_000, 1991, 4957),
    Reference("Eeloo", 0, 5_299_000, 2124, 3675),
    Reference("Eeloo", 9.777e6, 14_751_000, 2054, 3556),
)
FIRST_WINDOWS = {each.to: each for each in reversed(REFERENCES)}

EVE_ROCKET = [
    *("Nose cone", {"part": "OKTO", "charge": 500}, "Small wheel", "FL-T200"),
    *({"part": "Spark", "stage": 0}, {"part": "TD-12", "stage": 0}),
    *({"part": "FL-T800", "id": "second"}, {"part": "Swivel", "stage": 1}),
    *({"part": "TD-12", "stage": 1}, {"part": "FL-T800", "count": 3, "id": "first"}),
    *({"part": "Vector", "stage": 2}, {"part": "TD-12", "stage": 2}, "Adapter"),
    {"part": "Jumbo-64", "count": 3, "id": "core"},
    {"part": "Vector", "stage": 3, "thrust": 6e6, "mass": 24_000, "diameter": 2.5},  # six of them
    {"part": "AV-R8", "beside": "core", "symmetry": 8, "height": 0.03},
    {"part": "AV-R8", "beside": "second", "symmetry": 4, "height": 0.03},
    {"part": "AV-R8", "beside": "first", "symmetry": 4, "height": 0.03},
]


def cruiser(ratio: float = 1.0, isp: float = 345, **keys: object) -> Keys:
    """10 t in a 100 km orbit of Kerbin, with that thrust over its weight there on the ground."""
    vessel = {"mass": 10_000, "thrust": ratio * 98_100, "isp": isp, "propellant": 8400}
    vessel["inertia"] = {"pitch": 30_000, "roll": 5000, "yaw": 30_000}
    vessel["wheel_torque"] = dict.fromkeys(("pitch", "roll", "yaw"), 15_000)
    start = {} if "flight" in keys else {"orbit": {"altitude": 100e3}}
    return {"vessel": vessel, **start, "command_delay": 2, **keys}
