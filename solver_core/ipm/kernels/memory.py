"""Arrays as kernels see them: bare pointers, with no reference counts and no index checks.

A named tuple of thirty arrays is two hundred machine words, each copied at every call and each
slowing compilation. As pointers it is thirty. Lengths travel beside them as plain integers.
"""

from ctypes import addressof, c_char
from typing import Any

import numpy as np
from llvmlite import ir
from numba import _dispatcher, from_dtype, typeof, types
from numba.core import cgutils
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

from solver_core.ipm.kernels.lanes import WIDTH, lanes_type
from solver_core.ipm.kernels.precise import PARTS, precise_type, widened
from solver_core.problem import Floats

_CACHE_LINE = 8 * WIDTH
_HEADER = object.__basicsize__
_fingerprint = getattr(_dispatcher, "compute_fingerprint", typeof)
"""The quicker of the two is not public, so a release of Numba may lack it."""


def lane_arrays(lengths: dict[str, int], width: int) -> dict[str, Floats]:
    """Zeroed arrays for a `Packed`, cut from one aligned block.

    `width` is the doubles of an element: WIDTH for lanes, PARTS for a precise number, or 1.
    """
    total = sum(lengths.values()) * width
    block = np.zeros(total + WIDTH)
    skipped = -addressof(c_char.from_buffer(block.data)) % _CACHE_LINE // 8
    block = block[skipped : skipped + total]
    elements, end = block if width == 1 else block.reshape(-1, width), 0
    return {name: elements[end : (end := end + length)] for name, length in lengths.items()}


class Packed:
    """A named tuple of numbers and arrays, whose type is found once for any number of calls.

    Passing the tuple itself would have Numba look at every array at every call, which takes longer
    than a small solve. Two-dimensional arrays must come from one `lane_arrays`, and one must be
    the first field.
    """

    __slots__ = "_numba_type_", "record"

    def __init__(self, record: Any) -> None:
        self.record = record
        width = record[0].shape[1:] if isinstance(record[0], np.ndarray) else ()
        key = type(record), _fingerprint(tuple(record)), width
        if key not in _TYPES:
            fields = [*map(_field_type, record)]
            _TYPES[key] = _PackedType(types.BaseTuple.from_types(fields, type(record)))
        self._numba_type_ = _TYPES[key]

    @property
    def nbytes(self) -> int:
        return sum(getattr(field, "nbytes", 0) for field in self.record)


class _PackedType(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Packed({record})")


register_model(_PackedType)(models.OpaqueModel)


_TYPES: dict[tuple[type, object, tuple[int, ...]], _PackedType] = {}
"""By class, Numba's fingerprint of the fields, and the width that this leaves out."""


def _field_type(field: Any) -> Any:
    if not isinstance(field, np.ndarray):
        return types.float64 if isinstance(field, float) else types.int64
    if not field.flags.c_contiguous:
        raise TypeError("kernels need contiguous arrays")
    if field.ndim == 2:
        return types.CPointer({WIDTH: lanes_type, PARTS: precise_type}[field.shape[1]])
    return types.CPointer(from_dtype(field.dtype))


@unbox(_PackedType)
def _unbox_record(kind: Any, packed: Any, unboxer: Any) -> NativeValue:
    """Read the addresses here, as asking for them in Python would outlast a small solve."""
    context, builder, python = unboxer.context, unboxer.builder, unboxer.pyapi
    record, fields = python.object_getattr_string(packed, "record"), []
    for index, field_type in enumerate(kind.record):
        field = python.tuple_getitem(record, index)
        if field_type == types.float64:
            fields.append(python.float_as_double(field))
        elif field_type == types.int64:
            fields.append(python.number_as_ssize_t(field))
        else:  # NumPy's binary interface has the address right after the header of any object.
            place = context.get_value_type(field_type).as_pointer()
            fields.append(builder.load(cgutils.pointer_add(builder, field, _HEADER, place)))
    python.decref(record)
    memory = cgutils.alloca_once_value(builder, context.make_tuple(builder, kind.record, fields))
    failed = cgutils.is_not_null(builder, python.err_occurred())
    return NativeValue(builder.bitcast(memory, cgutils.voidptr_t), is_error=failed)


@intrinsic
def unpack(context: Any, packed: Any) -> Any:
    """The named tuple in a `Packed`, with each array as a flat pointer."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        record = context.get_value_type(packed.record)
        return builder.load(builder.bitcast(values[0], record.as_pointer()), align=8)

    return packed.record(packed), emit


@intrinsic
def pointers(context: Any, arrays: Any) -> Any:
    """The same named tuple with each array as a flat pointer. The caller keeps the arrays alive."""

    def pointer_type(kind: Any) -> Any:
        if not isinstance(kind, types.Array):
            return kind
        if kind.layout != "C":
            raise TypeError("kernels need contiguous arrays")
        return types.CPointer(kind.dtype)

    result = types.BaseTuple.from_types([*map(pointer_type, arrays)], arrays.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        fields = []
        for index, kind in enumerate(arrays):
            field = builder.extract_value(values[0], index)
            if isinstance(kind, types.Array):
                field = context.make_array(kind)(context, builder, field).data
            fields.append(field)
        return context.make_tuple(builder, result, fields)

    return result(arrays), emit


def _address(builder: Any, pointer: Any, index: Any, lane: Any) -> Any:
    element = builder.bitcast(builder.gep(pointer, [index]), ir.DoubleType().as_pointer())
    return builder.gep(element, [lane])


@intrinsic
def get(context: Any, pointer: Any, index: Any, lane: Any) -> Any:
    """One lane of `pointer[index]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(builder, *values))

    return types.float64(pointer, types.intp, types.intp), emit


@intrinsic
def put(context: Any, pointer: Any, index: Any, lane: Any, value: Any) -> Any:
    """Set one lane of `pointer[index]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if pointer.dtype == precise_type:
            builder.store(widened(builder, values[3]), builder.gep(values[0], [values[1]]))
        else:
            builder.store(values[3], _address(builder, *values[:3]))
        return context.get_dummy_value()

    return types.none(pointer, types.intp, types.intp, types.float64), emit


def _constant(pointer: Any, number: int) -> Any:
    return types.intp(pointer), lambda context, *_: context.get_constant(types.intp, number)


@intrinsic
def lanes_of(context: Any, pointer: Any) -> Any:
    """How many problems the elements of `pointer` hold."""
    return _constant(pointer, WIDTH if pointer.dtype == lanes_type else 1)


@intrinsic
def strip_length(context: Any, pointer: Any) -> Any:
    """How many elements of `pointer` a `strip` holds."""
    return _constant(pointer, WIDTH if pointer.dtype == types.float64 else 1)


def _strip_type(pointer: Any) -> Any:
    return lanes_type if pointer.dtype == types.float64 else pointer.dtype


@intrinsic
def strip(context: Any, pointer: Any, index: Any) -> Any:
    """One register of elements from `pointer[index]` on: WIDTH doubles, or one wider number.

    Dense loops that go by strips fill the registers for a single problem too.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.get_value_type(_strip_type(pointer)).as_pointer()
        return builder.load(builder.bitcast(builder.gep(values[0], [values[1]]), kind), align=8)

    return _strip_type(pointer)(pointer, types.intp), emit


@intrinsic
def put_strip(context: Any, pointer: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(builder.gep(values[0], [values[1]]), values[2].type.as_pointer())
        builder.store(values[2], address, align=8)
        return context.get_dummy_value()

    return types.none(pointer, types.intp, _strip_type(pointer)), emit


@intrinsic
def shifted(context: Any, pointer: Any, index: Any) -> Any:
    """The pointer to `pointer[index]`."""
    return pointer(pointer, types.intp), lambda _, builder, __, at: builder.gep(at[0], [at[1]])


@intrinsic
def take_next(context: Any, counter: Any) -> Any:
    """Add 1 to an array's one integer and return its old value, safely among threads."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = context.make_array(counter)(context, builder, values[0]).data
        return builder.atomic_rmw("add", address, ir.IntType(64)(1), "monotonic")

    return types.int64(counter), emit
