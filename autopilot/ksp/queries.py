"""Carries out a step's requests."""

import math
from typing import Any

from autopilot.ksp.bodies import read_body
from autopilot.ksp.rpc.batch import Batch, optional
from autopilot.ksp.rpc.connection import Connection
from autopilot.ksp.telemetry.decoding import swap_handedness
from autopilot.orbits.encounters import Coast
from autopilot.state import requests


def answer(connection: Connection, request: requests.Request) -> object:
    centre = connection.client.space_center
    with connection.calls("finding the active vessel"):
        vessel = centre.active_vessel
        body = vessel.orbit.body
    if isinstance(request, requests.ReadFamily):
        with connection.calls("reading the moons' orbits"):
            return _family(connection, body, request.of_parent)
    if isinstance(request, requests.ReadHeights):
        with connection.calls("reading the terrain"):
            # The surface stops at sea level even where there is no sea, and the bedrock does not.
            dry = (
                not body.has_atmosphere
                and optional(lambda: body.bedrock_height(0, 0), None) is not None
            )
            height = body.bedrock_height if dry else body.surface_height
        batch = Batch(connection, "reading the terrain")
        reads = [batch.call(height, *map(math.degrees, place)) for place in request.places]
        batch.run()
        return tuple(read.value for read in reads)
    if isinstance(request, requests.ReadFeet):
        with connection.calls("measuring the vessel"):
            return -vessel.bounding_box(vessel.reference_frame)[0][1]
    with connection.calls("access to maneuver nodes"):
        node = next(iter(vessel.control.nodes), None)
        if node is not None and isinstance(request, requests.ReadNode):
            burn = node.remaining_burn_vector(body.non_rotating_reference_frame)
            return requests.Node(node.ut, swap_handedness(burn))
        if node is not None:
            node.remove()
        return None


def _family(connection: Connection, body: Any, of_parent: bool) -> requests.Family | None:
    if not of_parent:
        parent, moons = body, body.satellites
    elif optional(lambda: body.orbit and body.orbit.body.orbit, None) is not None:
        parent, moons = body.orbit.body, [body]
    else:  # the sun, or one of its planets
        return None
    frame, head = parent.non_rotating_reference_frame, read_body(connection, parent, with_air=False)

    def read(moon: Any) -> requests.Moon:
        batch = Batch(connection, "reading a moon's orbit")  # so that all are of one tick
        reads = [batch.get(connection.client.space_center, "ut")]
        reads += batch.call(moon.position, frame), batch.call(moon.velocity, frame)
        batch.run()
        time, position, velocity = (each.value for each in reads)
        path = Coast(head.mu, time, swap_handedness(position), swap_handedness(velocity))
        return requests.Moon(read_body(connection, moon, with_air=False), path)

    return requests.Family(head, tuple(map(read, moons)))
