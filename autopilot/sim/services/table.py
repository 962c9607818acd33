"""Every procedure, by service and name."""

from autopilot.sim.protocol.procedures import Service, Table
from autopilot.sim.scenario.server import VERSIONS
from autopilot.sim.services import body, core, debug, events, frames, node, space_center, warp
from autopilot.sim.services.orbits import anomalies, approaches, made, orbit
from autopilot.sim.services.screen import drawing, ui
from autopilot.sim.services.vessel import (
    auto_pilot,
    control,
    crew,
    docking_port,
    engine,
    fittings,
    flight,
    modules,
    parts,
    resources,
    solar_panel,
    stages,
    trial_forces,
)
from autopilot.sim.services.vessel import vessel as whole_vessel

_MODULES = (
    *(core, events, space_center, frames, warp, body, node, debug, ui, drawing),
    *(orbit, anomalies, approaches, made),
    *(whole_vessel, control, auto_pilot, flight, trial_forces, crew, stages),
    *(parts, engine, fittings, docking_port, solar_panel, modules, resources),
)
# Every Service among the globals of these modules is served, whatever it is called.
TABLES: dict[str, Table] = {
    version: {
        key: procedure
        for module in _MODULES
        for service in vars(module).values()
        if isinstance(service, Service)
        for key, procedure in service.tables.get(version, {}).items()
    }
    for version in VERSIONS
}
"""By mod version."""
PROCEDURES = TABLES[VERSIONS[-1]]
