"""The KRPC service: status, pause, streams and the tick hold."""

from collections.abc import Iterator

from krpc.schema import KRPC_pb2

from autopilot.sim.server.client import Client
from autopilot.sim.server.kinds import (
    BOOL,
    BYTES,
    FLOAT,
    PROCEDURE_CALL,
    STRING,
    UINT32,
    UINT64,
    enumeration,
    message,
)
from autopilot.sim.server.network import PROTOCOL_VERSION
from autopilot.sim.server.procedures import Service
from autopilot.sim.server.timing import CALL_BUDGET, RECEIVE_WAIT
from autopilot.sim.world import World

MOD_VERSION = "0.7.0"
_SPACE_CENTER, _FLIGHT = 0, 1

service = Service("KRPC")
service.add("GetClientID", (), BYTES, lambda client: client.identifier, takes_client=True)
service.add("GetClientName", (), STRING, lambda client: client.name, takes_client=True)
service.add("get_GameStateLoads", (), UINT32, lambda world: world.faults.loads)
service.add("get_Paused", (), BOOL, lambda world: world.paused)


@service.procedure("get_GameScene", returns=enumeration("KRPC", "GameScene"))
def game_scene(world: World) -> int:
    return _SPACE_CENTER if "scene_change" in world.faults.in_force else _FLIGHT


@service.procedure("set_Paused", BOOL)
def set_paused(world: World, paused: bool) -> None:
    world.set_paused(paused)


@service.procedure("GetServices", returns=message("services"))
def get_services(world: World) -> KRPC_pb2.Services:
    """A client with stubs needs only the services' names and the fields of each struct."""
    double = KRPC_pb2.Type(code=KRPC_pb2.Type.DOUBLE)
    vector = KRPC_pb2.Type(code=KRPC_pb2.Type.TUPLE, types=[double] * 3)
    ends = [KRPC_pb2.StructField(name=name, type=vector) for name in ("Positive", "Negative")]
    axis_range = KRPC_pb2.Struct(name="AxisRange", fields=ends)
    return KRPC_pb2.Services(
        services=[
            KRPC_pb2.Service(name="KRPC"),
            KRPC_pb2.Service(name="SpaceCenter", structs=[axis_range]),
            KRPC_pb2.Service(name="Debug"),
        ]
    )


@service.procedure("GetStatus", returns=message("status"), takes_client=True)
def get_status(client: Client) -> KRPC_pb2.Status:
    return KRPC_pb2.Status(
        version=MOD_VERSION,
        protocol_version=PROTOCOL_VERSION,
        rpcs_executed=client.game.calls_executed,
        max_time_per_update=round(CALL_BUDGET * 1e6),
        blocking_recv=True,
        recv_timeout=round(RECEIVE_WAIT * 1e6),
    )


@service.procedure("AddStream", PROCEDURE_CALL, returns=message("stream"), takes_client=True)
def add_stream(client: Client, call: KRPC_pb2.ProcedureCall) -> KRPC_pb2.Stream:
    return KRPC_pb2.Stream(id=client.add_stream(call))


@service.procedure("RemoveStream", UINT64, takes_client=True)
def remove_stream(client: Client, stream_id: int) -> None:
    client.streams.remove(stream_id)


@service.procedure("SetStreamRate", UINT64, FLOAT, takes_client=True)
def set_stream_rate(client: Client, stream_id: int, rate: float) -> None:
    client.streams.set_rate(stream_id, rate)


@service.procedure("HoldTick", takes_client=True)
def hold_tick(client: Client) -> Iterator[None]:
    yield from client.game.hold.take(client)


@service.procedure("NextTick", takes_client=True)
def next_tick(client: Client) -> Iterator[None]:
    yield from client.game.hold.take_next(client)


@service.procedure("ReleaseTick", takes_client=True)
def release_tick(client: Client) -> None:
    client.game.hold.release(client)
