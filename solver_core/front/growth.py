"""Computing a front, at once or live."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping

from solver_core.front.curve import CurveRefiner
from solver_core.front.goal import Goal, checked_goal
from solver_core.front.mesh import Mesh
from solver_core.front.opening import open_front, open_plainly
from solver_core.front.published import run_published
from solver_core.front.refinement import refine
from solver_core.front.restart import restart
from solver_core.front.restriction import nothing_within, restricted, with_limits_as_rows
from solver_core.front.result import Front
from solver_core.front.snapshot import snapshot
from solver_core.ipm.engine import Engine
from solver_core.ipm.points import Points
from solver_core.problem import Problem
from solver_core.solving.diagnosis import refuse_evident_conflict

Region = Mapping[str, tuple[float | None, float | None]]

_LARGE = 5000
"""From this many variables, failing every attempt takes so long that a quick check pays."""
_USUAL_CAPACITY = 20_000
"""Room for up to this many points is reserved at once; untouched pages cost nothing."""


def compute_front(
    problem: Problem,
    points: int | None = None,
    tolerance: float | None = None,
    warm_start: bool = True,
    threads: int | None = None,
    *,
    method: str = "default",
    start: Front | None = None,
    region: Region | None = None,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
) -> Front:
    """Compute the efficient front of a problem with one to six objectives.

    Growth stops at `points`, at an `error_bound` of `tolerance`, after `time_limit` seconds, or
    when the front is known in full. `points` is 1,000 by default, or as many as the size limits
    allow if a tolerance is given. `threads` (all cores by default) never changes the result.

    `start` is an earlier front, of this problem to refine it further or of a like one to begin
    from. `region` maps objective names to (low, high) and says where to spend the points.
    `limits` maps names to the worst values allowed, and leaves out the plans beyond them.
    `method` "published" runs the papers' algorithms as printed, for comparison.
    """
    goal = checked_goal(problem, points, tolerance, warm_start, method, region, limits, time_limit)
    return _final(deque(_grow(goal, threads, start), maxlen=1).pop(), goal)


def grow_front(
    problem: Problem,
    points: int | None = None,
    tolerance: float | None = None,
    warm_start: bool = True,
    threads: int | None = None,
    *,
    method: str = "default",
    start: Front | None = None,
    region: Region | None = None,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
) -> Iterator[Front]:
    """Yield ever better fronts, the last of which is that of `compute_front`. Stop at any time.

    The first few hold points that are not yet `converged`, under a provisional scale.
    """
    goal = checked_goal(problem, points, tolerance, warm_start, method, region, limits, time_limit)
    return _snapshots(_grow(goal, threads, start), goal)


def _snapshots(rounds: Iterator[Mesh], goal: Goal) -> Iterator[Front]:
    for mesh in rounds:
        front = restricted(snapshot(mesh, goal), goal.cut)
        if front is not None:
            yield front
    if front is None:
        yield _final(mesh, goal)


def _final(mesh: Mesh, goal: Goal) -> Front:
    whole = snapshot(mesh, goal)
    if goal.cut is None:
        return whole
    if (front := restricted(whole, goal.cut)) is None:
        raise nothing_within(whole, goal.cut)
    return front


def _grow(goal: Goal, threads: int | None, start: Front | None) -> Iterator[Mesh]:
    problem = goal.problem
    if goal.is_exact and goal.focus is not None:
        problem = with_limits_as_rows(problem, goal.focus)
    if problem.lower.size > _LARGE:
        refuse_evident_conflict(problem)
    engine = Engine(problem, threads)
    mesh = Mesh(Points(engine, min(goal.points, _USUAL_CAPACITY) + 8))
    try:
        for _ in _rounds(mesh, goal, start):
            mesh.points.tally["rounds"] += 1
            yield mesh
    finally:
        engine.close()


def _rounds(mesh: Mesh, goal: Goal, start: Front | None) -> Iterator[None]:
    if goal.method == "published" and mesh.objectives > 1:
        open_plainly(mesh)
        yield from run_published(mesh, goal)
        return
    if start is None or goal.is_exact or not restart(mesh, goal, start):
        yield from open_front(mesh, goal)
    yield
    step = _refinement(goal)
    while (room := _room(mesh, goal)) and step(mesh, goal, room):
        yield


def _refinement(goal: Goal) -> Callable[[Mesh, Goal, int], bool]:
    if goal.is_exact:
        from solver_core.front.linear import refine_linear  # SciPy's geometry is slow to import.

        return refine_linear
    return CurveRefiner().refine if len(goal.problem.objectives) == 2 else refine


def _room(mesh: Mesh, goal: Goal) -> int:
    points = mesh.points
    kept = points.count
    if goal.cut is not None:
        kept = int(goal.cut.allows(points.values[:kept], points.scale).sum())
    iterations = max(points.tally["factorizations"] / points.count, 0.1)
    return goal.round_size(points.count, kept, int(points.engine.effort * iterations) + 1)
