"""The types that are made from others, or from a name."""

from autopilot.sim.errors import ArgumentError
from autopilot.sim.protocol.kinds import SINT32, UINT64, VECTOR, VECTOR32, Kind, Objects
from autopilot.sim.protocol.messages import read_call, read_items
from autopilot.sim.protocol.wire import field, varint


def remote_class(name: str, service: str = "SpaceCenter") -> Kind:
    stored_as = name if service == "SpaceCenter" else f"{service}.{name}"
    return Kind(
        f"class({service}, {name})",
        lambda value, objects: varint(objects.id_of(stored_as, value)),
        lambda data, objects: objects.find(stored_as, UINT64.decode(data, objects)),
    )


def enumeration(service: str, name: str, count: int = 0) -> Kind:
    """One that a client may send needs the `count` of its values."""

    def decode(data: bytes, objects: Objects) -> int:
        value: int = SINT32.decode(data, objects)
        if not 0 <= value < count:
            raise ArgumentError(f"{value} is no {name}")
        return value

    return Kind(f"enumeration({service}, {name})", SINT32.encode, decode)


def list_of(item: Kind) -> Kind:
    def encode(values: list[object], objects: Objects) -> bytes:
        return b"".join([field(1, item.encode(value, objects)) for value in values])

    def decode(data: bytes, objects: Objects) -> list[object]:
        return [item.decode(each, objects) for each in read_items(data)]

    return Kind(f"list({item.name})", encode, decode)


def record(name: str, *fields: Kind) -> Kind:
    """A struct or a mixed tuple, which is sent as the list of its fields."""

    def encode(values: tuple[object, ...], objects: Objects) -> bytes:
        pairs = zip(fields, values, strict=True)
        return b"".join([field(1, kind.encode(value, objects)) for kind, value in pairs])

    def decode(data: bytes, objects: Objects) -> tuple[object, ...]:
        pairs = zip(fields, read_items(data), strict=True)
        return tuple(kind.decode(each, objects) for kind, each in pairs)

    return Kind(name, encode, decode)


def dictionary_of(key: Kind, item: Kind) -> Kind:
    def encode(values: dict[object, object], objects: Objects) -> bytes:
        return b"".join(
            field(1, field(1, key.encode(name, objects)) + field(2, item.encode(value, objects)))
            for name, value in values.items()
        )

    return Kind(f"dictionary({key.name}, {item.name})", encode)


def message(name: str) -> Kind:
    """Its handler writes it."""
    return Kind(name, lambda value, _: value)


PROCEDURE_CALL = message("procedure_call")._replace(decode=lambda data, _: read_call(data))
AXIS_RANGE = record("struct(SpaceCenter, AxisRange)", VECTOR32, VECTOR32)
BOUNDING_BOX = record("struct(SpaceCenter, BoundingBox)", VECTOR32, VECTOR32)
WRENCH = record("struct(SpaceCenter, Wrench)", VECTOR, VECTOR)
