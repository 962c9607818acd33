"""From a parts list to a tree of parts, each in its place and with its tanks filled."""

import math
from collections.abc import Sequence
from itertools import pairwise

from autopilot.files.text import fold
from autopilot.sim.craft.keys.part import COMMAND_KINDS, ENGINE_KINDS, PartKeys
from autopilot.sim.craft.keys.vessel import CraftKeys, host_of, ids_of
from autopilot.sim.craft.parts import (
    ABLATOR,
    CHARGE,
    DENSITIES,
    FUEL,
    MIXTURE,
    MONOPROPELLANT,
    SOLID_FUEL,
    Part,
    Pool,
    Tank,
)
from autopilot.sim.craft.ports import fit_ports
from autopilot.vectors import ZERO, Vector, add, dot, rotate, subtract

_USUAL_ISP = 345.0  # the Terrier's

_Stack = list[Part]
"""The `count` parts of one copy of an entry, from the top down."""


def assemble(keys: CraftKeys) -> Part:
    """Gives the root, which is the first pod or probe core."""
    entries = keys.parts or _rigid_body_parts(keys)
    ids = ids_of(entries)
    copies: list[list[_Stack]] = []
    for index, entry in enumerate(entries):
        host = host_of(entry, index, ids)
        if host is None:
            x, _, z = entry.position or ZERO
            copies.append([_stack(entry, x, 0.0, z, 0.0)])
        else:
            copies.append([new for stack in copies[host] for new in _attach(entry, stack)])
    for entry, stacks in zip(entries, copies, strict=True):
        if (fed := ids.get(fold(entry.feeds))) is not None:
            for stack in stacks:
                _add_fuel_line(stack[-1], [part for other in copies[fed] for part in other])
        for name in entry.fed_by:
            sources = [p for other in copies[ids[fold(name)]] for p in other]
            for stack in stacks:
                stack[0].fed_by.append(_nearest(sources, stack[0]))
    root = next(own[0][0] for own in copies if own[0][0].keys.kind in COMMAND_KINDS)
    _make_root(root)
    _fill_tanks(list(root.subtree()))
    fit_ports(root)
    return root


def _rigid_body_parts(keys: CraftKeys) -> Sequence[PartKeys]:
    """A pod, a tank and an engine, so that a client finds what it would on any vessel."""
    mass = keys.mass or 0.0
    propellant = mass / 2 if keys.propellant is None else keys.propellant
    parts = [
        PartKeys(kind="pod", mass=mass - propellant),
        PartKeys(kind="tank", mass=0, propellant=propellant, length=1),
    ]
    if keys.thrust:
        isp = keys.isp or _USUAL_ISP
        parts.append(PartKeys(kind="engine", mass=0, thrust=keys.thrust, isp=isp, stage=0))
    return parts


def _stack(keys: PartKeys, x: float, top: float, z: float, azimuth: float) -> _Stack:
    length = keys.full_length()
    stack = [
        Part(keys, (x, top - (number + 0.5) * length, z), length, azimuth)
        for number in range(keys.count)
    ]
    for upper, lower in pairwise(stack):
        _join(upper, lower)
    return stack


def _attach(keys: PartKeys, host: _Stack) -> list[_Stack]:
    first, last = host[0], host[-1]
    x, _, z = first.centre
    span = keys.count * keys.full_length()
    on_radial_decoupler = first.is_radial and first.keys.kind == "decoupler"
    if keys.position is not None:
        return [_place(keys, first, keys.position)]
    if keys.above:
        stack = _stack(keys, x, first.top + span, z, first.azimuth)
        _join(first, stack[-1])
        return [stack]
    if keys.under or not (keys.beside or on_radial_decoupler):
        # The stack under an engine plate begins where the plate's engines end.
        engines = [p for p in last.children if last.keys.plate and p.keys.kind in ENGINE_KINDS]
        beside_them = keys.kind in ENGINE_KINDS
        top = min(part.bottom for part in (last, *(() if beside_them else engines)))
        stack = _stack(keys, x, top, z, first.azimuth)
        _join(last, stack[0])
        return [stack]

    y = last.bottom + keys.height * (first.top - last.bottom)
    anchor = min(host, key=lambda part: abs(part.centre[1] - y))
    out = (first.keys.diameter + (span if keys.kind == "port" else keys.diameter)) / 2
    stacks = []
    for number in range(keys.symmetry):
        azimuth = first.azimuth + math.radians(keys.angle) + math.tau * number / keys.symmetry
        place = x + out * math.cos(azimuth), y + span / 2, z + out * math.sin(azimuth)
        stack = _stack(keys, *place, azimuth)
        stack[keys.count // 2].is_radial = True
        _join(anchor, stack[keys.count // 2])
        stacks.append(stack)
    return stacks


def _place(keys: PartKeys, parent: Part, offset: Vector) -> _Stack:
    # Rounded, so that what comes back to the axis is exactly on it.
    x, y, z = (round(metres, 9) for metres in add(parent.centre, offset))
    is_radial = bool(offset[0] or offset[2]) if keys.surface is None else keys.surface
    azimuth = math.atan2(offset[2], offset[0]) if is_radial else parent.azimuth
    stack = _stack(keys, x, y + keys.count * keys.full_length() / 2, z, azimuth)
    stack[0].is_radial = is_radial
    _join(parent, stack[0])
    return stack


def _nearest(candidates: Sequence[Part], to: Part) -> Part:
    return min(candidates, key=lambda part: math.dist(part.centre, to.centre))


def _add_fuel_line(source: Part, candidates: Sequence[Part]) -> None:
    """The line is a part of its own, as in the game."""
    keys = PartKeys(part="Fuel duct")
    _join(source, Part(keys, source.centre, keys.full_length(), is_radial=True))
    _nearest(candidates, source).fed_by.append(source)


def _join(a: Part, b: Part) -> None:
    """Each is the other's child until the root is known."""
    a.children.append(b)
    b.children.append(a)
    if not b.is_radial:
        a.joints[b] = b.keys.parent_node or _end_toward(a, b)
        b.joints[a] = b.keys.node or _end_toward(b, a)


def _end_toward(part: Part, other: Part) -> Vector:
    ahead = dot(rotate(part.turn, (0.0, 1.0, 0.0)), subtract(other.centre, part.centre))
    return (0.0, math.copysign(1.0, ahead), 0.0)


def _make_root(root: Part) -> None:
    waiting = [root]
    while waiting:
        part = waiting.pop()
        for child in part.children:
            child.parent = part
            child.children.remove(part)
        waiting += part.children


def _capacities(keys: PartKeys) -> dict[str, float]:
    masses = {name: share * keys.propellant for name, share in MIXTURE.items()}
    masses[FUEL] += keys.liquid_fuel
    masses |= {SOLID_FUEL: keys.solid_fuel, MONOPROPELLANT: keys.monopropellant}
    masses[ABLATOR] = keys.ablator
    units = {CHARGE: keys.charge} | {name: kg / DENSITIES[name] for name, kg in masses.items()}
    return {name: amount for name, amount in units.items() if amount}


def _fill_tanks(parts: Sequence[Part]) -> None:
    """Tanks share a pool where fuel flows freely between them and nothing can part them."""
    heads: dict[Part, Part] = {}
    groups: dict[tuple[str, Part], list[tuple[Part, float]]] = {}
    for part in parts:
        parent = part.parent
        if parent and parent.crossfeed and part.crossfeed and not part.separator:
            heads[part] = heads[parent]
        else:
            heads[part] = part
        for name, capacity in _capacities(part.keys).items():
            head = part if name in (SOLID_FUEL, CHARGE, ABLATOR) else heads[part]
            groups.setdefault((name, head), []).append((part, capacity))
    for (name, head), members in groups.items():
        pool = Pool(head.decouple_stage)
        pool.amount = sum(capacity * part.keys.fill for part, capacity in members)
        pool.capacity = sum(capacity for _, capacity in members)
        for part, capacity in members:
            held = capacity * part.keys.fill
            share = held / pool.amount if pool.amount else capacity / pool.capacity
            part.tanks[name] = Tank(pool, share, capacity)
            pool.holders.append((part, share))
