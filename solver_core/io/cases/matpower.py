"""A dispatch from a MATPOWER case: its generators, their costs, and the sum of its loads."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from solver_core.errors import InputError
from solver_core.io.cases.costs import Cost, check_fit, cost_notes, fit_cost
from solver_core.io.cases.matlab import CaseText, Matrix
from solver_core.io.quoting import listed
from solver_core.io.tables.options import require_positive
from solver_core.io.text import read_text, stem
from solver_core.models.dispatch import DEFAULT_OBJECTIVES, Dispatch
from solver_core.problem import Floats, Problem, size_limits

_ISOLATED = 4
"""The type of a bus that is not connected."""
_RAMP_COLUMNS = ((16, "RAMP_AGC", 1), (17, "RAMP_10", 10), (18, "RAMP_30", 30))
"""Each with the minutes that its MW are for. The first that is not zero counts."""


def read_matpower(
    path: Path,
    *,
    periods: int = 4,
    step_minutes: float = 15.0,
    demand_change: float = 0.0,
    ramp_percent: float = 1.0,
    all_units: bool = False,
    cost_fit: str = "quadratic",
    objectives: Sequence[str] = DEFAULT_OBJECTIVES,
    hold_demand: bool = False,
    encoding: str | None = None,
) -> Problem:
    """A case is one moment, so the horizon is assumed.

    Demand moves evenly to `demand_change` percent above the case's load by the last step. Units
    without a ramp rate get `ramp_percent` of their size per minute.
    """
    require_positive("periods", periods, whole=True)
    require_positive("step_minutes", step_minutes)
    require_positive("ramp_percent", ramp_percent)
    if not isinstance(demand_change, int | float):
        raise InputError(f"the option 'demand_change' must be a number, not {demand_change!r}")
    check_fit(cost_fit)
    case = CaseText(read_text(path, encoding))
    bus, gen, gencost = case.matrix("bus"), case.matrix("gen"), case.matrix("gencost", ragged=True)
    if len(gencost.rows) not in (len(gen.rows), 2 * len(gen.rows)):
        raise InputError(f"mpc.gen has {len(gen.rows)} rows, and mpc.gencost {len(gencost.rows)}")
    size_limits.require_within(periods * len(gen.rows), size_limits.MAX_VARIABLES, "variables")
    connected = bus.column(1, "BUS_TYPE") != _ISOLATED
    load = bus.column(2, "PD")[connected].sum()
    names = _names(case, gen)
    p_max, p_min = gen.column(8, "PMAX"), gen.column(9, "PMIN")
    cut_off = np.isin(gen.column(0, "GEN_BUS"), bus.column(0, "BUS_I")[~connected])
    off = ((gen.column(7, "GEN_STATUS") <= 0) | cut_off) & (not all_units)
    idle = (p_min == 0) & (p_max == 0) & ~off
    kept = np.flatnonzero(~off & ~idle)
    if not kept.size:
        raise InputError("the case has no generator in service")
    for row in kept[p_min[kept] > p_max[kept]]:
        raise gen.fault(row, f"PMIN ({p_min[row]:g}) is above PMAX ({p_max[row]:g})")
    costs = [_cost(gencost, row, p_min[row], p_max[row], cost_fit) for row in kept.tolist()]
    rates = _ramp_rates(gen)[kept]
    ramps = np.where(rates > 0, rates, np.maximum(p_max, -p_min)[kept] * ramp_percent / 100)
    output = gen.column(1, "PG")[kept]
    initial = np.clip(output, p_min[kept], p_max[kept])
    trend = f"changes evenly by {demand_change:+g}% from" if demand_change else "stays at"
    notes = [
        f"The horizon is {periods} steps of {step_minutes:g} minutes. Demand {trend} the sum of "
        f"the bus loads, {load:g} MW; the network and its losses are left out."
    ]
    if unramped := np.count_nonzero(rates <= 0):
        notes.append(
            f"{unramped} units without a ramp rate get {ramp_percent:g}% of PMAX a minute."
        )
    for reason, rows in (("out of service", off), ("without real power", idle)):
        if left := [names[row] for row in np.flatnonzero(rows)]:
            notes.append(f"Left out, {reason} ({len(left)}): {listed(left, 4)}.")
    if moved := np.count_nonzero(initial != output):
        notes.append(f"Units start at PG; for {moved} that was moved to within their limits.")
    return Dispatch(
        [names[row] for row in kept],
        minutes=step_minutes,
        demand=load * (1 + demand_change / 100 * np.arange(1, periods + 1) / periods),
        initial=initial,
        p_min=p_min[kept],
        p_max=p_max[kept],
        ramp_up=ramps,
        ramp_down=ramps,
        cost_linear=[cost.linear for cost in costs],
        cost_quadratic=[cost.quadratic for cost in costs],
        objectives=objectives,
        hold_demand=hold_demand,
        name=stem(path),
        currency="$",
        assumptions=notes + cost_notes(costs, cost_fit),
    ).problem()


def _names(case: CaseText, gen: Matrix) -> list[str]:
    given, fuels = case.texts("gen_name"), case.texts("genfuel")
    if len(set(given)) == len(given) == len(gen.rows):
        return given
    kinds = fuels if len(fuels) == len(gen.rows) else ["gen"] * len(gen.rows)
    places = zip(kinds, gen.column(0, "GEN_BUS"), strict=True)
    return [f"{kind}{row}_bus{bus:.0f}" for row, (kind, bus) in enumerate(places, 1)]


def _ramp_rates(gen: Matrix) -> Floats:
    rates = np.zeros(len(gen.rows))
    for index, _, minutes in _RAMP_COLUMNS:
        given = np.array([row[index] if index < len(row) else 0.0 for row in gen.rows])
        rates = np.where(rates > 0, rates, given / minutes)
    return rates


def _cost(gencost: Matrix, row: int, p_min: float, p_max: float, cost_fit: str) -> Cost:
    values = gencost.rows[row]
    if len(values) < 4 or values[0] not in (1, 2) or not np.isfinite(values).all():
        raise gencost.fault(row, "a cost is of model 1 (piecewise) or 2 (polynomial), and finite")
    is_piecewise = values[0] == 1
    count = int(values[3]) * (2 if is_piecewise else 1)
    terms = values[4 : 4 + count]
    if count < 1 or len(terms) < count:
        raise gencost.fault(row, f"NCOST is {values[3]:g}, but {len(values) - 4} numbers follow")
    if is_piecewise:
        return fit_cost(terms[0::2], terms[1::2], cost_fit)
    _, linear, quadratic, *higher = np.pad(terms[::-1], (0, 2)).tolist()
    if not any(higher) and quadratic >= 0 and (cost_fit == "quadratic" or not quadratic):
        return Cost(linear, quadratic)
    output = np.linspace(p_min, p_max, 21)
    return fit_cost(output, np.polyval(terms, output).astype(float), cost_fit)
