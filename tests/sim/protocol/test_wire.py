"""The server's reading of bytes: against protobuf's own parser, and under abuse."""

import random

import pytest
from google.protobuf.message import DecodeError
from krpc.schema import KRPC_pb2 as Schema

from autopilot.sim.protocol import messages, wire
from autopilot.sim.server import network
from autopilot.sim.services.table import PROCEDURES
from tests.sim.serving import ask, call, needs_new_client, request


def some_bytes(dice):
    return bytes(dice.choices(b"\x00\x01\x08\x12\x1a\x80\xff", k=dice.choice([0, 1, 4, 4, 8, 150])))


def some_request(dice):
    calls = [
        Schema.ProcedureCall(
            service=service,
            procedure=name,
            service_id=dice.choice([0, 0, 0, 2**32 - 1]),
            arguments=[
                {"position": position, "value": some_bytes(dice)}
                for position in range(dice.randrange(4))
            ],
        )
        for service, name in dice.choices(list(PROCEDURES), k=dice.randrange(4))
    ]
    return Schema.Request(calls=calls).SerializeToString()


def damaged(dice, data):
    data = bytearray(data)
    for _ in range(dice.choice([0, 1, 1, 3])):
        at = dice.randint(0, len(data))
        data[at : at + dice.choice([0, 1, 1, 1, 9])] = dice.randbytes(dice.choice([0, 1, 1, 1, 2]))
    return bytes(data)


def outcome(read, data):
    try:
        return read(data)
    except (wire.MalformedError, DecodeError):
        return None


def protobuf_request(data):
    return [
        (
            *(each.service, each.procedure, each.service_id, each.procedure_id),
            tuple((item.position, item.value, item.is_null) for item in each.arguments),
        )
        for each in Schema.Request.FromString(data).calls
    ]


def some_greeting(dice):
    return Schema.ConnectionRequest(
        type=1, client_name="θ°", client_identifier=some_bytes(dice), protocol_version=300
    ).SerializeToString()


def protobuf_greeting(data):
    found = Schema.ConnectionRequest.FromString(data)
    return found.type % 2**32, found.client_name, found.client_identifier, found.protocol_version


@needs_new_client
@pytest.mark.parametrize(
    ("make", "ours", "theirs"),
    [
        (some_request, messages.read_request, protobuf_request),
        (some_greeting, messages.read_greeting, protobuf_greeting),
    ],
)
def test_it_reads_and_refuses_what_protobuf_does(make, ours, theirs):
    dice, refused = random.Random(1), 0
    for _ in range(5000):
        data = damaged(dice, make(dice))
        expected = outcome(theirs, data)
        assert outcome(ours, data) == expected, data
        refused += expected is None
    assert 1000 < refused < 4000


def test_messages_are_cut_out_however_the_bytes_arrive():
    dice = random.Random(2)
    sent = [dice.randbytes(dice.choice([0, 1, 127, 128, 20_000])) for _ in range(100)]
    stream, buffer, taken = b"".join(map(wire.sized, sent)), bytearray(), []
    while stream:
        size = dice.choice([1, 1, 2, 5000])
        buffer += stream[:size]
        stream = stream[size:]
        while (message := wire.take_message(buffer)) is not None:
            taken.append(message)
    assert taken == sent


@pytest.mark.parametrize("protocol", [0, 1])
def test_every_damaged_request_gets_a_reply_that_blames_the_caller(start, protocol):
    bench, dice = start(), random.Random(3)
    link = bench.greeted(protocol)
    ask(link, call("SpaceCenter.get_ActiveVessel"))
    for _ in range(1000):
        if b"WarpTo" in (data := damaged(dice, some_request(dice))):
            continue  # it may rightly block for years
        link.send(wire.sized(data))
        reply = link.receive_message(Schema.Response)
        assert "simulator failed" not in str(reply), data
    assert bench.connect().space_center.active_vessel.mass > 0


@pytest.mark.parametrize("speed", [None, 1])
def test_floods_and_half_sent_messages_hold_nobody_up(start, speed):
    bench = start(speed)
    center = bench.connect().space_center
    half, flood, huge, many = (bench.greeted() for _ in range(4))
    half.send(b"\x7fnever finished")
    flood.send(wire.sized(request("SpaceCenter.get_UT").SerializeToString()) * 3000)
    huge.send(wire.varint(wire.LARGEST_MESSAGE + 1))
    many.send(wire.sized(b"\x0a\x00" * 500_000))
    assert center.g > 0
    assert huge._socket.recv(1) == b""
    assert "malformed" in many.receive_message(Schema.Response).error.description
    assert center.g > 0


def test_a_small_request_for_gigabytes_loses_its_connection(start):
    bench = start()
    vessel, greedy = bench.connect().space_center.active_vessel, bench.greeted()
    vessel.name = "x" * 500_000
    name = call("SpaceCenter.Vessel_get_Name", {"value": wire.varint(vessel._object_id)})
    greedy.send_message(Schema.Request(calls=[name] * 2000))
    assert greedy._socket.recv(1) == b""
    assert vessel.mass > 0


def test_idle_sockets_do_not_lock_a_client_out(start, monkeypatch):
    monkeypatch.setattr(network, "MOST_CONNECTIONS", 8)
    bench = start()
    oldest, *_ = (bench.raw() for _ in range(12))
    assert oldest.recv(1) == b""
    assert bench.connect().space_center.ut == 0
