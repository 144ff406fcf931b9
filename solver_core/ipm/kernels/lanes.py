"""A Numba number type that holds one value for each of eight problems.

Its arithmetic lowers straight to LLVM vector instructions, so a kernel reads as scalar code and
is vectorised on every processor without relying on the loop vectoriser. Plain numbers mix in
freely, and each function here also accepts them: the same source compiles for a single problem.
No operation mixes lanes, so a result never depends on which problems shared its block.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

WIDTH = 8
"""One cache line of doubles: one AVX-512 register, two of AVX2 or four of NEON."""

Lanes: TypeAlias = Any
"""Inside a kernel: a float for each lane."""
Mask: TypeAlias = Any
"""Inside a kernel: a truth value for each lane."""

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Number) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Number) else None


class _MaskType(types.Type):
    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Boolean) else None


lanes_type = _LanesType("Lanes")
_mask_type = _MaskType("Mask")


@register_model(_LanesType)
@register_model(_MaskType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        vector = _VECTOR if kind == lanes_type else ir.VectorType(ir.IntType(1), WIDTH)
        super().__init__(manager, kind, vector)


@lower_cast(types.Number, _LanesType)
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(_VECTOR(None), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _define(operation: Any, operand: Any, result: Any, emit: Callable[..., Any]) -> None:
    """Give the binary `operation` a meaning wherever one side has the type `operand`."""

    @type_callable(operation)
    def _type(context: Any) -> Any:
        return lambda a, b: result(operand, operand) if operand in (a, b) else None

    lower_builtin(operation, type(operand), type(operand))(
        lambda context, builder, signature, values: emit(builder, *values)
    )


def _define_operators() -> None:
    for name, instruction in {
        "add": "fadd",
        "sub": "fsub",
        "mul": "fmul",
        "truediv": "fdiv",
    }.items():

        def emit(builder: Any, a: Any, b: Any, instruction: str = instruction) -> Any:
            return getattr(builder, instruction)(a, b, flags=("contract",))

        _define(getattr(operator, name), lanes_type, lanes_type, emit)
        _define(getattr(operator, f"i{name}"), lanes_type, lanes_type, emit)
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():

        def compare(builder: Any, a: Any, b: Any, sign: str = sign) -> Any:
            return builder.fcmp_ordered(sign, a, b)

        _define(getattr(operator, name), lanes_type, _mask_type, compare)
    _define(operator.and_, _mask_type, _mask_type, ir.IRBuilder.and_)
    _define(operator.or_, _mask_type, _mask_type, ir.IRBuilder.or_)


_define_operators()


@type_callable(operator.neg)
def _type_negative(context: Any) -> Any:
    return lambda a: lanes_type if a == lanes_type else None


@lower_builtin(operator.neg, _LanesType)
def _negative(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.fneg(values[0])


def _common(*kinds: Any) -> Any:
    return lanes_type if lanes_type in kinds or _mask_type in kinds else types.float64


def _elementwise(name: str, operand: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = values[0].type
        full_name = f"llvm.{name}.{f'v{WIDTH}' if kind == _VECTOR else ''}f64"
        shape = ir.FunctionType(kind, [kind])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, shape, full_name), values
        )

    return _common(operand)(_common(operand)), emit


def _extreme(sign: str, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(sign, *values), *values)

    kind = _common(a, b)
    return kind(kind, kind), emit


@intrinsic
def spread(context: Any, value: Any, like: Any) -> Any:
    """`value` in as many lanes as the elements of the pointer `like` have.

    A sum that starts from a plain number and is then passed on would compile its callee twice.
    """
    return like.dtype(like.dtype, like), lambda context, builder, _, values: values[0]


@intrinsic
def magnitude(context: Any, a: Any) -> Any:
    return _elementwise("fabs", a)


@intrinsic
def root(context: Any, a: Any) -> Any:
    return _elementwise("sqrt", a)


@intrinsic
def larger(context: Any, a: Any, b: Any) -> Any:
    """The larger of two values, or `b` if either is NaN."""
    return _extreme(">", a, b)


@intrinsic
def smaller(context: Any, a: Any, b: Any) -> Any:
    """The smaller of two values, or `b` if either is NaN."""
    return _extreme("<", a, b)


@intrinsic
def where(context: Any, mask: Any, a: Any, b: Any) -> Any:
    kind = _common(mask, a, b)
    return kind(mask, kind, kind), lambda context, builder, _, values: builder.select(*values)


@intrinsic
def any_lane(context: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if mask != _mask_type:
            return values[0]
        bits = builder.bitcast(values[0], ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), emit
