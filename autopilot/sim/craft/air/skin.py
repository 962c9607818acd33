"""One part's three temperatures: of the skin that the gas meets, of the rest, and inside."""

import math

from autopilot.sim.craft.parts import ABLATOR, AMBIENT, DENSITIES, SPECIFIC_HEATS, Part

_STEFAN = 5.670374e-8
_SPECIFIC_HEAT = 800.0
_CONVERGENCE = 0.63  # the game's factor on convection and conduction
_CONDUCTANCE, _INWARD, _ACROSS = 6e5, 0.005, 0.006
# These keep the arithmetic finite for a part that weighs nothing, or is wholly hidden.
_LEAST_MASS, _LEAST_AREA, _LEAST_SHARE = 0.1, 1e-3, 1e-3


class Skin:
    def __init__(self, part: Part, area: float) -> None:
        keys, mass = part.keys, max(part.dry_mass, _LEAST_MASS)
        self.part, self.area = part, max(area, _LEAST_AREA)
        self.limit = keys.skin_limit
        specific_heat = _SPECIFIC_HEAT * keys.thermal_mass
        self._capacity = min(self.area * keys.skin_mass, mass / 2) * specific_heat
        self._dry_capacity = mass * specific_heat - self._capacity
        self._radiance = keys.emissivity * _STEFAN * self.area

    @property
    def hottest(self) -> float:
        now = self.part.temperatures
        return max(now.exposed, now.shaded, now.inside)

    @property
    def has_overheated(self) -> bool:
        now = self.part.temperatures
        return now.skin > self.limit or now.inside > self.part.keys.max_temperature

    def settle(self, left: float) -> None:
        now = self.part.temperatures
        now.exposed, now.shaded, now.inside = (
            AMBIENT + (each - AMBIENT) * left for each in (now.exposed, now.shaded, now.inside)
        )

    def step(
        self, heated: float, film: float, gas: float, ahead: float, behind: float, dt: float
    ) -> float:
        """`heated` m² meet the `gas` through a `film` of so many W/(m²·K). The two sides radiate
        against `ahead` and `behind`. Gives the kg of ablator that are spent."""
        part, keys, now = self.part, self.part.keys, self.part.temperatures
        share = self._expose(heated / self.area)
        front, back, inside = now.exposed, now.shaded, now.inside
        of_front, of_back = self._capacity * share, self._capacity * (1 - share)
        of_inside = self._dry_capacity
        for name, tank in part.tanks.items():
            of_inside += tank.amount * DENSITIES[name] * SPECIFIC_HEATS.get(name, 0.0)

        ablator = part.tanks.get(ABLATOR)
        conductivity, burning, cooling = keys.conductivity, 0.0, 0.0
        if ablator and ablator.amount and heated:
            law, conductivity = keys.ablation, keys.ablation.conductivity
            if front > law.threshold:
                burning = law.loss * math.exp(law.exponent / front) * ablator.capacity
                burning = min(burning * DENSITIES[ABLATOR], ablator.amount / dt)
                cooling = burning * law.pyrolysis * SPECIFIC_HEATS[ABLATOR]
                ablator.pool.amount = max(0.0, ablator.amount - burning * dt)

        conductance, slow = _CONDUCTANCE * conductivity, _CONVERGENCE / max(1.0, dt)
        inward = _CONVERGENCE * conductance * _INWARD * keys.skin_conduction * self.area
        across = _CONVERGENCE * conductance * _ACROSS * min(share, 1 - share) * math.sqrt(self.area)
        # No flow may pass the balance of its two ends within a second, or within this step.
        front_in = min(inward * share, slow / (1 / of_front + 1 / of_inside)) * (front - inside)
        back_in = min(inward * (1 - share), slow / (1 / of_back + 1 / of_inside)) * (back - inside)
        around = min(across, slow * of_front * (1 - share)) * (front - back)

        # Radiation and ablation grow so fast with the temperature that they are taken at the end
        # of the step.
        convection = _CONVERGENCE * min(film * heated, of_front)
        radiance = self._radiance * share
        gained = convection * (gas - front) - radiance * (front**4 - ahead**4) - cooling
        stiffness = (
            convection + 4 * radiance * front**3 - cooling * keys.ablation.exponent / front**2
        )
        rise = (gained - front_in - around) / (of_front / dt + stiffness)
        now.exposed = min(front + rise, max(front, back, inside, gas))
        radiance = self._radiance - radiance
        gained = around - back_in - radiance * (back**4 - behind**4)
        now.shaded += gained / (of_back / dt + 4 * radiance * back**3)
        now.inside += (front_in + back_in) * dt / of_inside
        return burning * dt

    def _expose(self, share: float) -> float:
        """Skin that changes sides takes its heat along."""
        now = self.part.temperatures
        share, before = min(max(share, _LEAST_SHARE), 1 - _LEAST_SHARE), now.exposed_share
        if share > before:
            now.exposed += (now.shaded - now.exposed) * (share - before) / share
        else:
            now.shaded += (now.exposed - now.shaded) * (before - share) / (1 - share)
        now.exposed_share = share
        return share
