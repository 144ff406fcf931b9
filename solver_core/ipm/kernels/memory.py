"""Arrays as kernels see them: bare pointers, with no reference counts and no index checks.

A named tuple of thirty arrays is two hundred machine words, each copied at every call and each
slowing compilation. As pointers it is thirty. Lengths travel beside them as plain integers.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solver_core.ipm.kernels.lanes import WIDTH, lanes_type
from solver_core.problem import Floats

_CACHE_LINE = 8 * WIDTH


def lane_arrays(lengths: dict[str, int], width: int) -> dict[str, Floats]:
    """Zeroed arrays for `lane_pointers`, cut from one aligned block. `width` is WIDTH or 1."""
    block = np.zeros(sum(lengths.values()) * width + WIDTH)
    start = -block.ctypes.data % _CACHE_LINE // 8
    arrays = {}
    for name, length in lengths.items():
        part = block[start : start + length * width]
        arrays[name] = part if width == 1 else part.reshape(length, width)
        start += part.size
    return arrays


def _as_pointers(arrays: Any, rows_are_lanes: bool) -> Any:
    def pointer_type(kind: Any) -> Any:
        if not isinstance(kind, types.Array):
            return kind
        if kind.layout != "C":
            raise TypeError("kernels need contiguous arrays")
        return types.CPointer(lanes_type if rows_are_lanes and kind.ndim == 2 else kind.dtype)

    result = types.BaseTuple.from_types([*map(pointer_type, arrays)], arrays.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        fields = []
        for index, (kind, target) in enumerate(zip(arrays, result, strict=True)):
            field = builder.extract_value(values[0], index)
            if isinstance(kind, types.Array):
                data = context.make_array(kind)(context, builder, field).data
                field = builder.bitcast(data, context.get_value_type(target))
            fields.append(field)
        return context.make_tuple(builder, result, fields)

    return result(arrays), emit


@intrinsic
def pointers(context: Any, arrays: Any) -> Any:
    """The same named tuple with each array as a flat pointer. The caller keeps the arrays alive."""
    return _as_pointers(arrays, rows_are_lanes=False)


@intrinsic
def lane_pointers(context: Any, arrays: Any) -> Any:
    """Like `pointers`, for arrays from `lane_arrays`: each element has a value for every lane."""
    return _as_pointers(arrays, rows_are_lanes=True)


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
        builder.store(values[3], _address(builder, *values[:3]))
        return context.get_dummy_value()

    return types.none(pointer, types.intp, types.intp, types.float64), emit
