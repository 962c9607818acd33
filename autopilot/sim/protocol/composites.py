"""The types that are made from others, or from a name."""

from autopilot.sim.protocol.kinds import SINT32, UINT64, VECTOR, VECTOR32, Kind, Objects
from autopilot.sim.protocol.messages import read_call
from autopilot.sim.protocol.wire import field, varint


def remote_class(name: str) -> Kind:
    return Kind(
        f"class(SpaceCenter, {name})",
        lambda value, objects: varint(objects.id_of(name, value)),
        lambda data, objects: objects.find(name, UINT64.decode(data, objects)),
    )


def enumeration(service: str, name: str) -> Kind:
    return Kind(f"enumeration({service}, {name})", SINT32.encode)


def list_of(item: Kind) -> Kind:
    def encode(values: list[object], objects: Objects) -> bytes:
        return b"".join([field(1, item.encode(value, objects)) for value in values])

    return Kind(f"list({item.name})", encode)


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
# A struct is encoded as the list of its fields.
AXIS_RANGE = Kind("struct(SpaceCenter, AxisRange)", list_of(VECTOR32).encode)
BOUNDING_BOX = Kind("struct(SpaceCenter, BoundingBox)", list_of(VECTOR32).encode)
WRENCH = Kind("struct(SpaceCenter, Wrench)", list_of(VECTOR).encode)
