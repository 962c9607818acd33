"""The KRPC service: status, clients, pause, streams and the tick hold."""

from collections.abc import Iterator
from itertools import starmap

from autopilot.sim.protocol.composites import PROCEDURE_CALL, enumeration, list_of, message, record
from autopilot.sim.protocol.kinds import BOOL, BYTES, FLOAT, STRING, UINT32, UINT64
from autopilot.sim.protocol.messages import Call
from autopilot.sim.protocol.procedures import BEFORE_0_7_0, SINCE_0_6_0, SINCE_0_7_0, Service
from autopilot.sim.protocol.wire import field, number
from autopilot.sim.server.client import Client
from autopilot.sim.world import World

# The numbers in this file are the type codes and the field numbers of krpc.proto.
_DOUBLE_TYPE, _FLOAT_TYPE, _INT_TYPE, _STRING_TYPE, _BYTES_TYPE = (
    number(1, code) for code in (1, 2, 3, 8, 9)
)
_VECTOR_TYPE = number(1, 300) + field(4, _DOUBLE_TYPE) * 3  # a tuple of three
_STRUCTS: dict[str, dict[str, dict[str, bytes]]] = {
    "KRPC": {"ClientInfo": {"Id": _BYTES_TYPE, "Name": _STRING_TYPE, "Address": _STRING_TYPE}},
    "StdLib": {f"Color{keys}": dict.fromkeys(keys, _FLOAT_TYPE) for keys in ("RGB", "RGBA")},
    "SpaceCenter": {
        "AxisRange": dict.fromkeys(("Positive", "Negative"), _VECTOR_TYPE),
        "BoundingBox": dict.fromkeys(("Min", "Max"), _VECTOR_TYPE),
        "Wrench": dict.fromkeys(("Force", "Torque"), _VECTOR_TYPE),
    },
    "UI": {"Padding": dict.fromkeys(("Left", "Right", "Top", "Bottom"), _INT_TYPE)},
    "Drawing": {},
    "Debug": {},
}
_SPACE_CENTER, _FLIGHT = 0, 1

service = Service("KRPC")
older, newest = service.only(BEFORE_0_7_0), service.only(SINCE_0_7_0)
service.add("GetClientID", (), BYTES, lambda client: client.identifier)
service.add("GetClientName", (), STRING, lambda client: client.name)
newest.add("get_GameStateLoads", (), UINT32, lambda world: world.faults.loads)
service.add("get_Paused", (), BOOL, lambda world: world.paused)


@older.procedure("get_CurrentGameScene", returns=enumeration("KRPC", "GameScene"))
@service.only(SINCE_0_6_0).procedure("get_GameScene", returns=enumeration("KRPC", "GameScene"))
def game_scene(world: World) -> int:
    return _SPACE_CENTER if "scene_change" in world.faults.in_force else _FLIGHT


@service.procedure("set_Paused", BOOL)
def set_paused(world: World, paused: bool) -> None:
    world.set_paused(paused)


@newest.procedure("GetServices", returns=message("services"))
def get_services(world: World) -> bytes:
    """A client with stubs needs only the services' names and the fields of each struct."""

    def named(name: str, *rest: bytes) -> bytes:
        return field(1, name.encode()) + b"".join(rest)

    def struct(name: str, fields: dict[str, bytes]) -> bytes:
        return field(9, named(name, *(field(2, named(n, field(2, t))) for n, t in fields.items())))

    return b"".join(
        field(1, named(name, *starmap(struct, structs.items())))
        for name, structs in _STRUCTS.items()
    )


@older.procedure("GetServices", returns=message("services"))
def get_services_of_old(world: World) -> bytes:
    return b"".join(field(1, field(1, s)) for s in (b"KRPC", b"SpaceCenter", b"UI", b"Drawing"))


def _clients(client: Client) -> list[tuple[bytes, str, str]]:
    return [(each.identifier, each.name, "127.0.0.1") for each in client.game.clients]


for _some, _name in ((older, "tuple(bytes, string, string)"), (newest, "struct(KRPC, ClientInfo)")):
    _some.add("get_Clients", (), list_of(record(_name, BYTES, STRING, STRING)), _clients)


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


@newest.procedure("AddStream", PROCEDURE_CALL, returns=message("stream"))
def add_stream(client: Client, call: Call) -> bytes:
    return number(1, client.add_stream(call))


@older.procedure("AddStream", PROCEDURE_CALL, BOOL, returns=message("stream"))
def add_stream_of_old(client: Client, call: Call, start: bool = True) -> bytes:
    stream_id = client.streams.id_of(call) or client.add_stream(call, started=False)
    if start:
        client.streams.start(stream_id)
    return number(1, stream_id)


@older.procedure("StartStream", UINT64)
def start_stream(client: Client, stream_id: int) -> None:
    client.streams.start(stream_id)


@service.procedure("RemoveStream", UINT64)
def remove_stream(client: Client, stream_id: int) -> None:
    client.streams.remove(stream_id)


@service.procedure("SetStreamRate", UINT64, FLOAT)
def set_stream_rate(client: Client, stream_id: int, rate: float) -> None:
    client.streams.set_rate(stream_id, rate)


@newest.procedure("HoldTick")
def hold_tick(client: Client) -> Iterator[None]:
    yield from client.game.hold.take(client)


@newest.procedure("NextTick")
def next_tick(client: Client) -> Iterator[None]:
    yield from client.game.hold.take_next(client)


@newest.procedure("ReleaseTick")
def release_tick(client: Client) -> None:
    client.game.hold.release(client)
