"""Building the vessel that a scenario describes, and putting it at its start."""

import math

from autopilot.sim.celestial.bodies import Body
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.celestial.system import BODIES
from autopilot.sim.craft.craft import Craft
from autopilot.sim.craft.keys.vessel import CraftKeys
from autopilot.sim.craft.legs import Legs
from autopilot.sim.physics.control_point import CONTROL_POINTS
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.frames.angles import NOSE, attitude_from_degrees
from autopilot.sim.physics.frames.reference_frames import vessel_surface
from autopilot.sim.physics.quirks.gimbal import Gimbal
from autopilot.sim.physics.quirks.sensing import Bending, Sensors
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.rotation import RotatingBody
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.format import Switches
from autopilot.sim.scenario.quirks import Quirks
from autopilot.sim.scenario.starts import InFlight, Orbit, OtherVessel, Pad, grounds_of
from autopilot.vectors import ZERO, add, scale

_PLAIN_VESSEL = {
    "name": "Target",
    "mass": 2000,
    "inertia": {"pitch": 3000, "roll": 1000, "yaw": 3000},
    "wheel_torque": {"pitch": 5000, "roll": 5000, "yaw": 5000},
}


def plain_vessel(name: str) -> CraftKeys:
    return CraftKeys.model_validate(_PLAIN_VESSEL | {"name": name})


def other_vessel(keys: OtherVessel, scenario: Scenario, grounds: dict[Body, Ground]) -> Vessel:
    craft = keys.vessel or plain_vessel("Target")
    own = Scenario.model_construct(
        vessel=craft.model_copy(update={"name": keys.name or craft.name}),
        orbit=keys.orbit,
        pad=keys.pad and Pad(**dict(keys.pad)),
        ut=scenario.ut,
        stages_fired=keys.stages_fired,
        attitude=keys.attitude,
        rates=keys.rates,
        switches=Switches(sas=keys.sas, legs=keys.pad is not None),
        command_delay=scenario.command_delay,
    )
    vessel = starting_vessel(own, grounds)
    vessel.pre_launch, vessel.launched_at = False, scenario.ut
    return vessel


def starting_vessel(scenario: Scenario, grounds: dict[Body, Ground] | None = None) -> Vessel:
    keys, start = scenario.vessel, scenario.start()
    craft = Craft.build(keys)
    for _ in range(scenario.stages_fired):
        if craft.current_stage == 0:  # sooner than counted, if a stage left with what was dropped
            break
        craft.current_stage -= 1
        craft.activate([part for part in craft.parts if part.stage == craft.current_stage])
    grounds = grounds or grounds_of(scenario.terrain, start)
    vessel = Vessel(
        name=keys.name,
        craft=craft,
        rotation=RotatingBody(ZERO, ZERO),
        controls=Controls(scenario.command_delay, scenario.throttle, dict(scenario.switches)),
        ground=grounds[BODIES[start.body]],
        grounds=grounds,
        ut=scenario.ut,
        launched_at=scenario.ut,
        warmth=scenario.warmth,
        own_inertia=keys.inertia.triple() if keys.inertia else None,
        own_wheel_torque=keys.wheel_torque.triple() if keys.wheel_torque else None,
    )
    vessel.take_up_figures()
    craft.unfold_panels(scenario.switches.solar_panels)
    if craft.hull.has_legs and (scenario.switches.gear or scenario.switches.legs):
        vessel.legs, vessel.controls.switches["legs"] = Legs(1.0, scenario.switches.gear), True
    _fit_quirks(vessel, scenario.quirks)
    if isinstance(start, Pad):
        _put_on_pad(vessel, start)
    else:
        _put_in_flight(vessel, start)
        on_navball = scenario.attitude
        _turn_to(vessel, on_navball.pitch, on_navball.heading, on_navball.roll)
        # The file's rates are as the pilot feels them, which is against the vessel's axes.
        vessel.rotation.rates = scale(scenario.rates.triple(), -math.radians(1))
    craft.propulsion.burn(ZERO, scenario.throttle, vessel.pressure_atm, craft.balance, 0.0)
    return vessel


def stand_upright(
    vessel: Vessel, place_degrees: tuple[float, float], above: float, roll_degrees: float, ut: float
) -> None:
    """As on the launch pad: nose up, and with no roll the right side east and the belly north."""
    latitude, longitude = map(math.radians, place_degrees)
    height = vessel.ground.surface_at(*place_degrees) + vessel.depth_along(
        NOSE, vessel.legs.extension
    )
    vessel.place_on_ground(vessel.body.position_at(latitude, longitude, height + above, ut))
    _turn_to(vessel, 90.0, 90.0, 90.0 + roll_degrees)
    vessel.set_angular_velocity(vessel.body.spin)


def _turn_to(vessel: Vessel, *navball_degrees: float) -> None:
    attitude = attitude_from_degrees(*navball_degrees)
    vessel.set_attitude(vessel_surface(vessel, 0.0).rotation_to_world(attitude))


def _put_on_pad(vessel: Vessel, pad: Pad) -> None:
    stand_upright(vessel, (pad.latitude, pad.longitude), 0.0, pad.roll, vessel.ut)
    vessel.pre_launch, vessel.launched_at = True, None


def _put_in_flight(vessel: Vessel, start: Orbit | InFlight) -> None:
    body = vessel.body
    if isinstance(start, Orbit):
        vessel.place_in_flight(body, start.state())
        return
    place = math.radians(start.latitude), math.radians(start.longitude)
    altitude = start.altitude or 0.0
    if start.height is not None:
        surface = vessel.ground.surface_at(start.latitude, start.longitude)
        altitude = surface + start.height + vessel.depth_along(NOSE, 1.0)
    vessel.position = position = body.position_at(*place, altitude, vessel.ut)
    heading, level = math.radians(start.heading), start.horizontal_speed
    local = (start.vertical_speed, level * math.cos(heading), level * math.sin(heading))
    over_ground = vessel_surface(vessel, 0.0).direction_to_world(local)
    vessel.place_in_flight(body, (position, add(over_ground, body.ground_velocity(position))))


def _fit_quirks(vessel: Vessel, quirks: Quirks) -> None:
    vessel.control_point = CONTROL_POINTS[quirks.control_point]
    vessel.rcs_overstated = quirks.rcs_overstated
    vessel.rotation.torque_factor = quirks.torque_factor.triple()
    if quirks.gimbal is not None:
        vessel.gimbal = Gimbal(quirks.gimbal.torque.triple(), quirks.gimbal.response_speed)
    if quirks.bending is not None or quirks.rate_noise:
        bending = None if quirks.bending is None else Bending(**dict(quirks.bending))
        vessel.sensors = Sensors(
            bending, math.radians(quirks.rate_noise), quirks.dice("rate noise")
        )
    if quirks.command_jitter:
        vessel.controls.add_jitter(quirks.command_jitter, quirks.dice("command jitter"))
