"""What the numbers of a dispatch must keep to, told so that a table can mark the cell."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver_core.problem import Floats

BY_STEP = ("p_min", "p_max", "ramp_up", "ramp_down", "cost_linear", "cost_quadratic", "co2")
"""The fields that hold a value for each plant and step."""
RAMPS = ("ramp_up", "ramp_down")

LARGEST = 1e15
"""Past this a number has no digits left for the MW that are added to it."""
_OF_STEPS = ("minutes", "demand")
_NOT_NEGATIVE = {
    "ramp_up": "give the size of the rate, without a sign",
    "ramp_down": "give the size of the rate, without a sign",
    "cost_quadratic": "the cost would not be convex",
    "wear_weight": "the wear would not be convex",
}


@dataclass(frozen=True)
class Fault:
    """A wrong value. `step` is None where the plant has the fault at every step."""

    field: str
    plant: int | None
    step: int | None
    cause: str

    def place(self, plants: Sequence[str]) -> str:
        plant = "" if self.plant is None else f"plant '{plants[self.plant]}'"
        step = "" if self.step is None else f"step {self.step + 1}"
        return ", ".join(filter(None, (plant, step)))


def find_faults(values: Mapping[str, Floats]) -> Iterator[Fault]:
    """The faults in the arrays of a dispatch, given by field name."""
    for field, numbers in values.items():
        usable = (np.abs(numbers) < LARGEST) | (np.isposinf(numbers) & (field in RAMPS))
        yield from _faults(field, ~usable, "is {:.10g}, which is no usable number", numbers)
        if field in _NOT_NEGATIVE:
            cause = f"is negative ({{:.10g}}): {_NOT_NEGATIVE[field]}"
            yield from _faults(field, numbers < 0, cause, numbers)
    minutes, p_min, p_max = values["minutes"], values["p_min"], values["p_max"]
    yield from _faults("minutes", minutes <= 0, "is {:.10g}, but a step must last", minutes)
    yield from _faults("p_min", p_min > p_max, "({:.10g}) is above p_max ({:.10g})", p_min, p_max)


def _faults(field: str, wrong: NDArray[np.bool_], cause: str, *shown: Floats) -> Iterator[Fault]:
    if not wrong.any():
        return
    always = np.flatnonzero(wrong.reshape(len(wrong), -1).all(axis=1))
    if wrong.ndim == 2:
        wrong[always, 1:] = False
    for index in map(tuple, np.argwhere(wrong).tolist()):
        text = f"{field} {cause.format(*(each[index] for each in shown))}"
        if field in _OF_STEPS:
            yield Fault(field, None, index[0], text)
        else:
            step = None if wrong.ndim == 1 or index[0] in always else index[1]
            yield Fault(field, index[0], step, text)
