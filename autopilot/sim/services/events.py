"""KRPC.Expression and events: a condition that the server watches for its client."""

import math
import operator
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from autopilot.sim.errors import ArgumentError, CallError, InvalidOperationError
from autopilot.sim.protocol.composites import PROCEDURE_CALL, message, remote_class
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, FLOAT, SINT32, STRING, Kind
from autopilot.sim.protocol.messages import Call
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.protocol.wire import field, number
from autopilot.sim.server.client import Client

_EXPRESSION, _TYPE = remote_class("Expression", "KRPC"), remote_class("Type", "KRPC")
_TYPES = {"Bool": BOOL, "Int": SINT32, "Float": FLOAT, "Double": DOUBLE, "String": STRING}
_NUMBERS = (SINT32, FLOAT, DOUBLE)
"""Narrowest first."""
_MOST_TERMS = 200  # an expression can hold another twice, and so double its work with each call
_SINGLE = struct.Struct("<f")


@dataclass(frozen=True, eq=False)
class Expression:
    kind: Kind
    evaluate: Callable[[], Any]
    terms: int = 1


def _as_kind(kind: Kind, value: Any) -> Any:
    if kind is FLOAT:
        return _SINGLE.unpack(FLOAT.encode(value, None))[0]  # type: ignore[arg-type]
    return int(value) if kind is SINT32 else value


def _derived(kind: Kind, work: Callable[..., Any], *operands: Expression) -> Expression:
    terms = 1 + sum(each.terms for each in operands)
    if terms > _MOST_TERMS:
        raise CallError(f"The simulator's expressions have at most {_MOST_TERMS} terms")
    return Expression(kind, lambda: _as_kind(kind, work(*(e.evaluate() for e in operands))), terms)


def _divide(a: float, b: float) -> float:
    """Only whole numbers raise for a divisor of zero."""
    return a / b if b or isinstance(b, int) else a * math.copysign(math.inf, b)


def _add_operator(
    name: str, work: Callable[[Any, Any], Any], takes: tuple[Kind, ...] | None, gives: Kind | None
) -> None:
    """`takes` None is any type, and `gives` None that of the operands."""

    def build(client: Client, left: Expression, right: Expression) -> Expression:
        kinds = left.kind, right.kind
        # Before 0.7.0 a float is not compared with a double, and scripts trip over that.
        widens = client.dialect.protocol_version and all(kind in _NUMBERS for kind in kinds)
        kind = max(kinds, key=_NUMBERS.index) if widens else left.kind
        if not (widens or left.kind.name == right.kind.name) or (takes and kind not in takes):
            raise InvalidOperationError(
                f"{name} is not defined for a {left.kind.name} and a {right.kind.name}"
            )
        return _derived(gives or kind, work, left, right)

    service.add(f"Expression_static_{name}", (_EXPRESSION,) * 2, _EXPRESSION, build)


def _add_type(name: str, kind: Kind) -> None:
    service.add(f"Type_static_{name}", (), _TYPE, lambda _: kind)
    service.add(
        f"Expression_static_Constant{name}",
        (kind,),
        _EXPRESSION,
        lambda _, value: Expression(kind, lambda: value),
    )


service = Service("KRPC")
for _name, _kind in _TYPES.items():
    _add_type(_name, _kind)
_add_operator("Equal", operator.eq, None, BOOL)
_add_operator("NotEqual", operator.ne, None, BOOL)
_add_operator("LessThan", operator.lt, _NUMBERS, BOOL)
_add_operator("LessThanOrEqual", operator.le, _NUMBERS, BOOL)
_add_operator("GreaterThan", operator.gt, _NUMBERS, BOOL)
_add_operator("GreaterThanOrEqual", operator.ge, _NUMBERS, BOOL)
_add_operator("And", operator.and_, (BOOL,), BOOL)
_add_operator("Or", operator.or_, (BOOL,), BOOL)
_add_operator("ExclusiveOr", operator.xor, (BOOL,), BOOL)
_add_operator("Add", operator.add, _NUMBERS, None)
_add_operator("Subtract", operator.sub, _NUMBERS, None)
_add_operator("Multiply", operator.mul, _NUMBERS, None)
_add_operator("Divide", _divide, _NUMBERS, None)
_add_operator("Modulo", math.fmod, _NUMBERS, None)
_add_operator("Power", math.pow, _NUMBERS, None)


@service.procedure("Expression_static_Call", PROCEDURE_CALL, returns=_EXPRESSION)
def of_call(client: Client, call: Call) -> Expression:
    procedure, read = client.repeatable(call)
    assert procedure.returns is not None
    return _derived(procedure.returns, read)


@service.procedure("Expression_static_Not", _EXPRESSION, returns=_EXPRESSION)
def negation(client: Client, operand: Expression) -> Expression:
    if operand.kind is not BOOL:
        raise InvalidOperationError(f"Not is not defined for a {operand.kind.name}")
    return _derived(BOOL, operator.not_, operand)


@service.procedure("Expression_static_Cast", _EXPRESSION, _TYPE, returns=_EXPRESSION)
def cast(client: Client, operand: Expression, kind: Kind) -> Expression:
    is_number = operand.kind in _NUMBERS or operand.kind.name.startswith("enumeration")
    if not (is_number and kind in _NUMBERS):
        raise InvalidOperationError(f"A {operand.kind.name} cannot be cast to a {kind.name}")
    return _derived(kind, float, operand)


@service.procedure("AddEvent", _EXPRESSION, returns=message("event"))
def add_event(client: Client, condition: Expression) -> bytes:
    if condition.kind is not BOOL:
        raise ArgumentError(f"An event needs a condition, and this is a {condition.kind.name}")
    started = client.dialect.protocol_version > 0
    return field(1, number(1, client.add_event(condition.evaluate, started)))
