"""A forecast in progress as plain data, for a study. tests/operations/samples holds version 1."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solver_core.errors import InputError
from solver_core.models.dispatch import Dispatch
from solver_core.models.plain import frozen_array
from solver_core.operations.realised import Realised
from solver_core.operations.rolling import Rolling, Step

VERSION = 1
_TOTALS = ("cost", "wear", "demand_error")


def progress_to_data(rolling: Rolling, realised: Realised) -> dict[str, Any]:
    return {
        "version": VERSION,
        "forecast": rolling.forecast.to_data(),
        "horizon": rolling.horizon,
        "position": rolling.position,
        "output": rolling.output.tolist(),
        "applied": [
            {
                "time": step.time,
                "demand": step.demand,
                "output": dict(zip(step.plants, step.output.tolist(), strict=True)),
                "realised": step.values,
            }
            for step in realised.steps
        ],
    }


def progress_from_data(data: Mapping[str, Any]) -> tuple[Rolling, Realised]:
    try:
        if data["version"] != VERSION:
            raise InputError("the forecast was saved by a newer release; update to go on with it")
        rolling = Rolling.begin(Dispatch.from_data(data["forecast"]), data["horizon"])
        position = range(rolling.forecast.steps + 1).index(data["position"])
        output = frozen_array(data["output"], rolling.output.shape, "output")
        realised = Realised(map(_step, data["applied"]))
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"the saved forecast is damaged ({error!r})") from None
    return replace(rolling, position=position, output=output), realised


def _step(data: Mapping[str, Any]) -> Step:
    plants = tuple(data["output"])
    output = frozen_array(list(data["output"].values()), (len(plants),), "output")
    values = {name: float(data["realised"][name]) for name in (*_TOTALS, *data["realised"])}
    return Step(str(data["time"]), float(data["demand"]), plants, output, values)
