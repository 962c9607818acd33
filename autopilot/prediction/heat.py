"""How hot a part gets in the air: one skin over one inside, under the game's laws for the gas.

kRPC tells a part's limits, but not how well it radiates or conducts. So each is taken to be as
poor at both as the stock Mk1 pod, and an engine to be as a stock engine. Ablator is left out.
"""

import math
from typing import NamedTuple

from autopilot.state.craft import Shape
from autopilot.vectors import clamp

AMBIENT = 290.0
STEFAN = 5.67e-8
# Of the shock's temperature, the leading part meets the first share, and the others the second.
LEADING, FOLLOWING = 0.5, 0.4
# J/(kg·K). A skin has a kg to the m², which also caps the W/(m²·K) that the gas can pass to it.
SPECIFIC_HEAT = 800.0
CONVECTION_FACTOR = 0.63
# The emissivity, and the W/(m²·K) from the skin inward.
POD, ENGINE = (0.4, 118.0), (0.8, 450.0)
# Of the mass flux, in kg/(m²·s): the flow is turbulent from the first, and wholly by the second.
TURBULENT = (150.0, 300.0)
# The inside is warmed through so many times the frontal area, at no less than most parts conduct.
HEATED_PER_FRONTAL_AREA, USUAL_INWARD = 4.0, 227.0
# kRPC does not tell how much hotter a shock is in a body's air. Any other is taken to be like the
# stock game's worst, at Eve and Duna.
SHOCK_FACTORS, WORST_SHOCK = {"Kerbin": 1.0, "Laythe": 1.0}, 1.1
# An entry burn is lit once a part has reached this share of its limit, and ends below this speed.
ENTRY_BURN_HEAT, COOL_SPEED = 0.85, 1000.0


class Exposed(NamedTuple):
    shape: Shape
    leads: bool
    is_engine: bool
    area: float
    mass: float


class Gas(NamedTuple):
    shock: float
    film: float
    """In W/(m²·K)."""
    glow: float
    """The share of its temperature at which it radiates back."""


def hypersonic_share(mach: float) -> float:
    """How far the gas has gone over to the much hotter laws of high speed."""
    return clamp((mach - 2) / 3, 0.0, 1.0) ** 3


def gas_at(body: str, density: float, speed: float, mach: float) -> Gas:
    hypersonic = hypersonic_share(mach)
    shock = SHOCK_FACTORS.get(body, WORST_SHOCK) * (speed + hypersonic * (21 * speed**0.75 - speed))
    slow, fast = 4 * (8.14 + speed), 7e-7 * speed**3
    film = math.sqrt(density) * (slow + hypersonic * (fast - slow))
    start, full = TURBULENT
    film *= 1 + 49 * min(1.0, max(0.0, (density * speed - start) / (full - start)))
    shocked = density * (2.4 / (0.4 + 2 / mach**2) if mach > 1 else 1.0)
    glow = shocked**0.25 if shocked < 0.0625 else min(0.25 + math.sqrt(shocked), 1.0)
    return Gas(shock, CONVECTION_FACTOR * min(film, SPECIFIC_HEAT), glow)


def warmed(part: Exposed, skin: float, inside: float, gas: Gas, dt: float) -> tuple[float, float]:
    emissivity, inward = ENGINE if part.is_engine else POD
    met = AMBIENT + (LEADING if part.leads else FOLLOWING) * max(gas.shock - AMBIENT, 0.0)
    radiance = emissivity * STEFAN
    start = skin
    for _ in range(2):  # Newton's method, for the temperature at the end of the step
        gained = gas.film * (met - skin) - radiance * (skin**4 - (gas.glow * met) ** 4)
        gained -= inward * (skin - inside) + SPECIFIC_HEAT * (skin - start) / dt
        skin += gained / (SPECIFIC_HEAT / dt + gas.film + 4 * radiance * skin**3 + inward)
    conductance = max(inward, USUAL_INWARD) * HEATED_PER_FRONTAL_AREA * part.area
    rate = conductance / (SPECIFIC_HEAT * max(part.mass, 1.0))
    return skin, inside + (skin - inside) * min(rate * dt, 1.0)


def needs_entry_burn(hottest_share: float, speed: float) -> bool:
    return hottest_share > ENTRY_BURN_HEAT and speed > COOL_SPEED
