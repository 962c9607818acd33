"""The types of the remote objects that several services pass around."""

from autopilot.sim.protocol.composites import remote_class

VESSEL = remote_class("Vessel")
CONTROL = remote_class("Control")
FLIGHT = remote_class("Flight")
ORBIT = remote_class("Orbit")
BODY = remote_class("CelestialBody")
FRAME = remote_class("ReferenceFrame")
PARTS = remote_class("Parts")
PART = remote_class("Part")
ENGINE = remote_class("Engine")
RESOURCES = remote_class("Resources")
NODE = remote_class("Node")
DOCKING_PORT = remote_class("DockingPort")
