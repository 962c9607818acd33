"""Every procedure, by service and name."""

from autopilot.sim.server.procedures import Table
from autopilot.sim.services import body, control, core, debug, flight, orbit, space_center, vessel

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
    )
    for key, procedure in service.procedures.items()
}
