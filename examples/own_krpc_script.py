"""An ordinary kRPC script that leaves the steering to the autopilot.

For the game, drop the simulator and the ports: `krpc.connect()` and `autopilot.Helm()`.
"""

import krpc

import autopilot

with autopilot.simulator("orbiter", speed=2) as (rpc_port, stream_port):
    ports = {"rpc_port": rpc_port, "stream_port": stream_port}
    with krpc.connect("my script", **ports) as conn, autopilot.Helm(**ports) as helm:
        vessel = conn.space_center.active_vessel
        helm.point(heading=45, pitch=20, roll=0)
        helm.wait()
        vessel.control.lights = True
        print(f"heading {vessel.flight().heading:.0f}, pitch {vessel.flight().pitch:.0f}")
