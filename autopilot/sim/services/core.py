"""The KRPC service: status, pause, streams and the tick hold."""

from collections.abc import Iterator

from autopilot.sim.protocol.composites import PROCEDURE_CALL, enumeration, message
from autopilot.sim.protocol.kinds import BOOL, BYTES, FLOAT, STRING, UINT32, UINT64
from autopilot.sim.protocol.messages import Call
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.protocol.wire import field, number
from autopilot.sim.server.client import Client
from autopilot.sim.world import World

_DOUBLE_TYPE, _TUPLE_TYPE = 1, 300
_SPACE_CENTER, _FLIGHT = 0, 1

service = Service("KRPC")
service.add("GetClientID", (), BYTES, lambda client: client.identifier)
service.add("GetClientName", (), STRING, lambda client: client.name)
service.add("get_GameStateLoads", (), UINT32, lambda world: world.faults.loads)
service.add("get_Paused", (), BOOL, lambda world: world.paused)


@service.procedure("get_GameScene", returns=enumeration("KRPC", "GameScene"))
def game_scene(world: World) -> int:
    return _SPACE_CENTER if "scene_change" in world.faults.in_force else _FLIGHT


@service.procedure("set_Paused", BOOL)
def set_paused(world: World, paused: bool) -> None:
    world.set_paused(paused)


@service.procedure("GetServices", returns=message("services"))
def get_services(world: World) -> bytes:
    """A client with stubs needs only the services' names and the fields of each struct."""
    vector = number(1, _TUPLE_TYPE) + field(4, number(1, _DOUBLE_TYPE)) * 3
    structs = b""
    for name, *ends in ((b"AxisRange", b"Positive", b"Negative"), (b"BoundingBox", b"Min", b"Max")):
        fields = b"".join(field(2, field(1, end) + field(2, vector)) for end in ends)
        structs += field(9, field(1, name) + fields)
    services = field(1, b"KRPC"), field(1, b"SpaceCenter") + structs, field(1, b"Debug")
    return b"".join(field(1, each) for each in services)


@service.procedure("GetStatus", returns=message("status"))
def get_status(client: Client) -> bytes:
    keys = client.game.world.server_keys
    numbers = {
        6: client.game.calls_executed,
        8: keys.one_rpc_per_update,
        9: round(keys.max_time_per_update * 1e6),
        11: keys.blocking_recv,
        12: round(keys.receive_wait * 1e6),
        20: client.dialect.protocol_version,
    }
    version = field(1, client.dialect.version.encode())
    return version + b"".join(number(*entry) for entry in numbers.items())


@service.procedure("AddStream", PROCEDURE_CALL, returns=message("stream"))
def add_stream(client: Client, call: Call) -> bytes:
    return number(1, client.add_stream(call))


@service.procedure("RemoveStream", UINT64)
def remove_stream(client: Client, stream_id: int) -> None:
    client.streams.remove(stream_id)


@service.procedure("SetStreamRate", UINT64, FLOAT)
def set_stream_rate(client: Client, stream_id: int, rate: float) -> None:
    client.streams.set_rate(stream_id, rate)


@service.procedure("HoldTick")
def hold_tick(client: Client) -> Iterator[None]:
    yield from client.game.hold.take(client)


@service.procedure("NextTick")
def next_tick(client: Client) -> Iterator[None]:
    yield from client.game.hold.take_next(client)


@service.procedure("ReleaseTick")
def release_tick(client: Client) -> None:
    client.game.hold.release(client)
