"""Every procedure, by service and name."""

from autopilot.sim.protocol.procedures import Service, Table
from autopilot.sim.services import body, core, debug, node, orbit, space_center, warp
from autopilot.sim.services.vessel import (
    control,
    docking_port,
    engine,
    fittings,
    flight,
    parts,
    resources,
    trial_forces,
)
from autopilot.sim.services.vessel import vessel as whole_vessel

_OF_PARTS = (parts, engine, fittings, docking_port, resources)
_OF_A_VESSEL = (whole_vessel, control, flight, trial_forces, *_OF_PARTS)
PROCEDURES: Table = {
    key: procedure
    for module in (core, space_center, debug, body, orbit, warp, node, *_OF_A_VESSEL)
    for service in vars(module).values()
    if isinstance(service, Service)
    for key, procedure in service.procedures.items()
}
