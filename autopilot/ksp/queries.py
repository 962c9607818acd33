"""Carries out a step's requests."""

from typing import Any

from autopilot.ksp.bodies import survey_bodies
from autopilot.ksp.relief import read_heights
from autopilot.ksp.rpc.batch import optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.state import requests
from autopilot.state.vessels import ThrusterReport

# Of the stock thruster block, for when the game will not say.
USUAL_RCS_ISP = 240.0


def answer(connection: Connection, request: requests.Request) -> object:
    with connection.calls("finding the active vessel"):
        vessel = connection.client.space_center.active_vessel
        body = vessel.orbit.body
    if isinstance(request, requests.ReadHeights):
        return read_heights(connection, body, request.places, request.under_the_sea)
    if isinstance(request, requests.SurveyBodies):
        return survey_bodies(connection, request.names, vessel)
    if isinstance(request, requests.CutParachutes):
        with connection.calls("cutting the parachutes"):
            return bool(optional(lambda: _cut_parachutes(vessel), False))
    if isinstance(request, requests.ReadThrusters):
        with connection.calls("reading the thrusters"):
            return _thrusters(vessel)
    if isinstance(request, requests.ReadFeet):
        with connection.calls("measuring the vessel"):
            return -vessel.bounding_box(vessel.reference_frame)[0][1]
    with connection.calls("access to maneuver nodes"):
        nodes, frame = vessel.control.nodes, body.non_rotating_reference_frame
        if isinstance(request, requests.ReadNodes):
            return tuple(
                requests.Node(node.ut, swap_handedness(node.remaining_burn_vector(frame)))
                for node in nodes
            )
        if nodes:  # the only request left is RemoveNode
            nodes[0].remove()
        return None


def _cut_parachutes(vessel: Any) -> bool:
    for parachute in vessel.parts.parachutes:
        if parachute.state.name in ("semi_deployed", "deployed"):
            parachute.cut()
    return True


def _thrusters(vessel: Any) -> ThrusterReport:
    forces = map(swap_handedness, vessel.available_rcs_force)
    along, against = ((abs(x), abs(y), abs(z)) for x, y, z in forces)
    blocks = vessel.parts.rcs
    names = optional(lambda: blocks[0].propellants if blocks else (), ("MonoPropellant",))
    isp = optional(lambda: blocks[0].vacuum_specific_impulse if blocks else 0.0, USUAL_RCS_ISP)
    return ThrusterReport(along, against, frozenset(names), isp)
