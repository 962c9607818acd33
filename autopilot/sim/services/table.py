"""Every procedure, by service and name."""

from autopilot.sim.protocol.procedures import Table
from autopilot.sim.services import body, core, debug, node, orbit, space_center, warp
from autopilot.sim.services.vessel import (
    control,
    engine,
    fittings,
    flight,
    parts,
    resources,
    vessel,
)

PROCEDURES: Table = {
    key: procedure
    for service in (
        core.service,
        space_center.service,
        debug.service,
        body.members,
        control.members,
        flight.members,
        orbit.members,
        vessel.members,
        vessel.of_any,
        warp.service,
        node.members,
        node.control,
        engine.members,
        engine.propellants,
        engine.thrusters,
        resources.members,
        resources.statics,
        parts.lists,
        parts.members,
        parts.decouplers,
        parts.ports,
        parts.clamps,
        parts.fairings,
        parts.parachutes,
        fittings.lists,
        fittings.places,
        fittings.wheels,
        fittings.thrusters,
        fittings.legs,
    )
    for key, procedure in service.procedures.items()
}
