"""The public `solve`, which runs in the kernel for one problem whatever its size.

That kernel is faster than one lane of a front's, but is a compilation of its own. So the window,
the commands and the search call `weighted.solve`, which leaves a small problem to the lanes.
"""

from solver_core.ipm.engine import without_lanes
from solver_core.problem import Plan, Problem
from solver_core.solving import weighted


def solve(problem: Problem, weights: weighted.Weights = None) -> Plan:
    """Minimise the weighted sum of the objectives, those to maximise negated.

    `weights` are on the raw objectives, in order or by name, and may be left out if there is only
    one. Where a weight is zero, the plan is an optimum that no other plan beats in that objective.
    """
    token = without_lanes.set(True)
    try:
        return weighted.solve(problem, weights)
    finally:
        without_lanes.reset(token)
