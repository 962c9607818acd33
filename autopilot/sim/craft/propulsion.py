"""The engines together: thrust, gimbals and the fuel they use.

Engines that behave alike are stepped as one bank, whose tanks and levers are worked out only
when something changes, so that a tick costs about the same for seven engines as for one.
"""

import math
from collections.abc import Hashable, Sequence
from statistics import fmean

from autopilot.sim.craft.balance import Balance, moments_in
from autopilot.sim.craft.engines import DREGS, Engine
from autopilot.sim.craft.parts import DENSITIES, Pool
from autopilot.sim.rotation import lagged
from autopilot.vectors import ZERO, Vector, cross

_SPOOLED = 1e-5  # a lag never quite arrives, and an engine at idle must give no thrust at all


class _Bank:
    def __init__(self, engines: Sequence[Engine]) -> None:
        first = self.first = engines[0]
        self.engines, self.keys = engines, first.part.keys
        self.full_flow = first.full_flow * len(engines)
        self.full_thrust = self.keys.thrust * len(engines)
        places = [engine.part.centre for engine in engines]
        self.nozzle = (fmean(p[0] for p in places), first.part.bottom, fmean(p[2] for p in places))
        self.roll_lever = fmean(math.hypot(p[0], p[2]) for p in places)
        self.swing = math.sin(math.radians(self.keys.gimbal))
        # The mean push of engines that may be canted, and its moment about the craft's origin.
        pushes = [engine.part.direction for engine in engines]
        feet = [(x, first.part.bottom, z) for x, _, z in places]
        self.push = tuple(map(fmean, zip(*pushes, strict=True)))
        self.moment = tuple(map(fmean, zip(*map(cross, feet, pushes), strict=True)))

        masses: dict[Pool, float] = {}
        densities: dict[Pool, float] = {}
        for engine in engines:
            for name, of_mixture in engine.mixture.items():
                for pool, share in engine.supplies[name].shares():
                    masses[pool] = masses.get(pool, 0.0) + of_mixture * share / len(engines)
                    densities[pool] = DENSITIES[name]
        self._units_per_kg = [(pool, kg / densities[pool]) for pool, kg in masses.items()]
        self.moments_per_kg = moments_in(masses.items())

    def draw(self, mass: float) -> bool:
        """False, with nothing drawn, when a pool is about to run dry."""
        for pool, units in self._units_per_kg:
            if pool.amount - units * mass < DREGS:
                return False
        for pool, units in self._units_per_kg:
            pool.amount -= units * mass
        return True

    def steer(self, inputs: Vector, dt: float) -> Vector:
        response = self.keys.gimbal_response
        share = 1.0 if response is None else response * dt
        pitch, roll, yaw = deflection = lagged(self.first.deflection, inputs, share)
        for engine in self.engines:
            engine.deflection = deflection
        if not self.roll_lever:
            return pitch, 0.0, yaw
        # A nozzle off the axis shares its range between roll and the other two.
        asked = max(1.0, max(abs(pitch), abs(yaw)) + abs(roll))
        return pitch / asked, roll / asked, yaw / asked


class Propulsion:
    """After `burn`, the attributes hold that tick's results in vessel axes."""

    def __init__(self, engines: Sequence[Engine], endless: bool) -> None:
        self.engines = engines
        self.force: Vector = ZERO
        self.torque: Vector = ZERO
        """Of thrust that misses the centre of mass."""
        self.steering: Vector = ZERO
        """Of the gimbals, in the sense of the inputs."""
        self.vacuum_thrust = 0.0
        self.charge_rate = 0.0
        self._endless = endless
        self._banks: list[_Bank] = []
        self._starved: list[Engine] = []
        for engine in engines:
            engine.find_tanks()
        self.regroup()

    @property
    def thrust(self) -> float:
        total = 0.0
        for bank in self._banks:  # a loop, since `sum` takes twice as long over so few
            total += bank.first.thrust * len(bank.engines)
        return total

    def available_thrust_at(self, pressure_atm: float) -> float:
        """As kRPC has it, which counts an engine that has flamed out with fuel in reach."""
        total = 0.0
        for engine in self._starved:
            total += engine.available_thrust_at(pressure_atm)
        for bank in self._banks:
            total += bank.first.available_thrust_at(pressure_atm) * len(bank.engines)
        return total

    def gimbal_torque(self, centre: Vector) -> Vector:
        """At full input and the thrust of the moment."""
        across = roll = 0.0
        for bank in self._banks:
            push = bank.first.thrust * len(bank.engines) * bank.swing
            across += push * abs(bank.nozzle[1] - centre[1])
            roll += push * bank.roll_lever
        return (across, roll, across)

    def regroup(self) -> None:
        """To be called when an engine is lit, shut down or limited, or a tank has run dry."""
        alike: dict[Hashable, list[Engine]] = {}
        for engine in self.engines:
            engine.has_fuel = all(supply.amount >= DREGS for supply in engine.supplies.values())
            if engine.active and not engine.reachable_mass:
                engine.flameout = True
            if engine.active and not engine.flameout:
                alike.setdefault(_behaviour(engine), []).append(engine)
            else:
                engine.level = engine.thrust = 0.0
        self._banks = [_Bank(engines) for engines in alike.values()]
        self._starved = [e for e in self.engines if e.active and e.flameout and e.has_fuel]

    def idle(self) -> None:
        for engine in self.engines:
            engine.level = engine.thrust = 0.0

    def burn(
        self, inputs: Vector, throttle: float, pressure_atm: float, balance: Balance, dt: float
    ) -> bool:
        """True if a tank ran low, which leaves `balance` to be worked out anew."""
        fx = fy = fz = tx = ty = tz = pitch = roll = yaw = vacuum_thrust = charge_rate = 0.0
        ran_low = False
        if self._starved and throttle:
            self._relight(throttle, dt)
        for bank in self._banks:
            first, keys = bank.first, bank.keys
            level = first.thrust_limit * (1.0 if first.is_solid else throttle)
            if keys.spool_speed is not None and abs(level - first.level) > _SPOOLED:
                level = first.level + (level - first.level) * min(1.0, keys.spool_speed * dt)
            deflection = bank.steer(inputs, dt) if bank.swing else ZERO
            if not level and not first.level:
                continue
            fed = level
            if (mass := bank.full_flow * level * dt) and not self._endless:
                if bank.draw(mass):
                    balance.remove(bank.moments_per_kg, mass)
                else:
                    ran_low = True
                    fed *= sum(each.take(mass / len(bank.engines)) for each in bank.engines) / mass
            each_thrust = fed * first.max_thrust_at(pressure_atm)
            for engine in bank.engines:
                engine.level, engine.thrust = level, each_thrust
            vacuum_thrust += fed * bank.full_thrust
            charge_rate += fed * keys.alternator * len(bank.engines)

            thrust, centre, nozzle = each_thrust * len(bank.engines), balance.centre, bank.nozzle
            y = nozzle[1] - centre[1]
            if bank.swing:
                # A nozzle behind the centre pushes the tail the opposite way to the nose's turn.
                push = thrust * bank.swing
                to_belly, around, to_left = deflection
                aside = push if y > 0.0 else -push
                fx += aside * to_left
                fz -= aside * to_belly
                pitch += aside * y * to_belly
                roll += push * bank.roll_lever * around
                yaw += aside * y * to_left
                swung = to_belly * to_belly + around * around + to_left * to_left
                thrust *= 1.0 - swung * bank.swing * bank.swing / 2.0
            (px, py, pz), (mx, my, mz), (cx, cy, cz) = bank.push, bank.moment, centre
            fx += thrust * px
            fy += thrust * py
            fz += thrust * pz
            tx += thrust * (mx - cy * pz + cz * py)
            ty += thrust * (my - cz * px + cx * pz)
            tz += thrust * (mz - cx * py + cy * px)
        self.force, self.torque, self.steering = (fx, fy, fz), (tx, ty, tz), (pitch, roll, yaw)
        self.vacuum_thrust, self.charge_rate = vacuum_thrust, charge_rate
        if ran_low:
            self.regroup()
        return ran_low

    def _relight(self, throttle: float, dt: float) -> None:
        """What was too little at full throttle may do at a lower one."""
        for engine in self._starved:
            level = engine.thrust_limit * (1.0 if engine.is_solid else throttle)
            engine.flameout = not engine.can_feed(engine.full_flow * level * dt)
        if not all(engine.flameout for engine in self._starved):
            self.regroup()


def _behaviour(engine: Engine) -> Hashable:
    """Equal for engines that can share a bank."""
    keys, (x, _, z) = engine.part.keys, engine.part.centre
    return (
        (keys.thrust, engine.isp, engine.is_solid, keys.spool_speed, keys.alternator),
        (keys.gimbal, keys.gimbal_response),
        (round(engine.part.bottom, 3), bool(x or z), engine.thrust_limit, engine.level),
    )
