"""Powers of two, and the typical one among many numbers."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.numbers import call_llvm
from solver_core.ipm.kernels.records import Array


def _composed(*names: str) -> Any:
    """LLVM's functions of a double, the first applied first. NumPy's take longer to compile."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (value,) = values
        for name in names:
            value = call_llvm(builder, name, value)
        return value

    return types.float64(types.float64), emit


@intrinsic
def exponent_of(context: Any, size: Any) -> Any:
    return _composed("log2")


@intrinsic
def whole_power(context: Any, exponent: Any) -> Any:
    """Two to the nearest whole exponent."""
    return _composed("rint", "exp2")


@intrinsic
def nearest_power(context: Any, size: Any) -> Any:
    return _composed("log2", "rint", "exp2")


@inner
def middle_above(numbers: Array, count: int, floor: float) -> float:
    """The lower median of the numbers above `floor`, or else `floor`. It overwrites them.

    This is Hoare's selection. Its pivots are scattered, as sorted data would make it quadratic.
    """
    high = -1
    for at in range(count):
        if numbers[at] > floor:
            high += 1
            numbers[high] = numbers[at]
    if high < 0:
        return floor
    low, wanted, scatter = 0, high >> 1, 1
    while low < high:
        scatter = scatter * 48271 & 0x7FFFFFFF
        left, right, pivot = low, high, numbers[low + (scatter * (high - low) >> 31)]
        while left <= right:
            while numbers[left] < pivot:
                left += 1
            while numbers[right] > pivot:
                right -= 1
            if left <= right:
                numbers[left], numbers[right] = numbers[right], numbers[left]
                left, right = left + 1, right - 1
        if right < wanted:
            low = left
        if wanted < left:
            high = right
    return numbers[wanted]
